/** What was understood of a data file, as a page. */
import { MEASURE_UNITS } from "../lib/scenario/bands.ts";
import { centreOf, type DataPoint, groupByBand, pointBandLabel } from "../lib/scenario/observed-bands.ts";
import { summaryOf } from "../lib/scenario/observed-summary.ts";
import type { ObservedData, ObservedLightCurve } from "../lib/scenario/observed.ts";
import { unitText } from "./charts/format.ts";
import { pointSets } from "./charts/measurements.ts";
import type { ChartSpec } from "./charts/spec.ts";
import { fixedPage } from "./fixed-page.ts";
import { list } from "./html.ts";

const CAPTION = "Arrows are upper limits, and level bars are bins.";

function binOf(from?: number, to?: number): [number, number] | undefined {
  return from === undefined || to === undefined ? undefined : [from, to];
}

function spectrumChart(title: string, points: DataPoint[]): ChartSpec {
  const placed = points.map((point) => ({
    ...point,
    at: point.frequency!,
    bin: binOf(point.frequencyMin, point.frequencyMax),
  }));
  return {
    id: "data",
    title: "The points",
    caption: CAPTION,
    x: { label: "Frequency", unit: "Hz", log: true },
    y: { label: "ν Fν", unit: unitText(MEASURE_UNITS.energyFlux), log: true },
    lines: [],
    points: pointSets(title, placed, Number, 1, 0),
  };
}

/** A chart for each band. */
function curveCharts(title: string, { points, measure, unit = "as read" }: ObservedLightCurve): ChartSpec[] {
  return groupByBand(points).map((own, i, bands) => ({
    id: i ? `data-${i + 1}` : "data",
    title: centreOf(own[0]) > 0 ? `The points at ${pointBandLabel(own[0])}` : "The points",
    caption: i ? undefined : CAPTION,
    aspect: bands.length > 1 ? 0.25 : undefined,
    x: { label: "Time", unit: "MJD" },
    y: { label: "Flux", unit: measure ? unitText(MEASURE_UNITS[measure]) : unit },
    lines: [],
    points: pointSets(
      title,
      own.map((point) => ({ ...point, at: point.time, bin: binOf(point.timeMin, point.timeMax) })),
      Number,
      1,
      0,
    ),
  }));
}

export function dataPage(data: ObservedData, title = "Observed data"): string {
  const [heading, charts] = data.kind === "spectrum"
    ? ["Spectrum", [spectrumChart(title, data.points)]]
    : ["Light curve", curveCharts(title, data)];
  return fixedPage(title, summaryOf(data), [{ title: heading, text: list(data.notes, "notes"), charts }]);
}
