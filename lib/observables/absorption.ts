/** The share of gamma rays that survives the blob, the external fields and the extragalactic background light. */
import type { Emitter } from "../emission/emitter.ts";
import { type ExternalLight, externalLights } from "../emission/external-compton.ts";
import { PAIR_KERNEL } from "../emission/pair-production.ts";
import { escapingFraction } from "../emission/sphere.ts";
import type { History } from "../evolution/history.ts";
import { intervalOf } from "../numerics/grids.ts";
import { interpolate, interpolateLogLog } from "../numerics/interpolation.ts";
import { integrate } from "../numerics/quadrature.ts";
import { REST_FREQUENCY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { frequencyLabel } from "../scenario/bands.ts";
import type { PhotonField } from "../scenario/fields.ts";
import type { Model } from "../scenario/model.ts";

/** The share that leaves the zone, at a frequency of the blob's frame. */
export function internalTransmission(emitter: Emitter, frequency: number): number {
  return escapingFraction(emitter.pairDepth(frequency));
}

/** The field's energy density integrated from `position` outward, in erg cm⁻². A field without end counts nothing. */
function columnBeyond({ energyDensity, radius, falloff }: PhotonField, position: number): number {
  if (!radius) return 0;
  const start = Math.max(position / radius, 1e-6), far = Math.max(start, 1e6 ** (1 / falloff));
  const profile = (lnX: number): number => Math.exp(lnX) / (1 + Math.exp(falloff * lnX));
  const inner = integrate(profile, Math.log(start), Math.log(far), 1 / falloff);
  return energyDensity * radius * (inner + far ** (1 - falloff) / (falloff - 1));
}

/** Absorption per cm and per erg cm⁻³ of the field, at a frequency of the galaxy's frame. */
function opacity({ seeds }: ExternalLight, frequency: number): number {
  const lnEnergy = Math.log(frequency / REST_FREQUENCY);
  return lnEnergy + seeds.highest > 0 ? seeds.integrate((lnTarget) => PAIR_KERNEL.at(lnTarget + lnEnergy)) : 0;
}

/** For a blob at a position, the share that gets through the external fields, against blob-frame frequency. */
export function externalTransmission(model: Model): (position: number) => (frequency: number) => number {
  const lights = externalLights(model), known = new Map<number, number[]>();
  return (position) => {
    const columns = lights.map(({ field }) => columnBeyond(field, position));
    return (frequency) => {
      if (!known.has(frequency)) known.set(frequency, lights.map((light) => opacity(light, frequency * model.doppler)));
      return Math.exp(-known.get(frequency)!.reduce((depth, perColumn, f) => depth + perColumn * columns[f], 0));
    };
  };
}

/**
 * The share that crosses the EBL, against observed frequency. Below the table the depth falls at least as ν². Above
 * it the depth goes on along its last slope and never falls.
 */
export function eblTransmission({ scenario, redshift }: Model): (frequency: number) => number {
  const table = scenario.absorption?.ebl?.table;
  if (!table) return () => 1;
  const frequencies = new Float64Array(table.frequencies), redshifts = new Float64Array(table.redshifts ?? [redshift]);
  const last = frequencies.length - 1;
  const depths = table.opticalDepths.map((row) => interpolate(redshifts, row, redshift));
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

/** A warning if an observed frequency lies above the EBL table. */
export function eblWarnings({ scenario }: Model, highest: number): string[] {
  const end = scenario.absorption?.ebl?.table.frequencies.at(-1) ?? Infinity;
  if (highest <= end * (1 + 1e-9)) return [];
  return [`The EBL table ends at ${frequencyLabel(end)}. Above that its optical depth is extrapolated.`];
}

/** The internal optical depth that is worth a warning while that absorption is off. */
const NOTABLE_DEPTH = 0.3;

/** A warning if internal pair production is off and matters at a blob-frame frequency. `what` names the frequency. */
export function opacityWarnings({ model, segments }: History, frequency: number, what: string): string[] {
  if (model.scenario.absorption?.internal || frequency < 1e-3 * REST_FREQUENCY) return [];
  let deepest = 0;
  for (const { states } of segments) {
    for (let i = states.length - 1; i >= 0; i -= 4) {
      const emitter = states[i].emitter("blob");
      deepest = Math.max(deepest, emitter.pairDepth(Math.min(frequency, Math.exp(emitter.comptonEnd))));
    }
  }
  return deepest <= NOTABLE_DEPTH ? [] : [
    `The blob's pair-production depth reaches ${formatNumber(deepest, 2)} ${what}, and that absorption is off. ` +
    "Set absorption.internal to true.",
  ];
}
