/** Profiles as functions of time: the factor on an injection, the gains, the field or the Doppler factor. */
import { countAtMost } from "../numerics/grids.ts";
import { interpolate } from "../numerics/interpolation.ts";
import { integrate } from "../numerics/quadrature.ts";
import { lowestBetween } from "../numerics/roots.ts";
import type { ResolvedProfile, ResolvedPulse } from "./resolved.ts";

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
  readonly pulses: PulseScale[];
}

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

function pointsOver(points: [number, number][], from: number, to: number): Factor {
  const first = countAtMost(Float64Array.from(points, ([time]) => time), from);
  const inside = points.slice(first).filter(([time]) => time < to);
  const onPieceBefore = (next: number, time: number): number => {
    const a = points[Math.max(0, next - 1)], b = points[Math.min(next, points.length - 1)];
    return a === b ? a[1] : Math.max(0, a[1] + (b[1] - a[1]) * (time - a[0]) / (b[0] - a[0]));
  };
  const values = [onPieceBefore(first, from), ...inside.map(([, f]) => f), onPieceBefore(first + inside.length, to)];
  if (values.every((value) => value === values[0])) return constantFactor(values[0]);
  const corners = inside.map(([time]) => time - from), times = new Float64Array([0, ...corners, to - from]);
  return { at: (time) => interpolate(times, values, time), corners, pulses: [] };
}

/** A pulse ends at this share of its height. In an empty zone a run would otherwise follow its wing from 1e-300 up. */
const FAINTEST_WING = 1e-30;

function pulsesFrom(base: number, pulses: ResolvedPulse[], from: number): Factor {
  // Counting from the stretch's start keeps the digits of a narrow pulse late in a long stage.
  const shifted = pulses.filter(({ height }) => height).map((pulse) => ({ ...pulse, time: pulse.time - from }));
  if (!shifted.length) return constantFactor(base);
  const at = (time: number): number => {
    let sum = base;
    for (const pulse of shifted) {
      const since = time - pulse.time;
      const shape = "width" in pulse
        ? Math.exp(-0.5 * (since / pulse.width) ** 2)
        : 2 / (Math.exp(-since / pulse.rise) + Math.exp(since / pulse.decay));
      if (shape > FAINTEST_WING) sum += pulse.height * shape;
    }
    return sum;
  };
  return {
    at,
    corners: [],
    pulses: shifted.map((pulse) => ({ time: pulse.time, scale: scaleOf(pulse), steepening: "width" in pulse })),
  };
}

/** A profile between two times with no jump between them. Without a profile the factor is 1. */
export function factorOver(profile: ResolvedProfile | undefined, from: number, to: number): Factor {
  if (!profile) return constantFactor(1);
  return Array.isArray(profile) ? pointsOver(profile, from, to) : pulsesFrom(profile.base, profile.pulses, from);
}

/**
 * The longest step from `time` that cannot pass over a pulse unseen: it covers a quarter of the distance to each
 * pulse, and half the pulse's scale once there. So a pulse costs steps in proportion to the logarithm of its narrowness.
 */
export function stepNearPulses(pulses: PulseScale[], time: number): number {
  let step = Infinity;
  for (const pulse of pulses) step = Math.min(step, Math.max(pulse.scale / 2, Math.abs(pulse.time - time) / 4));
  return step;
}

/** Times from zero to `duration` between which the factor is smooth and close to a low polynomial. */
export function knotsOf({ corners, pulses }: Pick<Factor, "corners" | "pulses">, duration: number): number[] {
  const knots = [0];
  for (const corner of [...corners, duration]) {
    for (let time = knots.at(-1)!; time < corner; knots.push(time)) {
      time = Math.min(corner, time + Math.max(stepNearPulses(pulses, time), Number.EPSILON * time));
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
