/** The electrons between two kept states. */
import { intervalOf } from "../numerics/grids.ts";
import { spanOf } from "../scenario/model.ts";
import { lossesThrough, stateOf } from "./advance.ts";
import { type History, segmentEnds, type State } from "./history.ts";
import { Stepper } from "./stepper.ts";

/** The solver's steps across a whole interval between kept states. */
const STEPS = 6;

/** The segment's states, the index of the last one not after a blob time, and that time since the segment's start. */
export function locate({ segments }: History, time: number): { states: State[]; index: number; local: number } {
  const { span, states } = segments[spanOf(segmentEnds(segments), time)];
  const local = Math.max(0, Math.min(span.duration, time - span.offset));
  return { states, index: intervalOf(Float64Array.from(states, (state) => state.time), local), local };
}

/** The state at a time after `states[index]`. A blend of two would double every front, so that one is carried forward. */
export function stateBetween(states: State[], index: number, local: number): State {
  const before = states[index], after = states[index + 1];
  const share = (local - before.time) / (after.time - before.time);
  if (share < 1e-9 || share > 1 - 1e-9) return share < 0.5 ? before : after;
  const { span, zones } = before, losses = lossesThrough(states.slice(Math.max(0, index - 2), index + 2));
  const stepper = new Stepper(span, states[0].zones);
  return stateOf(span, local, stepper.advance(zones, before, local, Math.ceil(STEPS * share), losses));
}
