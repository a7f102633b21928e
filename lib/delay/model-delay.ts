/** A run's radio delay: the fitted response, and lag, rise, decay and ν_SSA beside their analytic trends. */
import { InputError } from "../errors.ts";
import { gyrofrequency } from "../emission/synchrotron.ts";
import { distinct, linearGrid, logGrid } from "../numerics/grids.ts";
import { interpolateLogLog } from "../numerics/interpolation.ts";
import { type Result, runOf } from "../results/result.ts";
import { checkKeys, parseFrequency, parseList } from "../results/options.ts";
import { DAY, SPEED_OF_LIGHT } from "../physics/constants.ts";
import { frameFactors } from "../physics/frames.ts";
import { formatNumber } from "../physics/units.ts";
import { bandCentre, bandLabel, fluxBands, HIGHEST_RADIO } from "../scenario/bands.ts";
import type { Band, Quantity } from "../scenario/types.ts";
import { type BandFlare, describeFlares, referenceBand, resolvingTimes } from "../results/flares.ts";
import { flickeringTimes } from "../results/variability.ts";
import { Driver } from "./response.ts";
import { fitResponse, type ResponseFit } from "./response-fit.ts";

/** Which light curves of a run to relate. */
export interface ModelDelayOptions {
  /** Default: the scenario's first band above 1 MeV, or else 100 MeV to 300 GeV. */
  gamma?: Band;
  /** The radio frequency to fit. Default: the scenario's first below 1 THz, or else 15 GHz. */
  at?: Quantity;
  /** The frequencies of the trends. Default: 5 to 90 GHz, and the scenario's own. */
  frequencies?: ArrayLike<Quantity>;
  /** Default: false. */
  lightCrossing?: boolean;
}

/** A radio flare's times in days. One that the run does not contain is absent. */
export interface FlareTimes {
  /** From the gamma-ray peak to the radio peak. */
  lag?: number;
  /** From 1/e of the peak to the peak. */
  rise?: number;
  /** From the peak to 1/e of it. */
  decay?: number;
}

/** A run's response fit and trends. */
export interface ModelDelay extends ResponseFit {
  /** The radio frequency that was fitted, in Hz. */
  frequency: number;
  /** The measured times by observed frequency, and the analytic ones where the blob starts opaque and expands. */
  trends: (FlareTimes & { frequency: number; analytic: FlareTimes })[];
  /** The observed self-absorption frequency in Hz against the radius in cm during the first expansion. */
  selfAbsorption: { radius: number; frequency: number; analytic: number }[];
  /** What the analytic trends use: the electrons' slope p where they absorb, φ, and T in days. */
  expansion?: { slope: number; phi: number; timescale: number };
}

/**
 * A flickering source's response is fitted over at most this many steps of its flicker, which the fit's points resolve.
 */
const FITTED_STEPS = 150;
const TREND_FREQUENCIES = [5e9, 1e10, 1.5e10, 2e10, 3e10, 4.5e10, 9e10];

/** The first expansion in observed days, with the closed forms of Tramacere et al. 2022. They ignore radiative cooling. */
function analyticTrends(
  result: Result,
  gammaPeak?: number,
): Pick<ModelDelay, "selfAbsorption" | "expansion"> & { at(frequency: number): FlareTimes } {
  const [{ model }] = runOf(result), { timeline } = model;
  const stage = timeline.stages.find(({ expansion }) => expansion?.speed),
    none = { selfAbsorption: [], at: () => ({}) };
  if (!stage) return none;
  const { start, speed, fieldIndex } = stage.expansion!, time = stage.offset + start;
  const { span } = timeline.locate(stage.offset + stage.duration), opening = timeline.spans.find((s) => s.expanding)!;
  const factors = frameFactors("obs", opening.doppler(0), model);
  const turnover = (time: number): number =>
    (result.conditions({ time, frame: "blob" }).selfAbsorptionFrequency ?? 0) * factors.frequency;
  const first = turnover(time), { gamma, density } = result.electrons({ time, frame: "blob" });
  const absorbing = Math.sqrt(first / factors.frequency / gyrofrequency(opening.geometry("blob", 0).magneticField));
  const [low, high] = [Math.max(gamma[0], absorbing / 2), Math.min(gamma.at(-1)!, 2 * absorbing)];
  const slope = Math.log(interpolateLogLog(gamma, density, low) / interpolateLogLog(gamma, density, high)) /
    Math.log(high / low);
  const phi = (slope + 4) / (fieldIndex * (slope + 2) + 4);
  if (!(phi > 0 && high > low)) return none;
  const timescale = stage.radius / (speed * SPEED_OF_LIGHT) * factors.time / DAY;
  const selfAbsorption = Array.from(logGrid(stage.radius, span.radius(span.duration), 25), (radius) => ({
    radius,
    frequency: turnover(time + (radius - stage.radius) / (speed * SPEED_OF_LIGHT)),
    analytic: first * (stage.radius / radius) ** (1 / phi),
  })).filter(({ frequency }) => frequency > 0);
  return {
    selfAbsorption,
    expansion: { slope, phi, timescale },
    at(frequency: number): FlareTimes {
      const x = (first / frequency) ** phi, peak = timescale * (x - 1);
      const decay = fieldIndex > 0 ? timescale * x / fieldIndex : undefined;
      return x > 1 && gammaPeak !== undefined
        ? { lag: timeline.observedTime(time) / DAY + peak - gammaPeak, rise: peak / 2, decay }
        : {};
    },
  };
}

function inDays({ lag, rise, decay }: BandFlare): FlareTimes {
  return { lag: lag && lag / DAY, rise: rise && rise / DAY, decay: decay && decay / DAY };
}

/**
 * Fits the response between a run's own gamma-ray and radio light curves, and measures the radio flare by frequency.
 *
 * @example
 * ```ts
 * import { example, fitModelDelay, simulate } from "@flarewake/flarewake";
 *
 * const { delay, trends } = fitModelDelay(await simulate(example("radio-lags")), { at: "15 GHz" });
 * ```
 */
export function fitModelDelay(result: Result, options: ModelDelayOptions = {}): ModelDelay {
  checkKeys(options, ["gamma", "at", "frequencies", "lightCrossing"]);
  const { scenario, timeline } = runOf(result)[0].model,
    { stream } = scenario,
    lightCurves = fluxBands(scenario.lightCurves),
    own = lightCurves[referenceBand(lightCurves)];
  const radio = lightCurves.flatMap((band) => "at" in band && band.at < HIGHEST_RADIO ? [band.at] : []);
  const { gamma = own && bandCentre(own) > 1e20 ? own : { from: "100 MeV", to: "300 GeV" }, lightCrossing = false } =
    options;
  const frequency = parseFrequency("at", options.at ?? radio[0] ?? 1.5e10);
  const frequencies = distinct(
    parseList(
      "frequencies",
      options.frequencies ?? [...TREND_FREQUENCIES, ...radio],
      (f) => parseFrequency("frequencies", f),
    ),
  );
  const [flare, echo, ...others] = describeFlares(result, {
    zone: "blob",
    bands: [gamma, ...[frequency, ...frequencies].map((at) => ({ at }))],
    lightCrossing,
  });
  const flickers = flickeringTimes(result, { lightCrossing });
  for (const { name, peakTime } of [flare, { ...echo, name: bandLabel({ at: frequency }) }]) {
    if (peakTime === undefined && !flickers) {
      throw new InputError(
        `The light curve "${name}" has no peak within the run, so there is no delay to fit. Lengthen the last stage.`,
      );
    }
  }

  const { completeUntil } = result.lightCurve({ at: frequency, lightCrossing, times: [0] });
  const start = flickers?.from ?? 0;
  const end = Math.min(
    result.sampleTimes().at(-1)!,
    completeUntil ?? Infinity,
    flickers ? start + FITTED_STEPS * flickers.knotStep : echo.peakTime! + 5 * (echo.decay ?? Infinity),
  );
  const times = new Float64Array(
    distinct([...resolvingTimes(result).filter((time) => time < end), ...linearGrid(start, end, 400)]),
  );
  const driving = result.lightCurve({ ...gamma, lightCrossing, times }).flux, at = linearGrid(start, end, 300);
  const fluxes = result.lightCurve({ at: frequency, measure: "jansky", lightCrossing, times: at }).flux;
  const errors = fluxes.map(() => 0.01 * Math.max(...fluxes)),
    days = (values: Float64Array): Float64Array => values.map((time) => time / DAY);
  const driver = new Driver(days(times), driving, flickers && timeline.shoneBefore ? driving[0] : 0);
  const fit = fitResponse(driver, driving, { times: days(at), fluxes, errors }, {
    shortest: (end - start) / DAY / 300,
    longest: end / DAY,
  });
  const { at: analytic, ...expansion } = analyticTrends(result, flickers ? undefined : flare.peakTime! / DAY);
  return {
    ...fit,
    notes: [
      ...fit.notes,
      "A model has no errors: χ² gives each point an error of 1% of the radio peak, in Jy.",
      ...stream ? ["The light curves are one blob's. The same response holds between the stream's."] : [],
      ...flickers
        ? [
          "The light flickers, so each lag is that of the best correlation, and rise and decay are the highest flare's.",
          `The response is fitted from ${formatNumber(start / DAY, 3)} to ${formatNumber(end / DAY, 3)} d, ` +
          `which is at most ${FITTED_STEPS} steps of the flicker. Trust it only if it is much shorter than that.`,
        ]
        : [],
    ],
    frequency,
    trends: frequencies.map((frequency, i) => ({ frequency, ...inDays(others[i]), analytic: analytic(frequency) })),
    ...expansion,
  };
}
