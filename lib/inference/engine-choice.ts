/**
 * Chooses the engine and level on which a likelihood runs near a best fit. The grid engine's flux at each data point is
 * corrected to equal that of a full run, which is the adaptive engine's, at the best fit. The remaining error comes
 * from how that correction changes nearby, and is judged by its effect on χ².
 */
import { GRID_LEVELS } from "../engines/grid/levels.ts";
import { sumOfSquares } from "../numerics/least-squares.ts";
import { Random } from "../numerics/random.ts";
import { largest } from "../numerics/vectors.ts";
import type { EngineChoice } from "../results/forward-model.ts";
import { ERROR_FLOORS } from "../scenario/resolution.ts";
import { correctionOf } from "./correction.ts";
import type { Mode } from "./descent.ts";
import { emptyTally, objectiveOf, type Setting } from "./objective.ts";
import type { Problem } from "./problem.ts";
import { coloured, frameOf } from "./surrogate.ts";

/** The error in χ² that is allowed over the posterior's bulk. It is less than χ² itself scatters over that bulk. */
export const ALLOWED_ERROR = 1;
/**
 * Each correction moves the best fit less than the one before, and the third by less than a full run's own numerical
 * noise.
 */
export const MOST_CORRECTIONS = 3;
/** A difference below this share of a point's error cannot move a fit, however faint the model is there. */
const UNSEEN = 0.02;
/**
 * If the grid's fluxes are wrong by more than this share, and that shows in χ², a correction would not hold near the
 * best fit.
 */
const CORRECTABLE = 0.1;
/** A fit is poor from this χ² per point on. */
const POOR_FIT = 2;
/**
 * The error is measured at `PROBES` points of the posterior. Each point's distance from the best fit is halved at most
 * `HALVINGS` times.
 */
const PROBES = 4, HALVINGS = 8;

/** A corrected model, with what is known of its error. */
export interface CheckedSetting {
  setting: Setting;
  /** Its largest relative difference from the full run at the best fit, before the correction. */
  difference: number;
  /** Its largest error in χ² near the best fit, after the correction. */
  nearbyError: number;
  /** How large that may be. Where the fit is poor, its errors are understated anyway, so more is allowed in proportion. */
  allowedError: number;
}

/** How far some fluxes are from the right ones, in χ²: the sum of the squared differences of their residuals. */
export function mismatchOf(problem: Problem, found: Float64Array, right: Float64Array, values: number[]): number {
  const [seen, expected] = [found, right].map((fluxes) => problem.termsOf(fluxes, values).residuals);
  return sumOfSquares(seen.map((residual, i) => residual - expected[i]));
}

/** The largest difference of some fluxes from the right ones, by the measure of docs/validation.md. */
function worstDifference(problem: Problem, found: Float64Array, right: Float64Array, values: number[]): number {
  const [seen, expected] = [found, right].map((fluxes) => problem.termsOf(fluxes, values).residuals);
  const calibrations = problem.calibrationsAt(values);
  return largest(problem.dataSets.flatMap((dataSet, set) => {
    const { first, observation: { data } } = dataSet;
    const [quick, own] = [found, right].map((fluxes) => dataSet.arriving(fluxes, calibrations[set]));
    const floor = ERROR_FLOORS[data.kind] * largest(own);
    return Array.from(
      own,
      (flux, i) =>
        Math.abs(seen[first + i] - expected[first + i]) < UNSEEN
          ? 0
          : Math.abs(quick[i] - flux) / Math.max(flux, floor),
    );
  }));
}

/**
 * χ² plus the priors' terms, at a point whose parameters are scaled to run from 0 to 1. Infinity where the model is
 * impossible.
 */
function costUnder(problem: Problem, setting: Setting): (point: number[]) => number {
  const objective = objectiveOf(problem, setting, emptyTally());
  return (point) => {
    const residuals = objective(point);
    return residuals ? sumOfSquares(residuals) : Infinity;
  };
}

/**
 * Draws from the Gaussian approximation at a mode. Each is moved toward the mode until its χ² is typical of the
 * posterior.
 */
function probesAround({ position, covariance }: Mode, cost: (point: number[]) => number): number[][] {
  const size = position.length, frame = frameOf(position, covariance), random = Random.of(0, 0, 0);
  const most = cost(position) + size + 3 * Math.sqrt(2 * size);
  return Array.from({ length: PROBES }).map(() => {
    let point = coloured(frame, random.normals(size)).map((value) => Math.max(0, Math.min(1, value)));
    for (let halving = 0; halving < HALVINGS && !(cost(point) <= most); halving++) {
      point = point.map((value, k) => (value + position[k]) / 2);
    }
    return point;
  });
}

/**
 * The coarsest level, from `least` on, whose χ² near a mode agrees with the next finer level's, or else the finest
 * level that has a finer one to check it. `full` has a full run's fluxes at the mode's `values`. The adaptive engine is chosen
 * only if that last level is not close to them.
 */
export function checkedSetting(
  problem: Problem,
  mode: Mode,
  values: number[],
  full: Float64Array,
  least: EngineChoice = 0,
): CheckedSetting {
  const allowedError = ALLOWED_ERROR *
    Math.max(1, problem.termsOf(full, values).chiSquared / problem.pointCount / POOR_FIT);
  const corrected = (engine: EngineChoice): Setting => ({
    engine,
    correction: correctionOf(problem.fluxesAt(values, engine), full),
    anchors: mode.anchor && [mode.anchor],
  });
  const judged = (engine: EngineChoice, judge: EngineChoice): CheckedSetting & { close: boolean } => {
    const fluxes = problem.fluxesAt(values, engine), difference = worstDifference(problem, fluxes, full, values);
    const setting = corrected(engine), own = costUnder(problem, setting), better = costUnder(problem, corrected(judge));
    const errors = probesAround(mode, own).map((point) => Math.abs(own(point) - better(point))).filter(Number.isFinite);
    const close = difference <= CORRECTABLE || mismatchOf(problem, fluxes, full, values) <= allowedError;
    return { setting, difference, nearbyError: largest(errors), allowedError, close };
  };
  for (let level = least; typeof level === "number"; level++) {
    const { close, ...checked } = judged(level, level + 1), finest = level + 2 >= GRID_LEVELS.length;
    if (close && (finest || checked.nearbyError <= allowedError)) return checked;
    if (finest) break;
  }
  const { close: _, ...adaptive } = judged("draft", "standard");
  return adaptive;
}
