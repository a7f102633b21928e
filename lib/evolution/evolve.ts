/** Evolving a scenario stage by stage. */
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { addCells, NO_CELLS } from "../numerics/cells.ts";
import { boundary } from "../numerics/roots.ts";
import { formatNumber } from "../physics/units.ts";
import { spectrumCells } from "../scenario/electron-spectrum.ts";
import { type Model, type PlacedStage, sphereVolume } from "../scenario/model.ts";
import { adopt, type History, type Segment, type State, type Zones } from "./history.ts";
import { march } from "./march.ts";
import { POWERS } from "./powers.ts";
import { Series } from "./series.ts";
import { Span, switchTimes } from "./span.ts";

/** What a stage's spans have taken so far. */
interface Tally {
  steps: number;
  cells: number;
  /** Each reason for doubt, and the stage time at which it first arose. */
  doubts: Map<string, number>;
}

/** The electrons with which a stage starts. Without an accelerator, those left in the last one join the blob. */
function startingZones({ scenario: { blob }, resolution }: Model, stage: PlacedStage, before?: State): Zones {
  if (before) {
    const { zones } = before;
    return stage.accelerator ? zones : { blob: addCells(zones.blob, zones.accelerator), accelerator: NO_CELLS };
  }
  if (!blob.electrons?.density) return { blob: NO_CELLS, accelerator: NO_CELLS };
  const { edges, counts } = spectrumCells(
    blob.electrons.spectrum,
    Math.min(resolution.cellWidth, resolution.flowWidth),
  );
  const total = blob.electrons.density * sphereVolume(blob.radius);
  return { blob: { edges, counts: counts.map((count) => count * total) }, accelerator: NO_CELLS };
}

/** The span's states. They end early once the accelerator has clearly spent `budget`. */
function* evolveSpan(span: Span, zones: Zones, budget: number, tally: Tally): Generator<State, Segment> {
  const states: State[] = [];
  let spent = 0;
  for (const { state, steps, doubt } of march(span, zones)) {
    const before = states.at(-1) ?? state;
    states.push(state);
    tally.steps += steps;
    tally.cells += state.packed.blob.widths.length + state.packed.accelerator.widths.length;
    if (tally.cells > LIMITS.storedCells) {
      throw new InputError(
        `The run needs more than ${LIMITS.storedCells} stored cells. Lower grid.points or the accuracy.`,
      );
    }
    if (doubt && !tally.doubts.has(doubt)) tally.doubts.set(doubt, span.start + state.time);
    yield state;
    spent += (state.time - before.time) * Math.min(state.powers[POWERS.gained], before.powers[POWERS.gained]);
    if (spent > 1.02 * budget && states.length > 4) break;
  }
  return { span, states };
}

/** The energy that the accelerator gives from a segment's start to a time since then. */
function gainOver(segment: Segment): (time: number) => number {
  const series = new Series([segment], 1, ({ powers }) => Float64Array.of(powers[POWERS.gained]));
  return (time) => series.integrate(segment.span.offset, segment.span.offset + time)[0];
}

function* evolveStage(model: Model, stage: PlacedStage, history: History, tally: Tally): Generator<State> {
  const { segments } = history, ends = switchTimes(stage).slice(1);
  let zones = startingZones(model, stage, segments.at(-1)?.states.at(-1));
  let budget = stage.accelerator?.energyBudget ?? Infinity, start = 0;
  while (ends.length) {
    const span = new Span(model, stage, start, ends[0], budget <= 0);
    let segment = yield* evolveSpan(span, zones, span.acceleration ? budget : Infinity, tally);
    if (span.acceleration && budget < Infinity) {
      const gained = gainOver(segment), reached = segment.states.at(-1)!.time, spent = gained(reached);
      if (spent > budget) {
        // The budget ran out inside the span, which is therefore run again to just that time.
        const end = start + Math.max(1e-12 * span.end, boundary((time) => gained(time) < budget, 0, reached));
        if (end < span.end) {
          segment = yield* evolveSpan(new Span(model, stage, start, end, false), zones, Infinity, tally);
        }
        history.warnings.push(
          `stages[${stage.index}].accelerator spends its energyBudget at ${formatNumber(end)} s and stops.`,
        );
      }
      budget -= spent;
    }
    segments.push(segment);
    zones = segment.states.at(-1)!.zones;
    start = segment.span.end;
    if (start >= ends[0]) ends.shift();
  }
}

/** Yields each new state, and returns the run. An `earlier` run stands for the model's first stages. */
export function* evolve(model: Model, earlier?: History): Generator<State, History> {
  const history = { model, segments: adopt(earlier?.segments ?? [], model), warnings: [...earlier?.warnings ?? []] };
  const tally: Tally = { steps: 0, cells: 0, doubts: new Map() };
  for (const stage of model.stages.slice(earlier?.model.stages.length ?? 0)) {
    Object.assign(tally, { steps: 0, doubts: new Map() });
    yield* evolveStage(model, stage, history, tally);
    const where = `stages[${stage.index}]`;
    if (stage.steps && tally.steps > 2 * stage.steps) {
      history.warnings.push(
        `${where}.steps: ${stage.steps} is too coarse for this stage, so the engine took ${tally.steps}.`,
      );
    }
    for (const [doubt, time] of tally.doubts) {
      history.warnings.push(
        `${where}: at ${formatNumber(time)} s ${doubt}, so the steepest parts of spectra may miss the accuracy.`,
      );
    }
  }
  return history;
}
