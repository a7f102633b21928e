/** What follows from a scenario without evolving it: distance, beaming, and the zones' sizes and fields in time. */
import { LIMITS } from "../limits.ts";
import { countAtMost } from "../numerics/grids.ts";
import { type Beaming, properSpeed, solveBeaming } from "../physics/beaming.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { luminosityDistance } from "../physics/cosmology.ts";
import { type PhotonField, photonFields } from "./fields.ts";
import { type Resolution, resolutionOf } from "./resolution.ts";
import type { ResolvedScenario, ResolvedStage } from "./resolved.ts";
import type { Zone } from "./types.ts";

/** A stage with the blob as the stage finds it. */
export interface PlacedStage extends ResolvedStage {
  index: number;
  /** The blob time at which it starts. */
  offset: number;
  radius: number;
  magneticField: number;
}

export interface Model extends Beaming {
  scenario: ResolvedScenario;
  resolution: Resolution;
  redshift: number;
  /** The luminosity distance. */
  distance: number;
  stages: PlacedStage[];
  /** Of the whole run, in blob time. */
  duration: number;
  fields: PhotonField[];
  /** The ln γ below which nothing cools. */
  floor: number;
  /** The ln γ that nothing may reach. */
  ceiling: number;
}

/** A zone at one time: it radiates as its volume filled with independent spheres of this radius. */
export interface Geometry {
  radius: number;
  volume: number;
  magneticField: number;
}

export function sphereVolume(radius: number): number {
  return 4 / 3 * Math.PI * radius ** 3;
}

/** A zone at a time since the stage's start. A stage without an accelerator has an empty one the size of the blob. */
export function geometryAt(stage: PlacedStage, zone: Zone, time: number): Geometry {
  if (zone === "accelerator" && stage.accelerator) {
    const { width, magneticField = stage.magneticField } = stage.accelerator;
    return { radius: width / 2, volume: Math.PI * stage.radius ** 2 * width, magneticField };
  }
  const radius = radiusAt(stage, time), fieldIndex = stage.expansion?.fieldIndex ?? 0;
  return {
    radius,
    volume: sphereVolume(radius),
    magneticField: stage.magneticField * (stage.radius / radius) ** fieldIndex,
  };
}

/** The blob's radius at a time since the stage's start. */
export function radiusAt({ radius, expansion }: PlacedStage, time: number): number {
  return expansion ? radius + expansion.speed * SPEED_OF_LIGHT * Math.max(0, time - expansion.start) : radius;
}

/** The distance from the black hole at a blob time since the run's start. */
export function positionAt(model: Model, time: number): number {
  return model.scenario.blob.position + properSpeed(model.lorentzFactor) * SPEED_OF_LIGHT * time;
}

export function buildModel(scenario: ResolvedScenario): Model {
  const { source, blob, grid } = scenario, stages: PlacedStage[] = [];
  let offset = 0, { radius, magneticField } = blob;
  for (const [index, stage] of scenario.stages.entries()) {
    stages.push({ ...stage, index, offset, radius, magneticField });
    ({ radius, magneticField } = geometryAt(stages[index], "blob", stage.duration));
    offset += stage.duration;
  }
  return {
    scenario,
    resolution: resolutionOf(scenario),
    ...solveBeaming(source),
    redshift: source.redshift,
    distance: source.luminosityDistance ?? luminosityDistance(source.redshift, source.cosmology),
    stages,
    duration: offset,
    fields: photonFields(scenario),
    floor: Math.log(grid?.gammaMin ?? 1),
    ceiling: Math.log(grid?.gammaMax ?? LIMITS.gamma),
  };
}

/** How many decades of a stage's duration `sampling: log` covers. */
const LOG_DECADES = 4;

/** The blob times of the samples: zero, then each stage's. */
export function sampleTimes({ stages }: Model): Float64Array {
  const times = new Float64Array(stages.reduce((sum, stage) => sum + stage.samples, 1));
  let i = 1;
  for (const { offset, duration, samples, sampling } of stages) {
    for (let k = 1; k < samples; k++) {
      const share = sampling === "log" ? 10 ** (LOG_DECADES * (k - samples) / (samples - 1)) : k / samples;
      times[i++] = offset + duration * share;
    }
    times[i++] = offset + duration;
  }
  return times;
}

/** Finds which of the spans with these rising ends holds a time. An end, to rounding, belongs to its own span. */
export function spanOf(ends: Float64Array, time: number): number {
  return Math.min(countAtMost(ends, time * (1 - 1e-9)), ends.length - 1);
}
