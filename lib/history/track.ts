/** Curves through the values of some states of one span, made as they are needed. */
import type { Span } from "../blob/span.ts";
import { Cubics, extrapolationErrors, type Sample, sample } from "../numerics/cubic.ts";
import { linearGrid } from "../numerics/grids.ts";
import { GAUSS_NODES } from "../numerics/quadrature.ts";
import type { State } from "./state.ts";

/** Reads some quantities off a state. */
export type Gauge = (state: State) => Float64Array;

/** The intervals into which a doubtful one is divided. */
const PARTS = 5;

export class Track {
  readonly span: Span;
  readonly times: Float64Array;
  readonly #states: State[];
  readonly #measure: Gauge;
  readonly #stateAt: (time: number, interval: number) => State;
  readonly #samples: Sample[];
  readonly #cubics: Cubics[];
  readonly #gauss: Float64Array[][];
  readonly #short: boolean[];
  readonly #finer: Track[];

  /** `stateAt` makes a further state inside one of the intervals. */
  constructor(states: State[], measure: Gauge, stateAt: (time: number, interval: number) => State) {
    this.span = states[0].span;
    this.times = Float64Array.from(states, (state) => state.time);
    this.#states = states;
    this.#measure = measure;
    this.#stateAt = stateAt;
    this.#samples = new Array(states.length);
    this.#cubics = new Array(states.length);
    this.#gauss = new Array(states.length);
    this.#short = new Array(states.length);
    this.#finer = new Array(states.length);
  }

  samples(first: number, end: number): Sample[] {
    for (let i = first; i < end; i++) this.#samples[i] ??= sample(this.times[i], this.#measure(this.#states[i]));
    return this.#samples.slice(first, end);
  }

  /** An interval's cubic runs through its end and the three states before: those that the run checked together. */
  cubic(interval: number): Cubics {
    const first = Math.max(0, interval - 2);
    return this.#cubics[interval] ??= new Cubics(this.samples(first, first + 4), interval - first);
  }

  /** The values at the three Gauss points of a part of an interval. Those of a whole interval are kept. */
  atGaussPoints(interval: number, start: number, size: number, scratch: Float64Array[]): Float64Array[] {
    const whole = size === this.times[interval + 1] - this.times[interval];
    if (whole && this.#gauss[interval]) return this.#gauss[interval];
    const cubic = this.cubic(interval),
      out = whole ? this.#gauss[interval] = scratch.map((row) => row.slice()) : scratch;
    for (let k = 0; k < 3; k++) cubic.evaluate(start + GAUSS_NODES[k] * size, out[k]);
    return out;
  }

  /**
   * Whether an interval's cubic falls short. The run chose its states by a few probes, and a sharp edge of a spectrum
   * can pass between those. So the same test is made on the values asked for, and a state in the middle decides.
   */
  fallsShort(interval: number, floorsOf: (values: Float64Array) => Float64Array): boolean {
    return this.#short[interval] ??= this.#test(interval, floorsOf);
  }

  #test(interval: number, floorsOf: (values: Float64Array) => Float64Array): boolean {
    if (this.times.length < 6) return false;
    const { target, localError: expected } = this.#states[0].model.resolution;
    // One miss can vanish by chance, so the next window's counts too.
    const first = Math.max(1, interval - 3), six = this.samples(first, Math.min(first + 6, this.times.length));
    const misses = extrapolationErrors(six, six[4]), next = six[5] ? extrapolationErrors(six.slice(1), six[5]) : misses;
    const [{ values: early, time: from }, { values: late, time: to }] = this.samples(interval, interval + 2);
    let floors: Float64Array | undefined, doubt = false;
    for (let j = 0; j < misses.length && !doubt; j++) {
      const level = Math.max(misses[j], next[j] / 2) / (2 * expected);
      doubt = early[j] + late[j] > 0 && level > Math.min(early[j], late[j]) && level > (floors ??= floorsOf(late))[j];
    }
    if (!doubt) return false;
    // A bright value that starts from zero or ends there has a corner, which the middle need not show.
    if (floors!.some((floor, j) => early[j] * late[j] === 0 && early[j] + late[j] > 10 * target * floor)) return true;
    const middle = (from + to) / 2, exact = this.exactly(middle, interval), guess = exact.slice();
    this.cubic(interval).evaluate(middle, guess);
    return exact.some((value, j) => Math.abs(guess[j] - value) > 0.3 * target * Math.max(value, floors![j]));
  }

  /** The values of a state made for just this time. */
  exactly(time: number, interval: number): Float64Array {
    return this.#measure(this.#stateAt(time, interval));
  }

  /** A finer track over one interval. */
  finer(interval: number): Track {
    if (this.#finer[interval]) return this.#finer[interval];
    const stateAt = (time: number): State => this.#stateAt(time, interval);
    const states = Array.from(linearGrid(this.times[interval], this.times[interval + 1], PARTS + 1), stateAt);
    return this.#finer[interval] = new Track(states, this.#measure, stateAt);
  }
}
