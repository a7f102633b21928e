import { describeValue, InputError } from "../errors.ts";
import { DAY, ELECTRON_VOLT, PARSEC, PLANCK, SPEED_OF_LIGHT } from "./constants.ts";

const YEAR = 365.25 * DAY;
const PREFIXES = { m: 1e-3, "": 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18 };

function prefixed(unit: string, size: number, prefixes: (keyof typeof PREFIXES)[]): Record<string, number> {
  return Object.fromEntries(prefixes.map((prefix) => [prefix + unit, PREFIXES[prefix] * size]));
}

/** The size of each unit in its dimension's first, which is the unit of a bare number. */
const UNITS = {
  number: { "": 1 },
  time: { s: 1, ks: 1e3, Ms: 1e6, min: 60, h: 3600, hr: 3600, d: DAY, day: DAY, days: DAY, yr: YEAR, years: YEAR },
  length: {
    cm: 1,
    m: 100,
    km: 1e5,
    au: 1.495978707e13,
    AU: 1.495978707e13,
    ld: SPEED_OF_LIGHT * DAY,
    ly: SPEED_OF_LIGHT * YEAR,
    ...prefixed("pc", PARSEC, ["m", "", "k", "M", "G"]),
  },
  "magnetic field": { G: 1, kG: 1e3, mG: 1e-3, uG: 1e-6, nG: 1e-9, T: 1e4, mT: 10, uT: 1e-2, nT: 1e-5 },
  frequency: {
    ...prefixed("Hz", 1, ["", "k", "M", "G", "T", "P", "E"]),
    ...prefixed("eV", ELECTRON_VOLT / PLANCK, ["m", "", "k", "M", "G", "T", "P"]),
  },
  energy: { erg: 1, J: 1e7 },
  luminosity: { "erg/s": 1, "erg s-1": 1, W: 1e7, Lsun: 3.828e33 },
  density: { "cm-3": 1, "/cm3": 1, "m-3": 1e-6, "/m3": 1e-6 },
  "column density": { "cm-2": 1, "/cm2": 1, "m-2": 1e-4, "/m2": 1e-4 },
  "energy density": { "erg/cm3": 1, "erg cm-3": 1, "eV/cm3": ELECTRON_VOLT, "eV cm-3": ELECTRON_VOLT, "J/m3": 10 },
  "flux density": { Jy: 1, mJy: 1e-3, uJy: 1e-6 },
  "energy flux": { "erg/cm2/s": 1, "erg/s/cm2": 1, "erg cm-2 s-1": 1, "erg s-1 cm-2": 1, "W/m2": 1e3 },
  "photon flux": { "cm-2 s-1": 1, "/cm2/s": 1, "ph cm-2 s-1": 1, "ph/cm2/s": 1, "m-2 s-1": 1e-4 },
  temperature: { K: 1 },
  angle: { deg: 1, "°": 1, rad: 180 / Math.PI },
  speed: { c: 1, "km/s": 1e5 / SPEED_OF_LIGHT, "cm/s": 1 / SPEED_OF_LIGHT },
  "Hubble constant": { "km/s/Mpc": 1 },
} satisfies Record<string, Record<string, number>>;

/** What a quantity measures. */
export type Dimension = keyof typeof UNITS;

/** The unit of a bare number. */
export function baseUnit(dimension: Dimension): string {
  return Object.keys(UNITS[dimension])[0];
}

/** The size of `unit` in the dimension's base unit, or undefined if the dimension has no such unit. */
export function unitSize(unit: string, dimension: Dimension): number | undefined {
  const spelled = unit.replace(/[µμ]/, "u").replaceAll("⁻", "-").replace("²", "2").replace("³", "3").replace("¹", "1")
    .replaceAll("^", "");
  const sizes: Record<string, number> = UNITS[dimension];
  return Object.hasOwn(sizes, spelled) ? sizes[spelled] : undefined;
}

const NUMBER_AND_UNIT = /^([+-]?(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?) ?(.*)$/;

/** A finite number in the dimension's base unit, or the reason why `value` is not one. */
export function readQuantity(value: unknown, dimension: Dimension): number | { problem: string } {
  const refusal = (why = ""): { problem: string } => {
    const units = Object.keys(UNITS[dimension]);
    const expected = dimension === "number"
      ? "a number"
      : `a number in ${units[0]}, or with a unit of ${dimension} (${units.join(", ")})`;
    return { problem: `expected ${expected}; found ${describeValue(value)}${why}` };
  };
  if (typeof value === "number") return Number.isFinite(value) ? value : refusal();
  if (typeof value !== "string") return refusal();
  const match = NUMBER_AND_UNIT.exec(value.trim().replace(/\s+/g, " ").replaceAll("−", "-"));
  if (!match) return refusal();
  const [, digits, unit] = match;
  const size = unit ? unitSize(unit, dimension) : 1;
  if (size === undefined) {
    if (/^,\d/.test(unit)) return refusal(". Write decimals with a point, and no separator between thousands");
    const actual = (Object.keys(UNITS) as Dimension[]).find((other) => unitSize(unit, other) !== undefined);
    return refusal(actual && `, and ${unit} is a unit of ${actual}`);
  }
  const number = Number(digits.replaceAll("_", "")) * size;
  return Number.isFinite(number) ? number : refusal();
}

/** A number, or a string such as `15 GHz`, in the dimension's base unit. Errors call it `name`. */
export function parseQuantity(name: string, value: unknown, dimension: Dimension): number {
  const read = readQuantity(value, dimension);
  if (typeof read !== "number") throw new InputError(`${name}: ${read.problem}.`);
  return read;
}

/** A number to at most `digits` significant digits, in exponent form when it is very large or small. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : String(value);
  const rounded = Number(value.toPrecision(digits)), size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(rounded) : rounded.toExponential().replace("e+", "e");
}
