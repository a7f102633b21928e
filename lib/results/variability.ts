/** A flickering source's light curves as even series, and the lags between them. */
import { crossCorrelation, meanOf } from "../numerics/fourier.ts";
import { largest } from "../numerics/vectors.ts";
import { flickersOf, knotCount, type PlacedFlicker } from "../scenario/flicker.ts";
import type { NamedBand } from "../scenario/types.ts";
import { varyingFlux } from "./components.ts";
import { type Result, runOf } from "./result.ts";
import type { View } from "./types.ts";
import { Viewpoint } from "./viewpoint.ts";

export type ObservedView = Omit<View, "frame"> & { lightCrossing?: boolean };

/** A flicker, and the observed times between which it acts. */
export interface Driver extends PlacedFlicker {
  from: number;
  to: number;
  /** An observed time as a time of its profile. */
  writtenTime(observed: number): number;
}

/** The flickers that drive the light in view. A stream's blobs are all alike, so only its rate drives it. */
export function driversOf(result: Result, view: ObservedView): Driver[] {
  const run = runOf(result), { parts } = new Viewpoint(run, view, ["lightCrossing"]);
  return flickersOf(result.scenario).flatMap((placed): Driver[] => {
    const part = parts.find(({ history }) => history === run[placed.blob]);
    if (!part || (part.stream === undefined) === (placed.stage === undefined)) return [];
    const { plan: { start }, timeline } = part.history.model;
    if (part.stream) return [{ ...placed, from: start, to: part.stream.end, writtenTime: (time) => time - start }];
    const { offset, duration, clock } = timeline.stages[placed.stage!];
    const [from, to] = [offset, offset + duration].map((time) => timeline.observedTime(time));
    return [{ ...placed, from, to, writtenTime: (time) => clock.writtenTime(clock.blobTime(time - from)) }];
  }).filter(({ to }) => to > 0);
}

/**
 * An even series has at least this many samples in a step of the finest flicker, as far as that makes from the second
 * to the third number in all. Both are powers of two.
 */
const SAMPLES_PER_STEP = 3, FEWEST_SAMPLES = 1024, MOST_SAMPLES = 32768;

/** The observed times of a series, a power of two in number. */
export interface EvenTimes {
  times: Float64Array;
  /** Where the series begins, half a step before its first time. */
  from: number;
  step: number;
  /** The mean observed time between the knots of the finest flicker. */
  knotStep: number;
}

/**
 * Even times from the start of the first flicker in view to the end of the last, as far as they lie after time zero
 * and that blob's light is complete. Undefined if there are none.
 */
export function flickeringTimes(result: Result, view: ObservedView): EvenTimes | undefined {
  const drivers = driversOf(result, view), run = runOf(result);
  const completeUntil = ({ blob }: Driver): number =>
    new Viewpoint(run, { ...view, blob: run[blob].model.plan.name }, ["lightCrossing"]).completeUntil!;
  const from = Math.max(0, Math.min(...drivers.map(({ from }) => from)));
  const span = Math.max(...drivers.map((driver) => Math.min(driver.to, completeUntil(driver)))) - from;
  if (!(span > 0)) return undefined;
  const knotStep = Math.min(...drivers.map((own) => (own.to - own.from) / (knotCount(own.flicker, own.duration) - 1)));
  const wanted = 2 ** Math.ceil(Math.log2(SAMPLES_PER_STEP * span / knotStep));
  const length = Math.max(FEWEST_SAMPLES, Math.min(MOST_SAMPLES, wanted)), step = span / length;
  return { times: Float64Array.from({ length }, (_, i) => from + (i + 0.5) * step), from, step, knotStep };
}

/** A series whose rms is below this share of its mean shows only the run's numerical errors. */
const STEADY = 1e-4;

/** A series over its mean, with its rms. */
export interface RelativeSeries {
  values: Float64Array;
  rms: number;
}

/** Undefined if the series is dark or steady. */
export function relativeSeries(values: Float64Array): RelativeSeries | undefined {
  const mean = meanOf(values), relative = values.map((value) => value / mean);
  const rms = Math.sqrt(meanOf(relative.map((value) => (value - 1) ** 2)));
  return rms > STEADY ? { values: relative, rms } : undefined;
}

/** A band's light without the galaxy's steady light, over its mean. */
export function bandSeries(
  result: Result,
  band: NamedBand,
  view: ObservedView,
  { times }: EvenTimes,
): RelativeSeries | undefined {
  return relativeSeries(varyingFlux(result.lightCurve({ ...band, ...view, times })));
}

/** Lags are sought up to this share of a series' length. Beyond it, chance likenesses of red noise take over. */
const LONGEST_LAG = 1 / 4;

/** How one series follows another. */
export interface Correlation {
  /** At even lags, with no lag in the middle. */
  values: Float64Array;
  /** The highest of them. */
  peak: number;
  /** Where that lies, in the unit of the series' step. Absent if it is at the end of the range, or not positive. */
  lag?: number;
}

function correlationOf(leading: Float64Array, following: Float64Array, step: number): Correlation {
  const reach = LONGEST_LAG * leading.length, values = crossCorrelation(leading, following, reach);
  const peak = largest(values), top = values.indexOf(peak), [before, after] = [values[top - 1], values[top + 1]];
  if (leading === following) return { values, peak, lag: 0 };
  const lag = step * (top - reach + (after - before) / (2 * (2 * peak - before - after)));
  return { values, peak, lag: peak > 0 && Number.isFinite(lag) ? lag : undefined };
}

/** How each of some series follows the one at `reference`. Undefined where either is missing. */
export function correlationsWith(
  all: (RelativeSeries | undefined)[],
  reference: number,
  step: number,
): (Correlation | undefined)[] {
  return all.map((own) => own && all[reference] && correlationOf(all[reference].values, own.values, step));
}
