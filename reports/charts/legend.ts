/** The legend, drawn inside the SVG so that a downloaded chart keeps it. */
import { scientific } from "./format.ts";
import type { ChartSpec } from "./spec.ts";

/** The little of a DOM that charts need, which linkedom and browsers both have. */
export interface SvgNode {
  setAttribute(name: string, value: string): void;
  append(...nodes: unknown[]): void;
  readonly children: Iterable<unknown>;
  readonly outerHTML: string;
}
export interface SvgDocument {
  createElementNS(namespace: string, name: string): unknown;
}

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
/** A generous mean width of a character, and the height of a line, in pixels. */
export const CHARACTER = 6.7, LINE = 17;

interface Item {
  label: string;
  color: string;
  shape: "line" | "dot" | "ring" | "box";
  dash?: string;
  opacity?: number;
  left: number;
  row: number;
}

/** Text cut to a width in pixels. */
export function shortened(text: string, width: number): string {
  const letters = [...text], most = Math.max(2, Math.floor(width / CHARACTER));
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** The legend's items, wrapped to a width. One line alone needs none. */
export function legendItems({ lines, points = [], bands = [], field }: ChartSpec, width: number): Item[] {
  const entries = [
    ...field?.levels.filter((_, i) => i % 2 === 0).map(([level, color]) => ({
      label: scientific(level, 1),
      color,
      shape: "box" as const,
    })) ?? [],
    ...lines.filter(({ unlisted }) => !unlisted).map(({ label, color, dash, backdrop }) => (
      { label, color, dash, opacity: backdrop ? 0.35 : 1, shape: "line" as const }
    )),
    ...bands.map(({ label, color, opacity }) => ({ label, color, opacity, shape: "box" as const })),
    ...points.map(({ label, color, hollow }) => ({ label, color, shape: hollow ? "ring" as const : "dot" as const })),
  ];
  let left = 0, row = 0;
  return (entries.length > 1 ? entries.slice(0, 30) : []).map((entry) => {
    const label = shortened(entry.label, Math.min(260, width - 30)), size = 38 + CHARACTER * label.length;
    if (left > 0 && left + size > width) [left, row] = [0, row + 1];
    return { ...entry, label, left: (left += size) - size, row };
  });
}

/** A new element. Strings in its content are text. */
export function svgNode(
  document: SvgDocument,
  name: string,
  attributes: Record<string, unknown>,
  ...content: unknown[]
): SvgNode {
  const node = document.createElementNS(SVG_NAMESPACE, name) as SvgNode;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(key, String(value));
  }
  node.append(...content);
  return node;
}

export function drawLegend(svg: SvgNode, document: SvgDocument, items: Item[], margin: number): void {
  const add = (name: string, attributes: Record<string, unknown>, ...content: string[]): void =>
    svg.append(svgNode(document, name, attributes, ...content));
  for (const { label, color, shape, dash, opacity, left, row } of items) {
    const x = margin + left, y = 9 + LINE * row;
    if (shape === "dot") add("circle", { cx: x + 9, cy: y, r: 3, fill: color });
    else if (shape === "ring") add("circle", { cx: x + 9, cy: y, r: 3, fill: "none", stroke: color });
    else {
      const thickness = shape === "box" ? 11 : 2;
      add("line", {
        x1: x,
        x2: x + 18,
        y1: y,
        y2: y,
        stroke: color,
        "stroke-width": thickness,
        "stroke-dasharray": dash,
        opacity,
      });
    }
    add("text", { x: x + 22, y: y + 4, "text-anchor": "start" }, label);
  }
}
