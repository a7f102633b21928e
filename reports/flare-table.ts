/** The table that opens a run's report. */
import { flareCells } from "../lib/analysis/flares.ts";
import { type Html, markup, table } from "./html.ts";
import type { RunData } from "./run-data.ts";

/** Each band's peak and times. A frozen source has only its flux. */
export function flareTable({ flares, frozen }: RunData): Html {
  const [header, ...rows] = flareCells(flares);
  if (frozen) return table([["band", "flux", "unit"], ...rows.map((row) => row.slice(0, 3))]);
  return markup`${table([header, ...rows])}
<p class="hint">Observed times. Rise and decay are between the peak and 1/e of its height above any quiet level; a dash is a figure that the run does not contain.</p>`;
}
