/** A scenario's light curves from lattice runs: the first answer to a slider, before the full run's. */
import { BeyondLattice } from "../lib/evolution/lattice/march.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { allFinite } from "../lib/numerics/vectors.ts";
import type { Exposure } from "../lib/observables/exposures.ts";
import { bandOf } from "../lib/observables/light-curves.ts";
import { coverageOf, QuickLight, type Receiver, TELESCOPE, viewsOf } from "../lib/observables/quick-light.ts";
import { steadyLight } from "../lib/observables/steady-light.ts";
import { bandLabel } from "../lib/scenario/bands.ts";
import type { LatticeLevel } from "../lib/scenario/resolution.ts";
import { resolveScenario } from "../lib/scenario/resolve.ts";
import type { NamedBand, Scenario } from "../lib/scenario/types.ts";
import { type BandCurve, type CurveData, curveDataOf, type Trace } from "./curve-data.ts";

/** Coarser than a fit's first level, and about twice as quick. Its error is a few pixels of a chart. */
const LEVEL: LatticeLevel = { width: 0.22, seedSpacing: 0.66, pace: 1.5, steps: 2, passes: 2, bandSpacing: 2.7 };
/** A curve has this many even times, and at most twice as many more at the lattice's states and midway between them. */
const TIMES = 60;
const EMITTED = { zone: "blob", lightCrossing: false } as const,
  CROSSED = { zone: "blob", lightCrossing: true } as const;

/** Throws `BeyondLattice` for a scenario that needs the general engine. */
export function quickCurves(given: Scenario, extra: NamedBand[] = []): CurveData {
  const scenario = resolveScenario({ ...given, observations: undefined });
  const runs = QuickLight.runsOf(scenario, LEVEL), models = runs.map(({ model }) => model);
  // As in `chartedView`, the times are the main blob's unless only others change.
  const living = runs.filter(({ model }) => !model.timeline.frozen);
  const charted = scenario.stages.length || !living.length ? runs.slice(0, 1) : living;
  const end = Math.max(...charted.map(({ model: { timeline } }) => timeline.observedTime(timeline.duration)));
  const kept = distinct(
    living.flatMap(({ model: { timeline }, times }) =>
      timeline.spans.flatMap(({ offset, duration }, s) =>
        Array.from(times[s], (time) => timeline.observedTime(offset + Math.min(time, duration)))
      )
    ),
  ).filter((time) => time >= 0);
  const states = kept.flatMap((time, i) => i ? [(kept[i - 1] + time) / 2, time] : [time]);

  const curvesFor = (queries: NamedBand[]): BandCurve[] => {
    const bands = queries.map(({ measure = "energyFlux", ...query }) => ({ band: bandOf(query, measure), measure }));
    const lightAt = (times: number[]): QuickLight =>
      new QuickLight(bands.flatMap((own) => times.map((t): Exposure => ({ ...own, windows: [[t, t]] }))), LEVEL);
    const traces = (receiver: Receiver): Trace[] => {
      const last = Math.min(end, coverageOf(viewsOf(models, receiver)).to), within = states.filter((t) => t < last);
      if (!(last > 0)) throw new BeyondLattice();
      const stride = Math.ceil(within.length / (2 * TIMES));
      const time = distinct([...within.filter((_, i) => i % stride === 0), ...linearGrid(0, last, TIMES)]);
      const fluxes = lightAt(time).fluxes(runs, receiver);
      if (!allFinite(fluxes)) throw new BeyondLattice();
      return bands.map((_, b) => ({ time, flux: Array.from(fluxes.subarray(b * time.length, (b + 1) * time.length)) }));
    };
    const [emitted, crossed] = [EMITTED, CROSSED].map(traces);
    const all = viewsOf(models, TELESCOPE).length > 1 ? traces(TELESCOPE) : undefined;
    // The galaxy's steady light is what is left around an empty blob.
    const empty = { ...scenario, blob: { ...scenario.blob, electrons: undefined }, stages: [], otherBlobs: undefined };
    const steady = steadyLight(models[0], "obs").length ? lightAt([0]).fluxes(empty, EMITTED) : undefined;
    return bands.map((own, b) => ({
      name: queries[b].name ?? bandLabel(own.band),
      ...own,
      ...emitted[b],
      varying: emitted[b].flux.map((flux) => Math.max(0, flux - (steady?.[b] ?? 0))),
      crossed: crossed[b],
      all: all?.[b],
    }));
  };
  return curveDataOf(models, end, extra, curvesFor);
}
