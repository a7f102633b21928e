/** Several fits' models over their shared data, each in its colour and with its residuals. */
import { max, min } from "../../lib/deps/arrays.ts";
import type { Contender } from "../../lib/inference/ranking/rank.ts";
import { DAY } from "../../lib/physics/constants.ts";
import { runOf } from "../../lib/results/result.ts";
import { bandLabel } from "../../lib/scenario/bands.ts";
import type { ResolvedObservation } from "../../lib/scenario/observed.ts";
import { fluxAxis } from "../charts/fit-charts.ts";
import { GREY, INK, seriesStyle, typesetWords } from "../charts/format.ts";
import { pointSets } from "../charts/measurements.ts";
import type { ChartSpec, Line, Points } from "../charts/spec.ts";
import { type Range, zoomed } from "../charts/zoom.ts";
import { resolvingKnots } from "../fit/drivers.ts";
import { plottedResiduals } from "../fit/fit-data.ts";
import { type Compared, type Overlay, overlaysOf } from "../overlays.ts";

/** A fit with its own overlays, and its place in the ranking. */
interface Drawn extends Contender {
  overlays: Overlay[];
  place: number;
}

/** The dates reach this share of their span beyond the data. */
const MARGIN = 0.015;

function isTimed({ course }: Overlay): boolean {
  return "band" in course;
}

/** An overlay's time as a date, or its frequency. */
function placing({ result }: Drawn, overlay: Overlay): (at: number) => number {
  return (at) => isTimed(overlay) ? (result.scenario.epoch ?? 0) + at / DAY : at;
}

/** A point with the errors of its file, since each fit may add its own `systematic` and `scatter` to them. */
function asMeasured(point: Compared, { systematic = 0, scatter }: ResolvedObservation): Compared {
  const added = Math.hypot(systematic * point.flux, (scatter?.rms ?? 0) * (point.model ?? 0));
  const [errorLow, errorHigh] = [point.errorLow, point.errorHigh].map((error) =>
    error && Math.sqrt(Math.max(0, error ** 2 - added ** 2))
  );
  return { ...point, errorLow, errorHigh, instrument: undefined };
}

/** `shared` has the indices of a chart's points in the order that all the fits share. */
function modelLines(fit: Drawn, chart: Overlay, shared: number[]): Line[] {
  const rows = new Set(shared.map((i) => fit.data[i].row));
  const own = fit.overlays.filter((overlay) =>
    isTimed(overlay) === isTimed(chart) && overlay.points.some(({ row }) => rows.has(row))
  );
  return own.map((overlay, k) => ({
    label: fit.name,
    x: overlay.course.at.map(placing(fit, overlay)),
    y: overlay.line,
    ...seriesStyle(fit.place),
    dots: overlay.line.length === 1,
    unlisted: k > 0,
  }));
}

/** `layout` is the fit whose overlay gives the chart its points. */
function overlayChart(fits: Drawn[], layout: Drawn, overlay: Overlay, index: number): ChartSpec {
  const { name, course, set } = overlay, place = placing(layout, overlay);
  const sharedIndex = new Map(layout.data.map(({ row }, i) => [row, i]));
  const points = overlay.points.map((point) => asMeasured(point, layout.result.scenario.observations![set!]));
  const shared = points.map(({ row }) => sharedIndex.get(row)!);
  const isHidden = (_: unknown, k: number): boolean => layout.data[shared[k]].residual === undefined;
  const hidden = points.filter(isHidden), fitted = points.filter((point, k) => !isHidden(point, k));
  const residuals = (fitted.length ? fits : []).map(({ name, data, residuals, place: rank }): Points => {
    const values = plottedResiduals(fitted.map(({ row }) => residuals[data[sharedIndex.get(row)!].residual!]));
    return {
      label: name,
      color: seriesStyle(rank).color,
      points: fitted.map(({ at, upperLimit }, k) => ({ x: place(at), y: values[k], limit: upperLimit })),
    };
  });
  const sums = residuals.map(({ label, points }) =>
    `${points.reduce((sum, { y }) => sum + y ** 2, 0).toFixed(1)} for ${label}`
  );
  const lines = fits.flatMap((fit) => modelLines(fit, overlay, shared));
  return {
    id: `observation-${index + 1}`,
    title: "band" in course ? `${name}: ${typesetWords(bandLabel(course.band))}` : name,
    caption: sums.length ? `χ² of ${fitted.length} point${fitted.length > 1 ? "s" : ""}: ${sums.join(", ")}.` : "",
    aspect: isTimed(overlay) ? 0.24 : 0.36,
    x: isTimed(overlay) ? { label: "Date", unit: "MJD" } : {
      label: "Frequency",
      unit: "Hz",
      log: true,
      domain: course.at.length ? [course.at[0], course.at.at(-1)!] : undefined,
    },
    y: fluxAxis({ ...overlay, line: lines.flatMap(({ y }) => y) }),
    lines,
    points: [
      ...pointSets("data", fitted, place).map((own) => ({ ...own, color: INK })),
      ...pointSets("hidden from the fits", hidden, place).map((own) => ({ ...own, color: GREY, hollow: true })),
    ],
    // The best fit's are drawn last, and so on top.
    residuals: residuals.toReversed(),
  };
}

/** `order` has the fits' names, the best first. */
export function rankingCharts(contenders: Contender[], order: string[]): Record<"curves" | "spectra", ChartSpec[]> {
  const given = contenders.map((fit): Drawn => {
    const models = runOf(fit.result).map(({ model }) => model);
    const overlays = overlaysOf(fit.result, false, (times, curves) => resolvingKnots(times, curves, models));
    return { ...fit, overlays, place: order.indexOf(fit.name) };
  });
  // A source that does not evolve has no light curves within its spectra, so another fit may have more to show.
  const layout = given.reduce((a, b) => b.overlays.length > a.overlays.length ? b : a);
  const fits = given.toSorted((a, b) => a.place - b.place);
  const charts = layout.overlays.map((overlay, index) => overlayChart(fits, layout, overlay, index));
  const curves = charts.filter(({ x }) => !x.log);
  const dates = curves.flatMap(({ points }) => points!).flatMap(({ points }) => points)
    .flatMap(({ x, left = x, right = x }) => [left, right]);
  const room = MARGIN * (max(dates)! - min(dates)!) || 1, range: Range = [min(dates)! - room, max(dates)! + room];
  return { curves: curves.map((chart) => zoomed(chart, range)), spectra: charts.filter(({ x }) => x.log) };
}
