/** A scenario as a flat list, for reading. */
import { baseUnit, type Dimension, formatNumber } from "../physics/units.ts";
import { offsetUnit } from "./observation-calibration.ts";
import { BLOB_START, FLICKER_RMS, PULSE_QUANTITIES, QUANTITIES, type QuantityRule } from "./quantities.ts";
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

/** The rule of the number at a path, if one stands there. */
export function ruleOf(path: string): QuantityRule | undefined {
  const dotted = path.replace(/\[([^\]]*)\]/g, ".$1"), key = keyOf(dotted);
  if (/^otherBlobs\.[^.]+\.start$/.test(dotted)) return BLOB_START;
  if (dotted.endsWith(".flicker.rms")) return FLICKER_RMS;
  const point = /\.profile\.\d+\.([01])$/.exec(dotted)?.[1];
  if (point) return point === "0" ? QUANTITIES.start : QUANTITIES.base;
  const rules: Record<string, QuantityRule> = /\.pulses\.\d+\.\w+$/.test(dotted) ? PULSE_QUANTITIES : QUANTITIES;
  return Object.hasOwn(rules, key) ? rules[key] : undefined;
}

/** Whether the number at a path is a moment, which may be written as a date. */
export function isMoment(path: string): boolean {
  const rule = ruleOf(path);
  return rule === QUANTITIES.start || rule === PULSE_QUANTITIES.time;
}

/** What the key at a path measures, if it holds a number. */
export function dimensionOf(path: string): Dimension | undefined {
  return ruleOf(path)?.[0];
}

/** The unit of a bare number at a path. */
export function unitOf(path: string): string {
  return ["epoch", "date"].includes(keyOf(path)) ? "MJD" : baseUnit(dimensionOf(path) ?? "number");
}

/** The lists whose items are listed key by key. */
const SPELLED_OUT = ["stages", "injection", "pulses", "otherBlobs", "lightCurves", "externalFields", "observations"];

function entriesOf(name: string, value: unknown): Entry[] {
  if (typeof value !== "object" || value === null) {
    return [{ name, value: value as Entry["value"], unit: typeof value === "number" ? unitOf(name) : "" }];
  }
  if (!Array.isArray(value)) {
    return Object.entries(value).flatMap(([key, item]) => entriesOf(name ? `${name}.${key}` : key, item));
  }
  if (SPELLED_OUT.includes(keyOf(name))) return value.flatMap((item, i) => entriesOf(`${name}[${i}]`, item));
  const short = value.length <= 6 && !["opticalDepths", "notes"].includes(keyOf(name)) &&
    value.every((item) => typeof item !== "object" || Array.isArray(item));
  return [{ name, value: short ? JSON.stringify(value) : `${value.length} entries`, unit: "" }];
}

/** Every key with its value and unit, in the scenario's order. */
export function parametersOf(scenario: ResolvedScenario): Entry[] {
  return entriesOf("", scenario).map((entry) => {
    const index = /^observations\[(\d+)\]\.offset$/.exec(entry.name)?.[1];
    return index ? { ...entry, unit: offsetUnit(scenario.observations![Number(index)]) } : entry;
  });
}

/** An entry's name, value and unit as text. */
export function entryCells({ name, value, unit }: Entry): [string, string, string] {
  return [name, typeof value === "number" ? formatNumber(value, unit === "MJD" ? 11 : 7) : String(value), unit];
}
