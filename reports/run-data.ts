/** All that a run's charts need, as plain data in the observer's frame. The server and the page's worker both make it. */
import { type BandFlare, describeFlares } from "../lib/analysis/flares.ts";
import { injectedCells } from "../lib/evolution/span.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { interpolate } from "../lib/numerics/interpolation.ts";
import { largest } from "../lib/numerics/vectors.ts";
import { historyOf, type Result } from "../lib/observables/result.ts";
import { balanceEnergies } from "../lib/observables/setup.ts";
import type { Conditions } from "../lib/observables/types.ts";
import type { Zone } from "../lib/scenario/types.ts";
import { type CurveData, curveData, curveTimes, rounded } from "./curve-data.ts";
import { type Overlay, overlaysOf } from "./overlays.ts";

/** A zone at each of the slider's times. */
export interface ZoneData {
  zone: Zone;
  frequency: number[];
  spectra: Record<string, number[]>[];
  electrons: { gamma: number[]; density: number[] }[];
  timescales: { gamma: number[]; times: Record<string, number[]> }[];
  injected?: { gamma: number[]; density: number[] };
  balances: { name: string; gamma: number }[];
}

export interface RunData extends CurveData {
  flares: BandFlare[];
  /** The slider's stops. */
  moments: Conditions[];
  /** The same and more, for time profiles. */
  profile: Conditions[];
  zones: ZoneData[];
  overlays: Overlay[];
  warnings: string[];
}

const STOPS = 81;

/** Half of the slider's travel goes equally to the run's spans, and half to where the light curves change. */
function sliderTimes(result: Result, { curves, end, factors }: CurveData): number[] {
  const { segments } = historyOf(result), time = curves[0]?.time ?? curveTimes(result);
  const starts = Float64Array.from([...segments.map(({ span }) => span.offset * factors.obs.time), end]);
  const bySpan = linearGrid(0, 1, starts.length), peaks = curves.map(({ varying }) => largest(varying) || 1);
  let arc = 0;
  const arcs = time.map((_, i) =>
    arc += i && curves.reduce((sum, { varying }, c) => sum + Math.abs(varying[i] - varying[i - 1]) / peaks[c], 0)
  );
  const travel = Float64Array.from(time, (t, i) => interpolate(starts, bySpan, t) + (arc && arcs[i] / arc));
  return distinct(linearGrid(0, travel.at(-1)!, STOPS).map((share) => Math.min(end, interpolate(travel, time, share))));
}

/** The points that a line through a log-log curve needs to stay within a few percent of it. */
function simplified(gamma: Float64Array, density: Float64Array): { gamma: number[]; density: number[] } {
  const x = gamma.map(Math.log), floor = 1e-14 * largest(density.map((n, i) => n * gamma[i] ** 2)), kept = [0];
  const y = density.map((n, i) => Math.log(n + floor / gamma[i] ** 2 + 1e-300));
  const divide = (from: number, to: number): void => {
    let worst = 0.02, at = 0;
    for (let i = from + 1; i < to; i++) {
      const miss = Math.abs(y[from] + (y[to] - y[from]) * (x[i] - x[from]) / (x[to] - x[from]) - y[i]);
      if (miss > worst) [worst, at] = [miss, i];
    }
    if (!at) return void kept.push(to);
    divide(from, at);
    divide(at, to);
  };
  divide(0, x.length - 1);
  return { gamma: rounded(kept.map((i) => gamma[i]), 6), density: rounded(kept.map((i) => density[i]), 4) };
}

export function electronsAt(result: Result, time: number, zone?: Zone): ZoneData["electrons"][number] {
  const { gamma, density } = result.electrons({ time, zone });
  return simplified(gamma, density);
}

/** Ten a decade, or fewer where that would make the page large. */
function defaultFrequencies(result: Result, zone: Zone): Float64Array {
  const { frequency, components } = result.spectrum({ time: 0, zone });
  return frequency.filter((_, i) => i % (Object.keys(components).length > 2 ? 2 : 1) === 0);
}

function zoneData(result: Result, zone: Zone, times: number[]): ZoneData {
  const { model } = historyOf(result),
    frequency = defaultFrequencies(result, zone);
  const { total, components } = result.spectra({ times, frequencies: frequency, zone });
  const fed = model.stages.find((stage) =>
    stage.injection?.luminosity && Boolean(stage.accelerator) === (zone === "accelerator")
  );
  const { edges, counts } = fed ? injectedCells(model, fed) : { edges: [], counts: new Float64Array() };
  const gamma = counts.map((_, i) => Math.exp((edges[i] + edges[i + 1]) / 2)),
    accelerating = model.stages.find((stage) => stage.accelerator);
  const sparse = (values: Float64Array): number[] => rounded(values.filter((_, i) => i % 4 === 0), 3);
  return {
    zone,
    frequency: rounded(frequency, 6),
    spectra: times.map((_, k) =>
      Object.fromEntries(Object.entries({ total, ...components }).map(([name, rows]) => [name, rounded(rows[k], 4)]))
    ),
    electrons: times.map((time) => electronsAt(result, time, zone)),
    timescales: times.map((time) => {
      const { gamma, times } = result.timescales({ time, zone });
      return {
        gamma: sparse(gamma),
        times: Object.fromEntries(Object.entries(times).map(([name, values]) => [name, sparse(values)])),
      };
    }),
    injected: fed && simplified(gamma, counts.map((count, i) => count / (gamma[i] * (edges[i + 1] - edges[i])))),
    balances: zone === "accelerator" ? balanceEnergies(model, accelerating!) : [],
  };
}

export function runData(result: Result, curves: CurveData = curveData(result)): RunData {
  const { model, segments } = historyOf(result), times = sliderTimes(result, curves), stretch = curves.factors.obs.time;
  const turns = segments.flatMap(({ span: { offset, duration, injection, acceleration } }) =>
    [1e-6 * duration + 2e-9 * offset, ...[injection, acceleration].flatMap((ramp) => [...ramp?.times ?? []]), duration]
      .map((time) => Math.min(curves.end, (offset + time) * stretch))
  ).filter((_, i, all) => i % Math.ceil(all.length / 400) === 0);
  const zones: Zone[] = model.stages.some((stage) => stage.accelerator) ? ["blob", "accelerator"] : ["blob"];
  const profile = distinct([...times, ...turns]).map((time) => ({ ...result.conditions({ time }), time }));
  return {
    ...curves,
    flares: describeFlares(result, {
      bands: curves.curves.map(({ name, band, measure }) => ({ name, ...band, measure })),
    }),
    moments: profile.filter(({ time }) => times.includes(time)),
    profile,
    zones: zones.map((zone) => zoneData(result, zone, times)),
    overlays: overlaysOf(result),
    warnings: [...result.warnings],
  };
}
