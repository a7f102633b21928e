/** A run's charts against time. Each takes the lens on the run shown, and that on a saved run to ghost behind it. */
import { largest } from "../../lib/numerics/vectors.ts";
import type { Conditions } from "../../lib/observables/types.ts";
import { bandCentre, bandLabel, HIGHEST_RADIO } from "../../lib/scenario/bands.ts";
import type { Curve } from "../curve-data.ts";
import type { RunData } from "../run-data.ts";
import { GREY, seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import { pointSets, residualChart } from "./measurements.ts";
import type { Axis, ChartSpec, Line } from "./spec.ts";

export function ghostOf(line: Line, listed = true): Line {
  return {
    ...line,
    label: listed ? "saved run" : `${line.label}, saved run`,
    ghost: true,
    width: 3,
    unlisted: !listed,
  };
}

function storyLines(lens: Lens): Line[] {
  return lens.data.story.map((index) => {
    const { name, time, varying } = lens.data.curves[index], peak = largest(varying) || 1;
    return {
      label: name,
      x: time.map((t) => lens.time(t)),
      y: varying.map((value) => value / peak),
      width: 2,
      ...seriesStyle(index),
    };
  });
}

/** A time axis that holds all the lines. */
export function axisFor(lens: Lens, lines: Line[]): Axis {
  return lens.timeAxis(Math.max(lens.time(lens.data.end), ...lines.map(({ x }) => x.at(-1) ?? 0)));
}

/** The same, but on linear scales it ends soon after the lines do, if they are flat zero for most of the run. */
function closeAxisFor(lens: Lens, lines: Line[]): Axis {
  const whole = axisFor(lens, lines),
    lastLit = lines.map(({ x, y }) => {
      const faint = 0.003 * largest(y);
      return x[y.findLastIndex((value) => value > faint) + 1] ?? x.at(-1)!;
    });
  const end = 1.3 * Math.max(...lastLit);
  return end > 0 && end < whole.domain![1] / 2 && !whole.log && !lens.fluxScale.log ? lens.timeAxis(end) : whole;
}

export function storyChart(lens: Lens, saved?: Lens): ChartSpec {
  const lines = [...storyLines(lens), ...saved ? storyLines(saved).map((line, i) => ghostOf(line, i === 0)) : []];
  return {
    id: "story",
    title: lens.data.story.slice(1).some((i) => bandCentre(lens.data.curves[i].band) < HIGHEST_RADIO)
      ? "The flare and its radio echo"
      : "The flare in each band",
    caption: "Each light curve over its own peak, without steady light and without light crossing.",
    x: axisFor(lens, lines),
    y: { label: "Flux / peak flux", ...lens.fluxScale },
    lines,
    marks: lens.marks,
  };
}

export function curveLines(lens: Lens, curve: Curve, index: number): Line[] {
  const scale = lens.fluxFactor(curve.measure), { color } = seriesStyle(index);
  return [curve, curve.crossed].map(({ time, flux }, crossed) => ({
    label: crossed ? "with light crossing" : "as emitted",
    x: time.map((t) => lens.time(t)),
    y: flux.map((value) => value * scale),
    color,
    dash: crossed ? "5 3" : undefined,
  }));
}

export function curveTitle({ name, band }: Pick<Curve, "name" | "band">): string {
  return name === bandLabel(band) ? name : `${name}: ${bandLabel(band)}`;
}

export function lightCurveCharts(lens: Lens, saved?: Lens): ChartSpec[] {
  return lens.data.curves.map((curve, i) => {
    const old = saved?.data.curves[i],
      lines = [...curveLines(lens, curve, i), ...old ? [ghostOf(curveLines(saved, old, i)[0])] : []];
    const marks = lens.marks!.map(({ x }) => ({ x, label: "" }));
    return {
      id: `light-curve-${i + 1}`,
      title: curveTitle(curve),
      small: true,
      x: closeAxisFor(lens, lines),
      y: lens.fluxAxis(curve),
      lines,
      marks,
    };
  });
}

export function observedCurveCharts(lens: Lens, { overlays }: RunData): ChartSpec[] {
  return overlays.flatMap((overlay, i) => {
    if (!("curve" in overlay)) return [];
    const { name, curve, points, note } = overlay, lines = curveLines(lens, curve, 0), x = axisFor(lens, lines);
    const id = `observation-${i + 1}`, place = (at: number): number => lens.time(at);
    const sets = pointSets(name, points, place, lens.fluxFactor(curve.measure));
    const caption = `${note} Residuals are from the curve with light crossing.`;
    return [
      { id, title: curveTitle(curve), caption, x, y: lens.fluxAxis(curve), lines, points: sets },
      ...residualChart(id, name, x, points, place),
    ];
  });
}

const PROFILES: [keyof Conditions, string, Axis][] = [
  ["injection", "Injection", { label: "Power", unit: "erg s⁻¹" }],
  ["acceleration", "Acceleration", { label: "Factor on the gains" }],
  ["radius", "Radius", { label: "R", unit: "cm" }],
  ["magneticField", "Magnetic field", { label: "B", unit: "G" }],
  ["position", "Distance from the black hole", { label: "Position", unit: "cm" }],
];

export function profileCharts(lens: Lens, run: RunData, saved?: [Lens, RunData]): ChartSpec[] {
  return PROFILES.flatMap(([key, title, y]) => {
    const lineOf = (view: Lens, { profile }: RunData): Line => (
      {
        label: title,
        x: profile.map(({ time }) => view.time(time)),
        y: profile.map((moment) => moment[key] as number),
        ...seriesStyle(0),
      }
    );
    const line = lineOf(lens, run), lines = [line, ...saved ? [{ ...ghostOf(lineOf(...saved)), color: GREY }] : []];
    const log = Math.min(...line.y) > 0 && largest(line.y) > 30 * Math.min(...line.y);
    return largest(line.y) > 0
      ? [{ id: key, title, small: true, aspect: 0.34, x: closeAxisFor(lens, lines), y: { ...y, log }, lines }]
      : [];
  });
}
