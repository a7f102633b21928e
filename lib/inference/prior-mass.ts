/** The normalisation of a fit's prior. */
import { InputError } from "../errors.ts";
import { dot } from "../numerics/matrices.ts";
import { Random } from "../numerics/random.ts";
import { boundary } from "../numerics/roots.ts";
import { priorOf } from "./parameter-prior.ts";
import { type Problem, unlessImpossible } from "./problem.ts";

/** The logarithm of an integral, and the standard error of that logarithm. */
export interface LogMass {
  value: number;
  error: number;
}

/** So many points give a mass of a half to 3%. At most the second number are drawn to find them. */
const POINTS = 1000, MOST_DRAWS = 20 * POINTS;
/** A stage keeps this share of the points in effect, and then tries this many moves of each. */
const KEPT = 0.25, MOVES = 8;
/** The last stage takes all that is left. Only a mass below about 1e-15 gets there. */
const MOST_STAGES = 25;
/** A move is between this share of the difference of two other points and all of it, since a corner needs short ones. */
const SHORTEST_MOVE = 0.1;

interface Draw {
  point: number[];
  log: number;
  /** Which of the first draws it descends from. */
  ancestor: number;
}

/** The draws' weights exp(power · log), scaled by the greatest, and how many equal draws they are worth. */
function weighted(draws: Draw[], power: number): { weights: number[]; logMean: number; effective: number } {
  const top = Math.max(...draws.map(({ log }) => log)), weights = draws.map(({ log }) => Math.exp(power * (log - top)));
  const sum = weights.reduce((a, b) => a + b);
  return { weights, logMean: power * top + Math.log(sum / draws.length), effective: sum * sum / dot(weights, weights) };
}

/** As many draws again, each repeated in proportion to its weight. */
function resampled(draws: Draw[], weights: number[], random: Random): Draw[] {
  const step = weights.reduce((a, b) => a + b) / draws.length;
  let ahead = step * random.uniform();
  return draws.flatMap((draw, i) => {
    const copies = Math.max(0, Math.ceil((weights[i] - ahead) / step));
    ahead += copies * step - weights[i];
    return new Array<Draw>(copies).fill(draw);
  });
}

/** The descendants of one first draw are not independent, so the error comes from the spread of whole families' weights. */
function relativeError(draws: Draw[], weights: number[]): number {
  const families = new Float64Array(draws.length), sum = weights.reduce((a, b) => a + b);
  draws.forEach(({ ancestor }, i) => families[ancestor] += weights[i]);
  return Math.sqrt(Math.max(0, dot(families, families) / sum ** 2 - 1 / draws.length));
}

/**
 * The mean of a factor over the part of the unit cube where it is defined, by sequential Monte Carlo. Its power rises
 * from 0 to 1 in stages, so a factor that leaves a millionth of the cube costs only a few times more than one that leaves
 * a hundredth. Usually one stage does, which is the plain mean.
 */
export function logMeanOf(logFactor: (point: number[]) => number | undefined, size: number, random: Random): LogMass {
  let draws: Draw[] = [], power = 0, value = 0;
  for (let tried = 0; tried < MOST_DRAWS && draws.length < POINTS; tried++) {
    const point = Array.from({ length: size }, () => random.uniform()), log = logFactor(point);
    if (log !== undefined) draws.push({ point, log, ancestor: draws.length });
  }
  if (draws.length < KEPT * POINTS) {
    throw new InputError(
      `fit.derived: the model is possible at only ${draws.length} of ${MOST_DRAWS} draws from the parameters' prior, ` +
        "which are too few to normalise these priors. Narrow the bounds in fit.free.",
    );
  }
  for (let stage = 1;; stage++) {
    const keepsEnough = (rise: number): boolean => weighted(draws, rise).effective >= KEPT * draws.length;
    const last = stage === MOST_STAGES || keepsEnough(1 - power);
    const rise = last
      ? 1 - power
      : Math.exp(boundary((log) => keepsEnough(Math.exp(log)), Math.log(Number.MIN_VALUE), Math.log(1 - power)));
    const { weights, logMean } = weighted(draws, rise);
    value += logMean;
    if (last) return { value, error: relativeError(draws, weights) };
    power += rise;
    draws = resampled(draws, weights, random);
    // A move that leaves the cube costs nothing, and does not count.
    for (let move = 0, tried = 0; tried < MOVES * draws.length; move++) {
      const i = move % draws.length, [a, b] = [0, 1].map(() => draws[random.below(draws.length)].point);
      const length = SHORTEST_MOVE ** random.uniform(),
        point = draws[i].point.map((x, k) => x + length * (a[k] - b[k]));
      if (point.some((x) => x < 0 || x > 1)) continue;
      tried++;
      const log = logFactor(point);
      if (log !== undefined && Math.log(random.uniform()) < power * (log - draws[i].log)) {
        draws[i] = { ...draws[i], point, log };
      }
    }
  }
}

/**
 * The mean of the factor of the priors on derived figures, over the parameters' own priors. Impossible models have no
 * figures and are left out of the mean, so a bound that excludes nothing leaves the evidence as it is. The seed is
 * fixed, so that every sampler of a scenario has the same prior.
 */
export function logDerivedMass(problem: Problem): LogMass {
  if (!problem.derivedPriors.length) return { value: 0, error: 0 };
  const priors = problem.parameters.map(priorOf);
  return logMeanOf(
    (point) => unlessImpossible(() => problem.logDerivedFactor(point.map((share, k) => priors[k].quantile(share)))),
    priors.length,
    Random.of(0, 0, 0),
  );
}

/** The integral over the unit cube of the factor that a problem's priors add to the uniform one. */
export function logPriorMass(problem: Problem): LogMass {
  const { value, error } = logDerivedMass(problem);
  return { value: problem.parameters.reduce((sum, parameter) => sum + priorOf(parameter).logMass, value), error };
}
