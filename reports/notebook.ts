/** A result or a fit as a notebook shows it: its main tables and charts, with no script and no style sheet. */
import { workingsOf } from "../lib/inference/summary.ts";
import type { Fit } from "../lib/inference/types.ts";
import type { MediaBundle } from "../lib/results/display.ts";
import type { Result } from "../lib/results/result.ts";
import { fitCharts } from "./charts/fit-charts.ts";
import { brightestTravel, sectionCharts } from "./charts/run-charts.ts";
import type { ChartSpec } from "./charts/spec.ts";
import { coarsened } from "./charts/zoom.ts";
import { fitData } from "./fit/fit-data.ts";
import { dataSetTable, estimateRows, estimateTable, rangeNote } from "./fit/tables.ts";
import { flareTable } from "./flare-table.ts";
import { hint, type Html, list, markup } from "./html.ts";
import { runData } from "./run-data.ts";
import { chartSvg } from "./svg.ts";

/** As an image a chart keeps its own colours and ids, and a notebook that is not yet trusted still shows it. */
function pictures(specs: ChartSpec[]): Html[] {
  return specs.map((spec) => {
    const source = `data:image/svg+xml,${encodeURIComponent(chartSvg({ ...spec, cursor: undefined }))}`;
    return markup`<h4>${spec.title}</h4><img alt="${spec.title}" src="${source}" style="background:white">`;
  });
}

function bundle(title: string, warnings: readonly string[], content: unknown[]): MediaBundle {
  return {
    "text/plain": [title, ...warnings].join("\n"),
    "text/html": markup`<h3>${title}</h3>${list(warnings, "warnings")}${content}`.text,
  };
}

export function resultDisplay(result: Result): MediaBundle {
  const saved = runData(result), scene = { saved, settings: {}, travel: brightestTravel(saved) };
  return bundle(result.scenario.name, result.warnings, [
    flareTable([saved.flares], saved.frozen),
    pictures([...sectionCharts("summary", scene), ...sectionCharts("spectra", scene).slice(0, 1)]),
  ]);
}

export function fitDisplay(fit: Fit): MediaBundle {
  const data = fitData(fit), { result, chiSquared, degreesOfFreedom } = fit;
  return bundle(
    `${result.scenario.name}: χ² ${chiSquared.toFixed(1)} for ${degreesOfFreedom} degrees of freedom`,
    fit.warnings,
    [
      estimateRows(fit, workingsOf(fit).problem.parameters, data.parameters).map(estimateTable),
      hint(rangeNote(fit)),
      dataSetTable(fit),
      pictures([...fitCharts("curves", data), ...fitCharts("spectra", data)].map(coarsened)),
    ],
  );
}
