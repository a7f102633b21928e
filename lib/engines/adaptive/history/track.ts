/** Interpolation in time through quantities of one span's states. Each piece is computed when it is first needed. */
import type { Span } from "../../../blob/span.ts";
import { Cubics, type Sample, sample } from "../../../numerics/cubic.ts";
import { linearGrid } from "../../../numerics/grids.ts";
import { lasting, scratch } from "../../../numerics/pool.ts";
import { GAUSS_NODES } from "../../../numerics/quadrature.ts";
import type { State } from "./state.ts";
import { INTERPOLATION } from "../tuning.ts";

/** Reads some quantities off a state. */
export type Measure = (state: State) => Float64Array;

/** The run cannot check a span's first intervals, because its error estimate needs four states after time zero. */
export const UNCHECKED_INTERVALS = 4;

/** The states made after each state to test and refine its interval, by time. Most questions need the same few. */
const added = new WeakMap<State, Map<number, State>>();

/** An array to be filled later. One with holes would change its element kind in V8, which discards compiled code. */
function unfilled<T>(length: number): T[] {
  return Array.from({ length });
}

export class Track {
  readonly span: Span;
  readonly times: Float64Array;
  readonly #states: State[];
  readonly #measure: Measure;
  readonly #stateAt: (time: number, interval: number) => State;
  readonly #samples: Sample[];
  readonly #cubics: Cubics[];
  readonly #gauss: Float64Array[];
  readonly #inaccurate: boolean[];
  readonly #inaccurateAfterSwitch: boolean[] = unfilled(UNCHECKED_INTERVALS);
  readonly #finer: Track[];

  /** `stateAt` makes a further state inside one of the intervals. */
  constructor(states: State[], measure: Measure, stateAt: (time: number, interval: number) => State) {
    this.span = states[0].span;
    this.times = Float64Array.from(states, (state) => state.time);
    this.#states = states;
    this.#measure = measure;
    this.#stateAt = stateAt;
    this.#samples = unfilled(states.length);
    this.#cubics = unfilled(states.length);
    this.#gauss = unfilled(states.length);
    this.#inaccurate = unfilled(states.length);
    this.#finer = unfilled(states.length);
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

  /** Writes the values at the three Gauss points of a part of an interval into the thirds of `out`. */
  atGaussPoints(interval: number, start: number, size: number, out: Float64Array): Float64Array {
    const cubic = this.cubic(interval);
    for (let k = 0; k < 3; k++) cubic.evaluate(start + GAUSS_NODES[k] * size, out, k * out.length / 3);
    return out;
  }

  /** The same for a whole interval, whose values are kept. */
  atOwnGaussPoints(interval: number, width: number): Float64Array {
    const start = this.times[interval], size = this.times[interval + 1] - start;
    return this.#gauss[interval] ??= this.atGaussPoints(interval, start, size, lasting.doubles(3 * width));
  }

  /**
   * Whether an interval's cubic is too inaccurate. The run chose its states by a few probe frequencies, and a sharp
   * edge of a spectrum can pass between those. So the values asked for are compared with those of later cubics, and
   * where they disagree a new state in the middle decides.
   */
  needsRefining(interval: number, floorsOf: (values: Float64Array) => Float64Array): boolean {
    // A span's first interval is too short to count in an integral.
    return this.#inaccurate[interval] ??= this.times[interval] > 0 && this.#test(interval, floorsOf);
  }

  /**
   * The same for a span's unchecked first intervals, in every value however faint. Just after a switch, a strong
   * injection can outnumber the electrons that were there, and change the opacity, far faster than any rate predicts.
   */
  needsRefiningAfterSwitch(interval: number): boolean {
    return this.times[0] === 0 && interval < UNCHECKED_INTERVALS &&
      this.times[1] < INTERPOLATION.briefStart * this.span.duration &&
      (this.#inaccurateAfterSwitch[interval] ??= this.#test(interval, (values) => scratch.doubles(values.length)));
  }

  #test(interval: number, floorsOf: (values: Float64Array) => Float64Array): boolean {
    // Four states give only one cubic, and nothing to compare it with.
    if (this.times.length < 5) return false;
    const { target } = this.#states[0].model.resolution, { corner, suspect, farSuspect, allowed } = INTERPOLATION;
    const [{ values: early, time: from }, { values: late, time: to }] = this.samples(interval, interval + 2);
    const middle = (from + to) / 2, floors = floorsOf(late), guess = scratch.doubles(late.length);
    // A bright value that rises from nothing or falls to it has a corner, which the middle need not show.
    const next = this.samples(interval + 1, Math.min(interval + 3, this.times.length)).at(-1)!.values;
    for (let j = 0; j < late.length; j++) {
      const both = early[j] + late[j];
      if (both > corner.level * target * floors[j] && Math.min(early[j], late[j]) <= corner.ratio * both) return true;
      // So does one that falls steeply and reaches zero in the next interval.
      if (early[j] > floors[j] && late[j] < corner.falling * early[j] && next[j] <= corner.ratio * late[j]) return true;
    }
    this.cubic(interval).evaluate(middle, guess);
    const differs = (other: Float64Array, share: number): boolean => {
      for (let j = 0; j < guess.length; j++) {
        if (Math.abs(guess[j] - other[j]) > share * target * Math.max(other[j], floors[j])) return true;
      }
      return false;
    };
    // The later cubics leave out the state at time zero, which may be empty.
    const later = Math.max(3, interval + 1), other = scratch.doubles(late.length);
    const agrees = (index: number, share: number): boolean => {
      this.cubic(index).evaluate(middle, other);
      return !differs(other, share);
    };
    const count = this.times.length;
    if (later + 1 < count && agrees(later, suspect) && (later + 2 >= count || agrees(later + 1, farSuspect))) {
      return false;
    }
    return differs(this.#measure(this.#addedState(middle, interval)), allowed);
  }

  #addedState(time: number, interval: number): State {
    const before = this.#states[interval], known = added.get(before) ?? new Map<number, State>();
    if (!known.has(time)) added.set(before, known.set(time, this.#stateAt(time, interval)));
    return known.get(time)!;
  }

  /** The values of a state made for just this time. */
  exactly(time: number, interval: number): Float64Array {
    return this.#measure(this.#stateAt(time, interval));
  }

  /** A finer track over one interval. */
  finer(interval: number): Track {
    if (this.#finer[interval]) return this.#finer[interval];
    const stateAt = (time: number): State => this.#stateAt(time, interval);
    const times = linearGrid(this.times[interval], this.times[interval + 1], INTERPOLATION.parts + 1);
    const states = Array.from(times, (time) => this.#addedState(time, interval));
    return this.#finer[interval] = new Track(states, this.#measure, stateAt);
  }
}
