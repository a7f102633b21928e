/** The figures that papers tabulate, at the best fit and over the posterior. */
import { InputError } from "../errors.ts";
import type { Result } from "../results/result.ts";
import { dateOfMoment } from "../scenario/moments.ts";
import { type Entry, isMoment } from "../scenario/parameters.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import type { BoundAt } from "./derived-bounds.ts";
import { quantile } from "./diagnostics.ts";
import { estimateOf, limitOf, varies } from "./estimates.ts";
import { figuresOfResult, quickFigures } from "./figures.ts";
import type { Problem } from "./problem.ts";
import type { Estimate } from "./types.ts";

/**
 * Each derived figure's values at some draws, by name. A draw at which the model is impossible has none. Plain data.
 */
export type FigureDraws = Record<string, number[]>;

/** A best value that lies beyond all but this share of a figure's draws is at the end of its distribution. */
const EDGE = 0.01;

/** The name of the derived figure that is a free moment's date. */
export function dateName(path: string): string {
  return `date of ${path}`;
}

/**
 * The date of each free moment, which its value alone does not tell: that counts from its stage's start, on the
 * scenario's clock.
 */
function datesOf({ parameters }: Problem, scenario: ResolvedScenario): Entry[] {
  if (scenario.epoch === undefined) return [];
  return parameters.filter(({ keys }) => isMoment(keys.join(".")))
    .map(({ path, keys }) => ({ name: dateName(path), value: dateOfMoment(scenario, keys), unit: "MJD" }));
}

/** The figures at each of some values. A chain repeats a draw when it rejects a step, and that needs no second run. */
export function figuresAt(problem: Problem, draws: number[][]): FigureDraws {
  const figures: FigureDraws = {};
  let entries: Entry[] = [];
  draws.forEach((values, i) => {
    try {
      if (!i || !problem.sameLight(values, draws[i - 1])) {
        const scenario = problem.scenarioAt(values);
        entries = [...datesOf(problem, scenario), ...quickFigures(scenario)];
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      entries = [];
    }
    for (const { name, value } of entries) if (Number.isFinite(value)) (figures[name] ??= []).push(value as number);
  });
  return figures;
}

/**
 * Each figure's value in the full run, with the range of the draws. Those are the quick model's, and are scaled by its
 * error at the best fit. If a parameter is `atBound`, a figure whose best value ends its distribution gets a limit.
 * So does a figure that is at one of its own bounds, which are those `pressed`.
 */
export function derivedEstimates(
  problem: Problem,
  result: Result,
  best: number[],
  blocks: FigureDraws[],
  atBound: boolean,
  pressed: BoundAt[],
): Record<string, Estimate> {
  const quick = figuresAt(problem, [best]);
  return Object.fromEntries(
    [...datesOf(problem, problem.scenarioAt(best)), ...figuresOfResult(result)].map(({ name, value, unit }) => {
      const own = value as number, factor = quick[name]?.[0] ? own / quick[name][0] : 1;
      const drawn = blocks.flatMap((block) => block[name] ?? []);
      const sorted = Float64Array.from(drawn.length ? drawn.map((figure) => factor * figure) : [own]).sort();
      const estimate = estimateOf(own, sorted);
      const end = own < quantile(sorted, EDGE) ? "upper" : own > quantile(sorted, 1 - EDGE) ? "lower" : undefined;
      // Its bounds hold for the blob without flicker, and say nothing of the figure with it.
      const held = problem.drivers.inZones.length ? [] : pressed.filter((bound) => bound.name === name);
      const side = held.length === 1 ? (held[0].side === "upper" ? "lower" : "upper") : atBound && end;
      return [name, { ...estimate, unit, ...side && varies(estimate) && { limit: limitOf(sorted, side) } }];
    }),
  );
}
