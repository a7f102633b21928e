/** Making and searching grids. */
import { scratch } from "./pool.ts";

/** `count` evenly spaced values from `from` to `to`, both included. */
export function linearGrid(from: number, to: number, count: number): Float64Array {
  const grid = new Float64Array(count);
  for (let i = 0; i < count - 1; i++) grid[i] = from + (to - from) * i / (count - 1);
  grid[count - 1] = to;
  return grid;
}

/** `count` values from `from` to `to`, both included, evenly spaced in the logarithm. */
export function logGrid(from: number, to: number, count: number): Float64Array {
  const grid = linearGrid(Math.log(from), Math.log(to), count).map(Math.exp);
  grid[0] = from;
  grid[count - 1] = to;
  return grid;
}

/** The powers of ten that cover `from` to `to`, with `perDecade` steps between neighbours. */
export function decadeGrid(from: number, to: number, perDecade: number): Float64Array {
  const first = Math.floor(Math.log10(from)), last = Math.ceil(Math.log10(to));
  return Float64Array.from({ length: (last - first) * perDecade + 1 }, (_, i) => 10 ** (first + i / perDecade));
}

/** How many of the rising `values` are at most `x`. */
export function countAtMost(values: Float64Array, x: number): number {
  let low = 0, high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the interval between rising `edges` that holds `x`, or of the nearest one. */
export function intervalOf(edges: Float64Array, x: number): number {
  return Math.max(0, Math.min(countAtMost(edges, x) - 1, edges.length - 2));
}

/** The distinct values, rising. */
export function distinct(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** `countAtMost` when the answer is probably near `guess`, as it is in a sweep. */
export function countAtMostNear(values: Float64Array, x: number, guess: number): number {
  for (let tries = 0; tries < 8; tries++) {
    if (guess < values.length && values[guess] <= x) guess++;
    else if (guess > 0 && values[guess - 1] > x) guess--;
    else return guess;
  }
  return countAtMost(values, x);
}

/** Two rising arrays as one. */
export function merged(a: Float64Array, b: Float64Array): Float64Array {
  const all = scratch.doubles(a.length + b.length);
  for (let i = 0, j = 0; i + j < all.length;) {
    all[i + j] = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j++];
  }
  return all;
}
