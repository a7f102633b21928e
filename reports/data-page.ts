/** What was understood of a data file, as a page. */
import { MEASURE_UNITS } from "../lib/scenario/bands.ts";
import { centreOf, type DataPoint, groupByBand, pointBandLabel } from "../lib/scenario/observed-bands.ts";
import { summaryOf } from "../lib/scenario/observed-summary.ts";
import type { ObservedData, ObservedLightCurve, ObservedSpectrum } from "../lib/scenario/observed.ts";
import { unitText } from "./charts/format.ts";
import { pointSets } from "./charts/measurements.ts";
import { type ChartSpec, INDEX_AXIS } from "./charts/spec.ts";
import { fixedPage } from "./fixed-page.ts";
import { list } from "./html.ts";

const CAPTION = "Arrows are upper limits, and level bars are bins.";

function binOf(from?: number, to?: number): [number, number] | undefined {
  return from === undefined || to === undefined ? undefined : [from, to];
}

function spectrumChart(title: string, { points, integrated }: ObservedSpectrum): ChartSpec {
  const placed = points.map((point) => ({
    ...point,
    at: point.frequency!,
    date: point.time,
    bin: binOf(point.frequencyMin, point.frequencyMax),
  }));
  const hidden = points.filter(({ flux }) => flux <= 0).length;
  return {
    id: "data",
    title: "The points",
    caption: hidden ? `${CAPTION} The log axis cannot show the ${hidden} whose flux is zero or less.` : CAPTION,
    x: { label: "Frequency", unit: "Hz", log: true },
    y: {
      label: integrated ? "Flux in each bin" : "ν Fν",
      unit: unitText(MEASURE_UNITS[integrated ?? "energyFlux"]),
      log: true,
    },
    lines: [],
    points: pointSets(title, placed, Number, 1, 0),
  };
}

/** A chart for each band. */
function curveCharts(title: string, data: ObservedLightCurve): ChartSpec[] {
  const { points, measure, unit = "as read", at: frequency, from: frequencyMin, to: frequencyMax } = data;
  const titleOf = (point: DataPoint): string =>
    centreOf(point) > 0 ? `The points at ${pointBandLabel(point)}` : "The points";
  return groupByBand(points).map((own, i, bands) => ({
    id: i ? `data-${i + 1}` : "data",
    title: titleOf({ frequency, frequencyMin, frequencyMax, ...own[0] }),
    caption: i ? undefined : CAPTION,
    aspect: bands.length > 1 ? 0.25 : undefined,
    x: { label: "Time", unit: "MJD" },
    y: measure === "photonIndex"
      ? INDEX_AXIS
      : { label: "Flux", unit: measure ? unitText(MEASURE_UNITS[measure]) : unit },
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
    ? ["Spectrum", [spectrumChart(title, data)]]
    : ["Light curve", curveCharts(title, data)];
  return fixedPage(title, summaryOf(data), [{ title: heading, text: list(data.notes, "notes"), charts }]);
}
