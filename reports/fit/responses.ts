/**
 * How each band responds to a brief rise of a driver: the difference of two runs on the grid engine, in which the driver
 * rests at its mean and one has a small pulse on top. For a stream's rate that is one blob's light curve.
 */
import { buildModels, type Model } from "../../lib/blob/model.ts";
import { observedKnotTimes } from "../../lib/inference/knots/drivers.ts";
import { unlessImpossible } from "../../lib/inference/problem.ts";
import { linearGrid, logGrid } from "../../lib/numerics/grids.ts";
import type { Exposure } from "../../lib/observer/exposures.ts";
import { ALL_THE_LIGHT, coverageOf, totalOf } from "../../lib/observer/telescope.ts";
import { SPEED_OF_LIGHT } from "../../lib/physics/constants.ts";
import { ForwardModel } from "../../lib/results/forward-model.ts";
import { bandLabel } from "../../lib/scenario/bands.ts";
import { type PathKeys, valueAt, withValue } from "../../lib/scenario/changes.ts";
import type { PlacedFlicker } from "../../lib/scenario/flicker.ts";
import { areaOf, indexProfile } from "../../lib/scenario/profile.ts";
import type { ResolvedProfile, ResolvedScenario, ResolvedSchedule } from "../../lib/scenario/resolved.ts";
import { rounded } from "../curve-data.ts";

/** Times are observed ones, in s. */
export interface BandResponse {
  name: string;
  /** The change of the light at each lag, over the largest in size. It is empty if the band does not respond. */
  change: number[];
  peakLag: number;
  /** Weighted by the size of the change. */
  meanLag: number;
  /** From the first to the last lag at which the change has half its largest size. */
  width: number;
  /** d ln F / d ln driver for a change at all times, with F all the light in the band at the peak. */
  sensitivity: number;
  /** Whether the run ends before the response does. */
  cutOff: boolean;
}

export interface Response {
  /** From the pulse's centre, in observed s. */
  lags: number[];
  bands: BandResponse[];
}

/** The pulse's height as a share of the mean, at which the light is linear in it to about that share. */
const HEIGHT = 0.01;
/** The other run has a pulse too faint to see, so that both take the same time steps. */
const NO_HEIGHT = 1e-12;
/** The pulse's σ is this share of R/c, which widens the sharpest response by 2%, or at most the second share of the driver's time. */
const OF_CROSSING = 0.1, OF_DURATION = 0.01;
/** The pulse comes this share of the way through the driver's time, when an empty zone has filled and most of the run is left. */
const WHEN = 0.25;
/** The lags are even within this many σ of the pulse, two to a σ, and then grow by the second number in their logarithm. */
const SIGMAS = 4, LAG_STEP = 0.04;
/** The grid engine's level. It gives an escaping zone's mean lag to 1%. */
const LEVEL = 1;
/** A band whose light follows less than this share of the driver's change does not respond. */
const LEAST_SENSITIVITY = 1e-3;
/** A response is cut off if its last value, kept up for as long again, would add this share to it. */
const LEFT = 0.02;

function profileKeys({ keys }: PlacedFlicker): PathKeys {
  return keys.slice(0, -1);
}

/** When a driver acts, on its own clock. An injection or an accelerator may do so for only part of its stage. */
function activeTime(scenario: ResolvedScenario, { keys, duration }: PlacedFlicker): [from: number, to: number] {
  const { start = 0, stop = duration } = valueAt(scenario, keys.slice(0, -2)) as Partial<ResolvedSchedule>;
  return [start, Math.min(stop, duration)];
}

function meanFactor(scenario: ResolvedScenario, driver: PlacedFlicker): number {
  const [from, to] = activeTime(scenario, driver), profile = valueAt(scenario, profileKeys(driver)) as ResolvedProfile;
  return areaOf(indexProfile(profile)(from, to), to - from) / (to - from);
}

/** The observed time of a moment after the start on a driver's clock: that of the second knot, if that were the step. */
function observedTime(driver: PlacedFlicker, models: Model[], step: number): number {
  return observedKnotTimes({ ...driver, flicker: { ...driver.flicker, step }, duration: step }, models)[1];
}

/** The light at each lag: with the driver at rest, after the pulse, and with the driver higher throughout. */
type Lights = [quiet: Float64Array, pulsed: Float64Array, higher: Float64Array];

/** `pulse` is the pulse's area over the driver's mean, in observed s. */
function bandResponse(name: string, lags: number[], [quiet, pulsed, higher]: Lights, pulse: number): BandResponse {
  const integral = (values: number[]): number =>
    values.reduce((sum, value, i) => i && sum + (value + values[i - 1]) / 2 * (lags[i] - lags[i - 1]), 0);
  const changes = lags.map((_, i) => pulsed[i] - quiet[i]), sizes = changes.map(Math.abs), area = integral(sizes);
  const peak = Math.max(...sizes), half = peak / 2, top = sizes.indexOf(peak);
  if (!(quiet[top] > 0 && area > LEAST_SENSITIVITY * pulse * quiet[top])) {
    return { name, change: [], peakLag: 0, meanLag: 0, width: 0, sensitivity: 0, cutOff: false };
  }
  const crossing = (inner: number, outer: number): number =>
    outer in lags
      ? lags[inner] + (lags[outer] - lags[inner]) * (sizes[inner] - half) / (sizes[inner] - sizes[outer])
      : lags[inner];
  const first = sizes.findIndex((size) => size >= half), last = sizes.findLastIndex((size) => size >= half);
  return {
    name,
    change: changes.map((change) => Number((change / peak).toFixed(4))),
    peakLag: lags[top],
    meanLag: integral(sizes.map((size, i) => size * lags[i])) / area,
    width: crossing(last, last + 1) - crossing(first, first - 1),
    sensitivity: Math.log(higher[top] / quiet[top]) / Math.log1p(HEIGHT),
    cutOff: sizes.at(-1)! * lags.at(-1)! > LEFT * area,
  };
}

/** `resting` has every driver at its mean. */
function responseTo(
  driver: PlacedFlicker,
  resting: ResolvedScenario,
  bands: Omit<Exposure, "windows">[],
): Response | undefined {
  const { blob, stage } = driver, inZone = stage !== undefined;
  // A flicker in the stage of a stream's blob is answered by that one blob.
  const scenario = inZone
    ? withValue(resting, [...blob ? ["otherBlobs", blob - 1] : [], "stream"], undefined)
    : resting;
  const models = buildModels(scenario), { timeline, plan } = models[blob], [from, to] = activeTime(scenario, driver);
  const time = from + WHEN * (to - from), centre = observedTime(driver, models, time);
  const pace = (observedTime(driver, models, to) - centre) / (to - time);
  const crossing = timeline.observedTime(timeline.spans[0].radius(0) / SPEED_OF_LIGHT) - plan.start;
  const sigma = Math.min(OF_CROSSING * crossing, OF_DURATION * (to - from) * pace), near = SIGMAS * sigma;
  const end = coverageOf([models[blob]], { zone: "blob", lightCrossing: true }).to;
  const longest = end - (inZone ? centre : plan.start);
  if (!(longest > near)) return undefined;
  const lags = [
    ...linearGrid(-near, near, 4 * SIGMAS + 1),
    ...logGrid(near, longest, 2 + Math.ceil(Math.log(longest / near) / LAG_STEP)).slice(1),
  ];
  const exposures = bands.flatMap((band) =>
    lags.map((lag): Exposure => ({ ...band, windows: [[centre + lag, centre + lag]] }))
  );
  const model = new ForwardModel(exposures, scenario.epoch, { ...ALL_THE_LIGHT, incomplete: true });
  const { base } = valueAt(scenario, profileKeys(driver)) as { base: number };
  const lights = [[1, NO_HEIGHT], [1, HEIGHT], [1 + HEIGHT, NO_HEIGHT]].map(([level, height]) => {
    const profile = { base: level * base, pulses: [{ time, width: sigma / pace, height: height * base }] };
    return totalOf(model.light(withValue(scenario, profileKeys(driver), profile), LEVEL));
  });
  // The adaptive engine's steps differ between two runs, and with them its errors, by more than so faint a pulse.
  if (inZone && model.fallbacks.count) return undefined;
  return {
    lags: rounded(lags, 5),
    bands: bands.map(({ band }, b) => {
      const own = lights.map((light) => light.subarray(b * lags.length, (b + 1) * lags.length)) as Lights;
      return bandResponse(bandLabel(band), lags, own, HEIGHT * sigma * Math.sqrt(2 * Math.PI));
    }),
  };
}

/** For each driver of a scenario that has its best knots. A response that cannot be measured is undefined. */
export function responsesOf(
  scenario: ResolvedScenario,
  drivers: PlacedFlicker[],
  bands: Omit<Exposure, "windows">[],
): (Response | undefined)[] {
  const resting = drivers.reduce(
    (changed, driver) => withValue(changed, profileKeys(driver), { base: meanFactor(scenario, driver), pulses: [] }),
    scenario,
  );
  return drivers.map((driver) => unlessImpossible(() => responseTo(driver, resting, bands)));
}
