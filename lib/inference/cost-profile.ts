/** The cost along one parameter with all the others refitted. Each value of it that is refitted is a station. */
import type { LocalFit, Mode } from "./descent.ts";
import { anchored, type Setting, type Tally } from "./objective.ts";
import type { TaskRunner } from "./task-runner.ts";

export class CostProfile {
  /** The work so far, by station. */
  readonly tallies: Tally[] = [];
  readonly #runner: TaskRunner;
  readonly #setting: Setting;
  readonly #name: string;
  readonly #thorough: boolean;
  #count = 0;

  /**
   * `name` is its stations' in the store, and `index` the parameter's. Only a `thorough` profile moves the anchor of any
   * knots from station to station.
   */
  constructor(
    runner: TaskRunner,
    setting: Setting,
    readonly best: Mode,
    readonly index: number,
    { name, thorough }: { name: string; thorough: boolean },
  ) {
    [this.#runner, this.#setting, this.#name, this.#thorough] = [runner, setting, name, thorough];
  }

  coordinateOf({ position }: LocalFit): number {
    return position[this.index];
  }

  /**
   * The station at a coordinate, from the `last` one, straight on from the one `before` it or else as the best fit's
   * covariance suggests. Undefined if the model is impossible there. Calls must come in turn, which names their work.
   */
  async stationAt(coordinate: number, last: LocalFit, before?: LocalFit): Promise<LocalFit | undefined> {
    const { index, best } = this, runner = this.#runner, thorough = this.#thorough;
    const way = before ? last.position.map((value, k) => value - before.position[k]) : best.covariance[index];
    const share = (coordinate - this.coordinateOf(last)) / way[index];
    const starts = [last.position.map((value, k) => Math.max(0, Math.min(1, value + share * way[k]))), last.position]
      .map((start) => start.with(index, coordinate));
    const expected = thorough || before ? undefined : share ** 2 * way[index];
    const setting = anchored(this.#setting, [thorough ? last : best]);
    const { found, tally } = await runner.runOnce(
      `${this.#name}-${this.#count++}`,
      setting,
      "refit",
      { starts, held: { index, floor: best.cost, expected }, thorough },
      (found) => !found || runner.reproduces(setting, [found]),
    );
    this.tallies.push(tally);
    return found;
  }
}
