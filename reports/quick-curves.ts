/** A scenario's light curves from grid runs: the first answer to a slider, before the full run's. */
import type { Model } from "../lib/blob/model.ts";
import { END_ROUNDING } from "../lib/blob/timeline.ts";
import type { GridLevel } from "../lib/engines/grid/levels.ts";
import { BeyondGrid } from "../lib/engines/grid/march.ts";
import { GridRun } from "../lib/engines/grid/run.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { allFinite } from "../lib/numerics/vectors.ts";
import type { Exposure } from "../lib/observer/exposures.ts";
import { bandOf } from "../lib/results/light-curves.ts";
import { ALL_THE_LIGHT, coverageOf, type Receiver, Telescope } from "../lib/observer/telescope.ts";
import { steadyLight } from "../lib/observer/steady-light.ts";
import { streamTimes } from "../lib/observer/stream.ts";
import { bandLabel } from "../lib/scenario/bands.ts";
import { resolveScenario } from "../lib/scenario/resolve.ts";
import type { Scenario } from "../lib/scenario/types.ts";
import {
  type BandCurve,
  type CurveData,
  curveDataOf,
  FLICKER_TIMES,
  type FluxBand,
  isFlickering,
  lastEnd,
} from "./curve-data.ts";

/** Coarser than a fit's first level, and about twice as quick. Its error is a few pixels of a chart. */
const LEVEL: GridLevel = {
  cellWidth: 0.22,
  photonSpacing: 0.6,
  pace: 1.5,
  passes: [1, 2],
  bandSpacing: 2.7,
  streamParts: 3,
};
/** A curve has this many even times, and at most twice as many more at the grid's states and midway between them. */
const TIMES = 60;
const MAIN_ZONE = { zone: "blob", lightCrossing: false } as const,
  EMITTED = { zone: "all", lightCrossing: false } as const;

/** Throws `BeyondGrid` for a scenario that needs the adaptive engine. */
export function quickCurves(given: Scenario): CurveData {
  const scenario = resolveScenario({ ...given, observations: undefined });
  const runs = GridRun.of(scenario, LEVEL), models = runs.map(({ model }) => model);
  const living = runs.filter(({ model }) => !model.timeline.frozen);
  const until = (model: Model, receiver: Receiver): number => coverageOf([model], receiver).to;
  const end = Math.max(
    ...(living.length ? living : runs.slice(0, 1)).map(({ model: { timeline, plan: { start, stream } } }) =>
      stream ? start + stream.duration : timeline.observedTime(timeline.duration)
    ),
  );
  const ends = living.map(({ model }) => ({ blob: model.plan.name, time: until(model, ALL_THE_LIGHT) }));
  const kept = distinct(
    living.flatMap((run) => {
      const { timeline, plan: { start, stream } } = run.model;
      return stream
        ? streamTimes(run).map((time) => start + time)
        : run.stateTimes.map((time) => timeline.observedTime(time));
    }),
  ).filter((time) => time >= 0);
  const states = kept.flatMap((time, i) => i ? [(kept[i - 1] + time) / 2, time] : [time]);

  const curvesFor = (queries: FluxBand[]): BandCurve[] => {
    const bands = queries.map(({ measure = "energyFlux", ...query }) => ({ band: bandOf(query, measure), measure }));
    const lightAt = (times: number[]): Telescope =>
      new Telescope(bands.flatMap((own) => times.map((t): Exposure => ({ ...own, windows: [[t, t]] }))));
    // The galaxy's steady light is what is left around an empty blob.
    const empty = {
      ...scenario,
      blob: { ...scenario.blob, electrons: undefined },
      stages: [],
      stream: undefined,
      otherBlobs: undefined,
    };
    const steady = steadyLight(models[0], "obs").length
      ? lightAt([0]).fluxes(GridRun.of(empty, LEVEL), EMITTED)
      : bands.map(() => 0);
    const timesUntil = (last: number): number[] => {
      if (!(last > 0)) throw new BeyondGrid("none of its light is complete");
      if (isFlickering(scenario)) return [...linearGrid(0, last, FLICKER_TIMES)];
      const within = states.filter((t) => t < last), stride = Math.ceil(within.length / (2 * TIMES));
      return distinct([...within.filter((_, i) => i % stride === 0), ...linearGrid(0, last, TIMES)]);
    };
    /** One blob's own light in each band, which is zero once its run has ended. */
    const lightOf = (run: typeof runs[number], receiver: Receiver, times: number[]): number[][] => {
      const last = until(run.model, receiver), lived = times.filter((time) => time <= last * (1 + END_ROUNDING));
      const fluxes = lightAt(lived).fluxes([run], receiver);
      if (!allFinite(fluxes)) throw new BeyondGrid("its light overflows");
      return bands.map((_, b) =>
        times.map((_, i) => i < lived.length ? Math.max(0, fluxes[b * lived.length + i] - steady[b]) : 0)
      );
    };
    const time = timesUntil(end), arrival = timesUntil(lastEnd(ends, end));
    const emitted = runs.map((run) => lightOf(run, EMITTED, time)),
      crossed = runs.map((run) => lightOf(run, ALL_THE_LIGHT, arrival));
    // A single zone is one blob's, so a stream's light is not parted.
    const mainZone = !scenario.stream && scenario.stages.some((stage) => stage.accelerator) &&
      lightOf(runs[0], MAIN_ZONE, time);
    return bands.map((own, b) => {
      const sum = (lights: number[][][], times: number[], start: number): number[] =>
        times.map((_, i) => lights.reduce((total, light) => total + light[b][i], start));
      const [main, ...others] = emitted.map((light, k) => [models[k].plan.name, light[b]] as const);
      const zones = mainZone
        ? [[main[0], mainZone[b]], ["accelerator", main[1].map((flux, i) => Math.max(0, flux - mainZone[b][i]))]]
        : [main];
      return {
        name: queries[b].name ?? bandLabel(own.band),
        ...own,
        time,
        flux: sum(emitted, time, steady[b]),
        varying: sum(emitted.filter((_, k) => living.includes(runs[k])), time, 0),
        crossed: { time: arrival, flux: sum(crossed, arrival, steady[b]) },
        parts: Object.fromEntries([...zones, ...others]),
      };
    });
  };
  return curveDataOf(models, end, ends, curvesFor);
}
