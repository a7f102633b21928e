/**
 * Trains surrogates for a posterior that one polynomial for each mode cannot follow, such as a long curved ridge. In each
 * round the surrogates are sampled, the true likelihood is evaluated at those draws, and all the plausible points so far
 * are divided into regions anew. Each region's surrogate reaches a little beyond its points, so the regions spread along
 * the ridge until they cover it.
 */
import { type Residuals, sumOfSquares } from "../numerics/least-squares.ts";
import { momentsOf } from "../numerics/matrices.ts";
import type { Random } from "../numerics/random.ts";
import { MOVES, TEMPERATURE } from "./chain.ts";
import { clustersOf, distanceFrom } from "./clusters.ts";
import { type Region, Regions } from "./regions.ts";
import { fitSurrogate, frameOf, monomialsOf, type TrainingPoint } from "./surrogate.ts";

/** The evaluations in a round and the training points of a region, for each monomial. A round has at least the third number. */
const ROUND = 2, TRAINING = 3, SHORTEST_ROUND = 100;
/** There is a region for as many plausible points as there are monomials, up to this many. More slow each proposal. */
const MOST_REGIONS = 32;
/** Every other draw is at this temperature, so that they cover the tails and find where a ridge goes on. */
const EXPLORING = 2;
/**
 * A round is good if this share of independent proposals would be accepted, and it adds less than the second number to ln
 * of the plausible points' volume. The rounds end after so many good ones in a row, or at the last number in all.
 */
const ACCEPTED = 0.5, STILL_GROWING = 0.1, GOOD_ROUNDS = 2, MOST_ROUNDS = 16;
/** A point is plausible if its sum of squares is within this many standard deviations of the posterior's usual one. */
const PLAUSIBLE = 4;

/** The mean chance of accepting one of some draws in place of another, given ln of their true density over the surrogate's. */
function acceptanceOf(logWeights: number[]): number {
  const highest = Math.max(...logWeights), weights = logWeights.map((own) => Math.exp(own - highest));
  const sum = weights.reduce((a, b) => a + b, 0);
  return weights.reduce((total, a) => total + weights.reduce((own, b) => own + Math.min(a, b), 0), 0) /
      (sum * weights.length) || 0;
}

/**
 * Better regions than `first`, or those if they are good enough. `training` has the points known so far, and gains the new
 * ones. `weighed` gives a point its weight. `least` is the sum of squares of the poorest mode that is to be covered.
 */
export function refine(
  residuals: Residuals,
  first: Region[],
  training: TrainingPoint[],
  { starts, least, weighed }: {
    starts: number[][];
    least: number;
    weighed: (point: Omit<TrainingPoint, "weight">) => TrainingPoint;
  },
  random: Random,
): Region[] {
  const size = starts[0].length, monomials = monomialsOf(size).length / 3;
  const highest = least + size + PLAUSIBLE * Math.sqrt(2 * size);
  const plausible = training.filter((own) => sumOfSquares(own.residuals) < highest).map(({ point }) => point);
  let regions = new Regions(first), volume = -Infinity;
  for (let round = 0, good = 0; round < MOST_ROUNDS; round++) {
    const logWeights: number[] = [], count = Math.max(SHORTEST_ROUND, Math.ceil(ROUND * monomials));
    const walkers = [starts[round % starts.length], starts[round % starts.length]];
    for (let draw = 0; draw < count; draw++) {
      const hot = draw % 2, temperature = hot ? EXPLORING : TEMPERATURE;
      // A walker that has strayed into a false minimum of the surrogates starts again from a plausible point.
      const point = regions.wander(walkers[hot], MOVES[0].length, temperature, random, true)?.point,
        found = point && residuals(point);
      const cost = found ? sumOfSquares(found) : Infinity;
      walkers[hot] = cost < least + temperature * (highest - least)
        ? point!
        : plausible[random.below(plausible.length)];
      if (found) training.push(weighed({ point: point!, residuals: found }));
      if (cost < highest) plausible.push(point!);
      if (!hot && point) {
        logWeights.push(regions.kernelsAt(TEMPERATURE)[regions.nearest(point)].energy(point) - cost / 2);
      }
    }
    if (plausible.length <= 2 * size) continue;
    const { mean, covariance } = momentsOf(plausible), before = volume;
    volume = frameOf(mean, covariance).logVolume;
    good = acceptanceOf(logWeights) > ACCEPTED && volume - before < STILL_GROWING ? good + 1 : 0;
    if (good === GOOD_ROUNDS) break;
    const wanted = Math.min(MOST_REGIONS, Math.max(first.length, plausible.length / monomials));
    const old = regions;
    regions = new Regions(
      clustersOf(plausible, wanted).map(({ frame }): Region => {
        const nearest = training.map((own) => ({ own, distance: distanceFrom(frame, own.point) }))
          .sort((a, b) => a.distance - b.distance).slice(0, Math.ceil(TRAINING * monomials));
        return {
          surrogate: fitSurrogate(frame, nearest.map(({ own }) => own)),
          step: old.all[old.nearest(frame.centre)].step,
        };
      }),
    );
  }
  return regions.all;
}
