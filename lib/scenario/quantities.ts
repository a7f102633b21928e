/** Each numeric scenario key's dimension and range. The wide bounds keep every product in the engine finite. */
import { LIMITS } from "../limits.ts";
import { baseUnit, type Dimension, formatNumber, readQuantity } from "../physics/units.ts";

/** A number in cgs, or a string with a unit such as `0.01 pc`, `200 mG` or `100 MeV`. */
export type Quantity = number | string;

/** A dimension, the least and the greatest value, and whether the value must be whole. */
export type QuantityRule = readonly [dimension: Dimension, least: number, most: number, whole?: "whole"];

const GAMMA: QuantityRule = ["number", 1, LIMITS.gamma / 10];
const SLOPE: QuantityRule = ["number", -20, 20];
const LENGTH: QuantityRule = ["length", 1e5, 1e30];
const INSTANT: QuantityRule = ["time", 0, 1e18];
const SPAN: QuantityRule = ["time", 1e-6, 1e18];
const FREQUENCY: QuantityRule = ["frequency", 1, 1e36];
const LUMINOSITY: QuantityRule = ["luminosity", 0, 1e60];
const MJD: QuantityRule = ["number", 0, 1e5];

export const QUANTITIES = {
  redshift: ["number", 0, 30],
  doppler: ["number", 1e-3, 1e4],
  lorentzFactor: ["number", 1, 1e4],
  viewingAngle: ["angle", 0, 180],
  H0: ["Hubble constant", 1, 1000],
  omegaMatter: ["number", 0, 1],
  luminosityDistance: ["length", 1e10, 1e32],
  radius: LENGTH,
  position: ["length", 0, 1e30],
  width: LENGTH,
  maxScale: LENGTH,
  magneticField: ["magnetic field", 0, 1e8],
  density: ["density", 0, 1e25],
  gammaMin: GAMMA,
  gammaMax: GAMMA,
  gammaCut: ["number", 1e-3, 1e30],
  gammaBreak: ["number", 1e-3, 1e30],
  gammaPivot: ["number", 1e-3, 1e30],
  index: SLOPE,
  highIndex: SLOPE,
  curvature: SLOPE,
  sharpness: ["number", 0.05, 20],
  duration: SPAN,
  time: ["time", 1e-6, 1e80],
  base: ["number", 0, 1e12],
  start: INSTANT,
  stop: INSTANT,
  samples: ["number", 1, LIMITS.samples, "whole"],
  steps: ["number", 1, LIMITS.steps, "whole"],
  points: ["number", 10, LIMITS.gridPoints, "whole"],
  luminosity: LUMINOSITY,
  discLuminosity: ["luminosity", 1e30, 1e52],
  crossings: ["number", 1e-6, 1e80],
  energyBudget: ["energy", 0, 1e100],
  coherenceFraction: ["number", 1e-12, 1],
  speed: ["speed", 0, 1],
  fieldIndex: ["number", 0, 4],
  at: FREQUENCY,
  from: FREQUENCY,
  to: FREQUENCY,
  frequency: ["frequency", 1e6, 1e22],
  energyDensity: ["energy density", 0, 1e15],
  temperature: ["temperature", 1, 1e10],
  coveringFraction: ["number", 0, 1],
  falloff: ["number", 1.1, 100],
  scale: ["number", 0, 1e60],
  offset: ["number", -1e30, 1e30],
  extinction: ["number", -30, 30],
  reddening: ["number", 0, 10],
  columnDensity: ["column density", 0, 1e25],
  systematic: ["number", 0, 10],
  rms: ["number", 0, 10],
  timescale: SPAN,
  step: SPAN,
  slope: ["number", 0, 4],
  seed: ["number", 0, Number.MAX_SAFE_INTEGER, "whole"],
  interval: SPAN,
  epoch: MJD,
  date: MJD,
} as const satisfies Record<string, QuantityRule>;

/** Keys that mean something else in a pulse, or in another blob. Both may lie before time zero. */
export const PULSE_QUANTITIES = {
  time: ["time", -1e18, 1e18],
  width: SPAN,
  rise: SPAN,
  decay: SPAN,
  height: ["number", -1e12, 1e12],
} as const satisfies Record<string, QuantityRule>;
export const BLOB_START: QuantityRule = PULSE_QUANTITIES.time;

/** A flicker's x and its rms. They keep exp(x) within about the range of any other profile's factor. */
export const KNOT_VALUE: QuantityRule = ["number", -27, 27], FLICKER_RMS: QuantityRule = ["number", 0, 5];

/** The value as a cgs number within the rule's range, or the reason why it is not one. */
export function readByRule(
  value: unknown,
  [dimension, least, most, whole]: QuantityRule,
): number | { problem: string } {
  const number = readQuantity(value, dimension);
  if (typeof number !== "number" || (number >= least && number <= most && (!whole || Number.isInteger(number)))) {
    return number;
  }
  const unit = dimension === "number" ? "" : ` ${baseUnit(dimension)}`;
  const range = most === Infinity
    ? `of at least ${formatNumber(least)}`
    : `from ${formatNumber(least)} to ${formatNumber(most)}`;
  return {
    problem: `expected a ${whole ? "whole " : ""}number ${range}${unit}; found ${formatNumber(number, 10)}${unit}`,
  };
}
