/** A part of a stage in which nothing is switched on or off. Its times count from its own start. */
import { externalLights, lossTableLength } from "../emission/external-compton.ts";
import { nodesOf } from "../emission/nodes.ts";
import { synchrotronLoss } from "../emission/synchrotron.ts";
import { type Cells, NO_CELLS } from "../numerics/cells.ts";
import { distinct } from "../numerics/grids.ts";
import { interpolate } from "../numerics/interpolation.ts";
import { addScaled } from "../numerics/vectors.ts";
import { REST_ENERGY, SPEED_OF_LIGHT } from "../physics/constants.ts";
import { spectrumCells } from "../scenario/electron-spectrum.ts";
import { energyDensityAt } from "../scenario/fields.ts";
import { type Geometry, geometryAt, type Model, type PlacedStage, positionAt } from "../scenario/model.ts";
import { jumpsOf, type Ramp, rampOf } from "../scenario/profile.ts";
import type { Zone } from "../scenario/types.ts";
import { escapeRate, type Gains, gainsOf, type Rates } from "./rates.ts";

/** The stage times at which something is switched, with the stage's start and end. */
export function switchTimes({ duration, injection, accelerator, expansion }: PlacedStage): number[] {
  const jumps = [injection, accelerator].flatMap((schedule) => schedule ? jumpsOf(schedule) : []);
  return distinct([0, duration, expansion?.start ?? 0, ...jumps]).filter((time) => time <= duration);
}

/** The electrons' energy, in erg. */
export function energyOf(cells: Cells): number {
  const { counts, inverse } = nodesOf(cells, 0.1).points;
  return REST_ENERGY * counts.reduce((sum, count, i) => sum + count / inverse[i], 0);
}

/** The electrons that a stage injects each second at a profile factor of 1. */
export function injectedCells(model: Model, { injection }: PlacedStage): Cells {
  if (!injection?.luminosity) return NO_CELLS;
  const { edges, counts } = spectrumCells(injection.spectrum, model.resolution.flowWidth);
  const scale = injection.luminosity / energyOf({ edges, counts });
  return { edges, counts: counts.map((count) => count * scale) };
}

export class Span {
  readonly duration: number;
  /** The blob time at which it starts. */
  readonly offset: number;
  readonly zones: Zone[];
  readonly expanding: boolean;
  readonly gains: Gains;
  /** The factors on the injection and on the gains, where they act. */
  readonly injection: Ramp | undefined;
  readonly acceleration: Ramp | undefined;

  /** `start` and `end` are stage times. `exhausted` says that the accelerator has spent its energy budget. */
  constructor(
    readonly model: Model,
    readonly stage: PlacedStage,
    readonly start: number,
    readonly end: number,
    readonly exhausted: boolean,
  ) {
    const { injection, accelerator, expansion } = stage;
    this.duration = end - start;
    this.offset = stage.offset + start;
    this.zones = accelerator ? ["blob", "accelerator"] : ["blob"];
    this.expanding = expansion !== undefined && expansion.speed > 0 && start >= expansion.start;
    this.gains = gainsOf(stage);
    this.injection = injection?.luminosity ? rampOf(injection, start, end) : undefined;
    const gaining = (accelerator?.systematic || accelerator?.diffusion) && this.gains.turbulent > model.floor;
    this.acceleration = gaining && !exhausted ? rampOf(accelerator, start, end) : undefined;
  }

  geometry(zone: Zone, time: number): Geometry {
    return geometryAt(this.stage, zone, this.start + time);
  }

  escapeRate(zone: Zone, time: number): number {
    return escapeRate(this.stage, zone, this.start + time);
  }

  factor(term: "injection" | "acceleration", time: number): number {
    const ramp = this[term];
    return ramp ? interpolate(ramp.times, ramp.factors, time) : 0;
  }

  /** Each external field's energy density at the blob, in the galaxy's frame. */
  fieldDensities(time: number): number[] {
    return this.model.fields.map((field) => energyDensityAt(field, positionAt(this.model, this.offset + time)));
  }

  /** A zone's rates, given its Compton losses on its own photons. */
  rates(zone: Zone, time: number, selfCompton?: Float64Array): Rates {
    const { model, stage: { cooling, expansion } } = this, { radius, magneticField } = this.geometry(zone, time);
    let compton = selfCompton;
    if (cooling.compton && model.fields.length) {
      const sum = compton = selfCompton?.slice() ?? new Float64Array(lossTableLength(model));
      const densities = this.fieldDensities(time);
      externalLights(model).forEach((light, i) => addScaled(sum, light.losses, densities[i]));
    }
    const adiabatic = zone === "blob" && this.expanding && cooling.adiabatic;
    return {
      synchrotron: cooling.synchrotron ? synchrotronLoss(magneticField) : 0,
      adiabatic: adiabatic ? expansion!.speed * SPEED_OF_LIGHT / radius : 0,
      compton,
      spacing: model.resolution.seedSpacing,
      gain: zone === "accelerator" ? this.factor("acceleration", time) : 0,
    };
  }
}
