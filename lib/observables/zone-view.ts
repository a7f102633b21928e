/** One zone of one blob as a frame sees it: its clock, its light, and when that light arrives. */
import type { Model } from "../blob/model.ts";
import type { Emitter } from "../emission/emitter.ts";
import { countAtMost } from "../numerics/grids.ts";
import { type Frame, type FrameFactors, frameFactors } from "../physics/frames.ts";
import { processesOf } from "../processes/list.ts";
import type { Curve, ZoneMoment } from "../processes/process.ts";
import type { Zone } from "../scenario/types.ts";
import { absorbsInside, eblTransmission, externalTransmission, internalTransmission } from "./absorption.ts";
import { Arrival, type Collector } from "./arrival.ts";

export class ZoneView {
  readonly arrival: Arrival;
  readonly #throughSpace?: (frequency: number) => number;

  /** Without `ebl` the caller applies the extragalactic background itself. */
  constructor(readonly model: Model, readonly zone: Zone, readonly frame: Frame, lightCrossing = false, ebl = true) {
    this.arrival = new Arrival(model.timeline, zone, lightCrossing);
    if (ebl && frame === "obs" && model.scenario.absorption?.ebl) this.#throughSpace = eblTransmission(model);
  }

  /** This frame's time at a blob time. */
  time(blobTime: number): number {
    if (this.frame === "blob") return blobTime;
    const observed = this.model.timeline.observedTime(blobTime);
    return this.frame === "obs" ? observed : observed / (1 + this.model.redshift);
  }

  blobTime(time: number): number {
    if (this.frame === "blob") return time;
    return this.model.timeline.blobTime(this.frame === "obs" ? time : time * (1 + this.model.redshift));
  }

  factors({ span, time }: Omit<ZoneMoment, "zone">): FrameFactors {
    return frameFactors(this.frame, span.doppler(time), this.model);
  }

  /** Hands over the light received at a time of this frame, or its mean from then to `until`. */
  receive(time: number, until: number, collector: Collector): void {
    const from = this.blobTime(time);
    if (until === time) return this.arrival.at(from, collector);
    const to = this.blobTime(until), knots = this.frame === "blob" ? [] : this.model.timeline.clockKnots;
    let start = from, startTime = time;
    for (let k = knots.length && countAtMost(knots as Float64Array, from); k < knots.length && knots[k] < to; k++) {
      const end = this.time(knots[k]);
      this.arrival.over(start, knots[k], (end - startTime) / (until - time), collector);
      [start, startTime] = [knots[k], end];
    }
    this.arrival.over(start, to, (until - startTime) / (until - time), collector);
  }

  /** The share of the zone's light at a moment that gets to this frame, by frequency in the blob's. Undefined if all does. */
  transmission(moment: ZoneMoment, emitter: Emitter): ((own: number) => number) | undefined {
    const { model } = this,
      internal = absorbsInside(model),
      external = model.scenario.absorption?.external,
      throughSpace = this.#throughSpace;
    const outward = external && this.frame !== "blob" ? externalTransmission(model, moment) : undefined;
    if (!internal && !outward && !throughSpace) return undefined;
    const shift = this.factors(moment).frequency;
    // Every process asks at the same frequencies.
    const known = new Map<number, number>();
    return (own) => {
      let share = known.get(own);
      if (share === undefined) {
        share = (internal ? internalTransmission(model, emitter, own) : 1) * (outward?.(own) ?? 1) *
          (throughSpace?.(own * shift) ?? 1);
        known.set(own, share);
      }
      return share;
    };
  }

  /** Each process's light at a moment, in this frame and its units, after the absorption that lies before it. */
  light(moment: ZoneMoment, emitter: Emitter): Curve[] {
    const { frequency: shift, power } = this.factors(moment), transmission = this.transmission(moment, emitter);
    return processesOf(this.model).map((process) => {
      const curve = process.light(moment, emitter);
      return {
        lowest: curve.lowest * shift,
        highest: curve.highest * shift,
        at(frequency: number): number {
          const own = frequency / shift, value = curve.at(own) * power;
          return value && transmission ? value * transmission(own) : value;
        },
      };
    });
  }
}
