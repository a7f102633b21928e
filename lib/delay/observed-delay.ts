/** The delay between an observed gamma-ray light curve and a radio one. */
import { describeValue, InputError } from "../errors.ts";
import { checkKeys } from "../results/options.ts";
import { formatNumber } from "../physics/units.ts";
import { MEASURE_UNITS } from "../scenario/bands.ts";
import { bandList, groupByBand } from "../scenario/observed-bands.ts";
import type { DateRange, ObservedData, ObservedLightCurve } from "../scenario/observed.ts";
import { datesLabel, resolveSelection, selectResolved } from "../scenario/select-data.ts";
import { mean, median, pairs } from "../deps/arrays.ts";
import { Driver } from "./response.ts";
import { fitResponse, type Missing, type ResponseFit } from "./response-fit.ts";
import type { RadioPoints } from "./response-problem.ts";

/** How to fit observed light curves. */
export interface DelayOptions {
  /**
   * Leaves out the radio points of this many days after the first gamma-ray point. Default: those whose response
   * reaches back into missing history by more than 14%.
   */
  skipDays?: number;
  /** Fits only the radio points in these windows of MJD. The gamma rays before them still count as their history. */
  dates?: DateRange[];
  /** The degree, up to 5, of a polynomial in time that is fitted under the radio flux as its slow trend. Default: 0. */
  trendDegree?: number;
}

/** A gap between gamma-ray points of this many times their usual spacing counts as missing history. */
const GAP = 8;
/** A higher degree follows the flares themselves. */
const MOST_TREND_DEGREE = 5;

function pointsOf(name: string, data: ObservedData): ObservedLightCurve["points"] {
  if (data?.kind !== "lightCurve") {
    throw new InputError(
      `${name}: expected a light curve; found ${data?.kind === "spectrum" ? "a spectrum" : describeValue(data)}.`,
    );
  }
  if (data.measure === "photonIndex") throw new InputError(`${name}: expected fluxes; found photon indices.`);
  const bad = data.points.findIndex(({ time, flux }) => !Number.isFinite(time) || !Number.isFinite(flux));
  if (bad >= 0) throw new InputError(`${name}: point ${bad} has no finite time and flux.`);
  if (groupByBand(data.points).length > 1) {
    throw new InputError(
      `${name}: expected one band; found ${bandList(data.points)}. Pick one with --${name}-at NU (selectData in code).`,
    );
  }
  return data.points.toSorted((a, b) => a.time - b.time);
}

function gammaCurve(data: ObservedData, notes: string[]): { times: Float64Array; fluxes: Float64Array } {
  const all = pointsOf("gamma", data), limits = all.filter(({ upperLimit }) => upperLimit);
  const estimated = limits.filter(({ estimate }) => estimate !== undefined).length;
  if (estimated) notes.push(`${estimated} gamma-ray upper limits enter with their best-fit fluxes.`);
  if (limits.length > estimated) {
    notes.push(`${limits.length - estimated} gamma-ray upper limits have no flux, and are interpolated over.`);
  }
  const byTime = Map.groupBy(
    all.filter((point) => !point.upperLimit || point.estimate !== undefined),
    ({ time }) => time,
  );
  if (byTime.size < 3) throw new InputError(`gamma: expected fluxes at 3 times or more; found ${byTime.size}.`);
  if (all.every(({ flux }) => flux === all[0].flux)) {
    throw new InputError("gamma: the flux never varies, so no radio response to it can be found.");
  }
  return {
    times: Float64Array.from(byTime.keys()),
    fluxes: Float64Array.from(byTime.values(), (points) => mean(points, ({ estimate, flux }) => estimate ?? flux)!),
  };
}

function radioPoints(data: ObservedData, notes: string[]): RadioPoints {
  const all = pointsOf("radio", data), points = all.filter(({ upperLimit }) => !upperLimit);
  if (points.length < all.length) notes.push(`Left out ${all.length - points.length} radio upper limits.`);
  const errors = points.map(({ errorLow, errorHigh }) => mean([errorLow, errorHigh]) ?? 0),
    given = errors.filter((error) => error > 0);
  const scatter = median(pairs(points, (a, b) => Math.abs(b.flux - a.flux)).filter(Boolean)) ?? 1,
    usual = median(given) ?? scatter;
  if (given.length < errors.length) {
    notes.push(`${errors.length - given.length} radio points have no error, and are given ${formatNumber(usual, 2)}.`);
  }
  return {
    times: Float64Array.from(points, ({ time }) => time),
    fluxes: Float64Array.from(points, ({ flux }) => flux),
    errors: Float64Array.from(errors, (error) => error > 0 ? error : usual),
  };
}

/**
 * Fits the radio light curve as a baseline plus the gamma-ray one convolved with a response. The convolution is in
 * real time, so gaps and binning do not change it.
 *
 * @example
 * ```ts
 * import { fitDelay, loadData } from "@flarewake/flarewake";
 *
 * const gamma = await loadData("fixtures/data/gamma.csv"), radio = await loadData("fixtures/data/radio.csv");
 * const { delay, uncertainties, notes } = fitDelay(gamma, radio);
 * ```
 */
export function fitDelay(gamma: ObservedData, radio: ObservedData, options: DelayOptions = {}): ResponseFit {
  checkKeys(options, ["skipDays", "dates", "trendDegree"]);
  const { skipDays: skip, trendDegree = 0 } = options,
    { dates } = resolveSelection({ dates: options.dates }),
    notes: string[] = [];
  if (skip !== undefined && !(skip >= 0)) {
    throw new InputError(`skipDays: expected 0 or more; found ${describeValue(skip)}.`);
  }
  if (!Number.isInteger(trendDegree) || trendDegree < 0 || trendDegree > MOST_TREND_DEGREE) {
    throw new InputError(
      `trendDegree: expected a whole number from 0 to ${MOST_TREND_DEGREE}; found ${describeValue(trendDegree)}.`,
    );
  }
  const { times, fluxes } = gammaCurve(gamma, notes), count = pointsOf("radio", radio).length;
  const chosen = dates ? selectResolved(radio, { dates }, "radio") : radio,
    points = { ...radioPoints(chosen, notes), trendDegree };
  if (dates) notes.push(`${chosen.points.length} of ${count} radio points are from ${datesLabel(dates)}.`);
  if (trendDegree) {
    notes.push(
      `A polynomial of degree ${trendDegree} in time is fitted under the radio flux. The baseline is its mean.`,
    );
  }
  const spacing = median(pairs(times, (a, b) => b - a))!, span = times.at(-1)! - times[0];
  const gaps: Missing["gaps"] = pairs(times).filter(([from, to]) => to - from > GAP * spacing);
  // The kept radio points still respond a little to earlier gamma rays, whose flux is taken as the early median.
  const before = median(fluxes.filter((_, i) => times[i] <= times[0] + span / 10))!;
  notes.push(`Before its first point the gamma-ray flux is taken as ${formatNumber(before, 3)}, its early median.`);
  // A response that is as slow as the trend's own variations cannot be told apart from it.
  const reach = Math.min(span, (trendDegree && (points.times.at(-1)! - points.times[0]) / (trendDegree + 1)) || span);
  const scales = { shortest: Math.min(spacing / 2, reach / 50), longest: reach / 2 };
  const fit = fitResponse(new Driver(times, fluxes, before), fluxes, points, scales, { gaps, skip });
  const [ofGamma, ofRadio] = ([gamma, chosen] as ObservedLightCurve[]).map(({ measure, unit, points }) => ({
    unit: measure ? MEASURE_UNITS[measure] : unit,
    upperLimits: points.filter(({ upperLimit }) => upperLimit).map(({ time, flux }) => ({ time, flux })),
  }));
  const observed = { gamma: ofGamma, radio: ofRadio };
  return { ...fit, notes: [...notes, ...fit.notes], curves: { ...fit.curves, observed } };
}
