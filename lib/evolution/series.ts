/** Any quantities of a run's states, as continuous functions of blob time. */
import { Cubics, type Sample, sample, surprise } from "../numerics/cubic.ts";
import { intervalOf } from "../numerics/grids.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../numerics/quadrature.ts";
import { addScaled, largest } from "../numerics/vectors.ts";
import { spanOf } from "../scenario/model.ts";
import { stateBetween } from "./between.ts";
import { type Segment, segmentEnds, type State } from "./history.ts";

/** One segment's curves, made as they are needed. */
interface Piece {
  segment: Segment;
  times: Float64Array;
  samples: Sample[];
  cubics: Cubics[];
  /** For each interval, the values at its Gauss points. */
  gauss: Float64Array[][];
  doubtful: boolean[];
}

/** For a state's values, the level against which each is judged if it is fainter. */
export type Floors = (values: Float64Array, series: Series) => Float64Array;

export class Series {
  readonly #pieces: Piece[];
  readonly #ends: Float64Array;
  readonly #measure: (state: State) => Float64Array;
  readonly #scratch: Float64Array;

  readonly #floors?: Floors;
  #peaks?: Float64Array;

  /**
   * `measure` gives a state's `width` values, and is called only for the states needed. With `floors`, a time at
   * which interpolation is in doubt gets a state of its own.
   */
  constructor(segments: Segment[], readonly width: number, measure: (state: State) => Float64Array, floors?: Floors) {
    this.#floors = floors;
    this.#pieces = segments.map((segment) => {
      const count = segment.states.length, times = Float64Array.from(segment.states, (state) => state.time);
      return {
        segment,
        times,
        samples: new Array(count),
        cubics: new Array(count),
        gauss: new Array(count),
        doubtful: new Array(count),
      };
    });
    this.#ends = segmentEnds(segments);
    this.#measure = measure;
    this.#scratch = new Float64Array(width);
  }

  /** An interval's cubic runs through its end and the three states before: those that the run checked together. */
  #cubic(piece: Piece, interval: number): Cubics {
    if (piece.cubics[interval]) return piece.cubics[interval];
    const first = Math.max(0, interval - 2);
    return piece.cubics[interval] = new Cubics(this.#samples(piece, first, first + 4), interval - first);
  }

  #samples({ segment: { states }, samples }: Piece, first: number, end: number): Sample[] {
    for (let i = first; i < end; i++) samples[i] ??= sample(states[i].time, this.#measure(states[i]));
    return samples.slice(first, end);
  }

  /** Each value's highest over all states. */
  get peaks(): Float64Array {
    if (this.#peaks) return this.#peaks;
    const all = this.#pieces.flatMap((piece) => this.#samples(piece, 0, piece.times.length));
    return this.#peaks = new Float64Array(this.width).map((_, j) => largest(all.map(({ values }) => values[j])));
  }

  /**
   * Whether an interval's cubic is not to be trusted. The run chose its states by a few probes, and a sharp edge of a
   * spectrum can pass between those; here the same test is made on the values asked for.
   */
  #doubtful(piece: Piece, interval: number): boolean {
    if (!this.#floors || piece.times.length < 6) return false;
    if (piece.doubtful[interval] !== undefined) return piece.doubtful[interval];
    const first = Math.max(1, interval - 3), samples = this.#samples(piece, first, first + 5);
    const misses = surprise(samples, samples[4]), [early, late] = this.#samples(piece, interval, interval + 2);
    const allowed = 2 * piece.segment.span.model.resolution.surprise;
    let floors: Float64Array | undefined, doubtful = false;
    for (let j = 0; j < misses.length && !doubtful; j++) {
      doubtful = misses[j] > allowed * Math.min(early.values[j], late.values[j]) &&
        misses[j] > allowed * (floors ??= this.#floors(late.values, this))[j];
    }
    return piece.doubtful[interval] = doubtful;
  }

  /** Writes the values at a time into `out`. */
  at(time: number, out: Float64Array): void {
    const piece = this.#pieces[spanOf(this.#ends, time)], { span } = piece.segment;
    const local = Math.max(0, Math.min(span.duration, time - span.offset));
    const interval = intervalOf(piece.times, local);
    if (this.#doubtful(piece, interval)) out.set(this.#measure(stateBetween(piece.segment.states, interval, local)));
    else this.#cubic(piece, interval).evaluate(local, out);
  }

  /** The integral of the values, times `weight`, over the part of the run between two times. */
  integrate(from: number, to: number, weight: (time: number) => number = () => 1): Float64Array {
    const sum = new Float64Array(this.width), pieces = this.#pieces;
    for (let p = spanOf(this.#ends, from); p < pieces.length && pieces[p].segment.span.offset < to; p++) {
      const piece = pieces[p], { times, gauss } = piece, { offset } = piece.segment.span;
      for (let i = intervalOf(times, from - offset); i < times.length - 1 && times[i] < to - offset; i++) {
        const start = Math.max(times[i], from - offset), size = Math.min(times[i + 1], to - offset) - start;
        if (!(size > 0)) continue;
        const cubic = this.#cubic(piece, i), whole = size === times[i + 1] - times[i];
        if (whole && !gauss[i]) {
          gauss[i] = GAUSS_NODES.map((
            node,
          ) => (cubic.evaluate(start + node * size, this.#scratch), this.#scratch.slice()));
        }
        for (let k = 0; k < 3; k++) {
          const time = start + GAUSS_NODES[k] * size;
          if (!whole) cubic.evaluate(time, this.#scratch);
          addScaled(sum, whole ? gauss[i][k] : this.#scratch, GAUSS_WEIGHTS[k] * size * weight(offset + time));
        }
      }
    }
    return sum;
  }
}
