/** The parameters that the data constrain only together, such as a luminosity and the scales of all its light curves. */
import { eigen, inverse, type Matrix } from "../numerics/matrices.ts";
import { PRIOR_CURVATURE } from "./descent.ts";

/** A parameter takes part in a flat direction if that moves it over this many of its σ with all the others fixed. */
const LOOSENED = 5;
/** It must also move by this share of the direction's length, and owe the second number's share of its variance to it. */
const LEAST_PART = 0.1, LEAST_VARIANCE = 0.5;
/** Two of them belong together if the flat directions correlate them by this much. */
const LINKED = 0.3;
/** A group counts only if some 68% range in it spans this share of its prior, since a slope or a bend can end a ridge. */
const WIDE = 0.1;

/**
 * Groups of parameters' indices. A direction is flat if the data say less about it than the prior does. `precision` is
 * half the cost's curvature in the unit cube, and `widths` are the 68% ranges there.
 */
export function inseparableGroups(precision: Matrix, widths: number[]): number[][] {
  const flat = eigen(precision).filter(({ value }) => value < PRIOR_CURVATURE);
  const covariance = inverse(precision, PRIOR_CURVATURE);
  const shared = (a: number, b: number): number => flat.reduce((sum, { vector }) => sum + vector[a] * vector[b], 0);
  const members = [...widths.keys()].filter((k) => {
    const variance = flat.reduce((sum, { value, vector }) => sum + vector[k] ** 2 / (value + PRIOR_CURVATURE), 0);
    return shared(k, k) > LEAST_PART ** 2 && variance * precision[k][k] > LOOSENED ** 2 &&
      variance > LEAST_VARIANCE * covariance[k][k];
  });
  let groups: number[][] = [];
  for (const k of members) {
    const linked = groups.filter((group) =>
      group.some((m) => shared(k, m) ** 2 > LINKED ** 2 * shared(k, k) * shared(m, m))
    );
    groups = [...groups.filter((group) => !linked.includes(group)), [...linked.flat(), k].sort((a, b) => a - b)];
  }
  return groups.filter((group) => group.length > 1 && group.some((k) => widths[k] > WIDE));
}
