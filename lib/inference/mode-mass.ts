/** How much of the posterior a mode holds, by Laplace's approximation within the bounds. */
import { dot, type Matrix, times } from "../numerics/matrices.ts";
import { type Mode, PRIOR_CURVATURE } from "./descent.ts";

/** A density is summed in so many cells, out to where its logarithm has fallen by the second number. */
const CELLS = 200, DEPTH = 18;

/** The covariance after the variance of coordinate k has been changed to `variance`, with the others following it. */
function withVariance(covariance: Matrix, k: number, variance: number): Matrix {
  const own = covariance[k], change = (variance - own[k]) / own[k] ** 2;
  return covariance.map((row, i) => row.map((value, m) => value + change * own[i] * own[m]));
}

/**
 * A normal density times the ratio of the uniform prior to the Gaussian that stands for it in a mode's covariance: the
 * logarithm of its integral, its mean and its variance.
 */
function withinBounds(mean: number, variance: number): { logMass: number; mean: number; variance: number } {
  const peak = Math.max(0, Math.min(1, mean)), beyond = Math.abs(peak - mean), fall = 2 * DEPTH * variance;
  const reach = fall / (beyond + Math.sqrt(beyond ** 2 + fall));
  const from = Math.max(-peak, -reach), cell = (Math.min(1 - peak, reach) - from) / CELLS;
  let sum = 0, first = 0, second = 0;
  for (let i = 0; i < CELLS; i++) {
    const offset = from + (i + 0.5) * cell;
    const weight = Math.exp(
      PRIOR_CURVATURE * (peak + offset - 0.5) ** 2 / 2 - offset * (offset + 2 * (peak - mean)) / (2 * variance),
    );
    [sum, first, second] = [sum + weight, first + weight * offset, second + weight * offset ** 2];
  }
  return {
    logMass: Math.log(sum * cell / Math.sqrt(2 * Math.PI * variance)) - beyond ** 2 / (2 * variance),
    mean: peak + first / sum,
    variance: second / sum - (first / sum) ** 2,
  };
}

/**
 * The logarithm of the integral of exp(−cost / 2) over the unit cube, for the quadratic cost of one mode. Its copies with
 * swapped pulses are not counted. The bounds are applied one parameter at a time, the most severe first, and after each
 * the distribution is replaced by the Gaussian of the same mean and covariance. That is exact for independent parameters.
 */
export function logMassOf(mode: Pick<Mode, "position" | "cost" | "covariance" | "slopes">): number {
  const { position, cost, slopes } = mode, offCentre = position.map((value) => value - 0.5);
  const tilt = offCentre.map((offset, k) => PRIOR_CURVATURE * offset + (slopes?.[k] ?? 0));
  let { covariance } = mode, conditional = covariance;
  const shift = times(covariance, tilt);
  let mean = position.map((value, k) => value - shift[k]);
  let logMass = (dot(tilt, shift) - PRIOR_CURVATURE * dot(offCentre, offCentre) - cost) / 2;
  const excess = (k: number): number => (Math.abs(mean[k] - 0.5) - 0.5) / Math.sqrt(covariance[k][k]);
  for (const k of [...position.keys()].sort((a, b) => excess(b) - excess(a))) {
    // Rounding can leave a variance that the earlier parameters nearly exhaust at or below zero.
    const least = Number.EPSILON * mode.covariance[k][k], variance = Math.max(least, covariance[k][k]);
    const cut = withinBounds(mean[k], variance), pull = (cut.mean - mean[k]) / variance;
    logMass += cut.logMass + Math.log(2 * Math.PI * Math.max(least, conditional[k][k])) / 2;
    mean = mean.map((value, i) => value + pull * covariance[k][i]);
    if (covariance[k][k] > least) covariance = withVariance(covariance, k, cut.variance);
    if (conditional[k][k] > least) conditional = withVariance(conditional, k, 0);
  }
  return logMass;
}
