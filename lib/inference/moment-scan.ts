/**
 * Looks for other places for a free moment, such as a pulse's time. A narrow pulse far from the data that need it has no
 * slope to follow, so a descent only shrinks it. Here it is moved across its prior in steps of its own width, and at each
 * the light that it adds is matched to the residuals, as in a matched filter.
 */
import { jacobianOf, sumOfSquares } from "../numerics/least-squares.ts";
import { dot, gram, solverFor, times } from "../numerics/matrices.ts";
import { addScaled } from "../numerics/vectors.ts";
import { DAY } from "../physics/constants.ts";
import { valueAt, withValue } from "../scenario/changes.ts";
import { dateOfMoment } from "../scenario/moments.ts";
import { isMoment } from "../scenario/parameters.ts";
import { type Objective, PRIOR_CURVATURE } from "./descent.ts";
import { coordinateOf, valueOf } from "./parameters.ts";
import { type Problem, unlessImpossible } from "./problem.ts";

/** A start for a descent, and the cost that the linear model expects it to reach. */
export interface Lead {
  position: number[];
  cost: number;
}

/** A scan has at least and at most so many even steps. A moment that has no width gets the third number. */
const FEWEST_STEPS = 4, MOST_STEPS = 500, USUAL_STEPS = 48;
/** Where those may be too coarse, the dates of so many of the largest residuals are tried too, each found by bisection. */
const LARGEST_RESIDUALS = 16, BISECTIONS = 30;
/** Free widths are tried at multiples of this. A pulse that is half or twice as wide as the true one gains 80% of its χ². */
const WIDTH_FACTOR = 4;
/** A height below this share of the middle of its prior may add too little light to measure, and the middle is tried. */
const FAINT = 0.1;
/** A scan gives at most so many leads, which lie over the second number of steps from each other and from the best fit. */
const MOST_LEADS = 2, STEPS_APART = 2;

const WIDTHS = ["width", "rise", "decay"], HEIGHTS = ["height", "luminosity"];

/** The indices of the free moments. */
export function freeMoments({ parameters }: Problem): number[] {
  return [...parameters.keys()].filter((k) => isMoment(parameters[k].keys.join(".")));
}

/** The indices of the free parameters that stand beside a moment under one of some keys. */
function beside({ parameters }: Problem, moment: number, names: string[]): number[] {
  const group = parameters[moment].keys.slice(0, -1).join();
  return [...parameters.keys()].filter((k) => names.some((name) => parameters[k].keys.join() === `${group},${name}`));
}

/**
 * The best fit with its own width, or with `anyWidth` each that the bounds allow. `steps` is the number of even steps that
 * resolves it, if it has a width.
 */
function shapesOf(
  problem: Problem,
  moment: number,
  best: number[],
  anyWidth: boolean,
): { point: number[]; steps?: number }[] {
  const { parameters } = problem, { keys, from, to } = parameters[moment], values = problem.valuesAt(best);
  const group = valueAt(problem.scenarioAt(values), keys.slice(0, -1)) as Record<string, number>;
  const names = WIDTHS.filter((name) => name in group), free = beside(problem, moment, names);
  if (!names.length) return [{ point: best }];
  const powers = anyWidth ? Math.ceil(Math.log(MOST_STEPS) / Math.log(WIDTH_FACTOR)) : 0;
  const all = Array.from({ length: 2 * powers + 1 }, (_, i) => {
    const point = best.slice(), widths = { ...group };
    for (const k of free) {
      point[k] = Math.max(0, Math.min(1, coordinateOf(parameters[k], values[k] * WIDTH_FACTOR ** (powers - i))));
      widths[parameters[k].keys.at(-1)!] = valueOf(parameters[k], point[k]);
    }
    const steps = (to - from) * names.length / names.reduce((sum, name) => sum + widths[name], 0);
    return { point, steps: Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, Math.ceil(steps))) };
  });
  return all.filter(({ steps }, i) => !i || steps > all[i - 1].steps);
}

/** The moment's values at the dates of the largest residuals, as far as its bounds reach. */
function atLargestResiduals(problem: Problem, moment: number, best: number[], residuals: Float64Array): number[] {
  const { keys, from, to } = problem.parameters[moment];
  const scenario = { ...problem.scenarioAt(problem.valuesAt(best)), epoch: 0 };
  const dated = problem.dataSets.flatMap(({ points, first }) =>
    points.flatMap(({ windows }, i) =>
      windows.length ? [{ day: (windows[0][0] + windows[0][1]) / 2 / DAY, size: Math.abs(residuals[first + i]) }] : []
    )
  );
  return dated.sort((a, b) => b.size - a.size).slice(0, LARGEST_RESIDUALS).map(({ day }) => {
    let [early, late] = [from, to];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (early + late) / 2,
        date = unlessImpossible(() => dateOfMoment(withValue(scenario, keys, middle), keys));
      if (date !== undefined && date < day) early = middle;
      else late = middle;
    }
    return early;
  });
}

/** Removes from some residuals what the parameters that do not `belong` to a moment can fit, in the linear model. */
function refitter(
  { exact, differenceStep }: Objective,
  best: number[],
  belong: number[],
): (residuals: Float64Array) => Float64Array {
  const bounds = { least: best.map(() => 0), most: best.map(() => 1), differenceStep };
  const columns = jacobianOf(exact, best, exact(best)!, bounds).filter((_, k) => !belong.includes(k));
  const solve = solverFor(gram(columns), PRIOR_CURVATURE);
  return (residuals) => {
    const left = residuals.slice();
    solve(times(columns, residuals)).forEach((step, k) => addScaled(left, columns[k], -step));
    return left;
  };
}

/** The most promising other places for a moment, with the rest as at the `best` fit. The most promising is first. */
export function scanMoment(problem: Problem, objective: Objective, moment: number, best: number[]): Lead[] {
  const here = objective.exact(best);
  if (!here) return [];
  const parameter = problem.parameters[moment], { from, to } = parameter, own = valueOf(parameter, best[moment]);
  const [height] = beside(problem, moment, HEIGHTS), range = problem.parameters.at(height ?? Infinity);
  const refitted = refitter(objective, best, [moment, ...beside(problem, moment, [...WIDTHS, ...HEIGHTS])]);
  const middle = range && (valueOf(range, 0.5) || valueOf(range, 0.75)),
    present = range && valueOf(range, best[height]);
  const tried = range && Math.abs(present!) < FAINT * Math.abs(middle!) ? middle : present;
  const withHeight = (point: number[], value: number): number[] =>
    range ? point.with(height, coordinateOf(range, value)) : point;

  // Elsewhere a pulse can gain at most the whole cost. So one that gains more than that where it is keeps its width.
  const widths = beside(problem, moment, WIDTHS), narrowest = best.map((value, k) => widths.includes(k) ? 0 : value);
  const faintest = objective.exact(withHeight(narrowest, range ? Math.max(range.from, Math.min(range.to, 0)) : 0));
  const needed = faintest && sumOfSquares(refitted(faintest)) > 2 * sumOfSquares(here);

  const all = shapesOf(problem, moment, best, !needed).flatMap(({ point, steps }) => {
    const count = steps ?? USUAL_STEPS, step = (to - from) / count;
    const trials = [
      ...Array.from({ length: count }, (_, i) => from + (i + 0.5) * step),
      ...(steps ?? MOST_STEPS) === MOST_STEPS ? atLargestResiduals(problem, moment, best, here) : [],
    ].flatMap((time) => {
      const position = withHeight(point, tried!).with(moment, coordinateOf(parameter, time));
      const residuals = objective.exact(position);
      return residuals ? [{ time, position, residuals }] : [];
    });
    if (!trials.length) return [];
    // Most places leave any one datum alone, so its median over them is its residual without the pulse.
    const without = refitted(
      here.map((_, i) => Float64Array.from(trials, ({ residuals }) => residuals[i]).sort()[trials.length >> 1]),
    );
    return trials.map(({ time, position, residuals }) => {
      const added = refitted(residuals), left = without.slice();
      addScaled(added, without, -1);
      const factor = -dot(added, without) / sumOfSquares(added) || 0;
      const fitted = range ? Math.max(range.from, Math.min(range.to, factor * tried!)) : 1;
      addScaled(left, added, fitted / (tried ?? 1));
      return { time, step, position: withHeight(position, fitted), cost: sumOfSquares(left) };
    });
  });
  const taken = [own];
  return all.sort((a, b) => a.cost - b.cost).filter(({ time, step }) =>
    taken.length <= MOST_LEADS && taken.every((other) => Math.abs(time - other) > STEPS_APART * step) &&
    taken.push(time)
  ).map(({ position, cost }) => ({ position, cost }));
}
