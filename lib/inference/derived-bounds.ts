/** What the bounds on derived figures do to a fit's ranges, and whether its best values press on one. */
import type { Residuals } from "../numerics/least-squares.ts";
import { times } from "../numerics/matrices.ts";
import { formatNumber } from "../physics/units.ts";
import { jacobianAt, type TruncatedGaussian } from "./curvature.ts";
import { type DerivedBound, EDGE_WIDTH, excessOver } from "./derived-priors.ts";
import type { Mode } from "./descent.ts";
import { type Problem, unlessImpossible } from "./problem.ts";

/** Further within a bound than this, in the figure's logarithm, its edge pulls by less than 0.05 in χ² per e-fold. */
const REACH = 5 * EDGE_WIDTH;

/** A bound, and how far the figure lies beyond it at some values. */
export interface BoundAt extends DerivedBound {
  name: string;
  unit: string;
  figure: number;
  excess: number;
}

function boundsAt(problem: Problem, values: number[]): BoundAt[] {
  return problem.priorFiguresAt(values).flatMap((figure, k) => {
    const { name, unit, bounds } = problem.derivedPriors[k];
    return bounds.map((bound) => ({ ...bound, name, unit, figure, excess: excessOver(bound, figure) }));
  });
}

/** The bounds whose edges act at some values. */
export function pressedBounds(problem: Problem, values: number[]): BoundAt[] {
  return boundsAt(problem, values).filter(({ excess }) => excess > -REACH);
}

export function pressedBoundWarning({ name, unit, side, value, figure, excess }: BoundAt): string {
  const shown = (number: number): string => `${formatNumber(number, 3)}${unit && ` ${unit}`}`;
  const beyond = excess > EDGE_WIDTH ? ` The data pull so hard that it lies beyond, at ${shown(figure)}.` : "";
  return `The ${name} is at its ${side} bound, ${shown(value)}, so the fit depends on that bound.${beyond} ` +
    "Fit without it to see what it costs in χ².";
}

/**
 * The curvature's Gaussian, cut off at each bound as if the figure's logarithm were linear in the unit cube. An edge's
 * own curvature would make the ranges far too tight, so the Gaussian, the residuals and their slopes are those without.
 */
export function withinDerivedBounds(
  gaussian: TruncatedGaussian,
  problem: Problem,
  mode: Mode,
  { residuals, jacobian, step }: { residuals: Residuals; jacobian: Float64Array[]; step: number },
): TruncatedGaussian {
  const excesses: Residuals = (point) =>
    unlessImpossible(() => Float64Array.from(boundsAt(problem, problem.valuesAt(point)), ({ excess }) => excess));
  const here = excesses(mode.position)!;
  if (!here.length) return gaussian;
  const slopes = jacobianAt(excesses, mode, step);
  const walls = Array.from(here, (excess, b) => ({ normal: slopes.map((own) => own[b]), room: Math.max(0, -excess) }));
  if (walls.every(({ room }) => room > REACH)) return { ...gaussian, walls };
  // χ² still falls toward a bound that holds the fit, so no parameter is on a plateau.
  const [least, most] = [0, 1].map((end) => mode.position.map(() => end));
  return { ...gaussian, walls, least, most, gradient: times(jacobian, residuals(mode.position)!) };
}
