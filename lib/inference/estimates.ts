/** The ranges and limits of free parameters and derived figures, from draws of one distribution. */
import { ruleOf } from "../scenario/parameters.ts";
import type { WiderRange } from "./checked-ranges.ts";
import { ONE_SIGMA, quantile } from "./diagnostics.ts";
import { type Parameter, valueOf } from "./parameters.ts";
import type { Estimate } from "./types.ts";

type Limit = NonNullable<Estimate["limit"]>;

/** A best value within this share of its own 68% range of a bound is at that bound. */
const AT_BOUND = 0.05;
/** The share of the posterior that lies within a one-sided limit. */
const LIMIT_SHARE = 0.95;
/** A derived figure that no free parameter moves differs from draw to draw by rounding, far below this share. */
const ROUNDING = 1e-12;

/** The best value and the 68% range. `sorted` are the draws, rising. */
export function estimateOf(best: number, sorted: Float64Array): Omit<Estimate, "unit"> {
  const [low, high] = ONE_SIGMA.map((share) => quantile(sorted, share));
  return { best, low, high };
}

export function limitOf(sorted: Float64Array, side: Limit["side"]): Limit {
  return { side, value: quantile(sorted, side === "upper" ? LIMIT_SHARE : 1 - LIMIT_SHARE) };
}

/** Whether a coordinate of the unit cube is at a bound, if its 68% range has this width. */
export function isAtBound(coordinate: number, width: number): boolean {
  return Math.min(coordinate, 1 - coordinate) <= AT_BOUND * width;
}

/**
 * From its coordinate in the unit cube at the best fit and at each draw, or from its `sigma` there if that is known
 * exactly. The range and any limit then take in those of a `wider` distribution.
 */
export function parameterEstimate(
  parameter: Parameter,
  centre: number,
  sorted: Float64Array,
  sigma?: number,
  wider?: WiderRange,
): Estimate {
  const at = (coordinate: number): number => valueOf(parameter, coordinate);
  const outer = (own: number, share: number): number =>
    (share < 0.5 ? Math.min : Math.max)(own, wider?.quantile(share) ?? own);
  const [low, high] = ONE_SIGMA.map((share, end) =>
    outer(sigma ? centre + (end ? sigma : -sigma) : quantile(sorted, share), share)
  );
  const estimate = {
    best: at(centre),
    low: at(low),
    high: at(high),
    unit: parameter.unit,
    ...wider && { widened: true },
  };
  if (!isAtBound(centre, high - low)) return estimate;
  const { side, value } = limitOf(sorted, centre < 0.5 ? "upper" : "lower");
  return { ...estimate, limit: { side, value: at(outer(value, side === "upper" ? LIMIT_SHARE : 1 - LIMIT_SHARE)) } };
}

/**
 * Derived figures whose ranges take in their values at some more points. `figures` has each one's on the quick model, at
 * the best fit first.
 */
export function widenedTo(
  derived: Record<string, Estimate>,
  figures: Record<string, number[]>,
): Record<string, Estimate> {
  return Object.fromEntries(
    Object.entries(derived).map(([name, estimate]) => {
      const { best, limit } = estimate, [quick, ...others] = figures[name] ?? [];
      const values = others.map((value) => quick ? value * best / quick : value);
      const low = Math.min(estimate.low, ...values), high = Math.max(estimate.high, ...values);
      if (high - low - (estimate.high - estimate.low) <= ROUNDING * Math.abs(best)) return [name, estimate];
      const value = limit && (limit.side === "upper" ? Math.max(limit.value, high) : Math.min(limit.value, low));
      return [name, { ...estimate, low, high, widened: true, ...limit && { limit: { ...limit, value: value! } } }];
    }),
  );
}

/** Whether the bound that a parameter is at could be moved. The end of its key's range cannot, nor a pulse's height of 0. */
export function canWiden({ keys, from, to }: Parameter, { limit }: Estimate): boolean {
  if (!limit) return false;
  const [, least, most] = ruleOf(keys.join(".")) ?? [], bound = limit.side === "upper" ? from : to;
  return bound !== least && bound !== most && !(keys.at(-1) === "height" && bound === 0);
}

export function varies({ best, low, high }: Pick<Estimate, "best" | "low" | "high">): boolean {
  return high - low > ROUNDING * Math.abs(best);
}
