/**
 * The posterior of a fit that was not sampled: the model made linear about the best fit, under the uniform prior of the
 * unit cube. That is a Gaussian cut off at the bounds. Where χ² still falls at a bound, the Gaussian's centre lies
 * beyond it, and the distribution is narrower than its curvature alone says.
 */
import { type Residuals, sumOfSquares } from "../numerics/least-squares.ts";
import { dot, eigen, gram, inverse, type Matrix, solverFor, times, typedDot } from "../numerics/matrices.ts";
import type { Random } from "../numerics/random.ts";
import { addScaled } from "../numerics/vectors.ts";
import { type Mode, NARROWEST, pressingSlopes, PRIOR_CURVATURE } from "./descent.ts";
import { frameOf } from "./surrogate.ts";

/**
 * χ² above its least is 2 gradient · d + dᵀ precision d, at an offset d from the centre. Each coordinate lies from
 * `least` to `most`.
 */
export interface TruncatedGaussian {
  centre: number[];
  precision: Matrix;
  gradient: number[];
  least: number[];
  most: number[];
}

/** So many draws give the ends of a 68% range to about 0.01 σ. The sweeps before them forget the start. */
const DRAWS = 40_000, BURN_IN = 200;
/** Bounds that lie this many σ away move no 68% range by a thousandth of itself. */
const CLEAR = 3.7;
/** The posterior has fallen to half where χ² has risen by this much, which is where a plateau is taken to end. */
const HALF_DENSITY = 2 * Math.LN2;
/** A plateau shorter than this share of the prior is left to the curvature. Its end is found by so many bisections. */
const SHORTEST_PLATEAU = 0.01, BISECTIONS = 10;
/** A ridge that is far weaker than the prior's keeps a direction that has no curvature from getting no variance. */
const WEAK_RIDGE = 1e-6 * PRIOR_CURVATURE;
/** Second derivatives are taken over this many σ, and over at most the second number's share of a prior. */
const PROBE = 0.3, LONGEST_PROBE = 0.02;
/** They change a curvature by at most this factor. A variance needs 2, and more means that no Gaussian fits. */
const MOST_CHANGE = 3;

/**
 * Each parameter's slopes of the residuals at a mode. Where the data hold one to a sliver of its prior, the step is its
 * σ.
 */
export function jacobianAt(residuals: Residuals, { position, covariance }: Mode, step: number): Float64Array[] {
  const here = residuals(position)!, precision = inverse(covariance);
  return position.map((value, k) => {
    const sigma = precision[k][k] ** -0.5, size = sigma < NARROWEST ? sigma : step;
    // A central difference where both sides are possible, and else one-sided.
    const [below, above] = [-size, size].map((offset) => {
      const there = value + offset >= 0 && value + offset <= 1 && residuals(position.with(k, value + offset));
      return there ? { offset, there } : { offset: 0, there: here };
    });
    return here.map((_, i) => (above.there[i] - below.there[i]) / (above.offset - below.offset || 1));
  });
}

/**
 * Where a parameter's range ends on one side. That is the prior's bound, unless χ² is flat at the best fit and rises
 * steeply further out, as it does for the luminosity of a component that the data do not need.
 */
function plateauEnd(rise: (distance: number) => number, room: number, slope: number, curvature: number): number {
  // Up to here the linear model expects a quarter of that rise.
  let far = Math.min(room, HALF_DENSITY / 4 / (slope + Math.sqrt(slope ** 2 + curvature * HALF_DENSITY / 4))), near = 0;
  if (!(far > SHORTEST_PLATEAU && rise(far) > 2 * HALF_DENSITY)) return room;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (near + far) / 2;
    if (rise(middle) > HALF_DENSITY) far = middle;
    else near = middle;
  }
  return far;
}

/**
 * Half the curvature of the sum of squares, with the part that the residuals' own second derivatives add. That part is
 * only noise for a model's parameters, but for one that sets a variance it is as large as the rest. It is measured along
 * the axes of the rest, among the parameters that are clear of their bounds.
 */
export function fullCurvature(residuals: Residuals, centre: number[], jacobian: Float64Array[]): Matrix {
  const products = gram(jacobian), precision = products.map((row) => [...row]);
  const inside = [...centre.keys()].filter((k) => Math.abs(centre[k] - 0.5) < 0.5 - 2 * LONGEST_PROBE);
  const here = residuals(centre)!, columns = inside.map((k) => jacobian[k]), own = gram(columns);
  // What a step of the parameters could still remove of the residuals is the optimiser's tolerance.
  const left = here.slice();
  solverFor(own, WEAK_RIDGE)(times(columns, here)).forEach((step, k) => addScaled(left, columns[k], -step));
  const axes = eigen(own).map(({ value, vector }) => {
    const scale = Math.sqrt(Math.max(value, 0) + WEAK_RIDGE);
    return { vector, scale, length: Math.min(PROBE / scale, LONGEST_PROBE) };
  });
  const bendAlong = (...some: typeof axes): number =>
    [1, -1].reduce((sum, side) => {
      const point = centre.slice();
      for (const { vector, length } of some) inside.forEach((k, i) => point[k] += side * length * vector[i]);
      const there = residuals(point);
      return there ? sum + typedDot(left, there) - typedDot(left, here) : NaN;
    }, 0);
  const alone = axes.map((axis) => bendAlong(axis));
  const lower = axes.map((a, i) =>
    axes.slice(0, i + 1).map((b, k) => {
      const bend = k === i ? alone[i] : (bendAlong(a, b) - alone[i] - alone[k]) / 2;
      return bend / (a.length * a.scale * b.length * b.scale) || 0;
    })
  );
  for (
    const { value, vector } of eigen(lower.map((_, i) => lower.map((_, k) => lower[Math.max(i, k)][Math.min(i, k)])))
  ) {
    const added = Math.max(1 / MOST_CHANGE, Math.min(MOST_CHANGE, 1 + value)) - 1;
    const direction = inside.map((_, i) =>
      axes.reduce((sum, axis, a) => sum + vector[a] * axis.vector[i] / axis.scale, 0)
    );
    // A parameter at a bound shares in the change as far as it moves the residuals the same way, so none goes negative.
    const along = products.map((row) => dot(inside.map((k) => row[k]), direction));
    along.forEach((a, k) => along.forEach((b, m) => precision[k][m] += added * a * b));
  }
  return precision;
}

export function linearised(
  residuals: Residuals,
  centre: number[],
  jacobian: Float64Array[],
  precision: Matrix = gram(jacobian),
): TruncatedGaussian {
  const here = residuals(centre)!;
  const gradient = pressingSlopes(centre, times(jacobian, here), precision);
  const [least, most] = [-1, 1].map((side) =>
    centre.map((value, k) => {
      const rise = (distance: number): number => {
        const there = residuals(centre.with(k, value + side * distance));
        return there ? sumOfSquares(there) - sumOfSquares(here) : Infinity;
      };
      return value + side * plateauEnd(rise, side < 0 ? value : 1 - value, side * gradient[k], precision[k][k]);
    })
  );
  return { centre, precision, gradient, least, most };
}

/** Each parameter's σ, if no bound cuts the Gaussian. Its ranges are then known exactly. */
export function uncutSigmas({ centre, precision, gradient, least, most }: TruncatedGaussian): number[] | undefined {
  const sigmas = inverse(precision, WEAK_RIDGE).map((row, k) => Math.sqrt(row[k]));
  const clear = sigmas.every((sigma, k) =>
    sigma > 0 && !gradient[k] && centre[k] - CLEAR * sigma > least[k] && centre[k] + CLEAR * sigma < most[k]
  );
  return clear ? sigmas : undefined;
}

/**
 * Draws by slice sampling (Neal 2003, Ann. Statist. 31, 705), whose slices are here the roots of a quadratic. A sweep
 * steps along each principal axis, which crosses a narrow ridge's whole length, and along each coordinate, which leaves
 * a corner of the bounds. No draw is ever rejected, however many parameters are at bounds.
 */
export function drawTruncated(gaussian: TruncatedGaussian, random: Random): number[][] {
  const { centre, precision, gradient, least, most } = gaussian, size = centre.length;
  // The axes need only suit the distribution's shape. A slope at a bound, or a short range, confines as a curvature does.
  const confined = precision.map((row, k) =>
    row.with(k, row[k] + gradient[k] ** 2 + PRIOR_CURVATURE / Math.max(most[k] - least[k], Number.EPSILON) ** 2)
  );
  const axes = frameOf(centre, inverse(confined)).colouring;
  const directions = [
    ...centre.map((_, k) => axes.map((row) => row[k])),
    ...centre.map((_, k) => centre.map((_, i) => Number(i === k))),
  ].map((along) => {
    const pull = Float64Array.from(times(precision, along));
    return { along, pull, curvature: Math.max(0, dot(along, pull)), tilt: dot(along, gradient) };
  });
  const offset = new Float64Array(size), draws: number[][] = [];
  for (let sweep = -BURN_IN; sweep < DRAWS; sweep++) {
    for (const { along, pull, curvature, tilt } of directions) {
      // The slice is where 2 slope t + curvature t² stays below the depth.
      const slope = tilt + typedDot(pull, offset), depth = -2 * Math.log(random.uniform());
      const reach = Math.abs(slope) + Math.sqrt(slope * slope + curvature * depth);
      const uphill = depth / reach, downhill = curvature ? reach / curvature : Infinity;
      let from = slope > 0 ? -downhill : -uphill, to = slope > 0 ? uphill : downhill;
      for (let k = 0; k < size; k++) {
        if (!along[k]) continue;
        const a = (least[k] - centre[k] - offset[k]) / along[k], b = (most[k] - centre[k] - offset[k]) / along[k];
        from = Math.max(from, Math.min(a, b));
        to = Math.min(to, Math.max(a, b));
      }
      const step = from < to && to - from < Infinity ? from + (to - from) * random.uniform() : 0;
      for (let k = 0; k < size; k++) offset[k] += step * along[k];
    }
    if (sweep >= 0) draws.push(centre.map((value, k) => value + offset[k]));
  }
  return draws;
}

/** A subset's ranks are counted in this many bins, whose edges include the 16th and the 84th percentile. */
const RANK_BINS = 50;

/**
 * `count` of the draws, for work that is too slow for all. Each is the one of its run of draws that most evens out the
 * subset's ranks, so every parameter's distribution is kept far better than by chance. Only the first `size` entries
 * of a draw count as parameters.
 */
export function representative(draws: number[][], count: number, size: number = draws[0].length): number[][] {
  if (draws.length <= count) return draws;
  const bins = draws[0].slice(0, size).map((_, k) => {
    const own = new Uint8Array(draws.length), values = Float64Array.from(draws, (draw) => draw[k]);
    Uint32Array.from(draws.keys()).sort((a, b) => values[a] - values[b])
      .forEach((index, rank) => own[index] = RANK_BINS * rank / draws.length);
    return own;
  });
  const taken = bins.map(() => new Array<number>(RANK_BINS).fill(0));
  const crowding = (index: number): number => bins.reduce((sum, own, k) => sum + taken[k][own[index]], 0);
  return Array.from({ length: count }, (_, n) => {
    const [from, to] = [n, n + 1].map((edge) => Math.floor(edge * draws.length / count));
    let chosen = from;
    for (let index = from + 1; index < to; index++) if (crowding(index) < crowding(chosen)) chosen = index;
    bins.forEach((own, k) => taken[k][own[chosen]]++);
    return draws[chosen];
  });
}
