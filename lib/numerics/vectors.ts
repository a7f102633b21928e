/** Arithmetic on whole arrays. */

/** Adds `weight` times `source` to `target`. */
export function addScaled(target: Float64Array, source: Float64Array, weight: number): void {
  for (let i = 0; i < target.length; i++) target[i] += weight * source[i];
}

export function weightedSum(vectors: Float64Array[], weights: number[]): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, k) => addScaled(sum, vector, weights[k]));
  return sum;
}

/** The largest of the values, or zero. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function allFinite(values: ArrayLike<number>): boolean {
  let zero = 0;
  for (let i = 0; i < values.length; i++) zero += 0 * values[i];
  return zero === 0;
}
