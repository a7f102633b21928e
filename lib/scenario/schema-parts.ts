/** The pieces that the scenario's schema is built from, each with its message for a wrong value. */
import * as v from "../deps/schema.ts";
import { describeValue, suggestion } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { QUANTITIES, type QuantityRule, readByRule } from "./quantities.ts";

export type Schema = v.GenericSchema;
type Key = keyof typeof QUANTITIES;

function expected(what: string): (issue: { input: unknown }) => string {
  return ({ input }) => `expected ${what}; found ${describeValue(input)}`;
}

/** A value that `read` makes of the input, or the problem that it finds. */
export function readBy(read: (value: unknown) => unknown): Schema {
  return v.pipe(
    v.unknown(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const found = read(dataset.value);
      if (!isGroup(found) || !("problem" in found)) return found;
      addIssue({ message: String(found.problem) });
      return NEVER;
    }),
  );
}

export function quantity(rule: QuantityRule): Schema {
  return readBy((value) => readByRule(value, rule));
}

export function required(...keys: Key[]): Record<string, Schema> {
  return Object.fromEntries(keys.map((key) => [key, quantity(QUANTITIES[key])]));
}

export function optional(...keys: Key[]): Record<string, Schema> {
  return Object.fromEntries(keys.map((key) => [key, v.optional(quantity(QUANTITIES[key]))]));
}

export function withDefault(key: Key, value: number, rule: QuantityRule = QUANTITIES[key]): Record<string, Schema> {
  return { [key]: v.optional(quantity(rule), value) };
}

export function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function group(entries: Record<string, Schema>): Schema {
  const keys = Object.keys(entries), allowed = keys.join(", ");
  return v.pipe(
    v.custom<Record<string, unknown>>(isGroup, expected(`a group with the keys ${allowed}`)),
    // Without a prototype, a key such as `constructor` is unknown too.
    v.strictObject(
      Object.assign(Object.create(null), entries),
      (issue) =>
        issue.expected === "never"
          ? `unknown key.${suggestion(String(issue.input), keys)} The keys here are ${allowed}`
          : "required, but missing",
    ),
  );
}

export function choice(options: readonly string[]): Schema {
  return v.picklist(options, ({ input }) => {
    const hint = typeof input === "string" ? suggestion(input, options) : "";
    return `expected one of ${options.join(", ")}; found ${describeValue(input)}${hint && `.${hint}`}`;
  });
}

/** A group whose keys depend on the value of one of them. */
export function variants(key: string, options: Record<string, Record<string, Schema>>): Schema {
  const tag = choice(Object.keys(options));
  const groups = new Map(Object.entries(options).map(([name, entries]) => [name, group({ [key]: tag, ...entries })]));
  const untagged = v.object({ [key]: v.optional(tag, "") }, expected(`a group with the key ${key}`));
  return v.lazy((input) => (isGroup(input) && groups.get(input[key] as string)) || untagged);
}

export function list(item: Schema, what: string, least: number, most: number): Schema {
  const fits = (input: unknown): boolean => Array.isArray(input) && input.length >= least && input.length <= most;
  return v.pipe(v.custom<unknown[]>(fits, expected(`a list of ${least} to ${most} ${what}`)), v.array(item));
}

export function pairs(
  what: string,
  first: QuantityRule | Schema,
  second: QuantityRule | Schema,
  least: number,
  most: number = LIMITS.tablePoints,
): Schema {
  const pair = v.pipe(
    v.custom<[unknown, unknown]>((input) => Array.isArray(input) && input.length === 2, expected(what)),
    v.tuple(["kind" in first ? first : quantity(first), "kind" in second ? second : quantity(second)]),
  );
  return list(pair, `${what} points`, least, most);
}

export const NOT_NEGATIVE: QuantityRule = ["number", 0, Infinity];
export const ANY_NUMBER: QuantityRule = ["number", -Infinity, Infinity];

export const text: Schema = v.pipe(v.union([v.string(), v.number()], expected("text")), v.transform(String));
export const name: Schema = v.optional(text);
export const truth: Schema = v.boolean(expected("true or false"));
export const flag = (fallback: boolean): Schema => v.optional(truth, fallback);
