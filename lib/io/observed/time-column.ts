/** A column of times, however they are written, as MJD in UTC. */
import { describeValue, InputError, oneOf } from "../../errors.ts";
import { DAY } from "../../physics/constants.ts";
import { JD_OF_MJD_ZERO, looksLikeDate, mjdOfDate } from "../formats/dates.ts";
import { settle } from "../formats/options.ts";
import { parseUnit } from "../formats/units.ts";
import { type Reading, typicalOf } from "./reading.ts";
import { mjdOfMet, toUtc } from "./time-scales.ts";
import type { DataColumn } from "./titles.ts";

const TIME_FORMATS = ["mjd", "jd", "met", "iso"] as const;
type TimeFormat = typeof TIME_FORMATS[number];

/** Each row's MJD or NaN, and the days in one unit of the column. */
export type Times = { mjd: number[]; unit: number };

/** From 1900 to 2132. */
export function couldBeMjd(value: number): boolean {
  return value > 15000 && value < 1e5;
}

/** The MJD that the header's times count from, by the FITS standard's keywords, or NaN. */
export function referenceOf(reading: Reading): number {
  const split = (name: string): number => reading.keyword(`${name}i`) + (reading.keyword(`${name}f`) || 0);
  const given = [
    split("mjdref"),
    reading.keyword("mjdref"),
    split("jdref") - JD_OF_MJD_ZERO,
    reading.keyword("jdref") - JD_OF_MJD_ZERO,
  ];
  return given.find(Number.isFinite) ?? NaN;
}

/** The days in a unit of time. `MJD` as a unit is a day. */
export function daysIn(unit: unknown): number | undefined {
  const parsed = parseUnit(String(unit ?? ""));
  return /^[mhb]?jd$/i.test(String(unit)) ? 1 : parsed?.kind === "time" ? parsed.size / DAY : undefined;
}

/** The MJD of a zero that a text names, as in `JD-2450000` or `days since MJD 55000`, or NaN. */
function zeroIn(text: string): number {
  const zero = Number(
    /(?:(?:jd|date|time|\bt)\)? ?[-−–]|since(?: m?jd)?) ?(\d{5,7}(?:\.\d+)?)(?![\d-])/i.exec(text)?.[1],
  );
  return zero >= 2.4e6 ? zero - JD_OF_MJD_ZERO : zero;
}

function datesIn(reading: Reading, column: DataColumn): number[] {
  const texts = reading.texts(column),
    open = texts.findIndex((text = "") => looksLikeDate(text) && /^\d\d?\D\d/.test(text));
  if (open < 0) return texts.map((text) => mjdOfDate(text ?? ""));
  throw new InputError(
    `${describeValue(texts[open])} on ${
      reading.where([open])
    } could have the day or the month first. Write dates as 2024-02-01.`,
  );
}

/** The format that the title, the unit or the header names. */
function namedFormat({ table }: Reading, { key, unit = "" }: DataColumn): TimeFormat | undefined {
  const said = `${key} ${unit} ${table.meta.get("timeformat") ?? ""}`.toLowerCase();
  return /mjd|modified/.test(said) ? "mjd" : /jd|julian/.test(said) ? "jd" : /met\b/.test(said) ? "met" : undefined;
}

/** The times on the file's own scale. `utc` is set where no scale applies to them. */
function ownTimes(reading: Reading, column: DataColumn): Times & { utc?: boolean } {
  const { table, options, notes } = reading,
    { label } = column,
    values = reading.numbers(column),
    typical = typicalOf(values);
  const from = (zero: number, unit = 1): Times => ({ mjd: values.map((value) => zero + value * unit), unit });
  const inFormat = (format: TimeFormat): Times & { utc?: boolean } =>
    format === "met"
      ? { mjd: values.map(mjdOfMet), unit: 1 / DAY, utc: true }
      : format === "iso"
      ? { mjd: datesIn(reading, column), unit: 1 }
      : from(format === "jd" ? -JD_OF_MJD_ZERO : 0);
  const unit = daysIn(column.unit),
    title = `${column.name} ${column.unit ?? ""}`,
    remedy = settle("timeFormat", TIME_FORMATS.join("|"));
  if (options.timeFormat !== undefined) {
    return inFormat(oneOf("timeFormat", String(options.timeFormat).toLowerCase(), TIME_FORMATS));
  }
  if (column.values.some((cell) => typeof cell === "string" && looksLikeDate(cell))) return inFormat("iso");
  if (column.timeOrigin !== undefined) return from(column.timeOrigin, unit);

  const format = namedFormat(reading, column), reference = referenceOf(reading);
  const bySize = couldBeMjd(typical) ? "mjd" : couldBeMjd(typical - JD_OF_MJD_ZERO) ? "jd" : undefined;
  const zero = [zeroIn(title), zeroIn(column.description ?? "")].find((zero) =>
    couldBeMjd(zero + typical * (unit ?? 1))
  );
  if (zero !== undefined) {
    notes.push(`Column ${label} counts from MJD ${zero}, which is added back.`);
    return from(zero, unit);
  }
  if (!bySize && /\d{4}|since|[-−] ?t_?0/i.test(title)) {
    throw new InputError(
      `the times in column ${label} seem to have an offset taken off. Add it back, or write it as in "MJD-55000".`,
    );
  }
  if (format && format !== "met" && (format === "mjd" ? typical > 1e6 : typical < 1e6)) {
    const advice = bySize || typical > 1e7 ? remedy : `If an offset was taken off, write it as in "JD-2450000".`;
    throw new InputError(
      `column ${label} says ${format.toUpperCase()}, but holds values such as ${typical}. ${advice}`,
    );
  }
  // 55.000 reads as 55, and no MJD that is written so reaches 100.
  if (format === "mjd" && typical < 100) {
    notes.push(
      `Column ${label} says MJD, but holds values such as ${typical}, which lie in 1859 or before. ` +
        `Do its points group thousands? ${settle("decimal", "comma")}`,
    );
  }
  if (format) return inFormat(format);
  if (!Number.isNaN(reference)) {
    // The standard's unit is the second. But seconds from MJD 0 would be in the billions.
    const size = unit ?? daysIn(table.meta.get("timeunit")) ?? (reference === 0 && bySize ? 1 : 1 / DAY);
    const start = reference + (reading.keyword("timezero") || 0) * (daysIn(table.meta.get("timeunit")) ?? size);
    if (Number.isNaN(typical) || couldBeMjd(start + typical * size)) return from(start, size);
    throw new InputError(
      `column ${label} holds values such as ${typical}, which are no dates if counted from the header's MJDREF. ${remedy}`,
    );
  }
  if (bySize && (unit ?? 1) === 1) {
    notes.push(`Column ${label} does not name its time scale; by their size the times are ${bySize.toUpperCase()}.`);
    return inFormat(bySize);
  }
  // Fermi's clock stood at 2.4e8 s at its launch.
  const mission = unit === 1 / DAY && typical > 2e8 && !String(table.meta.get("generator")).startsWith("Flarewake");
  if (unit && !mission) {
    notes.push(`Column ${label} has no epoch; its times are given in days from its own zero.`);
    return { ...from(0, unit), utc: true };
  }
  const calendar = (typical > 1900 && typical < 2100) || /^(19|20)\d\d[01]\d[0-3]\d$/.test(String(typical));
  throw new InputError(
    `column ${label} does not say how its times are written. ${
      calendar ? "Write dates as MJD, or as 2024-02-01." : remedy
    }`,
  );
}

/** What takes an MJD from the scale that a column, or else the header, declares to UTC. */
export function scaleOf({ table, notes }: Reading, column?: DataColumn): (mjd: number) => number {
  const titled = /(?:^|[^a-z])(tt|tdb|tai)(?![a-z])/i.exec(column?.name ?? "")?.[1];
  const scale = String(column?.timeScale ?? titled ?? table.meta.get("timesys") ?? "utc"), convert = toUtc(scale);
  if (convert) notes.push(`The times are taken from ${scale.toUpperCase()} to UTC.`);
  else if (!/^(utc?|ut1|gmt)$/i.test(scale)) notes.push(`The time scale ${describeValue(scale)} is taken as UTC.`);
  return convert ?? ((mjd) => mjd);
}

export function timesIn(reading: Reading, column: DataColumn): Times {
  const { mjd, unit, utc } = ownTimes(reading, column);
  if (/^[hb]m?jd/.test(column.key)) {
    reading.notes.push(`Column ${column.label} is not at the Earth; its times stay up to 8 minutes off.`);
  }
  return { mjd: utc ? mjd : mjd.map(scaleOf(reading, column)), unit };
}
