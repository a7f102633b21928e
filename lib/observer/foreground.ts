/**
 * The Milky Way's dust and gas in front of a source. Their optical depth at an observed frequency is
 *
 *     τ = 0.4 ln 10 · R_V E(B−V) · A(λ) / A(V) + N_H σ(E)
 */
import { ELECTRON_VOLT, PLANCK, SPEED_OF_LIGHT } from "../physics/constants.ts";

/** How much of each there is: E(B−V) in magnitudes, and N_H in cm⁻². */
export interface Foreground {
  reddening?: number;
  columnDensity?: number;
}

/** A(V) / E(B−V) of the diffuse interstellar medium. */
const R_V = 3.1;
/** The frequencies of 1 keV, and of one wave per µm. */
const KEV = 1e3 * ELECTRON_VOLT / PLANCK, PER_MICRON = 1e4 * SPEED_OF_LIGHT;
/** The dust's curve ends here, and the gas starts to absorb. Its cross-section includes the atoms in dust. */
export const LYMAN_LIMIT: number = 0.013598 * KEV;
/** Above 1 MeV even a column of 1e24 cm⁻² takes only a millionth of the light by the photoelectric effect. */
const HIGHEST = 1e3 * KEV;

/** Where the infrared, optical, ultraviolet and far ultraviolet parts of the dust's curve meet, in µm⁻¹. */
const OPTICAL = 1.1, ULTRAVIOLET = 3.3, FAR_RISE = 5.9, FAR_ULTRAVIOLET = 8;

/** c₀ + c₁ x + c₂ x² + … */
function polynomial(x: number, coefficients: number[]): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

/**
 * A(λ) / A(V) = a + b / R_V at x = 1 / λ in µm⁻¹, by Cardelli, Clayton & Mathis (1989). They give it from 0.3 to 10, and
 * its outer formulas are continued beyond that.
 */
function relativeExtinction(x: number): number {
  if (x < OPTICAL) return (0.574 - 0.527 / R_V) * x ** 1.61;
  if (x < ULTRAVIOLET) {
    return polynomial(x - 1.82, [1, 0.17699, -0.50447, -0.02427, 0.72085, 0.01979, -0.7753, 0.32999]) +
      polynomial(x - 1.82, [0, 1.41338, 2.28305, 1.07233, -5.38434, -0.62251, 5.3026, -2.09002]) / R_V;
  }
  if (x > FAR_ULTRAVIOLET) {
    const y = x - FAR_ULTRAVIOLET;
    return polynomial(y, [-1.073, -0.628, 0.137, -0.07]) + polynomial(y, [13.67, 4.257, -0.42, 0.374]) / R_V;
  }
  const y = Math.max(0, x - FAR_RISE);
  const a = 1.752 - 0.316 * x - 0.104 / ((x - 4.67) ** 2 + 0.341) + polynomial(y, [0, 0, -0.04473, -0.009779]);
  const b = -3.09 + 1.825 * x + 1.206 / ((x - 4.62) ** 2 + 0.263) + polynomial(y, [0, 0, 0.213, 0.1207]);
  return a + b / R_V;
}

/**
 * Morrison & McCammon's (1983) fit, which is XSPEC's wabs. From each energy in keV up to the next,
 * σ = (c₀ + c₁ E + c₂ E²) / E³ · 1e-24 cm² per hydrogen atom.
 */
const PHOTOELECTRIC: [from: number, coefficients: number[]][] = [
  [0.03, [17.3, 608.1, -2150]],
  [0.1, [34.6, 267.9, -476.1]],
  [0.284, [78.1, 18.8, 4.3]],
  [0.4, [71.4, 66.8, -51.4]],
  [0.532, [95.5, 145.8, -61.1]],
  [0.707, [308.9, -380.6, 294]],
  [0.867, [120.6, 169.3, -47.7]],
  [1.303, [141.3, 146.8, -31.5]],
  [1.84, [202.7, 104.7, -17]],
  [2.471, [342.7, 18.7]],
  [3.21, [352.2, 18.7]],
  [4.038, [433.9, -2.4, 0.75]],
  [7.111, [629, 30.9]],
  [8.331, [701.2, 25.2]],
];
/** The energies in keV between which that fit holds. Beyond them σ continues as E⁻³. */
const FITTED = [0.03, 10];

/** The frequencies at which the optical depth jumps or changes its formula, rising. */
export const FOREGROUND_EDGES: readonly number[] = [
  ...[OPTICAL, ULTRAVIOLET, FAR_RISE, FAR_ULTRAVIOLET].map((x) => x * PER_MICRON),
  LYMAN_LIMIT,
  ...[...PHOTOELECTRIC.map(([from]) => from), FITTED[1]].map((energy) => energy * KEV),
];

/** The optical depth for E(B−V) = 1. */
export function dustDepth(frequency: number): number {
  return frequency < LYMAN_LIMIT ? 0.4 * Math.LN10 * R_V * relativeExtinction(frequency / PER_MICRON) : 0;
}

/** In cm² per hydrogen atom. */
export function gasCrossSection(frequency: number): number {
  if (frequency < LYMAN_LIMIT || frequency >= HIGHEST) return 0;
  const energy = frequency / KEV, fitted = Math.max(FITTED[0], Math.min(FITTED[1], energy));
  return 1e-24 * polynomial(fitted, PHOTOELECTRIC.findLast(([from]) => from <= fitted)![1]) / energy ** 3;
}

/** Whether what a foreground has, in any amount, absorbs somewhere between two frequencies. */
export function absorbsBetween({ reddening, columnDensity }: Foreground, from: number, to: number): boolean {
  return (reddening !== undefined && from < LYMAN_LIMIT) ||
    (columnDensity !== undefined && to >= LYMAN_LIMIT && from < HIGHEST);
}

/** The share of the light that gets through at a frequency. */
export function foregroundTransmission({ reddening = 0, columnDensity = 0 }: Foreground, frequency: number): number {
  return reddening || columnDensity
    ? Math.exp(-reddening * dustDepth(frequency) - columnDensity * gasCrossSection(frequency))
    : 1;
}
