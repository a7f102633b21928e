/**
 * The modified Bessel function K of a real order at x > 0, from K = ∫₀^∞ exp(−x cosh t) cosh(order · t) dt.
 * The trapezoid rule converges geometrically on this integrand.
 */
export function besselK(order: number, x: number): number {
  const step = Math.min(0.3, 0.6 / Math.sqrt(x));
  let sum = 0.5;
  for (let t = step, term = 1; term > 1e-17 * sum; t += step) {
    term = Math.exp(x * (1 - Math.cosh(t))) * Math.cosh(order * t);
    sum += term;
  }
  return sum * step * Math.exp(-x);
}
