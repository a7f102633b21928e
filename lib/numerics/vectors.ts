/** Arithmetic on whole arrays. */
import { scratch } from "./pool.ts";

/** Adds `weight` times `source` to `target`. */
export function addScaled(target: Float64Array, source: Float64Array, weight: number): void {
  for (let i = 0; i < target.length; i++) target[i] += weight * source[i];
}

export function weightedSum(vectors: Float64Array[], weights: number[]): Float64Array {
  const sum = scratch.doubles(vectors[0].length);
  vectors.forEach((vector, k) => addScaled(sum, vector, weights[k]));
  return sum;
}

/** The arrays' sum, as a new array that may be handed to users. */
export function sumOf([first, second, ...rest]: Float64Array[]): Float64Array {
  if (!second) return first.slice();
  const sum = new Float64Array(first.length);
  for (let i = 0; i < sum.length; i++) sum[i] = first[i] + second[i];
  for (const part of rest) addScaled(sum, part, 1);
  return sum;
}

/** The largest of the values, or zero. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return false;
  return true;
}

/** The arrays end to end. */
export function joined<T extends Float32Array | Float64Array>(parts: T[], kind: new (length: number) => T): T {
  const all = new kind(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
  return all;
}
