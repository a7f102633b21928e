/**
 * A chain's warm-up: it trains a surrogate of each mode, starting from the optimiser's curvature, and tunes its moves.
 */
import { type Residuals, sumOfSquares } from "../numerics/least-squares.ts";
import { momentsOf } from "../numerics/matrices.ts";
import type { Random } from "../numerics/random.ts";
import { type Attempt, Chain, type ChainState, MOVES, type Target, TEMPERATURE } from "./chain.ts";
import type { Mode } from "./descent.ts";
import { HmcKernel } from "./hamiltonian.ts";
import { firstKnotState } from "./knots/knot-sampler.ts";
import { refine } from "./refinement.ts";
import { type Region, tunedStep } from "./regions.ts";
import {
  coloured,
  fitSurrogate,
  followingFrame,
  frameOf,
  monomialsOf,
  type Surrogate,
  type TrainingPoint,
  type Whitening,
} from "./surrogate.ts";

/**
 * The evaluations of the likelihood for each monomial: in the first round, drawn from the optimiser's Gaussian, and in
 * each later one.
 */
const FIRST_ROUND = 1.5, LATER_ROUND = 0.7;
/**
 * There are at least and at most so many later rounds. They end once the surrogate predicts ln of the density at new
 * points to this, as a root mean square.
 */
const FEWEST_ROUNDS = 2, MOST_ROUNDS = 10, PREDICTED = 0.7;
/** Nor do they end while a round adds this much to ln of the mode's volume. */
const STILL_GROWING = 0.25;
/** The fewest evaluations in a round, which a few parameters would otherwise make too few to see a shape. */
const FEWEST = 30;
/** Training points are drawn at this temperature, so that they cover the tails. */
const EXPLORING = 1.6;
/**
 * Half of them are drawn at this temperature, with the surrogate's wall that many times as far out, to find where a
 * ridge ends.
 */
const SCOUTING = 6;
/** The trajectories from which a frame is estimated, for each parameter and at least. The first third tune the step. */
const PATHS = 30, FEWEST_PATHS = 300;
/** The steps of the true chain in each of its two trial runs, for each parameter and at least. */
const TRIAL = 8, FEWEST_TRIALS = 80;
/** Every move keeps this chance, and the one that goes furthest gets the rest. */
const LEAST_CHANCE = 0.1;
/**
 * A frame keeps this share of the covariance before it, so that a direction which the trajectories missed is not lost.
 */
const MEMORY = 0.3;

/**
 * A training point has half the weight once its sum of squares is this far above the mode's: about the 99.99% contour.
 */
function weighed({ point, residuals }: Omit<TrainingPoint, "weight">, { cost, position }: Mode): TrainingPoint {
  const excess = Math.max(0, sumOfSquares(residuals) - cost) / (2 * position.length + 15);
  return { point, residuals, weight: 1 / (1 + excess) };
}

/** A draw from a frame's Gaussian, folded back into the unit cube. */
function gaussianDraw(frame: Whitening, random: Random): number[] {
  return coloured(frame, random.normals(frame.centre.length)).map((value) =>
    Math.abs(value - 2 * Math.round(value / 2))
  );
}

/** Points along Hamiltonian trajectories from the mode, and the leapfrog step that suits them. */
function sampleSurrogate(
  { surrogate, step }: Region,
  mode: Mode,
  temperature: number,
  random: Random,
): { points: number[][]; step: number } {
  const kernel = new HmcKernel(surrogate, temperature),
    count = Math.max(FEWEST_PATHS, PATHS * mode.position.length),
    points = [];
  for (let path = 0, point = mode.position; path < count; path++) {
    const next = kernel.transition(point, step, MOVES[0].length, random), tuning = path < count / 3;
    if (tuning) step = tunedStep(step, next !== point);
    else points.push(next);
    point = next;
  }
  return { points, step };
}

/** By how much a surrogate misses ln of the density at some training points, apart from a constant. */
function predictionError(surrogate: Surrogate, training: TrainingPoint[]): number {
  const kernel = new HmcKernel(surrogate, 1);
  const misses = training.map(({ point, residuals }) => [sumOfSquares(residuals) / 2 - kernel.energy(point)]);
  return misses.length > 1 ? Math.sqrt(momentsOf(misses).covariance[0][0]) : Infinity;
}

/** Trains the surrogate of one mode on evaluations of the true likelihood. */
class Trainer {
  readonly training: TrainingPoint[] = [];
  region: Region;
  /** Whether the surrogate came to predict new points well. */
  readonly trusted: boolean = false;
  #covariance: number[][];

  constructor(readonly mode: Mode, readonly residuals: Residuals, readonly random: Random) {
    const frame = frameOf(mode.position, this.#covariance = mode.covariance);
    const [first, count] = [FIRST_ROUND, LATER_ROUND].map((each) =>
      Math.max(FEWEST, Math.ceil(each * monomialsOf(frame.centre.length).length / 3))
    );
    this.#evaluate([mode.position, ...Array.from({ length: first }, () => gaussianDraw(frame, random))]);
    this.region = { surrogate: fitSurrogate(frame, this.training), step: 0.3 };
    const spread = (drawn: number[][]): number[][] =>
      Array.from({ length: count >> 1 }, (_, i) => drawn[Math.floor(2 * i * drawn.length / count)]);
    for (let round = 1; round <= MOST_ROUNDS && !this.trusted; round++) {
      const { surrogate } = this.region, known = this.training.length;
      const open = { ...this.region, surrogate: { ...surrogate, wall: SCOUTING * surrogate.wall } };
      this.#evaluate(spread(sampleSurrogate(open, mode, SCOUTING, random).points));
      this.#reframe(EXPLORING, spread);
      const grown = this.region.surrogate.frame.logVolume - surrogate.frame.logVolume > STILL_GROWING;
      this.trusted = round >= FEWEST_ROUNDS && !grown &&
        predictionError(surrogate, this.training.slice(known)) < PREDICTED;
    }
    this.refit();
  }

  #evaluate(points: number[][]): void {
    for (const point of new Set(points)) {
      const residuals = this.residuals(point);
      if (residuals) this.training.push(weighed({ point, residuals }, this.mode));
    }
  }

  /**
   * Samples the surrogate, evaluates the likelihood at the draws that `pick` chooses, and fits it again in the frame of
   * all the draws.
   */
  #reframe(temperature: number, pick: (points: number[][]) => number[][]): void {
    const { points, step } = sampleSurrogate(this.region, this.mode, temperature, this.random),
      { mean, covariance } = momentsOf(points);
    this.#covariance = covariance.map((row, i) =>
      row.map((value, k) => (1 - MEMORY) * value / temperature + MEMORY * this.#covariance[i][k])
    );
    this.#evaluate(pick(points));
    this.region = {
      surrogate: fitSurrogate(followingFrame(this.region.surrogate.frame, mean, this.#covariance), this.training),
      step,
    };
  }

  /** Fits the surrogate to all the training points so far, and tunes the step for sampling. */
  refit(): void {
    this.#reframe(TEMPERATURE, () => []);
    this.region.step = sampleSurrogate(this.region, this.mode, TEMPERATURE, this.random).step;
  }
}

/** A chain that is ready to draw. It starts in the mode `start`. */
export function warmUp(
  residuals: Residuals,
  modes: Mode[],
  start: number,
  random: Random,
  { logCopies }: Target = {},
): ChainState {
  const trainers = modes.map((mode) => new Trainer(mode, residuals, random)), { position } = modes[start];
  const even = MOVES.map(() => 1 / MOVES.length), steps = Math.max(FEWEST_TRIALS, TRIAL * position.length);
  let state: ChainState = {
    random: random.state,
    place: position,
    cost: sumOfSquares(residuals(position)!),
    basins: [],
    chances: even,
  };
  const trial = (regions: Region[]): { chain: Chain; attempts: Attempt[] } => {
    const chain = new Chain(residuals, { ...state, random: random.state, basins: regions }, { logCopies });
    const attempts = Array.from({ length: steps }, () => chain.step());
    state = chain.state;
    random.restore(state.random);
    return { chain, attempts };
  };
  const first = trial(trainers.map(({ region }) => region));
  for (const { tried } of first.attempts) {
    const trainer = tried && trainers[first.chain.regions.nearest(tried.point)];
    trainer?.training.push(weighed(tried!, trainer.mode));
  }
  for (const trainer of trainers) trainer.refit();
  let regions = trainers.map(({ region }) => region);
  if (!trainers.every(({ trusted }) => trusted)) {
    const poorest = modes.reduce((a, b) => b.cost > a.cost ? b : a);
    regions = refine(residuals, regions, trainers.flatMap(({ training }) => training), {
      starts: modes.map(({ position }) => position),
      least: poorest.cost,
      weighed: (point) => weighed(point, poorest),
    }, random);
  }
  const { attempts } = trial(regions),
    reach = MOVES.map((_, move) => {
      const own = attempts.filter((attempt) => attempt.move === move);
      return own.reduce((sum, { squaredJump }) => sum + squaredJump, 0) / (own.length || 1);
    });
  const best = reach.indexOf(Math.max(...reach));
  return {
    ...state,
    chances: MOVES.map((_, move) => move === best ? 1 - (MOVES.length - 1) * LEAST_CHANCE : LEAST_CHANCE),
  };
}

/** The knots' moves are tuned over this many steps. Their tuning changes by a quarter at each, so it has then settled. */
const KNOT_TUNING = 60;

/** A chain that has warmed up with the knots integrated out, made ready to draw them too. */
export function warmUpKnots(residuals: Residuals, target: Target, state: ChainState): ChainState {
  const chain = new Chain(
    residuals,
    { ...state, knots: firstKnotState(target.marginal!.anchors[0].knots.length) },
    target,
  );
  for (let step = 0; step < KNOT_TUNING; step++) {
    chain.moveKnots(true);
    chain.step();
  }
  return chain.state;
}
