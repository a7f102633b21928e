/** The normalisation of a fit's prior. */
import { priorOf } from "./parameter-prior.ts";
import type { Problem } from "./problem.ts";

/**
 * The logarithm of the integral over the unit cube of the factor that a problem's priors add to the uniform one, and the
 * standard error of that logarithm.
 */
export function logPriorMass({ parameters }: Problem): { value: number; error: number } {
  return { value: parameters.reduce((sum, parameter) => sum + priorOf(parameter).logMass, 0), error: 0 };
}
