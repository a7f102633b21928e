/** An axis's range and ticks, chosen to show the signal. */
import { max, min, range, ticks } from "../../lib/deps/arrays.ts";
import { powerOfTen, scientific } from "./format.ts";
import type { Axis, ChartSpec } from "./spec.ts";

export interface Scale {
  /** A value's place, from 0 to 1 within the range. One far outside is brought to where a line still leaves the frame. */
  place(value: number): number;
  ticks: number[];
  labels: string[];
  /** Unlabelled ticks. */
  minor: number[];
  /** A factor common to the ticks, for the title. */
  factor: string;
}

/** An axis takes in an error bar up to this factor from its point, so that one poor point cannot flatten the rest. */
const BAR = 1.25;

function domainOf(axis: Axis, values: number[], padded: boolean): [number, number] {
  if (axis.domain) return axis.domain;
  const usable = values.filter((value) => Number.isFinite(value) && (!axis.log || value > 0));
  const low = min(usable) ?? (axis.log ? 1 : 0), high = max(usable) ?? (axis.log ? 10 : 1);
  if (axis.log) {
    const bottom = Math.max(low, high / 10 ** (axis.decades ?? 200)),
      room = Math.max(1.15, (high / bottom) ** (padded ? 0.05 : 0.01));
    return [bottom > low ? bottom : low / room, high * room];
  }
  const bottom = padded && axis.fromZero !== false ? Math.min(0, low) : low,
    room = (high - bottom || Math.abs(high) || 1) * (padded ? 0.07 : 0.03);
  return [bottom === 0 ? 0 : bottom - room, high + room];
}

/** `count` is about how many labels fit. */
export function scaleOf(axis: Axis, domain: [number, number], count: number): Scale {
  const [low, high] = domain, within = (value: number): boolean => value >= low && value <= high;
  const place = (value: number): number => {
    const share = axis.log ? Math.log(Math.max(0, value) / low) / Math.log(high / low) : (value - low) / (high - low);
    return Math.max(-3, Math.min(4, share));
  };
  if (axis.log && high / low > 4) {
    const first = Math.floor(Math.log10(low)), last = Math.ceil(Math.log10(high));
    const times = (factors: number[]): number[] =>
      range(first, last + 1).flatMap((n) => factors.map((f) => Number(`${f}e${n}`))).filter(within);
    const decades = times([1]),
      stride = Math.ceil(decades.length / count),
      minor = decades.length < 8 ? times(range(1, 10)) : decades;
    const major = decades.length < 2
      ? times([1, 2, 5])
      : decades.filter((value) => Math.round(Math.log10(value)) % stride === 0);
    const labels = major.map((value) =>
      decades.length < 2 ? scientific(value) : powerOfTen(Math.round(Math.log10(value)))
    );
    return { place, ticks: major, labels, minor, factor: "" };
  }
  const major = ticks(low, high, Math.max(3, count * 0.8)),
    exponent = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
  const scaled = exponent < -2 || exponent > 4,
    labels = major.map((value) => scientific(scaled ? value / 10 ** exponent : value, 12));
  return {
    place,
    ticks: major,
    labels,
    minor: [],
    factor: scaled ? powerOfTen(exponent) : "",
  };
}

/** The y range covers what lies within the x range. An x range left open covers what shows within the y range. */
export function scalesOf(
  { x, y, lines, points = [], bands = [] }: ChartSpec,
  width: number,
  height: number,
): [x: Scale, y: Scale] {
  const inside = (value: number, [low, high]: [number, number]): boolean => value >= low && value <= high;
  const all = [
    ...lines.filter(({ passive }) => !passive).flatMap((line) => line.x.map((x, i) => ({ x, y: line.y[i] }))),
    ...bands.flatMap((band) => band.x.map((x, i) => ({ x, y: band.high[i] }))),
    ...bands.flatMap((band) => band.whole ? band.x.map((x, i) => ({ x, y: band.low[i] })) : []),
    ...points.flatMap((set) => set.points),
    ...points.flatMap((set) => set.points).flatMap(({ x, y, low, high }) =>
      y > 0 && high ? [{ x, y: Math.min(high, BAR * y) }, { x, y: Math.max(low!, y / BAR) }] : []
    ),
  ].filter((point) => !x.domain || inside(point.x, x.domain));
  const yDomain = domainOf(y, all.map((point) => point.y), true),
    shown = all.filter((point) => inside(point.y, yDomain));
  const xDomain = domainOf(x, (shown.length ? shown : all).map((point) => point.x), false);
  return [
    scaleOf(x, xDomain, Math.max(3, Math.floor(width / 75))),
    scaleOf(y, yDomain, Math.max(3, Math.floor(height / 42))),
  ];
}
