/** Fitting a scenario to its observations. */
import { checkKeys } from "../results/options.ts";
import type { FrozenScenario, Scenario } from "../scenario/types.ts";
import { Problem } from "./problem.ts";
import type { Fit, FitOptions } from "./types.ts";

/**
 * Finds the best fit of a scenario's `fit.free` to its `observations`, and with `sample` draws the posterior.
 * It needs no permissions, and uses every core where workers can read the module.
 *
 * @example
 * ```ts
 * import { example, fit } from "@flarewake/flarewake";
 *
 * const { chiSquared, parameters, warnings } = await fit(example("flare-fit"), { starts: 2 });
 * console.log(chiSquared, parameters["blob.magneticField"], warnings);
 * ```
 */
export async function fit(scenario: Scenario | FrozenScenario, options: FitOptions = {}): Promise<Fit> {
  checkKeys(options, ["sample", "seed", "workers", "starts", "chains", "budget", "profile", "onProgress", "signal"]);
  const problem = new Problem(scenario);
  const [{ fitInStore }, { NO_STORE }] = await Promise.all([import("./run-fit.ts"), import("./task-runner.ts")]);
  return await fitInStore(problem, options, NO_STORE);
}
