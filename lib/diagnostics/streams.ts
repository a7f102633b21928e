/** Whether a stream's smooth sum describes its blobs: how many shine at once, and how much light their end cuts off. */
import { evolutionOf } from "../engines/adaptive/history/evolution.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import type { Evolution, TimeSum } from "../engines/engine.ts";
import { sumOf } from "../numerics/vectors.ts";
import { Passband } from "../observer/passband.ts";
import { lastStageOf } from "../observer/exposures.ts";
import { BlobResponse, LagBins, launchRate, streamFlux, streamTimes } from "../observer/stream.ts";
import { viewsOf } from "../observer/telescope.ts";
import { formatNumber } from "../physics/units.ts";
import { bandsOfInterest, type LabelledBand } from "../scenario/bands-of-interest.ts";
import { withoutFlicker } from "../scenario/stream.ts";

/** One band of one stream. */
export interface StreamBand {
  /** The name of the blob that streams: `blob` for the main one. */
  blob: string;
  /** The band's name. */
  name: string;
  /** How long one blob shines, in observed s: (∫ G ds)² / ∫ G² ds of its light curve G, with light crossing. */
  shiningTime: number;
  /**
   * Blobs that left at random would make the flux scatter by 1 / √ of this. At a steady rate it is `shiningTime` times
   * the rate. The rate's flicker is left out.
   */
  blobsAtOnce: number;
  /** An estimate of the share of a blob's fluence that would come after its stages end. */
  cutOff: number;
}

/**
 * The light's decline is measured over this last share of a blob's life, or over half its last span if that is less.
 */
const LAST_SHARE = 0.05;
/** Light that does not yet fade quickly is taken to last this many times the blob's life. */
const LONGEST_TAIL = 10;

/**
 * The squared light of a stream over the variance that single blobs would give it, each summed over its duration. By
 * Campbell's theorem that variance is the rate convolved with G². `means` has G in each bin.
 */
function blobsAtOnce(evolution: Evolution, { edges }: LagBins, means: number[]): number {
  const { times: nodes, rates } = launchRate(withoutFlicker(evolution.model.plan.stream!), evolution.streamParts);
  const times = streamTimes(evolution);
  const integral = (powerOfBlob: number, powerOfSum: number): number => {
    const response = new BlobResponse(edges, (bin) => means[bin] ** powerOfBlob);
    return times.reduce((sum, time, i) => {
      const share = (times[i + 1] ?? time) - (times[i - 1] ?? time);
      return sum + share * streamFlux(response.weights(nodes, [[time, time, 1]]), rates) ** powerOfSum;
    }, 0);
  };
  return integral(1, 2) / integral(2, 1);
}

/** Undefined if the band is dark. */
function figuresIn(history: History, { band, measure }: LabelledBand): Omit<StreamBand, "blob" | "name"> | undefined {
  const { model } = history, { timeline, plan, resolution } = model;
  const evolution = evolutionOf(history), passband = new Passband(band, measure);
  const views = viewsOf([model], { zone: "all", lightCrossing: true }), bins = new LagBins(evolution, views);
  const end = timeline.duration, before = end - Math.min(LAST_SHARE * end, timeline.spans.at(-1)!.duration / 2);
  const emitted = [before, end].map((time) => (sum: TimeSum) => sum.addInstant(time, 1));
  const [earlier, last, ...means] = sumOf(views.map((view) =>
    evolution.sums({
      width: 1,
      of: ([state]) => Float64Array.of(passband.fluxOf(view.totalLight(state), resolution.tolerance)),
    }, [...emitted, ...bins.weightings(view)])
  ));
  const integral = (of: (mean: number) => number): number =>
    means.reduce((sum, mean, j) => sum + of(mean) * (bins.edges[j + 1] - bins.edges[j]), 0);
  const fluence = integral((mean) => mean), shiningTime = 1 / integral((mean) => (mean / fluence) ** 2);
  if (!(fluence > 0 && shiningTime > 0)) return undefined;
  // The light is taken to go on falling as the power of the time that it has at the end.
  const [age, life] = [before, end].map((time) => timeline.observedTime(time) - plan.start);
  const index = Math.log(earlier / last) / Math.log(life / age);
  const missing = last > 0 ? last * life / Math.max(index - 1, 1 / LONGEST_TAIL) : 0;
  const atOnce = blobsAtOnce(evolution, bins, means.map((mean) => mean / fluence));
  return atOnce > 0 ? { shiningTime, blobsAtOnce: atOnce, cutOff: missing / (fluence + missing) } : undefined;
}

const known = new WeakMap<History, StreamBand[]>();

/**
 * A blob's figures in those bands of the light curves and observations that are not dark. None if it does not stream.
 */
export function streamBands(history: History): StreamBand[] {
  const { scenario, plan } = history.model;
  if (!plan.stream) return [];
  if (!known.has(history)) {
    known.set(
      history,
      bandsOfInterest(scenario).flatMap((band) => {
        const figures = figuresIn(history, band);
        return figures ? [{ blob: plan.name, name: band.name, ...figures }] : [];
      }),
    );
  }
  return known.get(history)!;
}

/** The share of a band's fluence that may be cut off without a warning. */
const NOTABLE_CUT = 0.01;
/** A warning names at most this many bands. */
const MOST_NAMED = 3;

/** The first few bands, each with its figure. */
function listed(bands: StreamBand[], figure: (band: StreamBand) => string): string {
  const named = bands.slice(0, MOST_NAMED).map((band) => `${figure(band)} in "${band.name}"`);
  return `${named.join(", ")}${bands.length > MOST_NAMED ? `, and ${bands.length - MOST_NAMED} more` : ""}`;
}

export function streamWarnings(history: History): string[] {
  const bands = streamBands(history), { prefix } = history.model.plan, warnings: string[] = [];
  const cut = bands.filter(({ cutOff }) => cutOff > NOTABLE_CUT).sort((a, b) => b.cutOff - a.cutOff);
  const sparse = bands.filter(({ blobsAtOnce }) => blobsAtOnce < 1).sort((a, b) => a.blobsAtOnce - b.blobsAtOnce);
  if (cut.length) {
    warnings.push(
      `${prefix}stream: each blob goes dark when its stages end, which cuts off part of its fluence: ` +
        `${listed(cut, cutOffText)}. Lengthen ${lastStageOf(prefix)}.`,
    );
  }
  if (sparse.length) {
    warnings.push(
      `${prefix}stream.interval: fewer than one blob shines at once: ` +
        `${listed(sparse, ({ blobsAtOnce }) => formatNumber(blobsAtOnce, 2))}. Real blobs would show as separate ` +
        "flares, and the smooth light is only their mean. Shorten the interval, and lower each blob's luminosity.",
    );
  }
  return warnings;
}

/** An extrapolation cannot tell how much more than half is missing. */
export function cutOffText({ cutOff }: StreamBand): string {
  if (cutOff < NOTABLE_CUT / 10) return `under ${formatNumber(10 * NOTABLE_CUT)}%`;
  return cutOff > 0.5 ? "over half" : `about ${formatNumber(100 * cutOff, 2)}%`;
}
