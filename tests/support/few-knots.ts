// @ts-nocheck: tests carry no type annotations
/** A flickering zone and a flickering stream that are small enough to fit many times. Their light is synchrotron alone. */
import { Problem } from "../../lib/inference/problem.ts";
import { Random } from "../../lib/numerics/random.ts";
import { withChanges } from "../../mod.ts";
import { powerLaw } from "./helpers.ts";

export const LUMINOSITY = "stages.0.injection.luminosity";
export const PATHS = { zone: "stages.0.injection.profile.flicker", stream: "stream.profile.flicker" };

function modelOf(kind, days, flicker) {
  const injection = { luminosity: 1e41, spectrum: powerLaw(2.2, 1000, 5e4) }, profile = { flicker };
  const stage = { escape: { crossings: 2 }, cooling: { compton: false } };
  const common = { clock: "obs", epoch: 60000, source: { redshift: 0.05, doppler: 20 } };
  const blob = { radius: 1e16, magneticField: 0.3 };
  return kind === "zone"
    ? {
      ...common,
      blob: { ...blob, electrons: "steady" },
      stages: [{ ...stage, duration: `${days} d`, injection: { ...injection, profile } }],
    }
    : {
      ...common,
      blob,
      stages: [{ ...stage, duration: "4 d", injection: { ...injection, stop: "0.5 d" } }],
      stream: { interval: "0.1 d", duration: `${days} d`, profile },
    };
}

/**
 * A scenario whose knots are to be inferred, with data drawn at the knots `truth`, a `step` of days apart. Two bands have
 * `count` points each, with errors that are a share of the flux. Its luminosity is free.
 */
export function fewKnots(kind, truth, { step = 1, count = 8, error = 0.1, seed = 1, flicker = {} } = {}) {
  const days = step * (truth.length - 1), random = Random.of(seed, 0, 0);
  const observationsWith = (pointAt) =>
    [1e13, 5e14].map((at, b) => {
      const points = Array.from({ length: count }, (_, i) => (
        { time: 60000 + 0.98 * days * (i + 0.3 + 0.4 * b) / count, ...pointAt(b * count + i) }
      ));
      return { name: ["infrared", "optical"][b], data: { kind: "lightCurve", measure: "energyFlux", at, points } };
    });
  const scenario = {
    ...modelOf(kind, days, { rms: 0.5, timescale: "2 d", step: `${step} d`, ...flicker }),
    observations: observationsWith(() => ({ flux: 1, errorLow: 1 })),
    fit: { free: { [LUMINOSITY]: { from: 1e40, to: 1e42 } } },
  };
  const fluxes = new Problem(scenario).fluxesAt([1e41, ...truth], 1), noise = random.normals(fluxes.length);
  const observations = observationsWith((i) => ({
    flux: fluxes[i] * (1 + error * noise[i]),
    errorLow: error * fluxes[i],
  }));
  return withChanges(scenario, { observations });
}
