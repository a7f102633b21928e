/** A run's charts, section by section. */
import { largest } from "../../lib/numerics/vectors.ts";
import type { CurveData } from "../curve-data.ts";
import type { RunData } from "../run-data.ts";
import { electronCharts, type Sight, spectrumCharts, timescaleCharts } from "./energy-charts.ts";
import { type ChartSettings, Lens } from "./lens.ts";
import { mapChart } from "./map-chart.ts";
import type { ChartSpec } from "./spec.ts";
import { lightCurveCharts, observedCurveCharts, profileCharts, storyChart } from "./time-charts.ts";

export const SECTIONS = {
  summary: "What happened",
  curves: "Light curves",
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

/** The slider's first place: the blob's brightest moment. */
export function brightestTravel({ zones: [{ spectra }] }: RunData): number {
  const peaks = spectra.map(({ total }) => total.reduce((a, b) => a + b));
  return peaks.indexOf(largest(peaks)) / (peaks.length - 1);
}

/** The run on show at the slider's moment. */
export function sightOf({ saved, live: run = saved, settings, travel }: Scene): Sight {
  return { run, lens: new Lens(run, settings, saved), stop: Math.round(travel * (run.moments.length - 1)) };
}

export function sectionCharts(section: SectionName, scene: Scene): ChartSpec[] {
  const { saved, live, liveCurves } = scene,
    sight = sightOf(scene),
    { run, lens, stop } = sight,
    now = run.moments[stop].time;
  const savedLens = lens.on(saved),
    curveLens = liveCurves ? lens.on(liveCurves) : lens,
    ghostLens = liveCurves && savedLens;
  const distances = saved.moments.map(({ time }) => Math.abs(time - now));
  const ghost = live && { run: saved, lens: savedLens, stop: distances.indexOf(Math.min(...distances)) };
  const timed = (specs: ChartSpec[]): ChartSpec[] => specs.map((spec) => ({ ...spec, cursor: lens.time(now) }));
  switch (section) {
    case "summary":
      return timed([storyChart(curveLens, ghostLens)]);
    case "curves":
      return timed([...lightCurveCharts(curveLens, ghostLens), ...observedCurveCharts(lens, run)]);
    case "spectra":
      return spectrumCharts(sight, ghost);
    case "electrons":
      return electronCharts(sight, ghost);
    case "map":
      return timed([mapChart(sight)]);
    case "profiles":
      return [...timed(profileCharts(lens, run, live && [savedLens, saved])), ...timescaleCharts(sight)];
  }
}
