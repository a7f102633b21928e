/** The `--hold-out` flag, which sets the scenario's `fit.holdOut`. */
import { describeValue, InputError } from "../errors.ts";
import { readMjd } from "../scenario/moment-schema.ts";
import type { HoldOut, Scenario } from "../scenario/types.ts";

/** `NAME`, `FROM..TO` or `NAME:FROM..TO`. Commas part several ranges. */
export function parseHoldOut(text: string): HoldOut {
  if (!text.includes("..")) return { observation: text };
  // An ISO date has colons of its own, in the time that follows its day.
  const [, observation, ranges] = /^(?:(.*)(?<!\d{4}-\d\d-\d\d[T ][\d:.+ -]*):)?(.*)$/s.exec(text)!;
  const dates = ranges.split(",").map((range): [number, number] => {
    const ends = range.split("..").map((end) => readMjd(end.trim()));
    const wrong = ends.length === 2 ? ends.find((end) => typeof end !== "number")?.problem : "expected FROM..TO";
    if (wrong) throw new InputError(`--hold-out ${describeValue(text)}: ${wrong}.`);
    return ends as [number, number];
  });
  return observation ? { observation, dates } : { dates };
}

/** A scenario that has no `fit` stays without one, so that the error names that. */
export function withHoldOut(scenario: Scenario, holdOut: HoldOut[] | undefined): Scenario {
  return holdOut && scenario.fit ? { ...scenario, fit: { ...scenario.fit, holdOut } } : scenario;
}
