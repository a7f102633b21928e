/**
 * What a sphere emits at t from the depth x toward the observer, between −R(t) and R(t), arrives at
 * t + (R(0) − x) / c with the weight 3 (R² − x²) / (4 R³). The delays span 2R/c and the fluence is unchanged.
 */
import type { Series } from "../evolution/series.ts";
import type { History } from "../evolution/history.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import type { Zone } from "../scenario/types.ts";

/** A span of blob time in which the zone's radius grows evenly. Radii are in light-seconds. */
interface Piece {
  start: number;
  end: number;
  radius: number;
  growth: number;
}

export class LightCrossing {
  /** The blob time at which the last light arrives. */
  readonly end: number;
  readonly #longestDelay: number;
  readonly #pieces: Piece[];
  /** The radius whose near side has no delay: the blob's first, or the widest accelerator's. */
  readonly #reference: number;

  constructor({ segments, model }: History, zone: Zone) {
    this.#pieces = segments.filter(({ span }) => span.zones.includes(zone)).map(({ span }) => ({
      start: span.offset,
      end: span.offset + span.duration,
      radius: span.geometry(zone, 0).radius / SPEED_OF_LIGHT,
      growth: zone === "blob" && span.expanding ? span.stage.expansion!.speed : 0,
    }));
    const radii = this.#pieces.map(({ radius }) => radius);
    this.#reference = zone === "blob" ? radii[0] : Math.max(...radii);
    const arrivals = this.#pieces.map(({ start, end, radius, growth }) =>
      end + this.#reference + radius + growth * (end - start)
    );
    this.#longestDelay = Math.max(...arrivals.map((arrival, i) => arrival - this.#pieces[i].end));
    this.end = Math.max(model.duration, ...arrivals);
  }

  /** Writes into `out` the light of `series` that arrives at a blob time. */
  arriving(series: Series, arrival: number, out: Float64Array): void {
    // A sphere too small for the clock's precision delays nothing.
    if (this.#longestDelay < 1e-9 * arrival) {
      return series.at(arrival, out);
    }
    out.fill(0);
    const centre = arrival - this.#reference;
    for (const { start, end, radius, growth } of this.#pieces) {
      const from = Math.max(start, start + (centre - start - radius) / (1 + growth));
      const reach = centre - start + radius;
      const to = reach > 0 ? Math.min(end, start + reach / (1 - growth)) : start;
      if (!(to > from)) continue;
      const weight = (time: number): number => {
        const now = radius + growth * (time - start), depth = (time - centre) / now;
        return Math.max(0, 0.75 * (1 - depth * depth) / now);
      };
      series.integrate(from, to, weight, out);
    }
  }
}
