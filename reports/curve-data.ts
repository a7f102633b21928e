/** A run's light curves as plain data in the observer's frame. The server and the page's worker both make it. */
import { lastArrival, referenceBand, resolvingTimes } from "../lib/analysis/flares.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { bandOf, varyingFlux } from "../lib/observables/light-curves.ts";
import { historyOf, type Result } from "../lib/observables/result.ts";
import { type Frame, type FrameFactors, frameFactors, FRAMES } from "../lib/physics/frames.ts";
import { bandCentre, bandLabel, HIGHEST_RADIO } from "../lib/scenario/bands.ts";
import type { Band, Measure, NamedBand } from "../lib/scenario/types.ts";

export interface Curve {
  name: string;
  band: Band<number>;
  measure: Measure;
  time: number[];
  flux: number[];
  /** The flux less its steady part. */
  varying: number[];
  crossed: { time: number[]; flux: number[] };
}

/** The light curves, which a live run sends first. */
export interface CurveData {
  factors: Record<Frame, FrameFactors>;
  /** The run's end, and what starts when. */
  end: number;
  marks: { time: number; label: string }[];
  curves: Curve[];
  /** The indices of the curves that tell the story: the gamma rays, then the radio. */
  story: number[];
}

export function rounded(values: ArrayLike<number>, digits: number): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(digits)));
}

/** Times that show a light curve's every turn: the kept states', points between them, and an even grid. */
export function curveTimes(result: Result): number[] {
  const kept = resolvingTimes(result),
    stride = Math.ceil(kept.length / 600),
    some = kept.filter((_, i) => i % stride === 0);
  return distinct([
    ...some,
    ...some.slice(1).flatMap((time, i) => [(time + 2 * some[i]) / 3, (2 * time + some[i]) / 3]),
    ...linearGrid(0, kept.at(-1)!, 120),
  ]);
}

export function curveOf(result: Result, query: NamedBand): Curve {
  const time = curveTimes(result), { measure = "energyFlux" } = query, band = bandOf(query, measure);
  const later = distinct([...time.filter((_, i) => i % 2 === 0), ...linearGrid(0, lastArrival(result), 150)]);
  const plain = result.lightCurve({ ...query, times: time });
  return {
    name: query.name ?? bandLabel(band),
    band,
    measure,
    time: rounded(time, 9),
    flux: rounded(plain.flux, 6),
    varying: rounded(varyingFlux(plain), 5),
    crossed: {
      time: rounded(later, 9),
      flux: rounded(result.lightCurve({ ...query, times: later, lightCrossing: true }).flux, 6),
    },
  };
}

export function curveData(result: Result, extra: NamedBand[] = []): CurveData {
  const { model } = historyOf(result), stretch = frameFactors("obs", model).time;
  const curves = [...model.scenario.lightCurves, ...extra].map((band) => curveOf(result, band)),
    bands = curves.map(({ band }) => band);
  const gamma = referenceBand(bands), others = bands.map((_, i) => i).filter((i) => i !== gamma);
  const radio = others.filter((i) => bandCentre(bands[i]) < HIGHEST_RADIO);
  return {
    factors: Object.fromEntries(FRAMES.map((frame) => [frame, frameFactors(frame, model)])) as CurveData["factors"],
    end: model.duration * stretch,
    marks: model.stages.flatMap(({ name, offset, expansion }) => [
      { time: offset * stretch, label: `stage: ${name}` },
      ...expansion?.speed ? [{ time: (offset + expansion.start) * stretch, label: "expansion starts" }] : [],
    ]),
    curves,
    story: curves.length ? [gamma, ...radio.length ? radio : others] : [],
  };
}
