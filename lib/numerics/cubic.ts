/** Cubics through four samples of many quantities at once, each in the variables that suit it best. */
import { exp } from "./exponential.ts";
import { lagrangeWeights } from "./interpolation.ts";
import { lasting, scratch } from "./pool.ts";

/** Samples of the same quantities at one time, with their logarithms. */
export interface Sample {
  time: number;
  values: Float64Array;
  logs: Float64Array;
}

export function sample(time: number, values: Float64Array): Sample {
  const logs = lasting.doubles(values.length);
  for (let j = 0; j < values.length; j++) logs[j] = values[j] > 0 ? Math.log(values[j]) : -Infinity;
  return { time, values, logs };
}

/** A cubic is of the value against time (signed, or kept ≥ 0), or of its logarithm against time or ln time. */
const SIGNED = 0, PLAIN = 1, EXPONENTIAL = 2, POWER = 3;

/** Newton's divided differences on four abscissas. */
class Differences {
  first = 0;
  second = 0;
  third = 0;
  readonly #ab: number;
  readonly #bc: number;
  readonly #cd: number;
  readonly #ac: number;
  readonly #bd: number;
  readonly #ad: number;
  /** The square of the interval in use, and what multiplies `third` at its middle. */
  readonly #squared: number;
  readonly #cubicAtMiddle: number;

  constructor(nodes: Float64Array, interval: number) {
    const a = nodes[0], b = nodes[1], c = nodes[2], d = nodes[3], middle = (nodes[interval] + nodes[interval + 1]) / 2;
    this.#ab = 1 / (b - a);
    this.#bc = 1 / (c - b);
    this.#cd = 1 / (d - c);
    this.#ac = 1 / (c - a);
    this.#bd = 1 / (d - b);
    this.#ad = 1 / (d - a);
    this.#squared = (nodes[interval + 1] - nodes[interval]) ** 2;
    this.#cubicAtMiddle = Math.abs((middle - b) * (middle - c) * (middle - (interval ? d : a)));
  }

  /** Takes four values, and gives the size of the cubic term within the interval. */
  of(a: number, b: number, c: number, d: number): number {
    const middle = (c - b) * this.#bc;
    this.first = (b - a) * this.#ab;
    this.second = (middle - this.first) * this.#ac;
    this.third = (((d - c) * this.#cd - middle) * this.#bd - this.second) * this.#ad;
    return Math.abs(this.third) * this.#cubicAtMiddle;
  }

  /** Whether the last values were a logarithm that bends hard: it is heading for a zero, and would overshoot. */
  get overshoots(): boolean {
    return (Math.abs(this.second) + Math.abs(this.third) / this.#ad) * this.#squared > 4;
  }
}

/**
 * The curves through four samples, for use between samples `interval` and `interval + 1`. Each quantity takes the
 * form with the smallest cubic term, so linear rises, exponential decays and power laws in time are all exact.
 */
export class Cubics {
  readonly #times: Float64Array;
  readonly #logTimes: Float64Array;
  /** The value and three divided differences of each quantity. */
  readonly #terms: Float64Array;
  readonly #forms: Int32Array;
  /** Whether any quantity is a power of time. */
  readonly #powers: boolean;

  constructor(samples: readonly Sample[], interval: number) {
    const [a, b, c, d] = samples, count = a.values.length, times = lasting.doubles(4), logTimes = lasting.doubles(4);
    // A power law from zero at time zero is fixed by the two nearest samples after it.
    const [early, late] = interval < 2 ? [b, c] : [c, d], fromZero = a.time === 0;
    for (let i = 0; i < 4; i++) logTimes[i] = Math.log((times[i] = samples[i].time) || early.time);
    const plain = new Differences(times, interval), exponential = new Differences(times, interval);
    const power = new Differences(logTimes, interval),
      from = samples[interval].values,
      to = samples[interval + 1].values;
    const terms = this.#terms = lasting.doubles(4 * count), forms = this.#forms = lasting.integers(count).fill(PLAIN);
    this.#times = times;
    this.#logTimes = logTimes;
    for (let j = 0, k = 0; j < count; j++, k += 4) {
      if (from[j] === 0 && to[j] === 0) continue;
      if (fromZero && a.values[j] === 0 && early.values[j] > 0 && late.values[j] > 0) {
        const slope = (late.logs[j] - early.logs[j]) / Math.log(late.time / early.time);
        forms[j] = POWER;
        terms[k] = early.logs[j];
        terms[k + 1] = interval === 0 ? Math.max(slope, 0.1) : slope;
        continue;
      }
      const least = Math.min(a.values[j], b.values[j], c.values[j], d.values[j]), size = (from[j] + to[j]) / 2;
      let best = plain, error = plain.of(a.values[j], b.values[j], c.values[j], d.values[j]);
      if (least < 0) forms[j] = SIGNED;
      for (let form = EXPONENTIAL; least > 0 && form <= (fromZero ? EXPONENTIAL : POWER); form++) {
        const candidate = form === POWER ? power : exponential;
        const itsError = size * candidate.of(a.logs[j], b.logs[j], c.logs[j], d.logs[j]);
        if (itsError >= error || candidate.overshoots) continue;
        best = candidate;
        error = itsError;
        forms[j] = form;
      }
      if (best === plain && least >= 0 && error > size) {
        // The value falls or rises abruptly, and a cubic would swing far outside its two ends. A straight line is used.
        terms[k + 1] = (to[j] - from[j]) / (times[interval + 1] - times[interval]);
        terms[k] = from[j] + terms[k + 1] * (times[0] - times[interval]);
        continue;
      }
      terms[k] = best === plain ? a.values[j] : a.logs[j];
      terms[k + 1] = best.first;
      terms[k + 2] = best.second;
      terms[k + 3] = best.third;
    }
    this.#powers = forms.includes(POWER);
  }

  /** Writes every quantity's value at `time` into `out`, from the place `first` on. */
  evaluate(time: number, out: Float64Array, first = 0): void {
    const terms = this.#terms, forms = this.#forms, times = this.#times, logTimes = this.#logTimes;
    const u0 = time - times[0],
      u1 = time - times[1],
      u2 = time - times[2],
      logTime = this.#powers && time > 0 ? Math.log(time) : -1e5;
    const v0 = logTime - logTimes[0], v1 = logTime - logTimes[1], v2 = logTime - logTimes[2];
    for (let j = 0, k = 0; j < forms.length; j++, k += 4) {
      const form = forms[j];
      const y = form === POWER
        ? terms[k] + v0 * (terms[k + 1] + v1 * (terms[k + 2] + v2 * terms[k + 3]))
        : terms[k] + u0 * (terms[k + 1] + u1 * (terms[k + 2] + u2 * terms[k + 3]));
      out[first + j] = form >= EXPONENTIAL ? exp(y) : y > 0 || form === SIGNED ? y : 0;
    }
  }
}

/** How far each quantity of `next` lies from the nearest of the cubics through four samples before it. */
export function extrapolationErrors([a, b, c, d]: readonly Sample[], next: Sample): Float64Array {
  const times = [a.time, b.time, c.time, d.time], result = scratch.doubles(next.values.length);
  const [wa, wb, wc, wd] = lagrangeWeights(times, next.time);
  const [pa, pb, pc, pd] = lagrangeWeights(times.map(Math.log), Math.log(next.time));
  for (let j = 0; j < result.length; j++) {
    const value = next.values[j];
    const plain = Math.abs(wa * a.values[j] + wb * b.values[j] + wc * c.values[j] + wd * d.values[j] - value);
    if (plain === 0) continue;
    const exponential = Math.abs(wa * a.logs[j] + wb * b.logs[j] + wc * c.logs[j] + wd * d.logs[j] - next.logs[j]);
    const power = Math.abs(pa * a.logs[j] + pb * b.logs[j] + pc * c.logs[j] + pd * d.logs[j] - next.logs[j]);
    const logarithmic = Math.min(exponential, power) * Math.max(value, d.values[j]);
    result[j] = logarithmic < plain ? logarithmic : plain;
  }
  return result;
}
