/** The grids and tolerances behind each accuracy level. */
import type { ResolvedScenario } from "./resolved.ts";
import type { Accuracy } from "./types.ts";

export interface Resolution {
  /** The error that the level aims to stay within. */
  target: number;
  /** The widest electron cell, in ln γ. */
  cellWidth: number;
  /** The spacing in ln γ on which the electrons' speeds and the source terms are taken as constant. */
  flowWidth: number;
  /** The narrowest cell of the diffusion grid, as a share of that grid. */
  diffusionWidth: number;
  /**
   * The cells' width is divided by this in a zone that is self-absorbed into the exponential tail of its spectrum, or
   * has only slow electrons.
   */
  opaqueRefinement: number;
  /** The widest span of ln γ that two emitting nodes stand for. */
  blockWidth: number;
  /** The spacing of seed photons in ln ν, and of tabulated Compton losses in ln γ. */
  seedSpacing: number;
  /** At how many frequencies the step controller reads each new state's synchrotron light. */
  probes: number;
  /** How far a kept state may lie from the extrapolation of those before it. Interpolation errs far less. */
  localError: number;
  /** The most e-folds by which a bright part of a spectrum changes between two kept states. */
  stateChange: number;
  /** The relative change of a rate within one substep. */
  stepChange: number;
  /** Energies that electrons cool through within this share of a step are taken as steady. */
  quasiSteady: number;
  /** The relative error of one diffusion step, and of one panel of an integral over a band. */
  tolerance: number;
  /** How closely the losses on a zone's own light agree with that light, as a share of all its cooling. */
  feedbackTolerance: number;
  /**
   * The straight lines in a stream's rate from one knot to the next. Where ln rate changes by 2, they err by half the
   * target.
   */
  streamParts: number;
}

/** `finer` serves only to verify `fine`. */
const LEVELS: Record<Accuracy | "finer", Resolution> = {
  draft: {
    target: 0.05,
    cellWidth: 0.11,
    flowWidth: 0.06,
    diffusionWidth: 1 / 1500,
    opaqueRefinement: 2,
    blockWidth: 0.45,
    seedSpacing: 0.25,
    probes: 40,
    localError: 0.15,
    stateChange: 4,
    stepChange: 0.45,
    quasiSteady: 0.2,
    tolerance: 3e-3,
    feedbackTolerance: 3.75e-3,
    streamParts: 4,
  },
  standard: {
    target: 0.01,
    cellWidth: 0.04,
    flowWidth: 0.02,
    diffusionWidth: 1 / 4000,
    opaqueRefinement: 2,
    blockWidth: 0.25,
    seedSpacing: 0.125,
    probes: 72,
    localError: 0.015,
    stateChange: 2.2,
    stepChange: 0.15,
    quasiSteady: 0.12,
    tolerance: 2e-4,
    feedbackTolerance: 2.5e-4,
    streamParts: 10,
  },
  fine: {
    target: 0.003,
    cellWidth: 0.02,
    flowWidth: 0.01,
    diffusionWidth: 1 / 8000,
    opaqueRefinement: 1,
    blockWidth: 0.14,
    seedSpacing: 0.0625,
    probes: 72,
    localError: 0.004,
    stateChange: 1.4,
    stepChange: 0.07,
    quasiSteady: 0.08,
    tolerance: 3e-5,
    feedbackTolerance: 3.75e-5,
    streamParts: 16,
  },
  finer: {
    target: 0.001,
    cellWidth: 0.011,
    flowWidth: 0.0055,
    diffusionWidth: 1 / 14000,
    opaqueRefinement: 1,
    blockWidth: 0.08,
    seedSpacing: 0.04,
    probes: 100,
    localError: 0.0013,
    stateChange: 1,
    stepChange: 0.04,
    quasiSteady: 0.04,
    tolerance: 1e-5,
    feedbackTolerance: 1.25e-5,
    streamParts: 28,
  },
};

const NEXT = { draft: "standard", standard: "fine", fine: "finer" } as const;

/** The level's own settings. */
export function levelOf(accuracy: Accuracy): Resolution {
  return LEVELS[accuracy];
}

/** The level's settings, with the cell width that `grid.points` asks for. The points span γ = 1 to 1e8 by default. */
export function resolutionOf({ accuracy, grid = {} }: ResolvedScenario): Resolution {
  const { gammaMin = 1, gammaMax = Math.max(1e8, 100 * gammaMin), points } = grid;
  return points ? { ...LEVELS[accuracy], cellWidth: Math.log(gammaMax / gammaMin) / points } : LEVELS[accuracy];
}

/** The next level's name and settings. Cells that `grid.points` asks for are narrowed in proportion. */
export function finerResolution(scenario: ResolvedScenario): { name: string; resolution: Resolution } {
  const name = NEXT[scenario.accuracy], next = LEVELS[name];
  const narrowing = Math.min(1, resolutionOf(scenario).cellWidth / LEVELS[scenario.accuracy].cellWidth);
  return { name, resolution: { ...next, cellWidth: narrowing * next.cellWidth } };
}

/**
 * An error is measured against the right value, or against this share of the peak if that is larger. Below these a
 * light curve's tail and a spectrum's flank are lost in any plot or measurement of the whole.
 */
export const ERROR_FLOORS = { lightCurve: 0.05, spectrum: 0.01 } as const;
