/** The grids and tolerances behind each accuracy level. */
import type { ResolvedScenario } from "./resolved.ts";
import type { Accuracy } from "./types.ts";

export interface Resolution {
  /** The error that the level promises. */
  promise: number;
  /** The widest electron cell, in ln γ. */
  cellWidth: number;
  /** The spacing in ln γ on which speeds and sources are taken as constant. */
  flowWidth: number;
  /** The widest span of ln γ that two emitting nodes stand for. */
  blockWidth: number;
  /** The spacing of seed photons in ln ν, and of tabulated Compton losses in ln γ. */
  seedSpacing: number;
  /** How far a kept state may lie from the extrapolation of those before it. Interpolation errs far less. */
  surprise: number;
  /** The most e-folds by which a bright part of a spectrum changes between two kept states. */
  stateChange: number;
  /** The relative change of a rate within one step of the solver. */
  stepChange: number;
  /** The relative error of one diffusion step, and of one panel of an integral over a band. */
  tolerance: number;
}

const LEVELS: Record<Accuracy, Resolution> = {
  draft: {
    promise: 0.05,
    cellWidth: 0.11,
    flowWidth: 0.06,
    blockWidth: 0.45,
    seedSpacing: 0.25,
    surprise: 0.15,
    stateChange: 4,
    stepChange: 0.45,
    tolerance: 3e-3,
  },
  standard: {
    promise: 0.01,
    cellWidth: 0.04,
    flowWidth: 0.02,
    blockWidth: 0.25,
    seedSpacing: 0.125,
    surprise: 0.015,
    stateChange: 2.2,
    stepChange: 0.15,
    tolerance: 2e-4,
  },
  fine: {
    promise: 0.003,
    cellWidth: 0.02,
    flowWidth: 0.01,
    blockWidth: 0.14,
    seedSpacing: 0.0625,
    surprise: 0.004,
    stateChange: 1.4,
    stepChange: 0.07,
    tolerance: 3e-5,
  },
};

/** The level's own settings. */
export function levelOf(accuracy: Accuracy): Resolution {
  return LEVELS[accuracy];
}

/** The level's settings, with the cell width that `grid.points` asks for. The points span γ = 1 to 1e8 by default. */
export function resolutionOf({ accuracy, grid = {} }: ResolvedScenario): Resolution {
  const { gammaMin = 1, gammaMax = Math.max(1e8, 100 * gammaMin), points } = grid;
  return points ? { ...LEVELS[accuracy], cellWidth: Math.log(gammaMax / gammaMin) / points } : LEVELS[accuracy];
}
