/** Cubics through four samples of many quantities at once, each in its values or their logarithms. */
import { lagrangeWeights } from "./interpolation.ts";

/** Samples of the same quantities at one time, with their logarithms. */
export interface Sample {
  time: number;
  values: Float64Array;
  logs: Float64Array;
}

export function sample(time: number, values: Float64Array): Sample {
  const logs = new Float64Array(values.length);
  for (let j = 0; j < values.length; j++) logs[j] = values[j] > 0 ? Math.log(values[j]) : -Infinity;
  return { time, values, logs };
}

const PLAIN = 0, NOT_NEGATIVE = 1, LOGARITHMIC = 2, POWER_LAW = 3;

/**
 * The curves through four samples, for use between samples `interval` and `interval + 1`. Each quantity takes the
 * form with the smaller cubic term, so exponential decays and linear rises are both exact. One that rises from zero
 * at time zero follows a power law.
 */
export class Cubics {
  readonly #t0: number;
  readonly #t1: number;
  readonly #t2: number;
  /** Newton's divided differences, four a quantity. */
  readonly #terms: Float64Array;
  readonly #forms: Uint8Array;

  constructor(samples: readonly Sample[], interval: number) {
    const [a, b, c, d] = samples, count = a.values.length;
    const terms = this.#terms = new Float64Array(4 * count), forms = this.#forms = new Uint8Array(count);
    [this.#t0, this.#t1, this.#t2] = [a.time, b.time, c.time];
    const ab = 1 / (b.time - a.time), bc = 1 / (c.time - b.time), cd = 1 / (d.time - c.time);
    const ac = 1 / (c.time - a.time), bd = 1 / (d.time - b.time), ad = 1 / (d.time - a.time);
    const from = samples[interval], to = samples[interval + 1];
    const [early, late] = interval === 0 ? [b, c] : [from, to];
    for (let j = 0; j < count; j++) {
      let value = a.values[j], first = (b.values[j] - value) * ab;
      const middle = (c.values[j] - b.values[j]) * bc;
      let second = (middle - first) * ac;
      let third = (((d.values[j] - c.values[j]) * cd - middle) * bd - second) * ad;
      const least = Math.min(value, b.values[j], c.values[j], d.values[j]);
      forms[j] = least < 0 ? PLAIN : NOT_NEGATIVE;
      if (least > 0) {
        const logFirst = (b.logs[j] - a.logs[j]) * ab, logMiddle = (c.logs[j] - b.logs[j]) * bc;
        const logSecond = (logMiddle - logFirst) * ac;
        const logThird = (((d.logs[j] - c.logs[j]) * cd - logMiddle) * bd - logSecond) * ad;
        const span = to.time - from.time, bend = (Math.abs(logSecond) + Math.abs(logThird) / ad) * span * span;
        // A logarithm that bends hard is heading for a zero, and would overshoot.
        if (bend < 4 && Math.abs(logThird) * (from.values[j] + to.values[j]) < 2 * Math.abs(third)) {
          forms[j] = LOGARITHMIC;
          value = a.logs[j];
          first = logFirst;
          second = logSecond;
          third = logThird;
        }
      } else if (from.values[j] === 0 && to.values[j] === 0) {
        value =
          first =
          second =
          third =
            0;
      } else if (a.time === 0 && value === 0 && early.values[j] > 0 && late.values[j] > 0) {
        forms[j] = POWER_LAW;
        value = early.values[j];
        first = early.time;
        second = (late.logs[j] - early.logs[j]) / Math.log(late.time / early.time);
        if (interval === 0) second = Math.max(second, 0.01);
      }
      terms[4 * j] = value;
      terms[4 * j + 1] = first;
      terms[4 * j + 2] = second;
      terms[4 * j + 3] = third;
    }
  }

  /** Writes every quantity's value at `time` into `out`. */
  evaluate(time: number, out: Float64Array): void {
    const terms = this.#terms, forms = this.#forms;
    const u0 = time - this.#t0, u1 = time - this.#t1, u2 = time - this.#t2;
    for (let j = 0, k = 0; j < forms.length; j++, k += 4) {
      const form = forms[j], y = terms[k] + u0 * (terms[k + 1] + u1 * (terms[k + 2] + u2 * terms[k + 3]));
      if (form === LOGARITHMIC) out[j] = Math.exp(y);
      else if (form === POWER_LAW) out[j] = terms[k] * (time / terms[k + 1]) ** terms[k + 2];
      else out[j] = y > 0 || form === PLAIN ? y : 0;
    }
  }
}

/** How far each quantity of `next` lies from the nearer of the two cubics through the four samples before it. */
export function surprise([a, b, c, d]: readonly Sample[], next: Sample): Float64Array {
  const [wa, wb, wc, wd] = lagrangeWeights([a.time, b.time, c.time, d.time], next.time);
  const result = new Float64Array(next.values.length);
  for (let j = 0; j < result.length; j++) {
    const value = next.values[j];
    const plain = Math.abs(wa * a.values[j] + wb * b.values[j] + wc * c.values[j] + wd * d.values[j] - value);
    const relative = Math.abs(wa * a.logs[j] + wb * b.logs[j] + wc * c.logs[j] + wd * d.logs[j] - next.logs[j]);
    const logarithmic = relative * Math.max(value, d.values[j]);
    result[j] = logarithmic < plain ? logarithmic : plain;
  }
  return result;
}
