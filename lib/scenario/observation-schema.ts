/** An observation's keys. Rules that tie them together are in `observation-checks.ts`. */
import * as v from "../deps/schema.ts";
import { LIMITS } from "../limits.ts";
import { DATA_OPTIONS } from "./observed.ts";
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
  quantity,
  type Schema,
  text,
  variants,
} from "./schema-parts.ts";

const band = optional("at", "from", "to");

function measurements(position: Record<string, Schema>): Record<string, Schema> {
  const point = group({
    ...position,
    flux: quantity(ANY_NUMBER),
    errorLow: v.optional(quantity(NOT_NEGATIVE)),
    errorHigh: v.optional(quantity(NOT_NEGATIVE)),
    upperLimit: flag(false),
    estimate: v.optional(quantity(ANY_NUMBER)),
    instrument: name,
  });
  return { points: list(point, "points", 1, LIMITS.samples), notes: v.optional(v.array(text), []) };
}

export const dataOptions: Record<string, Schema> = Object.fromEntries(DATA_OPTIONS.map((option) => [option, name]));

export const observation: Schema = group({
  name,
  file: name,
  data: v.optional(variants("kind", {
    spectrum: measurements({ frequency: quantity(QUANTITIES.at) }),
    lightCurve: {
      measure: v.optional(choice(["energyFlux", "photonFlux", "jansky"])),
      ...band,
      ...measurements({ time: quantity(ANY_NUMBER) }),
    },
  })),
  ...band,
  ...optional("date"),
  ...dataOptions,
});
