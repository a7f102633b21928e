/** The energy densities, jet powers and variability time of the main blob at its brightest, from either engine. */
import { GRID_LEVELS } from "../engines/grid/levels.ts";
import { BeyondGrid } from "../engines/grid/march.ts";
import { GridRun } from "../engines/grid/run.ts";
import { lagrangeWeights } from "../numerics/interpolation.ts";
import { dot } from "../numerics/matrices.ts";
import { scratch } from "../numerics/pool.ts";
import { brightestState, energeticsAt, energeticsEntries, seenPower, summitOf } from "../results/energetics.ts";
import { type Result, runOf } from "../results/result.ts";
import { simulateNow } from "../results/simulate.ts";
import type { Entry } from "../scenario/parameters.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";

export function figuresOfResult(result: Result): Entry[] {
  const state = brightestState(runOf(result)[0]);
  return energeticsEntries(energeticsAt(state.model, state.moment("blob"), state.emitter("blob")));
}

/** The same from its grid run, between the states around its brightest. */
export function figuresOnGrid(run: GridRun): Entry[] {
  const { model } = run;
  const states = model.timeline.spans.flatMap((span, s) =>
    Array.from(run.times[s].filter((time) => time <= span.duration), (time, k) => {
      const moment = { span, zone: "blob", time } as const, [emitter] = run.state(s, k).emitters;
      return { time, moment, emitter, power: seenPower(model, moment, emitter) };
    })
  );
  const peak = states.reduce((a, b) => b.power > a.power ? b : a), index = states.indexOf(peak);
  const entriesOf = ({ moment, emitter }: typeof peak): Entry[] =>
    energeticsEntries(energeticsAt(model, moment, emitter));
  const own = entriesOf(peak), around = states.slice(Math.max(0, index - 1), index + 2);
  if (around.length < 3 || around.some(({ moment }) => moment.span !== peak.moment.span)) return own;
  const weights = lagrangeWeights(around.map(({ time }) => time), summitOf(around)), all = around.map(entriesOf);
  if (all.some(({ length }) => length !== own.length)) return own;
  return own.map((entry, i) => ({ ...entry, value: dot(weights, all.map((entries) => entries[i].value as number)) }));
}

/** The main blob's figures on the quickest engine that can run it. */
export function quickFigures(scenario: ResolvedScenario): Entry[] {
  try {
    return scratch.inArena(() => figuresOnGrid(GridRun.of(scenario, GRID_LEVELS[0])[0]));
  } catch (error) {
    if (!(error instanceof BeyondGrid)) throw error;
    return figuresOfResult(simulateNow({ ...scenario, accuracy: "draft" }));
  }
}
