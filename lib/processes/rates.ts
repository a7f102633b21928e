/** How fast a zone's electrons lose energy to all the processes and to expansion. */
import type { Model } from "../blob/model.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { scratch } from "../numerics/pool.ts";
import { addScaled, weightedSum } from "../numerics/vectors.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { processesOf } from "./list.ts";
import type { Loss, ZoneMoment } from "./process.ts";

/** A zone's energy change at one time. The loss is (γ² − 1)(uniform + tabulated + adiabatic/γ) each second. */
export interface Rates {
  uniform: number;
  /** Against ln γ, at multiples of `spacing`. */
  tabulated: Float64Array | undefined;
  spacing: number;
  /** Ṙ / R. */
  adiabatic: number;
  /** The factor on the accelerator's gain terms. */
  gain: number;
}

/** Ṙ / R, where the stage has that loss on. */
export function adiabaticRate({ span, zone, time }: ZoneMoment): number {
  const acts = zone === "blob" && span.expanding && span.stage.given.cooling.adiabatic;
  return acts ? span.expansionSpeed * SPEED_OF_LIGHT / span.radius(time) : 0;
}

/** A zone's rates, given the table of its losses on its own light. */
export function ratesAt(model: Model, moment: ZoneMoment, ownLosses?: Float64Array): Rates {
  const { span, zone, time } = moment, { cooling } = span.stage.given;
  let uniform = 0, tabulated = ownLosses;
  for (const process of processesOf(model)) {
    if (!process.loss || !process.cools(cooling)) continue;
    const { scale, shape } = process.loss(moment);
    if (!shape) uniform += scale;
    else {
      if (tabulated === ownLosses) tabulated = ownLosses ? scratch.copy(ownLosses) : scratch.doubles(shape.length);
      addScaled(tabulated!, shape, scale);
    }
  }
  return {
    uniform,
    tabulated,
    spacing: model.resolution.seedSpacing,
    adiabatic: adiabaticRate(moment),
    gain: zone === "accelerator" ? span.acceleration?.at(time) ?? 0 : 0,
  };
}

/** One process's loss over γ² − 1, at x = ln γ. */
export function lossAt({ scale, shape }: Loss, x: number, spacing: number): number {
  return shape ? scale * cubicAt(shape, x / spacing) : scale;
}

/** −d ln γ / dt from the losses, at x = ln γ. */
export function coolingSpeed(rates: Rates, x: number, gamma: number): number {
  const tabulated = rates.tabulated ? Math.max(0, cubicAt(rates.tabulated, x / rates.spacing)) : 0, inverse = 1 / gamma;
  return (gamma - inverse) * (rates.uniform + tabulated + rates.adiabatic * inverse);
}

/** Whether two sets of rates are known to be equal. */
export function sameRates(a: Rates, b: Rates): boolean {
  return a.gain === b.gain && a.uniform === b.uniform && a.adiabatic === b.adiabatic && a.tabulated === b.tabulated;
}

/** The sum of the rates, each times its weight. */
export function blend(all: Rates[], weights: number[]): Rates {
  const sum = (value: (rates: Rates) => number): number =>
    all.reduce((s, rates, k) => s + weights[k] * value(rates), 0);
  return {
    uniform: sum((rates) => rates.uniform),
    tabulated: all[0].tabulated && weightedSum(all.map((rates) => rates.tabulated!), weights),
    spacing: all[0].spacing,
    adiabatic: sum((rates) => rates.adiabatic),
    gain: sum((rates) => rates.gain),
  };
}
