/** A fit's model in any exposures and at any values, made to equal the full run at the best fit. */
import type { Exposure } from "../observer/exposures.ts";
import { type EngineChoice, ForwardModel } from "../results/forward-model.ts";
import { corrected, type Correction, correctionOf } from "./correction.ts";
import { representative } from "./curvature.ts";
import { coordinateOf } from "./parameters.ts";
import { type Problem, unlessImpossible } from "./problem.ts";

/** Three draws lie beyond each edge of a 95% band. Fewer are taken if each needs a run of the adaptive engine. */
const DRAWS = 120, SLOW_DRAWS = 40;
/**
 * A Gaussian draw leaves a curved ridge, and its model then lies far outside the true band. So the model is
 * linearised: it is computed this share of the way to the draw, and its change is scaled up. The adaptive engine's
 * adaptive steps make it rougher, so it gets a longer step.
 */
const STEP = 0.1, SLOW_STEP = 0.4;
/** Nor does a step cross more than this share of a prior, because a ridge that is as long as the prior bends within a tenth of it. */
const REACH = 0.002, SLOW_REACH = 0.04;
/** A change in a logarithm is scaled up to at most this, far beyond any band, so that it cannot overflow. */
const MOST_E_FOLDS = 30;

/** The best values with their knots, the engine of the search, and the full run's light in some exposures before calibration. */
export interface BestLight {
  values: number[];
  engine: EngineChoice;
  fluxes: number[];
}

export class FitLight {
  readonly #model: ForwardModel;
  readonly #correction: Correction;

  /** The exposures count from the best fit's epoch. */
  constructor(readonly problem: Problem, readonly exposures: Exposure[], readonly best: BestLight) {
    this.#model = new ForwardModel(exposures, problem.scenarioAt(best.values).epoch);
    this.#correction = correctionOf(this.#uncorrected(best.values), Float64Array.from(best.fluxes));
  }

  #uncorrected(values: number[]): Float64Array {
    return this.#model.fluxes(this.problem.scenarioAt(values), this.best.engine);
  }

  /** The light in each exposure. Throws an `InputError` if the values are impossible. */
  fluxesAt(values: number[]): Float64Array {
    return corrected(this.#uncorrected(values), this.#correction).map((flux) => Math.max(0, flux));
  }

  /**
   * What `measure` makes of the light and the values, at those of some draws at which the model is possible. Draws from
   * the curvature's Gaussian need the model `linearised`. With knots that is done in the logarithm, as they act.
   */
  atDraws(
    draws: number[][],
    linearised: boolean,
    measure: (fluxes: Float64Array, values: number[]) => number[],
  ): number[][] {
    const { problem, best: { values: best, engine } } = this, quick = typeof engine === "number";
    const { parameters } = problem, [share, reach] = quick ? [STEP, REACH] : [SLOW_STEP, SLOW_REACH];
    const pointOf = (values: number[]): number[] =>
      values.map((value, k) => k < parameters.length ? coordinateOf(parameters[k], value) : value);
    const measureAt = (values: number[]): number[] => measure(this.fluxesAt(values), values);
    const centre = pointOf(best), atBest = measureAt(best);
    return representative(draws, quick ? DRAWS : SLOW_DRAWS, parameters.length).flatMap((draw) => {
      const offset = pointOf(draw).map((value, k) => value - centre[k]);
      const step = linearised
        ? Math.min(share, reach / Math.max(...offset.slice(0, parameters.length).map(Math.abs)))
        : 1;
      const found = unlessImpossible(() =>
        measureAt(problem.valuesAt(centre.map((value, k) => value + step * offset[k])))
      );
      const scaledUp = (near: number, i: number): number => {
        const own = atBest[i];
        if (problem.drivers.size && near > 0 && own > 0) {
          return own * Math.exp(Math.min(MOST_E_FOLDS, Math.log(near / own) / step));
        }
        // Scaled up, a change may pass zero, which the light itself cannot.
        return Math.max(Math.min(0, own), own + (near - own) / step);
      };
      return found ? [found.map(scaledUp)] : [];
    });
  }
}
