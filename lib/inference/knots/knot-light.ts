/**
 * The model's light as a function of the knots alone, from one run. A stream is linear in its rate, so for its knots
 * this is exact. For the knots of a zone, the logarithm of its blob's light is taken as linear about those of the run.
 */
import { retained } from "../../numerics/pool.ts";
import { addRow, RowBuilder, rowTimes, type SparseRow } from "../../numerics/sparse.ts";
import type { BlobLight, SourceLight } from "../../observer/telescope.ts";
import type { Correction } from "../correction.ts";
import type { Driver, Drivers } from "./drivers.ts";
import type { Slopes } from "./zone-responses.ts";

/** The light at some knots, and its derivatives by them. */
export interface LightAtKnots {
  fluxes: Float64Array;
  /** Adds the sum over the exposures of `weights` times the flux's gradient. */
  addGradient(target: Float64Array, weights: Float64Array): void;
  /** Each exposure's gradient. */
  gradients(): SparseRow[];
}

/** A stream whose rate is linear between nodes. Each node lies a share of the way from one knot to the next. */
class FlickeringStream {
  readonly #stream: NonNullable<BlobLight["stream"]>;
  readonly #before: Int32Array;
  readonly #after: Int32Array;
  readonly #shares: Float64Array;

  /** `stream` has the rates for knots that are all zero. */
  constructor(stream: NonNullable<BlobLight["stream"]>, { places, flicker: { step } }: Driver) {
    const { times } = this.#stream = stream,
      knots = Int32Array.from(times, (time) => Math.min(places.length - 2, time / step));
    this.#before = knots.map((k) => places[k]);
    this.#after = knots.map((k) => places[k + 1]);
    this.#shares = times.map((time, n) => Math.min(1, time / step - knots[n]));
  }

  ratesAt(knots: Float64Array): Float64Array {
    const before = this.#before, after = this.#after, shares = this.#shares;
    return this.#stream.rates.map((rate, n) =>
      rate * Math.exp(knots[before[n]] + shares[n] * (knots[after[n]] - knots[before[n]]))
    );
  }

  fluxes(rates: Float64Array): Float64Array {
    const { weights } = this.#stream, fluxes = retained.doubles(weights.length);
    for (let i = 0; i < fluxes.length; i++) fluxes[i] = rowTimes(weights[i], rates);
    return fluxes;
  }

  addGradient(target: Float64Array, rates: Float64Array, weights: Float64Array): void {
    const byNode = retained.doubles(rates.length);
    this.#stream.weights.forEach((row, i) => addRow(byNode, row, weights[i]));
    for (let n = 0; n < rates.length; n++) {
      const slope = byNode[n] * rates[n];
      target[this.#before[n]] += slope * (1 - this.#shares[n]);
      target[this.#after[n]] += slope * this.#shares[n];
    }
  }

  addOwnGradient(row: RowBuilder, rates: Float64Array, exposure: number, weight: number): void {
    const { first, values } = this.#stream.weights[exposure], before = this.#before, shares = this.#shares;
    // The nodes between two knots are summed first, which is quicker than adding each to the row.
    for (let k = 0, whole = 0, later = 0; k < values.length; k++) {
      const n = first + k, slope = values[k] * rates[n];
      whole += slope;
      later += slope * shares[n];
      if (k + 1 < values.length && before[n + 1] === before[n]) continue;
      row.add(before[n], weight * (whole - later));
      row.add(this.#after[n], weight * later);
      whole = later = 0;
    }
  }
}

export class KnotLight {
  readonly #steady: Float64Array;
  readonly #blobs: { fluxes: Float64Array; stream?: FlickeringStream; slopes?: SparseRow[] }[];
  readonly #centre: Float64Array;
  readonly #correction: Correction | undefined;

  /** `light` and `slopes` are those of a run whose zones have the knots `centre`, and whose streams' knots are zero. */
  constructor(
    drivers: Drivers,
    light: SourceLight,
    centre: Float64Array,
    slopes?: Slopes,
    correction?: Correction,
  ) {
    this.#steady = light.steady;
    this.#blobs = light.blobs.map(({ fluxes, stream }, b) => {
      const driver = drivers.inStreams.find(({ blob }) => blob === b);
      return { fluxes, stream: driver && new FlickeringStream(stream!, driver), slopes: slopes?.get(b) };
    });
    [this.#centre, this.#correction] = [centre, correction];
  }

  at(knots: Float64Array): LightAtKnots {
    const { factors, shifts } = this.#correction ?? {}, offsets = knots.map((x, k) => x - this.#centre[k]);
    const fluxes = this.#steady.map((flux, i) => factors ? flux * factors[i] + shifts![i] : flux);
    const parts = this.#blobs.map(({ fluxes: fixed, stream, slopes }) => {
      const rates = stream?.ratesAt(knots), own = stream?.fluxes(rates!) ?? fixed, gains = retained.doubles(own.length);
      for (let i = 0; i < own.length; i++) {
        gains[i] = (factors ? factors[i] : 1) * (slopes ? Math.exp(rowTimes(slopes[i], offsets)) : 1);
        fluxes[i] += gains[i] * own[i];
      }
      return { stream, slopes, rates, own, gains };
    });
    return {
      fluxes,
      addGradient(target, weights): void {
        for (const { stream, slopes, rates, own, gains } of parts) {
          stream?.addGradient(target, rates!, gains.map((gain, i) => gain * weights[i]));
          slopes?.forEach((row, i) => addRow(target, row, weights[i] * gains[i] * own[i]));
        }
      },
      gradients(): SparseRow[] {
        const row = new RowBuilder(knots.length);
        return Array.from(fluxes, (_, i) => {
          for (const { stream, slopes, rates, own, gains } of parts) {
            stream?.addOwnGradient(row, rates!, i, gains[i]);
            if (slopes) row.addRow(slopes[i], gains[i] * own[i]);
          }
          return row.take();
        });
      },
    };
  }
}
