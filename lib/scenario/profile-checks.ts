/** Rules that keep a stage's profiles within what each may multiply. */
import { distinct } from "../numerics/grids.ts";
import { type Beaming, dopplerReach } from "../physics/beaming.ts";
import { formatNumber } from "../physics/units.ts";
import { injectionsOf } from "./blobs.ts";
import { flickerOf } from "./flicker.ts";
import { need, needRising } from "./need.ts";
import { extremeOf, indexProfile, jumpsOf } from "./profile.ts";
import type { ResolvedProfile, ResolvedStage } from "./resolved.ts";

type Extreme = { time: number; value: number };

/** Pulses whose heights cancel the base exactly leave this much rounding. */
const ROUNDING = 1e-12;

/** The lowest and the highest value between two times. */
function extremes(profile: ResolvedProfile, where: string, from: number, to: number): [Extreme, Extreme] {
  if (Array.isArray(profile)) needRising(profile.map(([time]) => time), where, "times", false);
  const ends = distinct([from, to, ...jumpsOf(profile).filter((time) => time > from && time < to)]);
  const factorOver = indexProfile(profile);
  const [lowest, highest] = ([1, -1] as const).map((sign) =>
    (ends.length > 1 ? ends.slice(1) : ends).map((end, i) => {
      const { time, value } = extremeOf(factorOver(ends[i], end), end - ends[i], sign);
      return { time: ends[i] + time, value };
    }).reduce((a, b) => sign * b.value < sign * a.value ? b : a)
  );
  return [lowest, highest];
}

function when({ time }: Extreme, part: "stage" | "stream"): string {
  return `at ${formatNumber(time, 6)} s of the ${part}`;
}

/** Throws if a factor goes negative between two times of a stage or a stream. Gives its extremes there. */
export function checkNotNegative(
  profile: ResolvedProfile,
  where: string,
  from: number,
  to: number,
  part: "stage" | "stream",
): [Extreme, Extreme] {
  const found = extremes(profile, where, from, to), [lowest] = found;
  need(
    lowest.value > -ROUNDING,
    where,
    () =>
      `the factor goes negative: it is ${formatNumber(lowest.value)} ${when(lowest, part)}. Raise base or the heights`,
  );
  return found;
}

/** Throws if a factor goes negative while it acts, or asks for a δ that Γ cannot give. */
export function checkFactors(
  stage: Pick<ResolvedStage, "duration" | "injection" | "accelerator" | "magneticField" | "doppler">,
  where: string,
  { doppler, lorentzFactor }: Beaming,
): void {
  const terms: [string, { start?: number; stop?: number; profile?: ResolvedProfile } | undefined][] = [
    ...injectionsOf(stage),
    ["accelerator", stage.accelerator],
    ["magneticField", stage.magneticField],
    ["doppler", stage.doppler],
  ];
  for (const [key, { start = 0, stop = Infinity, profile } = {}] of terms) {
    if (!profile) continue;
    const path = `${where}.${key}.profile`;
    const found = checkNotNegative(profile, path, start, Math.min(stop, stage.duration), "stage");
    if (key !== "doppler") continue;
    const most = dopplerReach(lorentzFactor), flicker = flickerOf(profile);
    const advice = flicker && !flicker.values
      ? ". That is with the knots that the flicker's seed draws, which a fit checks too. Raise lorentzFactor, " +
        "lower rms, or give another seed"
      : "";
    for (const extreme of found) {
      need(
        Math.abs(Math.log(doppler * extreme.value)) <= Math.log(most) + ROUNDING,
        path,
        `δ would be ${formatNumber(doppler * extreme.value, 6)} ${when(extreme, "stage")}, and a lorentzFactor of ` +
          `${formatNumber(lorentzFactor, 6)} reaches ${formatNumber(1 / most)} to ${formatNumber(most, 6)}${advice}`,
      );
    }
  }
}
