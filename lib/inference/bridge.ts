/**
 * The integral of exp(−cost / 2) over the unit cube, by bridge sampling (Meng & Wong 1996) between a posterior's draws and
 * a mixture of Gaussians. The mixture is fitted to the first half of each chain and compared with the second, so that it
 * cannot flatter itself.
 */
import { momentsOf } from "../numerics/matrices.ts";
import type { Random } from "../numerics/random.ts";
import { type Cluster, clustersOf, distanceFrom } from "./clusters.ts";
import { diagnose } from "./diagnostics.ts";
import { drawIndex, isInCube } from "./regions.ts";
import { coloured } from "./surrogate.ts";

/** The mixture has a Gaussian for this many draws in each dimension, and at most the second number of them. */
const DRAWS_EACH = 20, MOST_GAUSSIANS = 16;
/** The share of the mixture that lies within the cube is counted until this many draws do, which gives it to 1%. */
const INSIDE = 10_000;
/** The iteration converges geometrically, and in under ten steps unless the two distributions barely overlap. */
const MOST_ITERATIONS = 1000, SETTLED = 1e-8;

export interface Integral {
  /** Its logarithm. */
  value: number;
  /** The standard error of that. */
  error: number;
}

/** Whether each half of the chains has moved more often than there are parameters. Else it spans no volume. */
export function haveMoved(chains: number[][][]): boolean {
  const half = chains[0].length >> 1, size = chains[0][0].length - 1;
  return [0, half].every((first) => {
    const points = chains.flatMap((draws) => draws.slice(first, first + half).map((draw) => draw.slice(0, -1).join()));
    return new Set(points).size - chains.length > size;
  });
}

export class Bridge {
  readonly #clusters: Cluster[];
  readonly #random: Random;
  /** ln of the share of the mixture within the cube. */
  readonly #logInside: number;
  /** ln of the integrand over the mixture's density: at each chain's later draws, and at the mixture's own. */
  readonly #atChains: number[][];
  readonly #atMixture: number[] = [];

  /** Each draw is a point of the unit cube, and then its cost. The chains must pass `haveMoved`. */
  constructor(chains: number[][][], random: Random) {
    const half = chains[0].length >> 1,
      points = chains.flatMap((draws) => draws.slice(0, half).map((draw) => draw.slice(0, -1)));
    this.#clusters = clustersOf(
      points,
      Math.min(MOST_GAUSSIANS, Math.floor(points.length / (DRAWS_EACH * points[0].length))),
    );
    this.#random = random;
    let tries = 0;
    for (let inside = 0; inside < INSIDE; tries++) inside += Number(isInCube(this.#drawn()));
    this.#logInside = Math.log(INSIDE / tries);
    this.#atChains = chains.map((draws) =>
      draws.slice(half).map((draw) => this.#logRatio(draw.slice(0, -1), draw.at(-1)!))
    );
  }

  #drawn(): number[] {
    const { frame } = this.#clusters[drawIndex(this.#clusters.map(({ share }) => share), this.#random)];
    return coloured(frame, this.#random.normals(frame.centre.length));
  }

  #logRatio(point: number[], cost: number): number {
    const logs = this.#clusters.map(({ frame, share }) => Math.log(share) - distanceFrom(frame, point) / 2),
      highest = Math.max(...logs);
    const logSum = highest + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - highest), 0));
    return -cost / 2 - logSum + point.length * Math.log(2 * Math.PI) / 2 + this.#logInside;
  }

  /** Draws of the mixture within the cube, whose costs `add` then needs. */
  propose(count: number): number[][] {
    const points: number[][] = [];
    while (points.length < count) points.push(...[this.#drawn()].filter(isInCube));
    return points;
  }

  add(point: number[], cost: number): void {
    this.#atMixture.push(this.#logRatio(point, cost));
  }

  /** From the draws so far. Undefined if none of the mixture's has any density. The error is Frühwirth-Schnatter's (2004). */
  integral(): Integral | undefined {
    const chains = this.#atChains, all = chains.flat(), mixture = this.#atMixture;
    const effective = Math.min(all.length, diagnose(chains).effectiveSamples),
      share = effective / (effective + mixture.length);
    let value = all.toSorted((a, b) => a - b)[all.length >> 1];
    // The optimal bridge, over the mixture's density and over the posterior's.
    const overMixture = (log: number): number => 1 / (share + (1 - share) * Math.exp(value - log));
    const overPosterior = (log: number): number => 1 / (share * Math.exp(log - value) + 1 - share);
    const moments = (logs: number[], f: (log: number) => number): [mean: number, variance: number] => {
      const { mean: [mean], covariance: [[variance]] } = momentsOf(logs.map((log) => [f(log)]));
      return [mean, variance];
    };
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const [top, topVariance] = moments(mixture, overMixture), [bottom, bottomVariance] = moments(all, overPosterior);
      const change = Math.log(top / bottom);
      if (!Number.isFinite(change)) return undefined;
      value += change;
      if (Math.abs(change) > SETTLED && iteration + 1 < MOST_ITERATIONS) continue;
      const variance = topVariance / (top * top * mixture.length) + bottomVariance / (bottom * bottom * effective);
      return { value, error: Math.sqrt(variance + (1 - Math.exp(this.#logInside)) / INSIDE) };
    }
  }
}
