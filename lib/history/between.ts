/** The electrons between two kept states. */
import { stretchOf } from "../blob/timeline.ts";
import { intervalOf } from "../numerics/grids.ts";
import { lagrangeWeights } from "../numerics/interpolation.ts";
import { weightedSum } from "../numerics/vectors.ts";
import { CoupledZones, type OwnLosses } from "../solvers/coupled-zones.ts";
import { type History, type KeptState, segmentEnds } from "./history.ts";
import { State } from "./state.ts";

/** The solver's steps across a whole interval between kept states. */
const STEPS = 6;
/** A time within this share of an interval from one of its ends is that end. */
const ROUNDING = 1e-9;

/** The polynomial in time through losses that are known at a few times. */
export function lossesThrough(known: Pick<State, "time" | "ownLosses">[]): OwnLosses {
  const times = known.map(({ time }) => time);
  const [blob, accelerator] = (["blob", "accelerator"] as const).map((zone) => {
    let tables: (Float64Array | undefined)[] | undefined;
    return () => tables ??= known.map((state) => state.ownLosses(zone));
  });
  return (zone, time) => {
    const tables = zone === "blob" ? blob() : accelerator();
    return tables[0] && weightedSum(tables as Float64Array[], lagrangeWeights(times, time));
  };
}

/** The segment's states, the index of the last one not after a blob time, and that time since the segment's start. */
export function locate({ segments }: History, time: number): { states: KeptState[]; index: number; local: number } {
  const { span, states } = segments[stretchOf(segmentEnds(segments), time)];
  const local = Math.max(0, Math.min(span.duration, time - span.offset));
  return { states, index: intervalOf(Float64Array.from(states, (state) => state.time), local), local };
}

/** The state at a time after `states[index]`. A blend of two would double every front, so that one is carried forward. */
export function stateBetween(states: State[], index: number, local: number): State {
  const before = states[index], after = states[index + 1], { model, span } = before;
  const share = (local - before.time) / (after.time - before.time);
  if (share < ROUNDING || share > 1 - ROUNDING || model.timeline.frozen) return share < 0.5 ? before : after;
  const losses = lossesThrough(states.slice(Math.max(0, index - 2), index + 2));
  const interval = { from: before.time, to: local, steps: Math.ceil(STEPS * share), opaque: before.opaque };
  return State.of(
    model,
    span,
    local,
    new CoupledZones(model, span, states[0].zones).advance(before.zones, interval, losses),
  );
}
