/**
 * One Markov chain on a posterior exp(−|residuals|²/2) over the unit cube, by delayed acceptance (Christen & Fox 2005,
 * J. Comput. Graph. Stat. 14, 795): a few Hamiltonian trajectories on a surrogate propose a distant point, and one
 * evaluation of the true likelihood accepts or rejects it. The chain is exact however poor the surrogate is, and each
 * chain trains its own.
 */
import { type Residuals, sumOfSquares } from "../numerics/least-squares.ts";
import { dot } from "../numerics/matrices.ts";
import { Random } from "../numerics/random.ts";
import { HmcKernel } from "./hamiltonian.ts";
import { KnotSampler, type KnotState } from "./knots/knot-sampler.ts";
import type { Marginal } from "./knots/marginal.ts";
import { coloured, type Surrogate, type TrainingPoint, whitened } from "./surrogate.ts";

/** What a chain knows of one mode. */
export interface Basin {
  surrogate: Surrogate;
  /** The leapfrog step that suits it, in σ. */
  step: number;
}

/** A chain between two blocks of draws. Plain data. */
export interface ChainState {
  random: number[];
  /** Its point in the unit cube, and the sum of squares there. Fit folders store these names. */
  place: number[];
  cost: number;
  basins: Basin[];
  /** The chance of each of `MOVES`. */
  chances: number[];
  /** If the fit infers knots. */
  knots?: KnotState;
}

/** Some draws of a chain. */
export interface Draws {
  /** Each is a point in the unit cube, and then its sum of squares. */
  draws: number[][];
  /** If the fit infers knots: some of those points, each followed by its knots. */
  withKnots?: number[][];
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
/**
 * The trajectories in one proposal. With fewer, all of them would too often be rejected, and the chain would not move.
 */
const PATHS = 3;
/** The chance of a jump to another mode, where there are several. */
const JUMPING = 0.2;
/**
 * The random walk's step is this over the root of the dimension, which is about half of what is best for a Gaussian.
 */
const RANDOM_WALK = 1.2;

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
  readonly #kernels: HmcKernel[][];
  readonly #state: ChainState;
  readonly #knots: KnotSampler | undefined;

  /** With `marginal`, on which the residuals rest, the chain is of the parameters and the knots together. */
  constructor(residuals: Residuals, state: ChainState, marginal?: Marginal) {
    this.#knots = marginal && new KnotSampler(marginal, state.knots!, state.place);
    [this.#residuals, this.#state, this.#random] = [residuals, { ...state }, new Random(state.random)];
    this.#kernels = state.basins.map(({ surrogate }) =>
      MOVES.map(({ temperature }) => new HmcKernel(surrogate, temperature))
    );
  }

  get state(): ChainState {
    return { ...this.#state, random: this.#random.state, knots: this.#knots?.state };
  }

  /** −2 ln of each mode's Gaussian at a point. A point belongs to the mode for which that is least. */
  #distances(point: number[]): number[] {
    return this.#state.basins.map(({ surrogate: { frame } }) => {
      const z = whitened(frame, point);
      return dot(z, z) + 2 * frame.logVolume;
    });
  }

  basinOf(point: number[]): number {
    const distances = this.#distances(point);
    return distances.length > 1 ? distances.indexOf(Math.min(...distances)) : 0;
  }

  /**
   * A proposal, and the logarithm of the chance of proposing the way back over that of proposing it. Undefined for
   * none.
   */
  #propose(move: number): { point: number[]; logRatio: number } | undefined {
    const random = this.#random, { place: here, basins } = this.#state, own = this.basinOf(here), size = here.length;
    const { surrogate: { frame }, step } = basins[own];
    if (move < 0) {
      // The point that has the same whitened coordinates in another mode.
      const other = (own + 1 + random.below(basins.length - 1)) % basins.length, theirs = basins[other].surrogate.frame;
      const point = coloured(theirs, whitened(frame, here));
      return this.basinOf(point) === other ? { point, logRatio: theirs.logVolume - frame.logVolume } : undefined;
    }
    if (!MOVES[move].length) {
      const spread = RANDOM_WALK / Math.sqrt(size), kick = random.normals(size), z = whitened(frame, here);
      const point = coloured(frame, z.map((value, k) => value + spread * kick[k])),
        theirs = basins[this.basinOf(point)].surrogate.frame;
      const [from, to] = [whitened(theirs, here), whitened(theirs, point)],
        back = from.map((value, k) => (value - to[k]) / spread);
      return { point, logRatio: (dot(kick, kick) - dot(back, back)) / 2 + frame.logVolume - theirs.logVolume };
    }
    const kernel = this.#kernels[own][move];
    let point = here;
    for (let path = 0; path < PATHS; path++) {
      const next = kernel.transition(point, step, MOVES[move].length, random);
      if (this.basinOf(next) === own) point = next;
    }
    return point === here ? undefined : { point, logRatio: kernel.energy(point) - kernel.energy(here) };
  }

  /** Moves any knots. With `tuning` their moves adapt, which is only for the warm-up. */
  moveKnots(tuning = false): void {
    this.#knots?.move(this.#random, tuning);
  }

  /** One step of the parameters, which costs at most one true evaluation. A jump between modes is move −1. */
  step(): Attempt {
    const random = this.#random, state = this.#state;
    let move = 0;
    for (let chance = random.uniform(); move < MOVES.length - 1 && (chance -= state.chances[move]) > 0;) move++;
    if (state.basins.length > 1 && random.uniform() < JUMPING) move = -1;
    const proposal = this.#propose(move), inside = proposal?.point.every((value) => value >= 0 && value <= 1);
    const residuals = inside ? this.#residuals(proposal!.point) : undefined;
    if (!residuals) return { move, squaredJump: 0 };
    const { point, logRatio } = proposal!, cost = sumOfSquares(residuals), tried = { point, residuals };
    const knots = this.#knots?.at(point),
      fall = state.cost - cost + (knots ? this.#knots!.here.excess - knots.excess : 0);
    if (!(Math.log(random.uniform()) < fall / 2 + logRatio)) return { move, squaredJump: 0, tried };
    if (knots) this.#knots!.here = knots;
    const { frame } = state.basins[this.basinOf(point)].surrogate, from = whitened(frame, state.place);
    const jump = whitened(frame, point).map((value, k) => value - from[k]);
    Object.assign(state, { place: point, cost });
    return { move, squaredJump: dot(jump, jump), tried };
  }

  draw(count: number): Draws {
    const withKnots: number[][] = [], state = this.#state;
    const draws = Array.from({ length: count }, (_, i) => {
      this.moveKnots();
      this.step();
      if (this.#knots && i >= withKnots.length * count / KEEPING_KNOTS) {
        withKnots.push([...state.place, ...this.#knots.knots.map((x) => Number(x.toFixed(KNOT_DECIMALS)))]);
      }
      return [...state.place, state.cost];
    });
    return this.#knots ? { draws, withKnots } : { draws };
  }
}
