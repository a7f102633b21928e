/** A run's charts, section by section. */
import { largest } from "../../lib/numerics/vectors.ts";
import type { CurveData } from "../curve-data.ts";
import type { RunData } from "../run-data.ts";
import { electronCharts, type RunView, spectrumCharts, timescaleCharts } from "./energy-charts.ts";
import { hardnessChart, indexCharts } from "./hardness-chart.ts";
import { type ChartSettings, Lens } from "./lens.ts";
import { mapChart } from "./map-chart.ts";
import type { ChartSpec } from "./spec.ts";
import { lightCurveCharts, observedCurveCharts, profileCharts, storyChart } from "./time-charts.ts";
import { correlationCharts, driverChart, powerChart } from "./variability-charts.ts";

export const SECTIONS = {
  summary: "What happened",
  curves: "Light curves",
  variability: "Variability",
  spectra: "Spectra",
  electrons: "Electrons",
  map: "Time and frequency",
  profiles: "Profiles and timescales",
} as const;

export type SectionName = keyof typeof SECTIONS;

/** What a page shows. A live run's light curves arrive before the rest of it. */
export interface Scene {
  saved: RunData;
  liveCurves?: CurveData;
  live?: RunData;
  settings: ChartSettings;
  /** The slider's place, from 0 to 1. */
  travel: number;
}

/** The slider's first place: the brightest moment. */
export function brightestTravel({ allLight, zones, streamPeak }: RunData): number {
  if (streamPeak !== undefined) return streamPeak;
  const peaks = (allLight ?? zones[0]).spectra.map(({ total }) => total.reduce((a, b) => a + b));
  return peaks.indexOf(largest(peaks)) / (peaks.length - 1);
}

/** The run on show at the slider's moment. */
export function viewOf({ saved, live: run = saved, settings, travel }: Scene): RunView {
  return { run, lens: new Lens(run, settings, saved), stop: Math.round(travel * (run.moments.length - 1)) };
}

export function sectionCharts(section: SectionName, scene: Scene): ChartSpec[] {
  const { saved, live, liveCurves } = scene,
    view = viewOf(scene),
    { run, lens, stop } = view,
    now = run.moments[stop].time;
  const savedLens = lens.on(saved),
    curveLens = liveCurves ? lens.on(liveCurves) : lens,
    backdropLens = liveCurves && savedLens;
  const distances = saved.moments.map(({ time }) => Math.abs(time - now));
  const backdrop = live && { run: saved, lens: savedLens, stop: distances.indexOf(Math.min(...distances)) };
  const timed = (specs: ChartSpec[]): ChartSpec[] => specs.map((spec) => ({ ...spec, cursor: lens.time(now) }));
  if (saved.frozen && section !== "spectra" && section !== "electrons") {
    if (section === "curves") return observedCurveCharts(lens, run);
    return section === "profiles" ? timescaleCharts(view) : [];
  }
  switch (section) {
    case "summary":
      return timed([storyChart(curveLens, backdropLens)]);
    case "curves":
      return [
        ...timed(lightCurveCharts(curveLens, backdropLens)),
        hardnessChart(curveLens, backdropLens),
        ...indexCharts(curveLens, backdropLens).flatMap(([inTime, loop]) => [...timed([inTime]), loop]),
        ...timed(observedCurveCharts(lens, run)),
      ];
    case "variability":
      return run.variability
        ? [
          ...timed([driverChart(lens, run.variability)]),
          powerChart(lens, run.variability),
          ...correlationCharts(lens, run.variability),
        ]
        : [];
    case "spectra":
      return spectrumCharts(view, backdrop);
    case "electrons":
      return electronCharts(view, backdrop);
    case "map":
      return timed([mapChart(view)]);
    case "profiles":
      return [
        ...timed(profileCharts(lens, run, live && [savedLens, saved])),
        ...profileCharts(lens, run, live && [savedLens, saved], true),
        ...timescaleCharts(view),
      ];
  }
}
