// @ts-nocheck: tests carry no type annotations
/** The two built-in examples of flicker with new data: the same dates and relative errors, but a new driver and noise. */
import { Problem } from "../../lib/inference/problem.ts";
import { Random } from "../../lib/numerics/random.ts";
import { knotValues } from "../../lib/scenario/flicker.ts";
import { example, simulate, withChanges } from "../../mod.ts";
import { DAY } from "./helpers.ts";

export const TRUTHS = {
  "flicker-fit": {
    "blob.magneticField": 0.15,
    "blob.radius": 1e16,
    "stages.0.injection.luminosity": 2e41,
    "stages.0.injection.profile.flicker.rms": 0.5,
    "stages.0.injection.profile.flicker.timescale": DAY,
  },
  "stream-fit": {
    "blob.magneticField": 0.3,
    "stages.0.injection.luminosity": 1e42,
    "stages.0.expansion.start": 10 * DAY,
    "stages.0.expansion.speed": 0.02,
    "stream.interval": DAY,
    "stream.profile.flicker.rms": 0.7,
    "stream.profile.flicker.timescale": 30 * DAY,
  },
};

/** The scenario to fit, which starts at the example's poor values, and the true knots. `errors` are shares of the flux. */
export async function mockCampaign(name, seed, errors, start = example(name)) {
  const problem = new Problem(start), [{ path, duration }] = problem.drivers.all;
  const result = await simulate({
    ...withChanges(start, { ...TRUTHS[name], [`${path}.seed`]: seed }),
    accuracy: "fine",
  });
  const fluxes = problem.fluxesOf(result), noise = Random.of(seed, 0, 0).normals(fluxes.length);
  const observations = start.observations.map((observation, set) => {
    const { first } = problem.dataSets[set];
    const points = observation.data.points.map((point, i) => {
      const error = errors[set] * fluxes[first + i];
      return { ...point, flux: fluxes[first + i] + error * noise[first + i], errorLow: error };
    });
    return { ...observation, data: { ...observation.data, points } };
  });
  const flicker = path.split(".").reduce((group, key) => group[key], result.scenario);
  return { scenario: { ...start, observations }, path, knots: Array.from(knotValues(flicker, duration)) };
}

/** The examples' own relative errors, by observation. */
export const ERRORS = { "flicker-fit": [0.03, 0.05, 0.1], "stream-fit": [0.12, 0.04, 0.04, 0.03] };
