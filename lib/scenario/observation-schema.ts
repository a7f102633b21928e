/** An observation's keys. Rules that tie them together are in `observation-checks.ts`. */
import * as v from "../deps/schema.ts";
import { LIMITS } from "../limits.ts";
import { date } from "./moment-schema.ts";
import { readConfidence } from "./observed-confidence.ts";
import { DATA_OPTIONS, LIST_OPTIONS } from "./observed.ts";
import { QUANTITIES } from "./quantities.ts";
import {
  ANY_NUMBER,
  choice,
  flag,
  group,
  list,
  name,
  NOT_NEGATIVE,
  optional,
  pairs,
  quantity,
  readBy,
  required,
  type Schema,
  text,
  truth,
  variants,
} from "./schema-parts.ts";

const band = optional("at", "from", "to");

const measure = v.optional(choice(["energyFlux", "photonFlux", "jansky", "photonIndex"]));
const time = quantity(ANY_NUMBER), frequency = quantity(QUANTITIES.at);
const confidence = v.optional(readBy(readConfidence));
const profile = v.pipe(
  pairs("[flux, Δχ²]", ANY_NUMBER, NOT_NEGATIVE, 3),
  v.custom(
    (nodes) => (nodes as number[][]).every(([flux], i, all) => !i || flux > all[i - 1][0]),
    "expected rising fluxes",
  ),
);

/** The keys that select from the data. */
export const selection: Record<string, Schema> = {
  ...band,
  dates: v.optional(pairs("[MJD, MJD]", date, date, 1)),
};

function measurements(position: Record<string, Schema>): Record<string, Schema> {
  const point = group({
    ...position,
    flux: quantity(ANY_NUMBER),
    errorLow: v.optional(quantity(NOT_NEGATIVE)),
    errorHigh: v.optional(quantity(NOT_NEGATIVE)),
    upperLimit: flag(false),
    estimate: v.optional(quantity(ANY_NUMBER)),
    limit: v.optional(quantity(ANY_NUMBER)),
    confidence,
    profile: v.optional(profile),
    timeMin: v.optional(time),
    timeMax: v.optional(time),
    frequencyMin: v.optional(frequency),
    frequencyMax: v.optional(frequency),
    instrument: name,
  });
  return { points: list(point, "points", 1, LIMITS.samples), notes: v.optional(v.array(text), []) };
}

const texts = v.optional(v.lazy((input) => Array.isArray(input) ? v.array(text) : text));

export const dataOptions: Record<string, Schema> = Object.fromEntries(
  DATA_OPTIONS.map((option) => [option, LIST_OPTIONS.includes(option) ? texts : name]),
);

export const observation: Schema = group({
  name,
  file: name,
  data: v.optional(variants("kind", {
    spectrum: {
      dates: selection.dates,
      integrated: v.optional(choice(["energyFlux", "photonFlux"])),
      ...measurements({ frequency, time: v.optional(time) }),
    },
    lightCurve: { measure, unit: name, ...band, ...measurements({ time, frequency: v.optional(frequency) }) },
  })),
  ...selection,
  date: v.optional(date),
  ...optional("systematic", "scale", "extinction", "reddening", "columnDensity"),
  scatter: v.optional(group({ ...required("rms"), ...optional("timescale") })),
  // Its unit depends on the data, so it is read once they are.
  offset: v.optional(v.unknown()),
  limits: v.optional(truth),
  confidence,
  deabsorbed: v.optional(truth),
  ...dataOptions,
  measure,
});
