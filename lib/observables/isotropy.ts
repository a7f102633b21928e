/** A warning where an isotropic broad-line region or torus misleads, against the shell or ring that it stands for. */
import type { History } from "../history/history.ts";
import type { State } from "../history/state.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../numerics/quadrature.ts";
import { frameFactors } from "../physics/frames.ts";
import { formatNumber } from "../physics/units.ts";
import { directionalCompton } from "../processes/directional-compton.ts";
import { processesOf } from "../processes/list.ts";
import type { Process } from "../processes/process.ts";
import { directionalForm } from "../scenario/fields.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";

/** The relative difference that is worth a warning. */
const NOTABLE = 0.2;
/** A band is judged where it has this share of its peak, as in the accuracy's measure. */
const BRIGHT = 0.05;
/** Where less than this share gets through in either form, the band is dark in both. */
const DARK = 0.01;
/** How many kept states are compared. They crowd where the light changes, so they are taken by their count. */
const STATES = 6;
/** The widest panel in ln ν of a band's three-point rule. */
const PANEL = 2.5;

type NamedBand = ResolvedScenario["lightCurves"][number];

/** A band in one state, with the field in one form. The first two are fluxes before the field's own absorption. */
interface BandFlux {
  field: number;
  total: number;
  /** The share of the total that gets through the field. */
  surviving: number;
}

function sampledStates({ model, segments }: History): State[] {
  const states = segments.flatMap((segment) => segment.states);
  if (model.timeline.frozen) return [states[0]];
  return Array.from({ length: STATES }, (_, k) => states[Math.round((states.length - 1) * (k + 0.5) / STATES)]);
}

/** Observed frequencies, and the weights of ν F_ν at them in the band's measure. */
export function pointsOf(band: NamedBand): [frequency: number, weight: number][] {
  if ("at" in band) return [[band.at, 1]];
  const width = Math.log(band.to / band.from), panels = Math.ceil(width / PANEL);
  return Array.from({ length: 3 * panels }, (_, k) => {
    const frequency = band.from * Math.exp(width * (Math.floor(k / 3) + GAUSS_NODES[k % 3]) / panels);
    return [frequency, GAUSS_WEIGHTS[k % 3] / (band.measure === "photonFlux" ? frequency : 1)];
  });
}

/** For each of the scenario's bands, its flux with each form of a field. The first form is the run's own. */
function bandFluxes(state: State, forms: Process[]): BandFlux[][] {
  const { model, span, time } = state, moment = state.moment("blob"), emitter = state.emitter("blob");
  const { frequency: shift, power } = frameFactors("obs", span.doppler(time), model);
  const others = processesOf(model).filter((process) => process !== forms[0]).map((p) => p.light(moment, emitter));
  const curves = forms.map((form) => form.light(moment, emitter));
  const depths = model.scenario.absorption?.external ? forms.map((form) => form.depthBeyond!(span, time)) : [];
  return model.scenario.lightCurves.map((band) => {
    const sums = forms.map(() => ({ field: 0, total: 0, surviving: 0 }));
    for (const [frequency, weight] of pointsOf(band)) {
      const own = frequency / shift, rest = others.reduce((sum, curve) => sum + curve.at(own), 0);
      sums.forEach((sum, k) => {
        const field = weight * power * curves[k].at(own), total = field + weight * power * rest;
        sum.field += field;
        sum.total += total;
        sum.surviving += total * Math.exp(-(depths[k]?.(own) ?? 0));
      });
    }
    return sums.map(({ field, total, surviving }) => ({ field, total, surviving: total ? surviving / total : 1 }));
  });
}

function differ(a: number, b: number): boolean {
  return Math.abs(a - b) > NOTABLE * b;
}

function percent(share: number): string {
  return share < DARK ? `under ${100 * DARK}%` : `${formatNumber(100 * share, 2)}%`;
}

/** How the two forms of a field differ in a band, if that is notable. `size` is a logarithm that ranks findings. */
function findings([isotropic, directional]: BandFlux[], shape: string): { size: number; text: string }[] {
  const found = [], ratio = isotropic.field / directional.field;
  const dominant = [isotropic, directional].some(({ field, total, surviving }) =>
    field > total / 2 && surviving > DARK
  );
  if (dominant && differ(isotropic.field, directional.field)) {
    const text = ratio > 0 && ratio < Infinity
      ? `its Compton light is ${formatNumber(ratio, 2)} times that of a ${shape}`
      : `it gives ${ratio ? "Compton light" : "no Compton light"} where a ${shape} gives ${ratio ? "none" : "some"}`;
    found.push({ size: Math.abs(Math.log(ratio)), text });
  }
  // Behind a thick absorber a small error of the depth is a large one of the flux, so both must be off.
  const [mine, theirs] = [isotropic.surviving, directional.surviving];
  if (Math.max(mine, theirs) > DARK && differ(mine, theirs) && differ(-Math.log(mine), -Math.log(theirs))) {
    const text = `it lets ${percent(mine)} of the light through where a ${shape} lets ${percent(theirs)}`;
    found.push({ size: Math.abs(Math.log(Math.max(mine, DARK) / Math.max(theirs, DARK))), text });
  }
  return found;
}

/** For each such field, its worst band. Both forms act on the run's own electrons. */
export function isotropyWarnings(history: History): string[] {
  const { model } = history, whose = model.plan.prefix && ` of ${model.plan.prefix.slice(0, -1)}`;
  return model.fields.flatMap((field, i) => {
    const shaped = field.geometry === "isotropic" && directionalForm(field);
    if (!shaped) return [];
    const forms = [processesOf(model).find(({ name }) => name === field.name)!, directionalCompton(shaped, model)!];
    const fluxes = sampledStates(history).map((state) => bandFluxes(state, forms));
    const [worst] = model.scenario.lightCurves.flatMap(({ name }, b) => {
      const totals = fluxes.map((bands) => Math.max(...bands[b].map(({ total }) => total))), peak = Math.max(...totals);
      return fluxes.filter((_, s) => totals[s] > BRIGHT * peak)
        .flatMap((bands) => findings(bands[b], shaped.geometry).map((finding) => ({ ...finding, name })));
    }).sort((a, b) => b.size - a.size);
    return worst
      ? `The field "${field.name}" is taken as isotropic, and in the band "${worst.name}"${whose} ${worst.text}. ` +
        `Set externalFields[${i}].geometry to ${shaped.geometry}.`
      : [];
  });
}
