/** Dates, as Modified Julian Dates in UTC. */
import { DAY } from "./constants.ts";

/** The MJD of 1970-01-01, from which JavaScript counts. */
const UNIX_EPOCH = 40587;

const MJD = /^MJD ?(\d+(?:\.\d*)?)$/i;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d:\d\d)?)?$/;

/** Whether a value is meant as a date, well written or not. */
export function looksLikeDate(value: unknown): boolean {
  return value instanceof Date || (typeof value === "string" && /^\s*(MJD|\d{4}-\d\d?-)/i.test(value));
}

/** The MJD of `MJD 57786.4`, of an ISO date or of a `Date`. Undefined for anything else, such as 30 February. */
export function readDate(value: unknown): number | undefined {
  const fromUnix = (ms: number): number | undefined => Number.isNaN(ms) ? undefined : UNIX_EPOCH + ms / (1000 * DAY);
  if (value instanceof Date) return fromUnix(value.getTime());
  const text = String(value).trim().replace(/\s+/g, " "), mjd = MJD.exec(text)?.[1];
  if (mjd) return Number(mjd);
  const [, day, time = "00:00", zone = "Z"] = ISO.exec(text) ?? [];
  // JavaScript rolls a day past the month's end over into the next month.
  if (!day || new Date(day).getUTCDate() !== Number(day.slice(-2))) return undefined;
  return fromUnix(Date.parse(`${day}T${time}${zone === "UTC" ? "Z" : zone}`));
}

export const DATE_FORMS = "a date such as MJD 57786.4 or 2017-02-02T09:36";
