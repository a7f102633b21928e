/** Peaks, rises, decays and lags, measured on the continuous light curves and not on the samples. */
import { distinct, linearGrid } from "../numerics/grids.ts";
import { boundary } from "../numerics/roots.ts";
import { largest, sumOf } from "../numerics/vectors.ts";
import { varyingFlux } from "./components.ts";
import { bandOf } from "./light-curves.ts";
import { checkKeys } from "./options.ts";
import { type Result, runOf } from "./result.ts";
import type { LightCurve, View } from "./types.ts";
import { bandSeries, correlationsWith, flickeringTimes, type ObservedView } from "./variability.ts";
import { shoneBefore, Viewpoint } from "./viewpoint.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber, unitSize } from "../physics/units.ts";
import { bandCentre, bandLabel, fluxBands } from "../scenario/bands.ts";
import { usualZone } from "../scenario/stream.ts";
import type { Band, NamedBand } from "../scenario/types.ts";

/** One band's flare as the observer sees it. Times are in s. A figure that the run does not contain is absent. */
export interface BandFlare {
  /** The band's name. */
  name: string;
  /** Its frequency, or the geometric mean of its edges, in Hz. */
  frequency: number;
  /** The highest flux within the run, steady light included. */
  peakFlux: number;
  /** Whether the band still brightens when its blob's run ends. `peakFlux` is then only a lower limit to the peak. */
  stillRising?: boolean;
  /** The unit of `peakFlux`. */
  unit: string;
  /** Absent if the band stays dark or at its quiet level, levels off for good, or still brightens when the run ends. */
  peakTime?: number;
  /** From the last time at 1/e of the flare's height to its peak. The height counts from the quiet level, if there is one. */
  rise?: number;
  /** From the peak to the first time at 1/e of its height. */
  decay?: number;
  /**
   * The peak's time less that of the gamma rays: the first band above 1 MeV, or else the highest. If the light
   * flickers, it is the lag at which the band correlates best with the gamma rays.
   */
  lag?: number;
}

/** Which light curves to describe. `zone` is `all` by default if the scenario has a stream. */
export interface FlareOptions extends Omit<View, "frame"> {
  /** Default: the scenario's `lightCurves`. A photon index has no flare, and is left out. */
  bands?: NamedBand[];
  /** Default: false. */
  lightCrossing?: boolean;
}

/** The index of the band that lags are counted from. */
export function referenceBand(bands: Band<number>[]): number {
  const centres = bands.map(bandCentre), first = centres.findIndex((centre) => centre > unitSize("MeV", "frequency")!);
  return first >= 0 ? first : centres.indexOf(largest(centres));
}

/**
 * Observed times, from zero on, that resolve every change of the zones asked about: those of the kept states, or a
 * stream's samples.
 */
export function resolvingTimes(result: Result, view: View = {}): number[] {
  const { living } = new Viewpoint(runOf(result), view, []);
  const times = living.flatMap(({ history, view, stream }) =>
    stream
      ? [...stream.sampleTimes()]
      : history.segments.flatMap(({ span, states }) => states.map(({ time }) => view.time(span.offset + time)))
  );
  return distinct([0, ...times.filter((time) => time > 0)]);
}

/**
 * Each evolving blob that is asked about, with the observed time from which its light is incomplete because its run has
 * ended.
 */
export function blobEnds(result: Result, view: Omit<FlareOptions, "bands">): { blob: string; time: number }[] {
  const run = runOf(result), keys = ["lightCrossing"];
  const names = new Set(new Viewpoint(run, view, keys).parts.map(({ history }) => history.model.plan.name));
  return [...names].flatMap((blob) => {
    const time = new Viewpoint(run, { ...view, blob }, keys).completeUntil;
    return time === undefined ? [] : [{ blob, time }];
  });
}

/**
 * A band has levelled off if it keeps its highest flux through the last `PLATEAU` of the run. If it already had that
 * flux before (1 − `EARLIER`) times the time of its maximum, that maximum is a numerical ripple and not a peak.
 */
const PLATEAU = 0.25, EARLIER = 0.1;

/** The quiet level of a flickering blob is judged from this many even times. */
const QUIET_SAMPLES = 257;

/**
 * The level above which the flares of a blob that has always shone are measured: its flux at its start, or its lowest
 * if it flickers, since the flux at the start is then as random as any.
 */
function quietLevel(result: Result, band: NamedBand, view: ObservedView, start: number): number {
  const flickering = flickeringTimes(result, view)?.times;
  const times = flickering ? linearGrid(start, flickering.at(-1)!, QUIET_SAMPLES) : [start];
  return Math.min(...varyingFlux(result.lightCurve({ ...band, ...view, times })));
}

function measure(
  result: Result,
  band: NamedBand,
  view: Omit<FlareOptions, "bands">,
): Omit<BandFlare, "name" | "frequency"> {
  const { parts } = new Viewpoint(runOf(result), view, ["lightCrossing"]);
  const { target } = runOf(result)[0].model.resolution, ripple = target / 5;
  const blobs = blobEnds(result, view).filter(({ time }) => time > 0).map(({ blob, time: end }) => {
    const own = parts.filter(({ history }) => history.model.plan.name === blob);
    const quiet = shoneBefore(own[0]) ? quietLevel(result, band, { zone: view.zone, blob }, own[0].view.time(0)) : 0;
    const flareAt = (times: ArrayLike<number>): Float64Array => {
      const lived = Array.from(times, (time) => Math.min(time, end));
      return varyingFlux(result.lightCurve({ ...band, ...view, blob, times: lived }))
        .map((flux, i) => times[i] <= end ? flux - quiet : 0);
    };
    return { end, quiet, flareAt };
  });
  const curveAt = (time: number): LightCurve => result.lightCurve({ ...band, ...view, times: [time] });
  if (!blobs.length) {
    const { flux: [peakFlux], unit } = curveAt(0);
    return { peakFlux, unit, stillRising: false };
  }
  const flareAt = (times: ArrayLike<number>): Float64Array => sumOf(blobs.map(({ flareAt }) => flareAt(times)));
  const ends = blobs.map(({ end }) => end), end = Math.max(...ends);
  const kept = resolvingTimes(result, { zone: view.zone, blob: view.blob }).filter((time) => time < end);
  const times = distinct([...kept, ...ends, ...linearGrid(0, end, 200)]), flux = flareAt(times);
  const top = Math.max(0, flux.indexOf(largest(flux)));
  let [from, to] = [times[Math.max(0, top - 1)], times[Math.min(top + 1, times.length - 1)]];
  for (let pass = 0; pass < 5; pass++) {
    const closer = linearGrid(from, to, 17),
      values = flareAt(closer),
      best = Math.max(0, values.indexOf(largest(values)));
    [from, to] = [closer[Math.max(0, best - 1)], closer[Math.min(best + 1, 16)]];
  }
  const peakTime = from === 0 ? 0 : Math.min(...ends.filter((time) => time >= from), (from + to) / 2);
  const peak = curveAt(peakTime), [height] = flareAt([peakTime]);
  const found = { peakFlux: peak.flux[0], unit: peak.unit, stillRising: false };
  if (height <= ripple * blobs.reduce((sum, { quiet }) => sum + quiet, 0)) return found;

  // A blob whose run ends while it is bright leaves a step in the sum, which must not pass for a peak or a decay.
  const steps = blobs.filter((blob) => blob.end === end || Math.abs(blob.flareAt([blob.end])[0]) > ripple * height)
    .map((blob) => blob.end).sort((a, b) => a - b);
  const nextStep = steps.find((time) => time >= from)!, lastStep = steps.findLast((time) => time < from) ?? -Infinity;
  const high = (i: number): boolean => Math.abs(flux[i] - height) < ripple * height;
  const level = times.every((time, i) => time < (1 - PLATEAU) * nextStep || time > nextStep || high(i));
  if (level && times.some((time, i) => time < (1 - EARLIER) * peakTime && high(i))) return found;
  if (to >= nextStep) return { ...found, stillRising: true };

  const faint = (value: number): boolean => value < height / Math.E;
  const crossing = (dark: number, bright: number): number => boundary((t) => faint(flareAt([t])[0]), dark, bright, 24);
  const before = flux.findLastIndex((value, i) => i < top && times[i] > lastStep && faint(value)),
    after = flux.findIndex((value, i) => i > top && times[i] <= nextStep && faint(value));
  return {
    ...found,
    peakTime,
    rise: before < 0 ? undefined : peakTime - crossing(times[before], times[before + 1]),
    decay: after < 0 ? undefined : crossing(times[after], times[after - 1]) - peakTime,
  };
}

/** Peaks that agree to the precision with which they are found have no lag. */
function lagBetween(first: number, second: number): number {
  return Math.abs(second - first) < 1e-5 * first ? 0 : second - first;
}

/**
 * Each band's peak, rise, decay and lag behind the gamma rays.
 *
 * @example
 * ```ts
 * import { describeFlares, example, simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate(example("flare-and-expansion"));
 * for (const { name, lag = NaN } of describeFlares(result)) console.log(name, lag / 86400);
 * ```
 */
export function describeFlares(result: Result, options: FlareOptions = {}): BandFlare[] {
  checkKeys(options, ["bands", "lightCrossing", "zone", "blob"]);
  const { scenario } = runOf(result)[0].model, { bands: asked = scenario.lightCurves, ...given } = options;
  const bands = fluxBands<NamedBand>(asked);
  const view = { ...given, zone: given.zone ?? usualZone(scenario) };
  const edges = bands.map((band) => bandOf(band)), flares = bands.map((band) => measure(result, band, view));
  const reference = referenceBand(edges), zero = flares[reference]?.peakTime, even = flickeringTimes(result, view);
  // The highest peaks of two flickering bands may belong to different flares.
  const lags = even
    ? correlationsWith(bands.map((band) => bandSeries(result, band, view, even)), reference, even.step).map((own) =>
      own?.lag
    )
    : flares.map(({ peakTime }) =>
      zero === undefined || peakTime === undefined ? undefined : lagBetween(zero, peakTime)
    );
  return flares.map((flare, i) => ({
    name: bands[i].name ?? bandLabel(edges[i]),
    frequency: bandCentre(edges[i]),
    ...flare,
    lag: lags[i],
  }));
}

/** A band's peak flux as text. One that is still rising is a lower limit. */
export function peakFluxText({ peakFlux, stillRising }: BandFlare, digits = 3): string {
  return `${stillRising ? "≥ " : ""}${formatNumber(peakFlux, digits)}`;
}

/** The flares as a header and rows of text, with times in days. */
export function flareCells(flares: BandFlare[]): string[][] {
  const days = (time?: number): string => time === undefined ? "–" : formatNumber(time / DAY, 3);
  return [
    ["band", "peak flux", "unit", "peak (d)", "rise (d)", "decay (d)", "lag (d)"],
    ...flares.map((f) => [f.name, peakFluxText(f), f.unit, ...[f.peakTime, f.rise, f.decay, f.lag].map(days)]),
  ];
}
