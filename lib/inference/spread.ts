/** How a fit's parameters spread about the best ones: by its samples, or without any by its checked curvature. */
import type { Residuals } from "../numerics/least-squares.ts";
import { gram } from "../numerics/matrices.ts";
import { Random } from "../numerics/random.ts";
import { type CheckedRanges, checkRanges } from "./checked-ranges.ts";
import { drawTruncated, fullCurvature, jacobianAt, linearised, representative, uncutSigmas } from "./curvature.ts";
import type { FigureDraws } from "./derived.ts";
import { withinDerivedBounds } from "./derived-bounds.ts";
import { quantile } from "./diagnostics.ts";
import { parameterEstimate, widthOf } from "./estimates.ts";
import { inseparableGroups } from "./inseparable.ts";
import { withGaussianKnots } from "./knots/knot-estimates.ts";
import type { Marginal } from "./knots/marginal.ts";
import { emptyTally, objectiveOf, type Setting, valuesUnder } from "./objective.ts";
import { valueOf } from "./parameters.ts";
import { type Problem, unlessImpossible } from "./problem.ts";
import type { Posterior, Sampled } from "./sampling.ts";
import type { Found } from "./search.ts";
import type { TaskRunner } from "./task-runner.ts";
import { differenceStepOf, STREAMS } from "./tasks.ts";
import type { Estimate } from "./types.ts";

export interface Spread {
  /** Draws in the unit cube. Every range, limit, band and contour comes from them. */
  points: number[][];
  /** If the fit infers knots: some of those points, each followed by its knots. */
  withKnots?: number[][];
  parameters: Record<string, Estimate>;
  /** Groups of the indices of parameters that the data cannot separate. */
  inseparable: number[][];
  /** The derived figures at the draws. */
  figures: FigureDraws[];
  /** Without samples: the check of the ranges, and the values at each end that it has widened. */
  checked?: CheckedRanges;
  ends: number[][];
  /** The residuals without those of the bounds on derived figures, and their slopes at the best fit. */
  objective: Residuals;
  jacobian: Float64Array[];
}

/** So many of the Gaussian's draws get their derived figures. A task takes the second number of them. */
const DERIVED_DRAWS = 1000, BLOCK = 50;

/** `points` are draws in the unit cube. `sigmas` are given where the distribution is an uncut Gaussian. */
function estimatesOf(
  { parameters }: Problem,
  centre: number[],
  points: number[][],
  { diagnoses, sigmas, wider }: { diagnoses?: Sampled["diagnoses"]; sigmas?: number[]; wider?: CheckedRanges["wider"] },
): Record<string, Estimate> {
  return Object.fromEntries(parameters.map((parameter, k): [string, Estimate] => {
    const sorted = Float64Array.from(points, (point) => point[k]).sort(), diagnosis = diagnoses?.[k];
    return [parameter.path, {
      ...parameterEstimate(parameter, centre[k], sorted, sigmas?.[k], wider?.[k]),
      ...diagnosis && {
        median: valueOf(parameter, quantile(sorted, 0.5)),
        rHat: diagnosis.rHat,
        effectiveSamples: Math.round(diagnosis.effectiveSamples),
      },
    }];
  }));
}

/** The derived figures at some of the Gaussian's draws, worked out on the workers. */
function gaussianFigures(runner: TaskRunner, setting: Setting, all: number[][]): Promise<FigureDraws[]> {
  const some = representative(all, DERIVED_DRAWS);
  return Promise.all(Array.from({ length: some.length / BLOCK }, async (_, b) => {
    return (await runner.run(setting, "derive", { points: some.slice(b * BLOCK, (b + 1) * BLOCK) })).found;
  }));
}

export async function spreadOf(
  runner: TaskRunner,
  found: Found,
  sampled: Posterior | undefined,
  marginal: Marginal | undefined,
  seed: number,
): Promise<Spread> {
  const { problem } = runner, { modes: [mode], setting } = found;
  const objective = objectiveOf(problem, setting, emptyTally(), { marginal, unbounded: true }),
    step = differenceStepOf(setting);
  const jacobian = jacobianAt(objective, mode, step), random = Random.of(seed, STREAMS.summary, 0);
  const hasVariances = marginal || problem.dataSets.some(({ observation }) => observation.scatter);
  const uncut = sampled ? undefined : linearised(
    objective,
    mode.position,
    jacobian,
    hasVariances ? fullCurvature(objective, mode.position, jacobian) : undefined,
  );
  const gaussian = uncut && withinDerivedBounds(uncut, problem, mode, { residuals: objective, jacobian, step });
  const points = sampled?.chains.flat().map((draw) => draw.slice(0, -1)) ?? drawTruncated(gaussian!, random);
  const withKnots = marginal &&
    (sampled?.withKnots ?? withGaussianKnots(marginal, mode.position, points, step, random));
  const checked = sampled ? undefined : await checkRanges(runner, found, points);
  const parameters = estimatesOf(
    problem,
    mode.position,
    points,
    sampled ?? { sigmas: uncutSigmas(gaussian!), ...checked },
  );
  const widths = problem.parameters.map((own, k) => checked?.narrower[k] ? 0 : widthOf(own, parameters[own.path]));
  const inseparable = inseparableGroups(gram(jacobian), widths);
  const ends = (checked?.wider ?? []).flatMap((range) => range?.ends ?? [])
    .flatMap((point) => unlessImpossible(() => [valuesUnder(problem, setting, point)]) ?? []);
  const figures = sampled?.figures ?? await gaussianFigures(runner, setting, withKnots ?? points);
  return { points, withKnots, parameters, inseparable, figures, checked, ends, objective, jacobian };
}
