/** The corner plot: each parameter's distribution, and the contours of each pair. */
import { quantile } from "../../lib/inference/diagnostics.ts";
import { range } from "../../lib/deps/arrays.ts";
import { Plot } from "../../lib/deps/plot.ts";
import { type Scale, scaleOf } from "../charts/axes.ts";
import { scientific, seriesStyle } from "../charts/format.ts";
import { SVG_NAMESPACE, type SvgDocument, type SvgNode, svgNode } from "../charts/legend.ts";
import { thinned } from "./bands.ts";
import { density, histogram } from "./density.ts";
import type { FittedParameter } from "./fit-data.ts";

/** In pixels: the page's width, the sides that a panel may have, the gap between two, and how near to a side a tick may be. */
const PAGE = 880, SMALLEST = 68, LARGEST = 240, GAP = 4, EDGE = 3;
/** The tick labels' font size and a digit's width in it, and the room for an axis's symbol and unit. */
const FONT = 11, DIGIT = 6.6, TITLE = 40;
/** The font size of a symbol's letter, and the least that still reads. */
const LETTER = 15, LEAST_FONT = 8;
/** More draws than this change no contour that the eye can see. */
const MOST_DRAWS = 3000, BINS = 24;
/** An axis leaves out this share of the draws on each side, and is then widened by this share of itself. */
const TAIL = 0.002, ROOM = 0.08;

/** A panel's density has at least this many cells a side, and each at most this many pixels. */
const CELLS = 30, CELL = 3;

const COLOR = seriesStyle(0).color, BEST = seriesStyle(5).color;

/** The font size at which a text fits a width. */
function fitted(text: string, width: number): number {
  return Math.max(LEAST_FONT, Math.min(FONT, Math.round(FONT * width / (DIGIT * text.length))));
}

/** An axis over a parameter's draws, its range and its best value, with no more ticks than have room. */
function axisOf(parameter: FittedParameter, draws: number[], side: number): Scale {
  const { from, to, log, best, size, unit } = parameter;
  const sorted = Float64Array.from(draws).sort(), [there, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const low = there(Math.min(best, parameter.low, quantile(sorted, TAIL))),
    high = there(Math.max(best, parameter.high, quantile(sorted, 1 - TAIL)));
  const room = ROOM * (high - low || there(to) - there(from)), most = Math.max(3, Math.floor(side / 30));
  const domain: [number, number] = [Math.max(from, back(low - room)) / size, Math.min(to, back(high + room)) / size];
  const scale = scaleOf({ label: "", unit, log }, domain, most + 1);
  // A label at a panel's very edge would touch its neighbour's.
  const clear = (tick: number): boolean => Math.abs(scale.place(tick) - 0.5) < 0.5 - EDGE / side;
  // One tick gives no scale, so there are then more to choose from.
  const minor = scale.minor.filter((tick) => /^[13]e/.test(tick.toExponential(0)));
  const finer = minor.length
    ? { ticks: minor, labels: minor.map((tick) => scientific(tick)) }
    : scaleOf({ label: "", unit, log }, domain, 2 * most);
  const { ticks, labels } = scale.ticks.filter(clear).length > 1 ? scale : finer;
  const kept = range(ticks.length).filter((i) => clear(ticks[i])).filter((_, i, all) =>
    i % Math.ceil(all.length / most) === 0
  );
  return {
    ...scale,
    place: (value) => scale.place(value / size),
    ticks: kept.map((i) => ticks[i] * size),
    labels: kept.map((i) => labels[i]),
  };
}

/** `draws` are lists of the parameters' values. */
export function drawCorner(parameters: FittedParameter[], draws: number[][], document: SvgDocument): SvgNode {
  const count = parameters.length, some = thinned(draws, MOST_DRAWS);
  const pitch = Math.floor(Math.max(SMALLEST, Math.min(LARGEST, (PAGE - 2 * TITLE) / count))), side = pitch - GAP;
  const axes = parameters.map((parameter, k) => axisOf(parameter, some.map((draw) => draw[k]), side));
  const places = axes.map(({ place }, k) => some.map((draw) => place(draw[k])));
  const margin = TITLE + 8 + DIGIT * Math.max(...axes.flatMap(({ labels }) => labels.map(({ length }) => length)), 0);
  // Places are in pixels from the lower left corner of the panels.
  const across = (column: number, share: number): number => column * pitch + share * side;
  const up = (row: number, share: number): number => across(count - 1 - row, share);
  const panels = range(count).flatMap((row) => range(row + 1).map((column) => [row, column]));
  const pairs = panels.filter(([row, column]) => row > column),
    best = parameters.map(({ best }, k) => axes[k].place(best));
  /** One mark for many separate lines, each a list of places. */
  const strokes = (lines: number[][][], options: Plot.LineOptions): Plot.Markish =>
    Plot.line(lines.flatMap((line) => [...line, [NaN, NaN]]), { strokeWidth: 1, ...options });
  const upright = (k: number, share: number): number[][] => [0, 1].map((end) => [across(k, share), up(k, end)]);

  const cells = Math.max(CELLS, Math.round(side / CELL));
  const contours = pairs.map(([row, column]) => {
    const { values, levels } = density(places[column], places[row], cells);
    return Plot.contour(values, {
      ...{ width: cells, height: cells, x1: across(column, 0), x2: across(column, 1), y1: up(row, 0), y2: up(row, 1) },
      ...{ value: Plot.identity, thresholds: levels, fill: COLOR, fillOpacity: 0.35, stroke: "none" },
    });
  });
  const steps = places.map((own, k) => [
    [across(k, 0), up(k, 0)],
    ...histogram(own, BINS).flatMap((height, i) =>
      [i, i + 1].map((edge) => [across(k, edge / BINS), up(k, 0.9 * height)])
    ),
    [across(k, 1), up(k, 0)],
  ]);
  const ticks = axes.flatMap(({ ticks, labels, place }, k) =>
    ticks.map((tick, i) => ({ k, at: place(tick), label: labels[i] }))
  );
  const sideways = ticks.filter(({ k }) => k > 0), extent = count * pitch, marginLeft = count > 1 ? margin : GAP;
  const svg = Plot.plot({
    ...{ width: marginLeft + extent + TITLE, height: TITLE / 2 + extent + margin, document: document as never },
    ...{ marginLeft, marginBottom: margin, marginTop: TITLE / 2, marginRight: TITLE, ariaLabel: "corner plot" },
    x: { domain: [0, extent], axis: null },
    y: { domain: [0, extent], axis: null },
    marks: [
      contours,
      strokes(steps, { stroke: COLOR, fill: COLOR, fillOpacity: 0.35 }),
      strokes(
        parameters.flatMap(({ low, high }, k) =>
          [low, high].map(axes[k].place).filter((at) => at >= 0 && at <= 1).map((at) => upright(k, at))
        ),
        {
          strokeDasharray: "2 3",
        },
      ),
      strokes(best.map((at, k) => upright(k, at)), { stroke: BEST, strokeWidth: 1.4 }),
      Plot.dot(pairs.map(([row, column]) => [across(column, best[column]), up(row, best[row])]), { fill: BEST, r: 2 }),
      strokes([
        ...panels.map(([row, column]) =>
          [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([x, y]) => [across(column, x), up(row, y)])
        ),
        ...ticks.map(({ k, at }) => [0, -GAP].map((y) => [across(k, at), y])),
        ...sideways.map(({ k, at }) => [0, -GAP].map((x) => [x, up(k, at)])),
      ], { strokeOpacity: 0.6 }),
      Plot.text(ticks, { x: ({ k, at }) => across(k, at), y: () => -6, text: "label", rotate: -90, textAnchor: "end" }),
      Plot.text(sideways, { x: () => -6, y: ({ k, at }) => up(k, at), text: "label", textAnchor: "end" }),
    ],
  }) as unknown as SvgNode;
  svg.setAttribute("xmlns", SVG_NAMESPACE);
  svg.setAttribute("role", "img");
  svg.setAttribute("font-size", String(FONT));

  // Plot's text has no subscripts.
  const title = (k: number, x: number, y: number, turn: number, withUnit: boolean): void => {
    const { sign: { letter, subscript }, unit } = parameters[k], transform = `translate(${x},${y}) rotate(${turn})`;
    const parts = [
      svgNode(document, "tspan", { "font-style": "italic", "font-size": LETTER }, letter),
      svgNode(document, "tspan", { dy: 3, "font-size": fitted(subscript, side - LETTER) }, subscript),
    ];
    svg.append(svgNode(document, "text", { transform }, ...parts));
    const named = `${axes[k].factor} ${unit}`.trim();
    if (withUnit && named) {
      svg.append(svgNode(document, "text", { transform, y: 17, "font-size": fitted(named, pitch) }, `(${named})`));
    }
  };
  const bottom = TITLE / 2 + extent;
  for (const k of range(count)) {
    title(k, marginLeft + across(k, 0.5), bottom + margin - 22, 0, true);
    title(k, marginLeft + across(k, 0.5), bottom - up(k, 1) - 7, 0, false);
    if (k) title(k, 14, bottom - up(k, 0.5), -90, true);
  }
  return svg;
}
