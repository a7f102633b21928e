/** The standard normal distribution. */

const LN_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** Within this distance of zero the series is short, and beyond it so many terms of the continued fraction give 15 digits. */
const NEAR = 3, TERMS = 60;

/** ln Φ(z), also far in the lower tail, where Φ itself underflows. */
export function logNormalCdf(z: number): number {
  const logDensity = -z * z / 2 - LN_ROOT_TWO_PI, distance = Math.abs(z);
  if (distance < NEAR) {
    let sum = z;
    for (let k = 3, term = z; Math.abs(term) > 1e-17; k += 2) sum += term *= z * z / k;
    return Math.log(0.5 + Math.exp(logDensity) * sum);
  }
  let fraction = distance;
  for (let k = TERMS; k > 0; k--) fraction = distance + k / fraction;
  const logTail = logDensity - Math.log(fraction);
  return z < 0 ? logTail : Math.log1p(-Math.exp(logTail));
}

/** Φ⁻¹(p), by Newton's method on ln Φ, which is concave and so converges from anywhere. */
export function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  let z = -Math.sqrt(-Math.log(4 * p * (1 - p)) * Math.PI / 2);
  for (let step = 1; Math.abs(step) > 1e-13; z -= step) {
    const log = logNormalCdf(z);
    step = (log - Math.log(p)) * Math.exp(log + z * z / 2 + LN_ROOT_TWO_PI);
  }
  return z;
}

/** The chance of a χ² at least this large, as so many σ of a normal distribution, by Wilson and Hilferty's cube root. */
export function chiSquaredSigmas(chiSquared: number, degreesOfFreedom: number): number {
  const variance = 2 / (9 * degreesOfFreedom);
  return (Math.cbrt(chiSquared / degreesOfFreedom) - 1 + variance) / Math.sqrt(variance);
}
