/** All that a run's charts need, as plain data in the observer's frame. The server and the page's worker both make it. */
import { type BandFlare, describeFlares } from "../lib/analysis/flares.ts";
import { injectedCells } from "../lib/blob/electrons.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { interpolate } from "../lib/numerics/interpolation.ts";
import { largest } from "../lib/numerics/vectors.ts";
import { type Result, runOf } from "../lib/observables/result.ts";
import { balanceEnergies } from "../lib/observables/setup.ts";
import type { Conditions, View } from "../lib/observables/types.ts";
import { type Part, Viewpoint } from "../lib/observables/viewpoint.ts";
import { processesOf } from "../lib/processes/list.ts";
import { injectionsOf } from "../lib/scenario/blobs.ts";
import { knotsOf } from "../lib/scenario/profile.ts";
import { chartedView, type CurveData, curveData, curveTimes, rounded } from "./curve-data.ts";
import { type Overlay, overlaysOf } from "./overlays.ts";

type ElectronCurve = { gamma: number[]; density: number[] };

/** A zone's light, or all the light, at each of the slider's times. */
export interface LightData {
  /** In a chart's id and in its title. */
  id: string;
  title: string;
  frequency: number[];
  /** The total, then each component. */
  spectra: Record<string, number[]>[];
  /** Each component's name in a legend. */
  labels: string[];
  /** Whether it is a frozen blob's, and whether that of another blob than the main one. */
  frozen?: boolean;
  other?: boolean;
}

/** A zone at each of the slider's times. */
export interface ZoneData extends LightData {
  electrons: ElectronCurve[];
  timescales: { gamma: number[]; times: Record<string, number[]> }[];
  /** The name in a legend of each radiative timescale. */
  lossLabels: Record<string, string>;
  /** Of its blob's run, in blob time. */
  duration: number;
  injected: (ElectronCurve & { label: string })[];
  balances: { name: string; gamma: number }[];
}

export interface RunData extends CurveData {
  flares: BandFlare[];
  /** The slider's stops. */
  moments: Conditions[];
  /** The same and more, for time profiles. */
  profile: Conditions[];
  zones: ZoneData[];
  /** Where there are other blobs. */
  allLight?: LightData;
  overlays: Overlay[];
  warnings: string[];
}

const STOPS = 81;

/** Half of the slider's travel goes equally to the run's spans, and half to where the light curves change. */
function sliderTimes(result: Result, { curves, end, frozen }: CurveData): number[] {
  if (frozen) return [0, end];
  const [{ history: { segments }, view }] = new Viewpoint(runOf(result), chartedView(result), []).living;
  const time = curves[0]?.time ?? curveTimes(result);
  const starts = new Float64Array(
    distinct([0, ...segments.map(({ span }) => Math.max(0, view.time(span.offset))), end]),
  );
  const bySpan = linearGrid(0, 1, starts.length), peaks = curves.map(({ varying }) => largest(varying) || 1);
  let arc = 0;
  const arcs = time.map((_, i) =>
    arc += i && curves.reduce((sum, { varying }, c) => sum + Math.abs(varying[i] - varying[i - 1]) / peaks[c], 0)
  );
  const travel = Float64Array.from(time, (t, i) => interpolate(starts, bySpan, t) + (arc && arcs[i] / arc));
  return distinct(linearGrid(0, travel.at(-1)!, STOPS).map((share) => Math.min(end, interpolate(travel, time, share))));
}

/** The points that a line through a log-log curve needs to stay within a few percent of it. */
function simplified(gamma: Float64Array, density: Float64Array): ElectronCurve {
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

export function electronsAt(result: Result, time: number, view: View = {}): ElectronCurve {
  const { gamma, density } = result.electrons({ time, ...view });
  return simplified(gamma, density);
}

/** Ten frequencies a decade, or five where more components would make the page large. A dark time has zeros. `within` is any time of the view's run. */
function lightData(
  result: Result,
  view: View,
  times: number[],
  lit: number[],
  within = 0,
): Pick<LightData, "frequency" | "spectra"> {
  const first = result.spectrum({ time: lit[0] ?? within, ...view }),
    stride = Object.keys(first.components).length > 2 ? 2 : 1;
  const frequency = first.frequency.filter((_, i) => i % stride === 0);
  const { total, components } = result.spectra({ times: lit.length ? lit : [within], frequencies: frequency, ...view });
  const spectrumAt = (time: number): Record<string, number[]> =>
    Object.fromEntries(
      Object.entries({ total, ...components }).map((
        [name, rows],
      ) => [name, rounded(rows[lit.indexOf(time)] ?? frequency.map(() => 0), 4)]),
    );
  return { frequency: rounded(frequency, 6), spectra: times.map(spectrumAt) };
}

/** The shapes of the injections of the first stage that feeds a zone. */
function injectedShapes({ history: { model }, view: { zone } }: Part): ZoneData["injected"] {
  const fed = model.plan.stages.filter((stage) => Boolean(stage.accelerator) === (zone === "accelerator"))
    .map((stage) => injectionsOf(stage).map(([, injection]) => injection).filter(({ luminosity }) => luminosity))
    .find((injections) => injections.length) ?? [];
  return fed.map((injection) => {
    const { edges, counts } = injectedCells(model, injection);
    const gamma = counts.map((_, i) => Math.exp((edges[i] + edges[i + 1]) / 2));
    const density = counts.map((count, i) => count / (gamma[i] * (edges[i + 1] - edges[i])));
    return { label: fed.length > 1 ? `injected: ${injection.name}` : "injected shape", ...simplified(gamma, density) };
  });
}

function zoneData(result: Result, part: Part, times: number[]): ZoneData {
  const { history: { model }, view: own } = part,
    { zone } = own,
    { timeline, plan } = model,
    processes = processesOf(model);
  const view = { zone, blob: plan.name }, index = runOf(result).indexOf(part.history);
  const lit = times.filter((time) =>
    timeline.frozen || (time <= own.time(timeline.duration) && (timeline.shoneBefore || time >= own.time(0)))
  );
  const light = lightData(result, view, times, lit, own.time(0)),
    accelerating = timeline.spans.find(({ zones }) => zones.length > 1);
  const sparse = (values: Float64Array): number[] => rounded(values.filter((_, i) => i % 4 === 0), 3);
  return {
    id: index ? `${zone}-${index + 1}` : zone,
    title: index ? `${zone === "blob" ? "" : "the accelerator of "}${plan.name}` : `the ${zone}`,
    frozen: timeline.frozen,
    other: index > 0,
    ...light,
    labels: Object.keys(light.spectra[0]).slice(1).map((key) =>
      processes.find(({ name }) => name === key)?.label ?? key
    ),
    electrons: times.map((time) =>
      lit.includes(time) ? electronsAt(result, time, view) : { gamma: [1, 10], density: [0, 0] }
    ),
    timescales: times.map((time) => {
      if (!lit.includes(time)) return { gamma: [1e8], times: {} };
      const { gamma, times } = result.timescales({ time, ...view });
      return {
        gamma: sparse(gamma),
        times: Object.fromEntries(Object.entries(times).map(([name, values]) => [name, sparse(values)])),
      };
    }),
    lossLabels: Object.fromEntries(
      processes.map((process) => process.family ?? process).map(({ name, label }) => [name, label]),
    ),
    duration: timeline.duration,
    injected: injectedShapes(part),
    balances: zone === "accelerator" ? balanceEnergies(model, accelerating!) : [],
  };
}

/** Observed times that show every turn of the main blob's profiles, and both sides of each jump. At most about 400. */
function profileTimes(result: Result, end: number): number[] {
  const [{ model: { timeline }, segments }] = runOf(result);
  return segments.flatMap(({ span: { offset, duration, changing, pulses } }) => {
    const knots = knotsOf({ corners: distinct(changing.flatMap(({ corners }) => corners)), pulses }, duration).slice(1);
    const halves = pulses.length ? knots.slice(1).map((time, i) => (time + knots[i]) / 2) : [];
    return distinct([1e-6 * duration + 2e-9 * offset, ...knots, ...halves]).map((time) => offset + time);
  }).map((time) => Math.min(end, timeline.observedTime(time))).filter((_, i, all) =>
    i % Math.ceil(all.length / 400) === 0
  );
}

export function runData(result: Result, curves: CurveData = curveData(result)): RunData {
  const times = sliderTimes(result, curves), { parts } = new Viewpoint(runOf(result), { zone: "all" }, []);
  const profile = distinct([...times, ...profileTimes(result, curves.end)]).map((time) => ({
    ...result.conditions({ time }),
    time,
  }));
  const all = runOf(result).length > 1 ? lightData(result, { zone: "all" }, times, times) : undefined;
  const bands = curves.curves.map(({ name, band, measure }) => ({ name, ...band, measure }));
  return {
    ...curves,
    flares: describeFlares(result, { bands, ...chartedView(result) }),
    moments: profile.filter(({ time }) => times.includes(time)),
    profile,
    zones: parts.map((part) => zoneData(result, part, times)),
    allLight: all && { id: "all", title: "all the light", ...all, labels: Object.keys(all.spectra[0]).slice(1) },
    overlays: overlaysOf(result),
    warnings: [...result.warnings, ...result.notes.map((note) => `Note: ${note}`)],
  };
}
