/** Bounded least squares on a few parameters, and their covariance. */
import { levenbergMarquardt, Matrix, pseudoInverse } from "../deps/fitting.ts";

/** Residuals in units of their errors. */
export type Residuals = (parameters: number[]) => Float64Array;

/** The step of finite differences. Parameters are scaled so that 1 is a large change. */
const NUDGE = 1e-4;

export function sumOfSquares(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

/** The parameters near `start` with the least χ². The library takes one step at a time, and an uphill one is dropped. */
export function minimise(residuals: Residuals, start: number[], least: number[], most: number[], steps = 40): number[] {
  const known = new Map<string, Float64Array>();
  const at = (p: number[]): Float64Array => known.get(String(p)) ?? known.set(String(p), residuals(p)).get(String(p))!;
  let best = start.map((value, k) => Math.max(least[k], Math.min(most[k], value))), chiSquared = sumOfSquares(at(best));
  const data = { x: Array.from(at(best), (_, i) => i), y: new Array<number>(at(best).length).fill(0) };
  const curve = (p: number[]): (i: number) => number => ((values) => (i: number) => values[i])(at(p));
  for (let damping = 0.1, step = 0; step < steps && damping < 1e4; step++) {
    const { parameterValues, parameterError } = levenbergMarquardt(data, curve, {
      initialValues: best,
      minValues: least,
      maxValues: most,
      damping: damping * chiSquared + 1e-300,
      gradientDifference: NUDGE,
      maxIterations: 1,
      errorTolerance: 0,
    });
    const gain = 1 - parameterError / chiSquared;
    [best, chiSquared] = [parameterValues, parameterError];
    if (gain > 0 && gain < 1e-5 && damping < 0.1) break;
    damping *= gain > 0 ? 0.1 : 30;
  }
  return best;
}

/** The standard errors of `outputs` that the residuals' own errors imply at the best parameters. */
export function standardErrors(
  residuals: Residuals,
  best: number[],
  outputs: (parameters: number[]) => number[],
): number[] {
  const slopes = (f: (p: number[]) => ArrayLike<number>): Matrix => {
    const here = f(best);
    return new Matrix(
      best.map((_, k) => Array.from(f(best.with(k, best[k] + NUDGE)), (value, i) => (value - here[i]) / NUDGE)),
    );
  };
  const jacobian = slopes(residuals), gradient = slopes(outputs);
  const covariance = gradient.transpose().mmul(pseudoInverse(jacobian.mmul(jacobian.transpose()))).mmul(gradient);
  return covariance.diag().map((variance) => Math.sqrt(Math.max(0, variance)));
}

/**
 * By how much χ² overstates what residuals can tell: their mean square, if above 1, times the number of neighbours
 * that move together.
 */
export function inflation(residuals: Float64Array, parameters: number): number {
  const total = sumOfSquares(residuals), n = residuals.length;
  let together = 1;
  for (let lag = 1; lag < n / 4; lag++) {
    const correlation = residuals.subarray(lag).reduce((sum, value, i) => sum + value * residuals[i], 0) / total;
    if (!(correlation > 0.05)) break;
    together += 2 * correlation;
  }
  return Math.max(1, together * total / (n - parameters));
}
