/** Profiles as functions of time: the factor on an injection, the gains, the field or the Doppler factor. */
import { countAtMost } from "../numerics/grids.ts";
import { interpolate } from "../numerics/interpolation.ts";
import { IntervalIndex } from "../numerics/interval-index.ts";
import { integrate } from "../numerics/quadrature.ts";
import { lowestBetween } from "../numerics/roots.ts";
import { betweenKnots, knotsBetween, knotValues } from "./flicker.ts";
import type { ResolvedFlicker, ResolvedProfile, ResolvedPulse } from "./resolved.ts";

/** When a pulse comes, and the shortest time in which it changes. */
export interface PulseScale {
  time: number;
  scale: number;
  /** Whether its wings steepen away from its centre, as a Gaussian's do. */
  steepening?: boolean;
}

/** A profile over a stretch with no jump inside, against the time since that stretch's start. */
export interface Factor {
  at(time: number): number;
  /** Its value, if it never changes. */
  readonly constant?: number;
  /** The times inside the stretch at which its slope jumps. */
  readonly corners: number[];
  /** The pulses that reach into the stretch and the nearest on each side of it, or all if there are few. */
  readonly pulses: PulseScale[];
  /** If it flickers: a time as a number of steps, which is whole at each knot. The knots are then its `corners`. */
  readonly knotPhase?: (time: number) => number;
}

/** Gives a profile between any two times that have no jump between them. */
export type FactorOver = (from: number, to: number) => Factor;

export function constantFactor(constant: number): Factor {
  return { at: () => constant, constant, corners: [], pulses: [] };
}

export function scaleOf(pulse: ResolvedPulse): number {
  return "width" in pulse ? pulse.width : Math.min(pulse.rise, pulse.decay);
}

/** The times at which a profile jumps. */
export function jumpsOf(profile: ResolvedProfile | undefined): number[] {
  return Array.isArray(profile) ? profile.flatMap(([time], i) => time === profile[i + 1]?.[0] ? [time] : []) : [];
}

function pointsOver(points: [number, number][], pointTimes: Float64Array, from: number, to: number): Factor {
  const first = countAtMost(pointTimes, from);
  const inside = points.slice(first, countAtMost(pointTimes, to)).filter(([time]) => time < to);
  const onPieceBefore = (next: number, time: number): number => {
    const a = points[Math.max(0, next - 1)], b = points[Math.min(next, points.length - 1)];
    return a === b ? a[1] : Math.max(0, a[1] + (b[1] - a[1]) * (time - a[0]) / (b[0] - a[0]));
  };
  const values = [onPieceBefore(first, from), ...inside.map(([, f]) => f), onPieceBefore(first + inside.length, to)];
  if (values.every((value) => value === values[0])) return constantFactor(values[0]);
  const corners = inside.map(([time]) => time - from), times = new Float64Array([0, ...corners, to - from]);
  return { at: (time) => interpolate(times, values, time), corners, pulses: [] };
}

/**
 * A pulse is cut off at this share of its height. In an empty zone a run would otherwise follow its tail from 1e-300
 * up.
 */
const FAINTEST_WING = 1e-30;
/** A pulse has fallen below that share at this many Gaussian widths from its time, or this many rise or decay times. */
const GAUSSIAN_REACH = Math.ceil(Math.sqrt(-2 * Math.log(FAINTEST_WING)));
const EXPONENTIAL_REACH = Math.ceil(Math.log(2 / FAINTEST_WING));

/** The times outside which a pulse adds nothing. */
function reachOf(pulse: ResolvedPulse): [number, number] {
  return "width" in pulse
    ? [pulse.time - GAUSSIAN_REACH * pulse.width, pulse.time + GAUSSIAN_REACH * pulse.width]
    : [pulse.time - EXPONENTIAL_REACH * pulse.rise, pulse.time + EXPONENTIAL_REACH * pulse.decay];
}

function pulsesOver(base: number, pulses: IntervalIndex<ResolvedPulse>, from: number, to: number): Factor {
  const term = (pulse: ResolvedPulse, time: number): number => {
    // Counting from the stretch's start keeps the digits of a narrow pulse late in a long stage.
    const since = time - (pulse.time - from);
    const shape = "width" in pulse
      ? Math.exp(-0.5 * (since / pulse.width) ** 2)
      : 2 / (Math.exp(-since / pulse.rise) + Math.exp(since / pulse.decay));
    return shape > FAINTEST_WING ? pulse.height * shape : 0;
  };
  return {
    at: (time) => pulses.sum(from + time, term, time, base),
    corners: [],
    pulses: pulses.around(from, to).map((pulse) => (
      { time: pulse.time - from, scale: scaleOf(pulse), steepening: "width" in pulse }
    )),
  };
}

function flickering(smooth: Factor, flicker: ResolvedFlicker, from: number, to: number): Factor {
  const values = knotValues(flicker, to), knotPhase = (time: number): number => (from + time) / flicker.step;
  return {
    at: (time) => smooth.at(time) * Math.exp(betweenKnots(values, knotPhase(time))),
    corners: knotsBetween(flicker, from, to).map((time) => time - from),
    pulses: smooth.pulses,
    knotPhase,
  };
}

/**
 * Indexes a profile by time, so that each of its stretches costs only the points or pulses near it. Without a profile
 * the factor is 1.
 */
export function indexProfile(profile: ResolvedProfile | undefined): FactorOver {
  if (Array.isArray(profile)) {
    const times = Float64Array.from(profile, ([time]) => time);
    return (from, to) => pointsOver(profile, times, from, to);
  }
  const base = profile?.base ?? 1, pulses = profile?.pulses.filter(({ height }) => height);
  const index = pulses?.length ? new IntervalIndex(pulses, reachOf) : undefined, flicker = profile?.flicker;
  return (from, to) => {
    const smooth = index ? pulsesOver(base, index, from, to) : constantFactor(base);
    return flicker && smooth.constant !== 0 ? flickering(smooth, flicker, from, to) : smooth;
  };
}

/** A step covers at most this share of the distance to a pulse, or this share of the pulse's scale if that is longer. */
const STEP_TO_PULSE = 1 / 4, STEP_IN_PULSE = 1 / 2;

/**
 * Gives the longest step from a time that cannot pass over a pulse unseen. A pulse costs steps in proportion to the
 * logarithm of its narrowness.
 */
export function stepNearPulses(pulses: PulseScale[]): (time: number) => number {
  const index = new IntervalIndex(pulses, ({ time }) => [time, time]);
  return (time) =>
    index.least(
      time,
      STEP_TO_PULSE,
      (pulse) => Math.max(STEP_IN_PULSE * pulse.scale, STEP_TO_PULSE * Math.abs(pulse.time - time)),
    );
}

/** Times from zero to `duration` between which the factor is smooth and close to a low polynomial. */
export function knotsOf({ corners, pulses }: Pick<Factor, "corners" | "pulses">, duration: number): number[] {
  const knots = [0], longestStep = stepNearPulses(pulses);
  for (const corner of [...corners, duration]) {
    for (let time = knots.at(-1)!; time < corner; knots.push(time)) {
      time = Math.min(corner, time + Math.max(longestStep(time), Number.EPSILON * time));
    }
  }
  return knots;
}

/** The factor's integral over time, in s. */
export function areaOf(factor: Factor, duration: number): number {
  return knotsOf(factor, duration).reduce((sum, to, i, knots) => i && sum + integrate(factor.at, knots[i - 1], to), 0);
}

/** Where the factor is lowest, or with `sign` −1 highest, and its value there. */
export function extremeOf(factor: Factor, duration: number, sign: 1 | -1): { time: number; value: number } {
  const knots = knotsOf(factor, duration), signed = (time: number): number => sign * factor.at(time);
  const values = knots.map(signed);
  let time = 0;
  knots.forEach((knot, i) => {
    const [before, after] = [Math.max(0, i - 1), Math.min(i + 1, knots.length - 1)];
    if (values[i] > values[before] || values[i] > values[after]) return;
    const between = factor.pulses.length && values[i] < Math.max(values[before], values[after]);
    for (const candidate of between ? [knot, lowestBetween(signed, knots[before], knots[after])] : [knot]) {
      if (signed(candidate) < signed(time)) time = candidate;
    }
  });
  return { time, value: factor.at(time) };
}
