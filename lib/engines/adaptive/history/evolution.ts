/** The adaptive engine's answers to the observer: sums of fluxes over a finished run's time. */
import type { Model } from "../../../blob/model.ts";
import type { Evolution, TimeSum } from "../../engine.ts";
import { distinct } from "../../../numerics/grids.ts";
import { lasting } from "../../../numerics/pool.ts";
import { addScaled, largest } from "../../../numerics/vectors.ts";
import { flickerOf, knotValues } from "../../../scenario/flicker.ts";
import { ERROR_FLOORS } from "../../../scenario/resolution.ts";
import type { History } from "./history.ts";
import { type Floors, Series } from "./series.ts";

/**
 * The error floor of a light curve. It is set by the peak at the sample times: a brief flash between two samples would
 * raise it above the rest of the curve.
 */
export function lightCurveFloors({ model }: History): Floors {
  let floors: Float64Array | undefined;
  return (values, series) =>
    floors ??= new Float64Array(values.length).fill(
      ERROR_FLOORS.lightCurve * series.highestAt(model.timeline.sampleTimes()),
    );
}

/** The error floors of spectra that have `width` frequencies each. */
export function spectrumFloors(width: number): Floors {
  return (values) => {
    const floors = new Float64Array(values.length);
    for (let first = 0; first < values.length; first += width) {
      floors.fill(ERROR_FLOORS.spectrum * largest(values.subarray(first, first + width)), first, first + width);
    }
    return floors;
  };
}

/** A weighted sum of a series over time. */
export class SeriesSum implements TimeSum {
  readonly values: Float64Array;
  readonly #series: Series;
  readonly #one: Float64Array;
  #empty = true;

  constructor(series: Series) {
    this.#series = series;
    [this.values, this.#one] = [new Float64Array(series.width), new Float64Array(series.width)];
  }

  clear(): void {
    this.#empty = true;
  }

  /** The sum so far. It is zeroed only here, because most sums are a single instant, which overwrites it. */
  #started(): Float64Array {
    if (this.#empty) this.values.fill(0);
    this.#empty = false;
    return this.values;
  }

  get empty(): boolean {
    return this.#empty;
  }

  addInstant(time: number, weight: number): void {
    if (this.#empty && weight === 1) this.#series.at(time, this.values);
    else {
      this.#series.at(time, this.#one);
      addScaled(this.#started(), this.#one, weight);
    }
    this.#empty = false;
  }

  addInterval(from: number, to: number, density: (time: number) => number): void {
    this.#series.integrate(from, to, density, this.#started());
  }
}

/** The change of a stream's ln rate between two knots for which each accuracy's `streamParts` holds. */
const USUAL_CHANGE = 2;

/** A flicker that changes by more between two knots gets more parts in proportion. */
function streamPartsOf({ plan: { stream }, resolution }: Model): number {
  const flicker = flickerOf(stream?.profile), knots = Array.from(flicker ? knotValues(flicker, stream!.duration) : []);
  const steepest = largest(knots.slice(1).map((x, k) => Math.abs(x - knots[k])));
  return Math.ceil(resolution.streamParts * Math.max(1, steepest / USUAL_CHANGE));
}

export function evolutionOf(history: History): Evolution {
  return {
    model: history.model,
    get stateTimes(): number[] {
      return distinct(history.segments.flatMap(({ span, states }) => states.map(({ time }) => span.offset + time)));
    },
    get streamParts(): number {
      return streamPartsOf(history.model);
    },
    sums({ width, of }, weightings): Float64Array {
      const floors = width > 1 ? spectrumFloors(width) : lightCurveFloors(history);
      const sum = new SeriesSum(new Series(history.segments, width, (state) => lasting.copy(of([state])), floors));
      const sums = new Float64Array(weightings.length * width);
      weightings.forEach((addTerms, row) => {
        sum.clear();
        addTerms(sum);
        if (!sum.empty) sums.set(sum.values, row * width);
      });
      return sums;
    },
  };
}
