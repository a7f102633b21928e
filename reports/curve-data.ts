/** A run's light curves as plain data in the observer's frame. The server and the page's worker both make it. */
import { InputError } from "../lib/errors.ts";
import { blobEnds, referenceBand, resolvingTimes } from "../lib/results/flares.ts";
import type { Model } from "../lib/blob/model.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { bandOf } from "../lib/results/light-curves.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import { PhotonIndex } from "../lib/observer/photon-index.ts";
import { STEADY_COMPONENTS } from "../lib/observer/steady-light.ts";
import { type Frame, type FrameFactors, frameFactors, FRAMES } from "../lib/physics/frames.ts";
import { unitSize } from "../lib/physics/units.ts";
import { bandCentre, bandLabel, fluxBands, type FluxMeasure, HIGHEST_RADIO } from "../lib/scenario/bands.ts";
import { blobsOf } from "../lib/scenario/blobs.ts";
import { flickersOf } from "../lib/scenario/flicker.ts";
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import type { Band, Measure, NamedBand } from "../lib/scenario/types.ts";

export type FluxBand = NamedBand & { measure?: FluxMeasure };

export interface Trace {
  time: number[];
  flux: number[];
}

/** All the light in a band, as emitted. */
export interface BandCurve extends Trace {
  name: string;
  band: Band<number>;
  measure: Measure;
  /** The flux less the steady light of the galaxy and of frozen blobs. */
  varying: number[];
  /** With light crossing, until the last blob's light goes missing. */
  crossed: Trace;
  /** The flux of each blob and of the main one's accelerator, under its component's name. */
  parts: Record<string, number[]>;
}

/** A band's photon index and its energy flux as a telescope gets them, at the times at which it has light. */
export interface IndexCurve extends Trace {
  name: string;
  band: Band<number>;
  index: number[];
}

/** The light curves, which a live run sends first. */
export interface CurveData {
  /** At the δ of `source`. */
  factors: Record<Frame, FrameFactors>;
  /** Whether all blobs keep one δ and none streams, so that one factor leads to their frame. */
  oneDoppler: boolean;
  /** Each blob that changes, and the time from which its light is missing with light crossing. */
  ends: { blob: string; time: number }[];
  /** Whether nothing changes in time. */
  frozen: boolean;
  /** Whether the light flickers. */
  flickering: boolean;
  /** The MJD of time zero. */
  epoch?: number;
  /** When the last blob's run ends, and what starts when. */
  end: number;
  marks: { time: number; label: string }[];
  /** Those of the scenario's `lightCurves` that are fluxes, and those that are photon indices. */
  curves: BandCurve[];
  indexCurves: IndexCurve[];
  /** The indices of the curves that tell the story: the gamma rays, then the radio. */
  story: number[];
  /** Two neighbouring bands, the softer first, as a telescope gets them. */
  hardnessPair: BandCurve[];
}

/** More kept states than this are thinned for a chart. */
const MOST_STATES = 600;
/** Two bands give a hardness if their centres lie within this factor. */
const NEIGHBOURS = 100;
const KEV = unitSize("keV", "frequency")!;
/** The pair where the scenario has none: the two bands in which Swift-XRT light curves are usually split. */
const X_RAY_PAIR: FluxBand[] = [{ from: 0.3 * KEV, to: 2 * KEV }, { from: 2 * KEV, to: 10 * KEV }];

export function rounded(values: ArrayLike<number>, digits: number): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(digits)));
}

export const ALL_LIGHT = { zone: "all" } as const, RECEIVED = { zone: "all", lightCrossing: true } as const;

/** A blob's light may switch on or off at once. Two times this share to either side draw that as a step. */
const STEP = 1e-7;

/** Flickering light is drawn at this many even times, about one a pixel, and at the second number of its states'. */
export const FLICKER_TIMES = 700, FLICKER_STATES = 100;

/** Whether the light of a scenario flickers. That of a steady stream does not, whatever happens in each blob. */
export function isFlickering(scenario: ResolvedScenario): boolean {
  const blobs = blobsOf(scenario);
  return flickersOf(scenario).some(({ blob, stage }) => stage === undefined || !blobs[blob].stream);
}

/** Times that show a light curve's every turn: the kept states', points between them, and an even grid. */
export function curveTimes(result: Result): number[] {
  const kept = resolvingTimes(result, ALL_LIGHT), end = kept.at(-1)!, flickering = isFlickering(result.scenario);
  const stride = Math.ceil(kept.length / (flickering ? FLICKER_STATES : MOST_STATES));
  const some = kept.filter((_, i) => i % stride === 0);
  const switches = [
    ...blobsOf(result.scenario).map(({ start }) => start),
    ...blobEnds(result, ALL_LIGHT).map(({ time }) => time),
  ];
  return distinct([
    ...some,
    ...flickering ? [] : some.slice(1).flatMap((time, i) => [(time + 2 * some[i]) / 3, (2 * time + some[i]) / 3]),
    ...switches.flatMap((time) => time > 0 && time * (1 + STEP) < end ? [time * (1 - STEP), time * (1 + STEP)] : []),
    ...linearGrid(0, end, flickering ? FLICKER_TIMES : 120),
  ]);
}

/** The time until which some blob's light is received whole, or `otherwise` if all are frozen. */
export function lastEnd(ends: CurveData["ends"], otherwise: number): number {
  return ends.length ? Math.max(0, ...ends.map(({ time }) => time)) : otherwise;
}

export function curveOf(result: Result, query: NamedBand): BandCurve {
  const time = curveTimes(result), { measure = "energyFlux" } = query, band = bandOf(query, measure);
  const emitted = result.lightCurve({ ...query, ...ALL_LIGHT, times: time });
  const parts = Object.entries(emitted.components).filter(([name]) => !STEADY_COMPONENTS.includes(name));
  const frozen = blobsOf(result.scenario).flatMap(({ name, stages }) => stages.length ? [] : [name]);
  const changing = parts.flatMap(([name, flux]) => frozen.includes(name) ? [] : [flux]);
  const end = lastEnd(blobEnds(result, RECEIVED), time.at(-1)!);
  const before = time.filter((t) => t < end);
  const arrival = isFlickering(result.scenario)
    ? [...before, end]
    : distinct([...before.filter((_, i) => i % 2 === 0), ...linearGrid(0, end, 150)]);
  return {
    name: query.name ?? bandLabel(band),
    band,
    measure,
    time: rounded(time, 9),
    flux: rounded(emitted.flux, 6),
    varying: rounded(time.map((_, i) => changing.reduce((sum, flux) => sum + flux[i], 0)), 5),
    crossed: {
      time: rounded(arrival, 9),
      flux: rounded(result.lightCurve({ ...query, ...RECEIVED, times: arrival }).flux, 6),
    },
    parts: Object.fromEntries(parts.map(([name, flux]) => [name, rounded(flux, 5)])),
  };
}

export function hasOneDoppler(scenario: ResolvedScenario): boolean {
  return blobsOf(scenario).every(({ beaming, stages, stream }, _, [main]) =>
    !stream && beaming.doppler === main.beaming.doppler && !stages.some((stage) => stage.doppler)
  );
}

/** The two curves above the radio that lie closest in frequency, if they are neighbours in one measure. */
function closestPair(curves: BandCurve[]): BandCurve[] | undefined {
  const sorted = curves.filter(({ band }) => bandCentre(band) > HIGHEST_RADIO)
    .sort((a, b) => bandCentre(a.band) - bandCentre(b.band));
  const gap = ([soft, hard]: BandCurve[]): number => bandCentre(hard.band) / bandCentre(soft.band);
  return sorted.slice(1).map((hard, i) => [sorted[i], hard]).filter((pair) =>
    pair[0].measure === pair[1].measure && gap(pair) > 1 && gap(pair) < NEIGHBOURS
  )
    .sort((a, b) => gap(a) - gap(b))[0];
}

type CurvesFor = (bands: FluxBand[]) => BandCurve[];

function indexCurvesOf({ lightCurves }: ResolvedScenario, curvesFor: CurvesFor): IndexCurve[] {
  return lightCurves.flatMap(({ name, measure, ...band }) => {
    if (measure !== "photonIndex" || "at" in band) return [];
    const index = new PhotonIndex(band);
    const [{ time, flux }, ...within] = curvesFor([band, ...index.frequencies.map((at) => ({ at }))]).map((
      { crossed },
    ) => crossed);
    const indices = time.map((_, i) => index.of(within.map(({ flux }) => flux[i])));
    const lit = (values: (number | undefined)[]): number[] =>
      values.filter((_, i) => indices[i] !== undefined) as number[];
    return [{ name, band, time: lit(time), flux: lit(flux), index: rounded(lit(indices), 5) }];
  });
}

/** The curves that `curvesFor` gives for the scenario's bands, and all that goes with them. */
export function curveDataOf(
  models: Model[],
  end: number,
  ends: CurveData["ends"],
  curvesFor: CurvesFor,
): CurveData {
  const [model] = models, { timeline, scenario, plan } = model, curves = curvesFor(fluxBands(scenario.lightCurves));
  const bands = curves.map(({ band }) => band);
  const gamma = referenceBand(bands), others = bands.map((_, i) => i).filter((i) => i !== gamma);
  const radio = others.filter((i) => bandCentre(bands[i]) < HIGHEST_RADIO);
  const factors = FRAMES.map((frame) => [frame, frameFactors(frame, plan.beaming.doppler, model)]);
  return {
    factors: Object.fromEntries(factors),
    oneDoppler: hasOneDoppler(scenario),
    ends,
    frozen: models.every(({ timeline }) => timeline.frozen),
    flickering: isFlickering(scenario),
    epoch: scenario.epoch,
    end,
    marks: [
      ...(timeline.frozen || plan.stream ? [] : timeline.stages).flatMap(({ given, offset, expansion }) => [
        {
          time: timeline.observedTime(offset),
          label: given.name.startsWith("stage ") ? given.name : `stage: ${given.name}`,
        },
        ...expansion?.speed
          ? [{ time: timeline.observedTime(offset + expansion.start), label: "expansion starts" }]
          : [],
      ]),
      ...scenario.otherBlobs?.flatMap(({ name, start }) =>
        start > 0 ? [{ time: start, label: `${name} starts` }] : []
      ) ?? [],
    ],
    curves,
    indexCurves: indexCurvesOf(scenario, curvesFor),
    story: curves.length ? [gamma, ...radio.length ? radio : others] : [],
    hardnessPair: closestPair(curves) ?? curvesFor(X_RAY_PAIR),
  };
}

export function curveData(result: Result): CurveData {
  const models = runOf(result).map(({ model }) => model), end = result.sampleTimes(ALL_LIGHT).at(-1)!;
  if (end <= 0 && models.some(({ timeline }) => !timeline.frozen)) {
    throw new InputError(
      "otherBlobs: a report starts at time zero, and every blob that changes has ended by then. " +
        "Give one a later start or longer stages, or move the epoch.",
    );
  }
  return curveDataOf(models, end, blobEnds(result, RECEIVED), (bands) => bands.map((band) => curveOf(result, band)));
}
