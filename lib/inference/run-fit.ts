/** Running a fit: the search, then the chains, with its work kept in a store. */
import { describeValue, InputError } from "../errors.ts";
import { workerCount } from "../worker-pool.ts";
import { dataWarnings } from "./data-warnings.ts";
import type { Problem } from "./problem.ts";
import { addProfiles, profiledIn } from "./profiles.ts";
import { sample, type SamplingPlan } from "./sampling.ts";
import { type Found, isCurrent, search } from "./search.ts";
import { finishFit } from "./summary.ts";
import type { Fit, FitOptions } from "./types.ts";
import { type Store, TaskRunner } from "./task-runner.ts";

/** Each count's least and greatest value, and its default. */
export const COUNTS = {
  seed: [0, Number.MAX_SAFE_INTEGER, 1],
  starts: [1, 100_000, undefined],
  chains: [2, 100_000, 4],
  budget: [1, 1e9, 200_000],
} as const;

function countOf<Name extends keyof typeof COUNTS>(name: Name, options: FitOptions): number | typeof COUNTS[Name][2] {
  const [least, most, usual] = COUNTS[name], value = options[name] ?? usual;
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return value as number;
  throw new InputError(`${name}: expected a whole number from ${least} to ${most}; found ${describeValue(value)}.`);
}

/** A fit under way. `warnings` are those about its data, which are reported before the search. */
export interface FitRun {
  runner: TaskRunner;
  found: Found;
  plan: SamplingPlan;
  warnings: string[];
}

/** Searches, or takes up the search that the store has, and then does `rest` with what was found. */
export async function afterSearch<T>(
  problem: Problem,
  options: FitOptions,
  store: Store,
  rest: (run: FitRun) => Promise<T>,
): Promise<T> {
  const plan = {
    seed: countOf("seed", options),
    chains: countOf("chains", options),
    budget: countOf("budget", options),
  };
  const starts = countOf("starts", options), { signal, onProgress } = options;
  const runner = new TaskRunner(problem, { workers: workerCount(options.workers), store, signal, onProgress });
  try {
    const warnings = dataWarnings(problem);
    runner.report({ phase: "search", fraction: 0, message: "checked the data", warnings });
    const found = await runner.once(
      searchName(starts),
      () => search(runner, plan.seed, starts),
      (stored) => isCurrent(runner, stored),
    );
    return await rest({ runner, found, plan, warnings });
  } finally {
    runner.close();
  }
}

/** A finished search's name in the store. */
export function searchName(starts: number | undefined): string {
  return starts ? `search-${starts}` : "search";
}

/** A whole fit that keeps its work in a store. */
export function fitInStore(problem: Problem, options: FitOptions, store: Store): Promise<Fit> {
  const profiled = profiledIn(problem, options.profile);
  return afterSearch(problem, options, store, async ({ runner, found, plan, warnings }) => {
    const posterior = options.sample ? await sample(runner, found, plan) : undefined;
    return await addProfiles(runner, found, await finishFit(runner, found, posterior, plan.seed, warnings), profiled);
  });
}
