/** The model and χ² at a fit's sliders. The scenario holds the best knots as its flickers' `values`, so those stay. */
import { FitLight } from "../../lib/inference/fit-light.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { InputError } from "../../lib/errors.ts";
import { valueAt, withValue } from "../../lib/scenario/changes.ts";
import { resolveScenario } from "../../lib/scenario/resolve.ts";
import { rounded } from "../curve-data.ts";
import { exposuresAlong } from "../overlays.ts";
import type { FitSetup } from "../payload.ts";
import { linesOf } from "./bands.ts";
import { costOf, type FittedParameter, plottedResiduals, type Trial } from "./fit-data.ts";
import { boxText } from "./trial-text.ts";

/** A typed bound may miss the true one by this share of the range, since units and dates round. */
const ROUNDING = 1e-6;

function withinBounds(parameter: FittedParameter, value: number): number {
  const { path, from, to, unit, log } = parameter, slack = ROUNDING * (log ? value : to - from);
  if (value >= from - slack && value <= to + slack) return Math.max(from, Math.min(to, value));
  const [least, most, found] = [from, to, value].map((number) => boxText(parameter, number));
  throw new InputError(`${path}: expected ${`${least} to ${most} ${unit}`.trim()}; found ${found}.`);
}

/**
 * The function from values to their trial. A value may be text, such as a date or a flux with its unit, which is read as
 * the scenario reads that key. It throws an `InputError` if the values are unreadable, out of bounds or impossible.
 */
export function trialsOf(
  { scenario, parameters, overlays, bestLight }: FitSetup,
): (entries: (number | string)[]) => Trial {
  const problem = new Problem(scenario), { exposures } = problem;
  const light = new FitLight(
    problem,
    [...exposures, ...overlays.flatMap(({ course }) => exposuresAlong(course))],
    bestLight,
  );
  const read = (entries: (number | string)[]): number[] => {
    if (entries.every((entry) => typeof entry === "number")) return entries;
    const numbers = entries.map((entry, k) => typeof entry === "number" ? entry : bestLight.values[k]);
    // No factor can multiply text, so a key that is tied with one waits until the text has been read.
    const typed = problem.parameters.reduce(
      (changed, { keys, followers, factors }, k) =>
        [keys, ...followers.filter((_, f) => factors[f] === 1)]
          .reduce((own, path) => withValue(own, path, entries[k]), changed),
      problem.withValues(scenario, numbers),
    );
    const resolved = resolveScenario(typed);
    return problem.parameters.map(({ keys }) => valueAt(resolved, keys) as number);
  };
  return (entries) => {
    const values = read(entries).map((value, k) => withinBounds(parameters[k], value));
    const fluxes = light.fluxesAt(values), { chiSquared, residuals } = problem.termsOf(fluxes, values);
    const lines = linesOf(overlays, fluxes.subarray(exposures.length), problem.calibrationsAt(values));
    return {
      values,
      chiSquared,
      cost: costOf(problem, fluxes, values),
      residuals: plottedResiduals(residuals),
      lines: lines.map((line) => rounded(line, 6)),
    };
  };
}
