/**
 * Red noise at evenly spaced knots: a stationary Gaussian series whose power spectrum is
 * |1 − a exp(−2πi f step)|^−slope, with a = exp(−step / timescale). Well below the knots' Nyquist frequency that is
 * proportional to (1 + (2π f timescale)²)^(−slope/2). At slope 2 the covariance is exactly exp(−|Δt| / timescale).
 */
import { typedDot } from "./matrices.ts";

/** White noise with this share of the variance keeps a steep spectrum's covariance matrix from being singular. */
const WHITE_SHARE = 1e-9;
/** Earlier knots add nothing to a prediction once two partial correlations in a row are below this. */
const NO_MEMORY = 1e-7;
/**
 * The continued fraction starts this many timescales beyond the last lag, where its error has e^−24 of its weight. It
 * starts at most the second number of steps beyond it, where the ratio that it starts from is already nearly exact.
 */
const LEAD_TIMESCALES = 12, LONGEST_LEAD = 200_000;

/**
 * The correlations at the first `count` lags. With d = slope / 2, the spectrum's derivative gives the recurrence
 * a (k + 1 − d) ρ(k + 1) − (1 + a²) k ρ(k) + a (k − 1 + d) ρ(k − 1) = 0, which is stable from long lags to short ones.
 */
function correlations(count: number, timescale: number, slope: number): Float64Array {
  const a = Math.exp(-1 / timescale), d = slope / 2, all = new Float64Array(count);
  const last = count + Math.min(LONGEST_LEAD, Math.ceil(LEAD_TIMESCALES * timescale));
  for (let k = last, ratio = a * (1 + (d - 1) / last); k > 0; k--) {
    ratio = a * (k - 1 + d) / ((1 + a * a) * k - a * (k + 1 - d) * ratio);
    if (k < count) all[k] = Math.min(1, ratio);
  }
  all[0] = 1;
  for (let k = 1; k < count; k++) all[k] *= all[k - 1];
  return all.map((value, k) => k ? (1 - WHITE_SHARE) * value : 1);
}

/** How a knot follows from those just before it, for a series of variance 1. */
export interface Prediction {
  /** The weights of those knots, the earliest first. */
  weights: Float64Array;
  /** The standard deviation of what they leave unpredicted. */
  sigma: number;
}

/**
 * Each of `count` knots' prediction in turn, by the Durbin-Levinson recursion. `timescale` is in steps. Once further
 * knots add nothing, the same prediction is repeated, so at slope 2 each has one weight.
 */
export function* predictions(count: number, timescale: number, slope: number): Generator<Prediction> {
  const correlation = correlations(count, timescale, slope), fromFirstLag = correlation.subarray(1);
  let tried: Prediction = { weights: new Float64Array(0), sigma: 1 }, kept = tried;
  for (let k = 0; k < count; k++) {
    yield kept;
    const { weights, sigma } = tried, order = weights.length;
    if (order >= kept.weights.length + 2 || k + 1 === count) continue;
    const partial = (correlation[order + 1] - typedDot(weights, fromFirstLag)) / (sigma * sigma);
    const longer = new Float64Array(order + 1);
    longer[0] = partial;
    for (let j = 0; j < order; j++) longer[j + 1] = weights[j] - partial * weights[order - 1 - j];
    const variance = sigma * sigma * (1 - partial * partial);
    // Rounding alone can predict a knot better than the white noise allows. The recursion then stops gaining.
    if (!(variance > WHITE_SHARE / 2)) continue;
    tried = { weights: longer, sigma: Math.sqrt(variance) };
    if (Math.abs(partial) > NO_MEMORY) kept = tried;
  }
}

/** A series of variance 1 from independent standard normal numbers. More numbers continue the same series. */
export function redNoise(normals: number[], timescale: number, slope: number): Float64Array {
  const series = new Float64Array(normals.length);
  let k = 0;
  for (const { weights, sigma } of predictions(normals.length, timescale, slope)) {
    series[k] = typedDot(weights, series.subarray(k - weights.length)) + sigma * normals[k];
    k++;
  }
  return series;
}
