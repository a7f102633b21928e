/** A run's charts against time. Each takes the lens on the run shown, and that on a saved run to backdrop behind it. */
import { largest } from "../../lib/numerics/vectors.ts";
import type { Conditions } from "../../lib/observables/types.ts";
import { bandCentre, bandLabel, HIGHEST_RADIO } from "../../lib/scenario/bands.ts";
import type { BandCurve, Trace } from "../curve-data.ts";
import type { RunData } from "../run-data.ts";
import { GREY, INK, seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import { pointSets, residualChart } from "./measurements.ts";
import type { Axis, ChartSpec, Line } from "./spec.ts";

export function asBackdrop(line: Line, listed = true): Line {
  return {
    ...line,
    label: listed ? "saved run" : `${line.label}, saved run`,
    backdrop: true,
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
  const start = lens.time(0), length = 1.3 * (Math.max(...lastLit) - start);
  const shorter = length > 0 && length < (whole.domain![1] - start) / 2 && !whole.log && !lens.fluxScale.log;
  return shorter ? lens.timeAxis(start + length) : whole;
}

export function storyChart(lens: Lens, saved?: Lens): ChartSpec {
  const lines = [...storyLines(lens), ...saved ? storyLines(saved).map((line, i) => asBackdrop(line, i === 0)) : []];
  return {
    id: "story",
    title: lens.data.story.slice(1).some((i) => bandCentre(lens.data.curves[i].band) < HIGHEST_RADIO)
      ? "The flare and its radio echo"
      : "The flare in each band",
    caption:
      "Each of the blob's light curves over its own peak, without the galaxy's light and without light crossing.",
    x: axisFor(lens, lines),
    y: { label: "Flux / peak flux", ...lens.fluxScale },
    lines,
    marks: lens.marks,
  };
}

export function curveLines(lens: Lens, curve: BandCurve, index: number): Line[] {
  const scale = lens.fluxFactor(curve.measure), { color } = seriesStyle(index);
  const line = (label: string, { time, flux }: Trace, style: Partial<Line>): Line => (
    { label, x: time.map((t) => lens.time(t)), y: flux.map((value) => value * scale), color, ...style }
  );
  return [
    line("as emitted", curve, {}),
    line("with light crossing", curve.crossed, { dash: "5 3" }),
    ...curve.all ? [line("all the light", curve.all, { color: INK, width: 1.1 })] : [],
  ];
}

/** A rule where the curves with light crossing stop before the run's end, because light is missing from there on. */
export function missingLightMarks(lens: Lens, end: number): NonNullable<ChartSpec["marks"]> {
  return end < 0.999 * lens.data.end ? [{ x: lens.time(end), label: "light missing from here" }] : [];
}

export function curveTitle({ name, band }: Pick<BandCurve, "name" | "band">): string {
  return name === bandLabel(band) ? name : `${name}: ${bandLabel(band)}`;
}

export function lightCurveCharts(lens: Lens, saved?: Lens): ChartSpec[] {
  return lens.data.curves.map((curve, i) => {
    const old = saved?.data.curves[i],
      lines = [...curveLines(lens, curve, i), ...old ? [asBackdrop(curveLines(saved, old, i)[0])] : []];
    const marks = [
      ...lens.marks!.map(({ x }) => ({ x, label: "" })),
      ...missingLightMarks(lens, (curve.all ?? curve.crossed).time.at(-1)!),
    ];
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
  return overlays.flatMap(({ name, course, line, points, note, unit }, i) => {
    if (!("band" in course)) return [];
    const id = `observation-${i + 1}`, place = (at: number): number => lens.time(at);
    const scale = unit ? 1 : lens.fluxFactor(course.measure);
    const lines = [{ label: "model", x: course.at.map(place), y: line.map((flux) => flux * scale), ...seriesStyle(0) }];
    // A steady source is compared with data from before time zero too.
    const whole = axisFor(lens, lines), [start, end] = whole.domain!;
    const x: Axis = whole.log ? whole : { ...whole, domain: [Math.min(start, lines[0].x[0] ?? start), end] };
    return [
      {
        id,
        title: curveTitle({ name, band: course.band }),
        caption: `The model is all the light, with light crossing. ${note}`,
        x,
        y: unit ? { label: "Flux", unit, ...lens.fluxScale } : lens.fluxAxis(course),
        lines,
        points: pointSets(name, points, place, scale),
        marks: missingLightMarks(lens, course.at.at(-1) ?? 0),
      },
      ...residualChart(id, name, x, points, place),
    ];
  });
}

const PROFILES: [keyof Conditions, string, Axis][] = [
  ["injection", "Injection", { label: "Power", unit: "erg s⁻¹" }],
  ["acceleration", "Acceleration", { label: "Factor on the gains" }],
  ["radius", "Radius", { label: "R", unit: "cm" }],
  ["magneticField", "Magnetic field", { label: "B", unit: "G" }],
  ["doppler", "Doppler factor", { label: "δ" }],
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
    const line = lineOf(lens, run), lines = [line, ...saved ? [{ ...asBackdrop(lineOf(...saved)), color: GREY }] : []];
    const log = Math.min(...line.y) > 0 && largest(line.y) > 30 * Math.min(...line.y);
    return largest(line.y) > 0 && (key !== "doppler" || run.turning)
      ? [{ id: key, title, small: true, aspect: 0.34, x: closeAxisFor(lens, lines), y: { ...y, log }, lines }]
      : [];
  });
}
