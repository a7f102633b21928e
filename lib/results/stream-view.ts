/** One zone of all the blobs of a stream, as a result gives it in the observer's or the source's frame. */
import { evolutionOf, SeriesSum } from "../engines/adaptive/history/evolution.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import type { Series } from "../engines/adaptive/history/series.ts";
import { END_ROUNDING } from "../blob/timeline.ts";
import { BlobResponse, LagBins, type LaunchRate, launchRate, streamFlux, streamTimes } from "../observer/stream.ts";
import type { ZoneView } from "../observer/zone-view.ts";

/**
 * What a finished run keeps for its next question: its rate, and a series' responses with and without light crossing.
 */
const rates = new WeakMap<History, LaunchRate>();
const responses = [new WeakMap<Series, BlobResponse[]>(), new WeakMap<Series, BlobResponse[]>()];

export class StreamView {
  /** When the stream's duration is over, in the view's frame. It is dark from then on. */
  readonly end: number;
  readonly #history: History;
  readonly #view: ZoneView;
  readonly #responses: WeakMap<Series, BlobResponse[]>;
  /** Observed time over the frame's. */
  readonly #stretch: number;

  constructor(history: History, view: ZoneView, lightCrossing: boolean) {
    const { plan: { start, stream }, redshift } = history.model;
    [this.#history, this.#view, this.#responses] = [history, view, responses[Number(lightCrossing)]];
    this.#stretch = view.frame === "obs" ? 1 : 1 + redshift;
    this.end = (start + stream!.duration) / this.#stretch;
  }

  /** Times from the stream's start to its end that resolve its light, in the view's frame. */
  sampleTimes(): Float64Array {
    const { start } = this.#history.model.plan;
    return Float64Array.from(streamTimes(evolutionOf(this.#history)), (time) => (start + time) / this.#stretch);
  }

  /** One blob's light in each of `width` columns. `series` has those columns for each of some processes in turn. */
  #responsesIn(series: Series, width: number): BlobResponse[] {
    if (!this.#responses.has(series)) {
      const bins = new LagBins(evolutionOf(this.#history), [this.#view]), sum = new SeriesSum(series);
      const means = new Float64Array(bins.edges.length * width);
      bins.weightings(this.#view).forEach((addTerms, bin) => {
        sum.clear();
        addTerms(sum);
        if (!sum.empty) sum.values.forEach((value, k) => means[bin * width + k % width] += value);
      });
      this.#responses.set(
        series,
        Array.from({ length: width }, (_, j) => new BlobResponse(bins.edges, (bin) => means[bin * width + j])),
      );
    }
    return this.#responses.get(series)!;
  }

  /** Gives `add` the stream's light in each column of a series at each time, or its mean from then to `until`. */
  receive(
    series: Series,
    width: number,
    { times, until }: { times: Float64Array; until: Float64Array },
    add: (row: number, column: number, flux: number) => void,
  ): void {
    const history = this.#history, { start, stream } = history.model.plan;
    if (!rates.has(history)) rates.set(history, launchRate(stream!, evolutionOf(history).streamParts));
    const rate = rates.get(history)!, sinceStart = (time: number): number => time * this.#stretch - start;
    this.#responsesIn(series, width).forEach((response, column) => {
      for (let row = 0; response.fluence && row < times.length; row++) {
        const from = times[row], to = Math.max(from, Math.min(until[row], this.end));
        if (from > this.end + END_ROUNDING * Math.abs(this.end)) continue;
        const share = until[row] > from ? (to - from) / (until[row] - from) : 1;
        add(
          row,
          column,
          streamFlux(response.weights(rate.times, [[sinceStart(from), sinceStart(to), share]]), rate.rates),
        );
      }
    });
  }
}
