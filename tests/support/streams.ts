// @ts-nocheck: tests carry no type annotations
import { DAY, powerLaw } from "./helpers.ts";

/** A stream of blobs that each flare for a day, and later expand and echo that in the radio. */
export function streamOf(stream = {}, rest = {}) {
  return {
    clock: "obs",
    accuracy: "draft",
    source: { redshift: 0.5, doppler: 20 },
    blob: { radius: 6e15, magneticField: 0.5 },
    stages: [{
      duration: 150 * DAY,
      injection: { luminosity: 3e41, stop: DAY, spectrum: powerLaw(2, 20, 1e4) },
      expansion: { start: 8 * DAY, speed: 0.03, fieldIndex: 1.2 },
      cooling: { compton: false },
    }],
    stream: { interval: 0.5 * DAY, duration: 600 * DAY, ...stream },
    lightCurves: [{ name: "optical", at: 4e14 }, { name: "radio", at: 1.5e10 }],
    ...rest,
  };
}

export const FLICKER = { profile: { flicker: { rms: 0.8, timescale: 25 * DAY, step: 5 * DAY } } };
