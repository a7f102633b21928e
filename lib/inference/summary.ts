/** A finished fit, from what the search and the chains found. */
import { describeValue, InputError } from "../errors.ts";
import { typedDot } from "../numerics/matrices.ts";
import { displayable } from "../results/display.ts";
import { simulate } from "../results/simulate.ts";
import { observedBands } from "../scenario/bands-of-interest.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { NamedBand } from "../scenario/types.ts";
import { representative } from "./curvature.ts";
import { derivedEstimates, figuresAt } from "./derived.ts";
import { pressedBounds, pressedBoundWarning } from "./derived-bounds.ts";
import { canWiden, widenedTo } from "./estimates.ts";
import { evidenceOf } from "./evidence.ts";
import { goodnessOf } from "./goodness.ts";
import { bestKnots, inferredFlickers } from "./knots/knot-estimates.ts";
import { modesOf } from "./mode-summary.ts";
import { addTallies, emptyTally, marginalOf, type Setting } from "./objective.ts";
import { predict } from "./prediction.ts";
import type { Problem } from "./problem.ts";
import type { Posterior, Sampled } from "./sampling.ts";
import type { Found } from "./search.ts";
import { spreadOf } from "./spread.ts";
import type { TaskRunner } from "./task-runner.ts";
import type { Fit, FitSummary, Samples } from "./types.ts";
import { missedBy, warningsOf } from "./warnings.ts";

/** What a report needs of a fit beyond its figures. It stays out of the public API. */
export interface Workings {
  problem: Problem;
  setting: Setting;
  /** The best values with their knots, and the full run's light in every fitted exposure before calibration. */
  best: number[];
  fluxes: Float64Array;
  /**
   * Values from the posterior: the samples, or without any, draws from the Gaussian of the curvature within the bounds.
   */
  draws: number[][];
  /** The same, or if the fit infers knots some of them, each with its knots. */
  modelDraws: number[][];
  /** For each hidden point that the run reaches, in the order of `hiddenSets`: (model − flux) over its whole error. */
  hiddenResiduals: (number | undefined)[];
}

const workings = new WeakMap<Fit, Workings>();

/** Without samples, so many of the Gaussian's draws are kept for the page. */
const SHOWN_DRAWS = 3000;

export function workingsOf(fit: Fit): Workings {
  const found = workings.get(fit);
  if (found) return found;
  throw new InputError(`Expected what fit gave; found ${describeValue(fit)}.`);
}

function samplesOf(problem: Problem, { chains }: Sampled, draws: number[][]): Samples {
  // Both at once, because a prior on a derived figure needs a run at each draw.
  const logs = chains.flat().map((draw, i) => {
    return [problem.logLikelihoodFrom(draw.at(-1)!, draws[i]), problem.logPriorAt(draws[i])];
  });
  return {
    chain: Int32Array.from(chains.flatMap((own, chain) => own.map(() => chain))),
    values: Object.fromEntries(
      problem.parameters.map(({ path }, k) => [path, Float64Array.from(draws, (values) => values[k])]),
    ),
    logLikelihood: Float64Array.from(logs, ([logLikelihood]) => logLikelihood),
    logPrior: Float64Array.from(logs, ([, logPrior]) => logPrior),
  };
}

/** The observed bands, so that the best fit's light curves and tables concern them. */
function bandsOfData({ start }: Problem): NamedBand[] {
  return observedBands(resolveScenario(start)).map(({ name, band, measure }) => ({ name, ...band, measure }));
}

/** `dataWarnings` are those that were given before the search. */
export async function finishFit(
  runner: TaskRunner,
  found: Found,
  sampled: Posterior | undefined,
  seed: number,
  dataWarnings: string[],
): Promise<Fit> {
  const { problem, signal } = runner, { modes: [mode], setting, starts, agreeing, difference } = found;
  const marginal = marginalOf(problem, setting), knots = marginal && bestKnots(marginal, mode.position);
  const best = [...problem.valuesAt(mode.position), ...knots?.knots ?? []],
    { lightCurves = bandsOfData(problem) } = problem.start;
  const scenario = { ...problem.withValues(problem.start, best), lightCurves },
    result = await simulate(scenario, { signal });
  const fluxes = problem.fluxesOf(result), { residuals, chiSquared, logLikelihood } = problem.termsOf(fluxes, best);

  const spread = await spreadOf(runner, found, sampled, marginal, seed);
  const { points, withKnots, parameters, inseparable, checked, figures, ends } = spread;
  const evidence = sampled && await evidenceOf(runner, found, sampled, seed), { logEvidence } = evidence ?? {};
  const tally = addTallies(found.tally, (sampled ?? checked!).tally, evidence?.tally ?? emptyTally());
  const draws = (sampled ? points : representative(points, SHOWN_DRAWS)).map((point) => problem.valuesAt(point));
  const modelDraws = withKnots?.map((point) => problem.valuesAt(point)) ?? draws;
  const predicted = predict(problem, {
    result,
    best,
    engine: setting.engine,
    draws: modelDraws,
    sampled: Boolean(sampled),
  });

  const atBound = problem.parameters.map(({ path }) => parameters[path].limit !== undefined);
  const pressed = pressedBounds(problem, best);
  const goodness = goodnessOf(problem, fluxes, best, {
    others: spread.objective(mode.position)!.subarray(residuals.length),
    jacobian: spread.jacobian.filter((_, k) => !atBound[k]),
    fixedKnots: knots?.fixed ?? 0,
    atMovableBound: problem.parameters.some((own, k) =>
      canWiden(own, parameters[own.path]) && !inseparable.flat().includes(k)
    ),
  }, dataWarnings);
  const summary: FitSummary = {
    chiSquared,
    logLikelihood: logLikelihood - (knots?.cost ?? 0) / 2,
    ...logEvidence && { logEvidence: logEvidence.value, logEvidenceError: logEvidence.error },
    points: residuals.length,
    degreesOfFreedom: goodness.degreesOfFreedom,
    ...knots && { knots: { count: knots.knots.length, fixed: knots.fixed } },
    ...predicted.predictions.length > 0 && { heldOut: predicted.predictions },
    ...goodness.idleLimits.points > 0 && { idleLimits: goodness.idleLimits },
    evaluations: tally.evaluations,
    zeroLikelihoods: tally.impossible + tally.outOfReach,
    converged: mode.converged && (sampled?.converged ?? true) && !missedBy(found, sampled),
    warnings: [],
    parameters,
    derived: widenedTo(
      derivedEstimates(problem, result, best, figures, atBound.includes(true), pressed),
      ends.length ? figuresAt(problem, [best, ...ends]) : {},
    ),
    dataSets: problem.dataSets.map(({ observation: { name, data }, first, points }) => (
      {
        name,
        points: points.length,
        chiSquared: typedDot(residuals.subarray(first), residuals.subarray(first), points.length),
        notes: [...data.notes],
      }
    )),
    modes: modesOf(problem, found, { chiSquared, parameters }, sampled && points),
    search: { starts, agreeing },
    quickModel: {
      difference,
      corrected: setting.correction !== undefined,
      ...found.nearby && { chiSquaredError: found.nearby.error },
    },
    seed,
  };
  // A fit never looks at the samples' times, so their spacing is no concern of it.
  const modelWarnings = [...result.warnings, ...result.notes].filter((warning) => !/^\S*\.samples: /.test(warning));
  summary.warnings = [
    ...warningsOf(summary, problem, { found, sampled, checked, inseparable, tally }, [
      ...dataWarnings,
      ...goodness.warnings,
      ...predicted.warnings,
      ...pressed.map(pressedBoundWarning),
      ...evidence?.warnings ?? [],
    ]),
    ...modelWarnings.map((warning) => `At the best fit: ${warning}`),
  ];
  const fit: Fit = {
    ...summary,
    scenario,
    result,
    ...sampled && { samples: samplesOf(problem, sampled, draws) },
    ...knots && { flickers: inferredFlickers(problem, best, modelDraws) },
  };
  workings.set(fit, { problem, setting, best, fluxes, draws, modelDraws, hiddenResiduals: predicted.residuals });
  return displayable(fit);
}
