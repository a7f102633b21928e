/** Bounded least squares by the Levenberg-Marquardt method, with geodesic acceleration along curved valleys. */
import { dot, gram, solverFor, times } from "./matrices.ts";

/** Residuals in units of their errors. Undefined where the parameters are impossible. */
export type Residuals = (parameters: number[]) => Float64Array | undefined;

/** Parameters are scaled so that 1 is a large change. */
export interface Descent {
  least: number[];
  most: number[];
  /** The most Jacobians to compute. */
  iterations: number;
  /** The step of finite differences. */
  differenceStep: number;
  /** The longest step in any parameter. */
  reach: number;
  /** The decrease of the sum of squares, at a given sum, below which the descent has converged. */
  enough(cost: number): number;
  /**
   * For residuals that are exact only at one position: makes them so at another, and gives the function that undoes it.
   * It gives nothing if that is impossible. A step is kept only if it has then still lowered the sum.
   */
  recentre?(position: number[]): (() => void) | undefined;
}

export interface Minimum {
  position: number[];
  /** The sum of the residuals' squares. */
  cost: number;
  converged: boolean;
}

/** The first damping over the largest curvature, and its factors after a successful step and after a failed one. */
const FIRST_DAMPING = 1e-4, AFTER_SUCCESS = 0.2, AFTER_FAILURE = 5;
/** After this many failed steps in a row the damping has grown 4e5-fold, and no step will succeed. */
const MOST_TRIES = 8;
/** The second derivative is taken over this share of a step, and is trusted while it changes the step by less than the next. */
const PROBE = 0.3, MOST_BEND = 0.6;

export function sumOfSquares(values: Float64Array): number {
  return dot(values, values);
}

/** The residuals' derivatives by each parameter, from a step to whichever side is allowed, or zero if neither is. */
export function jacobianOf(
  residuals: Residuals,
  at: number[],
  here: Float64Array,
  { least, most, differenceStep }: Pick<Descent, "least" | "most" | "differenceStep">,
): Float64Array[] {
  return at.map((value, k) => {
    for (
      const step of [differenceStep, -differenceStep].filter((step) =>
        value + step <= most[k] && value + step >= least[k]
      )
    ) {
      const there = residuals(at.with(k, value + step));
      if (there) return there.map((residual, i) => (residual - here[i]) / step);
    }
    return new Float64Array(here.length);
  });
}

/** The least sum of squares near `start`. Undefined if `start` is impossible. */
export function minimise(residuals: Residuals, start: number[], descent: Descent): Minimum | undefined {
  const { least, most, iterations, reach, enough } = descent;
  const within = (position: number[]): number[] =>
    position.map((value, k) => Math.max(least[k], Math.min(most[k], value)));
  let position = within(start), here = residuals(position);
  if (!here) return undefined;
  let cost = sumOfSquares(here), damping = 0, smallDecreases = 0;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const all = jacobianOf(residuals, position, here, descent),
      slope = times(all, here),
      from = position,
      base: Float64Array = here;
    // A parameter that the slope presses against its bound stays there.
    const free = [...from.keys()].filter((k) => slope[k] > 0 ? from[k] > least[k] : slope[k] < 0 && from[k] < most[k]);
    const jacobian = free.map((k) => all[k]), curvature = gram(jacobian), before = cost;
    const moved = (step: number[], share: number): number[] =>
      within(from.map((value, k) => value - share * (step[free.indexOf(k)] ?? 0)));
    damping ||= FIRST_DAMPING * Math.max(0, ...curvature.map((row, k) => row[k]));
    for (let tries = 0; tries < MOST_TRIES && cost === before && free.length; tries++) {
      const solve = solverFor(curvature, damping), full = solve(free.map((k) => slope[k]));
      const shrink = Math.min(1, reach / Math.max(...full.map(Math.abs))), step = full.map((value) => shrink * value);
      const near = moved(step, PROBE), bent = residuals(near), shift = free.map((k) => near[k] - from[k]);
      const second = bent?.map((value, i) =>
        (value - base[i] - jacobian.reduce((sum, column, k) => sum + column[i] * shift[k], 0)) / PROBE ** 2
      );
      const bend = second ? solve(times(jacobian, second)) : step;
      const trusted = second && dot(bend, bend) < MOST_BEND ** 2 * dot(step, step);
      const trial = moved(trusted ? step.map((value, k) => value + bend[k]) : step, 1), there = residuals(trial);
      const whole = there !== undefined && sumOfSquares(there) < cost;
      for (const [point, values] of [[trial, there], [near, bent]] as const) {
        if (values && sumOfSquares(values) < cost) [position, here, cost] = [point, values, sumOfSquares(values)];
      }
      damping *= whole ? AFTER_SUCCESS : AFTER_FAILURE;
      if (!descent.recentre || cost === before) continue;
      const promised = before - cost, undo = descent.recentre(position), exact = undo && residuals(position);
      if (exact && sumOfSquares(exact) < before) [here, cost] = [exact, sumOfSquares(exact)];
      else {
        undo?.();
        [position, here, cost] = [from, base, before];
        if (promised < enough(cost)) break;
        // Recentring is slow, so this counts as three failures.
        damping *= AFTER_FAILURE ** 3;
        tries += 2;
      }
    }
    smallDecreases = before - cost < enough(cost) ? smallDecreases + 1 : 0;
    // One small decrease may be due to the damping alone, so it takes two in a row.
    if (smallDecreases === 2 || cost === before) return { position, cost, converged: true };
  }
  return { position, cost, converged: false };
}
