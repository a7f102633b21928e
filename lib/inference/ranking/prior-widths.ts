/**
 * How a difference in evidence depends on the widths of the priors that two fits do not share. While a prior holds the
 * whole posterior, the evidence is inversely proportional to its width.
 */
import { ONE_SIGMA } from "../diagnostics.ts";
import { priorOf } from "../parameter-prior.ts";
import { coordinateOf, type Parameter } from "../parameters.ts";
import type { FinishedFit } from "./finished-fit.ts";

/** A free parameter's prior. */
export interface PriorWidth {
  path: string;
  /** Equal in two fits if they have the same prior on the same number. */
  identity: string;
  /** The logarithm of the prior's 68% range over the posterior's, in the coordinate in which the prior is uniform. */
  excess: number;
}

/** The priors that would bring two fits level, if each were changed by the factor. */
export interface PriorChange {
  paths: string[];
  factor: number;
}

/** The data constrain a parameter whose prior is this many times as wide as its posterior. Widening any other may cost nothing. */
const CONSTRAINED = 2;
/** No choice of a prior is uncertain by more than this factor. */
const MOST_FACTOR = 1e6;

function priorRange(parameter: Parameter): number {
  const [low, high] = ONE_SIGMA.map(priorOf(parameter).quantile);
  return coordinateOf(parameter, high) - coordinateOf(parameter, low);
}

/** `sharedSet` gives an observation's index in the order that all the fits share. */
export function priorWidths({ problem, summary }: FinishedFit, sharedSet: (set: number) => number): PriorWidth[] {
  return problem.parameters.map((parameter) => {
    const { path, keys, from, to, log, gaussian } = parameter, { low, high } = summary.parameters[path];
    const place = keys[0] === "observations" ? keys.with(1, sharedSet(keys[1] as number)) : keys;
    const range = coordinateOf(parameter, high) - coordinateOf(parameter, low);
    return {
      path,
      identity: JSON.stringify([place, from, to, log, gaussian]),
      excess: Math.max(0, Math.log(priorRange(parameter) / range)),
    };
  });
}

function unshared(own: PriorWidth[], other: PriorWidth[]): PriorWidth[] {
  return own.filter(({ identity }) => !other.some((prior) => prior.identity === identity));
}

function change(priors: PriorWidth[], logFactor: number): PriorChange | undefined {
  const factor = Math.exp(logFactor);
  return factor <= MOST_FACTOR ? { paths: priors.map(({ path }) => path), factor } : undefined;
}

/** How the loser's own priors would gain it `lead` in ln Z. Each gains only until it is as narrow as its posterior. */
export function narrowing(winner: PriorWidth[], loser: PriorWidth[], lead: number): PriorChange | undefined {
  const priors = unshared(loser, winner), rising = priors.map(({ excess }) => excess).sort((a, b) => a - b);
  let needed = lead;
  for (const [k, excess] of rising.entries()) {
    const share = needed / (rising.length - k);
    if (share <= excess) return change(priors, share);
    needed -= excess;
  }
  return undefined;
}

/** How the winner's own priors would lose it `lead` in ln Z. */
export function widening(winner: PriorWidth[], loser: PriorWidth[], lead: number): PriorChange | undefined {
  const priors = unshared(winner, loser).filter(({ excess }) => excess > Math.log(CONSTRAINED));
  return priors.length ? change(priors, lead / priors.length) : undefined;
}
