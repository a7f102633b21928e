/** Where each row lies: its time as an MJD, or its frequency in Hz. */
import { describeValue, InputError, oneOf } from "../../errors.ts";
import { DAY } from "../../physics/constants.ts";
import type { ReadDataOptions } from "../../scenario/observed.ts";
import { type DataColumn, settle } from "./columns.ts";
import type { Sheet } from "./sheet.ts";
import { JD_OF_MJD_ZERO, looksLikeDate, mjdOfDate, mjdOfMet } from "./times.ts";
import { parseUnit, toHertz } from "./units.ts";

/** A table being read. */
export interface Reading {
  sheet: Sheet;
  options: ReadDataOptions;
  /** A cell's number, or NaN. */
  number(cells: string[], column: DataColumn): number;
  notes: string[];
}

/** A row's value, or NaN. */
export type Getter = (cells: string[]) => number;

function medianOf({ sheet }: Reading, get: Getter): number {
  const values = sheet.rows.map(({ cells }) => get(cells)).filter((value) => !Number.isNaN(value)).sort((a, b) =>
    a - b
  );
  return values[values.length >> 1];
}

const TIME_FORMATS = ["mjd", "jd", "met", "iso"] as const;

export function timeGetter(reading: Reading, column: DataColumn): Getter {
  const { sheet, options, notes } = reading, get: Getter = (cells) => reading.number(cells, column);
  const typical = medianOf(reading, get),
    said = `${column.key} ${column.unit ?? ""} ${sheet.meta.get("timeformat") ?? ""}`.toLowerCase();
  const dated = sheet.rows.find(({ cells }) => looksLikeDate(cells[column.index] ?? ""));
  const unit = parseUnit(column.unit ?? ""), remedy = settle("timeFormat", TIME_FORMATS.join("|"));
  let format = options.timeFormat === undefined
    ? undefined
    : oneOf("timeFormat", String(options.timeFormat).toLowerCase(), TIME_FORMATS);
  if (!format && /\d{4}/.test(`${said} ${column.remarks}`)) {
    throw new InputError(
      `the times in column ${column.label} seem to have an offset taken off. Add it back, or read them as they are. ${remedy}`,
    );
  }
  format ??= dated
    ? "iso"
    : /mjd/.test(said)
    ? "mjd"
    : /jd|julian/.test(said)
    ? "jd"
    : /met\b/.test(said)
    ? "met"
    : undefined;
  if (!format && (!unit || unit.size === DAY)) {
    format = typical > 15000 && typical < 1e5 ? "mjd" : Math.abs(typical - 2.45e6) < 5e4 ? "jd" : undefined;
    if (format) {
      notes.push(
        `Column ${column.label} does not name its time scale; by their size the times are ${format.toUpperCase()}.`,
      );
    }
  }
  const mission = unit?.size === 1 && typical > 2e8 && !String(sheet.meta.get("generator")).startsWith("Flarewake");
  if (!format && unit?.kind === "time" && !mission) {
    notes.push(`Column ${column.label} has no epoch; its times are given in days from its own zero.`);
    return (cells) => get(cells) * unit.size / DAY;
  }
  if (!format) throw new InputError(`column ${column.label} does not say how its times are written. ${remedy}`);
  if (!options.timeFormat && (format === "mjd" ? typical > 1e6 : format === "jd" && typical < 1e6)) {
    throw new InputError(
      `column ${column.label} says ${format.toUpperCase()}, but holds values such as ${typical}. ${remedy}`,
    );
  }
  if (format === "met") return (cells) => mjdOfMet(get(cells));
  if (format !== "iso") return (cells) => get(cells) - (format === "jd" ? JD_OF_MJD_ZERO : 0);
  if (dated && /^\d\d?\D\d/.test(dated.cells[column.index])) {
    const found = describeValue(dated.cells[column.index]);
    throw new InputError(
      `${found} on line ${dated.line} could have the day or the month first. Write dates as 2024-02-01.`,
    );
  }
  return (cells) => mjdOfDate(cells[column.index] ?? "");
}

/** `remedy` names the option that gives the unit. */
export function frequencyGetter(
  reading: Reading,
  column: DataColumn,
  given: string | undefined,
  remedy: string,
): Getter {
  const get: Getter = (cells) =>
    column.logarithmic ? 10 ** reading.number(cells, column) : reading.number(cells, column);
  let unit = given ?? column.unit;
  if (unit === undefined && /^(freq|nu)/.test(column.key) && medianOf(reading, get) >= 1e8) {
    unit = "Hz";
    reading.notes.push(`Column ${column.label} has no unit; by their size the frequencies are in Hz.`);
  }
  const convert = toHertz(parseUnit(unit ?? ""));
  if (convert) return (cells) => convert(get(cells));
  const found = unit === undefined
    ? "has no unit"
    : `is in ${describeValue(unit)}, not clearly a frequency, energy or wavelength`;
  throw new InputError(`column ${column.label} ${found}. ${remedy}`);
}
