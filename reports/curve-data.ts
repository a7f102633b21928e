/** A run's light curves as plain data in the observer's frame. The server and the page's worker both make it. */
import { InputError } from "../lib/errors.ts";
import { referenceBand, resolvingTimes } from "../lib/analysis/flares.ts";
import type { Model } from "../lib/blob/model.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { varyingFlux } from "../lib/observables/components.ts";
import { bandOf } from "../lib/observables/light-curves.ts";
import { type Result, runOf } from "../lib/observables/result.ts";
import type { View } from "../lib/observables/types.ts";
import { Viewpoint } from "../lib/observables/viewpoint.ts";
import { type Frame, type FrameFactors, frameFactors, FRAMES } from "../lib/physics/frames.ts";
import { unitSize } from "../lib/physics/units.ts";
import { bandCentre, bandLabel, HIGHEST_RADIO } from "../lib/scenario/bands.ts";
import type { Band, Measure, NamedBand } from "../lib/scenario/types.ts";

export interface Trace {
  time: number[];
  flux: number[];
}

/** The blob's light as emitted. */
export interface BandCurve extends Trace {
  name: string;
  band: Band<number>;
  measure: Measure;
  /** The flux less its steady part. */
  varying: number[];
  /** With light crossing, as far as no light is missing. */
  crossed: Trace;
  /** The same for all the light, where there is more than the blob's. */
  all?: Trace;
}

/** The light curves, which a live run sends first. */
export interface CurveData {
  /** At the δ of `source`. */
  factors: Record<Frame, FrameFactors>;
  /** Whether δ has a profile, so that no one factor leads to the blob's frame. */
  turning: boolean;
  /** Whether nothing changes in time. */
  frozen: boolean;
  /** The MJD of time zero. */
  epoch?: number;
  /** The run's end, and what starts when. */
  end: number;
  marks: { time: number; label: string }[];
  curves: BandCurve[];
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
const X_RAY_PAIR: NamedBand[] = [{ from: 0.3 * KEV, to: 2 * KEV }, { from: 2 * KEV, to: 10 * KEV }];

export function rounded(values: ArrayLike<number>, digits: number): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(digits)));
}

/** The view whose times a report covers: the main blob's, unless only others change. */
export function chartedView(result: Result): View {
  return { zone: result.scenario.stages.length ? "blob" : "all" };
}

/** Times that show a light curve's every turn: the kept states', points between them, and an even grid. */
export function curveTimes(result: Result, view: View = chartedView(result)): number[] {
  const kept = resolvingTimes(result, view), stride = Math.ceil(kept.length / MOST_STATES);
  const some = kept.filter((_, i) => i % stride === 0);
  return distinct([
    ...some,
    ...some.slice(1).flatMap((time, i) => [(time + 2 * some[i]) / 3, (2 * time + some[i]) / 3]),
    ...linearGrid(0, kept.at(-1)!, 120),
  ]);
}

/** A zone's light with light crossing, until light goes missing. */
export function receivedTrace(result: Result, query: NamedBand, zone: "blob" | "all"): Trace {
  const times = curveTimes(result, zone === "all" ? { zone } : undefined);
  const { completeUntil: end = times.at(-1)! } = new Viewpoint(runOf(result), { zone, lightCrossing: true }, [
    "lightCrossing",
  ]);
  const time = distinct([...times.filter((t, i) => i % 2 === 0 && t < end), ...linearGrid(0, Math.max(0, end), 150)]);
  const { flux } = result.lightCurve({ ...query, times: time, zone, lightCrossing: true });
  return { time: rounded(time, 9), flux: rounded(flux, 6) };
}

export function curveOf(result: Result, query: NamedBand): BandCurve {
  const time = curveTimes(result), { measure = "energyFlux" } = query, band = bandOf(query, measure);
  const plain = result.lightCurve({ ...query, times: time });
  const several = new Viewpoint(runOf(result), { zone: "all" }, []).parts.length > 1;
  return {
    name: query.name ?? bandLabel(band),
    band,
    measure,
    time: rounded(time, 9),
    flux: rounded(plain.flux, 6),
    varying: rounded(varyingFlux(plain), 5),
    crossed: receivedTrace(result, query, "blob"),
    all: several ? receivedTrace(result, query, "all") : undefined,
  };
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

/** The curves that `curvesFor` gives for the scenario's bands and the extra ones, and all that goes with them. */
export function curveDataOf(
  models: Model[],
  end: number,
  extra: NamedBand[],
  curvesFor: (bands: NamedBand[]) => BandCurve[],
): CurveData {
  const [model] = models, { timeline, scenario, plan } = model, curves = curvesFor([...scenario.lightCurves, ...extra]);
  const bands = curves.map(({ band }) => band);
  const gamma = referenceBand(bands), others = bands.map((_, i) => i).filter((i) => i !== gamma);
  const radio = others.filter((i) => bandCentre(bands[i]) < HIGHEST_RADIO);
  const factors = FRAMES.map((frame) => [frame, frameFactors(frame, plan.beaming.doppler, model)]);
  return {
    factors: Object.fromEntries(factors),
    turning: plan.stages.some((stage) => stage.doppler),
    frozen: models.every(({ timeline }) => timeline.frozen),
    epoch: scenario.epoch,
    end,
    marks: [
      ...(timeline.frozen ? [] : timeline.stages).flatMap(({ given, offset, expansion }) => [
        { time: timeline.observedTime(offset), label: `stage: ${given.name}` },
        ...expansion?.speed
          ? [{ time: timeline.observedTime(offset + expansion.start), label: "expansion starts" }]
          : [],
      ]),
      ...scenario.otherBlobs?.flatMap(({ name, start }) =>
        start > 0 ? [{ time: start, label: `${name} starts` }] : []
      ) ?? [],
    ],
    curves,
    story: curves.length ? [gamma, ...radio.length ? radio : others] : [],
    hardnessPair: closestPair(curves) ?? curvesFor(X_RAY_PAIR),
  };
}

export function curveData(result: Result, extra: NamedBand[] = []): CurveData {
  const models = runOf(result).map(({ model }) => model), end = result.sampleTimes(chartedView(result)).at(-1)!;
  if (end <= 0 && models.some(({ timeline }) => !timeline.frozen)) {
    throw new InputError(
      "otherBlobs: a report starts at time zero, and every blob that changes has ended by then. " +
        "Give one a later start or longer stages, or move the epoch.",
    );
  }
  return curveDataOf(models, end, extra, (bands) => bands.map((band) => curveOf(result, band)));
}
