/** Reading a question: its frame, its zone, and its times and frequencies in the blob's frame. */
import { describeValue, InputError, oneOf, printable, suggestion } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { type Frame, type FrameFactors, frameFactors, FRAMES } from "../physics/frames.ts";
import { formatNumber, parseQuantity } from "../physics/units.ts";
import type { Model } from "../scenario/model.ts";
import { QUANTITIES, readByRule } from "../scenario/quantities.ts";
import type { Zone } from "../scenario/types.ts";
import type { View } from "./types.ts";

/** A time this close to the run's end, relative to its length, is the end. It allows for six printed digits. */
const ROUNDING = 1e-5;

/** Refuses options that are not an object, or that hold a key other than the `known` ones. */
export function checkKeys(options: unknown, known: string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`Expected an object with the keys ${known.join(", ")}; found ${describeValue(options)}.`);
  }
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray === undefined) return;
  throw new InputError(
    `${printable(stray)}: unknown option.${suggestion(stray, known)} The options are ${known.join(", ")}.`,
  );
}

/** A frequency in Hz. */
export function parseFrequency(name: string, value: unknown): number {
  const read = readByRule(value, QUANTITIES.at);
  if (typeof read !== "number") throw new InputError(`${name}: ${read.problem}.`);
  return read;
}

/** Each of a list's values, read by `parse`. */
export function parseList(name: string, values: ArrayLike<unknown>, parse: (value: unknown) => number): Float64Array {
  const length = typeof values === "object" ? values?.length : undefined;
  if (!length || length > LIMITS.samples + 1) {
    throw new InputError(`${name}: expected a list of 1 to ${LIMITS.samples} values; found ${describeValue(values)}.`);
  }
  return Float64Array.from(values, parse);
}

export class Viewpoint {
  readonly frame: Frame;
  readonly zone: Zone;
  readonly factors: FrameFactors;

  /** `keys` are the question's own, beside `frame` and `zone`. */
  constructor(readonly model: Model, query: View, keys: string[]) {
    checkKeys(query, [...keys, "frame", "zone"]);
    this.frame = oneOf("frame", query.frame ?? "obs", FRAMES);
    this.zone = oneOf("zone", query.zone ?? "blob", ["blob", "accelerator"]);
    this.factors = frameFactors(this.frame, model);
    if (this.zone === "accelerator" && !model.stages.some((stage) => stage.accelerator)) {
      throw new InputError("zone: this run has no accelerator.");
    }
  }

  /** The blob time of a time in this frame, which must lie between zero and the blob time `end`. */
  blobTime(name: string, value: unknown, end: number = this.model.duration): number {
    const given = parseQuantity(name, value, "time"), time = given / this.factors.time;
    if (time >= 0 && time <= end * (1 + ROUNDING)) return Math.min(time, end);
    const last = formatNumber(end * this.factors.time, 8);
    throw new InputError(
      `${name}: ${formatNumber(given, 8)} s is outside the run, which spans 0 to ${last} s in the ${this.frame} frame.`,
    );
  }

  /** Of ν F_ν or ν L_ν. */
  get powerUnit(): string {
    return this.frame === "obs" ? "erg / (cm2 s)" : "erg / s";
  }
}
