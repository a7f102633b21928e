/** Observed data in a sentence or two. */
import { bandList, groupByBand, pointBandLabel } from "./observed-bands.ts";
import { type ObservedData, WARNING } from "./observed.ts";
import type { ResolvedScenario } from "./resolved.ts";
import { datesLabel, spanOf } from "./select-data.ts";

/** The warnings among some data's notes, without their opening word. */
export function warningsOf({ notes = [] }: { notes?: string[] }): string[] {
  return notes.filter((note) => note.startsWith(WARNING)).map((note) => note.slice(WARNING.length));
}

/** The notes that are no warnings. */
export function plainNotes({ notes }: ObservedData): string[] {
  return notes.filter((note) => !note.startsWith(WARNING));
}

/** A reader's option as its messages spell it, such as `--keep source=A (keep in a scenario)`. */
const OPTION = /--[a-z-]+ (.+?) \((\w+) in a scenario\)/g;

/** The reader's warnings about all of a scenario's data. Each starts with the data's name, and advises keys, not flags. */
export function readerWarnings(
  { observations = [], background }: Pick<ResolvedScenario, "observations"> & { background?: { notes?: string[] } },
): string[] {
  return [...observations, { name: "background", data: background ?? {} }].flatMap(({ name, data }) =>
    warningsOf(data).map((warning) => `${name}: ${warning.replace(OPTION, "`$2: $1`")}`)
  );
}

export function summaryOf(data: ObservedData): string {
  const { points } = data, limits = points.filter(({ upperLimit }) => upperLimit).length;
  const count = `${points.length} points, ${limits} of them upper limits.`;
  if (data.kind === "spectrum") {
    const span = spanOf(points), dates = span[0] <= span[1] ? [span] : data.dates;
    const which = dates !== data.dates && data.points.some(({ time }) => time === undefined)
      ? "Those with dates are"
      : "It is";
    return `A spectrum of ${count}${dates ? ` ${which} from ${datesLabel(dates)}.` : ""}`;
  }
  const bands = groupByBand(data.points).length, { at: frequency, from: frequencyMin, to: frequencyMax } = data;
  if (bands > 1) return `Light curves in ${bands} bands, with ${count} The bands: ${bandList(points)}.`;
  const band = pointBandLabel({ frequency, frequencyMin, frequencyMax, ...points[0] });
  return `A light curve of ${data.measure === "photonIndex" ? `${points.length} photon indices.` : count}${
    band === "no band" ? "" : ` Its band: ${band}.`
  }`;
}
