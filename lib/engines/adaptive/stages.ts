/** Evolving a blob stage by stage. */
import { givenCells } from "../../blob/electrons.ts";
import type { Model } from "../../blob/model.ts";
import { Span } from "../../blob/span.ts";
import type { PlacedStage } from "../../blob/stage.ts";
import { adopt, type History, type KeptState, keptState, type Segment } from "./history/history.ts";
import { powersFromRow } from "./history/powers.ts";
import { Series } from "./history/series.ts";
import { State } from "./history/state.ts";
import { addCells, NO_CELLS } from "../../numerics/cells.ts";
import { linearGrid } from "../../numerics/grids.ts";
import { boundary } from "../../numerics/roots.ts";
import { formatNumber } from "../../physics/units.ts";
import type { Zones } from "./solvers/coupled-zones.ts";
import { evolveSpan } from "./controller/controller.ts";
import { roomCheck } from "./controller/room.ts";
import { joinedPhotons, withPhotons } from "./kinetic/start.ts";
import { steadyState } from "./steady-state.ts";

/** The work that a stage has taken so far. */
interface Tally {
  steps: number;
  /** The cells stored, in this stage and all earlier ones. */
  cells: number;
  /** Each reason why the accuracy is uncertain, and the stage time at which it first arose. */
  caveats: Map<string, number>;
}

/** A span ends early once a lower bound on the energy gained passes the budget by this much. */
const CLEARLY_SPENT = 1.02;
/** A budget that is spent at once still lasts this share of its span's end time, so that the span has a length. */
const SHORTEST_SPAN = 1e-12;

/** The electrons at a blob's time zero, and whether a steady state has converged. */
export function initialZones(model: Model): { zones: Zones; converged: boolean } {
  const [first] = model.timeline.spans, { electrons } = model.plan.blob;
  if (electrons !== "steady") {
    const given = { blob: givenCells(model), accelerator: NO_CELLS };
    return { zones: model.scenario.photons === "kinetic" ? withPhotons(model, first, given) : given, converged: true };
  }
  const spent = first.stage.given.accelerator?.energyBudget === 0;
  return steadyState(model, new Span(first.stage, first.start, first.end, spent));
}

/** The electrons with which a stage starts. Without an accelerator, those left in the last one join the blob. */
function startingZones({ model, segments }: History, stage: PlacedStage, tally: Tally): Zones {
  const zones = segments.at(-1)?.states.at(-1)?.zones;
  if (zones && stage.given.accelerator) return zones;
  if (zones) {
    const photons = zones.photons && joinedPhotons(model, zones.photons);
    return { blob: addCells(zones.blob, zones.accelerator), accelerator: NO_CELLS, photons };
  }
  const initial = initialZones(model);
  if (!initial.converged) tally.caveats.set("the steady state does not converge", 0);
  return initial.zones;
}

/** The span's states. They end early once the accelerator has clearly spent `budget`. */
function* segmentOf(model: Model, span: Span, zones: Zones, budget: number, tally: Tally): Generator<State, Segment> {
  const states: KeptState[] = [];
  const earlierCells = tally.cells, checkRoom = roomCheck(model, span);
  let spent = 0;
  for (const { state, steps, caveat } of evolveSpan(model, span, zones)) {
    const before = states.at(-1) ?? state;
    states.push(state);
    tally.steps += steps;
    tally.cells += state.packed.blob.widths.length + state.packed.accelerator.widths.length;
    checkRoom(state, states.length, tally.cells - earlierCells, earlierCells);
    if (caveat && !tally.caveats.has(caveat)) tally.caveats.set(caveat, span.start + state.time);
    yield state;
    spent += (state.time - before.time) * Math.min(state.powers.gained, before.powers.gained);
    if (spent > CLEARLY_SPENT * budget && states.length > 4) break;
  }
  return { span, states };
}

/** The energy that the accelerator gives from a segment's start to a time since then. */
function gainOver(segment: Segment): (time: number) => number {
  const series = Series.ofKept([segment], 1, ({ powers }) => Float64Array.of(powers.gained));
  return (time) => series.integrate(segment.span.offset, segment.span.offset + time)[0];
}

function* evolveStage(history: History, stage: PlacedStage, tally: Tally): Generator<State> {
  const { model, segments, warnings } = history, ends = [...stage.switches.keys()].slice(1);
  let zones = startingZones(history, stage, tally),
    budget = stage.given.accelerator?.energyBudget ?? Infinity,
    start = 0;
  while (ends.length) {
    const span = new Span(stage, start, ends[0], budget <= 0);
    let segment = yield* segmentOf(model, span, zones, span.acceleration ? budget : Infinity, tally);
    if (span.acceleration && budget < Infinity) {
      const gained = gainOver(segment), reached = segment.states.at(-1)!.time, spent = gained(reached);
      if (spent > budget) {
        // The budget ran out inside the span, which is therefore run again to just that time.
        const end = start + Math.max(SHORTEST_SPAN * span.end, boundary((time) => gained(time) < budget, 0, reached));
        if (end < span.end) segment = yield* segmentOf(model, new Span(stage, start, end), zones, Infinity, tally);
        const when = formatNumber(stage.clock.writtenTime(end));
        warnings.push(`${stage.path}.accelerator spends its energyBudget at ${when} s and stops.`);
      }
      budget -= spent;
    }
    segments.push(segment);
    zones = segment.states.at(-1)!.zones;
    start = segment.span.end;
    if (start >= ends[0]) ends.shift();
  }
}

/** A frozen blob's one state, repeated at the four times that a cubic needs. */
function frozenSegment(model: Model): Segment {
  const [span] = model.timeline.spans, { packed } = State.of(model, span, 0, initialZones(model).zones);
  const powers = powersFromRow(model, []), times = Array.from(linearGrid(0, span.duration, 4));
  return { span, states: times.map((time) => keptState(new State(model, span, time, packed), powers)) };
}

/** Yields each new state, and returns the blob's history. An `earlier` history supplies the model's first stages. */
export function* evolve(model: Model, earlier?: History): Generator<State, History> {
  if (model.timeline.frozen) return { model, segments: [frozenSegment(model)], warnings: [] };
  const history = { model, segments: adopt(earlier?.segments ?? [], model), warnings: [...earlier?.warnings ?? []] };
  const tally: Tally = { steps: 0, cells: 0, caveats: new Map() };
  for (const stage of model.timeline.stages.slice(earlier?.model.timeline.stages.length ?? 0)) {
    Object.assign(tally, { steps: 0, caveats: new Map() });
    yield* evolveStage(history, stage, tally);
    const { path, clock, given: { steps } } = stage;
    if (steps && tally.steps > 2 * steps) {
      history.warnings.push(`${path}.steps: ${steps} is too coarse for this stage, so the engine took ${tally.steps}.`);
    }
    for (const [caveat, time] of tally.caveats) {
      const when = formatNumber(clock.writtenTime(time));
      history.warnings.push(`${path}: at ${when} s ${caveat}, so the steepest parts of spectra may miss the accuracy.`);
    }
  }
  return history;
}
