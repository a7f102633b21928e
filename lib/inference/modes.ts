/** Which of many minima are modes of their own, and what share of the posterior each holds. */
import { inverse } from "../numerics/matrices.ts";
import { distanceSquared, type LocalFit, type Mode } from "./descent.ts";
import { logMassOf } from "./mode-mass.ts";
import type { Swaps } from "./swaps.ts";

/** Two minima are one mode if either lies within this many σ of the other. */
const SAME_MODE = 4;
/** A minimum this far above a better one is not the floor of the same valley, which a descent follows to well within it. */
const OTHER_LEVEL = 9;
/** A mode holds mass if it has this share of another's, which allows for Laplace's estimate being ten times too low. */
const LEAST_SHARE = 1e-3;
/**
 * A mode is sampled if ln of its estimated mass is within this of the heaviest one's. At most so many are, since each
 * chain trains a surrogate of each.
 */
const SAMPLED = 8, MOST_SAMPLED = 4;

/** The logarithm of a minimum's mass, with all its copies that have swapped pulses. Without a curvature it has none. */
export function logMassWith(swaps: Swaps, minimum: LocalFit & Partial<Mode>): number {
  return minimum.covariance ? logMassOf(minimum as Mode) + Math.log(swaps.count(minimum.position)) : -Infinity;
}

/** Each mode's share of the posterior, by Laplace's approximation. */
export function sharesOf(swaps: Swaps, modes: Mode[]): number[] {
  const logs = modes.map((mode) => logMassWith(swaps, mode)), most = Math.max(...logs);
  const masses = logs.map((log) => Math.exp(log - most)), total = masses.reduce((a, b) => a + b);
  return masses.map((mass) => mass / total);
}

/**
 * Each mode's share of some draws. A draw belongs to the mode whose quadratic cost is least there. The distance in σ
 * alone would give a wide mode the draws of a narrow one that lies within it.
 */
export function sharesOfDraws(modes: Mode[], points: number[][]): number[] {
  const precisions = modes.map(({ covariance }) => inverse(covariance)), counts = modes.map(() => 0);
  for (const point of points) {
    const costs = modes.map(({ position, cost }, m) => cost + distanceSquared(precisions[m], position, point));
    counts[costs.indexOf(Math.min(...costs))]++;
  }
  return counts.map((count) => count / points.length);
}

/** The modes that hold enough of the posterior, the heaviest first. */
export function modesToSample(swaps: Swaps, modes: Mode[]): Mode[] {
  const weighed = modes.map((mode) => ({ mode, logMass: logMassWith(swaps, mode) }))
    .sort((a, b) => b.logMass - a.logMass);
  const heavy = weighed.filter(({ logMass }) => !(logMass < weighed[0].logMass - SAMPLED));
  return heavy.slice(0, MOST_SAMPLED).map(({ mode }) => mode);
}

/**
 * Those of some minima, sorted by cost, that lie within `reach` of the first or hold mass. If they are over `most`, the
 * lowest and the heaviest are taken in turn.
 */
export function contenders<T extends LocalFit>(swaps: Swaps, all: T[], reach: number, most: number = all.length): T[] {
  const masses = new Map(all.map((minimum) => [minimum, logMassWith(swaps, minimum)]));
  const least = Math.max(...masses.values()) + Math.log(LEAST_SHARE);
  const low = all.filter(({ cost }) => cost <= all[0].cost + reach);
  const heavy = all.filter((minimum) => masses.get(minimum)! > least).sort((a, b) => masses.get(b)! - masses.get(a)!);
  const chosen = [...new Set(all.flatMap((_, i) => [low[i], heavy[i]].filter(Boolean)))].slice(0, most);
  return all.filter((minimum) => chosen.includes(minimum));
}

/** Whether a mode is a plateau or a wide basin that holds mass far above a better one. It then needs no barrier. */
export function holdsMassAbove(mode: Mode, better: Mode): boolean {
  return mode.cost > better.cost + OTHER_LEVEL && logMassOf(mode) > logMassOf(better) + Math.log(LEAST_SHARE);
}

/** The best of each group of minima that belong together, the best first. */
export function distinctModes(all: Mode[]): Mode[] {
  const kept: Mode[] = [];
  const reaches = ({ covariance, position }: Mode, other: Mode): boolean =>
    distanceSquared(inverse(covariance), position, other.position) < SAME_MODE ** 2;
  for (const mode of all.toSorted((a, b) => a.cost - b.cost)) {
    const belongsTo = (better: Mode): boolean =>
      reaches(better, mode) || (reaches(mode, better) && !holdsMassAbove(mode, better));
    if (!kept.some(belongsTo)) kept.push(mode);
  }
  return kept;
}
