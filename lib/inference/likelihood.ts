/** A scenario's likelihood as a function, for other samplers and for the report's sliders. */
import { sumOfSquares } from "../numerics/least-squares.ts";
import { formatNumber } from "../physics/units.ts";
import type { LightCurve, Spectrum } from "../results/types.ts";
import { isGroup } from "../scenario/schema-parts.ts";
import type { FrozenScenario, Scenario } from "../scenario/types.ts";
import { dataWarnings } from "./data-warnings.ts";
import type { Mode } from "./descent.ts";
import { ALLOWED_ERROR, checkedSetting, mismatchOf, MOST_CORRECTIONS } from "./engine-choice.ts";
import { Marginal, THOROUGH } from "./knots/marginal.ts";
import {
  type LikelihoodRequest,
  type ModelPoint,
  modelPoints,
  readNumbers,
  requestedLight,
  requestedValues,
} from "./likelihood-request.ts";
import { anchored, correctedFluxes, type Setting, valuesUnder } from "./objective.ts";
import { priorOf } from "./parameter-prior.ts";
import { coordinateOf } from "./parameters.ts";
import { logDerivedMass } from "./prior-mass.ts";
import { Problem, type Terms, unlessImpossible } from "./problem.ts";
import { type Outcome, perform } from "./tasks.ts";
import { fallbackWarning, nearbyErrorWarning, NO_GRID_LEVEL } from "./warnings.ts";

/** A likelihood's answer. All three are null where it is zero: outside the bounds, or where the model is impossible. */
export interface LikelihoodValue {
  /** Without the prior, and at the best knots of any flicker that has no `values`. */
  chiSquared: number | null;
  /** −χ²/2, less ½ ln det C over the data that have `scatter` or a free `systematic`. Any knots are integrated out. */
  logLikelihood: number | null;
  /** The logarithm of the prior's density in the values themselves, up to a constant. It includes `fit.derived`. */
  logPrior: number | null;
}

/** The answer to a request. Where the likelihood is zero it has no model, and its logarithms are null. */
export interface LikelihoodAnswer extends LikelihoodValue {
  /** The values that were meant, by path. */
  values: Record<string, number>;
  /** ln L as a probability density of the data, with all its terms −½ ln(2π σ²). */
  normalisedLogLikelihood: number | null;
  /**
   * For a point of the cube: the logarithm of the function whose integral over the cube is the evidence. It is the
   * normalised ln L, plus the logarithm of the normalised factor of any priors on derived figures.
   */
  logIntegrand?: number | null;
  /** If asked for: each fitted datum, observation after observation. */
  points?: ModelPoint[];
  /** One for each that was asked for. */
  spectra?: Spectrum[];
  /** One for each that was asked for. */
  lightCurves?: LightCurve[];
}

/** A free parameter. Its values are in its key's default unit. */
export interface FreeParameter {
  /** As `fit.free` spells it. */
  path: string;
  /** Empty for a pure number. */
  unit: string;
  /** Its lower bound. */
  from: number;
  /** Its upper bound. */
  to: number;
  /** Whether it is uniform in its value or in its logarithm, before any Gaussian factor. */
  prior: "uniform" | "log";
  /** Its value in the scenario. */
  start: number;
}

/** Takes the free values in the order of `fit.free`. */
export interface Likelihood {
  /** The likelihood at these values. */
  (values: ArrayLike<number>): LikelihoodValue;
  /** The same by name or at a point of the unit cube, with the model's light if that is asked for. */
  (request: LikelihoodRequest): LikelihoodAnswer;
  /** The free parameters, in that order. */
  readonly parameters: readonly FreeParameter[];
  /** What to know before trusting it. A call can add to it, so read it again after sampling. */
  readonly warnings: readonly string[];
}

/**
 * Values belong to another minimum if their −2 ln L is below the lowest checked so far by more than both the first
 * number and the second number times χ². They are then checked against a full run too. The second number bounds how
 * many full runs that can take.
 */
const DEEPER = [25, 0.2];

/** χ² of a full run at some values. Undefined if they are impossible. */
function fullChiSquared(problem: Problem, values: number[]): number | undefined {
  return unlessImpossible(() => problem.termsOf(problem.fluxesAt(values, problem.accuracy), values).chiSquared);
}

/** χ² and ln L at the parameters' values, those values with the best knots, and the light in every exposure. */
type Evaluation = Omit<Terms, "residuals"> & { values: number[]; fluxes: Float64Array };

/** Throws an `InputError` if the values are impossible. */
function termsAt(problem: Problem, setting: Setting, values: number[]): Evaluation {
  if (!problem.drivers.size) {
    const fluxes = correctedFluxes(problem, setting, values);
    return { ...problem.termsOf(fluxes, values), values, fluxes };
  }
  const marginal = new Marginal(problem, setting),
    point = problem.parameters.map((own, k) => coordinateOf(own, values[k]));
  marginal.moveTo(point, THOROUGH);
  const { fluxes, knots, innovations, occam } = marginal.at(point).peak, terms = problem.termsOf(fluxes, values);
  const logLikelihood = terms.logLikelihood - (sumOfSquares(innovations) + occam) / 2;
  return { chiSquared: terms.chiSquared, logLikelihood, values: [...values, ...knots], fluxes };
}

/**
 * Finds a best fit from the scenario's values, and corrects the model there. Returns that model, its χ² there, and its
 * warnings.
 */
function modelNearBest(
  problem: Problem,
): { setting: Setting; chiSquared: number; logLikelihood: number; warnings: string[] } {
  const start = problem.parameters.map((parameter) => coordinateOf(parameter, parameter.start));
  let model = {
    setting: { engine: 0 } as Setting,
    chiSquared: Infinity,
    logLikelihood: -Infinity,
    warnings: [] as string[],
  };
  let near =
    (perform(problem, model.setting, { kind: "explore", seed: 0, index: 0, start }) as Outcome<"explore">).found;
  // A correction moves the best fit, so it is repeated at the new one.
  for (let round = 0; near && round < MOST_CORRECTIONS; round++) {
    const mode: Mode | undefined = near =
      (perform(problem, anchored(model.setting, [near]), { kind: "polish", start: near.position }) as Outcome<"polish">)
        .found;
    const values = mode && valuesUnder(problem, anchored(model.setting, [mode]), mode.position),
      full = values && unlessImpossible(() => problem.fluxesAt(values, problem.accuracy));
    if (!full) break;
    const settled = mismatchOf(problem, correctedFluxes(problem, model.setting, values), full, values) < ALLOWED_ERROR;
    const { setting, nearbyError, allowedError } = checkedSetting(problem, mode, values, full, model.setting.engine);
    const warnings = [
      ...nearbyError > allowedError ? [nearbyErrorWarning(nearbyError)] : [],
      ...typeof setting.engine === "number" ? [] : [NO_GRID_LEVEL],
    ];
    const { chiSquared, logLikelihood } = termsAt(problem, setting, values.slice(0, problem.parameters.length));
    model = { setting, chiSquared, logLikelihood, warnings };
    if (settled) break;
  }
  return model;
}

function likelihoodValue(found: LikelihoodValue | undefined): LikelihoodValue {
  const { chiSquared = null, logLikelihood = null, logPrior = null } = found ?? {};
  return { chiSquared, logLikelihood, logPrior };
}

/**
 * The likelihood of a scenario with `observations` and `fit`. A call takes milliseconds and is smooth in the values.
 * Making it takes a second or so: it descends from the scenario's values to a best fit, and there corrects the grid
 * engine's light to equal a full run's.
 *
 * @example
 * ```ts
 * import { example, likelihood } from "@flarewake/flarewake";
 *
 * const at = likelihood(example("flare-fit"));
 * const { chiSquared } = at(at.parameters.map(({ start }) => start));
 * ```
 */
export function likelihood(scenario: Scenario | FrozenScenario): Likelihood {
  const problem = new Problem(scenario), { parameters } = problem, model = modelNearBest(problem);
  const warnings = [...dataWarnings(problem), ...model.warnings], { fallbacks } = problem.forwardModel;
  let bestChecked = model.logLikelihood, fellBack = false;
  /** Warns if a full run at some values gives another χ². */
  const check = (values: number[], chiSquared: number, where: string, advice: string): void => {
    const full = fullChiSquared(problem, values);
    if (full === undefined) {
      return void warnings.push(`At ${where} a full run fails, so χ² could not be checked there.`);
    }
    const [own, right] = [chiSquared, full].map((value) => formatNumber(value, 6));
    if (Math.abs(full - chiSquared) <= ALLOWED_ERROR || own === right) return;
    warnings.push(`At ${where} χ² is ${own}, and a full run gives ${right}. ${advice}`);
  };
  /** Undefined where the likelihood is zero. */
  const evaluate = (numbers: number[]): (Evaluation & { logPrior: number }) | undefined => {
    if (parameters.some(({ from, to }, k) => numbers[k] < from || numbers[k] > to)) return undefined;
    const before = fallbacks.count,
      terms = unlessImpossible(() => ({
        ...termsAt(problem, model.setting, numbers),
        logPrior: problem.logPriorAt(numbers),
      }));
    if (fallbacks.count > before && !fellBack) {
      fellBack = true;
      warnings.push(fallbackWarning("some of the values asked for", fallbacks.reason));
    }
    if (!terms) return undefined;
    const { chiSquared, logLikelihood } = terms;
    // Values that a prior on a derived figure rules out beat nothing.
    const merit = logLikelihood + problem.logDerivedFactor(numbers);
    if (2 * (merit - bestChecked) > Math.max(DEEPER[0], DEEPER[1] * chiSquared)) {
      bestChecked = merit;
      const advice =
        "They beat the best fit found from the scenario's values. Put them in the scenario, and start again.";
      check(terms.values, chiSquared, `the values ${JSON.stringify(numbers)}`, advice);
    }
    return terms;
  };
  const priors = parameters.map(priorOf), { logNormalisation } = problem;
  let derivedMass: number | undefined;
  const logIntegrand = ({ logLikelihood, values }: Evaluation): number =>
    logLikelihood + logNormalisation + problem.logDerivedFactor(values) -
    (derivedMass ??= logDerivedMass(problem).value);
  const answer = (request: LikelihoodRequest): LikelihoodAnswer => {
    const numbers = requestedValues(parameters, priors, request), found = evaluate(numbers);
    return {
      ...likelihoodValue(found),
      normalisedLogLikelihood: found ? found.logLikelihood + logNormalisation : null,
      ...request.cube && { logIntegrand: found ? logIntegrand(found) : null },
      values: Object.fromEntries(parameters.map(({ path }, k) => [path, numbers[k]])),
      ...found && request.points && { points: modelPoints(problem, found.fluxes, numbers) },
      ...found && requestedLight(problem, found.values, request),
    };
  };
  function at(values: ArrayLike<number>): LikelihoodValue;
  function at(request: LikelihoodRequest): LikelihoodAnswer;
  function at(given: ArrayLike<number> | LikelihoodRequest): LikelihoodValue {
    if (isGroup(given) && !("length" in given)) return answer(given);
    return likelihoodValue(evaluate(readNumbers(parameters, given)));
  }
  const free = parameters.map(({ path, unit, from, to, log, start }): FreeParameter => ({
    path,
    unit,
    from,
    to,
    prior: log ? "log" : "uniform",
    start,
  }));
  const start = parameters.map(({ start }) => start),
    own = at(start).chiSquared !== null && termsAt(problem, model.setting, start);
  const advice = `The likelihood equals a full run's at the best fit found from those values, where χ² is ${
    formatNumber(model.chiSquared)
  }.`;
  if (own) {
    check(own.values, own.chiSquared, "the scenario's own values", model.chiSquared < Infinity ? advice : "");
  }
  return Object.assign(at, { parameters: free, warnings });
}
