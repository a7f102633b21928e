// @ts-nocheck: tests carry no type annotations
/** A flare with four free parameters and synthetic data, small enough to fit many times. */
import { Random } from "../../lib/numerics/random.ts";
import { simulate, withChanges } from "../../mod.ts";
import { DAY } from "./helpers.ts";

export const TRUTH = {
  "blob.magneticField": 0.3,
  "stages.0.injection.luminosity": 1e41,
  "stages.0.injection.spectrum.index": 2.1,
  "stages.0.injection.profile.pulses.0.time": DAY,
};

const MODEL = {
  clock: "obs",
  epoch: 60000,
  source: { redshift: 0.05, doppler: 20 },
  blob: { radius: 1e16, magneticField: 1 },
  stages: [{
    duration: "2.5 d",
    escape: { crossings: 2 },
    cooling: { compton: false },
    injection: {
      luminosity: 2e40,
      spectrum: { shape: "powerLaw", index: 2.6, gammaMin: 100, gammaMax: 2e5 },
      profile: { pulses: [{ time: "0.7 d", width: "0.35 d" }] },
    },
  }],
  fit: {
    free: {
      "blob.magneticField": { from: 0.03, to: 3 },
      "stages.0.injection.luminosity": { from: 1e39, to: 1e43 },
      "stages.0.injection.spectrum.index": { from: 1.5, to: 3 },
      "stages.0.injection.profile.pulses.0.time": { from: "0.5 d", to: "1.5 d" },
    },
  },
};

const DAYS = [0.6, 0.8, 1, 1.2, 1.4, 1.6, 1.8, 2.1], FREQUENCIES = [1e13, 5e14, 1e17];
let light;

/** The scenario with one draw of the noise. Each error is 12% of the true flux. */
export async function smallFit(draw = 0) {
  if (!light) {
    const result = await simulate({ ...withChanges(MODEL, TRUTH), accuracy: "fine" }), times = DAYS.map((d) => d * DAY);
    light = FREQUENCIES.map((at) => result.lightCurve({ at, times, lightCrossing: true }).flux);
  }
  const random = Random.of(draw, 0, 0);
  const observations = FREQUENCIES.map((at, b) => {
    const points = random.normals(DAYS.length).map((noise, i) => {
      const error = 0.12 * light[b][i];
      return { time: 60000 + DAYS[i], flux: light[b][i] + noise * error, errorLow: error, errorHigh: error };
    });
    return {
      name: ["infrared", "optical", "X-ray"][b],
      data: { kind: "lightCurve", measure: "energyFlux", at, points },
    };
  });
  return structuredClone({ ...MODEL, observations });
}
