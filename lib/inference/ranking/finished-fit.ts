/** A finished fit as a ranking needs it, whether it comes from memory or from a folder. */
import type { Result } from "../../results/result.ts";
import type { Problem, Terms } from "../problem.ts";
import type { FitSummary } from "../types.ts";

export interface FinishedFit {
  name: string;
  summary: FitSummary;
  problem: Problem;
  /** The best fit's run. */
  result: Result;
}

/** The likelihood's terms for the best fit's run. They lack the prior and the integral of any knots. */
export function bestTerms({ summary, problem, result }: FinishedFit): Terms {
  return problem.termsOf(problem.fluxesOf(result), problem.parameters.map(({ path }) => summary.parameters[path].best));
}

/** Names in which one that repeats an earlier one is numbered. */
export function numbered(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let own = name;
    for (let count = 2; taken.has(own); count++) own = `${name} (${count})`;
    taken.add(own);
    return own;
  });
}
