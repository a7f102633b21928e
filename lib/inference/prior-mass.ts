/** The normalisation of a fit's prior. */
import { integrate } from "../numerics/quadrature.ts";
import { coordinateOf, type Parameter, valueOf } from "./parameters.ts";
import type { Problem } from "./problem.ts";

/** A Gaussian factor is integrated to this many σ from its mean or from the nearer bound, in this many panels. */
const REACH = 10, PANELS = 200;

function logMassOf(parameter: Parameter): number {
  if (!parameter.gaussian) return 0;
  const { gaussian: { mean, sigma }, from, to } = parameter;
  const within = (value: number): number => Math.max(from, Math.min(to, value)), peak = within(mean);
  const [start, end] = [-REACH, REACH].map((side) => coordinateOf(parameter, within(peak + side * sigma)));
  const least = ((peak - mean) / sigma) ** 2;
  const density = (at: number): number => Math.exp((least - ((valueOf(parameter, at) - mean) / sigma) ** 2) / 2);
  let sum = 0;
  for (let k = 0; k < PANELS; k++) {
    sum += integrate(density, start + (end - start) * k / PANELS, start + (end - start) * (k + 1) / PANELS);
  }
  return Math.log(sum) - least / 2;
}

/**
 * The logarithm of the integral over the unit cube of the factor that a problem's priors add to the uniform one, and the
 * standard error of that logarithm.
 */
export function logPriorMass({ parameters }: Problem): { value: number; error: number } {
  return { value: parameters.reduce((sum, parameter) => sum + logMassOf(parameter), 0), error: 0 };
}
