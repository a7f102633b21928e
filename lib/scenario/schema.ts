/** The scenario's keys and their defaults. Rules that tie keys together are in `checks.ts`. */
import * as v from "../deps/schema.ts";
import { LIMITS } from "../limits.ts";
import { MEASURES } from "./bands.ts";
import { dataOptions, observation } from "./observation-schema.ts";
import { QUANTITIES, type QuantityRule } from "./quantities.ts";
import {
  choice,
  flag,
  group,
  isGroup,
  list,
  name,
  NOT_NEGATIVE,
  optional,
  pairs,
  quantity,
  required,
  type Schema,
  text,
  variants,
  withDefault,
} from "./schema-parts.ts";

/** The index of an escape time or a gain. */
const RATE_INDEX: QuantityRule = ["number", -4, 4];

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
