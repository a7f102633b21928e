/** A scenario that is read once and then resolved again and again with other numbers, as in a fit. */
import { checkModel } from "./checks.ts";
import { DatedMoment, placeDates } from "./moments.ts";
import { QUANTITIES } from "./quantities.ts";
import { validate } from "./resolve.ts";
import type { ResolvedScenario } from "./resolved.ts";
import type { Scenario } from "./types.ts";

/** A stop that no stage reaches. */
const NEVER = QUANTITIES.stop[2];

/**
 * The resolved value, with the parts that depend on other numbers made unresolved again: its dates, and each `stop`
 * that was left out.
 */
function reopened(resolved: unknown, read: unknown, key = ""): unknown {
  if (read instanceof DatedMoment) return read;
  if (key === "stop" && read === undefined) return NEVER;
  if (typeof resolved !== "object" || typeof read !== "object") return resolved;
  const inner = (name: string | number, value: unknown): unknown =>
    reopened(value, (read as Record<string, unknown>)[name], String(name));
  if (Array.isArray(resolved)) return resolved.map((item, i) => inner(i, item));
  return Object.fromEntries(Object.entries(resolved!).map(([name, value]) => [name, inner(name, value)]));
}

export class ScenarioTemplate {
  /** The scenario in numbers, except for its dates. Set numbers in a copy of this, and resolve that. */
  readonly open: ResolvedScenario;

  constructor(written: Scenario, resolved: ResolvedScenario) {
    const { stages, stream, otherBlobs } = validate({ ...written, observations: undefined });
    this.open = {
      ...resolved,
      stages: reopened(resolved.stages, stages) as ResolvedScenario["stages"],
      stream: reopened(resolved.stream, stream) as ResolvedScenario["stream"],
      otherBlobs: reopened(resolved.otherBlobs, otherBlobs) as ResolvedScenario["otherBlobs"],
    };
  }

  /** The checked scenario without its observations. Each number must lie within its key's range. */
  resolve(changed: ResolvedScenario): ResolvedScenario {
    const scenario = placeDates({ ...changed, observations: undefined });
    checkModel(scenario);
    return scenario;
  }
}
