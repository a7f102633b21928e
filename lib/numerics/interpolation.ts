/** Reading between the points of a table. */
import { intervalOf } from "./grids.ts";
import { scratch } from "./pool.ts";

/** Linear between rising `xs`, and constant beyond their ends. */
export function interpolate(xs: Float64Array, ys: ArrayLike<number>, x: number): number {
  if (x <= xs[0]) return ys[0];
  if (x >= xs[xs.length - 1]) return ys[xs.length - 1];
  const i = intervalOf(xs, x);
  return ys[i] + (ys[i + 1] - ys[i]) * (x - xs[i]) / (xs[i + 1] - xs[i]);
}

/** A power law between rising, positive `xs`, or linear in ln x where an end is zero. Zero beyond the ends. */
export function interpolateLogLog(xs: Float64Array, ys: ArrayLike<number>, x: number): number {
  if (x < xs[0] || x > xs[xs.length - 1]) return 0;
  const i = intervalOf(xs, x), share = Math.log(x / xs[i]) / Math.log(xs[i + 1] / xs[i]);
  const a = ys[i], b = ys[i + 1];
  return a > 0 && b > 0 ? a ** (1 - share) * b ** share : a + (b - a) * share;
}

/** The cubic through the four entries nearest to the fractional index `at`. Constant beyond the ends. */
export function cubicAt(table: Float64Array, at: number): number {
  const last = table.length - 1;
  if (at <= 0) return table[0];
  if (at >= last) return table[last];
  const i = Math.max(1, Math.min(at | 0, last - 2)), u = at - i;
  const outer = u * (u - 1) * (1 / 6), inner = (u + 1) * (u - 2) * 0.5;
  return outer * (table[i + 2] * (u + 1) - table[i - 1] * (u - 2)) + inner * (table[i] * (u - 1) - table[i + 1] * u);
}

/** A smooth positive function tabulated against ln x from `from` to `to`, and continued as a power law beyond. */
export function tabulateLogLog(
  f: (x: number) => number,
  from: number,
  to: number,
  spacing: number,
): (lnX: number) => number {
  const last = Math.ceil((to - from) / spacing);
  const logs = Float64Array.from({ length: last + 1 }, (_, i) => Math.log(f(Math.exp(from + i * spacing))));
  return (lnX) => {
    const at = (lnX - from) / spacing;
    if (at < 0) return Math.exp(logs[0] + at * (logs[1] - logs[0]));
    return Math.exp(at > last ? logs[last] + (at - last) * (logs[last] - logs[last - 1]) : cubicAt(logs, at));
  };
}

/** The weights on values at `xs` that give the polynomial through them at `x`. */
export function lagrangeWeights(xs: number[], x: number): number[] {
  return xs.map((own, i) => {
    let weight = 1;
    for (let k = 0; k < xs.length; k++) if (k !== i) weight *= (x - xs[k]) / (own - xs[k]);
    return weight;
  });
}

/**
 * Writes four coefficients for each interval of a smooth, falling table into `out`, `stride` apart. They are Hermite
 * cubics whose slopes come from the logarithms, so they stay close and monotone down an exponential tail.
 */
export function fallingCubics(table: Float64Array, out: Float64Array, stride: number): void {
  const n = table.length, logs = scratch.doubles(n);
  for (let k = 0; k < n; k++) logs[k] = Math.log(table[k]);
  let slope = table[1] - table[0];
  for (let k = 0; k + 1 < n; k++) {
    const rise = table[k + 1] - table[k];
    const smooth = k > 0 && k + 3 < n && table[k + 3] > 0;
    const estimate = smooth
      ? table[k + 1] * (8 * (logs[k + 2] - logs[k]) - logs[k + 3] + logs[k - 1]) / 12
      : ((table[k + 2] ?? 0) - table[k]) / 2;
    // Such a cubic sags below an exponential by its fourth derivative over 720 in the mean, which this lift makes up.
    const fall = smooth ? (logs[k + 1] - logs[k]) ** 2 : 0,
      lift = fall && fall * fall * Math.sqrt(table[k] * table[k + 1]) / 120;
    const from = Math.min(0, Math.max(slope + lift, 3 * rise)), to = Math.max(estimate - lift, 3 * rise);
    slope = estimate;
    out[k * stride] = table[k];
    out[k * stride + 1] = from;
    out[k * stride + 2] = 3 * rise - 2 * from - to;
    out[k * stride + 3] = from + to - 2 * rise;
  }
}
