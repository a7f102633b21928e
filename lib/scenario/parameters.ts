/** A scenario as a flat list, for reading. */
import { baseUnit, type Dimension, formatNumber } from "../physics/units.ts";
import { QUANTITIES } from "./quantities.ts";
import type { ResolvedScenario } from "./resolved.ts";

/** A named value and its unit. */
export interface Entry {
  /** A scenario key's path, or a derived figure's name. */
  name: string;
  /** A long table is given as a summary in words. */
  value: number | string | boolean;
  /** Empty for a pure number. */
  unit: string;
}

/** The last key of a path such as `stages[0].duration`. */
export function keyOf(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1);
}

/** What a scenario key measures, if it holds a number. */
export function dimensionOf(key: string): Dimension | undefined {
  return Object.hasOwn(QUANTITIES, key) ? QUANTITIES[key as keyof typeof QUANTITIES][0] : undefined;
}

/** The unit of a bare number under a scenario key. */
export function unitOf(key: string): string {
  return key === "epoch" || key === "date" ? "MJD" : baseUnit(dimensionOf(key) ?? "number");
}

function entriesOf(name: string, key: string, value: unknown): Entry[] {
  if (typeof value !== "object" || value === null) return [{ name, value: value as Entry["value"], unit: unitOf(key) }];
  if (!Array.isArray(value)) {
    return Object.entries(value).flatMap(([inner, item]) => entriesOf(name ? `${name}.${inner}` : inner, inner, item));
  }
  if (["stages", "lightCurves", "externalFields", "observations"].includes(key)) {
    return value.flatMap((item, i) => entriesOf(`${name}[${i}]`, "", item));
  }
  const short = value.length <= 6 && key !== "opticalDepths" &&
    value.every((item) => typeof item !== "object" || Array.isArray(item));
  return [{ name, value: short ? JSON.stringify(value) : `${value.length} entries`, unit: "" }];
}

/** Every key with its value and unit, in the scenario's order. */
export function parametersOf(scenario: ResolvedScenario): Entry[] {
  return entriesOf("", "", scenario);
}

/** An entry's name, value and unit as text. */
export function entryCells({ name, value, unit }: Entry): [string, string, string] {
  return [name, typeof value === "number" ? formatNumber(value, 7) : String(value), unit];
}
