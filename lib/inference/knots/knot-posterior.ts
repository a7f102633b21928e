/**
 * The knots' posterior at fixed parameters: its peak, and the Gaussian that has its expected curvature there. Integrating
 * the knots out with that Gaussian is Laplace's approximation.
 */
import { InputError } from "../../errors.ts";
import { typedDot } from "../../numerics/matrices.ts";
import { addRow, NormalFactor, rowTimes, type SparseRow } from "../../numerics/sparse.ts";
import { addScaled } from "../../numerics/vectors.ts";
import type { Calibration } from "../../scenario/observation-calibration.ts";
import { KNOT_VALUE } from "../../scenario/quantities.ts";
import type { DataSet } from "../data-set.ts";
import { DataTerm } from "./data-term.ts";
import type { KnotPrior } from "./drivers.ts";
import type { KnotLight } from "./knot-light.ts";

/**
 * The peak is found once a step would lower the cost by less than this. The residuals are then good to 1e-5, which their
 * finite differences in the parameters need. Below the second number a step is taken untested, since rounding could fail it.
 */
const CONVERGED = 1e-10, SURE = 1e-4;
const MOST_STEPS = 200, MOST_HALVINGS = 20;
/** No step changes a knot by more than this, over which exp(x) is still roughly linear. */
const LONGEST_STEP = 1.5;
/** The curvature is worked out again once a knot has moved by this much, or after so many steps. */
const STALE = 0.7, MOST_REMEMBERED = 16;
/** The relative change of the data's weight by which the number of knots that they fix is measured. */
const WEIGHT_CHANGE = 1e-4;

/** The posterior at some knots. */
export interface AtKnots {
  knots: Float64Array;
  fluxes: Float64Array;
  /** The prior's residuals. */
  innovations: Float64Array;
  /** −2 ln of the density, up to a constant. It is infinite where the model is impossible. */
  cost: number;
  /** Half the cost's gradient. */
  gradient(): Float64Array;
  /** Rows whose products are half the expected curvature of the data's part of the cost. */
  dataRows(): SparseRow[];
}

export interface Peak extends AtKnots {
  /** Of half the curvature, which is the precision. */
  factor: NormalFactor;
  /**
   * Twice the logarithm of the prior's volume over the posterior's, which is −2 ln of the Occam factor. It is the price in
   * −2 ln L of the knots' freedom.
   */
  occam: number;
}

function largestChange(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);
}

/** A step and the change of the gradient over it. */
interface Secant {
  step: Float64Array;
  change: Float64Array;
}

/** The Newton step for a gradient, with the factor's curvature improved by the secants as in L-BFGS. */
function newtonStep(gradient: Float64Array, factor: NormalFactor, secants: Secant[]): Float64Array {
  const left = gradient.map((slope) => -slope), products = secants.map(({ step, change }) => typedDot(step, change));
  const shares = secants.map(() => 0);
  for (let s = secants.length - 1; s >= 0; s--) {
    shares[s] = typedDot(secants[s].step, left) / products[s];
    addScaled(left, secants[s].change, -shares[s]);
  }
  const found = factor.solveUpper(factor.solveLower(left));
  secants.forEach(({ step, change }, s) => addScaled(found, step, shares[s] - typedDot(change, found) / products[s]));
  return found;
}

export class KnotPosterior {
  constructor(
    readonly dataSets: DataSet[],
    readonly calibrations: Calibration[],
    readonly prior: KnotPrior,
    readonly light: KnotLight,
  ) {}

  #terms(fluxes: Float64Array): DataTerm[] {
    return this.dataSets.map((dataSet, set) => new DataTerm(dataSet, fluxes, this.calibrations[set]));
  }

  /** With `fluxes`, the cost is for that light in place of the approximate one. */
  at(knots: Float64Array, fluxes?: Float64Array): AtKnots {
    const { rows } = this.prior, light = this.light.at(knots), terms = this.#terms(fluxes ?? light.fluxes);
    const innovations = knots.map((_, k) => rowTimes(rows[k], knots));
    const cost = terms.reduce((sum, term) => sum + term.cost, typedDot(innovations, innovations));
    return {
      knots,
      fluxes: fluxes ?? light.fluxes,
      innovations,
      cost: Number.isFinite(cost) && knots.every((x) => Math.abs(x) < KNOT_VALUE[2]) ? cost : Infinity,
      gradient(): Float64Array {
        const gradient = new Float64Array(knots.length), slopes = new Float64Array(light.fluxes.length);
        for (const term of terms) term.writeSlopes(slopes);
        light.addGradient(gradient, slopes);
        rows.forEach((row, k) => addRow(gradient, row, innovations[k]));
        return gradient;
      },
      dataRows(): SparseRow[] {
        const gradients = light.gradients();
        return terms.flatMap((term) => term.curvatureRows(gradients, knots.length));
      },
    };
  }

  #factorAt(here: AtKnots): NormalFactor {
    const factor = new NormalFactor(this.prior.rows.concat(here.dataRows()), here.knots.length);
    if (Number.isFinite(factor.logDeterminant)) return factor;
    throw new InputError("The model is too far from the data for the flicker's knots to be found.");
  }

  /**
   * The peak that a descent from some knots leads to. `near` is the factor of a similar posterior, which saves making one.
   * Throws an `InputError` if the model is too far from the data.
   */
  peak(start: Float64Array, near?: NormalFactor): Peak {
    let here = this.at(start);
    if (here.cost === Infinity) throw new InputError("χ² overflows, or a point's error is zero.");
    let gradient = here.gradient(), factor = near ?? this.#factorAt(here), factoredAt = start, secants: Secant[] = [];
    for (let count = 0, borrowed = near !== undefined; count < MOST_STEPS; count++) {
      const step = newtonStep(gradient, factor, secants), gain = -typedDot(gradient, step), from = here;
      if (!(gain > CONVERGED)) break;
      let share = Math.min(1, LONGEST_STEP / step.reduce((most, change) => Math.max(most, Math.abs(change)), 0));
      for (let halving = 0; here === from && halving < (borrowed ? 1 : MOST_HALVINGS); halving++, share /= 2) {
        const there = this.at(from.knots.map((x, k) => x + share * step[k]));
        if (there.cost < from.cost + (gain < SURE ? SURE : 0)) here = there;
      }
      if (here === from && !borrowed && !secants.length) break;
      const before = gradient;
      if (here !== from) gradient = here.gradient();
      if (here === from || secants.length === MOST_REMEMBERED || largestChange(here.knots, factoredAt) > STALE) {
        [factor, factoredAt, secants, borrowed] = [this.#factorAt(here), here.knots, [], false];
        continue;
      }
      const secant = {
        step: here.knots.map((x, k) => x - from.knots[k]),
        change: gradient.map((g, k) => g - before[k]),
      };
      if (typedDot(secant.step, secant.change) > 0) secants.push(secant);
    }
    factor = this.#factorAt(here);
    return { ...here, factor, occam: this.#occamOf(factor) };
  }

  #occamOf({ logDeterminant }: NormalFactor): number {
    return Math.max(0, logDeterminant + this.prior.logDeterminant);
  }

  /** The `occam` of a peak at some knots. */
  occamAt(knots: Float64Array): number {
    return this.#occamOf(this.#factorAt(this.at(knots)));
  }

  /**
   * How many knots the data effectively fix. That is the trace of the data's share of the precision, and so the change of
   * its ln det with the data's weight.
   */
  fixedKnots(peak: Peak): number {
    const scale = Math.sqrt(1 + WEIGHT_CHANGE);
    const heavier = peak.dataRows().map(({ first, values }) => ({
      first,
      values: values.map((value) => scale * value),
    }));
    const { logDeterminant } = new NormalFactor(this.prior.rows.concat(heavier), peak.knots.length);
    return (logDeterminant - peak.factor.logDeterminant) / Math.log1p(WEIGHT_CHANGE);
  }
}
