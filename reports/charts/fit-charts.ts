/** A fit's charts: the data with the best fit, its bands and its residuals, and the chains' traces. */
import { max, min } from "../../lib/deps/arrays.ts";
import { DAY } from "../../lib/physics/constants.ts";
import { bandLabel, MEASURE_UNITS } from "../../lib/scenario/bands.ts";
import type { FitData, Trial } from "../fit/fit-data.ts";
import { signText } from "../fit/symbols.ts";
import type { Overlay } from "../overlays.ts";
import { CROWDED } from "./draw.ts";
import { INK, seriesStyle, typeset, unitText } from "./format.ts";
import { pointSets } from "./measurements.ts";
import type { Axis, ChartSpec, Line } from "./spec.ts";

export const FIT_SECTIONS = { curves: "Light curves", spectra: "Spectra", traces: "Traces" } as const;

export type FitSection = keyof typeof FIT_SECTIONS;

const BAND = seriesStyle(0).color, TRIAL = seriesStyle(3).color;
/** A light curve gets a log axis if all its points are positive and span this factor. */
const WIDE = 100;
/** A spectrum's axis reaches this factor below its faintest point, and this one above its brightest or the model. */
const BELOW = 5, ABOVE = 2.5;

/** The dates that all light curves share, a little wider than their data. */
function dateAxis({ overlays, epoch }: FitData): Axis {
  const times = overlays.flatMap(({ course }) => "band" in course ? course.at : []);
  const [from, to] = [min(times)! / DAY, max(times)! / DAY], room = 0.015 * (to - from) || 1;
  return { label: "Date", unit: "MJD", domain: [epoch + from - room, epoch + to + room] };
}

function fluxAxis({ course, unit, points, line }: Overlay): Axis {
  const { measure } = course, fluxes = points.map(({ flux }) => flux), positive = fluxes.filter((flux) => flux > 0);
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

function overlayChart(fit: FitData, index: number, trial?: Trial): ChartSpec {
  const overlay = fit.overlays[index], { name, note, set, course, points, line } = overlay, timed = "band" in course;
  const place = (at: number): number => timed ? fit.epoch + at / DAY : at, x = course.at.map(place);
  const { residuals } = trial ?? fit.best, edges = fit.bands.edges?.[index];
  const lines: Line[] = [
    { label: "best fit", x, y: line, color: INK, width: 1.2, dots: x.length === 1, passive: points.length > CROWDED },
    ...trial ? [{ label: "sliders", x, y: trial.lines[index], color: TRIAL, width: 2 }] : [],
  ];
  const chiSquared = points.reduce((sum, { row }) => sum + residuals[row] ** 2, 0);
  const marked = points.map(({ at, instrument, upperLimit, row }) => (
    { at, instrument, upperLimit, flux: residuals[row] }
  ));
  return {
    id: `observation-${index + 1}`,
    title: timed ? `${name}: ${bandLabel(course.band).split(" ").map(typeset).join(" ")}` : name,
    caption: `χ² ${chiSquared.toFixed(1)} for ${points.length} point${points.length > 1 ? "s" : ""}${
      trial ? ", and the residuals, at the sliders" : ""
    }. ${note}`,
    small: !timed && set !== undefined &&
      fit.overlays.some((joint) => joint.set === undefined && joint.points.some(({ row }) => row === points[0].row)),
    aspect: timed ? 0.2 : 0.36,
    x: timed ? dateAxis(fit) : { label: "Frequency", unit: "Hz", log: true, domain: [x[0], x.at(-1)!] },
    y: fluxAxis(overlay),
    lines,
    bands: edges && [
      { label: "68%", x, low: edges[0], high: edges[1], color: BAND, opacity: 0.45 },
      { label: "95%", x, low: edges[2], high: edges[3], color: BAND, opacity: 0.2 },
    ],
    points: pointSets("data", points, place, 1, 1),
    residuals: pointSets("data", marked, place, 1, 1),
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

/** `trial` is the model at the sliders, once they have moved. */
export function fitCharts(section: FitSection, fit: FitData, trial?: Trial): ChartSpec[] {
  if (section === "traces") return traceCharts(fit);
  return fit.overlays.flatMap(({ course }, i) =>
    "band" in course === (section === "curves") ? [overlayChart(fit, i, trial)] : []
  );
}
