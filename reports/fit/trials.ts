/** The model and χ² at a fit's sliders. */
import { Problem } from "../../lib/analysis/fit/problem.ts";
import { rounded } from "../curve-data.ts";
import { exposuresAlong } from "../overlays.ts";
import type { FitSetup } from "../payload.ts";
import { plottedResiduals, type Trial } from "./fit-data.ts";
import { FitLight } from "./light.ts";

/** The function from values to their trial. It throws an `InputError` if they are impossible. */
export function trialsOf({ scenario, overlays, anchor }: FitSetup): (values: number[]) => Trial {
  const problem = new Problem(scenario), { exposures } = problem;
  const light = new FitLight(
    problem,
    [...exposures, ...overlays.flatMap(({ course }) => exposuresAlong(course))],
    anchor,
  );
  return (values) => {
    const fluxes = light.fluxesAt(values), { chiSquared, residuals } = problem.termsOf(fluxes, values);
    const lines = light.linesOf(overlays, fluxes.subarray(exposures.length), values);
    return { chiSquared, residuals: plottedResiduals(residuals), lines: lines.map((line) => rounded(line, 6)) };
  };
}
