/** The scenario's keys and their defaults. Rules that tie keys together are in `checks.ts`. */
import * as v from "../deps/schema.ts";
import { LIMITS } from "../limits.ts";
import { MEASURES } from "./bands.ts";
import { EBL_NAMES } from "./ebl-name.ts";
import { date, moment } from "./moment-schema.ts";
import { dataOptions, observation } from "./observation-schema.ts";
import { BLOB_START, FLICKER_RMS, KNOT_VALUE, PULSE_QUANTITIES, QUANTITIES, type QuantityRule } from "./quantities.ts";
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
  truth,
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

const profilePoints = pairs("[time, factor]", moment(QUANTITIES.start), QUANTITIES.base, 1, LIMITS.profilePoints);
const pulseOf = (...scales: ("width" | "rise" | "decay")[]): Schema =>
  group({
    time: moment(PULSE_QUANTITIES.time),
    ...Object.fromEntries(scales.map((key) => [key, quantity(PULSE_QUANTITIES[key])])),
    height: v.optional(quantity(PULSE_QUANTITIES.height), 1),
  });
const [gaussian, twoSided] = [pulseOf("width"), pulseOf("rise", "decay")];
const bothShapes = v.custom(() => false, "expected either width, or both rise and decay");
const pulse = v.lazy((input) => {
  if (!isGroup(input) || !("rise" in input || "decay" in input)) return gaussian;
  return "width" in input ? bothShapes : twoSided;
});

const flickerKeys = {
  ...optional("step"),
  ...withDefault("slope", 2),
  ...optional("seed"),
  values: v.optional(list(quantity(KNOT_VALUE), "numbers", 2, LIMITS.knots)),
};
const [rms, timescale] = [quantity(FLICKER_RMS), quantity(QUANTITIES.timescale)];
const drawnFlicker = group({ rms, timescale, ...flickerKeys });
const givenFlicker = group({ rms: v.optional(rms), timescale: v.optional(timescale), ...flickerKeys });
const flicker = v.lazy((input) => isGroup(input) && input.values !== undefined ? givenFlicker : drawnFlicker);
const pulses = list(pulse, "pulses", 0, LIMITS.pulses);
const flickerAlone = group({ ...withDefault("base", 1), pulses: v.optional(pulses, []), flicker });

/** Points, pulses on a default `base` with any flicker, or a function. */
function profile(base: number): Schema {
  const pulsed = group({ ...withDefault("base", base), pulses, flicker: v.optional(flicker) });
  return v.lazy((input) => {
    if (!isGroup(input)) return typeof input === "function" ? v.function() : profilePoints;
    return input.flicker !== undefined && !(input.pulses as unknown[] | undefined)?.length ? flickerAlone : pulsed;
  });
}

const start = v.optional(moment(QUANTITIES.start), 0);
const schedule = { start, stop: v.optional(moment(QUANTITIES.stop)), profile: v.optional(profile(0)) };
const modulation = v.optional(group({ profile: profile(1) }));
const injection = group({ name, ...required("luminosity"), spectrum, ...schedule });
const injections = list(injection, "injections", 0, LIMITS.injections);
const escape = v.optional(group({ ...required("crossings"), ...withDefault("index", 0, RATE_INDEX) }));
const gain = (index: number): Schema =>
  v.optional(group({ ...required("time"), ...withDefault("index", index, RATE_INDEX) }));

const stage = group({
  name,
  ...required("duration"),
  // Its default is filled in later, and keeps this place among the keys.
  samples: v.optional(quantity(QUANTITIES.samples), () => undefined),
  sampling: v.optional(choice(["linear", "log"]), "linear"),
  ...optional("steps"),
  injection: v.optional(v.lazy((input) => Array.isArray(input) ? injections : injection)),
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
  expansion: v.optional(group({ start, ...required("speed"), ...withDefault("fieldIndex", 1) })),
  magneticField: modulation,
  doppler: modulation,
  cooling: v.optional(group({ synchrotron: flag(true), compton: flag(true), adiabatic: flag(true) }), {}),
});

const stages = v.optional(list(stage, "stages", 0, LIMITS.stages), []);

const stream = v.optional(group({ ...required("interval", "duration"), profile: v.optional(profile(0)) }));

const [steady, givenElectrons] = [choice(["steady"]), group({ ...required("density"), spectrum })];
const blob = group({
  ...required("radius", "magneticField"),
  ...withDefault("position", 1e17),
  standing: v.optional(truth),
  electrons: v.optional(v.lazy((input) => typeof input === "string" ? steady : givenElectrons)),
});
const beaming = optional("doppler", "lorentzFactor", "viewingAngle");
const otherBlob = group({
  name,
  source: v.optional(group(beaming)),
  start: v.optional(moment(BLOB_START), 0),
  blob,
  stages,
  stream,
});

const namedCosmology = choice(["Planck13", "Planck15", "Planck18"]);
const flatCosmology = group(required("H0", "omegaMatter"));

const extent = optional("radius", "falloff");
const reprocessor = { ...optional("discLuminosity", "coveringFraction"), ...extent };
const geometry = (shape: string): Schema => v.optional(choice(["isotropic", shape]));
const externalField = variants("kind", {
  line: { name, ...required("frequency", "energyDensity"), ...extent },
  blackbody: { name, ...required("temperature", "energyDensity"), ...extent },
  broadLineRegion: { name, ...optional("frequency"), ...reprocessor, geometry: geometry("shell") },
  dustTorus: { name, ...optional("temperature"), ...reprocessor, geometry: geometry("ring") },
  disc: { name },
  cmb: { name },
});

const band = optional("at", "from", "to");

const eblTable = group({
  frequencies: list(quantity(QUANTITIES.at), "frequencies", 2, LIMITS.tablePoints),
  redshifts: v.optional(list(quantity(NOT_NEGATIVE), "redshifts", 1, LIMITS.tablePoints)),
  opticalDepths: list(list(quantity(NOT_NEGATIVE), "depths", 1, LIMITS.tablePoints), "rows", 2, LIMITS.tablePoints),
});

const namedEbl = v.pipe(choice(EBL_NAMES), v.transform((name) => ({ name })));
const ebl = group({
  name: v.optional(choice(EBL_NAMES)),
  file: name,
  energyUnit: name,
  decimal: name,
  encoding: name,
  table: v.optional(eblTable),
  ...optional("scale"),
});

export const SCENARIO: Schema = group({
  name: v.optional(text, "Untitled"),
  source: group({
    ...required("redshift"),
    ...beaming,
    cosmology: v.optional(v.lazy((input) => isGroup(input) ? flatCosmology : namedCosmology), "Planck18"),
    ...optional("luminosityDistance"),
  }),
  clock: v.optional(choice(["blob", "obs"])),
  photons: v.optional(choice(["instant", "kinetic"])),
  blob,
  stages,
  stream,
  otherBlobs: v.optional(list(otherBlob, "blobs", 0, LIMITS.otherBlobs)),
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
    notes: v.optional(v.array(v.string())),
  })),
  absorption: v.optional(group({
    internal: flag(false),
    external: flag(false),
    ebl: v.optional(v.lazy((input) => typeof input === "string" ? namedEbl : ebl)),
  })),
  observations: v.optional(list(observation, "observations", 0, 200)),
  epoch: v.optional(date),
  // Only a fit reads it, and checks it then.
  fit: v.optional(v.pipe(v.unknown(), v.transform(() => undefined))),
});
