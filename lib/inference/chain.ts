/**
 * One Markov chain on a posterior exp(−|residuals|²/2) over the unit cube, by delayed acceptance (Christen & Fox 2005,
 * J. Comput. Graph. Stat. 14, 795): a few Hamiltonian trajectories on a surrogate propose a distant point, and one
 * evaluation of the true likelihood accepts or rejects it. The chain is exact however poor the surrogate is, and each
 * chain trains its own.
 */
import { type Residuals, sumOfSquares } from "../numerics/least-squares.ts";
import { dot } from "../numerics/matrices.ts";
import { Random } from "../numerics/random.ts";
import { KnotSampler, type KnotState } from "./knots/knot-sampler.ts";
import type { Marginal } from "./knots/marginal.ts";
import { drawIndex, isInCube, type Region, Regions } from "./regions.ts";
import { type TrainingPoint, whitened } from "./surrogate.ts";

/** A chain between two blocks of draws. Plain data. */
export interface ChainState {
  random: number[];
  /** Its point in the unit cube, the sum of squares there, and its regions. Fit folders store these names. */
  place: number[];
  cost: number;
  basins: Region[];
  /** The chance of each of `MOVES`. */
  chances: number[];
  /** Whether it keeps pulses that can swap places in their canonical order. A stored chain may not. */
  ordered?: boolean;
  /** If the fit infers knots. */
  knots?: KnotState;
}

/** Some draws of a chain. */
export interface Draws {
  /** Each is a point in the unit cube, and then its sum of squares. */
  draws: number[][];
  /** If the fit infers knots: some of those points, each followed by its knots. */
  withKnots?: number[][];
  /** And for each draw, by how much −2 ln of the exact density with its knots exceeds that with Laplace's Gaussian. */
  excesses?: number[];
}

/** What a chain's density has besides its residuals. */
export interface Target {
  /** If the residuals rest on it, the chain is of the parameters and the knots together. */
  marginal?: Marginal;
  /** With this the chain keeps pulses that can swap places in their canonical order, and counts the copies there. */
  logCopies?: (point: number[]) => number;
}

/**
 * The surrogate is this much broader than the posterior, so that a chain does not stick where its tails are too thin.
 */
export const TEMPERATURE = 1.1;
/**
 * The moves, by the length of their trajectories in σ. In a Gaussian, 1.6 σ is a quarter of an orbit and gives an
 * independent draw. Shorter ones serve where the surrogate is poor. The one at a high temperature enters and leaves
 * regions that the surrogate wrongly finds unlikely. The last is a plain random-walk step, which needs no surrogate at
 * all.
 */
export const MOVES: readonly { length: number; temperature: number }[] = [
  { length: 1.6, temperature: TEMPERATURE },
  { length: 0.25, temperature: TEMPERATURE },
  { length: 0.4, temperature: 6 },
  { length: 0, temperature: TEMPERATURE },
];

/** Of each block of draws this many keep their knots, to this many decimals. Four chains' blocks then give smooth bands. */
const KEEPING_KNOTS = 30, KNOT_DECIMALS = 4;

/** What one step tried. */
export interface Attempt {
  move: number;
  /** The square of the distance moved, in σ. */
  squaredJump: number;
  tried?: Omit<TrainingPoint, "weight">;
}

export class Chain {
  readonly #residuals: Residuals;
  readonly #random: Random;
  readonly regions: Regions;
  readonly #state: ChainState;
  readonly #logCopies: (point: number[]) => number;
  readonly #knots: KnotSampler | undefined;

  constructor(residuals: Residuals, state: ChainState, { marginal, logCopies = () => 0 }: Target = {}) {
    this.#logCopies = logCopies;
    this.#knots = marginal && new KnotSampler(marginal, state.knots!, state.place);
    [this.#residuals, this.#state, this.#random] = [residuals, { ...state }, new Random(state.random)];
    this.regions = new Regions(state.basins);
  }

  get state(): ChainState {
    return { ...this.#state, random: this.#random.state, knots: this.#knots?.state };
  }

  /** Moves any knots. With `tuning` their moves adapt, which is only for the warm-up. */
  moveKnots(tuning = false): void {
    this.#knots?.move(this.#random, tuning);
  }

  /** One step of the parameters, which costs at most one true evaluation. */
  step(): Attempt {
    const random = this.#random, state = this.#state;
    const move = drawIndex(state.chances, random), { length, temperature } = MOVES[move], { regions } = this;
    const proposal = length
      ? regions.wander(state.place, length, temperature, random)
      : regions.randomStep(state.place, random);
    const copies = proposal && isInCube(proposal.point) ? this.#logCopies(proposal.point) : -Infinity;
    const residuals = copies > -Infinity ? this.#residuals(proposal!.point) : undefined;
    if (!residuals) return { move, squaredJump: 0 };
    const { point, logRatio } = proposal!, cost = sumOfSquares(residuals), tried = { point, residuals };
    const knots = this.#knots?.at(point),
      fall = state.cost - cost + (knots ? this.#knots!.here.excess - knots.excess : 0);
    if (!(Math.log(random.uniform()) < fall / 2 + logRatio + copies - this.#logCopies(state.place))) {
      return { move, squaredJump: 0, tried };
    }
    if (knots) this.#knots!.here = knots;
    const { frame } = regions.all[regions.nearest(point)].surrogate, from = whitened(frame, state.place);
    const jump = whitened(frame, point).map((value, k) => value - from[k]);
    Object.assign(state, { place: point, cost });
    return { move, squaredJump: dot(jump, jump), tried };
  }

  draw(count: number): Draws {
    const withKnots: number[][] = [], excesses: number[] = [], state = this.#state;
    const draws = Array.from({ length: count }, (_, i) => {
      this.moveKnots();
      this.step();
      if (this.#knots) excesses.push(this.#knots.here.excess);
      if (this.#knots && i >= withKnots.length * count / KEEPING_KNOTS) {
        withKnots.push([...state.place, ...this.#knots.knots.map((x) => Number(x.toFixed(KNOT_DECIMALS)))]);
      }
      return [...state.place, state.cost];
    });
    return this.#knots ? { draws, withKnots, excesses } : { draws };
  }
}
