/** All that a run's charts need, as plain data in the observer's frame. The server and the page's worker both make it. */
import { injectedCells } from "../lib/blob/electrons.ts";
import { readerWarnings } from "../lib/scenario/observed-summary.ts";
import { END_ROUNDING } from "../lib/blob/timeline.ts";
import type { StreamBand } from "../lib/diagnostics/streams.ts";
import { evolutionOf } from "../lib/engines/adaptive/history/evolution.ts";
import type { History } from "../lib/engines/adaptive/history/history.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { interpolate } from "../lib/numerics/interpolation.ts";
import { largest } from "../lib/numerics/vectors.ts";
import { brightestState } from "../lib/results/energetics.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import { balanceEnergies } from "../lib/results/setup.ts";
import { describeStreams } from "../lib/results/streams.ts";
import type { Conditions, View } from "../lib/results/types.ts";
import { type Part, Viewpoint } from "../lib/results/viewpoint.ts";
import { processesOf } from "../lib/processes/list.ts";
import { injectionsOf, MAIN_BLOB } from "../lib/scenario/blobs.ts";
import { knotsOf } from "../lib/scenario/profile.ts";
import { partLabel } from "./charts/format.ts";
import { ALL_LIGHT, type CurveData, curveData, curveTimes, rounded } from "./curve-data.ts";
import { type FlareSummary, summariseFlares } from "./flare-summary.ts";
import { type Overlay, overlaysOf } from "./overlays.ts";
import { type VariabilityData, variabilityData } from "./variability-data.ts";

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
  /** For one blob of a stream, the slider's stops as observed times since that blob left. */
  ages?: RunData["moments"];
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
  flares: FlareSummary;
  /** The slider's stops, and whether the main blob expands then. */
  moments: Pick<Conditions, "time" | "expanding">[];
  /**
   * Each blob's conditions over its own run, the main blob's first. Of the others, only those that change.
   * A blob that `streams` has its times since it left.
   */
  profiles: { blob: string; conditions: Conditions[]; streams: boolean }[];
  zones: ZoneData[];
  /** Where there are other blobs, or a stream. */
  allLight?: LightData;
  /**
   * With a stream, the slider's place from 0 to 1 at which all the light, and one blob of the stream, are brightest.
   */
  streamPeak?: number;
  variability?: VariabilityData;
  streams: StreamBand[];
  overlays: Overlay[];
  warnings: string[];
}

const STOPS = 81;

/** Half of the slider's travel goes equally to the blobs' spans, and half to where the light curves change. */
function sliderTimes(result: Result, { curves, end, frozen }: CurveData): number[] {
  if (frozen) return [0, end];
  const spans = runOf(result).flatMap(({ model: { timeline, plan } }) =>
    timeline.frozen || plan.stream
      ? []
      : [...timeline.spans.map(({ offset }) => offset), timeline.duration].map((time) => timeline.observedTime(time))
  );
  const time = curves[0]?.time ?? curveTimes(result);
  const starts = new Float64Array(distinct([0, ...spans.filter((start) => start > 0 && start < end), end]));
  const bySpan = linearGrid(0, 1, starts.length), peaks = curves.map(({ varying }) => largest(varying) || 1);
  let arc = 0;
  const arcs = time.map((_, i) =>
    arc += i && curves.reduce((sum, { varying }, c) => sum + Math.abs(varying[i] - varying[i - 1]) / peaks[c], 0)
  );
  const travel = Float64Array.from(time, (t, i) => interpolate(starts, bySpan, t) + (arc && arcs[i] / arc));
  return distinct(linearGrid(0, travel.at(-1)!, STOPS).map((share) => Math.min(end, interpolate(travel, time, share))));
}

/**
 * The observed times at which a blob is shown. One of a stream has as many of its own, through its life: half of the
 * slider's travel is even in time, and half follows its states. It is brightest at the place `peak`, from 0 to 1.
 */
function stopsOf(history: History, stops: number[], peak: number): number[] {
  const { timeline, plan } = history.model;
  if (!plan.stream) return stops;
  const times = evolutionOf(history).stateTimes;
  const travel = Float64Array.from(times, (time, i) => time / timeline.duration + i / (times.length - 1));
  const { span, time } = brightestState(history),
    atPeak = interpolate(new Float64Array(times), travel, span.offset + time);
  return Array.from(linearGrid(0, 1, stops.length), (place) => {
    const gone = place < peak
      ? atPeak * place / peak
      : 2 - (2 - atPeak) * (place > peak ? (1 - place) / (1 - peak) : 1);
    return timeline.observedTime(interpolate(travel, times, gone));
  });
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

/** Whether a blob's run holds an observed time. */
export function shinesAt(result: Result, blob: string, time: number): boolean {
  const { timeline } = runOf(result).find(({ model }) => model.plan.name === blob)!.model;
  const last = timeline.observedTime(timeline.duration) * (1 + END_ROUNDING);
  return timeline.frozen || (time <= last && (timeline.shoneBefore || time >= timeline.observedTime(0)));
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
  const lit = times.filter((time) => shinesAt(result, plan.name, time));
  const light = lightData(result, view, times, lit, own.time(0)),
    accelerating = timeline.spans.find(({ zones }) => zones.length > 1);
  const mainTitle = zone === "blob" && result.scenario.otherBlobs?.length ? "the main blob" : `the ${zone}`;
  const sparse = (values: Float64Array): number[] => rounded(values.filter((_, i) => i % 4 === 0), 3);
  return {
    id: index ? `${zone}-${index + 1}` : zone,
    title: plan.stream
      ? `one ${zone} of ${index ? plan.name : "the stream"}`
      : index
      ? `${zone === "blob" ? "" : "the accelerator of "}${plan.name}`
      : mainTitle,
    ages: plan.stream &&
      times.map((time) => ({
        time: time - plan.start,
        expanding: timeline.locate(timeline.blobTime(time)).span.expanding,
      })),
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

/** Observed times that show every turn of a blob's profiles, and both sides of each jump. At most about 400. */
function profileTimes({ model: { timeline }, segments }: History): number[] {
  return segments.flatMap(({ span: { offset, duration, changing, pulses } }) => {
    const knots = knotsOf({ corners: distinct(changing.flatMap(({ corners }) => corners)), pulses }, duration).slice(1);
    const halves = pulses.length ? knots.slice(1).map((time, i) => (time + knots[i]) / 2) : [];
    return distinct([1e-6 * duration + 2e-9 * offset, ...knots, ...halves]).map((time) => offset + time);
  }).map((time) => timeline.observedTime(time)).filter((_, i, all) => i % Math.ceil(all.length / 400) === 0);
}

/** A blob's conditions at those of the slider's times at which it shines, and at the turns of its profiles. */
function profileOf(result: Result, history: History, stops: number[]): RunData["profiles"][number] {
  const { timeline, plan: { name: blob, start, stream } } = history.model, zero = stream ? start : 0;
  const times = distinct([...stops, ...timeline.frozen ? [] : profileTimes(history)])
    .filter((time) => time >= zero && shinesAt(result, blob, time));
  const conditions = times.map((time) => ({ ...result.conditions({ time, blob }), time: time - zero }));
  return { blob, conditions, streams: stream !== undefined };
}

/** The middle one of the slider's brightest stops, of which a steady stream has many, as a place from 0 to 1. */
function brightestPlace(spectra: LightData["spectra"]): number {
  const sums = spectra.map(({ total }) => total.reduce((a, b) => a + b)), most = largest(sums);
  const brightest = [...sums.keys()].filter((stop) => sums[stop] === most);
  return brightest[brightest.length >> 1] / (sums.length - 1);
}

export function runData(result: Result, curves: CurveData = curveData(result)): RunData {
  const run = runOf(result), times = sliderTimes(result, curves), { parts } = new Viewpoint(run, ALL_LIGHT, []);
  const all = run.length > 1 || result.scenario.stream ? lightData(result, ALL_LIGHT, times, times) : undefined;
  const streaming = run.flatMap(({ model: { plan } }) => plan.stream ? [plan.name] : []);
  const streamPeak = streaming.length ? brightestPlace(all!.spectra) : undefined;
  const stops = new Map(run.map((history) => [history, stopsOf(history, times, streamPeak!)]));
  const profiles = run.filter(({ model }, i) => i === 0 || !model.timeline.frozen)
    .map((history) => profileOf(result, history, stops.get(history)!));
  const expanding = new Set(
    profiles[0].conditions.flatMap(({ time, expanding }) => expanding && !profiles[0].streams ? [time] : []),
  );
  return {
    ...curves,
    flares: summariseFlares(result),
    moments: times.map((time) => ({ time, expanding: expanding.has(time) })),
    profiles,
    zones: parts.map((part) => zoneData(result, part, stops.get(part.history)!)),
    allLight: all &&
      {
        id: "all",
        title: "all the light",
        ...all,
        labels: Object.keys(all.spectra[0]).slice(1).map((name) =>
          name === MAIN_BLOB && streaming.includes(name) ? "main stream" : partLabel(name)
        ),
      },
    streamPeak,
    variability: variabilityData(result),
    streams: describeStreams(result),
    overlays: overlaysOf(result),
    warnings: [...result.warnings, ...readerWarnings(result.scenario), ...result.notes.map((note) => `Note: ${note}`)],
  };
}
