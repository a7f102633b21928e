/** The interface through which lib/observer uses an engine. The grid engine and the adaptive engine implement it. */
import type { Model } from "../blob/model.ts";
import type { Emitter } from "../emission/emitter.ts";
import type { ZoneMoment } from "../processes/process.ts";
import type { Zone } from "../scenario/types.ts";

/** A blob's zones at one time. */
export interface BlobState {
  moment(zone: Zone): ZoneMoment;
  emitter(zone: Zone): Emitter;
}

/** Collects the terms of a weighted sum of fluxes over time. Times are in the blob's frame, in s. */
export interface TimeSum {
  addInstant(time: number, weight: number): void;
  /** `density` is the weight per second, and is smooth between the two times. */
  addInterval(from: number, to: number, density: (time: number) => number): void;
}

/** A fixed list of fluxes, such as one for each band, that can be computed for any state. */
export interface Fluxes {
  /** How many there are. */
  width: number;
  /** Their values in a batch of states, one state after another. */
  of(states: BlobState[]): Float64Array;
}

/** One blob, evolved by either engine. */
export interface Evolution {
  readonly model: Model;
  /**
   * The mean distance in ln ν between the fixed points of an integral over a band. Without it, bands are integrated
   * adaptively.
   */
  readonly bandSpacing?: number;
  /** The rising blob times of its states, from zero to the run's end. Between them the light is smooth. */
  readonly stateTimes: number[];
  /** Into how many straight lines a stream's rate is cut from one knot of its profile to the next. */
  readonly streamParts: number;
  /**
   * The weighted sums of the fluxes over time: a row of `fluxes.width` values for each weighting. A weighting is a
   * function that adds its terms to the sum that it is given.
   */
  sums(fluxes: Fluxes, weightings: ((sum: TimeSum) => void)[]): Float64Array;
}
