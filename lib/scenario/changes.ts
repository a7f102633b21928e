/** Changing a scenario's keys by their paths. */
import { describeValue, InputError, printable, suggestion } from "../errors.ts";
import { withEblGroup } from "./ebl-name.ts";
import type { FrozenScenario, Scenario } from "./types.ts";

type Container = Record<string | number, unknown>;

/** What a path calls each item of a list. An observation is named after its file, whose extension a path could not hold. */
function namesIn(list: unknown[]): string[] {
  return (list as ({ name?: unknown; file?: unknown; kind?: unknown } | null)[]).map((item) => {
    const file = String(item?.file ?? "").split(/[\\/]/).at(-1)!;
    const name = String(item?.name ?? (item?.kind === undefined ? file : defaultFieldName(list, item)));
    return name === file ? name.replace(/\..*/s, "") : name;
  });
}

/** The name of an external field that has none of its own. */
export function defaultFieldName(fields: unknown[], field: { kind?: unknown }): string {
  const alone = fields.filter((other) => valueAt(other, ["kind"]) === field.kind).length === 1;
  // The component `disc` is the disc's own steady light.
  const stem = field.kind === "disc" ? "directDisc" : String(field.kind);
  return alone ? stem : `${stem}${fields.indexOf(field) + 1}`;
}

/** The place in a list that a number or an item's name means. */
function indexIn(list: unknown[], key: string, path: string): number {
  const names = namesIn(list);
  const index = /^\d+$/.test(key) ? Number(key) : names.indexOf(key);
  if (index >= 0 && index < list.length) return index;
  const known = names.filter(Boolean), byName = known.length ? `, or a name (${printable(known.join(", "))})` : "";
  throw new InputError(
    `${path}: expected an index from 0 to ${list.length - 1}${byName}; found ${describeValue(key)}.${
      suggestion(key, known)
    }`,
  );
}

function changed(target: unknown, [key, ...rest]: string[], value: unknown, path: string): unknown {
  if (key === undefined) return value ?? undefined;
  if (typeof (target ?? {}) !== "object" || key === "__proto__") {
    throw new InputError(`${path}: ${describeValue(target)} has no key ${describeValue(key)}.`);
  }
  if (!Array.isArray(target)) {
    const group = (target ?? {}) as Container, inner = Object.hasOwn(group, key) ? group[key] : undefined;
    const { [key]: _, ...others } = group, next = changed(inner, rest, value, path);
    return next === undefined ? others : { ...group, [key]: next };
  }
  const index = indexIn(target, key, path), item = changed(target[index], rest, value, path);
  return item === undefined ? target.toSpliced(index, 1) : target.with(index, item);
}

function splitPath(path: string): string[] {
  // The keys of `fit.free` and `fit.tied` are paths themselves, and are not split at their dots.
  const planned = /^(fit)\.(?:(free)\.(.+?)(?:\.(from|to|prior|mean|sigma))?|(tied)\.(.+?)(?:\.(follows|factor))?)$/s
    .exec(path);
  if (planned) return planned.slice(1).filter(Boolean);
  const keys = path.replace(/\[([^\]]*)\]/g, ".$1").split(".");
  if (keys.includes("")) {
    throw new InputError(`Expected a path such as stages[0].duration; found ${describeValue(path)}.`);
  }
  return keys;
}

/** A path with each item of a list as its index. */
export type PathKeys = (string | number)[];

/** A path's keys in a scenario. Its last ones need not be there. Errors start with `where`. */
export function locatePath(scenario: unknown, path: string, where: string): PathKeys {
  let here = scenario;
  return splitPath(path).map((word) => {
    const name = printable(where), key = Array.isArray(here) ? indexIn(here, word, name) : word;
    if (typeof (here ?? {}) !== "object" || key === "__proto__") {
      throw new InputError(`${name}: ${describeValue(here)} has no key ${describeValue(key)}.`);
    }
    const twin = Array.isArray(here) && !/^\d+$/.test(word) ? namesIn(here).lastIndexOf(word) : key;
    if (twin !== key) {
      throw new InputError(
        `${name}: items ${key} and ${twin} are both named ${describeValue(word)}. Give an index, or other names.`,
      );
    }
    here = valueAt(here, [key]);
    return key;
  });
}

export function valueAt(scenario: unknown, keys: PathKeys): unknown {
  return keys.reduce<unknown>(
    (here, key) => Object.hasOwn(here ?? {}, key) ? (here as Container)[key] : undefined,
    scenario,
  );
}

/** A copy with one value set. Everything that is not on the path to that value is shared with the original. */
export function withValue<T>(target: T, keys: PathKeys, value: unknown, depth = 0): T {
  if (depth === keys.length) return value as T;
  const key = keys[depth], inner = withValue((target as Container | undefined)?.[key], keys, value, depth + 1);
  return (Array.isArray(target) ? target.with(key as number, inner) : { ...target, [key]: inner }) as T;
}

/** A frozen scenario gets an empty list of stages, which means the same, so that every `Scenario` has the key. */
export function withStages(scenario: Scenario | FrozenScenario): Scenario {
  return (scenario as Scenario)?.stages === undefined ? { ...scenario, stages: [] } : scenario as Scenario;
}

/**
 * A copy of a scenario with some keys set. A path names an item of a list by its index or its name; `null` removes
 * the key. The copy is checked when it is run.
 *
 * @example
 * ```ts
 * import { example, withChanges } from "@flarewake/flarewake";
 *
 * const slower = withChanges(example("flare-and-expansion"), {
 *   "blob.magneticField": "100 mG",
 *   "stages.expansion.expansion.speed": 0.1,
 *   "stages[0].accelerator.turbulence": null,
 * });
 * ```
 */
export function withChanges(scenario: Scenario | FrozenScenario, changes: Record<string, unknown>): Scenario {
  return Object.entries(changes).reduce<Scenario>((target, [path, value]) => {
    return changed(withEblGroup(target), splitPath(path), value, printable(path)) as Scenario;
  }, withStages(scenario));
}
