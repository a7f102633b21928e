/** Seeded random numbers whose state is plain data, so that work can stop and go on anywhere with the same result. */

/** Chris Doty-Humphrey's small fast counting generator, with 128 bits of state. */
export class Random {
  readonly #state: Int32Array;

  constructor(state: number[]) {
    this.#state = Int32Array.from(state);
  }

  /** The stream that belongs to a seed, a kind of work and its number. */
  static of(seed: number, kind: number, index: number): Random {
    const random = new Random([seed, kind + Math.floor(seed / 2 ** 32) * 256, index, 1]);
    // Neighbouring seeds differ in every bit after a dozen rounds.
    for (let round = 0; round < 20; round++) random.uniform();
    return random;
  }

  get state(): number[] {
    return Array.from(this.#state);
  }

  restore(state: number[]): void {
    this.#state.set(state);
  }

  /** Between 0 and 1, and never either. */
  uniform(): number {
    const state = this.#state, [a, b, c, counter] = state, word = (a + b + counter) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + word;
    state[3] = counter + 1;
    return ((word >>> 0) + 0.5) / 2 ** 32;
  }

  /** A whole number from 0 to below `count`. */
  below(count: number): number {
    return Math.floor(count * this.uniform());
  }

  /** Standard normal numbers, by Box and Muller's transform. */
  normals(count: number): number[] {
    return Array.from(
      { length: count },
      () => Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform()),
    );
  }
}
