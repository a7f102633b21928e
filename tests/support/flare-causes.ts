// @ts-nocheck: tests carry no type annotations
/** Made-up flares of one blob that the injection, the field or the Doppler factor causes, and a model of each cause. */
import { Random } from "../../lib/numerics/random.ts";
import { compare, fit, simulate, withChanges } from "../../mod.ts";
import { DAY } from "./helpers.ts";

/** The height of each cause's pulse that about doubles the optical light. */
const HEIGHTS = { injection: 1.5, magneticField: 0.8, doppler: 0.2 };
export const CAUSES = Object.keys(HEIGHTS);

const QUIET = {
  clock: "obs",
  epoch: 60000,
  source: { redshift: 0.05, doppler: 20 },
  blob: { radius: 5e15, magneticField: 0.3, electrons: "steady" },
  stages: [{
    duration: "3 d",
    escape: { crossings: 2 },
    cooling: { compton: false },
    injection: { luminosity: 1e41, spectrum: { shape: "powerLaw", index: 2.1, gammaMin: 100, gammaMax: 3e5 } },
  }],
};
const DAYS = Array.from({ length: 16 }, (_, i) => 0.2 + 0.16 * i);
const BANDS = { infrared: 1e13, optical: 5e14, "X-ray": 1e17 };

function flaring(cause, time, height) {
  const profile = { base: 1, pulses: [{ time, width: "0.25 d", height }] };
  return withChanges(
    QUIET,
    cause === "injection" ? { "stages.0.injection.profile": profile } : {
      [`stages.0.${cause}`]: { profile },
    },
  );
}

/** 48 points in three bands. Each error is the share `error` of the true flux. */
export async function observeFlare(cause, error, seed) {
  const result = await simulate(flaring(cause, "1.2 d", HEIGHTS[cause])), random = Random.of(seed, 0, 0);
  return Object.entries(BANDS).map(([name, at]) => {
    const { flux } = result.lightCurve({ at, times: DAYS.map((day) => day * DAY), lightCrossing: true });
    const points = random.normals(DAYS.length).map((noise, i) => (
      { time: 60000 + DAYS[i], flux: flux[i] * (1 + error * noise), errorLow: error * flux[i] }
    ));
    return { name, data: { kind: "lightCurve", measure: "energyFlux", at, points } };
  });
}

/** Fits each cause, from values that are not the true ones, and ranks them. */
export async function rankCauses(observations, options) {
  const fits = {};
  for (const cause of CAUSES) {
    const pulse = `stages.0.${cause}.profile.pulses.0`;
    const free = {
      "blob.magneticField": { from: 0.03, to: 3 },
      "stages.0.injection.luminosity": { from: 1e40, to: 1e42 },
      [`${pulse}.time`]: { from: "0.7 d", to: "1.7 d" },
      [`${pulse}.height`]: { from: HEIGHTS[cause] / 10, to: HEIGHTS[cause] * 4 },
    };
    const start = withChanges(flaring(cause, "1 d", HEIGHTS[cause] / 2), { "blob.magneticField": 0.5 });
    fits[cause] = await fit({ ...start, observations, fit: { free } }, options);
  }
  return compare(fits);
}
