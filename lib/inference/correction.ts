/** The correction that makes the grid engine's light equal a full run's at the best fit. */

/** For each exposure: a factor, and then a shift. */
export interface Correction {
  factors: number[];
  shifts: number[];
}

/** A factor beyond this or its inverse means that both models are dark there, and a shift serves instead. */
const MOST_FACTOR = 2;

export function correctionOf(quick: Float64Array, full: Float64Array): Correction {
  const factors = Array.from(quick, (flux, i) => Math.max(1 / MOST_FACTOR, Math.min(MOST_FACTOR, full[i] / flux || 1)));
  return { factors, shifts: factors.map((factor, i) => full[i] - factor * quick[i]) };
}

export function corrected(fluxes: Float64Array, correction: Correction | undefined): Float64Array {
  return correction ? fluxes.map((flux, i) => flux * correction.factors[i] + correction.shifts[i]) : fluxes;
}
