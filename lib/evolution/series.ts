/** Any quantities of a run's states, as continuous functions of blob time. */
import { Cubics, type Sample, sample } from "../numerics/cubic.ts";
import { intervalOf } from "../numerics/grids.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../numerics/quadrature.ts";
import { addScaled } from "../numerics/vectors.ts";
import { spanOf } from "../scenario/model.ts";
import type { Segment, State } from "./history.ts";

/** One segment's curves, made as they are needed. */
interface Piece {
  segment: Segment;
  times: Float64Array;
  samples: Sample[];
  cubics: Cubics[];
  /** For each interval, the values at its Gauss points. */
  gauss: Float64Array[][];
}

/** The blob time at which each segment ends. */
export function segmentEnds(segments: Segment[]): Float64Array {
  return Float64Array.from(segments, ({ span }) => span.stage.offset + span.end);
}

export class Series {
  readonly #pieces: Piece[];
  readonly #ends: Float64Array;
  readonly #measure: (state: State) => Float64Array;
  readonly #scratch: Float64Array;

  /** `measure` gives a state's `width` values. It is called at most once for each, and only for those needed. */
  constructor(segments: Segment[], readonly width: number, measure: (state: State) => Float64Array) {
    this.#pieces = segments.map((segment) => {
      const count = segment.states.length, times = Float64Array.from(segment.states, (state) => state.time);
      return { segment, times, samples: new Array(count), cubics: new Array(count), gauss: new Array(count) };
    });
    this.#ends = segmentEnds(segments);
    this.#measure = measure;
    this.#scratch = new Float64Array(width);
  }

  /** An interval's cubic runs through its end and the three states before: those that the run checked together. */
  #cubic({ segment: { states }, samples, cubics }: Piece, interval: number): Cubics {
    if (cubics[interval]) return cubics[interval];
    const first = Math.max(0, interval - 2);
    for (let i = first; i < first + 4; i++) samples[i] ??= sample(states[i].time, this.#measure(states[i]));
    return cubics[interval] = new Cubics(samples.slice(first, first + 4), interval - first);
  }

  /** Writes the values at a time into `out`. */
  at(time: number, out: Float64Array): void {
    const piece = this.#pieces[spanOf(this.#ends, time)], { span } = piece.segment;
    const local = Math.max(0, Math.min(span.duration, time - span.offset));
    this.#cubic(piece, intervalOf(piece.times, local)).evaluate(local, out);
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
