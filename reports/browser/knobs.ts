/** The live model's sliders: which keys a scenario offers, and how far each may move. */
import { properSpeed, solveBeaming } from "../../lib/physics/beaming.ts";
import { formatNumber, readQuantity } from "../../lib/physics/units.ts";
import { dimensionOf, keyOf, unitOf } from "../../lib/scenario/parameters.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";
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

export function knobsOf({ source, blob, stages }: ResolvedScenario): Knob[] {
  const around = (path: string, label: string, value: number | undefined, reach = 10, most = Infinity): Knob[] =>
    value ? [{ path, label, value, range: [value / reach, Math.min(most, value * reach)], log: true }] : [];
  const { doppler, lorentzFactor } = solveBeaming(source),
    alone = source.lorentzFactor === undefined && source.viewingAngle === undefined;
  const fastest = alone ? Infinity : 0.999 * (lorentzFactor + properSpeed(lorentzFactor));
  const [beaming] = around("source.doppler", alone ? "δ = Γ" : "δ, at fixed Γ", doppler, 3, Math.max(doppler, fastest));
  return [
    ...around("blob.magneticField", "B", blob.magneticField),
    ...around("blob.radius", "R", blob.radius),
    alone ? beaming : { ...beaming, also: { "source.lorentzFactor": lorentzFactor, "source.viewingAngle": null } },
    ...around("blob.electrons.density", "electron density", blob.electrons?.density),
    ...stages.slice(0, 6).flatMap(({ name, duration, injection, accelerator, expansion }, i): Knob[] => {
      const at = `stages[${i}]`, named = (label: string): string => stages.length > 1 ? `${name}: ${label}` : label;
      return [
        ...around(`${at}.injection.luminosity`, named("luminosity"), injection?.luminosity),
        ...around(`${at}.accelerator.systematic.time`, named("systematic time"), accelerator?.systematic?.time, 4),
        ...around(`${at}.accelerator.diffusion.time`, named("diffusion time"), accelerator?.diffusion?.time, 4),
        ...around(`${at}.accelerator.magneticField`, named("accelerator's B"), accelerator?.magneticField),
        ...expansion
          ? [
            {
              path: `${at}.expansion.start`,
              label: named("start"),
              value: expansion.start,
              range: [0, Math.max(expansion.start, 0.95 * duration)],
              log: false,
            },
            ...around(`${at}.expansion.speed`, named("speed"), expansion.speed, 10, 1),
            {
              path: `${at}.expansion.fieldIndex`,
              label: named("field index"),
              value: expansion.fieldIndex,
              range: [0, Math.max(2.5, expansion.fieldIndex)],
              log: false,
            },
          ] satisfies Knob[]
          : [],
      ];
    }),
  ];
}

/** A slider with a box for an exact value. `change` gets a number, or the text typed if it is not one. */
export function knobControl(
  knob: Knob,
  change: (value: number | string) => void,
): { node: HTMLElement; reset(): void } {
  const { path, log, range: [from, to] } = knob,
    unit = unitText(unitOf(keyOf(path))),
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
    const value = readQuantity(box.value, dimensionOf(keyOf(path))!);
    if (typeof value === "number" && value > 0) show(value);
    change(typeof value === "number" ? value : box.value);
  };
  show(knob.value);
  return { node: element("div", { className: "knob" }, label, box, slider), reset: () => show(knob.value) };
}
