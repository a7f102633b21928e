/**
 * Exposures say what a telescope measured, and so what a model must compute: a band, a kind of flux, and time windows.
 */
import { InputError } from "../errors.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import type { FluxMeasure } from "../scenario/bands.ts";
import type { Band } from "../scenario/types.ts";

/** Spans of observed time, in s. Equal ends are an instant. With none, the whole run is meant. */
export type Windows = [from: number, to: number][];

/** A time window, and its share of a mean. */
export type SharedWindow = [from: number, to: number, share: number];

export interface Exposure {
  /** In observed Hz. */
  band: Band<number>;
  measure: FluxMeasure;
  windows: Windows;
  /** Leaves out the absorption by the extragalactic background. */
  deabsorbed?: boolean;
}

/** The observed times between which a run's light is complete. */
export interface Coverage {
  from: number;
  to: number;
  /** The path's prefix of the blob whose light ends first: nothing, or `otherBlobs[0].`. */
  prefix?: string;
  /** Whether it is that blob's stream that ends, and not its last stage. */
  stream?: boolean;
}

/** What a longer run needs to be longer, in words: the last stage, or with `stream` the stream's duration. */
export function lastStageOf(prefix = "", stream = false): string {
  return stream ? `${prefix}stream.duration` : `the last stage${prefix && ` of ${prefix.slice(0, -1)}`}`;
}

/** Dates are rounded in files, so a window may overhang the run by this share of it. */
const OVERHANG = 1e-6;

/** Thrown if the run ends before a time that is asked for, or starts after it. */
export class OutOfReach extends InputError {}

/** The windows as they are when time zero lies `delay` later. */
export function shifted(windows: Windows, delay: number): Windows {
  return delay ? windows.map(([from, to]) => [from - delay, to - delay]) : windows;
}

export function covers({ from, to }: Coverage, windows: Windows): boolean {
  const slack = to < Infinity ? OVERHANG * Math.abs(to) : 0;
  return windows.length ? windows.every(([start, end]) => start >= from - slack && end <= to + slack) : to > 0;
}

/** The error for windows that a run does not cover. `epoch` turns their times into dates. */
export function outOfReach(
  what: string,
  { from, to, prefix, stream }: Coverage,
  windows: Windows,
  epoch = 0,
): OutOfReach {
  const date = (time: number): string => `MJD ${formatNumber(epoch + time / DAY, 9)}`;
  const first = windows.reduce((least, [start]) => Math.min(least, start), Infinity);
  const last = windows.reduce((most, [, end]) => Math.max(most, end), 0);
  return new OutOfReach(
    first < from
      ? `${what}: the data start at ${date(first)}, before the run does at ${
        date(from)
      }. Move epoch, start steady, or choose dates.`
      : `${what}: the data extend to ${date(last)}, but the run's light is complete only until ${date(to)}. Lengthen ${
        lastStageOf(prefix, stream)
      }, or choose dates.`,
  );
}

/** Each window within the run, with its share of the mean: by its length, or equal if all are instants. */
export function sharedWindows(windows: Windows, { from, to }: Coverage): SharedWindow[] {
  if (!windows.length) return [[0, to < Infinity ? to : 0, 1]];
  const total = windows.reduce((sum, [start, end]) => sum + end - start, 0),
    within = (time: number): number => Math.max(from, Math.min(to, time));
  return windows.map((
    [start, end],
  ) => [within(start), within(end), total > 0 ? (end - start) / total : 1 / windows.length]);
}
