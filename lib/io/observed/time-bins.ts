/** When each row was measured: its time and its bin. */
import { InputError } from "../../errors.ts";
import { settle } from "../formats/options.ts";
import { companionOf } from "./companions.ts";
import { counted, type Reading } from "./reading.ts";
import { daysIn, timesIn } from "./time-column.ts";
import { type DataColumn, listed } from "./titles.ts";

/** In MJD. A row without a time has none of them. */
export type TimeBin = { time?: number; timeMin?: number; timeMax?: number };

export type TimeColumns = { centre?: DataColumn; start?: DataColumn; stop?: DataColumn };

const CENTRES = [
  /^(t|time|date|obs|mid|mean)?(mjd|modifiedjuliandate)(mid|obs|mean|center|centre|utc|tt)?$/,
  /^(time|t|tc|tmid|timemid|tmean|midtime|obstime|timebincenter|epoch|days?)(utc|tt)?$/,
  /^(t|time|obs)?(jd|juliandate|julianday)$/,
  /^(t|time)?met$/,
  /^[hb]m?jd(tdb|utc)?$/,
  /^(date|datetime|dateobs|obsdate|utc|isot?|timestamp)$/,
];
const edges = (side: string): RegExp[] =>
  [`(t|time)?(m?jd(${side})|(${side})m?jd)`, `(t|time|timebin|date|met)(${side})(met)?|(${side})(time|date|met)`].map((
    pattern,
  ) => new RegExp(`^(${pattern})$`));
const STARTS = [...edges("min|start|begin|beg"), /^start$/], STOPS = [...edges("max|stop|end"), /^(stop|end)$/];
const WIDTH = /^(timebin(size|width)?|tbin|binwidth|binsize|timedel|timewidth)$/;
const HALF_WIDTH = /^(halfwidth|halfbin(width)?|xaxe)$/;

/** The cadences of the Fermi Light Curve Repository, in days. Its files give only the bins' centres. */
const REPOSITORY_BINS = [3, 7, 30];

export function timeColumnsOf(reading: Reading): TimeColumns | undefined {
  // JetSeT fills the times that it does not know with zeros.
  const find = (patterns: RegExp[]): DataColumn[] =>
    reading.find(...patterns).filter((column) =>
      reading.rows.length < 2 || reading.numbers(column).some((value) => value !== 0)
    );
  const named = reading.named("timeColumn"), [start] = find(STARTS), [stop] = find(STOPS);
  const centres = named ? [named] : find(CENTRES);
  if (centres.length > 1) {
    throw new InputError(`columns ${listed(centres)} could each be the time. ${settle("timeColumn", "NAME")}`);
  }
  const centre = centres[0] ??
    reading.filled.find(({ timeOrigin, unit = "" }) => !start && (timeOrigin !== undefined || /^m?jd$/i.test(unit)));
  // A calendar date is coarser than edges beside it.
  const coarse = !named && start && stop && /date/.test(centre?.key ?? "") && !/jd|julian/.test(centre!.key);
  return centre || start ? { centre: coarse ? undefined : centre, start, stop } : undefined;
}

/** The bins' width in days, where the header gives it or the file is the Fermi repository's. */
function sharedWidth(reading: Reading, times: number[], unit: number): number {
  const stated = reading.keyword("timedel") * (daysIn(reading.table.meta.get("timeunit")) ?? unit);
  if (stated > 0 || !reading.columns.some(({ key }) => key === "minuitreturncode")) return stated;
  const sorted = Float64Array.from(new Set(times.filter(Number.isFinite))).sort();
  const step = sorted.reduce((least, time, i) => i ? Math.min(least, time - sorted[i - 1]) : least, Infinity);
  const width = REPOSITORY_BINS.find((days) => Math.abs(step - days) < 0.01) ?? NaN;
  if (width) reading.notes.push(`By their spacing, the repository's bins are ${width} days wide.`);
  return width;
}

/** Each row's bin, from edges, from a centre and its distances to them, or from a width. */
export function timeBinsOf(reading: Reading, { centre, start, stop }: TimeColumns): TimeBin[] {
  const { rows, notes } = reading, first = centre ?? start!, { mjd: times, unit } = timesIn(reading, first);
  const days = (column?: DataColumn): number[] =>
    reading.numbers(column).map((value) => Math.abs(value) * (daysIn(column?.unit) ?? unit));
  const stated = (...lists: number[][]): number[] =>
    rows.map((row) => lists.map((list) => list[row]).find(Number.isFinite) ?? NaN);
  const distance = (mark: "error" | "errorLow" | "errorHigh"): number[] =>
    days(centre && companionOf(reading, centre, mark, ["t", "time"]));
  // VizieR's _etime is the doubt in a date, and no bin.
  const halves = stated(
    reading.columns.some(({ name }) => name === "_etime") ? [] : distance("error"),
    days(reading.find(HALF_WIDTH)[0]),
  );
  // A duration is as often in seconds as in days, so it counts only with its unit.
  const duration = reading.find(/^duration$/).find(({ unit }) => daysIn(unit));
  const shared = sharedWidth(reading, times, unit),
    widths = stated(days(reading.find(WIDTH)[0] ?? duration), rows.map(() => shared));
  // TIMEPIXR says where in its bin a time stands.
  const pixel = reading.keyword("timepixr"), share = !centre ? 0 : pixel >= 0 && pixel <= 1 ? pixel : 0.5;
  const before = stated(distance("errorLow"), halves, widths.map((width) => share * width));
  const after = stated(distance("errorHigh"), halves, widths.map((width) => (1 - share) * width));
  const [starts, stops] = start && stop
    ? [start, stop].map((column) => column === first ? times : timesIn(reading, column).mjd)
    : [[], []];
  const reversed: number[] = [];
  const bins = rows.map((row): TimeBin => {
    const hasEdges = Number.isFinite(starts[row] + stops[row]);
    const [timeMin, timeMax] = hasEdges
      ? [starts[row], stops[row]]
      : [times[row] - before[row], times[row] + after[row]];
    const centred = centre && share === 0.5 && Number.isFinite(times[row]),
      time = centred || Number.isNaN(timeMin + timeMax) ? times[row] : (timeMin + timeMax) / 2;
    if (!Number.isFinite(time)) return {};
    // A time rounded to the day may fall just outside its bin.
    if (timeMin > timeMax || time < timeMin - 1 || time > timeMax + 1) reversed.push(row);
    else if (timeMin < timeMax && timeMax - timeMin < Infinity) return { time, timeMin, timeMax };
    return { time };
  });
  if (reversed.length) {
    notes.push(
      `Left out the time bin of ${counted(reversed.length, "row")}, where it is reversed or away from the time (${
        reading.where(reversed)
      }).`,
    );
  }
  return bins;
}
