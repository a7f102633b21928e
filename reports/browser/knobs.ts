/** The live model's sliders: which keys a scenario offers, and how far each may move. */
import { type Beaming, dopplerReach } from "../../lib/physics/beaming.ts";
import { formatNumber, readQuantity } from "../../lib/physics/units.ts";
import { blobsOf, injectionsOf } from "../../lib/scenario/blobs.ts";
import { dimensionOf, unitOf } from "../../lib/scenario/parameters.ts";
import type { ResolvedProfile, ResolvedScenario, ResolvedStage } from "../../lib/scenario/resolved.ts";
import { unitText } from "../charts/format.ts";
import { along } from "../charts/spec.ts";
import { element } from "./dom.ts";

export interface Knob {
  path: string;
  label: string;
  value: number;
  range: [number, number];
  log: boolean;
  /** Other keys to set while this one is moved. */
  also?: Record<string, unknown>;
}

/** Only so many stages of a blob, and pulses of a profile, get sliders. */
const MOST_STAGES = 6, MOST_PULSES = 3;

/** A logarithmic slider from `value` over `reach` to `value` times it. None for a value that is absent or zero. */
function around(path: string, label: string, value: number | undefined, reach = 10, most = Infinity): Knob[] {
  return value ? [{ path, label, value, range: [value / reach, Math.min(most, value * reach)], log: true }] : [];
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

function stageKnobs(at: string, stage: ResolvedStage): Knob[] {
  const { duration, accelerator, expansion } = stage;
  return [
    ...injectionsOf(stage).flatMap(([key, { name = "", luminosity, profile }]) => [
      ...around(`${at}.${key}.luminosity`, `${name} luminosity`.trim(), luminosity),
      ...pulseKnobs(`${at}.${key}`, name, profile, duration, false),
    ]),
    ...around(`${at}.accelerator.systematic.time`, "systematic time", accelerator?.systematic?.time, 4),
    ...around(`${at}.accelerator.diffusion.time`, "diffusion time", accelerator?.diffusion?.time, 4),
    ...around(`${at}.accelerator.magneticField`, "accelerator's B", accelerator?.magneticField),
    ...pulseKnobs(`${at}.accelerator`, "acceleration", accelerator?.profile, duration, true),
    ...pulseKnobs(`${at}.magneticField`, "B", stage.magneticField?.profile, duration, true),
    ...pulseKnobs(`${at}.doppler`, "δ", stage.doppler?.profile, duration, true),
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
  return blobsOf(scenario).flatMap(({ name, prefix, beaming, blob, stages }, b) => {
    const knobs = [
      ...around(`${prefix}blob.magneticField`, "B", blob.magneticField),
      ...around(`${prefix}blob.radius`, "R", blob.radius),
      dopplerKnob(`${prefix}source`, b ? scenario.otherBlobs![b - 1].source : scenario.source, beaming),
      ...around(`${prefix}blob.electrons.density`, "electron density", blob.electrons?.density),
      ...stages.slice(0, MOST_STAGES).flatMap((stage, i) => {
        const own = stageKnobs(`${prefix}stages[${i}]`, stage);
        return stages.length > 1 ? labelled(stage.name, own) : own;
      }),
    ];
    return b ? labelled(name, knobs) : knobs;
  });
}

/** A slider with a box for an exact value. `change` gets a number, or the text typed if it is not one. */
export function knobControl(
  knob: Knob,
  change: (value: number | string) => void,
): { node: HTMLElement; reset(): void } {
  const { path, log, range: [from, to] } = knob,
    unit = unitText(unitOf(path)),
    label = unit ? `${knob.label} (${unit})` : knob.label;
  const slider = element("input", { type: "range", min: "0", max: "200", name: path, ariaLabel: label });
  const box = element("input", { type: "text", name: path, ariaLabel: `${label}, exact value`, spellcheck: false });
  const show = (value: number): void => {
    slider.valueAsNumber =
      Math.round(200 * (log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from))) || 0;
    slider.ariaValueText = box.value = formatNumber(value, 7);
  };
  slider.oninput = () => {
    const value = Number(along({ label, log }, knob.range, slider.valueAsNumber / 200).toPrecision(3));
    slider.ariaValueText = box.value = formatNumber(value);
    change(value);
  };
  box.onchange = () => {
    const value = readQuantity(box.value, dimensionOf(path)!);
    if (typeof value === "number" && value > 0) show(value);
    change(typeof value === "number" ? value : box.value);
  };
  show(knob.value);
  return { node: element("div", { className: "knob" }, label, box, slider), reset: () => show(knob.value) };
}
