/** The parts of a run's light as one viewpoint sees them. */
import { externalLights } from "../emission/external-compton.ts";
import { blackbodyShape, discShape } from "../emission/thermal.ts";
import { InputError } from "../errors.ts";
import type { State } from "../evolution/history.ts";
import { interpolateLogLog } from "../numerics/interpolation.ts";
import { addScaled, allFinite } from "../numerics/vectors.ts";
import { frameFactors } from "../physics/frames.ts";
import { type Model, positionAt } from "../scenario/model.ts";
import type { Zone } from "../scenario/types.ts";
import { eblTransmission, externalTransmission, internalTransmission } from "./absorption.ts";
import type { Viewpoint } from "./viewpoint.ts";

/** One component's spectrum, and the frequencies outside which it is dark. */
export interface Curve {
  at(frequency: number): number;
  lowest: number;
  highest: number;
}

/** The names of the components that change in time, in the order of `emitted`. */
export function varyingNames({ fields }: Model): string[] {
  return ["synchrotron", "ssc", ...fields.map(({ name }) => name)];
}

/** A zone's ν L_ν by component in the blob's frame, before pair production. */
export function emitted(state: State, zone: Zone): Curve[] {
  const emitter = state.emitter(zone), { nodes } = emitter, densities = state.span.fieldDensities(state.time);
  const highest = Math.exp(emitter.comptonEnd), { model } = state.span;
  return [
    { at: (frequency) => emitter.synchrotron(frequency), lowest: 0, highest: Math.exp(emitter.synchrotronEnd) },
    { at: (frequency) => emitter.selfCompton(frequency), lowest: 0, highest },
    ...externalLights(model).map((light, f): Curve => ({
      at: (frequency) => densities[f] * light.luminosity(nodes, frequency),
      lowest: light.lowestFrequency,
      highest,
    })),
  ];
}

/** For any state, its components in the viewpoint's frame and units, after the absorption that lies before it. */
export function varyingLight({ model, zone, frame, factors }: Viewpoint): (state: State) => Curve[] {
  const { internal, external, ebl } = model.scenario.absorption ?? {};
  const throughFields = external && frame !== "blob" ? externalTransmission(model) : undefined;
  const throughSpace = ebl && frame === "obs" ? eblTransmission(model) : undefined;
  return (state) => {
    const outward = throughFields?.(positionAt(model, state.span.offset + state.time));
    return emitted(state, zone).map((curve) => ({
      lowest: curve.lowest * factors.frequency,
      highest: curve.highest * factors.frequency,
      at(frequency: number): number {
        const own = frequency / factors.frequency;
        let value = curve.at(own) * factors.power;
        if (value === 0) return 0;
        if (internal) value *= internalTransmission(state.emitter(zone), own);
        if (outward) value *= outward(own);
        return throughSpace ? value * throughSpace(frequency) : value;
      },
    }));
  };
}

/** The components that do not change, by name. They belong to the galaxy, so only the blob's zone outside its own frame has them. */
export function steadyLight({ model, zone, frame, factors }: Viewpoint): [string, Curve][] {
  if (zone !== "blob" || frame === "blob") return [];
  const { disc, background } = model.scenario, curves: [string, Curve][] = [];
  /** A spectrum that is given in another frame, between two of that frame's frequencies. */
  const add = (
    name: string,
    given: "src" | "obs",
    f: (frequency: number) => number,
    lowest: number,
    highest: number,
  ): void => {
    const theirs = frameFactors(given, model), shift = factors.frequency / theirs.frequency;
    const at = (frequency: number): number => f(frequency / shift) * factors.power / theirs.power;
    curves.push([name, { at, lowest: lowest * shift, highest: highest * shift }]);
  };
  if (disc) add("disc", "src", (nu) => disc.luminosity * discShape(nu, disc.temperature), 0, 1e13 * disc.temperature);
  const tori = model.fields.flatMap(({ kind, luminosity, spectrum }) =>
    kind === "dustTorus" && "temperature" in spectrum ? [{ luminosity: luminosity!, ...spectrum }] : []
  );
  if (tori.length) {
    const shine = (nu: number): number =>
      tori.reduce((sum, t) => sum + t.luminosity * blackbodyShape(nu, t.temperature), 0);
    add("torus", "src", shine, 0, 1e13 * Math.max(...tori.map((torus) => torus.temperature)));
  }
  if (background?.points) {
    const frequencies = Float64Array.from(background.points, ([nu]) => nu),
      fluxes = background.points.map(([, flux]) => flux);
    add("background", "obs", (nu) => interpolateLogLog(frequencies, fluxes, nu), frequencies[0], frequencies.at(-1)!);
  }
  return curves;
}

/** Components by name, with their sum and that of the external fields' parts. */
export function gatherComponents(
  { fields }: Model,
  named: [string, Float64Array][],
): { total: Float64Array; components: Record<string, Float64Array>; externalCompton?: Float64Array } {
  const components = Object.fromEntries(named);
  const sum = ([first, ...rest]: Float64Array[]): Float64Array => {
    const all = first.slice();
    for (const part of rest) addScaled(all, part, 1);
    return all;
  };
  const total = sum(named.map(([, values]) => values));
  if (!allFinite(total)) {
    throw new InputError("The light overflows the range of numbers. Check the scenario's sizes, fields and powers.");
  }
  return fields.length
    ? { total, components, externalCompton: sum(fields.map(({ name }) => components[name])) }
    : { total, components };
}
