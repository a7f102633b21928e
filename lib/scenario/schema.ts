/** The scenario's keys and their defaults. Rules that tie keys together are in `checks.ts`. */
import * as v from "../deps/schema.ts";
import { describeValue, suggestion } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { MEASURES } from "./bands.ts";
import { DATA_OPTIONS } from "./observed.ts";
import { QUANTITIES, type QuantityRule, readByRule } from "./quantities.ts";

type Schema = v.GenericSchema;
type Key = keyof typeof QUANTITIES;

function expected(what: string): (issue: { input: unknown }) => string {
  return ({ input }) => `expected ${what}; found ${describeValue(input)}`;
}

function quantity(rule: QuantityRule): Schema {
  return v.pipe(
    v.unknown(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const read = readByRule(dataset.value, rule);
      if (typeof read === "number") return read;
      addIssue({ message: read.problem });
      return NEVER;
    }),
  );
}

function required(...keys: Key[]): Record<string, Schema> {
  return Object.fromEntries(keys.map((key) => [key, quantity(QUANTITIES[key])]));
}

function optional(...keys: Key[]): Record<string, Schema> {
  return Object.fromEntries(keys.map((key) => [key, v.optional(quantity(QUANTITIES[key]))]));
}

function withDefault(key: Key, value: number, rule: QuantityRule = QUANTITIES[key]): Record<string, Schema> {
  return { [key]: v.optional(quantity(rule), value) };
}

export function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function group(entries: Record<string, Schema>): Schema {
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

function choice(options: readonly string[]): Schema {
  return v.picklist(options, ({ input }) => {
    const hint = typeof input === "string" ? suggestion(input, options) : "";
    return `expected one of ${options.join(", ")}; found ${describeValue(input)}${hint && `.${hint}`}`;
  });
}

/** A group whose keys depend on the value of one of them. */
function variants(key: string, options: Record<string, Record<string, Schema>>): Schema {
  const tag = choice(Object.keys(options));
  const groups = new Map(Object.entries(options).map(([name, entries]) => [name, group({ [key]: tag, ...entries })]));
  const untagged = v.object({ [key]: v.optional(tag, "") }, expected(`a group with the key ${key}`));
  return v.lazy((input) => (isGroup(input) && groups.get(input[key] as string)) || untagged);
}

function list(item: Schema, what: string, least: number, most: number): Schema {
  const fits = (input: unknown): boolean => Array.isArray(input) && input.length >= least && input.length <= most;
  return v.pipe(v.custom<unknown[]>(fits, expected(`a list of ${least} to ${most} ${what}`)), v.array(item));
}

function pairs(
  what: string,
  first: QuantityRule,
  second: QuantityRule,
  least: number,
  most: number = LIMITS.tablePoints,
): Schema {
  const pair = v.pipe(
    v.custom<[unknown, unknown]>((input) => Array.isArray(input) && input.length === 2, expected(what)),
    v.tuple([quantity(first), quantity(second)]),
  );
  return list(pair, `${what} points`, least, most);
}

const NOT_NEGATIVE: QuantityRule = ["number", 0, Infinity];
const ANY_NUMBER: QuantityRule = ["number", -Infinity, Infinity];
/** The index of an escape time or a gain. */
const RATE_INDEX: QuantityRule = ["number", -4, 4];

const text = v.pipe(v.union([v.string(), v.number()], expected("text")), v.transform(String));
const name = v.optional(text);
const flag = (fallback: boolean): Schema => v.optional(v.boolean(expected("true or false")), fallback);

const powerLaw = required("index", "gammaMin", "gammaMax");
const curved = { ...powerLaw, ...required("curvature", "gammaPivot") };
const spectrum = variants("shape", {
  powerLaw,
  cutoffPowerLaw: { ...powerLaw, ...required("gammaCut"), ...withDefault("sharpness", 1) },
  brokenPowerLaw: { ...powerLaw, ...required("highIndex", "gammaBreak") },
  logParabola: curved,
  powerLawLogParabola: curved,
  table: {
    points: pairs("[gamma, density]", QUANTITIES.gammaMin, NOT_NEGATIVE, 2),
    ...optional("gammaMin", "gammaMax"),
  },
});

const profilePoints = pairs("[time, factor]", QUANTITIES.start, ["number", 0, 1e12], 1, LIMITS.profilePoints);
const schedule = {
  ...withDefault("start", 0),
  ...optional("stop"),
  profile: v.optional(v.lazy((input) => typeof input === "function" ? v.function() : profilePoints)),
};
const escape = v.optional(group({ ...required("crossings"), ...withDefault("index", 0, RATE_INDEX) }));
const gain = (index: number): Schema =>
  v.optional(group({ ...required("time"), ...withDefault("index", index, RATE_INDEX) }));

const stage = group({
  name,
  ...required("duration"),
  ...withDefault("samples", 200),
  sampling: v.optional(choice(["linear", "log"]), "linear"),
  ...optional("steps"),
  injection: v.optional(group({ ...required("luminosity"), spectrum, ...schedule })),
  accelerator: v.optional(group({
    ...required("width"),
    ...optional("magneticField"),
    ...schedule,
    systematic: gain(1),
    diffusion: gain(2),
    escape,
    ...optional("energyBudget"),
    turbulence: v.optional(group({ ...required("maxScale"), ...withDefault("coherenceFraction", 1) })),
  })),
  escape,
  expansion: v.optional(group({ ...withDefault("start", 0), ...required("speed"), ...withDefault("fieldIndex", 1) })),
  cooling: v.optional(group({ synchrotron: flag(true), compton: flag(true), adiabatic: flag(true) }), {}),
});

const namedCosmology = choice(["Planck13", "Planck15", "Planck18"]);
const flatCosmology = group(required("H0", "omegaMatter"));

const extent = optional("radius", "falloff");
const reprocessor = { ...optional("discLuminosity", "coveringFraction"), ...extent };
const externalField = variants("kind", {
  line: { name, ...required("frequency", "energyDensity"), ...extent },
  blackbody: { name, ...required("temperature", "energyDensity"), ...extent },
  broadLineRegion: { name, ...optional("frequency"), ...reprocessor },
  dustTorus: { name, ...optional("temperature"), ...reprocessor },
  cmb: { name },
});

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

const dataOptions = Object.fromEntries(DATA_OPTIONS.map((option) => [option, name]));

const observation = group({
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

const eblTable = group({
  frequencies: list(quantity(QUANTITIES.at), "frequencies", 2, LIMITS.tablePoints),
  redshifts: v.optional(list(quantity(NOT_NEGATIVE), "redshifts", 1, LIMITS.tablePoints)),
  opticalDepths: list(list(quantity(NOT_NEGATIVE), "depths", 1, LIMITS.tablePoints), "rows", 2, LIMITS.tablePoints),
});

export const SCENARIO: Schema = group({
  name: v.optional(text, "Untitled"),
  source: group({
    ...required("redshift"),
    ...optional("doppler", "lorentzFactor", "viewingAngle"),
    cosmology: v.optional(v.lazy((input) => isGroup(input) ? flatCosmology : namedCosmology), "Planck18"),
    ...optional("luminosityDistance"),
  }),
  blob: group({
    ...required("radius", "magneticField"),
    ...withDefault("position", 1e17),
    electrons: v.optional(group({ ...required("density"), spectrum })),
  }),
  stages: list(stage, "stages", 1, LIMITS.stages),
  lightCurves: v.optional(
    list(group({ name, ...band, measure: v.optional(choice(MEASURES), "energyFlux") }), "light curves", 0, 200),
    () => [
      { name: "gamma", from: "100 MeV", to: "300 GeV" },
      { name: "TeV", from: "200 GeV", to: "10 TeV" },
      { name: "X-ray", from: "2 keV", to: "10 keV" },
      { name: "optical", at: 4.7e14 },
      { name: "230 GHz", at: "230 GHz" },
      { name: "15 GHz", at: "15 GHz" },
    ],
  ),
  accuracy: v.optional(choice(["draft", "standard", "fine"]), "standard"),
  grid: v.optional(group(optional("gammaMin", "gammaMax", "points"))),
  externalFields: v.optional(list(externalField, "fields", 0, 50)),
  disc: v.optional(group({ luminosity: quantity(QUANTITIES.discLuminosity), ...withDefault("temperature", 3e4) })),
  background: v.optional(group({
    file: name,
    ...dataOptions,
    points: v.optional(pairs("[frequency, flux]", QUANTITIES.at, ["number", 0, 1e30], 2)),
  })),
  absorption: v.optional(group({
    internal: flag(false),
    external: flag(false),
    ebl: v.optional(
      group({ file: name, energyUnit: name, decimal: name, encoding: name, table: v.optional(eblTable) }),
    ),
  })),
  observations: v.optional(list(observation, "observations", 0, 200)),
  ...optional("epoch"),
});
