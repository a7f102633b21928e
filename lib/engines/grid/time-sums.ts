/**
 * Weighted sums of fluxes over a grid run's time. Between states the logarithm of a flux is a cubic in time, which is
 * exact for a Gaussian or an exponential, or a lower polynomial between a flicker's knots. The terms of all the sums
 * are gathered first, so that the states which they need can then be measured in one batch.
 */
import type { Timeline } from "../../blob/timeline.ts";
import { exp } from "../../numerics/exponential.ts";
import { intervalOf } from "../../numerics/grids.ts";
import { scratch } from "../../numerics/pool.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../../numerics/quadrature.ts";
import { joined } from "../../numerics/vectors.ts";
import type { TimeSum } from "../engine.ts";
import type { Stencil, stencilsIn } from "./stencils.ts";

/**
 * This share of the highest of four neighbouring fluxes is added to each, so that a flux of zero has a finite
 * logarithm.
 */
const PEDESTAL = 0.003;
/** The numbers kept for each term: its cubic, the four states' weights in that cubic, and its own weight. */
const STRIDE = 6;

/** Only one set of sums is under way at a time, so all share the room for their terms. */
let termSpace = new Float64Array(1024 * STRIDE);

export class GridSums implements TimeSum {
  /** The states that the terms need, each as the index of its span and its index within that span. */
  readonly needed: [span: number, index: number][] = [];
  readonly #timeline: Timeline;
  readonly #times: Float64Array[];
  readonly #stencils: ReturnType<typeof stencilsIn>[];
  /** By span and state: the state's index in `needed`, and the index in `#cubics` of the cubic that starts at it. */
  readonly #statePlaces: number[][] = [];
  readonly #cubicPlaces: number[][] = [];
  /** For each cubic, its four states' places in `needed`. */
  readonly #cubics: number[] = [];
  #used = 0;
  /** For each sum, where its terms end, and the weight of time zero, which needs no cubic. */
  readonly #rows: { end: number; atStart: number }[] = [];
  #atStart = 0;

  /** `times` has each span's states' times, and `stencils` what `stencilsIn` gives for them. */
  constructor(timeline: Timeline, times: Float64Array[], stencils: ReturnType<typeof stencilsIn>[]) {
    this.#stencils = stencils;
    this.#timeline = timeline;
    this.#times = times;
  }

  addRow(addTerms: (sum: TimeSum) => void): void {
    this.#atStart = 0;
    addTerms(this);
    this.#rows.push({ end: this.#used, atStart: this.#atStart });
  }

  #placeOf(span: number, index: number): number {
    return (this.#statePlaces[span] ??= [])[index] ??= this.needed.push([span, index]) - 1;
  }

  /** Starts a term on the four states from `first` on, and gives its place in `termSpace`. */
  #newTerm(span: number, first: number, weight: number): number {
    const places = this.#cubicPlaces[span] ??= [];
    if (places[first] === undefined) {
      places[first] = this.#cubics.length >> 2;
      for (let k = 0; k < 4; k++) this.#cubics.push(this.#placeOf(span, first + k));
    }
    if (this.#used === termSpace.length) termSpace = joined([termSpace, termSpace], Float64Array);
    const at = (this.#used += STRIDE) - STRIDE;
    termSpace[at] = places[first];
    termSpace[at + 5] = weight;
    return at;
  }

  /** The states before a stencil of fewer than four fill its term, with no weight. */
  #addStencil(span: number, { first, last, share }: Stencil, time: number, weight: number): void {
    const times = this.#times[span], from = Math.max(0, last - 3), at = this.#newTerm(span, from, share * weight);
    for (let i = from; i < from + 4; i++) {
      let own = i < first || i > last ? 0 : 1;
      for (let k = first; own && k <= last; k++) if (k !== i) own *= (time - times[k]) / (times[i] - times[k]);
      termSpace[at + 1 + i - from] = own;
    }
  }

  /** Adds the light at a time within one of a span's intervals. */
  #add(span: number, interval: number, time: number, weight: number): void {
    const stencilsOf = this.#stencils[span];
    if (stencilsOf) {
      for (const stencil of stencilsOf(interval)) this.#addStencil(span, stencil, time, weight);
      return;
    }
    const times = this.#times[span], first = Math.max(0, interval - 1);
    const at = this.#newTerm(span, first, weight), terms = termSpace;
    const t0 = times[first], t1 = times[first + 1], t2 = times[first + 2], t3 = times[first + 3];
    const a = time - t0, b = time - t1, c = time - t2, d = time - t3;
    const t01 = t1 - t0, t02 = t2 - t0, t03 = t3 - t0, t12 = t2 - t1, t13 = t3 - t1, t23 = t3 - t2;
    terms[at + 1] = -b * c * d / (t01 * t02 * t03);
    terms[at + 2] = a * c * d / (t01 * t12 * t13);
    terms[at + 3] = -a * b * d / (t02 * t12 * t23);
    terms[at + 4] = a * b * c / (t03 * t13 * t23);
  }

  addInstant(time: number, weight: number): void {
    if (time === 0) {
      this.#placeOf(0, 0);
      return void (this.#atStart += weight);
    }
    const s = this.#timeline.spanIndex(time), { offset, duration } = this.#timeline.spans[s];
    const local = Math.max(0, Math.min(duration, time - offset));
    this.#add(s, intervalOf(this.#times[s], local), local, weight);
  }

  addInterval(from: number, to: number, density: (time: number) => number): void {
    const { spans } = this.#timeline;
    for (let s = this.#timeline.spanIndex(from); s < spans.length && spans[s].offset < to; s++) {
      const { offset, duration } = spans[s], times = this.#times[s], end = Math.min(duration, to - offset);
      for (let i = intervalOf(times, from - offset); times[i] < end; i++) {
        const start = Math.max(times[i], from - offset), size = Math.min(times[i + 1], end) - start;
        for (let k = 0; k < 3 && size > 0; k++) {
          const time = start + GAUSS_NODES[k] * size;
          this.#add(s, i, time, GAUSS_WEIGHTS[k] * size * density(offset + time));
        }
      }
    }
  }

  /** The sums, a row of `width` for each. `values` has the `width` fluxes of each state in `needed`. */
  of(values: Float64Array, width: number): Float64Array {
    const terms = termSpace, cubics = this.#cubics, sums = new Float64Array(this.#rows.length * width);
    // For each cubic, its four logarithms and their pedestal.
    const logs = scratch.doubles(5 * (cubics.length >> 2));
    for (let j = 0; j < width; j++) {
      for (let c = 0, k = 0; c < cubics.length; c += 4, k += 5) {
        let most = 0;
        for (let i = 0; i < 4; i++) most = Math.max(most, logs[k + i] = values[cubics[c + i] * width + j]);
        logs[k + 4] = PEDESTAL * most;
        for (let i = 0; most && i < 4; i++) logs[k + i] = Math.log(logs[k + i] + logs[k + 4]);
      }
      let at = 0;
      this.#rows.forEach(({ end, atStart }, row) => {
        let sum = atStart && atStart * values[this.#statePlaces[0][0] * width + j];
        for (; at < end; at += STRIDE) {
          const k = 5 * terms[at];
          if (logs[k + 4] === 0) continue;
          const log = terms[at + 1] * logs[k] + terms[at + 2] * logs[k + 1] + terms[at + 3] * logs[k + 2] +
            terms[at + 4] * logs[k + 3];
          sum += terms[at + 5] * (exp(log) - logs[k + 4]);
        }
        sums[row * width + j] = Math.max(0, sum);
      });
    }
    return sums;
  }
}
