/** How fast electrons gain energy, lose it and escape. */
import { cubicAt } from "../numerics/interpolation.ts";
import { weightedSum } from "../numerics/vectors.ts";
import { ELECTRON_CHARGE, REST_ENERGY, SPEED_OF_LIGHT } from "../physics/constants.ts";
import { geometryAt, type PlacedStage, radiusAt } from "../scenario/model.ts";
import type { Zone } from "../scenario/types.ts";

/** The coefficients of a zone's energy change at one time. The loss is (γ² − 1)(synchrotron + compton + adiabatic/γ). */
export interface Rates {
  synchrotron: number;
  /** Ṙ / R. */
  adiabatic: number;
  /** Against ln γ, at multiples of `spacing`. */
  compton: Float64Array | undefined;
  spacing: number;
  /** The factor on the accelerator's gain terms. */
  gain: number;
}

/** −d ln γ / dt from the losses, at x = ln γ. */
export function coolingSpeed(rates: Rates, x: number, gamma: number): number {
  const compton = rates.compton ? Math.max(0, cubicAt(rates.compton, x / rates.spacing)) : 0, inverse = 1 / gamma;
  return (gamma - inverse) * (rates.synchrotron + compton + rates.adiabatic * inverse);
}

/** Whether two sets of rates are known to be equal. */
export function sameRates(a: Rates, b: Rates): boolean {
  return a.gain === b.gain && a.synchrotron === b.synchrotron && a.adiabatic === b.adiabatic && a.compton === b.compton;
}

/** The sum of the rates, each times its weight. */
export function blend(all: Rates[], weights: number[]): Rates {
  const sum = (value: (rates: Rates) => number): number =>
    all.reduce((s, rates, k) => s + weights[k] * value(rates), 0);
  return {
    synchrotron: sum((rates) => rates.synchrotron),
    adiabatic: sum((rates) => rates.adiabatic),
    compton: all[0].compton && weightedSum(all.map((rates) => rates.compton!), weights),
    spacing: all[0].spacing,
    gain: sum((rates) => rates.gain),
  };
}

/** An accelerator's gain terms at full strength, against x = ln γ. */
export interface Gains {
  /** ln γ_turb, above which both are zero, and ln γ_coh, above which D is constant. */
  turbulent: number;
  coherent: number;
  /** A / γ. */
  systematic(x: number): number;
  /** D / γ², the diffusion coefficient in x. */
  diffusion(x: number): number;
}

export function gainsOf(stage: PlacedStage): Gains {
  const { systematic, diffusion, turbulence } = stage.accelerator ?? {};
  const { magneticField } = geometryAt(stage, "accelerator", 0);
  const turbulent = turbulence
    ? Math.log(ELECTRON_CHARGE * magneticField * turbulence.maxScale / REST_ENERGY)
    : Infinity;
  const coherent = turbulent + Math.log(turbulence?.coherenceFraction ?? 1);
  return {
    turbulent,
    coherent,
    systematic: (x) => systematic && x < turbulent ? Math.exp((systematic.index - 1) * x) / systematic.time : 0,
    diffusion: (x) =>
      diffusion && x < turbulent ? Math.exp(diffusion.index * Math.min(x, coherent) - 2 * x) / diffusion.time : 0,
  };
}

/** 1 / t_esc at γ = 1, at a time since the stage's start. At other energies it is γ^−index times this. */
export function escapeRate(stage: PlacedStage, zone: Zone, time: number): number {
  const escape = zone === "blob" ? stage.escape : stage.accelerator?.escape;
  if (!escape) return 0;
  return SPEED_OF_LIGHT / (escape.crossings * (zone === "blob" ? radiusAt(stage, time) : stage.accelerator!.width));
}

export function escapeIndex(stage: PlacedStage, zone: Zone): number {
  return (zone === "blob" ? stage.escape : stage.accelerator?.escape)?.index ?? 0;
}
