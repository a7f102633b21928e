/** A profile that code gives as a function, turned into points. */
import { describeValue, InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { linearGrid } from "../numerics/grids.ts";

type Point = [time: number, factor: number];

/** A function is first read at this many even times; a feature between two of them can be missed. */
const FIRST_READINGS = 4097;
/** A twentieth of the standard accuracy. */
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
