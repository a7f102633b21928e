/** A chart as plain data. One function draws it, on the server and in the page, and another lists its numbers. */
import type { Table } from "../../lib/io/table.ts";

export interface Axis {
  /** The quantity, and its unit for the title and for downloads. */
  label: string;
  unit?: string;
  log?: boolean;
  /** Default: the data's range. */
  domain?: [number, number];
  /** How many decades below the highest value a log axis shows at most. Default: all. */
  decades?: number;
  /** Whether a linear y axis takes in zero. Default: true. */
  fromZero?: boolean;
}

export const INDEX_AXIS: Axis = { label: "Photon index", fromZero: false };

export interface Line {
  label: string;
  x: number[];
  y: number[];
  color: string;
  dash?: string;
  width?: number;
  /** A faint line behind the others, such as the saved run under the live one. */
  backdrop?: boolean;
  /** Leaves it out of the legend. */
  unlisted?: boolean;
  /** Marks each point with a dot. */
  dots?: boolean;
  /** Shows its direction with a few arrowheads. */
  arrows?: boolean;
  /** Keeps it from setting the axes' ranges. */
  passive?: boolean;
}

/** Measurements, with error bars, bins and upper limits. */
export interface Points {
  label: string;
  color: string;
  /** Draws rings in place of dots. */
  hollow?: boolean;
  points: {
    x: number;
    y: number;
    /** The ends of its error bar. */
    low?: number;
    high?: number;
    /** The ends of its bin. */
    left?: number;
    right?: number;
    limit?: boolean;
    /** In MJD, for a point of a spectrum that has one. */
    date?: number;
  }[];
}

/** The area between two curves. */
export interface Shading {
  label: string;
  x: number[];
  low: number[];
  high: number[];
  color: string;
  opacity: number;
  /** Makes the y axis take in its lower edge too. */
  whole?: boolean;
}

/** Values on a grid that is even in the axes' scales and fills their domains, row by row from the bottom. */
export interface Field {
  label: string;
  columns: number;
  values: number[];
  /** Each level's lower bound and colour. */
  levels: [number, string][];
}

export interface ChartSpec {
  /** Names it in a page, in a download and to `renderChart`. */
  id: string;
  title: string;
  caption?: string;
  /** Half the page's width, where there is room. */
  small?: boolean;
  /** Height over width. */
  aspect?: number;
  x: Axis;
  y: Axis;
  lines: Line[];
  points?: Points[];
  bands?: Shading[];
  /** In σ, in a strip below the chart. With an empty list it has no strip, but lines up with the charts that do. */
  residuals?: Points[];
  field?: Field;
  /** Labelled vertical rules. */
  marks?: { x: number; label: string }[];
  /** The time cursor's place on the x axis. */
  cursor?: number;
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** The place a share of the way along an axis's domain. */
export function along({ log }: Axis, [from, to]: [number, number], share: number): number {
  return log ? from * (to / from) ** share : from + (to - from) * share;
}

export type Row = Points["points"][number] & { series: string; value?: number };

/** Every plotted point. */
export function chartRows({ x, y, lines, points = [], field }: ChartSpec): Row[] {
  return [
    ...lines.flatMap((line) => line.x.map((x, i) => ({ series: line.label, x, y: line.y[i] }))),
    ...points.flatMap(({ label, points }) => points.map((point) => ({ series: label, ...point }))),
    ...field?.values.map((value, i) => ({
      series: field.label,
      x: along(x, x.domain!, (i % field.columns + 0.5) / field.columns),
      y: along(y, y.domain!, (Math.floor(i / field.columns) + 0.5) * field.columns / field.values.length),
      value,
    })) ?? [],
  ];
}

/** Every plotted number, under the chart's title. A band has only its edges, and a residual is in the column of values. */
export function chartTable(spec: ChartSpec): Table {
  const { x, y, bands = [], residuals = [] } = spec;
  const rows: Partial<Row>[] = [
    ...chartRows(spec),
    ...bands.flatMap(({ label, x, low, high }) => x.map((x, i) => ({ series: label, x, low: low[i], high: high[i] }))),
    ...residuals.flatMap(({ label, points }) =>
      points.map(({ x, y, limit }) => ({ series: `${label}, residual`, x, limit, value: y }))
    ),
  ];
  const names = {
    series: "series",
    title: "chart",
    x: axisTitle(x),
    y: axisTitle(y),
    low: "low",
    high: "high",
    left: "bin from",
    right: "bin to",
    limit: "upper limit",
    date: "date (MJD)",
    value: "value",
  };
  const columns = Object.entries(names).map(([key, name]) => ({
    name,
    values: rows.map((row) => key === "title" ? spec.title : row[key as keyof Row]),
  }));
  return { columns: columns.filter(({ values }, i) => i < 4 || values.some((value) => value !== undefined)) };
}
