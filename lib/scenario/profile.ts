/** Time profiles: the factor on injection or acceleration. */
import { describeValue, InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { countAtMost, linearGrid } from "../numerics/grids.ts";
import type { ResolvedSchedule } from "./resolved.ts";

type Point = [time: number, factor: number];

/** A function is first read at this many even times; a feature between two of them can be missed. */
const FIRST_READINGS = 4097;
const TOLERANCE = 5e-4;

/** Points that follow `f` to 0.05%, so that a scenario stays plain data. A jump becomes two points at one time. */
export function tabulateProfile(f: (time: number) => number, start: number, stop: number, name: string): Point[] {
  const read = (time: number): Point => {
    const factor = f(time);
    if (typeof factor === "number" && factor >= 0 && factor <= 1e12) return [time, factor];
    throw new InputError(`${name}: expected a factor from 0 to 1e12; found ${describeValue(factor)} at ${time} s.`);
  };
  if (stop <= start) return [read(start)];
  const readings = Array.from(linearGrid(start, stop, FIRST_READINGS), read);
  const floor = 1e-3 * Math.max(...readings.map(([, factor]) => factor));
  const onLine = ([time, factor]: Point, a: Point, b: Point): boolean =>
    Math.abs(a[1] + (b[1] - a[1]) * (time - a[0]) / (b[0] - a[0]) - factor) <= TOLERANCE * (factor + floor);

  const points = [readings[0]];
  const refine = (a: Point, b: Point): void => {
    if (points.length > 10 * LIMITS.profilePoints) {
      throw new InputError(`${name}: the function varies too fast to follow with ${LIMITS.profilePoints} points.`);
    }
    if (b[0] - a[0] < 1e-12 * stop) return void points.push([a[0], b[1]]);
    const middle = read((a[0] + b[0]) / 2);
    if (onLine(middle, a, b)) return void points.push(b);
    refine(a, middle);
    refine(middle, b);
  };
  for (let i = 1; i < readings.length; i++) refine(readings[i - 1], readings[i]);

  const kept = [points[0]];
  const thin = (from: number, to: number): void => {
    if (points.slice(from + 1, to).every((point) => onLine(point, points[from], points[to]))) {
      return void kept.push(points[to]);
    }
    thin(from, (from + to) >> 1);
    thin((from + to) >> 1, to);
  };
  thin(0, points.length - 1);
  return kept;
}

/** The stage times at which a schedule's factor can jump. */
export function jumpsOf({ start, stop, profile = [] }: ResolvedSchedule): number[] {
  const doubled = profile.filter(([time], i) => time === profile[i + 1]?.[0] && time > start && time < stop);
  return [start, stop, ...doubled.map(([time]) => time)];
}

/** A factor that is linear between points, in time since the start of a span. */
export interface Ramp {
  times: Float64Array;
  factors: number[];
}

/** A schedule's factor over a span of stage time with no jump inside. Undefined if it is zero throughout. */
export function rampOf(schedule: ResolvedSchedule | undefined, from: number, to: number): Ramp | undefined {
  if (!schedule || from < schedule.start || to > schedule.stop) return undefined;
  const points = schedule.profile ?? [[0, 1]], times = Float64Array.from(points, ([time]) => time);
  const first = countAtMost(times, from), inside = points.slice(first).filter(([time]) => time < to);
  const onPieceBefore = (next: number, time: number): number => {
    const a = points[Math.max(0, next - 1)], b = points[Math.min(next, points.length - 1)];
    return a === b ? a[1] : Math.max(0, a[1] + (b[1] - a[1]) * (time - a[0]) / (b[0] - a[0]));
  };
  const factors = [onPieceBefore(first, from), ...inside.map(([, f]) => f), onPieceBefore(first + inside.length, to)];
  if (factors.every((factor) => factor === 0)) return undefined;
  return { times: new Float64Array([0, ...inside.map(([time]) => time - from), to - from]), factors };
}
