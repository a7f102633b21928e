/** What a finished fit knows of its knots: the best ones, draws of them, and their ranges. */
import { buildModels } from "../../blob/model.ts";
import { sumOfSquares } from "../../numerics/least-squares.ts";
import type { Random } from "../../numerics/random.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { DAY } from "../../physics/constants.ts";
import { representative } from "../curvature.ts";
import { estimateOf } from "../estimates.ts";
import { type Problem, unlessImpossible } from "../problem.ts";
import type { InferredFlicker } from "../types.ts";
import { observedKnotTimes } from "./drivers.ts";
import { knotsAt } from "./knot-sampler.ts";
import type { Marginal } from "./marginal.ts";

/** So many draws give the ends of a knot's range to 0.08 σ. */
const DRAWS = 400;
/** The best knots keep this many decimals, which is a thousandth of a percent of the light. */
const DECIMALS = 5;

export interface BestKnots {
  knots: number[];
  /** How many of them the data effectively fix. */
  fixed: number;
  /** What their prior and their integral add to −2 ln L. */
  cost: number;
}

export function bestKnots(marginal: Marginal, point: number[]): BestKnots {
  const { posterior, peak } = marginal.at(point);
  return {
    knots: Array.from(peak.knots, (x) => Number(x.toFixed(DECIMALS))),
    fixed: posterior.fixedKnots(peak),
    cost: sumOfSquares(peak.innovations) + peak.occam,
  };
}

/**
 * Some of the `points` that were drawn from the Gaussian of the curvature at `centre`, each followed by knots from the
 * same joint Gaussian. `step` is that of finite differences.
 */
export function withGaussianKnots(
  marginal: Marginal,
  centre: number[],
  points: number[][],
  step: number,
  random: Random,
): number[][] {
  const best = marginal.at(centre), { knots } = best.peak;
  const slopes = centre.map((value, k) => {
    const own = value < 0.5 ? step : -step;
    const there = unlessImpossible(() => marginal.at(centre.with(k, value + own)).peak.knots) ?? knots;
    return there.map((x, n) => (x - knots[n]) / own);
  });
  return representative(points, DRAWS).map((point) => {
    const drawn = knotsAt(best, Float64Array.from(random.normals(knots.length)));
    slopes.forEach((slope, k) => addScaled(drawn, slope, point[k] - centre[k]));
    return [...point, ...drawn];
  });
}

/** Each inferred flicker by its path. `best` and `draws` have the knots after the parameters. */
export function inferredFlickers(problem: Problem, best: number[], draws: number[][]): Record<string, InferredFlicker> {
  const scenario = problem.scenarioAt(best), models = buildModels(scenario), { epoch } = scenario;
  return Object.fromEntries(problem.drivers.all.map((driver) => {
    const estimates = Array.from(driver.places, (place) => {
      const at = problem.parameters.length + place;
      return estimateOf(best[at], Float64Array.from(draws, (draw) => draw[at]).sort());
    });
    const column = (key: "best" | "low" | "high"): Float64Array => Float64Array.from(estimates, (own) => own[key]);
    return [driver.path, {
      time: Float64Array.from(estimates, (_, k) => k * driver.flicker.step),
      ...epoch !== undefined && { date: observedKnotTimes(driver, models).map((time) => epoch + time / DAY) },
      best: column("best"),
      low: column("low"),
      high: column("high"),
    }];
  }));
}
