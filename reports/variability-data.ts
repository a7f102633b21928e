/** A flickering run's drivers, power spectra and lags as plain data. The server and the page's worker both make it. */
import { meanOf, periodogram } from "../lib/numerics/fourier.ts";
import { linearGrid } from "../lib/numerics/grids.ts";
import { referenceBand } from "../lib/results/flares.ts";
import type { Result } from "../lib/results/result.ts";
import {
  bandSeries,
  type Correlation,
  correlationsWith,
  type Driver,
  driversOf,
  type EvenTimes,
  flickeringTimes,
  type RelativeSeries,
  relativeSeries,
} from "../lib/results/variability.ts";
import { fluxBands } from "../lib/scenario/bands.ts";
import { betweenKnots, knotCount, knotValues } from "../lib/scenario/flicker.ts";
import { RECEIVED, rounded } from "./curve-data.ts";

/** A series' rms over its mean, and the square of that per Hz. Both are absent if it is dark or steady. */
interface Fluctuations {
  name: string;
  rms?: number;
  power?: number[];
}

export interface VariabilityData {
  /** In observed Hz. */
  frequency: number[];
  /** Each flicker's factor exp(x) against observed time. */
  drivers: (Fluctuations & { time: number[]; factor: number[] })[];
  /** The name of the band that the others are correlated with, and the observed lags of the correlations. */
  reference?: string;
  lags: number[];
  bands: (Fluctuations & { correlation?: number[]; peak?: number; lag?: number })[];
}

/** A periodogram is averaged in bins of at least this many frequencies, and at most this many bins a decade. */
const FEWEST_IN_BIN = 2, BINS_PER_DECADE = 8;
/** A driver and a correlation are drawn at no more points than these. */
const DRIVER_POINTS = 1200, LAG_POINTS = 200;
/** The correlations are drawn out to this many times the longest lag, plus the lag that halves the reference's own. */
const LAG_MARGIN = 2;

/** Bins of a periodogram's indices, up to the highest frequency that the knots resolve. */
function frequencyBins({ times: { length }, step, knotStep }: EvenTimes): [first: number, end: number][] {
  const count = Math.max(FEWEST_IN_BIN, Math.floor(length / 2 * Math.min(1, step / knotStep)) - 1);
  const bins: [number, number][] = [];
  for (let first = 0, end; first < count; first = end) {
    end = Math.max(first + FEWEST_IN_BIN, Math.round(first * 10 ** (1 / BINS_PER_DECADE)));
    bins.push([first, end = count - end < FEWEST_IN_BIN ? count : end]);
  }
  return bins;
}

function factorAt({ flicker, duration, from, to, writtenTime }: Driver, time: number): number {
  if (time < from || time > to) return 1;
  return Math.exp(betweenKnots(knotValues(flicker, duration), writtenTime(time) / flicker.step));
}

/** The indices of the correlations to draw: those around the peaks. */
function shownLags(correlations: (Correlation | undefined)[], own: Correlation | undefined, step: number): number[] {
  if (!own) return [];
  const middle = (own.values.length - 1) / 2, halved = own.values.subarray(middle).findIndex((value) => value < 0.5);
  const longest = Math.max(...correlations.map((other) => Math.abs(other?.lag ?? 0))) / step;
  const reach = halved < 0 ? middle : Math.min(middle, Math.ceil(LAG_MARGIN * (longest + halved)));
  return Array.from(linearGrid(middle - reach, middle + reach, Math.min(2 * reach, LAG_POINTS) + 1), Math.round);
}

/** Of all the light, with light crossing. Undefined if it does not flicker. */
export function variabilityData(result: Result): VariabilityData | undefined {
  const even = flickeringTimes(result, RECEIVED);
  if (!even) return undefined;
  const { times, step } = even, bins = frequencyBins(even), lightCurves = fluxBands(result.scenario.lightCurves);
  const fluctuations = (name: string, series?: RelativeSeries): Fluctuations => {
    if (!series) return { name };
    const power = periodogram(series.values, step);
    return { name, rms: series.rms, power: rounded(bins.map((bin) => meanOf(power.subarray(...bin))), 4) };
  };
  const series = lightCurves.map((band) => bandSeries(result, band, RECEIVED, even));
  const reference = referenceBand(lightCurves), correlations = correlationsWith(series, reference, step);
  const shown = shownLags(correlations, correlations[reference], step);
  return {
    frequency: rounded(bins.map(([first, end]) => (first + end + 1) / 2 / (step * times.length)), 5),
    drivers: driversOf(result, RECEIVED).map((driver) => {
      const { flicker, duration, from, to, where } = driver;
      const time = linearGrid(Math.max(0, from), to, Math.min(DRIVER_POINTS, 4 * knotCount(flicker, duration) - 3));
      return {
        ...fluctuations(
          where.replace(/\.profile\.flicker$/, ""),
          relativeSeries(times.map((t) => factorAt(driver, t))),
        ),
        time: rounded(time, 7),
        factor: rounded(time.map((t) => factorAt(driver, t)), 3),
      };
    }),
    reference: lightCurves[reference]?.name,
    lags: rounded(shown.map((i) => step * (i - (shown[0] + shown.at(-1)!) / 2)), 5),
    bands: lightCurves.map(({ name }, b) => {
      const { values, peak, lag } = correlations[b] ?? {};
      return {
        ...fluctuations(name, series[b]),
        correlation: values && rounded(shown.map((i) => values[i]), 4),
        peak,
        lag,
      };
    }),
  };
}
