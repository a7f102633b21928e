/** From a scenario to the light in fixed exposures, on the engine of the caller's choice. */
import { GRID_LEVELS } from "../engines/grid/levels.ts";
import { BeyondGrid } from "../engines/grid/march.ts";
import { GridRun } from "../engines/grid/run.ts";
import { evolutionOf } from "../engines/adaptive/history/evolution.ts";
import { scratch } from "../numerics/pool.ts";
import type { Exposure } from "../observer/exposures.ts";
import { type Result, runOf } from "./result.ts";
import { simulateNow } from "./simulate.ts";
import { ALL_THE_LIGHT, type Receiver, type SourceLight, Telescope, totalOf } from "../observer/telescope.ts";
import { DAY } from "../physics/constants.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import type { Accuracy } from "../scenario/types.ts";

/** An index into `GRID_LEVELS`, or an accuracy of the adaptive engine. A fit's folder stores it in this form. */
export type EngineChoice = number | Accuracy;

export class ForwardModel {
  /** How often the adaptive engine had to be used in place of the grid engine, and the last reason. */
  readonly fallbacks = { count: 0, reason: "" };
  readonly #telescope: Telescope;
  readonly #epoch: number | undefined;

  /** The exposures' times count from `epoch`, an MJD. A scenario's own may differ. */
  constructor(exposures: Exposure[], epoch: number | undefined, readonly receiver: Receiver = ALL_THE_LIGHT) {
    this.#telescope = new Telescope(exposures);
    this.#epoch = epoch;
  }

  /** By how much a scenario's time zero lies later than that of the exposures, in s. */
  delayOf({ epoch }: ResolvedScenario): number {
    return epoch === this.#epoch ? 0 : (epoch! - this.#epoch!) * DAY;
  }

  #lightOf(result: Result): SourceLight {
    return this.#telescope.light(runOf(result).map(evolutionOf), this.receiver, this.delayOf(result.scenario));
  }

  /** A finished run's flux in each exposure. Throws `OutOfReach` if it does not cover one. */
  fluxesOf(result: Result): Float64Array {
    return totalOf(this.#lightOf(result));
  }

  /**
   * A scenario's light in each exposure, blob by blob. Throws an `InputError` if it is impossible. `inspect` gets the
   * main blob's run if the grid engine made one, and must keep none of its arrays.
   */
  light(scenario: ResolvedScenario, engine: EngineChoice, inspect?: (run: GridRun) => void): SourceLight {
    if (typeof engine !== "number") return this.#lightOf(simulateNow({ ...scenario, accuracy: engine }));
    try {
      return scratch.inArena(() => {
        const runs = GridRun.of(scenario, GRID_LEVELS[engine]);
        const light = this.#telescope.light(runs, this.receiver, this.delayOf(scenario));
        inspect?.(runs[0]);
        return light;
      });
    } catch (error) {
      if (!(error instanceof BeyondGrid)) throw error;
      this.fallbacks.count++;
      this.fallbacks.reason = error.message;
      return this.light(scenario, "draft");
    }
  }

  /** The sum of that light. */
  fluxes(scenario: ResolvedScenario, engine: EngineChoice): Float64Array {
    return totalOf(this.light(scenario, engine));
  }
}
