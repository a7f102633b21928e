/** A fit's free parameters, ties and priors, read from the scenario's `fit` key. */
import * as v from "../deps/schema.ts";
import { InputError } from "../errors.ts";
import type { Beaming } from "../physics/beaming.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber, parseQuantity, readQuantity } from "../physics/units.ts";
import { blobsOf } from "../scenario/blobs.ts";
import { locatePath, type PathKeys, valueAt, withValue } from "../scenario/changes.ts";
import { DatedMoment } from "../scenario/moments.ts";
import { need } from "../scenario/need.ts";
import { CALIBRATION_DEFAULTS, offsetUnit, readCalibration } from "../scenario/observation-calibration.ts";
import { dimensionOf, ruleOf, unitOf } from "../scenario/parameters.ts";
import { resolveScenario, validate, withDatesPlaced } from "../scenario/resolve.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { ANY_NUMBER, choice, group, isGroup, quantity, text } from "../scenario/schema-parts.ts";
import type { FitPlan, Scenario } from "../scenario/types.ts";
import { DERIVED, type DerivedPrior, readDerivedPriors } from "./derived-priors.ts";
import { type Gaussian, type Reader, readGaussian, sigmasFrom } from "./gaussian-factor.ts";
import { HOLD_OUT, type ReadHoldOut } from "./hold-out.ts";

/** A free number. Its values are in its key's default unit. */
export interface Parameter {
  /** As the scenario spells it. */
  path: string;
  keys: PathKeys;
  /** The keys that are tied to it, and what each is in units of it. */
  followers: PathKeys[];
  factors: number[];
  unit: string;
  from: number;
  to: number;
  log: boolean;
  /** Whether `log` is only the default. */
  logByDefault: boolean;
  gaussian?: Gaussian;
  start: number;
}

/** A range this many times its positive lower end gets a logarithmic prior unless told otherwise. */
const WIDE = 10;
/** A start may lie this far outside its range, as a share of it, since units and dates round. */
const ROUNDING = 1e-9;

const given = v.unknown(), maybe = v.optional(given);
const keyed = (what: string, item: v.GenericSchema): v.GenericSchema =>
  v.pipe(
    v.custom<Record<string, unknown>>(isGroup, `expected a group of paths, each with ${what}`),
    v.record(v.string(), item),
  );
const TIE = group({ follows: text, factor: v.optional(quantity(ANY_NUMBER)) });
const PLAN = group({
  fit: group({
    free: keyed(
      "from and to",
      group({ from: given, to: given, prior: v.optional(choice(["uniform", "log"])), mean: maybe, sigma: maybe }),
    ),
    tied: v.optional(keyed("the path that it follows", v.lazy((tie) => isGroup(tie) ? TIE : text)), {}),
    derived: DERIVED,
    holdOut: HOLD_OUT,
  }),
});

/** The value at a coordinate of the unit cube, in which the prior is uniform from 0 to 1. */
export function valueOf({ from, to, log }: Pick<Parameter, "from" | "to" | "log">, coordinate: number): number {
  return Math.max(from, Math.min(to, log ? from * (to / from) ** coordinate : from + (to - from) * coordinate));
}

export function coordinateOf({ from, to, log }: Pick<Parameter, "from" | "to" | "log">, value: number): number {
  return log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
}

/** The logarithm of the prior's density in the values themselves. A Gaussian factor counts as 1 at its mean. */
export function logPriorOf(parameters: Parameter[], values: ArrayLike<number>): number {
  return parameters.reduce((sum, { from, to, log, gaussian }, k) => {
    const flat = -Math.log(log ? values[k] * Math.log(to / from) : to - from);
    return sum + flat - (gaussian ? sigmasFrom(gaussian, values[k]) ** 2 / 2 : 0);
  }, 0);
}

/** One path of the scenario, and how values written for it are read. */
interface Target {
  keys: PathKeys;
  unit: string;
  /** Its value in the scenario, if it has one, and whether the user wrote that. */
  value: number | undefined;
  written: boolean;
  /** For a beaming key that is left out: the value that follows from the others. */
  implied?: number;
  read: Reader;
  /** For a difference of two values. */
  readSpread: Reader;
}

const BEAMING = ["doppler", "lorentzFactor", "viewingAngle"];

/** For the path of a beaming key, its blob's index among all, the main one first. */
function beamedBlob(keys: PathKeys): number | undefined {
  if (keys.at(-2) !== "source" || !BEAMING.includes(keys.at(-1) as string)) return undefined;
  return keys.length === 2 ? 0 : keys[0] === "otherBlobs" && keys.length === 4 ? (keys[1] as number) + 1 : undefined;
}

/** A difference of two dates in days, from a number of days or a time with its unit. */
function readDays(value: unknown, where: string): number {
  const days = readQuantity(value, "number");
  return typeof days === "number" ? days : parseQuantity(where, value, "time") / DAY;
}

function targetOf(path: string, where: string, scenario: Scenario, resolved: ResolvedScenario): Target {
  const keys = locatePath(resolved, path, where), dotted = keys.join("."), [top, index, key] = keys;
  const present = valueAt(resolved, keys), written = valueAt(scenario, keys) !== undefined;
  need(
    present === undefined || typeof present === "number",
    where,
    "expected the path of a number; found a group, a list or text there",
  );
  need(
    !ruleOf(dotted)?.[3] && top !== "lightCurves" && top !== "grid",
    where,
    "this number does not change the model's light, so it cannot be fitted",
  );
  const renamed = (read: () => number, name: string): number => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // A key that the path's group lacks keeps its own name.
      const [first] = error.message.split("\n");
      throw new InputError(`${name}: ${first.endsWith("but missing.") ? first : first.replace(/^\S+: /, "")}`);
    }
  };
  if (top === "observations") {
    const own = keys.slice(2).join("."),
      fittable = [...Object.keys(CALIBRATION_DEFAULTS), "scatter.rms", "scatter.timescale"];
    need(
      fittable.includes(own),
      where,
      `of an observation only ${fittable.join(", ")} can be fitted. ` +
        "A path names it by its index, or by its name without a file's extension",
    );
    const observation = resolved.observations![index as number];
    const read = (value: unknown, name: string): number => readCalibration(name, keys.at(-1)!, value, observation);
    return {
      keys,
      unit: key === "offset" ? offsetUnit(observation) : unitOf(dotted),
      value: present ?? CALIBRATION_DEFAULTS[own as keyof typeof CALIBRATION_DEFAULTS],
      written,
      read,
      readSpread: read,
    };
  }
  // The scenario's own schema reads a value, so that units, dates and ranges are those of the key.
  // A bound need not suit the other keys' starts, since they may move too.
  const bare = { ...scenario, observations: undefined }, blob = beamedBlob(keys);
  const read = (value: unknown, name: string): number =>
    renamed(() => {
      const changed = validate(withValue(bare, keys, value)), dated = valueAt(changed, keys) instanceof DatedMoment;
      return valueAt(dated ? withDatesPlaced(changed) : changed, keys) as number;
    }, name);
  return {
    keys,
    unit: unitOf(dotted),
    value: present ?? (dotted === "absorption.ebl.scale" ? 1 : undefined),
    written,
    implied: blob === undefined ? undefined : blobsOf(resolved)[blob].beaming[keys.at(-1) as keyof Beaming],
    read,
    readSpread: top === "epoch"
      ? readDays
      : (value, name) => parseQuantity(name, value, dimensionOf(dotted) ?? "number"),
  };
}

function parameterOf(path: string, range: FitPlan["free"][string], target: Target): Parameter {
  const where = `fit.free.${path}`, { keys, unit, value, written, implied } = target;
  // An unknown key is the path's fault, and not its bound's.
  const [from, to] = (["from", "to"] as const).map((end) =>
    target.read(range[end], value === undefined ? where : `${where}.${end}`)
  );
  const shown = (number: number): string => `${formatNumber(number, unit === "MJD" ? 11 : 7)}${unit && ` ${unit}`}`;
  need(from < to, where, `expected from below to; found from ${shown(from)} to ${shown(to)}`);
  const gaussian = readGaussian(range, where, target.read, target.readSpread);
  need(!gaussian?.dex || from > 0, `${where}.sigma`, `a sigma in dex needs a positive from; found ${shown(from)}`);
  const log = range.prior ? range.prior === "log" : gaussian?.dex || (from > 0 && to >= WIDE * from * (1 - ROUNDING));
  need(!log || from > 0, `${where}.prior`, `a log prior needs a positive from; found ${shown(from)}`);
  const coordinate = value === undefined ? NaN : coordinateOf({ from, to, log }, value),
    inside = coordinate >= -ROUNDING && coordinate <= 1 + ROUNDING;
  need(
    inside || !written,
    where,
    `the scenario starts it at ${shown(value ?? 0)}, outside its bounds of ${shown(from)} to ${shown(to)}`,
  );
  const start = Math.max(from, Math.min(to, inside ? value! : implied ?? valueOf({ from, to, log }, 0.5)));
  return {
    path,
    keys,
    followers: [],
    factors: [],
    unit,
    from,
    to,
    log,
    logByDefault: log && !range.prior,
    gaussian,
    start,
  };
}

/** A scenario's `fit`, checked. */
export interface Plan {
  /** With the keys that are tied to them. */
  parameters: Parameter[];
  derivedPriors: DerivedPrior[];
  /** The scenario at their start, with every tie made. */
  start: Scenario;
  holdOut: ReadHoldOut[];
}

export function readPlan(scenario: Scenario, resolved: ResolvedScenario): Plan {
  need(
    scenario.fit,
    "fit",
    "required, but missing. Name what is free, as in fit: { free: { blob.magneticField: { from: 10 mG, to: 2 G } } }",
  );
  const { fit } = validate({ fit: scenario.fit }, PLAN) as unknown as { fit: Required<FitPlan> };
  const { free, tied, derived, holdOut } = fit;
  const parameters = Object.entries(free).map(([path, range]) =>
    parameterOf(path, range, targetOf(path, `fit.free.${path}`, scenario, resolved))
  );
  need(parameters.length, "fit.free", "expected at least one path");
  const ties = Object.entries(tied).map(([path, tie]) => {
    const { follows: leader, factor = 1 } = typeof tie === "string" ? { follows: tie } : tie;
    const where = `fit.tied.${path}`,
      [own, followed] = [path, leader].map((p) => targetOf(p, where, scenario, resolved));
    need(
      own.unit === followed.unit,
      where,
      `it is in ${own.unit || "no unit"}, and ${leader} in ${followed.unit || "no unit"}`,
    );
    need(factor !== 0, `${where}.factor`, "expected a number other than 0");
    return { path, leader, factor, own, followed };
  });
  const same = (a: PathKeys, b: PathKeys): boolean => a.join() === b.join();
  const all = [...parameters, ...ties.map(({ path, own }) => ({ path, keys: own.keys }))];
  all.forEach(({ path, keys }, i) => {
    const first = all.findIndex((other) => same(other.keys, keys)),
      kind = (k: number): string => k < parameters.length ? "free" : "tied";
    need(first === i, `fit.${kind(i)}.${path}`, `this number is already ${kind(first)}, as ${all[first].path}`);
  });
  let start = parameters.reduce((changed, { keys, start }) => withValue(changed, keys, start), scenario);
  for (const tie of ties) {
    const chain = [tie];
    for (let next; (next = ties.find(({ own }) => same(own.keys, chain.at(-1)!.followed.keys)));) {
      need(
        !chain.includes(next),
        `fit.tied.${tie.path}`,
        `the ties form a cycle: ${[...chain, next].map(({ path }) => path).join(" → ")}`,
      );
      chain.push(next);
    }
    const { followed, leader } = chain.at(-1)!, parameter = parameters.find(({ keys }) => same(keys, followed.keys));
    const value = parameter?.start ?? followed.value;
    need(value !== undefined, `fit.tied.${tie.path}`, `the scenario has no value at ${leader}`);
    const where = `fit.tied.${tie.path}`;
    const factor = chain.reduce((product, link) => product * link.factor, 1);
    tie.own.read(factor * value, where);
    for (const end of parameter ? ["from", "to"] as const : []) {
      tie.own.read(factor * parameter![end], `${where}, at fit.free.${parameter!.path}.${end}`);
    }
    parameter?.followers.push(tie.own.keys);
    parameter?.factors.push(factor);
    start = withValue(start, tie.own.keys, factor * value);
  }
  all.forEach(({ path, keys }, i) => {
    const source = valueAt(start, keys.slice(0, -1));
    need(
      beamedBlob(keys) === undefined || BEAMING.some((key) => valueAt(source, [key]) === undefined),
      `fit.${i < parameters.length ? "free" : "tied"}.${path}`,
      "any two of doppler, lorentzFactor and viewingAngle fix the third, and all three are given or fitted. Leave one out",
    );
  });
  try {
    resolveScenario(start);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const made = all.filter(({ keys }) => valueAt(start, keys) !== valueAt(resolved, keys))
      .map(({ path, keys }) => `${path} at ${formatNumber(valueAt(start, keys) as number, 7)}`);
    throw new InputError(`fit: the start, with ${made.join(" and ")}, is impossible. ${error.message}`);
  }
  return { parameters, derivedPriors: readDerivedPriors(derived), start, holdOut: holdOut as ReadHoldOut[] };
}
