/** Every kind of page, and single charts. Importing this loads Plot and linkedom. */
import { oneOf } from "../lib/errors.ts";
import { type Result, resultOf, runOf } from "../lib/results/result.ts";
import type { ChartSettings } from "./charts/lens.ts";
import { brightestTravel, sectionCharts, type SectionName, SECTIONS } from "./charts/run-charts.ts";
import { hasOneDoppler } from "./curve-data.ts";
import { runData } from "./run-data.ts";
import { chartSvg } from "./svg.ts";

export { comparisonPage } from "./comparison-page.ts";
export { dataPage } from "./data-page.ts";
export { delayPage } from "./delay-page.ts";
export { fitPage } from "./fit-page.ts";
export { rankingPage } from "./ranking-page.ts";
export { runPage } from "./run-page.ts";
export { sweepPage } from "./sweep-page.ts";

/** One chart of a run's report, without the cursor's rule. `time` is observed, and picks the nearest slider stop. */
export function runChart(result: Result, id: string, settings: ChartSettings, time?: number, width?: number): string {
  const alone = settings.frame === "blob" && !hasOneDoppler(result.scenario);
  const saved = alone ? { ...runData(resultOf(runOf(result).slice(0, 1))), overlays: [] } : runData(result);
  const distances = saved.moments.map((moment) => Math.abs(moment.time - (time ?? 0)));
  const travel = time === undefined
    ? brightestTravel(saved)
    : distances.indexOf(Math.min(...distances)) / (distances.length - 1);
  const specs = (Object.keys(SECTIONS) as SectionName[]).flatMap((name) =>
    sectionCharts(name, { saved, settings, travel })
  );
  const ids = specs.map((spec) => spec.id);
  return chartSvg({ ...specs[ids.indexOf(oneOf("chart", id, ids))], cursor: undefined }, width);
}
