/** A sweep's report: each figure of the flares against each varied key. */
import type { SweepRow } from "../lib/analysis/sweep-point.ts";
import { sweepTable } from "../lib/io/sweep-table.ts";
import { DAY } from "../lib/physics/constants.ts";
import { readDate } from "../lib/physics/dates.ts";
import { formatNumber, readQuantity } from "../lib/physics/units.ts";
import { HIGHEST_RADIO } from "../lib/scenario/bands.ts";
import { dimensionOf, keyOf, unitOf } from "../lib/scenario/parameters.ts";
import { rampColor, RAMPS, scientific, seriesStyle, unitText } from "./charts/format.ts";
import type { ChartSpec, Line } from "./charts/spec.ts";
import { fixedPage, type FixedSection } from "./fixed-page.ts";
import { list, markup, table } from "./html.ts";

const MOST_ROWS = 200, MOST_LINES = 8;

function textOf(value: unknown): string {
  return typeof value === "number" ? formatNumber(value, 4) : String(value ?? "–");
}

/** Whether positive values span so much that a log axis shows them better. */
function spansDecades(values: number[]): boolean {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  return low > 0 && values.some((value) => value > 20 * low);
}

function chartOf(id: string, title: string, x: ChartSpec["x"], y: ChartSpec["y"], lines: Line[]): ChartSpec[] {
  const drawn = lines.filter(({ x }) => x.length).map((line) => ({ ...line, dots: line.x.length < 40 }));
  const [logX, logY] = (["x", "y"] as const).map((key) => spansDecades(drawn.flatMap((line) => line[key])));
  return drawn.length ? [{ id, title, small: true, x: { ...x, log: logX }, y: { ...y, log: logY }, lines: drawn }] : [];
}

/** The trends along one path, with every other path at its middle value. */
function sectionFor(rows: SweepRow[], path: string, number: number): FixedSection {
  const others = Object.keys(rows[0].values).filter((other) => other !== path),
    levels = (key: string) => [...new Set(rows.map(({ values }) => values[key]))];
  const held = others.map((other) => levels(other)).map((values) => values[values.length >> 1]),
    key = keyOf(path),
    own = levels(path);
  const slice = rows.filter(({ values, error }) => !error && others.every((other, k) => values[other] === held[k]));
  const numbers = own.map((value) => readDate(value) ?? readQuantity(value, dimensionOf(path) ?? "number")),
    numeric = numbers.every((n) => typeof n === "number");
  const place = ({ values }: SweepRow): number =>
    numeric ? numbers[own.indexOf(values[path])] as number : own.indexOf(values[path]) + 1;
  const bands = slice[0]?.flares ?? [], sorted = slice.toSorted((a, b) => place(a) - place(b));
  const x = {
    label: numeric ? key : `${key}: ${own.map((value, i) => `${i + 1} = ${value}`).join(", ")}`,
    unit: readDate(own[0]) ? "MJD" : unitText(unitOf(path)),
  };
  const figures = [["lag", "Lag behind the gamma rays"], ["rise", "Rise"], ["decay", "Decay"], [
    "peakFlux",
    "Peak flux over its highest",
  ]] as const;
  const trends = figures.flatMap(([figure, title]) => {
    const lines = bands.map(({ name }, b) => {
      const known = sorted.filter(({ flares }) => flares[b][figure]),
        values = known.map(({ flares }) => flares[b][figure]!);
      const size = figure === "peakFlux" ? values.reduce((a, b) => Math.max(a, b), 0) : DAY;
      return { label: name, x: known.map(place), y: values.map((value) => value / size), ...seriesStyle(b) };
    });
    return chartOf(
      `${figure}-${number}`,
      title,
      x,
      figure === "peakFlux" ? { label: "Relative flux" } : { label: figure, unit: "d" },
      lines,
    );
  });
  const some = sorted.filter((_, i) => i % Math.ceil(sorted.length / MOST_LINES) === 0);
  const byFrequency = some.map((row, i) => {
    const lagging = row.flares.filter(({ lag, frequency }) => lag && frequency < HIGHEST_RADIO).sort((a, b) =>
      a.frequency - b.frequency
    );
    const label = numeric ? `${scientific(place(row))} ${x.unit}` : textOf(row.values[path]);
    return {
      label,
      x: lagging.map(({ frequency }) => frequency / 1e9),
      y: lagging.map(({ lag }) => lag! / DAY),
      color: rampColor(RAMPS.cool, i / (some.length - 1)),
    };
  }).filter(({ x }) => x.length > 1);
  const spectral = chartOf(
    `lag-by-frequency-${number}`,
    `Radio lag by frequency, for each ${key}`,
    { label: "Frequency", unit: "GHz" },
    { label: "lag", unit: "d" },
    byFrequency,
  );
  const text = others.length
    ? markup`<p class="hint">With ${others.map((other, k) => `${other} = ${textOf(held[k])}`).join(", ")}.</p>`
    : undefined;
  return {
    title: `Against ${path}`,
    text,
    charts: [...trends, ...spectral.map((chart) => ({ ...chart, x: { ...chart.x, log: true } }))],
  };
}

export function sweepPage(unsorted: SweepRow[], title = "Sweep"): string {
  const rows = unsorted.toSorted((a, b) => a.index - b.index),
    failed = rows.filter(({ error }) => error),
    paths = Object.keys(rows[0].values);
  const columns = sweepTable(rows.slice(0, MOST_ROWS), {}).columns.slice(0, -2);
  const cells = Array.from(columns[0].values, (_, i) => columns.map(({ values }) => textOf(values[i])));
  const remarks = rows.flatMap(({ index, error, warnings }) =>
    (error ? [`failed: ${error}`] : warnings).map((text) => `Point ${index}: ${text}`)
  );
  const header = columns.map(({ name, unit }) => unit ? `${name} (${unitText(unit)})` : name);
  return fixedPage(
    title,
    `A sweep of ${rows.length} points, of which ${failed.length} failed. Times are the observer's.`,
    [
      ...paths.map((path, i) => sectionFor(rows, path, i + 1)),
      {
        title: rows.length > MOST_ROWS ? `The first ${MOST_ROWS} points` : "All points",
        text: [table([header, ...cells]), list(remarks.slice(0, 30), "warnings")],
      },
    ],
  );
}
