/**
 * A cheap stand-in for the posterior around a mode: each residual as a polynomial of the parameters. A quadratic
 * residual already makes a curved ridge, so the stand-in follows shapes that no Gaussian does.
 */
import { dot, eigen, gram, type Matrix, solverFor, times } from "../../numerics/matrices.ts";

/** Coordinates in which a mode is about a unit sphere: z = whitening · (place − centre). The widest direction comes first. */
export interface Frame {
  centre: number[];
  whitening: Matrix;
  /** Its inverse. */
  colouring: Matrix;
  /** The logarithm of the volume of a unit cube of z. */
  logVolume: number;
}

/** The sum of squares is |rows · monomials(z)|². Plain data. */
export interface Surrogate {
  frame: Frame;
  rows: Matrix;
}

/** A place at which the true residuals are known. */
export interface Example {
  place: number[];
  residuals: Float64Array;
  weight: number;
}

/** So many of the widest directions also get cubic terms, because a ridge bends most along its length. */
const WIDE = 2;
/** Keeps a monomial that the examples do not fix near zero, against a weight of 1 for each example. */
const RIDGE = 1e-4;
/** Rows are dropped once all that is left adds less than this to the sum of squares at 1σ. */
const NEGLIGIBLE = 0.01;
/** Beyond this many σ past the typical radius, where no example lies, a wall keeps the polynomial from false valleys. */
const WALL = 4;
/** No direction is narrower than this share of the widest, so that a frame can be inverted. */
const NARROWEST = 1e-8;

export function frameOf(centre: number[], covariance: Matrix): Frame {
  const axes = eigen(covariance),
    sigmas = axes.map(({ value }) => Math.sqrt(Math.max(value, NARROWEST ** 2 * axes[0].value)));
  return {
    centre,
    whitening: axes.map(({ vector }, k) => vector.map((part) => part / sigmas[k])),
    colouring: centre.map((_, i) => axes.map(({ vector }, k) => vector[i] * sigmas[k])),
    logVolume: sigmas.reduce((sum, sigma) => sum + Math.log(sigma), 0),
  };
}

export function whitened({ centre, whitening }: Frame, place: number[]): number[] {
  return times(whitening, place.map((value, k) => value - centre[k]));
}

export function coloured({ centre, colouring }: Frame, z: number[]): number[] {
  return times(colouring, z).map((value, k) => value + centre[k]);
}

/** Each monomial as three places in z, where the place `size` stands for a factor of 1. */
export function monomialsOf(size: number): Int32Array {
  const factors: number[] = [], wide = Math.min(WIDE, size);
  for (let i = 0; i <= size; i++) for (let j = i; j <= size; j++) factors.push(i, j, size);
  for (let i = 0; i < wide; i++) for (let j = i; j < wide; j++) for (let k = j; k < size; k++) factors.push(i, j, k);
  return Int32Array.from(factors);
}

/** Fewer rows with nearly the same sum of squares, by Cholesky's factor with pivoting. */
function compressed(products: Matrix): Matrix {
  const rows: Matrix = [], left = products.map((row, i) => row[i]);
  while (left.reduce((a, b) => a + b) > NEGLIGIBLE && rows.length < left.length) {
    const pivot = left.indexOf(Math.max(...left)), size = Math.sqrt(left[pivot]);
    const row = products[pivot].map((value, k) =>
      (value - rows.reduce((sum, done) => sum + done[pivot] * done[k], 0)) / size
    );
    row.forEach((value, k) => left[k] = k === pivot ? 0 : Math.max(0, left[k] - value * value));
    rows.push(row);
  }
  return rows;
}

/** The polynomials that come closest to the examples, by weighted least squares. */
export function fitSurrogate(frame: Frame, examples: Example[]): Surrogate {
  const factors = monomialsOf(frame.centre.length),
    points = examples.map(({ place }) => [...whitened(frame, place), 1]);
  const columns = Array.from(
    { length: factors.length / 3 },
    (_, m) =>
      Float64Array.from(
        points,
        (z, e) => examples[e].weight * z[factors[3 * m]] * z[factors[3 * m + 1]] * z[factors[3 * m + 2]],
      ),
  );
  const solve = solverFor(gram(columns), RIDGE);
  const polynomials = Array.from(
    examples[0].residuals,
    (_, i) => solve(times(columns, Float64Array.from(examples, ({ weight, residuals }) => weight * residuals[i]))),
  );
  return {
    frame,
    rows: compressed(gram(columns.map((_, m) => Float64Array.from(polynomials, (polynomial) => polynomial[m])))),
  };
}

/** A surrogate's sum of squares at z, whose gradient it writes into `gradient`. */
export function costFunction({ frame, rows }: Surrogate): (z: ArrayLike<number>, gradient: Float64Array) => number {
  const size = frame.centre.length,
    factors = monomialsOf(size),
    count = factors.length / 3,
    dense = rows.map((row) => Float64Array.from(row));
  const x = new Float64Array(size + 1).fill(1), slopes = new Float64Array(size + 1);
  const monomials = new Float64Array(count), pulls = new Float64Array(count), wall = Math.sqrt(size) + WALL;
  return (z, gradient) => {
    x.set(z);
    for (let m = 0, k = 0; m < count; m++, k += 3) monomials[m] = x[factors[k]] * x[factors[k + 1]] * x[factors[k + 2]];
    let cost = 0;
    pulls.fill(0);
    for (const row of dense) {
      const residual = dot(row, monomials);
      cost += residual * residual;
      for (let m = 0; m < count; m++) pulls[m] += residual * row[m];
    }
    slopes.fill(0);
    for (let m = 0, k = 0; m < count; m++, k += 3) {
      const a = factors[k], b = factors[k + 1], c = factors[k + 2], pull = 2 * pulls[m];
      slopes[a] += pull * x[b] * x[c];
      slopes[b] += pull * x[a] * x[c];
      slopes[c] += pull * x[a] * x[b];
    }
    const radius = Math.sqrt(dot(x, x, size)), beyond = Math.max(0, radius - wall);
    for (let k = 0; k < size; k++) gradient[k] = slopes[k] + (beyond && 2 * beyond * x[k] / radius);
    return cost + beyond * beyond;
  };
}
