/** One point of a sweep. This module is also what a sweep's workers run. */
import { simulate } from "../observables/simulate.ts";
import { withChanges } from "../scenario/changes.ts";
import type { FrozenScenario, Scenario } from "../scenario/types.ts";
import { type BandFlare, describeFlares, type FlareOptions } from "./flares.ts";

/** What one point of a sweep gave. */
export interface SweepRow {
  /** The point's place in the grid, from 0. The last path varies fastest. */
  index: number;
  /** The varied keys' values. */
  values: Record<string, number | string | boolean>;
  /** One for each of the scenario's light curves; none if the point failed. */
  flares: BandFlare[];
  /** The run's warnings. */
  warnings: string[];
  /** Why the point failed, if it did. */
  error?: string;
}

export interface Task extends Pick<SweepRow, "index" | "values"> {
  scenario: Scenario | FrozenScenario;
  lightCrossing: boolean;
  zone: FlareOptions["zone"];
}

/** Where a worker finds this module, however the package was installed. */
export const WORKER_MODULE: string = import.meta.url;

/** Never rejects: a failure is part of the row. */
export async function runPoint({ index, values, scenario, ...options }: Task): Promise<SweepRow> {
  try {
    const result = await simulate(withChanges(scenario, values));
    const unseen = Object.keys(values).filter((path) => options.zone !== "all" && path.startsWith("otherBlobs"))
      .map((path) => `${path} is varied, but the flares are measured in the main blob alone. Set the zone to all.`);
    return { index, values, flares: describeFlares(result, options), warnings: [...unseen, ...result.warnings] };
  } catch (error) {
    return { index, values, flares: [], warnings: [], error: (error as Error).message };
  }
}
