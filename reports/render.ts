/** The public way to reports and charts. It loads the chart libraries only when called. */
import type { Ranking } from "../lib/inference/ranking/types.ts";
import type { Fit } from "../lib/inference/types.ts";
import type { ResponseFit } from "../lib/delay/response-fit.ts";
import type { SweepRow } from "../lib/sweep/sweep-point.ts";
import { describeValue, InputError, oneOf } from "../lib/errors.ts";
import { DISPLAY, drawDisplaysWith } from "../lib/results/display.ts";
import { checkKeys } from "../lib/results/options.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import { Viewpoint } from "../lib/results/viewpoint.ts";
import { fluxBands } from "../lib/scenario/bands.ts";
import type { ObservedData } from "../lib/scenario/observed.ts";
import type { Moment } from "../lib/scenario/types.ts";
import type { ChartSettings } from "./charts/lens.ts";

/** How to draw one chart. */
export interface ChartOptions extends ChartSettings {
  /** For charts of one moment; the nearest of the report's 81 is drawn. Default: the brightest. */
  time?: Moment;
  /** In pixels. Default: as in the report. */
  width?: number;
}

drawDisplaysWith(async (subject) => {
  const { fitDisplay, resultDisplay } = await import("./notebook.ts");
  return "dataSets" in subject ? fitDisplay(subject as Fit) : resultDisplay(subject as Result);
});

/**
 * One self-contained HTML page: a run's report, a comparison of several runs, or the report of what `fit` or
 * `compare` gave, of a delay fit, of a sweep's rows or of observed data.
 *
 * @example
 * ```ts
 * import { example, renderReport, simulate } from "@flarewake/flarewake";
 *
 * const html = await renderReport(await simulate(example("fading-blob")));
 * ```
 */
export async function renderReport(
  subject: Result | Result[] | Fit | Ranking | ResponseFit | SweepRow[] | ObservedData,
): Promise<string> {
  const pages = await import("./pages.ts"), first: unknown = Array.isArray(subject) ? subject[0] : subject;
  const has = (key: string): boolean => typeof first === "object" && first !== null && key in first;
  if (has("flares") && Array.isArray(subject)) return pages.sweepPage(subject as SweepRow[]);
  if (has("dataSets")) return pages.fitPage(subject as Fit);
  if (has("rankedBy")) return pages.rankingPage(subject as Ranking);
  if (has("curves")) return pages.delayPage(subject as ResponseFit);
  if (has("points")) return pages.dataPage(subject as ObservedData);
  return Array.isArray(subject) && subject.length > 1
    ? pages.comparisonPage(subject as Result[])
    : pages.runPage(first as Result);
}

/**
 * One chart of a run's report as an SVG file's text. The ids are `story`, `light-curve-1` and so on, `hardness`,
 * `photon-index-1` and `index-against-flux-1` and so on, `map`, `radius`, `driver`, `power-spectra`, `correlations`,
 * and `spectra-`, `components-`, `electrons-` or `timescales-` with a zone's name; a wrong one's error lists them all.
 * In the `blob` frame, blobs of different δ share no factor, so there the main blob is drawn alone and without data.
 *
 * @example
 * ```ts
 * import { example, renderChart, simulate } from "@flarewake/flarewake";
 *
 * const svg = await renderChart(await simulate(example("fading-blob")), "spectra-blob", { frequencyUnit: "eV" });
 * ```
 */
export async function renderChart(result: Result, id: string, options: ChartOptions = {}): Promise<string> {
  checkKeys(options, [
    "frame",
    "timeScale",
    "fluxScale",
    "electronPower",
    "frequencyUnit",
    "softBand",
    "hardBand",
    "time",
    "width",
  ]);
  const { time, width, ...settings } = options, { frame } = options;
  const viewpoint = new Viewpoint(runOf(result), { frame, zone: frame === "blob" ? "blob" : "all" }, []);
  const { history: { model: { timeline, scenario } }, view } = viewpoint.parts[0];
  if (viewpoint.frame === "blob" && scenario.stages.some((stage) => stage.doppler)) {
    throw new InputError("frame: δ changes in this run, so no one factor takes its charts to the blob's frame.");
  }
  if (viewpoint.frame === "blob" && scenario.stream) {
    throw new InputError("frame: each blob of a stream has a frame of its own, so its charts are for obs or src.");
  }
  oneOf("timeScale", settings.timeScale ?? "log", ["linear", "log", "mjd"]);
  if (settings.timeScale === "mjd" && (scenario.epoch === undefined || viewpoint.frame !== "obs")) {
    throw new InputError("timeScale: mjd needs a scenario with an epoch, and the obs frame.");
  }
  oneOf("fluxScale", settings.fluxScale ?? "log", ["linear", "log"]);
  const names = fluxBands(scenario.lightCurves).map(({ name }) => name);
  for (const key of ["softBand", "hardBand"] as const) {
    if (settings[key] !== undefined) oneOf(key, settings[key], names);
  }
  oneOf("frequencyUnit", settings.frequencyUnit ?? "Hz", ["Hz", "eV"]);
  oneOf("electronPower", String(settings.electronPower ?? 2), ["0", "2", "3"]);
  if (width !== undefined && !(width >= 240 && width <= 10000)) {
    throw new InputError(`width: expected 240 to 10000 pixels; found ${describeValue(width)}.`);
  }
  const observed = time === undefined
    ? undefined
    : timeline.observedTime(view.blobTime(viewpoint.timeReader("time")(time)));
  return (await import("./pages.ts")).runChart(result, id, settings, observed, width);
}

/**
 * The chart of `renderChart` as a value that `deno jupyter` shows as a picture. `svg` is its text.
 *
 * @example
 * ```ts
 * import { chart, example, simulate } from "@flarewake/flarewake";
 *
 * await chart(await simulate(example("fading-blob")), "story");
 * ```
 */
export async function chart(result: Result, id: string, options?: ChartOptions): Promise<{ readonly svg: string }> {
  const svg = await renderChart(result, id, options);
  return Object.defineProperty({ svg }, DISPLAY, { value: () => ({ "image/svg+xml": svg, "text/plain": id }) });
}
