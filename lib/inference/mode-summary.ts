/** What a finished fit says of its modes. */
import type { LocalFit } from "./descent.ts";
import { isAtBound } from "./estimates.ts";
import { sharesOf, sharesOfDraws } from "./modes.ts";
import { anchored, correctedFluxes, type Setting, valuesUnder } from "./objective.ts";
import type { Problem } from "./problem.ts";
import type { Found } from "./search.ts";
import { swapsOf } from "./swaps.ts";
import type { FitSummary } from "./types.ts";

/** By how much the quick model's χ² at each of some minima is above that at the best. */
export function chiSquaredAbove(problem: Problem, setting: Setting, best: LocalFit, minima: LocalFit[]): number[] {
  const [least, ...all] = [best, ...minima].map((minimum) => {
    const values = valuesUnder(problem, anchored(setting, [minimum]), minimum.position);
    return problem.termsOf(correctedFluxes(problem, setting, values), values).chiSquared;
  });
  return all.map((own) => own - least);
}

/** `chiSquared` and `parameters` are the best fit's, and `points` are any samples. */
export function modesOf(
  problem: Problem,
  { modes, setting }: Found,
  { chiSquared, parameters }: Pick<FitSummary, "chiSquared" | "parameters">,
  points?: number[][],
): FitSummary["modes"] {
  const shares = points && modes.length > 1 ? sharesOfDraws(modes, points) : sharesOf(swapsOf(problem), modes);
  const above = chiSquaredAbove(problem, setting, modes[0], modes), paths = problem.parameters.map(({ path }) => path);
  return modes.map(({ position, covariance, cost }, m) => {
    const atBound = paths.filter((path, k) =>
      m ? isAtBound(position[k], 2 * Math.sqrt(covariance[k][k])) : parameters[path].limit
    );
    return {
      chiSquared: chiSquared + above[m],
      rise: cost - modes[0].cost,
      values: Object.fromEntries(problem.valuesAt(position).map((value, k) => [paths[k], value])),
      share: shares[m],
      ...atBound.length > 0 && { atBound },
    };
  });
}
