/**
 * The light of a stream of identical blobs: F(t) = ∫ rate(t − s) G(s) ds, where G(s) is one blob's light at the time s
 * after its start. The rate is taken as linear between nodes, and G as linear within narrow bins, so F is a weighted sum
 * of the rates at the nodes. Before the first node the rate keeps its value there.
 */
import { END_ROUNDING } from "../blob/timeline.ts";
import type { Evolution, TimeSum } from "../engines/engine.ts";
import { countAtMost, countAtMostNear, distinct } from "../numerics/grids.ts";
import { typedDot } from "../numerics/matrices.ts";
import { retained } from "../numerics/pool.ts";
import type { SparseRow } from "../numerics/sparse.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { knotsOf } from "../scenario/profile.ts";
import type { ResolvedStream } from "../scenario/resolved.ts";
import { stretchesOf } from "../scenario/stream.ts";
import type { SharedWindow } from "./exposures.ts";
import type { ZoneView } from "./zone-view.ts";

/** A light-crossing time after a switch is cut into this many bins, which follow the light's rise to 0.3% of its peak. */
const CROSSING_BINS = 12;
/** The last of a blob's fluence, up to this share, counts as if it came with the light just before it. */
const LAST_FLUENCE = 1e-6;
/**
 * A window shorter than the first share of the blob's life counts as an instant, and so do two nodes that lie closer
 * together than the second share of their lag. Differences of integrals would lose them in rounding.
 */
const SHORT_WINDOW = 1e-6, SHORT_INTERVAL = 1e-4;

/** Each interval between some rising values, cut into equal parts. */
function subdivided(values: number[], parts: number): number[] {
  return values.flatMap((to, i) =>
    i ? Array.from({ length: parts }, (_, k) => to - (to - values[i - 1]) * (parts - 1 - k) / parts) : [to]
  );
}

/** The rate at which blobs leave, in 1/s, at observed times since the stream's start. A jump has two nodes at one time. */
export interface LaunchRate {
  times: Float64Array;
  rates: Float64Array;
}

/** `parts` is the number of nodes from one knot of the profile to the next. */
export function launchRate(stream: ResolvedStream, parts: number): LaunchRate {
  const times: number[] = [], rates: number[] = [];
  for (const { from, length, factor } of stretchesOf(stream)) {
    const curved = factor.pulses.length || factor.knotPhase;
    for (const time of subdivided(knotsOf(factor, length), curved ? parts : 1)) {
      times.push(from + time);
      rates.push(Math.max(0, factor.at(time)) / stream.interval);
    }
  }
  return { times: new Float64Array(times), rates: new Float64Array(rates) };
}

/** A stream has at least the first number of samples, and at most the second more that follow its pulses and points. */
const FEWEST_SAMPLES = 200, MOST_ECHO_SAMPLES = 1000;

/**
 * Observed times since a stream's start that resolve its light: the knots of its rate, at least one time between each
 * two, and the times of one blob's states after each pulse or point of its profile.
 */
export function streamTimes({ model: { plan, timeline }, stateTimes }: Evolution): number[] {
  const { profile, duration } = plan.stream!;
  const knots = distinct(
    stretchesOf(plan.stream!).flatMap(({ from, length, factor }) =>
      knotsOf(factor, length).slice(0, -1).map((time) => from + time)
    ),
  ).concat(duration);
  const events = Array.isArray(profile) ? profile.map(([time]) => time) : profile?.pulses.map(({ time }) => time) ?? [];
  const stride = Math.ceil(events.length * stateTimes.length / MOST_ECHO_SAMPLES);
  const lags = stateTimes.filter((_, i) => (i + 1) % stride === 0).map((time) =>
    timeline.observedTime(time) - plan.start
  );
  const times = distinct([
    ...subdivided(knots, Math.max(2, Math.ceil(FEWEST_SAMPLES / (knots.length - 1)))),
    ...events.flatMap((event) => lags.map((lag) => event + lag)).filter((time) => time > 0 && time < duration),
  ]);
  return times.filter((time, i) => !(times[i + 1] - time < END_ROUNDING * time));
}

/** The bins in which one blob's light is averaged for a stream. They follow its states, and its light-crossing times. */
export class LagBins {
  /** In observed s since the blob's start. */
  readonly edges: Float64Array;
  /** The same in the views' frame and time. */
  readonly #times: number[];

  /** `views` are zones of one blob in the observer's or the source's frame. */
  constructor({ model: { timeline, plan }, stateTimes, streamParts }: Evolution, views: ZoneView[]) {
    const { spans, duration } = timeline, last = spans.at(-1)!;
    const end = Math.max(...views.map(({ arrival }) => arrival.end));
    const crossings = [...spans.map((span) => [span.offset, span.radius(0)]), [duration, last.radius(last.duration)]]
      .flatMap(([time, radius]) => subdivided([time, time + 2 * radius / SPEED_OF_LIGHT], CROSSING_BINS));
    // The light between states is a cubic, which takes half as many lines as the rate between its knots.
    const blobTimes = distinct([...subdivided(stateTimes, Math.ceil(streamParts / 2)), ...crossings, end])
      .filter((time) => time <= end);
    const observed = distinct(blobTimes.map((time) => timeline.observedTime(time)));
    this.edges = Float64Array.from(observed, (time) => time - plan.start);
    this.#times = observed.map((time) => views[0].time(timeline.blobTime(time)));
  }

  /** For each bin, what adds a zone's mean light in it to a sum. */
  weightings(view: ZoneView): ((sum: TimeSum) => void)[] {
    return this.#times.slice(1).map((to, j) => (sum) => view.receive(this.#times[j], to, 1, sum));
  }
}

/** For each bin's lower edge: G's third, second and first integral, G itself, and its slope. */
const STRIDE = 5;

/** One blob's light curve G in one band, with the integrals that a convolution needs. */
export class BlobResponse {
  /** ∫ G ds, in the flux's unit times observed s. */
  readonly fluence: number;
  readonly #edges: Float64Array;
  readonly #table: Float64Array;
  /** The lag by which all but `LAST_FLUENCE` has arrived. */
  readonly #reach: number;
  /** The bins last looked up for a window's start and end. */
  readonly #near = [0, 0];

  /** `mean` gives G's mean in each bin. */
  constructor(edges: Float64Array, mean: (bin: number) => number) {
    const bins = edges.length - 1, table = this.#table = new Float64Array(STRIDE * edges.length);
    for (let j = 0, at = 0; j < bins; j++, at += STRIDE) {
      const size = edges[j + 1] - edges[j],
        own = mean(j),
        below = Math.max(0, j - 1),
        above = Math.min(bins - 1, j + 1);
      const distance = (edges[above] + edges[above + 1] - edges[below] - edges[below + 1]) / 2,
        steepest = 2 * own / size;
      // The slope is that between the neighbours, as far as G stays positive.
      const slope = Math.max(-steepest, Math.min(steepest, (mean(above) - mean(below)) / distance || 0));
      table[at + 3] = own - slope * size / 2;
      table[at + 4] = slope;
      for (let order = 1; order <= 3; order++) table[at + STRIDE + 3 - order] = this.#within(at, order, size);
    }
    this.#edges = edges;
    this.fluence = table[STRIDE * bins + 2];
    this.#reach = edges[edges.findIndex((_, j) => table[STRIDE * j + 2] >= (1 - LAST_FLUENCE) * this.fluence)];
  }

  /** G's integral of an order from 1 to 3, a time into the bin whose entries start at `at`. */
  #within(at: number, order: number, time: number): number {
    const table = this.#table;
    if (order === 1) return table[at + 2] + time * (table[at + 3] + time * table[at + 4] / 2);
    if (order === 2) {
      return table[at + 1] + time * (table[at + 2] + time * (table[at + 3] + time * table[at + 4] / 3) / 2);
    }
    const inner = table[at + 2] + time * (table[at + 3] + time * table[at + 4] / 4) / 3;
    return table[at] + time * (table[at + 1] + time * inner / 2);
  }

  #integral(order: number, lag: number, end: 0 | 1): number {
    const j = (this.#near[end] = countAtMostNear(this.#edges, lag, this.#near[end])) - 1;
    return j < 0 ? 0 : this.#within(STRIDE * j, order, lag - this.#edges[j]);
  }

  /** The mean of G's first or second integral over the lags from `lag` to `lag + length`. */
  #overWindow(order: 1 | 2, lag: number, length: number): number {
    if (!length) return this.#integral(order, lag, 0);
    return (this.#integral(order + 1, lag + length, 1) - this.#integral(order + 1, lag, 0)) / length;
  }

  /**
   * The weight of the rate at each node in the stream's mean light over some windows, each with its share. All times are
   * observed ones since the stream's start.
   */
  weights(nodes: Float64Array, windows: SharedWindow[]): SparseRow {
    let first = nodes.length, last = 0;
    for (const [from, to] of windows) {
      first = Math.min(first, Math.max(0, countAtMost(nodes, from - this.#reach) - 1));
      last = Math.max(last, Math.min(nodes.length - 1, countAtMost(nodes, to)));
    }
    const values = retained.doubles(last - first + 1);
    for (const [from, to, share] of this.fluence ? windows : []) {
      const length = to - from > SHORT_WINDOW * this.#reach ? to - from : 0;
      // `arrived` is the fluence seen so far of a blob, as a mean over the blobs that left between two nodes.
      let arrived = this.fluence, integral = this.#overWindow(2, from - nodes[first], length);
      for (let n = first; n < last; n++) {
        const size = nodes[n + 1] - nodes[n], lag = from - nodes[n + 1], next = this.#overWindow(2, lag, length);
        const later = size > SHORT_INTERVAL * Math.abs(lag + length)
          ? (integral - next) / size
          : this.#overWindow(1, lag + size / 2, length);
        values[n - first] += share * (arrived - later);
        arrived = later;
        integral = next;
      }
      values[last - first] += share * arrived;
    }
    return { first, values };
  }
}

/** The stream's light, from the weights of the rates. */
export function streamFlux({ first, values }: SparseRow, rates: Float64Array): number {
  return Math.max(0, typedDot(values, rates.subarray(first)));
}
