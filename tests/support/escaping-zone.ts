// @ts-nocheck: tests carry no type annotations
/** A zone whose electrons only escape, so that every band follows its injection after known times. */
import { Random } from "../../lib/numerics/random.ts";
import { DAY, powerLaw } from "./helpers.ts";

/** R/c and the escape time, in observed s. */
export const CROSSING = 1e16 / 2.99792458e10 * 1.05 / 20, ESCAPE = 3 * CROSSING;

export function escapingZone(profile, duration = "20 d") {
  return {
    clock: "obs",
    epoch: 60000,
    accuracy: "draft",
    source: { redshift: 0.05, doppler: 20 },
    blob: { radius: 1e16, magneticField: 0.1, electrons: "steady" },
    stages: [{
      duration,
      escape: { crossings: 3 },
      cooling: { synchrotron: false, compton: false },
      injection: { luminosity: 1e39, spectrum: powerLaw(2.2, 100, 1e5), profile },
    }],
  };
}

/** A result's light at a frequency on some days, with errors and noise of 5%. */
export function observedDays(result, at, days) {
  const { flux } = result.lightCurve({ at, times: days.map((day) => day * DAY), zone: "all", lightCrossing: true });
  return Random.of(1, 0, Math.round(Math.log(at))).normals(days.length).map((noise, i) => (
    { time: 60000 + days[i], flux: flux[i] * (1 + noise / 20), errorLow: flux[i] / 20, errorHigh: flux[i] / 20 }
  ));
}
