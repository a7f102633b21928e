// @ts-nocheck: tests carry no type annotations
/** Made-up light curves of a steady source with brief pulses of its Doppler factor. */
import { Problem } from "../../lib/inference/problem.ts";
import { Random } from "../../lib/numerics/random.ts";
import { DAY, powerLaw } from "./helpers.ts";

export const PULSES = "stages.0.doppler.profile.pulses";

/** The data have the pulses `truth`, at 30 dates in 2.5 days with errors of 4%. The scenario has the pulses `start`. */
export function pulseFit(truth, start, free) {
  const scenarioWith = (pulses, pointAt) => ({
    clock: "obs",
    epoch: 60000,
    accuracy: "draft",
    source: { redshift: 0.05, doppler: 15, lorentzFactor: 15 },
    blob: { radius: 2e15, magneticField: 0.3, electrons: "steady" },
    stages: [{
      duration: "2.7 d",
      escape: { crossings: 2 },
      cooling: { compton: false },
      injection: { luminosity: 1e41, spectrum: powerLaw(2.1, 100, 2e4) },
      doppler: { profile: { pulses } },
    }],
    observations: [{
      name: "optical",
      data: {
        kind: "lightCurve",
        measure: "energyFlux",
        at: 5e14,
        points: Array.from({ length: 30 }, (_, i) => ({ time: 60000.1 + i / 12, ...pointAt(i) })),
      },
    }],
    fit: { free: { "observations.optical.scale": { from: 0.5, to: 2 } } },
  });
  const fluxes = new Problem(scenarioWith(truth, () => ({ flux: 1, errorLow: 1 }))).fluxesAt([1], 1);
  const noise = Random.of(1, 0, 0).normals(fluxes.length), error = 0.04 * fluxes[0];
  const scenario = scenarioWith(start, (i) => ({ flux: fluxes[i] + error * noise[i], errorLow: error }));
  return { ...scenario, fit: { free: { ...scenario.fit.free, ...free } } };
}

export const pulse = (days, height, width = 0.06) => ({ time: days * DAY, width: width * DAY, height });

/** The free time and height of the pulse with an index. */
export const freePulse = (index) => ({
  [`${PULSES}.${index}.time`]: { from: "0.2 d", to: "2.5 d" },
  [`${PULSES}.${index}.height`]: { from: 0, to: 0.5 },
});
