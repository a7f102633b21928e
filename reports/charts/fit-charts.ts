/** A fit's charts: the data with the best fit, its bands and its residuals, and the chains' traces. */
import { max, min } from "../../lib/deps/arrays.ts";
import { DAY } from "../../lib/physics/constants.ts";
import { bandLabel, MEASURE_UNITS } from "../../lib/scenario/bands.ts";
import type { FitData, Trial } from "../fit/fit-data.ts";
import { signText } from "../fit/symbols.ts";
import type { Compared, Overlay } from "../overlays.ts";
import { CROWDED } from "./draw.ts";
import { driverCharts, responseCharts, shadings } from "./driver-charts.ts";
import { INK, seriesStyle, typesetWords, unitText } from "./format.ts";
import { pointSets } from "./measurements.ts";
import { profileCharts } from "./profile-charts.ts";
import { type Axis, type ChartSpec, INDEX_AXIS, type Line, type Points } from "./spec.ts";
import { type Range, zoomed } from "./zoom.ts";

/** A group of charts. Each driver has its own for the responses, by its index. */
export type FitSection = "curves" | "drivers" | `responses-${number}` | "spectra" | "profiles" | "traces";

/** What the reader has changed: the model at the sliders, and the dates shown. */
export interface FitView {
  trial?: Trial;
  dates?: Range;
}

const TRIAL = seriesStyle(3).color, HIDDEN = seriesStyle(2).color;
/** A light curve gets a log axis if all its points are positive and span this factor. */
const WIDE = 100;
/** A spectrum's axis reaches this factor below its faintest point, and this one above its brightest or the model. */
const BELOW = 5, ABOVE = 2.5;

/** The dates that all light curves and drivers share, a little wider than the data. Without light curves there are none. */
export function allDates({ overlays, drivers, responses, epoch }: FitData): Range | undefined {
  const times = overlays.flatMap(({ course }) => "band" in course ? course.at : []);
  if (!times.length) return undefined;
  // The first data answer to what a driver did a lag earlier.
  const first = min(times)!,
    causes = drivers.flatMap(({ at, repeats }, d) =>
      repeats ? [] : responses[d]?.bands.map(({ meanLag }) => Math.max(at[0], first - meanLag)) ?? []
    );
  const [from, to] = [Math.min(first, ...causes) / DAY, max(times)! / DAY], room = 0.015 * (to - from) || 1;
  return [epoch + from - room, epoch + to + room];
}

export function fluxAxis({ course, unit, points, line }: Overlay): Axis {
  const { measure } = course, fluxes = points.map(({ flux }) => flux), positive = fluxes.filter((flux) => flux > 0);
  if (measure === "photonIndex") return INDEX_AXIS;
  const axis = { unit: unit ?? unitText(MEASURE_UNITS[measure]), label: "Flux" };
  if (!unit && measure === "jansky") axis.label = "Fν";
  if (!unit && measure === "energyFlux" && !("band" in course && "from" in course.band)) axis.label = "ν Fν";
  if ("band" in course) {
    return {
      ...axis,
      log: positive.length === fluxes.length && max(fluxes)! > WIDE * min(fluxes)!,
      decades: 6,
      fromZero: false,
    };
  }
  return positive.length
    ? { ...axis, log: true, domain: [min(positive)! / BELOW, ABOVE * max([...positive, ...line])!] }
    : axis;
}

/** The fitted points by instrument, and the hidden ones as rings. */
function dataSets(points: Compared[], place: (at: number) => number): Points[] {
  const hidden = points.filter(({ hidden }) => hidden).map((point) => ({ ...point, instrument: undefined }));
  return [
    ...pointSets("data", points.filter(({ hidden }) => !hidden), place),
    ...pointSets("hidden from the fit", hidden, place).map((set) => ({ ...set, color: HIDDEN, hollow: true })),
  ];
}

/** `residuals` has each point's residual as its flux. */
function chiSquaredText(residuals: Compared[], atSliders: boolean): string {
  return [false, true].flatMap((hidden) => {
    const own = residuals.filter((point) => Boolean(point.hidden) === hidden), { length } = own;
    const chiSquared = own.reduce((sum, { flux }) => sum + flux ** 2, 0).toFixed(1);
    const points = `${length} ${hidden ? "hidden " : ""}point${length > 1 ? "s" : ""}`;
    return length ? [`χ² ${chiSquared} for ${points}${atSliders ? ", and the residuals, at the sliders" : ""}.`] : [];
  }).join(" ");
}

function overlayChart(fit: FitData, index: number, trial?: Trial): ChartSpec {
  const overlay = fit.overlays[index], { name, note, set, course, points, line } = overlay, timed = "band" in course;
  const place = (at: number): number => timed ? fit.epoch + at / DAY : at, x = course.at.map(place);
  const { residuals } = trial ?? fit.best, edges = fit.bands.edges?.[index];
  const lines: Line[] = [
    {
      label: points.every(({ hidden }) => hidden) ? "prediction" : "best fit",
      x,
      y: line,
      color: INK,
      width: 1.2,
      dots: x.length === 1,
      passive: points.length > CROWDED,
    },
    ...trial ? [{ label: "sliders", x, y: trial.lines[index], color: TRIAL, width: 2 }] : [],
  ];
  const marked = points.filter(({ row }) => Number.isFinite(residuals[row]))
    .map(({ at, instrument, upperLimit, row, hidden }) => ({
      at,
      instrument,
      upperLimit,
      row,
      hidden,
      flux: residuals[row],
    }));
  return {
    id: `observation-${index + 1}`,
    title: timed ? `${name}: ${typesetWords(bandLabel(course.band))}` : name,
    caption: `${chiSquaredText(marked, Boolean(trial))} ${note}`,
    small: !timed && set !== undefined &&
      fit.overlays.some((joint) => joint.set === undefined && joint.points.some(({ row }) => row === points[0].row)),
    aspect: timed ? 0.2 : 0.36,
    x: timed
      ? { label: "Date", unit: "MJD" }
      : { label: "Frequency", unit: "Hz", log: true, domain: x.length ? [x[0], x.at(-1)!] : undefined },
    y: fluxAxis(overlay),
    lines,
    bands: edges && shadings(x, edges),
    points: dataSets(points, place),
    residuals: dataSets(marked, place),
  };
}

function traceCharts({ parameters, traces }: FitData): ChartSpec[] {
  return (traces.length ? parameters : []).map(({ path, sign, unit, size, log }, k) => ({
    id: `trace-${k + 1}`,
    title: path,
    small: true,
    aspect: 0.3,
    x: { label: "Draw", domain: [0, max(traces, ({ draw }) => draw.at(-1))!] },
    y: { label: signText(sign), unit, log, fromZero: false },
    lines: traces.map(({ draw, values }, chain) => ({
      label: `chain ${chain + 1}`,
      x: draw,
      y: values[k].map((value) => value / size),
      ...seriesStyle(chain),
      width: 0.8,
      unlisted: true,
    })),
  }));
}

export function fitCharts(
  section: FitSection,
  fit: FitData,
  { trial, dates = allDates(fit) }: FitView = {},
): ChartSpec[] {
  if (section === "traces") return traceCharts(fit);
  if (section === "profiles") return profileCharts(fit);
  if (section === "drivers") return driverCharts(fit, dates);
  if (section.startsWith("responses-")) return responseCharts(fit, Number(section.split("-")[1]));
  return fit.overlays.flatMap(({ course }, i) => {
    if ("band" in course !== (section === "curves")) return [];
    const spec = overlayChart(fit, i, trial);
    return ["band" in course && dates ? zoomed(spec, dates) : spec];
  });
}
