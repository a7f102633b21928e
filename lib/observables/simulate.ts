/** Running a scenario. */
import { evolve } from "../evolution/evolve.ts";
import type { History } from "../evolution/history.ts";
import { buildModel } from "../scenario/model.ts";
import { continueScenario, resolveScenario } from "../scenario/resolve.ts";
import type { Continuation, Scenario } from "../scenario/types.ts";
import { historyOf, type Result, resultOf } from "./result.ts";
import { checkKeys } from "./viewpoint.ts";

/** How far a run has come. */
export interface Progress {
  /** From 0 to 1, never falling. Each stage has an equal share. */
  fraction: number;
  /** The name of the stage under way. */
  stage: string;
}

/** Ways to watch and stop a run. */
export interface RunOptions {
  /** Called after each step. */
  onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** A run lets other tasks have a turn this often, in ms. */
const TURN = 40;

async function run(scenario: unknown, options: RunOptions, earlier?: History): Promise<Result> {
  checkKeys(options, ["onProgress", "signal"]);
  const { onProgress, signal } = options, model = buildModel(resolveScenario(scenario));
  const steps = evolve(model, earlier), done = earlier?.model.stages.length ?? 0;
  for (let turnEnd = performance.now() + TURN, fraction = 0;;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return resultOf(step.value);
    const { span: { stage, start, end, duration }, time } = step.value;
    const share = (time === duration ? end : start + time) / stage.duration;
    fraction = Math.max(fraction, (stage.index - done + share) / (model.stages.length - done));
    onProgress?.({ fraction, stage: stage.name });
    if (performance.now() > turnEnd) {
      await new Promise((resume) => setTimeout(resume));
      turnEnd = performance.now() + TURN;
    }
  }
}

/**
 * Evolves the electrons through all of a scenario's stages. It needs no permissions.
 *
 * @example
 * ```ts
 * import { simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate({
 *   source: { redshift: 0.03, doppler: 30 },
 *   blob: { radius: 5e15, magneticField: "200 mG" },
 *   stages: [{
 *     duration: "10 d",
 *     injection: { luminosity: 1e40, spectrum: { shape: "powerLaw", index: 2.3, gammaMin: 10, gammaMax: 1e6 } },
 *   }],
 * });
 * const { time, flux } = result.lightCurve({ at: "230 GHz" });
 * ```
 */
export function simulate(scenario: Scenario, options: RunOptions = {}): Promise<Result> {
  return run(scenario, options);
}

/**
 * Continues a run with more stages. The answer holds the whole run from its first stage, and equals one that was
 * never broken.
 *
 * @example
 * ```ts
 * import { example, resume, simulate } from "@flarewake/flarewake";
 *
 * const flare = await simulate(example("one-zone-cooling"));
 * const later = await resume(flare, { stages: [{ duration: 5e6, expansion: { speed: 0.1 } }] });
 * ```
 */
export async function resume(result: Result, next: Continuation, options: RunOptions = {}): Promise<Result> {
  const earlier = historyOf(result), { scenario, warnings } = continueScenario(result.scenario, next);
  return await run(scenario, options, { ...earlier, warnings: [...earlier.warnings, ...warnings] });
}
