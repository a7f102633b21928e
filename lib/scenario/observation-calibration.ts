/**
 * How a telescope's reading follows from the model: scale · 10^(−0.4 extinction) · model + offset. The model is
 * first dimmed, frequency by frequency, by any `reddening` and `columnDensity`.
 */
import { need } from "./need.ts";
import type { ResolvedObservation, Scatter } from "./observed.ts";
import { QUANTITIES, readByRule } from "./quantities.ts";

/** An observation's numbers that a fit may vary, and their values if left out. */
export const CALIBRATION_DEFAULTS = {
  scale: 1,
  offset: 0,
  extinction: 0,
  reddening: 0,
  columnDensity: 0,
  systematic: 0,
} as const;

export type Calibration = Record<keyof typeof CALIBRATION_DEFAULTS, number> & { scatter?: Scatter<number> };

/** A column density above zero and below this number is not in cm⁻², or is a logarithm. */
const LEAST_COLUMN = 100;

const DIMENSIONS = { jansky: "flux density", energyFlux: "energy flux", photonFlux: "photon flux" } as const;

function measureOf({ data }: ResolvedObservation): keyof typeof DIMENSIONS | undefined {
  if (data.kind === "spectrum") return data.integrated ?? "energyFlux";
  return data.measure === "photonIndex" ? undefined : data.measure;
}

/** The unit of the data, which an offset has too. Empty for counts, Crab units or a photon index. */
export function offsetUnit(observation: ResolvedObservation): string {
  const measure = measureOf(observation);
  return measure ? { jansky: "Jy", energyFlux: "erg/cm2/s", photonFlux: "cm-2 s-1" }[measure] : "";
}

/** A value for one of those keys, or for one of `scatter`, as a number. An offset may carry a unit of the data's measure. Errors start with `where`. */
export function readCalibration(
  where: string,
  key: string | number,
  value: unknown,
  observation: ResolvedObservation,
): number {
  const measure = measureOf(observation), [dimension, least, most] = QUANTITIES[key as keyof typeof QUANTITIES];
  const read = readByRule(value, [key === "offset" && measure ? DIMENSIONS[measure] : dimension, least, most]);
  need(typeof read === "number", where, typeof read === "number" ? "" : read.problem);
  need(
    key !== "columnDensity" || !read || read >= LEAST_COLUMN,
    where,
    `expected hydrogen atoms per cm², such as 2e20, and not XSPEC's units of 1e22; found ${read}`,
  );
  return read;
}

export function calibrationOf(given: Partial<Calibration>): Calibration {
  const { scale = 1, offset = 0, extinction = 0, reddening = 0, columnDensity = 0, systematic = 0, scatter } = given;
  return { scale, offset, extinction, reddening, columnDensity, systematic, scatter };
}

/** What multiplies the model. */
export function gainOf({ scale, extinction }: Calibration): number {
  return scale * 10 ** (-0.4 * extinction);
}
