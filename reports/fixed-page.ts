/** A page whose charts do not change. */
import type { ChartSpec } from "./charts/spec.ts";
import type { Html } from "./html.ts";
import { page, section } from "./shell.ts";
import { figures } from "./svg.ts";

export interface FixedSection {
  title: string;
  /** Stands before the charts. */
  text?: Html | Html[];
  charts?: ChartSpec[];
}

export function fixedPage(title: string, subtitle: string, sections: FixedSection[]): string {
  const content = sections.map(({ title, text, charts }, i) =>
    section(title, text, charts && figures(String(i), charts))
  );
  return page(title, subtitle, content, {
    charts: Object.fromEntries(sections.flatMap(({ charts }, i) => charts ? [[i, charts]] : [])),
  });
}
