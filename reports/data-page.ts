/** What was understood of a data file, as a page. */
import { MEASURE_UNITS } from "../lib/scenario/bands.ts";
import type { ObservedData } from "../lib/scenario/observed.ts";
import { unitText } from "./charts/format.ts";
import { pointSets } from "./charts/measurements.ts";
import { fixedPage } from "./fixed-page.ts";
import { list } from "./html.ts";

export function dataPage(data: ObservedData, title = "Observed data"): string {
  const points = data.points.map((point) => ({ ...point, at: "time" in point ? point.time : point.frequency }));
  const axes = data.kind === "spectrum"
    ? {
      x: { label: "Frequency", unit: "Hz", log: true },
      y: { label: "ν Fν", unit: unitText(MEASURE_UNITS.energyFlux), log: true },
    }
    : {
      x: { label: "Time", unit: "MJD" },
      y: { label: "Flux", unit: data.measure ? unitText(MEASURE_UNITS[data.measure]) : "as read" },
    };
  const chart = {
    id: "data",
    title: "The points",
    caption: "Arrows are upper limits.",
    ...axes,
    lines: [],
    points: pointSets(title, points, Number, 1, 0),
  };
  return fixedPage(title, `${points.length} points`, [
    { title: data.kind === "spectrum" ? "Spectrum" : "Light curve", text: list(data.notes, "notes"), charts: [chart] },
  ]);
}
