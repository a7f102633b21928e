/** Picking a band, a range of frequencies or some dates out of observed data. */
import { safeParse } from "../deps/schema.ts";
import { describeValue, InputError } from "../errors.ts";
import { formatNumber } from "../physics/units.ts";
import { need } from "./need.ts";
import { selection as SELECTION } from "./observation-schema.ts";
import { bandList, centreOf, type DataPoint, SAME_BAND } from "./observed-bands.ts";
import type { DataSelection, DateRange, ObservedData, ObservedLightCurve, ResolvedObservation } from "./observed.ts";
import { group } from "./schema-parts.ts";

type Selection = Pick<ResolvedObservation, "at" | "from" | "to" | "date" | "dates">;

/** An edge that is typed to three digits still matches the file's. */
const EDGE_SLACK = 1.005;
/** A point without a time bin belongs to a date within half a day of it. */
const SAME_DATE = 0.5;

/** The windows in order, with those that overlap joined. */
export function joinDates(dates: DateRange[]): DateRange[] {
  const joined: DateRange[] = [];
  for (const [from, to] of dates.toSorted((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else joined.push([from, to]);
  }
  return joined;
}

export function datesLabel(dates: DateRange[]): string {
  const spans = dates.map((range) => [...new Set(range.map((date) => Number(date.toFixed(3))))].join(" to "));
  return `MJD ${spans.length > 4 ? `${spans[0]}, …, ${spans.at(-1)}` : spans.join(", ")}`;
}

/** From the first of the points' times to the last. */
export function spanOf(points: DataPoint[]): DateRange {
  return points.reduce<DateRange>(
    ([from, to], { time }) => time === undefined ? [from, to] : [Math.min(from, time), Math.max(to, time)],
    [Infinity, -Infinity],
  );
}

function byFrequency<Point extends DataPoint>(
  points: Point[],
  { at, from = 0, to = Infinity }: Selection,
  where: string,
): Point[] {
  const kept = points.filter((point) => {
    const { frequency, frequencyMin = NaN, frequencyMax = frequencyMin } = point;
    if (at !== undefined) {
      return Math.abs(centreOf(point) / at - 1) <= SAME_BAND || (frequencyMin <= at && at < frequencyMax);
    }
    return (frequency ?? frequencyMin) * EDGE_SLACK >= from && (frequency ?? frequencyMax) <= to * EDGE_SLACK;
  });
  if (!kept.length) {
    need(false, where, `${at ? "at keeps" : "from and to keep"} no point. The data are at ${bandList(points)}`);
  }
  return kept;
}

function byDate<Point extends DataPoint>(points: Point[], { date, dates }: Selection, where: string): Point[] {
  const span = spanOf(points);
  if (!dates && (date === undefined || span[0] >= span[1])) return points;
  const kept = points.filter(({ time, timeMin, timeMax }) => {
    if (time === undefined) return true;
    if (dates) return dates.some(([from, to]) => from <= time && time <= to);
    return timeMin === undefined ? Math.abs(time - date!) <= SAME_DATE : timeMin <= date! && date! < timeMax!;
  });
  need(kept.length, where, `${dates ? "dates keep" : "date keeps"} no point. The data are from ${datesLabel([span])}`);
  return kept;
}

/** A light curve with the band at its head, if all the points that have a band have the same. */
export function withSharedBand(curve: ObservedLightCurve): ObservedLightCurve {
  const bandOf = ({ frequency: at, frequencyMin: from, frequencyMax: to }: DataPoint): string =>
    JSON.stringify({ at, from, to });
  const bands = new Set(curve.points.filter((point) => centreOf(point) > 0).map(bandOf));
  if (bands.size !== 1) return curve;
  const { points, notes, at: _, ...head } = curve;
  return {
    ...head,
    ...JSON.parse([...bands][0]),
    points: points.map(({ frequency: _, frequencyMin: _low, frequencyMax: _high, ...point }) => point),
    notes,
  };
}

/** As `selectData`, with checked numbers. Errors start with `where`. */
export function selectResolved(data: ObservedData, selection: Selection, where: string): ObservedData {
  const { at, from, to, date, dates } = selection, banded = (at ?? from ?? to) !== undefined;
  need(at === undefined || (from ?? to) === undefined, where, "expected either at, or from and to");
  need(
    !from || !to || from < to,
    where,
    `a band runs from low to high; found from ${formatNumber(from ?? 0)} Hz to ${formatNumber(to ?? 0)} Hz`,
  );
  need(date === undefined || !dates, where, "expected either date or dates");
  dates?.forEach(([first, last], i) =>
    need(first <= last, `${where}.dates[${i}]`, `expected the earlier MJD first; found ${first} and ${last}`)
  );
  if (data.kind === "spectrum") {
    const points = byDate(banded ? byFrequency(data.points, selection, where) : data.points, selection, where);
    const stated = date === undefined ? dates && joinDates(dates) : [[date, date] as DateRange];
    return { ...data, ...stated && { dates: stated }, points };
  }
  const { at: ownAt, from: ownFrom, to: ownTo, points, notes, ...head } = data;
  if (points.some((point) => centreOf(point) > 0)) {
    const kept = byDate(banded ? byFrequency(points, selection, where) : points, selection, where), top = to ?? ownTo;
    const closed = kept.map((point) =>
      point.frequencyMin && !point.frequencyMax && top ? { ...point, frequencyMax: top } : point
    );
    return withSharedBand({ ...head, points: closed, notes });
  }
  const band = at !== undefined ? { at } : { at: banded ? undefined : ownAt, from: from ?? ownFrom, to: to ?? ownTo };
  return { ...head, ...JSON.parse(JSON.stringify(band)), points: byDate(points, selection, where), notes };
}

/** The selection in numbers. */
export function resolveSelection(selection: DataSelection): Selection {
  const { issues, output } = safeParse(group(SELECTION), selection);
  if (!issues) return output as Selection;
  const [{ path, message }] = issues;
  throw new InputError(`${describeValue(path?.[0].key ?? "selection").slice(1, -1)}: ${message}.`);
}

/**
 * The data of one band, of a range of frequencies or of some dates. A selection that keeps nothing is an error that
 * says what there is.
 *
 * @example
 * ```ts
 * import { parseData, selectData } from "@flarewake/flarewake";
 *
 * const both = await parseData("mjd,nu (GHz),flux (Jy)\n58000,5,1.0\n58000,230,4.0\n58010,5,1.1\n58010,230,6.0\n");
 * const { points } = selectData(both, { at: "230 GHz", dates: [[58005, 58020]] });
 * ```
 */
export function selectData(data: ObservedData, selection: DataSelection): ObservedData {
  need(Array.isArray(data?.points), "data", `expected what loadData gives; found ${describeValue(data)}`);
  return selectResolved(data, resolveSelection(selection), "selection");
}
