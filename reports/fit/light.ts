/** A fit's model at any values of its parameters, made to equal the full run at the best fit. */
import { correctionOf } from "../../lib/analysis/fit/objective.ts";
import type { Engine, Problem } from "../../lib/analysis/fit/problem.ts";
import { BeyondLattice } from "../../lib/evolution/lattice/march.ts";
import { covers, type Exposure, outOfReach, shifted } from "../../lib/observables/exposures.ts";
import { coverageOfResult, fullFluxes } from "../../lib/observables/full-light.ts";
import { QuickLight, TELESCOPE } from "../../lib/observables/quick-light.ts";
import { simulateNow } from "../../lib/observables/simulate.ts";
import { DAY } from "../../lib/physics/constants.ts";
import { CALIBRATION_DEFAULTS } from "../../lib/scenario/observation-calibration.ts";
import { LATTICE_LEVELS } from "../../lib/scenario/resolution.ts";
import { calibratedLine, type Overlay } from "../overlays.ts";

/** The best values, the engine of the search, and the full run's light in some exposures before calibration. */
export interface Anchor {
  best: number[];
  engine: Engine;
  fluxes: number[];
}

export class FitLight {
  readonly #quick?: QuickLight;
  readonly #epoch: number;
  readonly #correction: ReturnType<typeof correctionOf>;

  /** The exposures count from the best fit's epoch. */
  constructor(readonly problem: Problem, readonly exposures: Exposure[], readonly anchor: Anchor) {
    const { engine, best, fluxes } = anchor;
    if (typeof engine === "number") this.#quick = new QuickLight(exposures, LATTICE_LEVELS[engine]);
    this.#epoch = problem.scenarioAt(best).epoch ?? 0;
    this.#correction = correctionOf(this.#uncorrected(best), Float64Array.from(fluxes));
  }

  #uncorrected(values: number[]): Float64Array {
    const scenario = this.problem.scenarioAt(values), delay = ((scenario.epoch ?? 0) - this.#epoch) * DAY;
    try {
      if (this.#quick) return this.#quick.fluxes(scenario, TELESCOPE, delay);
    } catch (error) {
      if (!(error instanceof BeyondLattice)) throw error;
    }
    const { engine } = this.anchor,
      result = simulateNow({ ...scenario, accuracy: typeof engine === "number" ? "draft" : engine });
    const exposures = this.exposures.map((own) => ({ ...own, windows: shifted(own.windows, delay) }));
    const coverage = coverageOfResult(result), beyond = exposures.find(({ windows }) => !covers(coverage, windows));
    if (beyond) throw outOfReach("observations", coverage, beyond.windows, scenario.epoch);
    return Float64Array.from(fullFluxes(result, exposures) as number[]);
  }

  /** The light in each exposure. Throws an `InputError` if the values are impossible. */
  fluxesAt(values: number[]): Float64Array {
    const { factors, shifts } = this.#correction;
    return this.#uncorrected(values).map((flux, i) => Math.max(0, flux * factors[i] + shifts[i]));
  }

  /** Each overlay's calibrated line, from the light along their courses laid end to end. */
  linesOf(overlays: Pick<Overlay, "set" | "binned" | "course">[], fluxes: Float64Array, values: number[]): number[][] {
    const calibrations = this.problem.calibrationsAt(values);
    let end = 0;
    return overlays.map((overlay) =>
      calibratedLine(
        overlay,
        fluxes.subarray(end, end += overlay.course.at.length),
        calibrations[overlay.set ?? -1] ?? CALIBRATION_DEFAULTS,
      )
    );
  }
}
