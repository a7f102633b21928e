/** The share of gamma rays that survives the blob, the external fields and the extragalactic background light. */
import type { Model } from "../blob/model.ts";
import type { Emitter } from "../emission/emitter.ts";
import { escapingFraction } from "../emission/sphere.ts";
import { intervalOf } from "../numerics/grids.ts";
import { interpolate, interpolateLogLog } from "../numerics/interpolation.ts";
import { processesOf } from "../processes/list.ts";
import type { ZoneMoment } from "../processes/process.ts";
import type { EblTable } from "../scenario/types.ts";

/** Whether pair production inside the zones absorbs their gamma rays. With kinetic photons it always does. */
export function absorbsInside({ scenario }: Model): boolean {
  return scenario.photons === "kinetic" || Boolean(scenario.absorption?.internal);
}

/** The pair-production depth across the zone, at a frequency of the blob's frame. */
export function internalDepth(model: Model, emitter: Emitter, frequency: number): number {
  return processesOf(model).reduce((depth, process) => depth + (process.depthInside?.(emitter, frequency) ?? 0), 0);
}

/** The share that leaves the zone, at a frequency of the blob's frame. */
export function internalTransmission(model: Model, emitter: Emitter, frequency: number): number {
  return escapingFraction(internalDepth(model, emitter, frequency));
}

/** The share that gets through the external fields from where the blob is at a moment, against blob-frame frequency. */
export function externalTransmission(model: Model, { span, time }: ZoneMoment): (frequency: number) => number {
  const depths = processesOf(model).flatMap((process) => process.depthBeyond?.(span, time) ?? []);
  return (frequency) => Math.exp(-depths.reduce((sum, depth) => sum + depth(frequency), 0));
}

/** The depth at each of the table's energies. Nearer than its first redshift, the depth runs linearly to 0 at z = 0. */
export function depthsAt(table: EblTable, redshift: number): number[] {
  const redshifts = new Float64Array(table.redshifts ?? [redshift]);
  const nearness = redshifts.length > 1 && redshift < redshifts[0] ? redshift / redshifts[0] : 1;
  return table.opticalDepths.map((row) => nearness * interpolate(redshifts, row, redshift));
}

/**
 * The share that crosses the EBL, against observed frequency. Below the table the depth falls at least as ν². Above
 * it the depth goes on along its last slope and never falls.
 */
export function eblTransmission({ scenario, redshift }: Model): (frequency: number) => number {
  const { table, scale = 1 } = scenario.absorption?.ebl ?? {};
  if (!table) return () => 1;
  const frequencies = new Float64Array(table.frequencies),
    depths = depthsAt(table, redshift).map((depth) => scale * depth);
  const last = frequencies.length - 1;
  const slopeAt = (frequency: number, least: number): number => {
    const i = intervalOf(frequencies, frequency);
    const slope = Math.log(depths[i + 1] / depths[i]) / Math.log(frequencies[i + 1] / frequencies[i]);
    return Number.isFinite(slope) ? Math.max(least, slope) : least;
  };
  const below = slopeAt(0, 2), above = slopeAt(Infinity, 0);
  return (frequency) => {
    if (frequency < frequencies[0]) return Math.exp(-depths[0] * (frequency / frequencies[0]) ** below);
    if (frequency > frequencies[last]) return Math.exp(-depths[last] * (frequency / frequencies[last]) ** above);
    return Math.exp(-interpolateLogLog(frequencies, depths, frequency));
  };
}
