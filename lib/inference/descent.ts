/**
 * One start of the search, the refinement of the minimum that it found, and the distinct modes among many minima. All
 * work in the unit cube, by Levenberg-Marquardt steps with geodesic acceleration (Transtrum & Sethna 2012,
 * arXiv:1201.5885).
 */
import {
  type Descent,
  jacobianOf,
  minimise,
  type Minimum,
  type Residuals,
  sumOfSquares,
} from "../numerics/least-squares.ts";
import { dot, gram, inverse, type Matrix, times } from "../numerics/matrices.ts";
import type { Random } from "../numerics/random.ts";
import { type Anchor, type Care, type Marginal, ROUGH, THOROUGH } from "./knots/marginal.ts";
import { unlessImpossible } from "./problem.ts";

/** A local best fit. If the fit infers knots, its cost is that under its own anchor. */
export interface LocalFit extends Minimum {
  anchor?: Anchor;
}

/** One with the covariance that its curvature gives. */
export interface Mode extends LocalFit {
  covariance: Matrix;
  /** Half the cost's slope by each parameter that it presses against a bound, and else 0. Stored modes may lack it. */
  slopes?: number[];
}

/** The sum of squares that a search minimises, over the unit cube of `size` parameters. */
export interface Objective {
  size: number;
  exact: Residuals;
  /** If the fit infers knots: what `exact` rests on. A descent moves its anchor. */
  marginal?: Marginal;
  /** The same near the data, and gentler far from them. It leaves out any flicker that is to be inferred. */
  softened: Residuals;
  /** The step of finite differences, which the model's roughness sets. */
  differenceStep: number;
}

/** A parameter that a descent leaves as it is. `floor` is the best fit's cost, from which a profile's rise counts. */
export interface Held {
  index: number;
  floor: number;
  /** The rise that the best fit's curvature expects, if one step that confirms it is enough. */
  expected?: number;
}

/** A start is the best of this many random points for each parameter. */
const DRAWS = 4;
/** A start near the best fit, called a hop, draws this share of the parameters anew, and at least one. */
const HOPPING = 0.25;
/** The most iterations on the softened and on the exact residuals, and in a polish. */
const SOFTENED = 30, EXACT = 12, POLISH = 80;
/**
 * With knots, the softened residuals fit only the mean light, and the exact ones get this many iterations. A polish ends
 * at a gain of the second number, which is how well the anchors' own costs are known.
 */
const EXACT_WITH_KNOTS = 50, GAIN_WITH_KNOTS = 0.03;
/** A start measures the trends at most so often, and again only if they let it gain this much, and so move by over 2σ. */
const TREND_ROUNDS = 3, TREND_GAIN = 5;
/** No step crosses more than this share of a prior, so that a narrow valley is not jumped. */
const REACH = 0.25;
/** The curvature of the prior itself: a uniform distribution from 0 to 1 has the variance 1/12. */
export const PRIOR_CURVATURE = 12;
/**
 * An axis along which σ, with the other parameters fixed, is below this is stretched by the next number, at most so
 * many times.
 */
export const NARROWEST = 1e-4, STRETCH = 16, MOST_STRETCHES = 10;
/**
 * The line between two minima is cut into so many parts. At each cut, a residual this many times the distance from it
 * holds the descent there.
 */
const STATIONS = 4, PINNING = 100;

/**
 * With a parameter held, a descent ends at a gain of this share of the rise, plus the second number. It has at most so
 * many iterations unless it is thorough.
 */
const HELD_SHARE = 0.01, HELD_GAIN = 0.02, HELD = 20;
/** A rise within this share of the expected one confirms it, and with it σ to a tenth. */
const CONFIRMING = 0.2;

/** The bounds from 0 to `most`, between which a `held` parameter has no room. */
function boundsOf(start: number[], most: number[], held?: Held): Pick<Descent, "least" | "most"> {
  return {
    least: start.map((value, k) => k === held?.index ? value : 0),
    most: start.map((value, k) => k === held?.index ? value : most[k]),
  };
}

function heldGain({ floor }: Held, cost: number): number {
  return HELD_GAIN + HELD_SHARE * Math.max(0, cost - floor);
}

/** What moves a marginal's anchor along with a descent. */
function recentring(marginal: Marginal | undefined, care: Care): Descent["recentre"] {
  return marginal && ((point) => {
    const { anchors } = marginal;
    return unlessImpossible(() => (marginal.moveTo(point, care), () => void (marginal.anchors = anchors)));
  });
}

function descend(
  residuals: Residuals,
  start: number[],
  { size, differenceStep, marginal }: Objective,
  iterations: number,
  share: number,
  gain: number,
): LocalFit | undefined {
  const [least, most] = [0, 1].map((bound) => new Array<number>(size).fill(bound));
  const recentre = recentring(marginal, ROUGH);
  if (recentre && marginal!.anchors[0]?.point !== start && !recentre(start)) return undefined;
  const found = minimise(residuals, start, {
    least,
    most,
    iterations,
    differenceStep,
    reach: REACH,
    enough: (cost) => gain + share * cost,
    recentre,
  });
  return found && { ...found, anchor: marginal?.anchors[0] };
}

/** The best of some random points, or of hops from `around`. Undefined if all are impossible. */
export function drawStart({ size, softened }: Objective, random: Random, around?: number[]): number[] | undefined {
  let best: number[] | undefined, least = Infinity;
  // Hops share which parameters they move, or the best would be the one that moves least.
  const sure = random.below(size),
    moved = Array.from({ length: size }, (_, k) => !around || k === sure || random.uniform() < HOPPING);
  for (let draw = 0, possible = 0; possible < (around ? 2 : DRAWS * size) && draw < 10 * DRAWS * size; draw++) {
    const point = moved.map((moves, k) => moves ? random.uniform() : around![k]), residuals = softened(point);
    if (residuals) possible++;
    if (residuals && sumOfSquares(residuals) < least) [best, least] = [point, sumOfSquares(residuals)];
  }
  return best;
}

/** The minimum that a start leads to, to about 0.3% of its cost. */
export function explore(objective: Objective, start: number[]): Mode | undefined {
  const near = descend(objective.softened, start, { ...objective, marginal: undefined }, SOFTENED, 5e-3, 0.1);
  if (!near) return undefined;
  const { exact, marginal } = objective, iterations = marginal ? EXACT_WITH_KNOTS : EXACT;
  let found = descend(exact, near.position, objective, iterations, 1e-3, 0.05);
  // A zone's trends are slow to measure, so a start does without them until it has come to rest.
  for (let round = 0; found && round < TREND_ROUNDS && marginal?.renewTrends(); round++) {
    const before: LocalFit = found;
    found = descend(exact, before.position, objective, iterations, 1e-3, 0.05) ?? before;
    if (before.cost - found.cost < TREND_GAIN) break;
  }
  const here = found && exact(found.position);
  if (!found || !here) return undefined;
  const bounds = { ...boundsOf(start, start.map(() => 1)), differenceStep: objective.differenceStep };
  return modeOf(found, here, jacobianOf(exact, found.position, here, bounds));
}

/** A minimum as a mode, from the residuals there and their slopes. */
function modeOf(minimum: LocalFit, here: Float64Array, jacobian: Float64Array[]): Mode {
  const precision = gram(jacobian);
  return {
    ...minimum,
    covariance: inverse(precision, PRIOR_CURVATURE),
    slopes: pressingSlopes(minimum.position, times(jacobian, here), precision),
  };
}

/** Only the slopes that would carry a parameter past its bound. Any other is only the optimiser's tolerance. */
export function pressingSlopes(position: number[], slopes: number[], precision: Matrix): number[] {
  return slopes.map((slope, k) =>
    Math.abs(slope) > precision[k][k] * (slope > 0 ? position[k] : 1 - position[k]) ? slope : 0
  );
}

/**
 * The minimum near a point to a hundredth in χ², with its covariance. Where the data hold a parameter to a sliver of
 * its prior, a finite difference would cross many σ, so its axis is stretched and the descent goes on.
 */
export function polish(
  { exact, size, differenceStep, marginal }: Objective,
  start: number[],
  held?: Held,
): Mode | undefined {
  let most = new Array<number>(size).fill(1), position = start;
  const recentre = recentring(marginal, THOROUGH);
  if (recentre && !recentre(start)) return undefined;
  for (let round = 0;; round++) {
    marginal?.renewTrends();
    const inCube = (point: number[]): number[] => point.map((value, k) => value / most[k]);
    const stretched: Residuals = (point) => exact(inCube(point));
    const from = position.map((value, k) => value * most[k]),
      bounds = { ...boundsOf(from, most, held), differenceStep };
    const found = minimise(stretched, from, {
      ...bounds,
      iterations: POLISH,
      reach: REACH * Math.max(...most),
      enough: (cost) => (marginal ? GAIN_WITH_KNOTS : 3e-3) + 1e-6 * cost + (held ? heldGain(held, cost) : 0),
      recentre: recentre && ((point) => recentre(inCube(point))),
    });
    if (!found) return undefined;
    position = inCube(found.position);
    const here = stretched(found.position)!;
    const jacobian = jacobianOf(stretched, found.position, here, bounds);
    const narrow = jacobian.map((slopes) => sumOfSquares(slopes) * NARROWEST ** 2 > 1);
    if (round === MOST_STRETCHES || !narrow.includes(true)) {
      const slopes = jacobian.map((own, k) => own.map((slope) => slope * most[k]));
      return modeOf({ ...found, position, anchor: marginal?.anchors[0] }, here, slopes);
    }
    most = most.map((length, k) => narrow[k] ? STRETCH * length : length);
  }
}

/**
 * The minimum over all parameters but one, from the lowest of some starts. Unless it is `thorough`, any anchor stays
 * where it is.
 */
export function refit(objective: Objective, starts: number[][], held: Held, thorough: boolean): LocalFit | undefined {
  const { exact, differenceStep } = objective;
  const costs = starts.map((start) => sumOfSquares(exact(start) ?? Float64Array.of(Infinity)));
  const start = starts[costs.indexOf(Math.min(...costs))];
  if (thorough) {
    const found = polish(objective, start, held);
    return found && { position: found.position, cost: found.cost, converged: found.converged, anchor: found.anchor };
  }
  const descent = {
    ...boundsOf(start, start.map(() => 1), held),
    differenceStep,
    reach: REACH,
    enough: (cost: number) => heldGain(held, cost),
  };
  const { expected, floor } = held,
    first = expected ? minimise(exact, start, { ...descent, iterations: 1 }) : undefined;
  if (first && Math.abs(first.cost - floor - expected!) < CONFIRMING * expected!) return first;
  return minimise(exact, first?.position ?? start, { ...descent, iterations: HELD });
}

/** The barrier between two minima: the highest sum of squares along the floor of whatever valley joins them. */
export function barrierBetween(objective: Objective, from: number[], to: number[]): number {
  const way = to.map((value, k) => value - from[k]), length = dot(way, way);
  let point = from, highest = -Infinity;
  for (let step = 1; step < STATIONS; step++) {
    const pinned: Residuals = (at) => {
      const residuals = objective.exact(at), share = dot(way, at.map((value, k) => value - from[k])) / length;
      return residuals && Float64Array.from([...residuals, PINNING * (share - step / STATIONS)]);
    };
    const start = point.map((value, k) => value + (to[k] - value) / (STATIONS + 1 - step));
    const found = descend(pinned, start, objective, EXACT, 1e-4, 0.05);
    if (!found) return Number.MAX_VALUE;
    [point, highest] = [found.position, Math.max(highest, found.cost)];
  }
  return highest;
}

/** The square of a point's distance from a mode, in σ. */
export function distanceSquared(precision: Matrix, centre: number[], point: number[]): number {
  const offset = point.map((value, k) => value - centre[k]);
  return dot(offset, times(precision, offset));
}
