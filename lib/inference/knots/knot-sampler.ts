/**
 * The knots' part of a Markov chain. They are carried as their offset u from the peak, in the units of Laplace's Gaussian:
 * knots = peak + L⁻ᵀ u. A step of the parameters keeps u, so the knots follow the peak and the step is as long as if they
 * were integrated out. The chain's density is the exact one in these coordinates, so a poor approximation can only slow it.
 *
 * u itself moves by Hamiltonian trajectories in which the Gaussian part is an exact rotation, which is known as split
 * Hamiltonian Monte Carlo. They follow the light of `KnotLight`, and for a zone's knots one run accepts or rejects
 * the result.
 */
import { typedDot } from "../../numerics/matrices.ts";
import type { Random } from "../../numerics/random.ts";
import { addScaled } from "../../numerics/vectors.ts";
import type { KnotFit, Marginal } from "./marginal.ts";

/** Plain data. */
export interface KnotState {
  offsets: number[];
  /** The angle of one step of a trajectory, and of the whole. A quarter of a turn gives an independent draw. */
  step: number;
  angle: number;
}

const QUARTER_TURN = Math.PI / 2;
/** The most steps in a trajectory, and the most trajectories between two steps of the parameters. */
const MOST_STEPS = 40, MOST_TRAJECTORIES = 4;
/** Tuning aims at these shares of accepted trajectories and of accepted runs, and changes a logarithm at this rate. */
const ACCEPTED = { step: 0.8, angle: 0.5 }, ADAPTING = 0.25;

/** At the peak, where the model is known to be possible. */
export function firstKnotState(size: number): KnotState {
  return { offsets: new Array(size).fill(0), step: QUARTER_TURN / 4, angle: QUARTER_TURN / 2 };
}

/** The knots at some offsets from a fit's peak. */
export function knotsAt({ peak }: KnotFit, offsets: Float64Array): Float64Array {
  const knots = peak.factor.solveUpper(offsets);
  addScaled(knots, peak.knots, 1);
  return knots;
}

/** The chain's knots at a point, and by how much −2 ln of the exact density there exceeds Laplace's. */
export interface KnotsThere {
  fit: KnotFit;
  excess: number;
}

function excessAt(marginal: Marginal, fit: KnotFit, offsets: Float64Array): number {
  const { cost, occam } = fit.peak;
  return marginal.exactCost(fit, knotsAt(fit, offsets)) - cost - typedDot(offsets, offsets) + occam - fit.occam;
}

/** That excess at a point, for knots that are drawn from Laplace's Gaussian there. */
export function excessOfDrawn(marginal: Marginal, point: number[], random: Random): number {
  const fit = marginal.at(point);
  return excessAt(marginal, fit, Float64Array.from(random.normals(fit.peak.knots.length)));
}

export class KnotSampler {
  readonly #marginal: Marginal;
  readonly #tuning: Omit<KnotState, "offsets">;
  #offsets: Float64Array;
  here: KnotsThere;

  constructor(marginal: Marginal, { offsets, ...tuning }: KnotState, point: number[]) {
    [this.#marginal, this.#offsets, this.#tuning] = [marginal, Float64Array.from(offsets), tuning];
    this.here = this.at(point);
  }

  get state(): KnotState {
    return { offsets: Array.from(this.#offsets), ...this.#tuning };
  }

  get knots(): Float64Array {
    return knotsAt(this.here.fit, this.#offsets);
  }

  /** The present offsets at another point. */
  at(point: number[]): KnotsThere {
    const fit = this.#marginal.at(point);
    return { fit, excess: excessAt(this.#marginal, fit, this.#offsets) };
  }

  /** One trajectory's end, the chance of accepting it, and how much the approximate light changes the excess. */
  #trajectory(random: Random): { offsets: Float64Array; chance: number; change: number } {
    const { fit } = this.here,
      offsets = this.#offsets.slice(),
      velocity = Float64Array.from(random.normals(offsets.length));
    const angle = this.#tuning.angle * (0.5 + random.uniform() / 2);
    const count = Math.min(MOST_STEPS, Math.ceil(angle / this.#tuning.step)),
      size = Math.min(this.#tuning.step, angle / count);
    const [cos, sin] = [Math.cos(size), Math.sin(size)],
      kinetic = typedDot(velocity, velocity),
      norm = typedDot(offsets, offsets);
    let first = 0, last = 0;
    for (let step = 0; step <= count && last < Infinity; step++) {
      const here = fit.posterior.at(knotsAt(fit, offsets)), kick = step && step < count ? size : size / 2;
      [first, last] = [step ? first : here.cost, here.cost];
      addScaled(velocity, fit.peak.factor.solveLower(here.gradient()), -kick);
      addScaled(velocity, offsets, kick);
      for (let k = 0; step < count && k < offsets.length; k++) {
        const u = offsets[k], v = velocity[k];
        offsets[k] = cos * u + sin * v;
        velocity[k] = cos * v - sin * u;
      }
    }
    const chance = Math.min(1, Math.exp((first + kinetic - last - typedDot(velocity, velocity)) / 2)) || 0;
    return { offsets, chance, change: last - first - typedDot(offsets, offsets) + norm };
  }

  /** Moves the knots at the present point. With `tuning` the trajectories adapt, which a chain may do only as it warms up. */
  move(random: Random, tuning = false): void {
    const tune = (key: keyof typeof ACCEPTED, chance: number): void => {
      if (!tuning) return;
      this.#tuning[key] = Math.min(QUARTER_TURN, this.#tuning[key] * Math.exp(ADAPTING * (chance - ACCEPTED[key])));
    };
    for (let left = Math.min(MOST_TRAJECTORIES, Math.round(QUARTER_TURN / this.#tuning.angle)); left > 0; left--) {
      const { offsets, chance, change } = this.#trajectory(random), { fit } = this.here;
      tune("step", chance);
      if (!(random.uniform() < chance)) continue;
      const excess = excessAt(this.#marginal, fit, offsets),
        exact = Math.min(1, Math.exp((this.here.excess + change - excess) / 2)) || 0;
      tune("angle", exact);
      if (random.uniform() < exact) [this.#offsets, this.here] = [offsets, { fit, excess }];
    }
  }
}
