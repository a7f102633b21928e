/** A chart cut to a range of its x axis, and one thinned to what its pixels can show. Each curve's x must rise. */
import type { ChartSpec, Points } from "./spec.ts";

export type Range = [from: number, to: number];

/** A curve's points within a range, and those at which it crosses the range's ends. */
function cut(x: number[], y: number[], [from, to]: Range, log?: boolean): number[] {
  const at = (place: number, next: number): number[] => {
    if (!next || next === x.length || (place === to && x[next - 1] === to)) return [];
    const share = (place - x[next - 1]) / (x[next] - x[next - 1]), [a, b] = [y[next - 1], y[next]];
    return [log && a > 0 && b > 0 ? a * (b / a) ** share : a + (b - a) * share];
  };
  const [first, last] = [from, to].map((end) => 1 + x.findLastIndex((place) => place <= end));
  return [...at(from, first), ...y.slice(first, last), ...at(to, last)];
}

/** The y axis and the residuals' scale then follow what is left. */
export function zoomed(spec: ChartSpec, range: Range): ChartSpec {
  const { log } = spec.y, [from, to] = range;
  // Rounding must not put a curve's ends outside the range.
  const places = (x: number[]): number[] => cut(x, x, range).map((place) => Math.max(from, Math.min(to, place)));
  const within = (set: Points): Points => ({ ...set, points: set.points.filter(({ x }) => x >= from && x <= to) });
  return {
    ...spec,
    x: { ...spec.x, domain: range },
    lines: spec.lines.map((line) => ({ ...line, x: places(line.x), y: cut(line.x, line.y, range, log) })),
    bands: spec.bands?.map(({ x, low, high, ...band }) => (
      { ...band, x: places(x), low: cut(x, low, range, log), high: cut(x, high, range, log) }
    )),
    points: spec.points?.map(within),
    residuals: spec.residuals?.map(within),
  };
}

/** Two pixels of a wide chart each. */
const COLUMNS = 400;

/** For a linear x axis. A line keeps its lowest and highest point in each column, and a band its outline there. */
export function coarsened(spec: ChartSpec): ChartSpec {
  if (!spec.x.domain || spec.x.log) return spec;
  const [from, to] = spec.x.domain;
  const columns = (x: number[]): number[][] => [
    ...Map.groupBy(x.keys(), (i) => Math.floor(COLUMNS * (x[i] - from) / (to - from))).values(),
  ];
  const extreme = (own: number[], y: number[], sign: number): number =>
    own.reduce((a, b) => sign * y[b] > sign * y[a] ? b : a);
  return {
    ...spec,
    lines: spec.lines.map(({ x, y, ...line }) => {
      const kept = columns(x).flatMap((own) => {
        const ends = [extreme(own, y, -1), extreme(own, y, 1)];
        return own.filter((i) => ends.includes(i));
      });
      return { ...line, x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
    }),
    bands: spec.bands?.map(({ x, low, high, ...band }) => {
      const all = columns(x);
      return {
        ...band,
        x: all.map((own) => (x[own[0]] + x[own.at(-1)!]) / 2),
        low: all.map((own) => low[extreme(own, low, -1)]),
        high: all.map((own) => high[extreme(own, high, 1)]),
      };
    }),
  };
}
