/** A profile's flicker: the factor exp(x(t)), where x is red noise that is linear between evenly spaced knots. */
import { LIMITS } from "../limits.ts";
import { Random } from "../numerics/random.ts";
import { redNoise } from "../numerics/red-noise.ts";
import { formatNumber } from "../physics/units.ts";
import { injectionsOf } from "./blobs.ts";
import type { PathKeys } from "./changes.ts";
import { need } from "./need.ts";
import type { ResolvedFlicker, ResolvedProfile, ResolvedScenario } from "./resolved.ts";

/** A knot that falls short of the end by less than this share of a step counts as at the end. */
const ROUNDING = 1e-9;
/**
 * By default a timescale has this many steps, which leaves 2% of a damped random walk's variance between the knots.
 * The default gives no fewer and no more steps in all than the other two numbers.
 */
const STEPS_PER_TIMESCALE = 10, FEWEST_STEPS = 20, MOST_STEPS = 1000;
/** Sets the knots' random numbers apart from those that a fit draws from the same seed. */
const RANDOM_KIND = 4;

/** A flicker and its place in a scenario. */
export interface PlacedFlicker {
  flicker: ResolvedFlicker;
  keys: PathKeys;
  /** As `fit.free` spells it, such as `stages.0.injection.profile.flicker`. */
  path: string;
  /** As errors spell it, such as `stages[0].injection.profile.flicker`. */
  where: string;
  /** The index of its blob, the main one first, and of its stage. A stream's flicker has no stage. */
  blob: number;
  stage?: number;
  /** Of that stage or stream, on the clock that its times follow, in s. */
  duration: number;
}

export function flickerOf(profile: ResolvedProfile | undefined): ResolvedFlicker | undefined {
  return Array.isArray(profile) ? undefined : profile?.flicker;
}

/** Every flicker of a scenario, blob by blob. */
export function flickersOf(scenario: ResolvedScenario): PlacedFlicker[] {
  const found: PlacedFlicker[] = [];
  [scenario, ...scenario.otherBlobs ?? []].forEach(({ stages, stream }, blob) => {
    const add = (term: string, profile: ResolvedProfile | undefined, duration: number, stage?: number): void => {
      const flicker = flickerOf(profile);
      if (!flicker) return;
      const where = `${blob ? `otherBlobs[${blob - 1}].` : ""}${term}.profile.flicker`;
      const path = where.replace(/\[(\d+)\]/g, ".$1"), keys = path.split(".").map((key) => /\d/.test(key) ? +key : key);
      found.push({ flicker, keys, path, where, blob, stage, duration });
    };
    stages.forEach((stage, s) => {
      const { accelerator, magneticField, doppler, duration } = stage;
      for (const [key, term] of [...injectionsOf(stage), ...Object.entries({ accelerator, magneticField, doppler })]) {
        add(`stages[${s}].${key}`, term?.profile, duration, s);
      }
    });
    if (stream) add("stream", stream.profile, stream.duration);
  });
  return found;
}

/** The knots lie at 0, step, 2 step and so on, up to the first at or past the end. */
export function knotCount({ step }: Pick<ResolvedFlicker, "step">, duration: number): number {
  return Math.max(1, Math.ceil(duration / step - ROUNDING)) + 1;
}

/** Fills in each missing `step`, and gives each flicker that has no `seed` the lowest one that no other has. */
export function completeFlickers(scenario: ResolvedScenario): void {
  const all = flickersOf(scenario), taken = new Set(all.map(({ flicker }) => flicker.seed));
  let seed = 1;
  for (const { flicker, duration, where } of all) {
    need(flicker.step ?? !flicker.values, `${where}.step`, "required with values, because it sets their times");
    flicker.step ??= Math.max(
      duration / MOST_STEPS,
      Math.min(duration / FEWEST_STEPS, flicker.timescale! / STEPS_PER_TIMESCALE),
    );
    if (flicker.values || flicker.seed !== undefined) continue;
    while (taken.has(seed)) seed++;
    flicker.seed = seed++;
  }
}

export function checkFlickers(scenario: ResolvedScenario): void {
  for (const { flicker, duration, where } of flickersOf(scenario)) {
    const count = knotCount(flicker, duration), { values, step } = flicker;
    const spacing = (): string => `a step of ${formatNumber(step, 8)} s over ${formatNumber(duration, 8)} s`;
    need(
      count <= LIMITS.knots,
      `${where}.step`,
      () => `${spacing()} makes ${count} knots, which is past the limit of ${LIMITS.knots}. Lengthen the step`,
    );
    need(
      !values || values.length === count,
      `${where}.values`,
      () => `expected ${count} values, one for each knot of ${spacing()}; found ${values!.length}`,
    );
  }
}

const drawn = new WeakMap<ResolvedFlicker, Float64Array>();

/** x at the knots up to a time, and perhaps beyond: the given `values`, or else the series that `seed` draws. */
export function knotValues(flicker: ResolvedFlicker, until: number): ArrayLike<number> {
  if (flicker.values) return flicker.values;
  const { rms, timescale, step, slope, seed } = flicker, count = Math.min(LIMITS.knots, knotCount(flicker, until));
  if (!(drawn.get(flicker)?.length! >= count)) {
    const series = redNoise(Random.of(seed!, RANDOM_KIND, 0).normals(count), timescale! / step, slope);
    drawn.set(flicker, series.map((x) => rms! * x));
  }
  return drawn.get(flicker)!;
}

/** x at a time in steps. Beyond the knots it keeps the nearest one's value. */
export function betweenKnots(values: ArrayLike<number>, steps: number): number {
  const k = Math.max(0, Math.min(values.length - 2, Math.floor(steps)));
  return values[k] + (values[k + 1] - values[k]) * Math.max(0, Math.min(1, steps - k));
}

/** The times of the knots that lie between two times, and not at either to rounding. */
export function knotsBetween({ step }: ResolvedFlicker, from: number, to: number): number[] {
  const first = Math.floor(from / step + ROUNDING) + 1;
  return Array.from({ length: Math.ceil(to / step - ROUNDING) - first }, (_, k) => (first + k) * step);
}
