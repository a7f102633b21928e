/** The integral of a positive function from zero, as a rising curve that can be read both ways. */
import { intervalOf } from "./grids.ts";
import { integrate } from "./quadrature.ts";

/** A stretch on which the integrand is smooth, and the integrand there. */
export interface SmoothPiece {
  from: number;
  to: number;
  rate(x: number): number;
}

/** A panel is halved until its cubic meets the integral at its middle to this share of the panel's own. */
const TOLERANCE = 1e-6;
/** Enough halvings for an integrand that falls a millionfold within one piece. */
const MOST_HALVINGS = 24;

/** Hermite cubics between knots, and straight lines beyond the first and the last. */
export class RunningIntegral {
  readonly knots: Float64Array;
  readonly #values: Float64Array;
  /** The integrand at the two ends of each panel. */
  readonly #rates: number[] = [];

  /** The pieces follow each other from zero. */
  constructor(pieces: SmoothPiece[]) {
    const knots = [0], values = [0];
    const add = (rate: SmoothPiece["rate"], from: number, to: number, halvings: number): void => {
      const middle = (from + to) / 2, [early, late] = [rate(from), rate(to)];
      const first = integrate(rate, from, middle), whole = first + integrate(rate, middle, to);
      const miss = Math.abs(whole / 2 + (early - late) * (to - from) / 8 - first);
      if (miss > TOLERANCE * whole && halvings < MOST_HALVINGS && middle > from && middle < to) {
        add(rate, from, middle, halvings + 1);
        return add(rate, middle, to, halvings + 1);
      }
      knots.push(to);
      values.push(values.at(-1)! + whole);
      this.#rates.push(early, late);
    };
    for (const { from, to, rate } of pieces) if (to > from) add(rate, from, to, 0);
    [this.knots, this.#values] = [new Float64Array(knots), new Float64Array(values)];
  }

  /** A panel's cubic against the share u of its width: the integral grows by u (a + u (b + u c)). */
  #cubic(panel: number): [a: number, b: number, c: number] {
    const width = this.knots[panel + 1] - this.knots[panel], rise = this.#values[panel + 1] - this.#values[panel];
    const early = this.#rates[2 * panel] * width, late = this.#rates[2 * panel + 1] * width;
    return [early, 3 * rise - 2 * early - late, early + late - 2 * rise];
  }

  at(x: number): number {
    const { knots } = this, last = knots.length - 1;
    if (x <= 0) return x * this.#rates[0];
    if (x >= knots[last]) return this.#values[last] + (x - knots[last]) * this.#rates.at(-1)!;
    const i = intervalOf(knots, x), u = (x - knots[i]) / (knots[i + 1] - knots[i]), [a, b, c] = this.#cubic(i);
    return this.#values[i] + u * (a + u * (b + u * c));
  }

  /** Where the integral reaches `value`. */
  inverse(value: number): number {
    const { knots } = this, values = this.#values, last = knots.length - 1;
    if (value <= 0) return value / this.#rates[0];
    if (value >= values[last]) return knots[last] + (value - values[last]) / this.#rates.at(-1)!;
    const i = intervalOf(values, value), rest = value - values[i], [a, b, c] = this.#cubic(i);
    let u = rest / (a + b + c);
    // A panel is nearly straight, so three of Newton's steps reach the last digit.
    for (let k = 0; k < 3; k++) u -= (u * (a + u * (b + u * c)) - rest) / (a + u * (2 * b + 3 * u * c));
    return knots[i] + u * (knots[i + 1] - knots[i]);
  }
}
