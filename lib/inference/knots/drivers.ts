/**
 * The flickers whose knots a fit infers, which are those that have no `values`. All their knots form one vector, in order
 * of time, so that the knots which one datum depends on lie close together in it.
 */
import type { Model } from "../../blob/model.ts";
import { predictions } from "../../numerics/red-noise.ts";
import { RowBuilder, type SparseRow } from "../../numerics/sparse.ts";
import { valueAt, withValue } from "../../scenario/changes.ts";
import { flickersOf, knotCount, type PlacedFlicker } from "../../scenario/flicker.ts";
import { need } from "../../scenario/need.ts";
import type { ResolvedFlicker, ResolvedScenario } from "../../scenario/resolved.ts";
import type { Parameter } from "../parameters.ts";

/** An rms counts as at least this, which no telescope could tell from none. */
const LEAST_RMS = 1e-6;

export interface Driver extends PlacedFlicker {
  /** Each of its knots' index in the vector of all. */
  places: Int32Array;
}

/** When each of a flicker's knots acts, in observed s from time zero. */
export function observedKnotTimes({ flicker, blob, stage, duration }: PlacedFlicker, models: Model[]): Float64Array {
  const { timeline, plan } = models[blob], placed = stage === undefined ? undefined : timeline.stages[stage];
  return Float64Array.from({ length: knotCount(flicker, duration) }, (_, k) => {
    const time = k * flicker.step;
    if (!placed) return plan.start + time;
    return plan.start + placed.observedOffset + placed.clock.observedTime(placed.clock.blobTimeOfWritten(time));
  });
}

/** The mean observed time between a flicker's knots, in s. */
export function observedStep(flicker: PlacedFlicker, models: Model[]): number {
  const times = observedKnotTimes(flicker, models);
  return (times.at(-1)! - times[0]) / (times.length - 1);
}

/** The knots' prior as rows whose products with the knots are independent standard normal numbers. */
export interface KnotPrior {
  rows: SparseRow[];
  /** ln det of the knots' covariance. */
  logDeterminant: number;
}

export class Drivers {
  readonly all: Driver[];
  /** Those in a stage, and those of a stream. */
  readonly inZones: Driver[];
  readonly inStreams: Driver[];
  /** How many knots they have in all. */
  readonly size: number;
  #last?: { key: string; prior: KnotPrior };

  /** `models` are the scenario's. */
  constructor(scenario: ResolvedScenario, models: Model[], parameters: Parameter[]) {
    const flickers = flickersOf(scenario), inferred = flickers.filter(({ flicker }) => !flicker.values);
    for (const { keys, path: name, stage } of flickers) {
      const owner = keys.slice(0, stage === undefined ? -2 : keys.indexOf("stages") + 2);
      const fixing = [[...keys, "step"].join(), [...owner, "duration"].join()];
      for (const { path, keys, followers } of parameters) {
        const moves = [keys, ...followers].some((own) => fixing.includes(own.join()));
        need(!moves, `fit.free.${path}`, `this sets the number of knots of ${name}, so it cannot be free`);
      }
    }
    const knots = inferred.flatMap((flicker, f) =>
      Array.from(observedKnotTimes(flicker, models), (time, k) => ({ f, k, time }))
    );
    this.all = inferred.map((own) => ({ ...own, places: new Int32Array(knotCount(own.flicker, own.duration)) }));
    knots.sort((a, b) => a.time - b.time).forEach(({ f, k }, place) => this.all[f].places[k] = place);
    this.size = knots.length;
    this.inZones = this.all.filter(({ stage }) => stage !== undefined);
    this.inStreams = this.all.filter(({ stage }) => stage === undefined);
  }

  /** A scenario with these knots as its flickers' `values`. */
  withKnots<T>(scenario: T, knots: ArrayLike<number>): T {
    return this.all.reduce(
      (changed, { keys, places }) =>
        withValue(changed, [...keys, "values"], Array.from(places, (place) => knots[place])),
      scenario,
    );
  }

  /** A scenario without these flickers. It has the light of knots that are all zero, and is quicker to run. */
  without(scenario: ResolvedScenario): ResolvedScenario {
    return this.all.reduce((changed, { keys }) => withValue(changed, keys, undefined), scenario);
  }

  /** A scenario as written, with each step given, so that a free timescale cannot move the knots. */
  withSteps<T>(scenario: T): T {
    return this.all.reduce(
      (changed, { keys, flicker }) =>
        withValue(changed, [...keys, "step"], valueAt(changed, [...keys, "step"]) ?? flicker.step),
      scenario,
    );
  }

  /** The prior under a scenario's `rms`, `timescale` and `slope`. */
  priorOf(scenario: ResolvedScenario): KnotPrior {
    const flickers = this.all.map(({ keys }) => valueAt(scenario, keys) as Required<ResolvedFlicker>);
    const key = flickers.map(({ rms, timescale, slope }) => [rms, timescale, slope]).join();
    if (this.#last?.key === key) return this.#last.prior;
    const prior: KnotPrior = { rows: [], logDeterminant: 0 }, row = new RowBuilder(this.size);
    flickers.forEach(({ rms, timescale, step, slope }, f) => {
      const { places } = this.all[f];
      let k = 0;
      for (const { weights, sigma } of predictions(places.length, timescale / step, slope)) {
        const spread = Math.max(rms, LEAST_RMS) * sigma;
        for (let j = 0; j < weights.length; j++) row.add(places[k - weights.length + j], -weights[j] / spread);
        row.add(places[k++], 1 / spread);
        prior.rows.push(row.take());
        prior.logDeterminant += 2 * Math.log(spread);
      }
    });
    return (this.#last = { key, prior }).prior;
  }
}
