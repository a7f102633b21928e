/** Bounds and Gaussians on derived figures, as `fit.derived` gives them, and their terms in a sum of squares. */
import * as v from "../deps/schema.ts";
import { baseUnit, type Dimension, formatNumber, parseQuantity } from "../physics/units.ts";
import { need } from "../scenario/need.ts";
import type { Entry } from "../scenario/parameters.ts";
import { group } from "../scenario/schema-parts.ts";
import type { FitPlan } from "../scenario/types.ts";
import { type Gaussian, type Reader, readGaussian, sigmasFrom } from "./gaussian-factor.ts";

/** What multiplies the parameters' prior on account of one figure. Values are in `unit`. */
export interface DerivedPrior {
  name: string;
  unit: string;
  bounds: DerivedBound[];
  gaussian?: Gaussian;
}

export interface DerivedBound {
  side: "lower" | "upper";
  value: number;
}

/** The figures of `energeticsEntries`. All are positive. */
const DIMENSIONS: Record<string, Dimension> = {
  "electron energy density": "energy density",
  "magnetic energy density": "energy density",
  "electron over magnetic energy density": "number",
  "jet power in electrons": "luminosity",
  "jet power in the magnetic field": "luminosity",
  "jet power in cold protons": "luminosity",
  "jet power in radiation": "luminosity",
  "shortest variability time": "time",
};

/**
 * A bound is a smooth edge of this width in the figure's logarithm, so that a descent has a slope to follow. A finite
 * difference changes a figure by up to half as much, and would step over a sharper edge.
 */
export const EDGE_WIDTH = 0.01;
/** Far from the data a search sees edges of this width, which a long step can follow. */
const SOFTENED_EDGE_WIDTH = 0.1;
/** There a Gaussian's residual grows only as its logarithm beyond this many σ. */
const SOFTENED_SIGMAS = 10;
/** With this shift the prior has fallen to half at the bound itself. */
const EDGE_SHIFT = Math.log(Math.expm1(Math.sqrt(2 * Math.LN2)));

const maybe = v.optional(v.unknown()), ONE = v.optional(group({ from: maybe, to: maybe, mean: maybe, sigma: maybe }));
export const DERIVED: v.GenericSchema = v.optional(
  group(Object.fromEntries(Object.keys(DIMENSIONS).map((name) => [name, ONE]))),
  {},
);

/** In an order of their own, so that the order of the keys does not matter to a stored fit. */
export function readDerivedPriors(given: Required<FitPlan>["derived"]): DerivedPrior[] {
  return Object.entries(DIMENSIONS).filter(([name]) => given[name]).map(([name, dimension]) => {
    const where = `fit.derived.${name}`, own = given[name];
    const read: Reader = (value, key) => {
      const number = parseQuantity(key, value, dimension);
      need(number > 0, key, `expected more than 0; found ${formatNumber(number)}`);
      return number;
    };
    const bounds = ([["from", "lower"], ["to", "upper"]] as const).flatMap(([key, side]) =>
      own[key] === undefined ? [] : [{ side, value: read(own[key], `${where}.${key}`) }]
    );
    const gaussian = readGaussian(own, where, read);
    need(bounds.length || gaussian, where, "expected from, to, or mean and sigma");
    need(
      bounds.length < 2 || bounds[0].value < bounds[1].value,
      where,
      `expected from below to; found from ${own.from} to ${own.to}`,
    );
    return { name, unit: baseUnit(dimension), bounds, gaussian };
  });
}

/** Each prior's figure among a model's. Throws an `InputError` if the model lacks one. */
export function figuresFor(priors: DerivedPrior[], entries: Entry[]): number[] {
  return priors.map(({ name }) => {
    const value = entries.find((entry) => entry.name === name)?.value as number;
    need(value > 0 && value < Infinity, `fit.derived.${name}`, "the main blob has no electrons or no field to give it");
    return value;
  });
}

/** How far a figure lies beyond a bound, in its logarithm. It is negative within. */
export function excessOver({ side, value }: DerivedBound, figure: number): number {
  return Math.log(side === "upper" ? figure / value : value / figure);
}

/** ln(1 + eˣ), which is 0 far below zero and x far above. */
function softPlus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** Which terms of a prior are wanted: gentler ones for a start far from the data, or all but the derived bounds'. */
export interface TermOptions {
  softened?: boolean;
  unbounded?: boolean;
}

/** The residuals whose squares add up to −2 ln of the priors' factor, at their figures. */
export function derivedTerms(
  priors: DerivedPrior[],
  figures: number[],
  { softened, unbounded }: TermOptions = {},
): number[] {
  const width = softened ? SOFTENED_EDGE_WIDTH : EDGE_WIDTH;
  return priors.flatMap(({ bounds, gaussian }, k) => {
    const edges = unbounded ? [] : bounds.map((bound) => softPlus(excessOver(bound, figures[k]) / width + EDGE_SHIFT));
    if (!gaussian) return edges;
    const sigmas = sigmasFrom(gaussian, figures[k]);
    return [softened && !gaussian.dex ? SOFTENED_SIGMAS * Math.asinh(sigmas / SOFTENED_SIGMAS) : sigmas, ...edges];
  });
}
