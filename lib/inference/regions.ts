/**
 * Proposals from surrogates that each hold in one region: a mode, or a piece of a curved ridge. A point belongs to every
 * region with a weight that falls with its distance, as in regional adaptation (Craiu, Rosenthal & Yang 2009). A proposal
 * is the end of a short Markov chain of a point and its region together, on the surrogates alone, so one evaluation of the
 * true likelihood can carry a chain through many regions.
 */
import type { Random } from "../numerics/random.ts";
import { distanceFrom } from "./clusters.ts";
import { HmcKernel } from "./hamiltonian.ts";
import { coloured, type Surrogate, whitened } from "./surrogate.ts";

/** What a chain knows of one region. Plain data. */
export interface Region {
  surrogate: Surrogate;
  /** The leapfrog step that suits it, in σ. */
  step: number;
}

/** A proposal, and the logarithm of the chance of proposing the way back over that of proposing it. */
export interface Proposal {
  point: number[];
  logRatio: number;
}

/** The weights are the regions' Gaussians at this temperature, so that neighbours overlap. */
const OVERLAP = 3;
/**
 * The trajectories in one proposal, in one region. With fewer, all of them would too often be rejected, and the chain
 * would not move. Several regions get more, up to the second number, in proportion to how many a walk must cross.
 */
const PATHS = 3, MOST_PATHS = 30;
/** Among several regions a trajectory is this much shorter, because one that leaves its region is rejected. */
const SHORTER = 0.35;
/** A step of the short chain is one of these, each as likely. */
const STEPS = ["trajectory", "change of region", "jump"] as const;
/** The share of trajectories that should be accepted, and how fast the step follows. */
const ACCEPTED = 0.9, ADAPTING = 0.15;
/** The random walk's step is this over the root of the dimension, which is about half of what is best for a Gaussian. */
const RANDOM_WALK = 1.2;

/** The step after a trajectory that was accepted or not. */
export function tunedStep(step: number, accepted: boolean): number {
  return Math.min(1, step * Math.exp(ADAPTING * (Number(accepted) - ACCEPTED) * (accepted ? 1 : 2)));
}

export function isInCube(point: number[]): boolean {
  return point.every((value) => value >= 0 && value <= 1);
}

/** An index, drawn with these chances. */
export function drawIndex(chances: number[], random: Random): number {
  let index = 0;
  if (chances.length === 1) return index;
  for (let left = random.uniform(); index < chances.length - 1 && (left -= chances[index]) > 0;) index++;
  return index;
}

export class Regions {
  readonly #kernels = new Map<number, HmcKernel[]>();

  constructor(readonly all: Region[]) {}

  weightsAt(point: number[]): number[] {
    if (this.all.length === 1) return [1];
    const distances = this.all.map(({ surrogate: { frame } }) => distanceFrom(frame, point)),
      least = Math.min(...distances);
    const weights = distances.map((distance) => Math.exp((least - distance) / (2 * OVERLAP)));
    const sum = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / sum);
  }

  /** The index of the region that weighs most at a point. */
  nearest(point: number[]): number {
    const weights = this.weightsAt(point);
    return weights.indexOf(Math.max(...weights));
  }

  kernelsAt(temperature: number): HmcKernel[] {
    if (!this.#kernels.has(temperature)) {
      this.#kernels.set(temperature, this.all.map(({ surrogate }) => new HmcKernel(surrogate, temperature)));
    }
    return this.#kernels.get(temperature)!;
  }

  /** A plain random-walk step in one region's frame, which needs no surrogate. */
  randomStep(from: number[], random: Random): Proposal {
    const weights = this.weightsAt(from), own = drawIndex(weights, random), { frame } = this.all[own].surrogate;
    const kick = random.normals(from.length), spread = RANDOM_WALK / Math.sqrt(from.length);
    const point = coloured(frame, whitened(frame, from).map((value, k) => value + spread * kick[k]));
    return { point, logRatio: Math.log(this.weightsAt(point)[own] / weights[own]) };
  }

  /**
   * Where the short chain leads, with trajectories of about `length` σ. Undefined if it has not moved. With `tuning` the
   * regions' steps adapt, which is only for a warm-up.
   */
  wander(from: number[], length: number, temperature: number, random: Random, tuning = false): Proposal | undefined {
    const { all } = this, kernels = this.kernelsAt(temperature), several = all.length > 1;
    let point = from, weights = this.weightsAt(from), own = drawIndex(weights, random);
    const first = kernels[own].energy(from);
    /** Takes a point and its region with the chance that their weight gives, times the exponential of `gain`. */
    const consider = (there: number[], other: number, gain: number): void => {
      const theirs = this.weightsAt(there);
      if (!several || random.uniform() < Math.exp(gain) * theirs[other] / weights[own]) {
        [point, weights, own] = [there, theirs, other];
      }
    };
    for (
      let left = several ? STEPS.length * Math.min(MOST_PATHS, PATHS * all.length) : PATHS;
      left > 0;
      left--
    ) {
      const kind = STEPS[several ? random.below(STEPS.length) : 0];
      if (kind === "trajectory") {
        const there = kernels[own].transition(point, all[own].step, several ? SHORTER * length : length, random);
        if (tuning) all[own].step = tunedStep(all[own].step, there !== point);
        if (there !== point) consider(there, own, 0);
      } else if (kind === "change of region") {
        const other = drawIndex(weights, random);
        if (other !== own && random.uniform() < Math.exp(kernels[own].energy(point) - kernels[other].energy(point))) {
          own = other;
        }
      } else {
        // The point that has the same whitened coordinates in another region.
        const other = (own + 1 + random.below(all.length - 1)) % all.length;
        const [mine, theirs] = [own, other].map((index) => all[index].surrogate.frame),
          there = coloured(theirs, whitened(mine, point));
        if (!isInCube(there)) continue;
        consider(
          there,
          other,
          kernels[own].energy(point) - kernels[other].energy(there) + theirs.logVolume - mine.logVolume,
        );
      }
    }
    return point === from ? undefined : { point, logRatio: kernels[own].energy(point) - first };
  }
}
