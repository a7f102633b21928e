/** The pieces of a fit. Each is a pure function of plain data, so any worker, or a later run, gives the same answer. */
import { sumOfSquares } from "../numerics/least-squares.ts";
import { Random } from "../numerics/random.ts";
import type { Scenario } from "../scenario/types.ts";
import { Chain, type ChainState, type Draws, type Target } from "./chain.ts";
import { type FigureDraws, figuresAt } from "./derived.ts";
import {
  barrierBetween,
  drawStart,
  explore,
  type Held,
  type LocalFit,
  type Mode,
  type Objective,
  polish,
  refit,
} from "./descent.ts";
import { excessOfDrawn } from "./knots/knot-sampler.ts";
import { Marginal } from "./knots/marginal.ts";
import { type Lead, scanMoment } from "./moment-scan.ts";
import { emptyTally, objectiveOf, type Setting, type Tally } from "./objective.ts";
import { Problem } from "./problem.ts";
import { swapsOf } from "./swaps.ts";
import { warmUp, warmUpKnots } from "./warm-up.ts";

/** What each kind of task takes and gives. */
export interface Kinds {
  /** From `start`, or a hop from `around`, or else a random point. */
  explore: { takes: { seed: number; index: number; start?: number[]; around?: number[] }; gives: LocalFit | undefined };
  /** Other places for the free moment with this index, from the best fit. */
  scan: { takes: { moment: number; best: number[] }; gives: Lead[] };
  polish: { takes: { start: number[] }; gives: Mode | undefined };
  refit: { takes: { starts: number[][]; held: Held; thorough: boolean }; gives: LocalFit | undefined };
  pass: { takes: { from: number[]; to: number[] }; gives: number };
  warmUp: { takes: { seed: number; chain: number; modes: Mode[] }; gives: ChainState };
  draw: { takes: { state: ChainState; count: number }; gives: { state: ChainState } & Draws };
  /** −2 ln of the density at some points, with knots drawn from Laplace's Gaussian. Null where the model is impossible. */
  weigh: { takes: { seed: number; index: number; points: number[][] }; gives: (number | null)[] };
  /** The derived figures at some points of the unit cube, each followed by any knots. */
  derive: { takes: { points: number[][] }; gives: FigureDraws };
}

export type FitRequest = { [Kind in keyof Kinds]: { kind: Kind } & Kinds[Kind]["takes"] }[keyof Kinds];

/** `id` tells one fit's scenario from another's. */
export type FitTask = { id: string; scenario: Scenario; setting: Setting; request: FitRequest };

export interface Outcome<Kind extends keyof Kinds = keyof Kinds> {
  found: Kinds[Kind]["gives"];
  tally: Tally;
}

/** Where a worker finds this module, however the package was installed. */
export const WORKER_MODULE: string = import.meta.url;

/** Each kind of work has random numbers of its own. */
export const STREAMS = { search: 1, chain: 2, summary: 3, evidence: 5 };
/** The step of finite differences in the unit cube: the grid engine is smooth, and the adaptive engine's steps adapt. */
const DIFFERENCE_STEPS = { grid: 2e-4, adaptive: 4e-3 };

export function differenceStepOf({ engine }: Setting): number {
  return typeof engine === "number" ? DIFFERENCE_STEPS.grid : DIFFERENCE_STEPS.adaptive;
}

let known: { id: string; problem: Problem } | undefined;

export function perform(problem: Problem, setting: Setting, request: FitRequest): Outcome {
  const tally = emptyTally(), marginal = problem.drivers.size ? new Marginal(problem, setting) : undefined;
  const exact = objectiveOf(problem, setting, tally, { marginal });
  const objective: Objective = {
    size: problem.parameters.length,
    exact,
    marginal,
    softened: objectiveOf(problem, { ...setting, anchors: undefined }, tally, { softened: true }),
    differenceStep: differenceStepOf(setting),
  };
  const target = (ordered?: boolean): Target => ({ marginal, ...ordered && { logCopies: swapsOf(problem).logCopies } });
  switch (request.kind) {
    case "explore": {
      const start = request.start ??
        drawStart(objective, Random.of(request.seed, STREAMS.search, request.index), request.around);
      return { found: start && explore(objective, start), tally };
    }
    case "scan":
      return { found: scanMoment(problem, objective, request.moment, request.best), tally };
    case "polish":
      return { found: polish(objective, request.start), tally };
    case "refit":
      return { found: refit(objective, request.starts, request.held, request.thorough), tally };
    case "pass":
      return { found: barrierBetween(objective, request.from, request.to), tally };
    case "warmUp": {
      const { seed, chain, modes } = request, { logCopies } = swapsOf(problem);
      // A stored search may have a mode with its pulses in another order. An ordered chain could make no step there.
      const ordered = modes.every(({ position }) => logCopies(position) > -Infinity), own = target(ordered);
      const state = warmUp(exact, modes, chain % modes.length, Random.of(seed, STREAMS.chain, chain), own);
      return { found: { ...marginal ? warmUpKnots(exact, own, state) : state, ordered }, tally };
    }
    case "draw": {
      const chain = new Chain(exact, request.state, target(request.state.ordered)), draws = chain.draw(request.count);
      return { found: { ...draws, state: chain.state }, tally };
    }
    case "weigh": {
      const random = Random.of(request.seed, STREAMS.evidence, request.index);
      const costs = request.points.map((point) => {
        const residuals = exact(point);
        const cost = residuals && sumOfSquares(residuals) + (marginal ? excessOfDrawn(marginal, point, random) : 0);
        return cost! < Infinity ? cost! : null;
      });
      return { found: costs, tally };
    }
    case "derive":
      return { found: figuresAt(problem, request.points.map((point) => problem.valuesAt(point))), tally };
  }
}

export function runTask({ id, scenario, setting, request }: FitTask): Outcome {
  if (known?.id !== id) known = { id, problem: new Problem(scenario) };
  return perform(known.problem, setting, request);
}
