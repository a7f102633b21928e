/** The live model's sliders: which keys a scenario offers, and how far each may move. */
import { type Beaming, dopplerReach } from "../../lib/physics/beaming.ts";
import { formatNumber } from "../../lib/physics/units.ts";
import { blobsOf, injectionsOf } from "../../lib/scenario/blobs.ts";
import { flickerOf } from "../../lib/scenario/flicker.ts";
import { ruleOf, unitOf } from "../../lib/scenario/parameters.ts";
import { FLICKER_RMS, QUANTITIES } from "../../lib/scenario/quantities.ts";
import type { ResolvedFlicker, ResolvedProfile, ResolvedScenario, ResolvedStage } from "../../lib/scenario/resolved.ts";
import { unitText } from "../charts/format.ts";
import type { Span } from "../slider-span.ts";
import { type Slider, slider } from "./slider.ts";

export interface Knob {
  path: string;
  label: string;
  value: number;
  range: Span;
  /** Where that is less than its key allows. */
  most?: number;
  log: boolean;
  /** Other keys to set while this one is moved. */
  also?: Record<string, unknown>;
}

const STOPS = 200;
/** Only so many stages of a blob, and pulses of a profile, get sliders. */
const MOST_STAGES = 6, MOST_PULSES = 3;

/** A logarithmic slider from `value` over `reach` to `value` times it. None for a value that is absent or zero. */
function around(path: string, label: string, value: number | undefined, reach = 10, most = Infinity): Knob[] {
  return value ? [{ path, label, value, range: [value / reach, Math.min(most, value * reach)], most, log: true }] : [];
}

function between(path: string, label: string, value: number, from: number, to: number): Knob {
  return { path, label, value, range: [Math.min(from, value), Math.max(to, value)], log: false };
}

/** `height` also gets a slider where no luminosity stands for it. */
function pulseKnobs(
  at: string,
  label: string,
  profile: ResolvedProfile | undefined,
  duration: number,
  height: boolean,
): Knob[] {
  const pulses = profile && !Array.isArray(profile) ? profile.pulses : [];
  return pulses.slice(0, MOST_PULSES).flatMap((pulse, i) => {
    const path = `${at}.profile.pulses[${i}]`, name = `${label} pulse${pulses.length > 1 ? ` ${i + 1}` : ""}`.trim();
    const scales = "width" in pulse ? { width: pulse.width } : { rise: pulse.rise, decay: pulse.decay };
    return [
      between(`${path}.time`, `${name}: time`, pulse.time, 0, duration),
      ...Object.entries(scales).flatMap(([key, value]) => around(`${path}.${key}`, `${name}: ${key}`, value)),
      ...height || i
        ? [
          between(
            `${path}.height`,
            `${name}: height`,
            pulse.height,
            Math.min(0, 1.5 * pulse.height),
            Math.max(0, 1.5 * pulse.height),
          ),
        ]
        : [],
    ];
  });
}

/** Given `values` leave a flicker nothing to move. */
function flickerKnobs(at: string, label: string, flicker: ResolvedFlicker | undefined): Knob[] {
  if (!flicker || flicker.values) return [];
  const { rms = 0, timescale, slope, seed = 0 } = flicker, name = `${label} flicker`.trim();
  return [
    between(`${at}.rms`, `${name}: rms`, rms, 0, Math.min(FLICKER_RMS[2], 2 * rms || 1)),
    ...around(`${at}.timescale`, `${name}: timescale`, timescale),
    between(`${at}.slope`, `${name}: slope`, slope, QUANTITIES.slope[1], QUANTITIES.slope[2]),
    between(`${at}.seed`, `${name}: seed`, seed, seed, seed + STOPS),
  ];
}

function profileKnobs(...terms: Parameters<typeof pulseKnobs>): Knob[] {
  const [at, label, profile] = terms;
  return [...pulseKnobs(...terms), ...flickerKnobs(`${at}.profile.flicker`, label, flickerOf(profile))];
}

function stageKnobs(at: string, stage: ResolvedStage): Knob[] {
  const { duration, accelerator, expansion } = stage;
  return [
    ...injectionsOf(stage).flatMap(([key, { name = "", luminosity, profile }]) => [
      ...around(`${at}.${key}.luminosity`, `${name} luminosity`.trim(), luminosity),
      ...profileKnobs(`${at}.${key}`, name, profile, duration, false),
    ]),
    ...around(`${at}.accelerator.systematic.time`, "systematic time", accelerator?.systematic?.time, 4),
    ...around(`${at}.accelerator.diffusion.time`, "diffusion time", accelerator?.diffusion?.time, 4),
    ...around(`${at}.accelerator.magneticField`, "accelerator's B", accelerator?.magneticField),
    ...profileKnobs(`${at}.accelerator`, "acceleration", accelerator?.profile, duration, true),
    ...profileKnobs(`${at}.magneticField`, "B", stage.magneticField?.profile, duration, true),
    ...profileKnobs(`${at}.doppler`, "δ", stage.doppler?.profile, duration, true),
    ...expansion
      ? [
        between(`${at}.expansion.start`, "start", expansion.start, 0, 0.95 * duration),
        ...around(`${at}.expansion.speed`, "speed", expansion.speed, 10, 1),
        between(`${at}.expansion.fieldIndex`, "field index", expansion.fieldIndex, 0, 2.5),
      ]
      : [],
  ];
}

function labelled(prefix: string, knobs: Knob[]): Knob[] {
  return knobs.map((knob) => ({ ...knob, label: `${prefix}: ${knob.label}` }));
}

/** δ moves Γ with it where the scenario gives δ alone, and otherwise turns the jet at fixed Γ. */
function dopplerKnob(at: string, given: Partial<Beaming> | undefined, { doppler, lorentzFactor }: Beaming): Knob {
  const alone = given?.doppler !== undefined && given.lorentzFactor === undefined && given.viewingAngle === undefined;
  const fastest = alone ? Infinity : Math.max(doppler, 0.999 * dopplerReach(lorentzFactor));
  const [knob] = around(`${at}.doppler`, alone ? "δ = Γ" : "δ, at fixed Γ", doppler, 3, fastest);
  return alone ? knob : { ...knob, also: { [`${at}.lorentzFactor`]: lorentzFactor, [`${at}.viewingAngle`]: null } };
}

export function knobsOf(scenario: ResolvedScenario): Knob[] {
  return blobsOf(scenario).flatMap(({ name, prefix, beaming, blob, stages, stream }, b) => {
    const knobs = [
      ...around(`${prefix}blob.magneticField`, "B", blob.magneticField),
      ...around(`${prefix}blob.radius`, "R", blob.radius),
      dopplerKnob(`${prefix}source`, b ? scenario.otherBlobs![b - 1].source : scenario.source, beaming),
      ...around(`${prefix}blob.electrons.density`, "electron density", blob.electrons?.density),
      ...around(`${prefix}stream.interval`, "stream: interval", stream?.interval),
      ...stream ? profileKnobs(`${prefix}stream`, "stream", stream.profile, stream.duration, true) : [],
      ...stages.slice(0, MOST_STAGES).flatMap((stage, i) => {
        const own = stageKnobs(`${prefix}stages[${i}]`, stage);
        return stages.length > 1 ? labelled(stage.name, own) : own;
      }),
    ];
    return b ? labelled(name, knobs) : knobs;
  });
}

/** `change` gets the slider's value, or the text that was typed. */
export function knobControl(knob: Knob, change: (entry: number | string) => void): Slider {
  const unit = unitText(unitOf(knob.path)), label = unit ? `${knob.label} (${unit})` : knob.label;
  const [, least, most, whole] = ruleOf(knob.path)!, bounds: Span = [least, Math.min(most, knob.most ?? most)];
  const written = (value: number): string => formatNumber(value, 7);
  return slider({
    ...knob,
    heading: [label],
    label,
    bounds,
    stops: STOPS,
    written,
    change: (entry) => change(whole && typeof entry === "number" ? Math.round(entry) : entry),
  });
}
