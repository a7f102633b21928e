/**
 * The step controller. It evolves one span and chooses which states to keep.
 *
 * 1. Propose a step, and the number of substeps that the solvers take within it.
 * 2. Advance the electrons, iterating the losses on their own light.
 * 3. Estimate the local error: how far the new state's light lies from the cubic through the four states before it.
 * 4. Reject a step that erred or changed too much, and try a shorter one. Repeat one that had too few substeps.
 * 5. Keep the state, and scale the next step by the error.
 */
import type { Model } from "../../../blob/model.ts";
import type { Span } from "../../../blob/span.ts";
import { type KeptState, keptState } from "../history/history.ts";
import { powersOf } from "../history/powers.ts";
import { State } from "../history/state.ts";
import { UNCHECKED_INTERVALS } from "../history/track.ts";
import { CoupledZones, type Zones } from "../solvers/coupled-zones.ts";
import { tryKineticStep } from "../kinetic/step.ts";
import { lossChange, tryStep } from "./feedback.ts";
import { ErrorEstimator } from "./local-error.ts";
import { caveatOf, checkState } from "./state-checks.ts";
import { StepLimits, stepsForOutflow } from "./step-limits.ts";
import { STEP, SUBSTEPS } from "../tuning.ts";

/** The extrapolation's error goes as the fourth power of all its steps, and nearer the third power of the last alone. */
const ORDER_KEPT = 4, ORDER_REJECTED = 3;
/** No step is shorter than this share of the time since the span's start, below which times lose their digits. */
const CLOCK_PRECISION = 1e-10;

/** A kept state, and the work that it took. */
export interface Accepted {
  state: KeptState;
  /** The substeps since the state before. */
  steps: number;
  /** Why it may miss the accuracy, if it may. */
  caveat?: string;
}

/** The shortest step at `time`, when `count` states have been kept since the breakpoint at `since`. */
function shortestStep(time: number, since: number, count: number, longest: number): number {
  const share = Math.min(STEP.shortest.last, STEP.shortest.first * (1 + (count / STEP.shortest.doubledAfter) ** 3));
  return Math.max(Math.min(share * (time - since), STEP.shortestNearPulse * longest), CLOCK_PRECISION * time);
}

/** Yields the span's states in order, the one at its start first. */
export function* evolveSpan(model: Model, span: Span, initial: Zones): Generator<Accepted> {
  const { resolution } = model, solver = new CoupledZones(model, span, initial);
  const limits = new StepLimits(solver), estimator = new ErrorEstimator(model, span);
  const longestSolverStep = span.stage.duration / (span.stage.given.steps ?? 1);
  const first = State.of(model, span, 0, initial), states = [keptState(first, powersOf(first, initial, solver))];
  estimator.accept(estimator.read(states[0]));
  yield { state: states[0], steps: 0 };

  let zones = initial, proposed = limits.firstStep(first, solver.injected), stepsPerSecond = 0, since = 0;
  for (const breakpoint of span.breakpoints) {
    const before = states.length;
    for (let last = states.at(-1)!; last.time < breakpoint; last = states.at(-1)!) {
      const left = breakpoint - last.time, longest = limits.longestStep(last.time);
      const shortest = shortestStep(last.time, since, states.length - before, longest);
      proposed = Math.max(Math.min(proposed, longest), shortest);
      // A near breakpoint is reached in two equal steps, and not in a long one and a very short one.
      const step = proposed >= left ? left : Math.min(proposed, left / 2);
      const time = step === left ? breakpoint : last.time + step, imposed = limits.imposedChange(last.time, time);
      const steps = Math.ceil(Math.max(
        1,
        imposed / resolution.stepChange,
        Math.min(Math.max(stepsPerSecond * step, limits.stepsForCurves(last.time, time)), SUBSTEPS.most),
        step / longestSolverStep - CLOCK_PRECISION,
      ));

      const trial = (zones.photons ? tryKineticStep : tryStep)(solver, states, zones, time, steps);
      const state = keptState(trial.state, powersOf(trial.state, trial.zones, solver));

      const reading = estimator.read(state), { localError, change, outflowChange } = estimator.estimate(reading);
      const error = Math.max(localError / resolution.localError, trial.converged ? 0 : STEP.unconvergedError);
      const changeRatio = Math.max(change.blob, change.accelerator, STEP.imposedWeight * imposed) /
        resolution.stateChange;
      const needed = Math.max(
        stepsForOutflow(last, state, outflowChange),
        SUBSTEPS.lossWeight * lossChange(last, state) / resolution.stepChange,
      );
      stepsPerSecond = needed / step;

      const checked = states.length > UNCHECKED_INTERVALS;
      if (checked && step > shortest && (error > 1 || changeRatio > STEP.changeSlack)) {
        const factor = Math.min(STEP.safety * error ** (-1 / ORDER_REJECTED), STEP.changeSafety / changeRatio);
        proposed = step * Math.max(STEP.leastFactor, factor);
        continue;
      }
      if (checked && Math.min(needed, SUBSTEPS.most) > SUBSTEPS.slack * steps) continue;

      checkState(state);
      states.push(state);
      estimator.accept(reading);
      zones = trial.zones;
      const growth = checked
        ? Math.min(STEP.mostFactor, STEP.safety * error ** (-1 / ORDER_KEPT), 1 / changeRatio)
        : STEP.uncheckedGrowth;
      proposed = step * Math.max(STEP.leastFactor, growth);
      yield { state, steps, caveat: checked ? caveatOf(last, trial, solver) : undefined };
    }
    since = breakpoint;
  }
}
