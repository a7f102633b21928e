/** Charts as SVG text, drawn under linkedom. */
import { parseHTML } from "../lib/deps/dom.ts";
import { draw } from "./charts/draw.ts";
import type { SvgDocument, SvgNode } from "./charts/legend.ts";
import type { ChartSpec } from "./charts/spec.ts";
import { figure, type Html, markup } from "./html.ts";

export function svgText(drawing: (document: SvgDocument) => SvgNode): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>") as unknown as { document: SvgDocument };
  // A tenth of a pixel is enough, and halves the size.
  return drawing(document).outerHTML.replace(
    / (d|transform|c[xy]|[xy][12])="[^"<>]*"(?=[^<>]*>)/g,
    (attribute) => attribute.replace(/(\.\d)\d+(?![\de])/g, "$1"),
  );
}

export function chartSvg(spec: ChartSpec, width: number = spec.small ? 430 : 880): string {
  // linkedom leaves markup in attributes as it is, which XML forbids, so the only one with users' text is left out.
  return svgText((document) => draw({ ...spec, title: "chart" }, width, document).svg);
}

export function figures(name: string, specs: ChartSpec[]): Html {
  return markup`<div class="figures" data-section="${name}">${specs.map((spec) => figure(spec, chartSvg(spec)))}</div>`;
}
