/**
 * Zeroed typed arrays cut from large buffers, which is several times quicker than allocating each. A buffer is freed
 * with its last array. Only the arena, the buffer of `inArena`, is used more than once. Arrays handed to users never
 * come from a pool.
 */
const BUFFER_BYTES = 1 << 17;
/** An arena that one unusually long run has grown past this is given back. */
const KEPT_ARENA_BYTES = 1 << 25;

class Pool {
  #buffer = new ArrayBuffer(0);
  #used = 0;
  /** The arena, and whether it is in use. */
  #reused = new ArrayBuffer(BUFFER_BYTES);
  #reusing = false;

  /** The offset of fresh bytes in `#buffer`. */
  #reserve(bytes: number): number {
    const size = (bytes + 7) & ~7;
    if (this.#used + size > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(Math.max(size, this.#reusing ? 2 * this.#buffer.byteLength : BUFFER_BYTES));
      this.#used = 0;
    }
    return (this.#used += size) - size;
  }

  /**
   * Runs `work` in memory that is used again and again, so none of the arrays that it takes from this pool may outlive it.
   * Fresh memory costs a page fault for every 4 kB, which is a sixth of a solver's time.
   */
  inArena<T>(work: () => T): T {
    return this.#inArena(work, () => {});
  }

  /** The same, but the arrays in the new object that `work` returns are replaced by copies that last. */
  inArenaKeeping<T extends Record<string, Float64Array>>(work: () => T): T {
    return this.#inArena(work, (made: Record<string, Float64Array>) => {
      for (const key in made) if (made[key].length) made[key] = this.copy(made[key]);
    });
  }

  #inArena<T>(work: () => T, keep: (made: T) => void): T {
    if (this.#reusing) return work();
    const buffer = this.#buffer, used = this.#used;
    [this.#buffer, this.#used, this.#reusing] = [this.#reused, 0, true];
    let made: T | undefined;
    try {
      return made = work();
    } finally {
      const dirty = new Uint8Array(this.#buffer, 0, this.#used);
      this.#reused = dirty.buffer.byteLength > KEPT_ARENA_BYTES ? new ArrayBuffer(BUFFER_BYTES) : dirty.buffer;
      [this.#buffer, this.#used, this.#reusing] = [buffer, used, false];
      if (made) keep(made);
      dirty.fill(0);
    }
  }

  doubles(length: number): Float64Array {
    const offset = this.#reserve(8 * length);
    return new Float64Array(this.#buffer, offset, length);
  }

  singles(length: number): Float32Array {
    const offset = this.#reserve(4 * length);
    return new Float32Array(this.#buffer, offset, length);
  }

  integers(length: number): Int32Array {
    const offset = this.#reserve(4 * length);
    return new Int32Array(this.#buffer, offset, length);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const copy = this.doubles(values.length);
    copy.set(values);
    return copy;
  }
}

/**
 * For short-lived arrays, for those that a state's light is worked out from, and for those that a result holds for
 * good. In a shared buffer the later kinds would keep the earlier alive.
 */
export const scratch: Pool = new Pool(), retained: Pool = new Pool(), lasting: Pool = new Pool();
