/** Peaks, rises, decays and lags, measured on the continuous light curves and not on the samples. */
import { distinct, linearGrid } from "../numerics/grids.ts";
import { boundary } from "../numerics/roots.ts";
import { largest } from "../numerics/vectors.ts";
import { varyingFlux } from "../observables/components.ts";
import { bandOf } from "../observables/light-curves.ts";
import { checkKeys } from "../observables/options.ts";
import { type Result, runOf } from "../observables/result.ts";
import type { LightCurve, View } from "../observables/types.ts";
import { Viewpoint } from "../observables/viewpoint.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber, unitSize } from "../physics/units.ts";
import { bandCentre, bandLabel } from "../scenario/bands.ts";
import type { Band, NamedBand } from "../scenario/types.ts";

/** One band's flare as the observer sees it. Times are in s. A figure that the run does not contain is absent. */
export interface BandFlare {
  /** The band's name. */
  name: string;
  /** Its frequency, or the geometric mean of its edges, in Hz. */
  frequency: number;
  /** The highest flux, steady light included. */
  peakFlux: number;
  /** The unit of `peakFlux`. */
  unit: string;
  /** Absent if the band stays dark or at its quiet level, or still brightens when the run ends. */
  peakTime?: number;
  /** From the last time at 1/e of the flare's height to its peak. The height counts from the quiet level, if there is one. */
  rise?: number;
  /** From the peak to the first time at 1/e of its height. */
  decay?: number;
  /** The peak's time less that of the gamma rays: the first band above 1 MeV, or else the highest. */
  lag?: number;
}

/** Which light curves to describe. */
export interface FlareOptions extends Omit<View, "frame"> {
  /** Default: the scenario's `lightCurves`. */
  bands?: NamedBand[];
  /** Default: false. */
  lightCrossing?: boolean;
}

/** The index of the band that lags are counted from. */
export function referenceBand(bands: Band<number>[]): number {
  const centres = bands.map(bandCentre), first = centres.findIndex((centre) => centre > unitSize("MeV", "frequency")!);
  return first >= 0 ? first : centres.indexOf(largest(centres));
}

/** Observed times that resolve everything in view from time zero on: those of the kept states. */
export function resolvingTimes(result: Result, view: View = {}): number[] {
  const { living } = new Viewpoint(runOf(result), view, []);
  const times = living.flatMap(({ history, view }) =>
    history.segments.flatMap(({ span, states }) => states.map(({ time }) => view.time(span.offset + time)))
  );
  return distinct([0, ...times.filter((time) => time > 0)]);
}

/** The observed time at which the blob's last light arrives, with light crossing. */
export function lastArrival(result: Result): number {
  return new Viewpoint(runOf(result), { lightCrossing: true }, ["lightCrossing"]).end;
}

function measure(
  result: Result,
  band: NamedBand,
  { lightCrossing, ...view }: Omit<FlareOptions, "bands">,
): Omit<BandFlare, "name" | "frequency"> {
  const curveAt = (times: ArrayLike<number>): LightCurve =>
    result.lightCurve({ ...band, ...view, lightCrossing, times });
  const viewpoint = new Viewpoint(runOf(result), { ...view, lightCrossing }, ["lightCrossing"]);
  const end = Math.max(0, viewpoint.completeUntil ?? viewpoint.end), { target } = runOf(result)[0].model.resolution;
  // What a steady or frozen blob gave before its start is the quiet level, on which a flare stands.
  const quiet = viewpoint.parts.reduce((sum, { history: { model }, view: own }) => {
    if (!model.timeline.shoneBefore) return sum;
    const part = { ...band, blob: model.plan.name, zone: own.zone, times: [own.time(0)] };
    return sum + varyingFlux(result.lightCurve(part))[0];
  }, 0);
  const flareAt = (times: ArrayLike<number>): Float64Array => varyingFlux(curveAt(times)).map((flux) => flux - quiet);
  const times = distinct([...resolvingTimes(result, view).filter((time) => time < end), ...linearGrid(0, end, 200)]);
  const flux = flareAt(times);
  const top = Math.max(0, flux.indexOf(largest(flux)));
  let [from, to] = [times[Math.max(0, top - 1)], times[Math.min(top + 1, times.length - 1)]];
  for (let pass = 0; pass < 5; pass++) {
    const closer = linearGrid(from, to, 17),
      values = flareAt(closer),
      best = Math.max(0, values.indexOf(largest(values)));
    [from, to] = [closer[Math.max(0, best - 1)], closer[Math.min(best + 1, 16)]];
  }
  const peakTime = from === 0 ? 0 : (from + to) / 2, peak = curveAt([peakTime]), [height] = flareAt([peakTime]);
  const found = { peakFlux: peak.flux[0], unit: peak.unit };
  if (height <= target / 5 * quiet || to >= end) return found;

  const faint = (value: number): boolean => value < height / Math.E;
  const crossing = (dark: number, bright: number): number => boundary((t) => faint(flareAt([t])[0]), dark, bright, 24);
  const before = flux.subarray(0, top).findLastIndex(faint),
    after = flux.findIndex((value, i) => i > top && faint(value));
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
  const { bands = runOf(result)[0].model.scenario.lightCurves, ...view } = options;
  const edges = bands.map((band) => bandOf(band)), flares = bands.map((band) => measure(result, band, view));
  const zero = flares[referenceBand(edges)]?.peakTime;
  return flares.map((flare, i) => ({
    name: bands[i].name ?? bandLabel(edges[i]),
    frequency: bandCentre(edges[i]),
    ...flare,
    lag: zero === undefined || flare.peakTime === undefined ? undefined : lagBetween(zero, flare.peakTime),
  }));
}

/** The flares as a header and rows of text, with times in days. */
export function flareCells(flares: BandFlare[]): string[][] {
  const days = (time?: number): string => time === undefined ? "–" : formatNumber(time / DAY, 3);
  return [
    ["band", "peak flux", "unit", "peak (d)", "rise (d)", "decay (d)", "lag (d)"],
    ...flares.map((
      f,
    ) => [f.name, formatNumber(f.peakFlux, 3), f.unit, ...[f.peakTime, f.rise, f.decay, f.lag].map(days)]),
  ];
}
