// @ts-nocheck: tests carry no type annotations
/** Random valid scenarios over the whole range that the accuracy is promised for. */
import { fc } from "./deps.ts";

const unit = fc.noBias(fc.integer({ min: 0, max: 9999 })).map((n) => n / 9999);
const between = (low, high) => unit.map((u) => Number((low + (high - low) * u).toPrecision(3)));
const decades = (low, high) => unit.map((u) => Number((low * (high / low) ** u).toPrecision(3)));
const maybe = (arbitrary, chance = 0.5) =>
  fc.tuple(unit, arbitrary).map(([u, value]) => u < chance ? value : undefined);
const pick = (...values) => fc.noBias(fc.constantFrom(...values));

const spectrum = (highest) =>
  fc.tuple(
    pick("powerLaw", "powerLaw", "cutoffPowerLaw", "brokenPowerLaw", "logParabola", "powerLawLogParabola", "table"),
    fc.oneof(pick(1), decades(1, 3e3), decades(1, 3e3)),
    fc.oneof(pick(1, 1.1, 2), decades(10, highest), decades(10, highest), decades(10, highest)),
    fc.oneof(pick(1, 2, 3), between(0.5, 3.5)),
    between(-0.1, 1.1),
    between(0.1, 2),
  ).map(([shape, gammaMin, ratio, index, place, extra]) => {
    const gammaMax = gammaMin * ratio, gamma = gammaMin * ratio ** place, base = { shape, index, gammaMin, gammaMax };
    if (shape === "cutoffPowerLaw") return { ...base, gammaCut: gamma, sharpness: extra };
    if (shape === "brokenPowerLaw") return { ...base, gammaBreak: gamma, highIndex: index + extra };
    if (shape === "table") {
      return { shape, points: [[gammaMin, 1], [1.5 * gammaMax, ratio ** -index], [3 * gammaMax, 0]] };
    }
    return shape === "powerLaw" ? base : { ...base, gammaPivot: gamma, curvature: extra / 2 };
  });

const schedule = fc.record({
  start: fc.oneof(pick(0), between(0, 0.3)),
  length: decades(0.03, 1),
  profile: maybe(fc.tuple(pick(0, 0.5, 1), between(0.1, 2), pick(0, 0.3, 1)), 0.25),
});

function scheduled({ start, length, profile }, duration) {
  const from = start * duration, span = length * duration;
  return { start: from, stop: from + span, profile: profile?.map((factor, i) => [from + span * i / 2, factor]) };
}

const escape = fc.record({ crossings: decades(0.5, 100), index: pick(0, 0, 0, -0.33, -0.5, -1, 0.3) });

/** Times are in units of the blob's first R/c, and the accelerator's in units of its own crossing time. */
const stage = fc.record({
  duration: decades(0.3, 300),
  injection: maybe(fc.record({ luminosity: decades(1e36, 1e47), spectrum: spectrum(1e5), schedule }), 0.8),
  accelerator: maybe(
    fc.record({
      width: decades(0.02, 1),
      systematic: maybe(fc.record({ time: decades(0.7, 30), index: pick(1, 1, 1, 0.7, 0) }), 0.7),
      diffusion: maybe(fc.record({ time: decades(2, 100), index: pick(2, 2, 2, 1.67, 1.5, 1) }), 0.7),
      escape: maybe(escape, 0.9),
      reach: decades(1e-7, 1),
      coherenceFraction: decades(0.01, 1),
      budget: maybe(decades(1, 1e4), 0.2),
      schedule,
    }),
    0.35,
  ),
  escape: maybe(escape),
  expansion: maybe(fc.record({ start: pick(0, 0.3), speed: decades(0.003, 0.9), fieldIndex: pick(1, 2, 1.5, 0) }), 0.4),
  cooling: fc.record({
    synchrotron: unit.map((u) => u < 0.95),
    compton: unit.map((u) => u < 0.6),
    adiabatic: unit.map((u) => u < 0.9),
  }),
});

function builtStage(
  { duration: crossings, injection, accelerator, escape, expansion, cooling },
  radius,
  magneticField,
) {
  const duration = crossings * radius / 3e10, stage = { duration, samples: 50, escape, cooling };
  if (injection) {
    stage.injection = {
      luminosity: injection.luminosity,
      spectrum: injection.spectrum,
      ...scheduled(injection.schedule, duration),
    };
  }
  if (expansion) stage.expansion = { ...expansion, start: expansion.start * duration };
  if (accelerator) {
    const width = accelerator.width * radius, gain = (term) => term && { ...term, time: term.time * width / 3e10 };
    const highest = Math.max(1e3, 1e9 * accelerator.reach);
    stage.accelerator = {
      width,
      magneticField,
      systematic: gain(accelerator.systematic),
      diffusion: gain(accelerator.diffusion),
      escape: accelerator.escape,
      turbulence: {
        maxScale: Math.max(1e5, highest * 1704 / magneticField),
        coherenceFraction: accelerator.coherenceFraction,
      },
      energyBudget: accelerator.budget && injection && accelerator.budget * injection.luminosity * duration / 30,
      ...scheduled(accelerator.schedule, duration),
    };
  }
  return stage;
}

const plainScenarios = fc.record({
  radius: decades(1e13, 1e19),
  magneticField: decades(1e-4, 1e3),
  doppler: decades(2, 50),
  redshift: decades(0.01, 3),
  electrons: maybe(fc.record({ depth: decades(1e-9, 1e-3), spectrum: spectrum(1e5) }), 0.35),
  fields: maybe(fc.record({ luminosity: decades(1e44, 1e47), absorbs: fc.boolean() }), 0.2),
  stages: fc.array(stage, { minLength: 1, maxLength: 2 }),
}).map(({ radius, magneticField, doppler, redshift, electrons, fields, stages }) =>
  JSON.parse(JSON.stringify({
    source: { redshift, doppler },
    blob: {
      radius,
      magneticField,
      electrons: electrons && { density: electrons.depth / (6.65e-25 * radius), spectrum: electrons.spectrum },
    },
    stages: stages.map((stage) => builtStage(stage, radius, magneticField)),
    ...fields && {
      disc: { luminosity: fields.luminosity },
      externalFields: [{ kind: "broadLineRegion" }, { kind: "dustTorus" }, { kind: "cmb" }],
      absorption: { internal: fields.absorbs, external: fields.absorbs },
    },
  }))
);

/** Times are shares of the stage. Most pulses are wide enough to shape a flare, and some are flashes. */
const pulse = fc.record({
  time: between(0.05, 0.9),
  scale: fc.oneof(decades(0.01, 0.3), decades(0.01, 0.3), decades(1e-5, 0.01)),
  asymmetry: maybe(decades(0.2, 10)),
  height: between(0.2, 1),
});
const pulses = fc.array(pulse, { minLength: 1, maxLength: 2 });

/** `height` maps each pulse's own, from 0.2 to 1, to what suits the term. */
function pulsed(drawn, duration, height = (h) => h) {
  return drawn && {
    pulses: drawn.map(({ time, scale, asymmetry, height: own }) => ({
      time: time * duration,
      ...asymmetry ? { rise: scale * duration, decay: asymmetry * scale * duration } : { width: scale * duration },
      height: height(own) / drawn.length,
    })),
  };
}

const flareKeys = fc.record({
  steady: unit.map((u) => u < 0.3),
  standing: unit.map((u) => u < 0.2),
  burst: maybe(fc.record({ strength: decades(0.1, 30), spectrum: spectrum(1e5), pulses })),
  field: maybe(fc.record({ pulses, most: pick(-0.7, 1, 3) }), 0.25),
  turn: maybe(fc.record({ pulses, most: pick(-0.6, 0.5, 0.8) }), 0.25),
  observed: unit.map((u) => u < 0.3),
  core: maybe(fc.record({ size: decades(1, 30), depth: decades(1e-8, 1e-5), spectrum: spectrum(1e4) }), 0.15),
});

/** The scenario with a quiet state, pulses, a changing field or δ, the observer's clock or a second blob. */
function flaring(scenario, { steady, standing, burst, field, turn, observed, core }) {
  const { source, blob, stages } = scenario, [first] = stages, { duration } = first;
  if (standing) blob.standing = true;
  if (steady && first.injection && (!first.accelerator || first.accelerator.escape)) {
    blob.electrons = "steady";
    first.escape ??= { crossings: 3 };
    Object.assign(first.injection, { start: 0, stop: duration });
    if (first.accelerator) first.accelerator.start = 0;
  }
  if (burst) {
    const luminosity = Math.min(1e47, burst.strength * (first.injection?.luminosity ?? 1e41));
    const flare = { luminosity, spectrum: burst.spectrum, profile: pulsed(burst.pulses, duration) };
    first.injection = [...first.injection ? [first.injection] : [], flare];
  }
  if (field) first.magneticField = { profile: pulsed(field.pulses, duration, (h) => h * field.most) };
  if (turn) first.doppler = { profile: pulsed(turn.pulses, duration, (h) => h * turn.most) };
  if (core) {
    const radius = core.size * blob.radius,
      electrons = { density: core.depth / (6.65e-25 * radius), spectrum: core.spectrum };
    scenario.otherBlobs = [{
      name: "core",
      blob: { radius, magneticField: blob.magneticField / core.size, electrons },
    }];
  }
  return observed ? onObserversClock(scenario, (1 + source.redshift) / source.doppler) : scenario;
}

/** The scenario with every moment and span of its stages multiplied by `stretch`, and `clock: obs`. */
export function onObserversClock(scenario, stretch) {
  const TIMES = ["duration", "start", "stop"], PULSE_TIMES = ["time", "width", "rise", "decay"];
  const convert = (value, key, inPulse) => {
    if (typeof value === "number") return (inPulse ? PULSE_TIMES : TIMES).includes(key) ? value * stretch : value;
    if (typeof value !== "object") return value;
    if (key === "profile" && Array.isArray(value)) return value.map(([time, factor]) => [time * stretch, factor]);
    if (Array.isArray(value)) return value.map((item) => convert(item, "", key === "pulses"));
    return Object.fromEntries(Object.entries(value).map(([inner, item]) => [inner, convert(item, inner, inPulse)]));
  };
  return { ...scenario, clock: "obs", stages: convert(scenario.stages) };
}

/** Half have the keys of flares as observers see them. */
export const scenarios = fc.tuple(plainScenarios, maybe(flareKeys)).map(([scenario, keys]) =>
  keys ? flaring(structuredClone(scenario), keys) : scenario
);
