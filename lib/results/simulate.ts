/** Running a scenario. */
import { evolve } from "../engines/adaptive/stages.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { buildModels, type Model } from "../blob/model.ts";
import type { Resolution } from "../scenario/resolution.ts";
import { continueScenario, resolveScenario } from "../scenario/resolve.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { isGroup } from "../scenario/schema-parts.ts";
import type { Continuation, FrozenScenario, Scenario } from "../scenario/types.ts";
import { giveTurn } from "../turns.ts";
import { type Result, resultOf, runOf } from "./result.ts";
import { checkKeys } from "./options.ts";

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

/** JSON that does not depend on the order in which keys were filled in. */
function inKeyOrder(value: unknown): string {
  return JSON.stringify(
    value,
    (_, inner) =>
      isGroup(inner)
        ? Object.entries(inner).filter(([, own]) => own !== undefined).sort(([a], [b]) => a < b ? -1 : 1)
        : inner,
  );
}

/**
 * The earlier history that a blob continues, if there is one: the same blob, whose stages its own start with. Its
 * stream may differ, because that does not act on a blob.
 */
function continued({ plan }: Model, earlier: History[]): History | undefined {
  return earlier.find(({ model: { plan: old } }) =>
    old.stages.length &&
    inKeyOrder(old) ===
      inKeyOrder({ ...plan, stream: old.stream, stages: plan.stages.slice(0, old.stages.length) })
  );
}

/** Every blob's history. `earlier` ones are continued, and `resolution` stands in for the scenario's own. */
export async function evolveBlobs(
  scenario: unknown,
  options: RunOptions,
  { earlier = [], resolution }: { earlier?: History[]; resolution?: Resolution } = {},
): Promise<History[]> {
  checkKeys(options, ["onProgress", "signal"]);
  const { onProgress, signal } = options, histories: History[] = [];
  const jobs = buildModels(resolveScenario(scenario), resolution).map((model) => {
    const before = continued(model, earlier), first = before?.model.plan.stages.length ?? 0;
    return { steps: evolve(model, before), first, stages: model.plan.stages.length - first };
  });
  const total = jobs.reduce((sum, { stages }) => sum + stages, 0);
  let turnEnd = performance.now() + TURN, fraction = 0, done = 0;
  for (const { steps, first, stages } of jobs) {
    for (;;) {
      signal?.throwIfAborted();
      const step = steps.next();
      if (step.done) {
        histories.push(step.value);
        break;
      }
      const { span: { stage, start, end, duration }, time } = step.value;
      const share = (time === duration ? end : start + time) / stage.duration;
      fraction = Math.max(fraction, (done + stage.index - first + share) / total);
      onProgress?.({ fraction, stage: stage.given.name });
      if (performance.now() > turnEnd) {
        await giveTurn();
        turnEnd = performance.now() + TURN;
      }
    }
    done += stages;
  }
  return histories;
}

/** A checked scenario's run, without giving other tasks a turn. */
export function simulateNow(scenario: ResolvedScenario): Result {
  return resultOf(
    buildModels(scenario).map((model) => {
      for (const steps = evolve(model);;) {
        const step = steps.next();
        if (step.done) return step.value;
      }
    }),
  );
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
export async function simulate(scenario: Scenario | FrozenScenario, options: RunOptions = {}): Promise<Result> {
  return resultOf(await evolveBlobs(scenario, options));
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
  const earlier = runOf(result), { scenario, warnings } = continueScenario(result.scenario, next);
  const [main, ...others] = await evolveBlobs(scenario, options, { earlier });
  return resultOf([{ ...main, warnings: [...main.warnings, ...warnings] }, ...others]);
}
