/**
 * Which states the light between two of them is interpolated through. A flicker's knots put kinks in the light, so a
 * polynomial stops at a state that lies on one. A state near a knot stops it in part, so that the light still moves
 * continuously with every parameter.
 */
import type { Span } from "../../blob/span.ts";

/** The states from `first` to `last`, and the share of their polynomial in the answer. */
export interface Stencil {
  first: number;
  last: number;
  share: number;
}

/** A state counts as off a knot from this share of its shorter step on. */
const NEAR_KNOT = 0.2;
/** A smaller share is rounding. */
const NO_SHARE = 1e-12;

/** The phases of a span's flickers that show in its light at once. The gains act on it only through the electrons. */
function kinkedPhases({ changing, acceleration }: Span): ((time: number) => number)[] {
  return changing.flatMap((factor) => factor !== acceleration && factor.knotPhase || []);
}

/** Gives the stencils of each interval between a span's states. Undefined if the span's light has no kinks. */
export function stencilsIn(span: Span, times: Float64Array): ((interval: number) => Stencil[]) | undefined {
  const phases = kinkedPhases(span), known: Stencil[][] = [];
  if (!phases.length) return undefined;
  /** From 1 for a state on a knot or at the start, to 0. */
  const stopping = (index: number): number =>
    !index ? 1 : Math.max(...phases.map((phaseAt) => {
      const phase = phaseAt(times[index]);
      const step = Math.min(phase - phaseAt(times[index - 1]), phaseAt(times[index + 1]) - phase);
      return Math.max(0, 1 - (Math.abs(phase - Math.round(phase)) / (NEAR_KNOT * step)) ** 2) ** 2;
    }));
  /** Adds states on the open sides in turn, until there are four. */
  const grown = (stencil: Stencil, open: ("first" | "last")[]): Stencil[] => {
    const { first, last, share } = stencil, [side, ...other] = open;
    if (share < NO_SHARE) return [];
    if (!side || last - first === 3) return [stencil];
    const stopped = share * stopping(stencil[side]), next = side === "first" ? first - 1 : last + 1;
    return [
      ...grown({ ...stencil, share: stopped }, other),
      ...grown({ ...stencil, [side]: next, share: share - stopped }, [...other, side]),
    ];
  };
  return (interval) => known[interval] ??= grown({ first: interval, last: interval + 1, share: 1 }, ["first", "last"]);
}
