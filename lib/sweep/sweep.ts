/** Running a scenario over a grid of values, on all cores. */
import { describeValue, InputError, oneOf } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { checkKeys } from "../results/options.ts";
import type { View } from "../results/types.ts";
import { ZONES } from "../results/viewpoint.ts";
import { withChanges } from "../scenario/changes.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import { usualZone } from "../scenario/stream.ts";
import type { FrozenScenario, Scenario } from "../scenario/types.ts";
import { workerCount, WorkerSlot } from "../worker-pool.ts";
import { isOfStream, runPoint, type SweepRow, type Task, WORKER_MODULE } from "./sweep-point.ts";

/** The values that each scenario path takes. The grid is their product. */
export type Variations = Record<string, (number | string | boolean)[]>;

/** How to run a sweep. */
export interface SweepOptions {
  /** Default: one for each core. With 1, or where a worker cannot load the module, points run in this thread. */
  workers?: number;
  /** Which points to run, by index. Default: all. */
  include?: (index: number) => boolean;
  /** Measures the flares with light crossing. Default: false. */
  lightCrossing?: boolean;
  /** Whose light the flares are measured in. Default: `blob`, or `all` if the scenario has a stream. */
  zone?: View["zone"];
  /** Stops the sweep, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

export function gridSize(vary: Variations): number {
  return Object.values(vary).reduce((size, values) => size * values.length, 1);
}

function valuesAt(vary: Variations, index: number): SweepRow["values"] {
  let stride = gridSize(vary);
  return Object.fromEntries(
    Object.entries(vary).map(([path, values]) => {
      stride /= values.length;
      return [path, values[Math.floor(index / stride) % values.length]];
    }),
  );
}

/** Refuses an empty or oversized grid, and one in which no sampled point is valid, as when a path is misspelled. */
export function checkSweep(scenario: Scenario | FrozenScenario, vary: Variations): void {
  const entries = Object.entries(vary ?? {}),
    empty = entries.find(([, values]) => !Array.isArray(values) || !values.length);
  if (!entries.length) throw new InputError("A sweep needs a path to vary.");
  if (empty) throw new InputError(`${empty[0]}: expected a list of values; found ${describeValue(empty[1])}.`);
  const named = entries.find(([path]) => /^absorption\.ebl(\.(name|file))?$/.test(path));
  if (named) {
    throw new InputError(
      `${named[0]}: a sweep reads its EBL table once. Run a sweep for each table, or vary absorption.ebl.scale.`,
    );
  }
  const size = gridSize(vary), tries = Math.min(size, 97), errors: unknown[] = [];
  if (size > LIMITS.sweepPoints) throw new InputError(`${size} points is past the limit of ${LIMITS.sweepPoints}.`);
  for (let k = 0; k < tries; k++) {
    try {
      return void resolveScenario(withChanges(scenario, valuesAt(vary, Math.floor(k * size / tries))));
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

/** The zone that a sweep measures unless another is named. A varied path may itself add a stream. */
export function sweptZone(scenario: Scenario | FrozenScenario, vary: Variations): "blob" | "all" {
  return Object.keys(vary).some(isOfStream) ? "all" : usualZone(scenario);
}

type SweepWorker = WorkerSlot<Task, SweepRow>;
const JOB = { module: WORKER_MODULE, name: "runPoint", run: runPoint };

/**
 * Runs every point of a grid and yields each row as it finishes, in any order. A point that fails yields a row with
 * its `error`. The numbers do not depend on the number of workers, and memory does not grow with the grid.
 *
 * @example
 * ```ts
 * import { example, sweep } from "@flarewake/flarewake";
 *
 * for await (const { values, flares } of sweep(example("fading-blob"), { "blob.magneticField": [0.03, 0.1] })) {
 *   console.log(values, flares[0].decay);
 * }
 * ```
 */
export async function* sweep(
  scenario: Scenario | FrozenScenario,
  vary: Variations,
  options: SweepOptions = {},
): AsyncGenerator<SweepRow, void> {
  checkKeys(options, ["workers", "include", "lightCrossing", "zone", "signal"]);
  checkSweep(scenario, vary);
  const { include = () => true, lightCrossing = false, signal } = options;
  const zone = oneOf("zone", options.zone ?? sweptZone(scenario, vary), ZONES);
  const workers = workerCount(options.workers);
  const size = gridSize(vary),
    pool: SweepWorker[] = [],
    busy = new Map<SweepWorker, Promise<[SweepWorker, SweepRow]>>();
  let next = 0;
  const startNextPoint = (idle?: SweepWorker): void => {
    while (next < size && !include(next)) next++;
    if (next === size) return;
    const worker = idle ?? pool[pool.push(new WorkerSlot(JOB, workers > 1)) - 1];
    const task = { index: next, values: valuesAt(vary, next++), scenario, lightCrossing, zone };
    busy.set(worker, worker.run(task).then((row) => [worker, row]));
  };
  try {
    signal?.throwIfAborted();
    for (let k = 0; k < workers; k++) startNextPoint();
    while (busy.size) {
      const [worker, row] = await Promise.race(busy.values());
      signal?.throwIfAborted();
      busy.delete(worker);
      startNextPoint(worker);
      yield row;
    }
  } finally {
    for (const worker of pool) worker.close();
  }
}
