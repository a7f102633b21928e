/** A finished fit, from what the search and the chains found. */
import { describeValue, InputError } from "../../errors.ts";
import { inverse, typedDot } from "../../numerics/matrices.ts";
import { Random } from "../../numerics/random.ts";
import { simulate } from "../../observables/simulate.ts";
import { bandCentre, bandLabel } from "../../scenario/bands.ts";
import type { NamedBand } from "../../scenario/types.ts";
import { cautionsOf, missedBy } from "./cautions.ts";
import { derivedFigures, fittedDates } from "./derived.ts";
import { distanceSquared, type Mode } from "./descent.ts";
import { ONE_SIGMA, quantile } from "./diagnostics.ts";
import { addTallies, correctedFluxes, type Setting } from "./objective.ts";
import { logPriorOf, valueOf } from "./parameters.ts";
import type { Problem } from "./problem.ts";
import type { Sampled } from "./sampling.ts";
import type { Found } from "./search.ts";
import { coloured, frameOf } from "./surrogate.ts";
import { STREAMS } from "./tasks.ts";
import type { Estimate, Fit, FitSummary, Samples } from "./types.ts";

/** What a report needs of a fit beyond its figures. It stays out of the public API. */
export interface Workings {
  problem: Problem;
  setting: Setting;
  /** The best values, and the full run's light in every exposure before calibration. */
  best: number[];
  fluxes: Float64Array;
  /** Values from the posterior: the samples, or without any, draws from the Gaussian of the curvature within the bounds. */
  draws: number[][];
}

const workings = new WeakMap<Fit, Workings>();

/** The draws made from the curvature, and the tries for each, after which a draw is put on the bound. */
const GAUSSIAN_DRAWS = 1000, TRIES = 200;

export function workingsOf(fit: Fit): Workings {
  const found = workings.get(fit);
  if (found) return found;
  throw new InputError(`Expected what fit gave; found ${describeValue(fit)}.`);
}

function gaussianDraws({ position, covariance }: Mode, seed: number, mostTries: number): number[][] {
  const frame = frameOf(position, covariance), random = Random.of(seed, STREAMS.summary, 0);
  return Array.from({ length: GAUSSIAN_DRAWS }, () => {
    for (let tries = 1;; tries++) {
      const place = coloured(frame, random.normals(position.length));
      if (tries === mostTries || place.every((value) => value >= 0 && value <= 1)) return place;
    }
  });
}

function estimatesOf(
  { parameters }: Problem,
  { position, covariance }: Mode,
  sampled?: Sampled,
): Record<string, Estimate> {
  return Object.fromEntries(parameters.map((parameter, k): [string, Estimate] => {
    const at = (place: number): number => valueOf(parameter, place), { path, unit } = parameter, best = at(position[k]);
    if (!sampled) {
      const sigma = Math.sqrt(covariance[k][k]);
      return [path, { best, low: at(position[k] - sigma), high: at(position[k] + sigma), unit }];
    }
    const sorted = Float64Array.from(sampled.chains.flat(), (draw) => draw[k]).sort(),
      { rHat, effectiveSamples } = sampled.diagnoses[k];
    const [low, high, median] = [...ONE_SIGMA, 0.5].map((share) => at(quantile(sorted, share)));
    return [path, { best, low, high, median, rHat, effectiveSamples: Math.round(effectiveSamples), unit }];
  }));
}

function samplesOf(problem: Problem, { chains }: Sampled, draws: number[][]): Samples {
  return {
    chain: Int32Array.from(chains.flatMap((own, chain) => own.map(() => chain))),
    values: Object.fromEntries(
      problem.parameters.map(({ path }, k) => [path, Float64Array.from(draws, (values) => values[k])]),
    ),
    logLikelihood: Float64Array.from(chains.flat(), (draw, i) => problem.logLikelihoodFrom(draw.at(-1)!, draws[i])),
    logPrior: Float64Array.from(draws, (values) => logPriorOf(problem.parameters, values)),
  };
}

/** Other modes' χ² are the quick model's, moved by its difference from the full run at the best. */
function modesOf(
  problem: Problem,
  { modes, setting }: Found,
  chiSquared: number,
  places?: number[][],
): FitSummary["modes"] {
  const all = modes.map(({ position }) => problem.valuesAt(position)),
    precisions = modes.map(({ covariance }) => inverse(covariance));
  const quick = all.map((values) => problem.termsOf(correctedFluxes(problem, setting, values), values).chiSquared);
  const nearest = places?.map((place) => {
    const distances = modes.map(({ position }, m) => distanceSquared(precisions[m], position, place));
    return distances.indexOf(Math.min(...distances));
  });
  return all.map((values, m) => ({
    chiSquared: chiSquared + quick[m] - quick[0],
    values: Object.fromEntries(problem.parameters.map(({ path }, k) => [path, values[k]])),
    ...nearest && { share: nearest.filter((mode) => mode === m).length / nearest.length },
  }));
}

/** Each observation's highest band, so that the best fit's tables and warnings concern what was observed. */
function bandsOfData({ dataSets }: Problem): NamedBand[] {
  const bands = dataSets.map(({ points }) => {
    const { band, measure } = points.reduce((a, b) => bandCentre(b.band) > bandCentre(a.band) ? b : a);
    return { name: bandLabel(band), ...band, measure };
  });
  return [...new Map(bands.map((band) => [band.name, band])).values()];
}

export async function finishFit(
  problem: Problem,
  found: Found,
  sampled: Sampled | undefined,
  seed: number,
  signal?: AbortSignal,
): Promise<Fit> {
  const { modes: [mode], setting, starts, agreeing, difference } = found, best = problem.valuesAt(mode.position);
  const { lightCurves = bandsOfData(problem) } = problem.start;
  const scenario = { ...problem.withValues(problem.start, best), lightCurves },
    result = await simulate(scenario, { signal });
  const fluxes = problem.fluxesOf(result), { residuals, chiSquared, logLikelihood } = problem.termsOf(fluxes, best);
  const places = sampled?.chains.flat().map((draw) => draw.slice(0, -1)),
    tally = addTallies(found.tally, ...sampled ? [sampled.tally] : []);
  const draws = (places ?? gaussianDraws(mode, seed, TRIES)).map((place) => problem.valuesAt(place));
  // A moment's range by the curvature ignores the other parameters' bounds, and its date's range must be the same.
  const dated = places ? draws : gaussianDraws(mode, seed, 1).map((place) => problem.valuesAt(place));
  const summary: FitSummary = {
    chiSquared,
    logLikelihood,
    points: residuals.length,
    degreesOfFreedom: residuals.length - best.length,
    evaluations: tally.evaluations,
    zeroLikelihoods: tally.impossible + tally.outOfReach,
    converged: mode.converged && (sampled?.converged ?? true) && !missedBy(found, sampled),
    warnings: [],
    parameters: estimatesOf(problem, mode, sampled),
    derived: { ...fittedDates(problem, best, dated), ...derivedFigures(problem, result, best, draws) },
    dataSets: problem.dataSets.map(({ observation: { name, data }, first, points }) => (
      {
        name,
        points: points.length,
        chiSquared: typedDot(residuals.subarray(first), residuals.subarray(first), points.length),
        notes: [...data.notes],
      }
    )),
    modes: modesOf(problem, found, chiSquared, places),
    search: { starts, agreeing },
    quickModel: { difference, corrected: setting.correction !== undefined },
    seed,
  };
  // A fit never looks at the samples' times, so their spacing is no concern of it.
  const modelWarnings = [...result.warnings, ...result.notes].filter((warning) => !/^\S*\.samples: /.test(warning));
  summary.warnings = cautionsOf(summary, problem.parameters, found, sampled, tally, modelWarnings);
  const fit = { ...summary, scenario, result, ...sampled && { samples: samplesOf(problem, sampled, draws) } };
  workings.set(fit, { problem, setting, best, fluxes, draws });
  return fit;
}
