/** One point of a sweep. This module is also what a sweep's workers run. */
import { simulate } from "../results/simulate.ts";
import type { Result } from "../results/result.ts";
import { lastStageOf } from "../observer/exposures.ts";
import { withChanges } from "../scenario/changes.ts";
import type { FrozenScenario, Scenario } from "../scenario/types.ts";
import { type BandFlare, blobEnds, describeFlares, type FlareOptions } from "../results/flares.ts";

/** What one point of a sweep gave. */
export interface SweepRow {
  /** The point's place in the grid, from 0. The last path varies fastest. */
  index: number;
  /** The varied keys' values. */
  values: Record<string, number | string | boolean>;
  /** One for each of the scenario's light curves; none if the point failed. */
  flares: BandFlare[];
  /** Whose light the flares were measured in. */
  zone?: FlareOptions["zone"];
  /** Whether they were measured with light crossing. */
  lightCrossing?: boolean;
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

export function isOfStream(path: string): boolean {
  return /^(otherBlobs[.[][^.]+\.)?stream\./.test(path);
}

/** What to know about peaks that the run cuts short, or that come after one of its blobs has ended. */
function peakWarnings(result: Result, flares: BandFlare[], options: FlareOptions): string[] {
  const ends = blobEnds(result, options), { stream } = result.scenario;
  const last = lastStageOf("", stream && options.zone === "all");
  return flares.flatMap(({ name, stillRising, peakTime }) => {
    if (stillRising) return [`${name} still brightens when the run ends, so it has no peak. Lengthen ${last}.`];
    return ends.filter(({ time }) => peakTime !== undefined && time < peakTime).map(({ blob }) =>
      `${name} peaks after the run of "${blob}" has ended, so that blob's light is missing from the peak.`
    );
  });
}

/** Never rejects: a failure is part of the row. */
export async function runPoint({ index, values, scenario, ...options }: Task): Promise<SweepRow> {
  try {
    const result = await simulate(withChanges(scenario, values));
    const unseen = Object.keys(values).filter((path) =>
      options.zone !== "all" && (path.startsWith("otherBlobs") || isOfStream(path))
    )
      .map((path) => `${path} is varied, but the flares are measured in the main blob alone. Set the zone to all.`);
    const flares = describeFlares(result, options);
    const warnings = [...unseen, ...peakWarnings(result, flares, options), ...result.warnings];
    return { index, values, flares, ...options, warnings };
  } catch (error) {
    return { index, values, flares: [], ...options, warnings: [], error: (error as Error).message };
  }
}
