/**
 * The components of a spectrum or light curve: one for each process of a zone, or with `zone: all` one for each zone.
 */
import { InputError } from "../errors.ts";
import { SeriesSum } from "../engines/adaptive/history/evolution.ts";
import type { Series } from "../engines/adaptive/history/series.ts";
import { addScaled, allFinite, sumOf } from "../numerics/vectors.ts";
import { processesOf } from "../processes/list.ts";
import type { Curve } from "../processes/process.ts";
import { STEADY_COMPONENTS, steadyLight } from "../observer/steady-light.ts";
import type { Light } from "./types.ts";
import type { Part, Viewpoint } from "./viewpoint.ts";

/** Components that are filled in row by row. Each is one array of a row for each time, of `width` values. */
export class Components {
  readonly #viewpoint: Viewpoint;
  readonly #arrays = new Map<string, Float64Array>();

  /** A row is the light at a time, or its mean from then until the time at the same place in `until`. */
  constructor(viewpoint: Viewpoint, readonly width: number, readonly times: Float64Array, readonly until = times) {
    this.#viewpoint = viewpoint;
  }

  #array(name: string): Float64Array {
    if (!this.#arrays.has(name)) this.#arrays.set(name, new Float64Array(this.times.length * this.width));
    return this.#arrays.get(name)!;
  }

  /**
   * Adds a part's light in the columns from `first` on. `series` has each process's values for them in turn, or only
   * those of the processes at `places` in the list.
   */
  addPart({ name, history, view, stream }: Part, series: Series, first = 0, places?: number[]): void {
    const { times, until, width } = this,
      processes = processesOf(history.model),
      together = this.#viewpoint.zone === "all";
    const all = processes.map((process) => this.#array(together ? name : process.name));
    const arrays = places?.map((place) => all[place]) ?? all;
    const n = series.width / arrays.length;
    if (stream) return stream.receive(series, n, this, (row, j, flux) => arrays[0][row * width + first + j] += flux);
    const sum = new SeriesSum(series);
    const columns = arrays.map((_, p) => sum.values.subarray(p * n, (p + 1) * n));
    for (let row = 0; row < times.length; row++) {
      sum.clear();
      view.receive(times[row], until[row], 1, sum);
      if (sum.empty) continue;
      for (let p = 0, at = row * width + first; p < arrays.length; p++) {
        if (n === 1) arrays[p][at] += sum.values[p];
        else if (together) addScaled(arrays[p].subarray(at, at + n), columns[p], 1);
        else arrays[p].set(columns[p], at);
      }
    }
  }

  /**
   * All the components, their total, and the sum of each family of processes. `measure` gives the row of a steady
   * component.
   */
  gather(
    measure: (curve: Curve) => Float64Array,
  ): { total: Float64Array } & Pick<Light, "components" | "externalCompton"> {
    const { parts: [{ history: { model } }], frame, zone } = this.#viewpoint;
    for (const [name, curve] of this.#viewpoint.steadyLight ? steadyLight(model, frame as "obs" | "src") : []) {
      const row = measure(curve), values = this.#array(name);
      for (let at = 0; at < values.length; at += this.width) values.set(row, at);
    }
    const total = sumOf([...this.#arrays.values()]);
    if (!allFinite(total)) {
      throw new InputError("The light overflows the range of numbers. Check the scenario's sizes, fields and powers.");
    }
    const families = Map.groupBy(
      zone === "all" ? [] : processesOf(model).filter((p) => p.family),
      (p) => p.family!.name,
    );
    const sums = [...families].map((
      [family, members],
    ) => [family, sumOf(members.map(({ name }) => this.#array(name)))]);
    return { total, components: Object.fromEntries(this.#arrays), ...Object.fromEntries(sums) };
  }
}

/** The light without its steady components. */
export function varyingFlux({ components }: Light): Float64Array {
  return sumOf(
    Object.entries(components).flatMap(([name, values]) => STEADY_COMPONENTS.includes(name) ? [] : [values]),
  );
}
