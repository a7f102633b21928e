/** Observed spectra and light curves from a table's text. */
import { InputError, oneOf } from "../../errors.ts";
import { checkKeys } from "../../observables/options.ts";
import {
  DATA_OPTIONS,
  type Measurement,
  type ObservedData,
  type ObservedLightCurve,
  type ReadDataOptions,
} from "../../scenario/observed.ts";
import { decodeText } from "../text.ts";
import { frequencyGetter, type Getter, type Reading, timeGetter } from "./axes.ts";
import { assignRoles, type DataColumn, describeColumns, isUnit, listed, settle } from "./columns.ts";
import { lightCurveScale, measurementGetter, type Roles, spectrumScale } from "./fluxes.ts";
import { decimalMarkOf, parseNumber } from "./numbers.ts";
import { readSheet } from "./sheet.ts";
import { parseUnit, toHertz } from "./units.ts";

/** A table's cells, ready to be read as numbers. */
export async function startReading(content: string | Uint8Array, options: ReadDataOptions): Promise<Reading> {
  const sheet = await readSheet(decodeText(content, settle("encoding", "windows-1252"), options.encoding), isUnit);
  const mark = options.decimal === undefined
    ? decimalMarkOf(sheet.rows, settle("decimal", "point|comma"))
    : oneOf("decimal", options.decimal, ["point", "comma"]);
  return { sheet, options, notes: [], number: (cells, { index }) => parseNumber(cells[index] ?? "", mark) };
}

/** The rows' measurements by rising position. Every row that gives none is counted in a note. */
function pointsOf(
  reading: Reading,
  roles: Roles,
  positionOf: Getter,
  scaleAt: (position: number) => number,
): [number, Measurement][] {
  const { sheet, notes } = reading, measure = measurementGetter(reading, roles), points: [number, Measurement][] = [];
  const dropped = new Map<string, number[]>(), width = sheet.columns.length;
  const needed = sheet.blankSeparated ? width : Math.max(roles.flux.index, roles.error?.index ?? 0) + 1;
  for (const { line, cells } of sheet.rows) {
    const fits = cells.length >= needed && cells.findLastIndex(Boolean) < width, position = positionOf(cells);
    const point = fits && Number.isFinite(position) && measure(cells, scaleAt(position));
    if (point) points.push([position, point]);
    else {
      const reason = !fits
        ? `without ${width} cells`
        : point === false
        ? "without a readable time or frequency"
        : "without a flux";
      (dropped.get(reason) ?? dropped.set(reason, []).get(reason)!).push(line);
    }
  }
  const counts = [...dropped].map(([reason, lines]) =>
    `Dropped ${lines.length} ${lines.length > 1 ? "rows" : "row"} ${reason} (line ${lines.slice(0, 5).join(", ")}${
      lines.length > 5 ? ", …" : ""
    }).`
  );
  if (!points.length) throw new InputError(`no row could be read. ${counts.join(" ")}`);
  notes.push(...counts);
  const order = (a: Measurement, b: Measurement): number =>
    a.flux - b.flux || (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);
  return points.sort((a, b) => a[0] - b[0] || order(a[1], b[1]));
}

/** The one value that a column holds throughout, or undefined. */
function constantOf({ sheet }: Reading, get: Getter): number | undefined {
  const values = new Set(sheet.rows.map(({ cells }) => get(cells)).filter(Number.isFinite));
  return values.size === 1 ? [...values][0] : undefined;
}

/** A light curve's band, from columns that hold it or from a title such as `Flux [0.1-100 GeV]`. */
function bandOf(reading: Reading, roles: Roles): Pick<ObservedLightCurve, "at" | "from" | "to"> {
  const edge = (column?: DataColumn): number | undefined =>
    toHertz(parseUnit(column?.unit ?? "")) && constantOf(reading, frequencyGetter(reading, column!, undefined, ""));
  const [, low, high, unit = ""] =
    roles.flux.remarks.map((text) => /^([\d.]+)\s*[-–]\s*([\d.]+)\s*(\w+)$/.exec(text)).find(Boolean) ?? [];
  const convert = toHertz(parseUnit(unit)), stated = (key: string): unknown => reading.sheet.meta.get(key);
  const band = {
    at: edge(roles.frequency) ?? stated("at"),
    from: edge(roles.bandFrom) ?? convert?.(Number(low)) ?? stated("from"),
    to: edge(roles.bandTo) ?? convert?.(Number(high)) ?? stated("to"),
  };
  const known = Object.entries(band).filter(([, value]) => typeof value === "number" && value >= 1 && value < 1e36);
  return Object.fromEntries(known.length > 1 ? known.filter(([key]) => key !== "at") : known);
}

function isSpectrum(reading: Reading, { time, timeStart, timeStop, frequency }: Roles): boolean {
  const { sheet, options } = reading,
    both = `${settle("timeColumn", "NAME")} For a spectrum: --frequency-column (frequencyColumn).`;
  if (options.timeColumn !== undefined && options.frequencyColumn !== undefined) {
    throw new InputError("give timeColumn for a light curve or frequencyColumn for a spectrum, not both.");
  }
  if (options.timeColumn !== undefined || options.frequencyColumn !== undefined) {
    return options.timeColumn === undefined;
  }
  if (!frequency && !time && !(timeStart && timeStop)) {
    throw new InputError(
      `none of the columns ${listed(describeColumns(sheet))} is clearly a time or a frequency. ${both}`,
    );
  }
  if (!frequency || !time) return Boolean(frequency);
  const varies = ({ index }: DataColumn): boolean => new Set(sheet.rows.map(({ cells }) => cells[index])).size > 1;
  if (varies(time) !== varies(frequency)) return varies(frequency);
  throw new InputError(`with columns ${listed([time, frequency])} this could be a light curve or a spectrum. ${both}`);
}

/**
 * A spectrum or a light curve from the text or bytes of a table: ECSV with JetSeT's or gammapy's columns, Fermi Light
 * Curve Repository or OVRO CSV, or a plain table with a header. What is ambiguous is an error that names the option to
 * give; what was dropped or inferred is in `notes`.
 *
 * @example
 * ```ts
 * import { parseData } from "@flarewake/flarewake";
 *
 * const { points, notes } = await parseData("mjd,flux (mJy),error\n55000.5,470,12\n55003.5,492,11\n");
 * ```
 */
export async function parseData(content: string | Uint8Array, options: ReadDataOptions = {}): Promise<ObservedData> {
  checkKeys(options, [...DATA_OPTIONS]);
  const reading = await startReading(content, options), { sheet, notes } = reading, found = assignRoles(sheet, options);
  if (!found.flux) {
    const problem = sheet.columns.some(({ title }) => title)
      ? `none of the columns ${listed(describeColumns(sheet))} is clearly the flux.`
      : `its ${sheet.columns.length} columns have no header, so give --time-column or --frequency-column by number too.`;
    throw new InputError(`${problem} ${settle("fluxColumn", "NAME")}`);
  }
  const roles = found as Roles, frame = sheet.meta.get("restframe") ?? sheet.meta.get("frame") ?? "obs";
  if (String(frame).toLowerCase() !== "obs") {
    throw new InputError(`expected data in the obs frame; its header says ${JSON.stringify(frame)}.`);
  }
  if (!roles.error && !roles.errorLow && !roles.errorHigh) {
    notes.push(`No column holds errors. ${settle("errorColumn", "NAME")}`);
  }

  if (isSpectrum(reading, roles)) {
    const [xScale, yScale] = String(sheet.meta.get("data_scale")).toLowerCase().split("-");
    roles.frequency!.logarithmic ||= xScale === "log";
    roles.flux.logarithmic ||= yScale === "log";
    const get = frequencyGetter(
      reading,
      roles.frequency!,
      options.frequencyUnit,
      settle("frequencyUnit", "Hz|GHz|keV|…"),
    );
    const positive: Getter = (cells) => get(cells) > 0 ? get(cells) : NaN;
    const points = pointsOf(reading, roles, positive, spectrumScale(reading, roles.flux));
    return { kind: "spectrum", points: points.map(([frequency, point]) => ({ frequency, ...point })), notes };
  }
  const getters = (roles.time ? [roles.time] : [roles.timeStart!, roles.timeStop!]).map((column) =>
    timeGetter(reading, column)
  );
  const [measure, scale] = lightCurveScale(reading, roles.flux);
  const points = pointsOf(
    reading,
    roles,
    (cells) => getters.reduce((sum, get) => sum + get(cells), 0) / getters.length,
    () => scale,
  );
  const curve = {
    ...measure && { measure },
    ...bandOf(reading, roles),
    points: points.map(([time, point]) => ({ time, ...point })),
  };
  return { kind: "lightCurve", ...curve, notes };
}
