/** Draws a chart with Observable Plot. */
import { Plot } from "../../lib/deps/plot.ts";
import { type Scale, scalesOf } from "./axes.ts";
import { GREY, scientific } from "./format.ts";
import {
  CHARACTER,
  drawLegend,
  legendItems,
  LINE,
  shortened,
  SVG_NAMESPACE,
  type SvgDocument,
  type SvgNode,
  svgNode,
} from "./legend.ts";
import { type Axis, axisTitle, type ChartSpec, type Line, type Points, type Shading } from "./spec.ts";

/** A drawn chart. */
export interface Drawn {
  svg: SvgNode;
  /** A point's place in pixels, or undefined outside the frame. */
  locate(x: number, y: number): [left: number, top: number] | undefined;
}

function inFrame(place: number): boolean {
  return place > -1e-9 && place < 1 + 1e-9;
}

function titleOf(axis: Axis, { factor }: Scale): string {
  return axisTitle({ ...axis, unit: [factor, axis.unit].filter(Boolean).join(" ") });
}

/** The width of a digit in the widest usual font, in pixels. */
const DIGIT = 7.7;

/** How many arrowheads a line gets. */
const ARROWS = 7;

/** Short pieces of a line, evenly along its length in the frame. */
function arrowPieces(data: number[][]): number[][] {
  let length = 0;
  const along = data.map(([x, y], i) => length += i && Math.hypot(x - data[i - 1][0], y - data[i - 1][1]));
  return Array.from({ length: length ? ARROWS : 0 }, (_, k) => {
    const i = along.findIndex((reached) => reached >= (k + 0.5) * length / ARROWS);
    return [...data[i - 1], ...data[i]];
  });
}

function lineMarks(line: Line, x: Scale, y: Scale): Plot.Markish[] {
  const data = line.x.map((value, i) => [x.place(value), y.place(line.y[i] ?? NaN)]);
  // Points in a stretch below the frame do not show, and would only add to the file.
  const hidden = (i: number): boolean => !(data[i]?.[1] >= 0) && i >= 0 && i < data.length;
  const shown = data.filter((_, i) => ![i - 1, i, i + 1].every(hidden)), { color, dash, width = 1.6, backdrop } = line;
  return [
    Plot.line(shown, {
      stroke: color,
      strokeWidth: width,
      strokeDasharray: dash,
      strokeOpacity: backdrop ? 0.35 : 1,
      clip: true,
    }),
    line.arrows
      ? Plot.link(arrowPieces(data), {
        x1: "0",
        y1: "1",
        x2: "2",
        y2: "3",
        stroke: color,
        strokeWidth: width,
        markerEnd: "arrow",
      })
      : null,
    line.dots ? Plot.dot(shown, { fill: color, r: 2.5, clip: true }) : null,
  ];
}

/** More points than this are drawn small and without their bins. */
export const CROWDED = 250;

function pointMarks({ color, points, hollow }: Points, { place: across }: Scale, { place: up }: Scale): Plot.Markish[] {
  const inside = points.filter(({ x }) => inFrame(across(x))), crowded = inside.length > CROWDED;
  const measured = inside.filter(({ limit }) => !limit), strokeOpacity = crowded ? 0.3 : 0.8;
  // One path for all keeps thousands of points small and quick. A dot is a round stroke of no length.
  const strokes = (pieces: number[][][], options: Plot.LineOptions): Plot.Markish =>
    pieces.length
      ? Plot.line(pieces.flatMap((piece) => [...piece, [NaN, NaN]]), { stroke: color, clip: true, ...options })
      : null;
  const bars = measured.flatMap(({ x, low, high }) =>
    low === undefined ? [] : [[low, high!].map((y) => [across(x), up(y)])]
  );
  const bins = (crowded ? [] : inside).flatMap(({ y, left, right }) =>
    left === undefined ? [] : [[left, right!].map((x) => [across(x), up(y)])]
  );
  return [
    strokes([...bars, ...bins], { strokeWidth: 1, strokeOpacity }),
    hollow
      ? Plot.dot(measured.map(({ x, y }) => [across(x), up(y)]), {
        stroke: color,
        strokeWidth: crowded ? 1 : 1.6,
        r: crowded ? 1.8 : 2.8,
        clip: true,
      })
      : strokes(measured.map(({ x, y }) => [[across(x), up(y)]]), { strokeWidth: crowded ? 2.6 : 4.8 }),
    Plot.text(inside.filter(({ limit }) => limit), {
      x: ({ x }) => across(x),
      y: ({ y }) => up(y),
      text: () => "↧",
      fontSize: crowded ? 12 : 16,
      dy: crowded ? 4 : 5,
      fill: color,
      clip: true,
    }),
  ];
}

function bandMark(
  { x, low, high, color, opacity }: Shading,
  { place: across }: Scale,
  { place: up }: Scale,
): Plot.Markish {
  return Plot.areaY(x, {
    x: x.map(across),
    y1: low.map(up),
    y2: high.map(up),
    fill: color,
    fillOpacity: opacity,
    clip: true,
  });
}

function axisMarks(axis: typeof Plot.axisX, { ticks, labels, minor, place }: Scale, labelled = true): Plot.Markish[] {
  const text = labelled ? { tickFormat: (_: number, i: number) => labels[i] } : { text: null };
  return [
    axis(ticks.map(place), { ...text, tickSize: labelled ? 5 : 3, label: null }),
    axis(minor.map(place), { text: null, tickSize: 2.5, label: null }),
  ];
}

/** The strip of residuals: its height and its distance from the chart in pixels, and the least σ that it spans. */
const STRIP = 62, STRIP_GAP = 8, LEAST_SIGMAS = 3;

/** A range about zero that holds every residual, with a round tick on each side. */
function residualScale(sets: Points[]): Scale {
  const worst = sets.flatMap(({ points }) => points).reduce((most, { y }) => Math.max(most, Math.abs(y)), LEAST_SIGMAS);
  const decade = 10 ** Math.floor(Math.log10(0.9 * worst)), tick = decade * Math.floor(0.9 * worst / decade);
  const ticks = [-tick, 0, tick];
  return {
    place: (value) => 0.5 + 0.42 * value / worst,
    ticks,
    labels: ticks.map((tick) => scientific(tick)),
    minor: [],
    factor: "",
  };
}

function fieldMark({ field }: ChartSpec): Plot.Markish {
  if (!field) return null;
  const { values, columns, levels } = field, thresholds = levels.map(([level]) => Math.log10(level));
  return Plot.contour(values.map((value) => Math.max(Math.log10(value), thresholds[0] - 3)), {
    width: columns,
    height: values.length / columns,
    ...{ x1: 0, x2: 1, y1: 0, y2: 1 },
    value: Plot.identity,
    thresholds,
    fill: { value: ({ value }: { value: number }) => levels[thresholds.indexOf(value)][1], scale: null },
    stroke: "none",
    clip: true,
  });
}

/** The vertical rules' labels, each in the first row above the frame where it has room. */
function markLabels(
  { marks = [] }: ChartSpec,
  { place }: Scale,
  width: number,
): { x: number; label: string; flipped: boolean; row: number }[] {
  const ends: number[] = [];
  return marks.filter(({ x }) => x === 0 || inFrame(place(x))).toSorted((a, b) => a.x - b.x).flatMap((mark) => {
    const x = Math.max(0, place(mark.x)), pixel = width * x;
    const label = shortened(mark.label, width / 2), size = CHARACTER * label.length, flipped = pixel + size > width;
    const left = flipped ? pixel - size : pixel,
      free = ends.findIndex((end) => end < left - 4),
      row = free < 0 ? ends.length : free;
    if (row > 2 || !label) return [{ x, label: "", flipped, row: 0 }];
    ends[row] = left + size;
    return [{ x, label, flipped, row }];
  });
}

/** A `heading` stands above the chart, as it must in a file that leaves the page. */
export function draw(spec: ChartSpec, width: number, document: SvgDocument, heading = ""): Drawn {
  const least = spec.aspect ? spec.residuals ? 150 : 110 : 200;
  const inner = Math.round(Math.max(least, Math.min(380, width * (spec.aspect ?? 0.46))));
  const [x, y] = scalesOf(spec, width - 80, inner), marginBottom = 46;
  // A date's label at the axis's end is wider than the usual margin.
  const overhang = DIGIT * (x.labels.at(-1) ?? "").length / 2 - (1 - x.place(x.ticks.at(-1)!)) * width / 2;
  const marginRight = Math.max(18, Math.ceil(overhang) || 0);
  // Charts with residuals stand in a stack, and keep their frames in line for all usual labels.
  const marginLeft = Math.max(
    spec.residuals ? 70 : 62,
    30 + CHARACTER * Math.max(...y.labels.map((label) => label.length)),
  );
  const room = width - marginLeft - marginRight,
    headingRows = heading ? 1 : 0,
    items = legendItems(spec, room + marginRight).map((item) => ({ ...item, row: item.row + headingRows })),
    labels = markLabels(spec, x, room);
  const labelRows = Math.max(0, ...labels.map(({ row, label }) => label ? row + 1 : 0));
  const marginTop = 8 + LINE * (items.length ? items.at(-1)!.row + 1 : headingRows) + 14 * labelRows,
    strip = spec.residuals?.length ? STRIP_GAP + STRIP : 0,
    height = marginTop + inner + strip + marginBottom;
  const empty = !spec.points?.length && !spec.field && spec.lines.every((line) => line.y.every((value) => !value));
  /** A frame with its axes, `top` pixels down. Only the lowest names the x axis. */
  const panel = (top: number, tall: number, up: Scale, title: string, marks: Plot.Markish[]): SvgNode => {
    const lowest = top + tall + marginBottom === height;
    return Plot.plot({
      ...{ width, height, marginLeft, marginRight, marginTop: top, marginBottom: height - top - tall },
      document: document as never,
      ariaLabel: spec.title,
      // The scales place every value from 0 to 1 themselves, because Plot's contours cannot lie on a log scale.
      x: { type: "linear", domain: [0, 1], axis: null },
      y: { type: "linear", domain: [0, 1], axis: null },
      marks: [
        Plot.gridY(up.ticks.map(up.place), { strokeOpacity: 0.08 }),
        axisMarks(Plot.axisX, x, lowest),
        axisMarks(Plot.axisY as typeof Plot.axisX, up),
        lowest ? Plot.text([shortened(titleOf(spec.x, x), room)], { frameAnchor: "bottom", dy: 38 }) : null,
        Plot.text([title], { frameAnchor: "left", dx: 10 - marginLeft, rotate: -90, textAnchor: "middle" }),
        marks,
        Plot.frame({ strokeOpacity: 0.7 }),
      ],
    }) as unknown as SvgNode;
  };
  const node = panel(marginTop, inner, y, shortened(titleOf(spec.y, y), inner + 70), [
    fieldMark(spec),
    Plot.ruleX(labels, { x: "x", stroke: GREY, strokeDasharray: "3 3" }),
    labels.map(({ x, label, flipped, row }) =>
      Plot.text([label], {
        x,
        frameAnchor: "top",
        dy: -14 * (row + 1),
        textAnchor: flipped ? "end" : "start",
        fontSize: 11,
        fillOpacity: 0.75,
      })
    ),
    spec.bands?.map((band) => bandMark(band, x, y)),
    spec.lines.toSorted((a, b) => Number(b.backdrop ?? false) - Number(a.backdrop ?? false)).filter(({ passive }) =>
      !passive
    ).flatMap((line) => lineMarks(line, x, y)),
    spec.points?.flatMap((set) => pointMarks(set, x, y)),
    spec.lines.filter(({ passive }) => passive).flatMap((line) => lineMarks(line, x, y)),
    spec.cursor === undefined || x.place(spec.cursor) > 1.001
      ? null
      : Plot.ruleX([Math.max(0, x.place(spec.cursor))], { strokeWidth: 1.2, className: "cursor" }),
    empty ? Plot.text(["nothing to show: all zero"], { frameAnchor: "middle", fillOpacity: 0.6 }) : null,
  ]);
  if (spec.residuals?.length) {
    const sigmas = residualScale(spec.residuals);
    const marks = [
      Plot.ruleY([sigmas.place(0)], { stroke: GREY }),
      ...spec.residuals.map((set) => pointMarks(set, x, sigmas)),
    ];
    node.append(...panel(marginTop + inner + STRIP_GAP, STRIP, sigmas, "Δ / σ", marks).children);
  }
  node.setAttribute("xmlns", SVG_NAMESPACE);
  node.setAttribute("role", "img");
  node.setAttribute("font-size", "12");
  if (heading) {
    const style = { x: width / 2, y: 13, "font-weight": "bold" };
    node.append(svgNode(document, "text", style, shortened(heading, width)));
  }
  drawLegend(node, document, items, marginLeft);
  const locate: Drawn["locate"] = (atX, atY) => {
    const [across, up] = [x.place(atX), y.place(atY)];
    return inFrame(across) && inFrame(up) ? [marginLeft + across * room, marginTop + (1 - up) * inner] : undefined;
  };
  return { svg: node, locate };
}
