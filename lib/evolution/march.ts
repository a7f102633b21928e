/** Evolving one span: each state is kept once those before it predict it, so that curves through them hold. */
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { formatNumber } from "../physics/units.ts";
import { advance, lossChange, stateOf } from "./advance.ts";
import type { State, Zones } from "./history.ts";
import { significantRange } from "./mesh.ts";
import { feedSteps, firstStep, imposedChange, landings } from "./pace.ts";
import { powersOf } from "./powers.ts";
import { Probe } from "./probe.ts";
import type { Span } from "./span.ts";
import { Stepper } from "./stepper.ts";

/** A kept state and what it took. */
export interface Stride {
  state: State;
  /** The solver's steps since the state before. */
  steps: number;
  /** Why it may miss the accuracy, if it may. */
  doubt?: string;
}

/** The most by which an interval outgrows the last, and the most steps that the changes within one can ask for. */
const MOST_GROWTH = 1.6, MOST_STEPS = 40;

/** Refuses a state that is not finite, or whose accelerator has pushed electrons against the top of the grid. */
function checkState(state: State): void {
  const { model: { ceiling, scenario }, stage, start, acceleration } = state.span;
  const where = `stages[${stage.index}]`, when = `${formatNumber(start + state.time)} s`;
  if (!state.powers.every(Number.isFinite)) {
    throw new InputError(`${where}: the electrons' power overflows at ${when}. Check the stage's rates and sizes.`);
  }
  if (!acceleration) return;
  const cells = state.cells("accelerator"), [, end] = significantRange(cells, 1e-4);
  if (end && cells.edges[end] > ceiling - 0.03) {
    const remedy = scenario.grid?.gammaMax
      ? "Raise or remove grid.gammaMax"
      : "Nothing limits their energy: add cooling, turbulence or an energyBudget, or stop the acceleration earlier";
    throw new InputError(
      `${where}.accelerator: electrons reach the top of the grid, γ = ${
        formatNumber(Math.exp(ceiling))
      }, at ${when}. ${remedy}.`,
    );
  }
}

/** The γ² moment's share in dips, and the steepness of a turnover, past which standard accuracy is not assured. */
const MOST_RIPPLE = 2e-3, STEEPEST_TURNOVER = 30;

function doubtAbout(
  state: State,
  { span, diffusion }: Stepper,
  next: { zones: Zones; settled: boolean },
): string | undefined {
  if (!next.settled) return "the Compton losses do not settle";
  if (state.time < 1e-3 * span.duration) return undefined;
  if (
    diffusion &&
    diffusion.ripple(next.zones.accelerator) > MOST_RIPPLE * Math.max(1, 100 * span.model.resolution.promise)
  ) {
    return "the accelerator's diffusion is too weak to smooth a sharp edge of its spectrum over the grid";
  }
  // The diffusion grid is not refined in an opaque zone, so it gives out sooner.
  const opaque = span.zones.find((zone) => state.emitter(zone).turnoverSlope > STEEPEST_TURNOVER / (diffusion ? 3 : 1));
  return opaque && `the ${opaque} is opaque far into the exponential tail of its synchrotron light`;
}

/** Yields the span's states in order, the one at its start first. */
export function* march(span: Span, initial: Zones): Generator<Stride> {
  const { resolution } = span.model, stepper = new Stepper(span, initial), probe = new Probe(span);
  const longest = span.stage.duration / (span.stage.steps ?? 1);
  let zones = initial, last = stateOf(span, 0, zones);
  last.powers = powersOf(last, zones, stepper);
  probe.accept(probe.read(last));
  yield { state: last, steps: 0 };

  const states = [last];
  /** `pace` is how many of the solver's steps a second of the last interval needed. */
  let size = firstStep(stepper, last), pace = 0, landed = 0;
  for (const landing of landings(span)) {
    const before = states.length;
    while (last.time < landing) {
      const left = landing - last.time;
      // The shortest step grows with the states kept, so that noise cannot hold the run at a crawl.
      const share = Math.min(0.05, 5e-4 * (1 + ((states.length - before) / 120) ** 3));
      const shortest = Math.max(share * (last.time - landed), 1e-10 * last.time);
      size = Math.max(size, shortest);
      const taken = size >= left ? left : Math.min(size, left / 2), time = taken === left ? landing : last.time + taken;
      const imposed = imposedChange(span, last.time, time);
      const wanted = Math.max(imposed / resolution.stepChange, Math.min(pace * taken, MOST_STEPS));
      const steps = Math.max(1, Math.ceil(wanted), Math.ceil(taken / longest - 1e-9));
      const next = advance(stepper, states, zones, time, steps), { state } = next;
      state.powers = powersOf(state, next.zones, stepper);
      const reading = probe.read(state), { surprise, change } = probe.judge(reading);

      const checked = states.length > 4;
      const needed = Math.max(
        feedSteps(state, taken, change.accelerator),
        lossChange(last, state) / resolution.stepChange,
      );
      const error = Math.max(surprise / resolution.surprise, next.settled ? 0 : 2);
      const excess = Math.max(change.blob, change.accelerator, 2 * imposed) /
        resolution.stateChange;
      pace = needed / taken;
      if (checked && taken > shortest && (error > 1 || excess > 1.25)) {
        size = taken * Math.max(0.25, Math.min(0.8 * error ** (-1 / 3), 0.9 / excess));
        continue;
      }
      if (checked && Math.min(needed, MOST_STEPS) > 1.5 * steps) continue;

      checkState(state);
      if (states.push(last = state) > LIMITS.states) {
        throw new InputError(`stages[${span.stage.index}] varies too fast to follow with ${LIMITS.states} states.`);
      }
      probe.accept(reading);
      zones = next.zones;
      const growth = checked ? Math.min(MOST_GROWTH, 0.8 * error ** -0.25, 1 / excess) : 1.15;
      size = taken * Math.max(0.25, growth);
      yield { state, steps, doubt: checked ? doubtAbout(state, stepper, next) : undefined };
    }
    landed = landing;
  }
}
