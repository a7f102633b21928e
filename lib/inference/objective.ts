/** A problem as one sum of squares over the prior's unit cube, which is −2 ln of the posterior up to a constant. */
import { InputError } from "../errors.ts";
import type { Residuals } from "../numerics/least-squares.ts";
import { joined } from "../numerics/vectors.ts";
import { OutOfReach } from "../observer/exposures.ts";
import type { EngineChoice } from "../results/forward-model.ts";
import { corrected, type Correction } from "./correction.ts";
import { type Anchor, Marginal } from "./knots/marginal.ts";
import { OCCAM_OFFSET, type Problem } from "./problem.ts";

/** The model that a fit runs on. Plain data, so that workers and later runs can have it. */
export interface Setting {
  engine: EngineChoice;
  correction?: Correction;
  /** If the fit infers knots: one for each mode. Without them the source does not flicker. */
  anchors?: Anchor[];
}

/** How many parameter sets were tried, how many of them had zero likelihood, and how many the grid engine could not run. */
export interface Tally {
  evaluations: number;
  impossible: number;
  outOfReach: number;
  /** Why the first impossible one was. */
  reason?: string;
  /** Work that an earlier release stored has neither of these. */
  fallbacks?: number;
  fallbackReason?: string;
}

export function emptyTally(): Tally {
  return { evaluations: 0, impossible: 0, outOfReach: 0 };
}

export function addTallies(...all: Tally[]): Tally {
  return all.reduce((a, b) => ({
    evaluations: a.evaluations + b.evaluations,
    impossible: a.impossible + b.impossible,
    outOfReach: a.outOfReach + b.outOfReach,
    reason: a.reason ?? b.reason,
    fallbacks: (a.fallbacks ?? 0) + (b.fallbacks ?? 0),
    fallbackReason: a.fallbackReason ?? b.fallbackReason,
  }), emptyTally());
}

/** The model's light in every exposure under a setting. */
export function correctedFluxes(problem: Problem, { engine, correction }: Setting, values: number[]): Float64Array {
  return corrected(problem.fluxesAt(values, engine), correction);
}

/** A setting with the anchors of some minima, if the fit infers knots. */
export function anchored(setting: Setting, minima: { anchor?: Anchor }[]): Setting {
  return minima[0]?.anchor ? { ...setting, anchors: minima.map(({ anchor }) => anchor!) } : setting;
}

/** The likelihood with the knots integrated out, if the setting has any. */
export function marginalOf(problem: Problem, setting: Setting): Marginal | undefined {
  return setting.anchors && new Marginal(problem, setting);
}

/** The values at a point in the unit cube, with the best knots there. */
export function valuesUnder(problem: Problem, setting: Setting, point: number[]): number[] {
  return [...problem.valuesAt(point), ...marginalOf(problem, setting)?.at(point).peak.knots ?? []];
}

/**
 * The residuals at a point in the unit cube: the data's, and then the terms for the errors' sizes, the priors and the
 * knots. `unbounded` leaves out those of the bounds on derived figures. Each call is counted in `tally`.
 */
export function objectiveOf(
  problem: Problem,
  setting: Setting,
  tally: Tally,
  { softened = false, unbounded = false, marginal = marginalOf(problem, setting) } = {},
): Residuals {
  return (point) => {
    const values = problem.valuesAt(point), { fallbacks } = problem.forwardModel, before = fallbacks.count;
    tally.evaluations++;
    try {
      const knots = marginal?.at(point), fluxes = knots?.peak.fluxes ?? correctedFluxes(problem, setting, values);
      const { residuals, errorTerms } = problem.termsOf(fluxes, values, softened);
      const parts = [residuals, Float64Array.of(...errorTerms, ...problem.priorTerms(values, { softened, unbounded }))];
      if (knots) parts.push(knots.peak.innovations, Float64Array.of(Math.sqrt(knots.occam + OCCAM_OFFSET)));
      return joined(parts, Float64Array);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error instanceof OutOfReach) tally.outOfReach++;
      else [tally.impossible, tally.reason] = [tally.impossible + 1, tally.reason ?? error.message];
      return undefined;
    } finally {
      if (fallbacks.count > before) {
        tally.fallbacks = (tally.fallbacks ?? 0) + 1;
        tally.fallbackReason ??= fallbacks.reason;
      }
    }
  };
}
