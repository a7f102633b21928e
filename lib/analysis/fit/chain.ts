/**
 * One Markov chain on a posterior exp(−|residuals|²/2) over the unit cube, by delayed acceptance: a few Hamiltonian
 * paths on a surrogate propose a far place, and one true evaluation accepts or rejects it. The chain is exact however
 * poor the surrogate is, and each chain learns its own.
 */
import { type Residuals, sumOfSquares } from "../../numerics/least-squares.ts";
import { dot } from "../../numerics/matrices.ts";
import { Random } from "../../numerics/random.ts";
import { Walker } from "./hamiltonian.ts";
import { coloured, type Example, type Surrogate, whitened } from "./surrogate.ts";

/** What a chain knows of one mode. */
export interface Basin {
  surrogate: Surrogate;
  /** The leapfrog step that suits it, in σ. */
  step: number;
}

/** A chain between two blocks of draws. Plain data. */
export interface ChainState {
  random: number[];
  place: number[];
  cost: number;
  basins: Basin[];
  /** The chance of each of `MOVES`. */
  chances: number[];
}

/** The surrogate is this much broader than the posterior, so that a chain does not stick where its tails are too thin. */
export const TEMPERATURE = 1.1;
/**
 * The moves, by their paths' length in σ. A quarter turn of 1.6 σ forgets the start, and shorter ones serve a poor
 * surrogate. The hot one leads in and out of places that the surrogate wrongly holds for unlikely. The last is a plain
 * random-walk step, which needs no surrogate at all.
 */
export const MOVES: readonly { length: number; temperature: number }[] = [
  { length: 1.6, temperature: TEMPERATURE },
  { length: 0.25, temperature: TEMPERATURE },
  { length: 0.4, temperature: 6 },
  { length: 0, temperature: TEMPERATURE },
];
/** The paths in one proposal. With fewer, too many proposals would be the place itself. */
const PATHS = 3;
/** The chance of a jump to another mode, where there are several. */
const JUMPING = 0.2;
/** The random walk's step is this over the root of the dimension, which is about half of what is best for a Gaussian. */
const RANDOM_WALK = 1.2;

/** What one step tried. */
export interface Attempt {
  move: number;
  /** The square of the distance moved, in σ. */
  squaredJump: number;
  example?: Omit<Example, "weight">;
}

export class Chain {
  readonly #residuals: Residuals;
  readonly #random: Random;
  readonly #walkers: Walker[][];
  readonly #state: ChainState;

  constructor(residuals: Residuals, state: ChainState) {
    [this.#residuals, this.#state, this.#random] = [residuals, { ...state }, new Random(state.random)];
    this.#walkers = state.basins.map(({ surrogate }) =>
      MOVES.map(({ temperature }) => new Walker(surrogate, temperature))
    );
  }

  get state(): ChainState {
    return { ...this.#state, random: this.#random.state };
  }

  /** −2 ln of each mode's Gaussian at a place. A place belongs to the mode for which that is least. */
  #remoteness(place: number[]): number[] {
    return this.#state.basins.map(({ surrogate: { frame } }) => {
      const z = whitened(frame, place);
      return dot(z, z) + 2 * frame.logVolume;
    });
  }

  basinOf(place: number[]): number {
    const remoteness = this.#remoteness(place);
    return remoteness.length > 1 ? remoteness.indexOf(Math.min(...remoteness)) : 0;
  }

  /** A proposal, and the logarithm of the chance of proposing the way back over that of proposing it. Undefined for none. */
  #propose(move: number): { place: number[]; logRatio: number } | undefined {
    const random = this.#random, { place: here, basins } = this.#state, own = this.basinOf(here), size = here.length;
    const { surrogate: { frame }, step } = basins[own];
    if (move < 0) {
      // The same place in another mode's own coordinates.
      const other = (own + 1 + random.below(basins.length - 1)) % basins.length, theirs = basins[other].surrogate.frame;
      const place = coloured(theirs, whitened(frame, here));
      return this.basinOf(place) === other ? { place, logRatio: theirs.logVolume - frame.logVolume } : undefined;
    }
    if (!MOVES[move].length) {
      const spread = RANDOM_WALK / Math.sqrt(size), kick = random.normals(size), z = whitened(frame, here);
      const place = coloured(frame, z.map((value, k) => value + spread * kick[k])),
        theirs = basins[this.basinOf(place)].surrogate.frame;
      const [from, to] = [whitened(theirs, here), whitened(theirs, place)],
        back = from.map((value, k) => (value - to[k]) / spread);
      return { place, logRatio: (dot(kick, kick) - dot(back, back)) / 2 + frame.logVolume - theirs.logVolume };
    }
    const walker = this.#walkers[own][move];
    let place = here;
    for (let path = 0; path < PATHS; path++) {
      const next = walker.walk(place, step, MOVES[move].length, random);
      if (this.basinOf(next) === own) place = next;
    }
    return place === here ? undefined : { place, logRatio: walker.energy(place) - walker.energy(here) };
  }

  /** One step, which costs at most one true evaluation. A jump between modes is move −1. */
  step(): Attempt {
    const random = this.#random, state = this.#state;
    let move = 0;
    for (let chance = random.uniform(); move < MOVES.length - 1 && (chance -= state.chances[move]) > 0;) move++;
    if (state.basins.length > 1 && random.uniform() < JUMPING) move = -1;
    const proposal = this.#propose(move), inside = proposal?.place.every((value) => value >= 0 && value <= 1);
    const residuals = inside ? this.#residuals(proposal!.place) : undefined;
    if (!residuals) return { move, squaredJump: 0 };
    const { place, logRatio } = proposal!, cost = sumOfSquares(residuals), example = { place, residuals };
    if (!(Math.log(random.uniform()) < (state.cost - cost) / 2 + logRatio)) return { move, squaredJump: 0, example };
    const { frame } = state.basins[this.basinOf(place)].surrogate, from = whitened(frame, state.place);
    const jump = whitened(frame, place).map((value, k) => value - from[k]);
    Object.assign(state, { place, cost });
    return { move, squaredJump: dot(jump, jump), example };
  }

  /** The next draws, each as its place and then its sum of squares. */
  draw(count: number): number[][] {
    return Array.from({ length: count }, () => (this.step(), [...this.#state.place, this.#state.cost]));
  }
}
