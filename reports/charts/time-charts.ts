/** A run's charts against time. Each takes the lens on the run shown, and that on a saved run to backdrop behind it. */
import { largest } from "../../lib/numerics/vectors.ts";
import type { Conditions } from "../../lib/results/types.ts";
import { bandCentre, bandLabel, HIGHEST_RADIO } from "../../lib/scenario/bands.ts";
import type { BandCurve, Trace } from "../curve-data.ts";
import type { RunData } from "../run-data.ts";
import { GREY, INK, partLabel, seriesStyle, timeUnit } from "./format.ts";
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
      width: lens.data.flickering ? 1.2 : 2,
      ...seriesStyle(index),
    };
  });
}

/** A time axis that holds all the lines. */
function axisFor(lens: Lens, lines: Line[]): Axis {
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
    title: lens.data.flickering
      ? "The flicker in each band"
      : lens.data.story.slice(1).some((i) => bandCentre(lens.data.curves[i].band) < HIGHEST_RADIO)
      ? "The flare and its radio echo"
      : "The flare in each band",
    caption:
      "The light of all blobs that change, in each band over its highest flux, without light crossing. The steady light of the galaxy and of frozen blobs is left out." +
      (lens.data.flickering
        ? ` The light curves are drawn at ${
          lens.data.curves[0]?.time.length ?? 0
        } times, so faster flicker shows only in part.`
        : ""),
    x: axisFor(lens, lines),
    y: { label: "Flux / peak flux", ...lens.fluxScale },
    lines,
    marks: [...lens.marks!, ...lens.data.ends.length > 1 ? missingLightMarks(lens) : []],
  };
}

/** All the light as emitted and with light crossing, and then its parts if there are several. */
function curveLines(lens: Lens, curve: BandCurve, index: number): Line[] {
  const scale = lens.fluxFactor(curve.measure), parts = Object.entries(curve.parts), several = parts.length > 1;
  const color = several ? INK : seriesStyle(index).color;
  const line = (label: string, { time, flux }: Trace, style: Partial<Line>): Line => (
    { label, x: time.map((t) => lens.time(t)), y: flux.map((value) => value * scale), color, ...style }
  );
  return [
    line("as emitted", curve, lens.data.flickering ? { width: 0.8, color: GREY } : several ? { width: 2.6 } : {}),
    // Dashes are lost in a line that turns at every pixel.
    line("with light crossing", curve.crossed, lens.data.flickering ? { width: 1.2 } : { dash: "5 3" }),
    ...(several ? parts : []).map(([name, flux], i) =>
      line(`${partLabel(name)} alone`, { time: curve.time, flux }, { ...seriesStyle(i), width: 1.2 })
    ),
  ];
}

/** A rule where light goes missing before the run's end, because it would be emitted after a blob's stages end. */
function missingLightMarks(lens: Lens): NonNullable<ChartSpec["marks"]> {
  const first = Math.max(0, Math.min(...lens.data.ends.map(({ time }) => time)));
  return first < 0.999 * lens.data.end ? [{ x: lens.time(first), label: "light missing from here" }] : [];
}

export function curveTitle({ name, band }: Pick<BandCurve, "name" | "band">): string {
  return name === bandLabel(band) ? name : `${name}: ${bandLabel(band)}`;
}

export function lightCurveCharts(lens: Lens, saved?: Lens): ChartSpec[] {
  return lens.data.curves.map((curve, i) => {
    const old = saved?.data.curves.find(({ name }) => name === curve.name),
      lines = [...curveLines(lens, curve, i), ...old ? [asBackdrop(curveLines(saved!, old, i)[0])] : []];
    const marks = [
      ...lens.marks!.map(({ x }) => ({ x, label: "" })),
      ...missingLightMarks(lens),
    ];
    return {
      id: `light-curve-${i + 1}`,
      title: curveTitle(curve),
      caption: Object.keys(curve.parts).length > 1
        ? "The first two lines are all the light. Its parts are drawn as emitted."
        : undefined,
      ...lens.data.flickering ? { aspect: 0.22 } : { small: true },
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
        marks: missingLightMarks(lens),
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

/** Of the blobs that leave once, or with `streaming` of one blob of each stream, against the time since it left. */
export function profileCharts(lens: Lens, run: RunData, saved?: [Lens, RunData], streaming = false): ChartSpec[] {
  const lives = run.profiles.flatMap(({ streams, conditions }) => streams ? [conditions.at(-1)!.time] : []);
  const life = lens.factor("time") * largest(lives), [unit, size] = timeUnit(life);
  const ageAxis: Axis = { label: "Time since the blob left", unit, domain: [0, life / size] };
  const several = run.zones.some(({ other }) => other);
  return PROFILES.flatMap(([key, title, y]) => {
    const linesOf = (view: Lens, { profiles }: RunData): Line[] =>
      profiles.flatMap(({ blob, conditions, streams }, i) =>
        streams !== streaming ? [] : [{
          label: several ? partLabel(blob) : title,
          x: conditions.map(({ time }) => streams ? time * view.factor("time") / size : view.time(time)),
          y: conditions.map((moment) => moment[key] as number),
          ...seriesStyle(i),
        }]
      );
    const own = linesOf(lens, run), values = own.flatMap(({ y }) => y), least = Math.min(...values);
    const behind = saved ? linesOf(...saved).map((line, i) => ({ ...asBackdrop(line, i === 0), color: GREY })) : [];
    const lines = [...own, ...behind], log = least > 0 && largest(values) > 30 * least;
    const caption = several && run.profiles.length === 1 ? "Of the main blob. The others are frozen." : undefined;
    return largest(values) > 0 && (key !== "doppler" || !run.oneDoppler)
      ? [{
        ...streaming
          ? { id: `${key}-stream`, title: `${title}, for one blob of a stream`, x: ageAxis }
          : { id: key, title, x: closeAxisFor(lens, lines) },
        caption,
        small: true,
        aspect: 0.34,
        y: { ...y, log },
        lines,
      }]
      : [];
  });
}
