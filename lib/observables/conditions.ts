/** The model's state at one time, and how fast each process acts then. */
import { externalLights } from "../emission/external-compton.ts";
import { locate } from "../evolution/between.ts";
import type { History, State } from "../evolution/history.ts";
import { escapeIndex } from "../evolution/rates.ts";
import { Series } from "../evolution/series.ts";
import type { Span } from "../evolution/span.ts";
import { decadeGrid } from "../numerics/grids.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { weightedSum } from "../numerics/vectors.ts";
import { positionAt } from "../scenario/model.ts";
import type { Zone } from "../scenario/types.ts";
import type { Conditions, MomentQuery, Timescales } from "./types.ts";
import { Viewpoint } from "./viewpoint.ts";

/** A state's values, interpolated to a blob time within its own segment. */
function interpolated(
  states: State[],
  time: number,
  width: number,
  measure: (state: State) => Float64Array,
): Float64Array {
  const out = new Float64Array(width);
  new Series([{ span: states[0].span, states }], width, measure).at(time, out);
  return out;
}

export function conditionsOf(history: History, query: MomentQuery): Conditions {
  const view = new Viewpoint(history.model, query, ["time"]), blobTime = view.blobTime("time", query.time);
  const { states, local } = locate(history, blobTime), { span } = states[0];
  const [opaqueBelow] = interpolated(
    states,
    blobTime,
    1,
    (state) => Float64Array.of(state.emitter(view.zone).selfAbsorptionFrequency() ?? 0),
  );
  return {
    time: blobTime * view.factors.time,
    blobTime,
    stage: span.stage.index,
    radius: span.geometry("blob", local).radius,
    magneticField: span.geometry(view.zone, local).magneticField,
    position: positionAt(history.model, blobTime),
    expanding: span.expanding,
    injection: span.factor("injection", local) * (span.stage.injection?.luminosity ?? 0),
    acceleration: span.factor("acceleration", local),
    selfAbsorptionFrequency: opaqueBelow * view.factors.frequency || undefined,
  };
}

/** The timescales at a time since a span's start. `ownLosses` are those on the zone's own photons, if known. */
export function timescalesIn(
  span: Span,
  zone: Zone,
  time: number,
  gamma: Float64Array,
  ownLosses?: Float64Array,
): Timescales {
  const { model, stage, gains } = span, rates = span.rates(zone, time);
  const tabulated = (losses?: Float64Array) => (x: number, g: number): number =>
    losses ? (g - 1 / g) * cubicAt(losses, x / rates.spacing) : 0;
  const external = stage.cooling.compton && model.fields.length
    ? weightedSum(externalLights(model).map((light) => light.losses), span.fieldDensities(time))
    : undefined;
  const speeds: Record<keyof Timescales["times"], (x: number, g: number) => number> = {
    synchrotron: (_, g) => rates.synchrotron * (g - 1 / g),
    ssc: tabulated(ownLosses),
    externalCompton: tabulated(external),
    adiabatic: (_, g) => rates.adiabatic * (1 - 1 / (g * g)),
    systematic: (x) => rates.gain * gains.systematic(x),
    diffusion: (x) => rates.gain * gains.diffusion(x),
    escape: (x) => span.escapeRate(zone, time) * Math.exp(-escapeIndex(stage, zone) * x),
  };
  const times = Object.entries(speeds)
    .map(([name, speed]) => [name, gamma.map((g) => 1 / Math.max(0, speed(Math.log(g), g)))] as const)
    .filter(([, values]) => values.some(Number.isFinite));
  return { gamma, times: Object.fromEntries(times) };
}

export function timescalesOf(history: History, query: MomentQuery): Timescales {
  const view = new Viewpoint(history.model, query, ["time"]), blobTime = view.blobTime("time", query.time);
  const { states, index, local } = locate(history, blobTime), { span } = states[0], { zone } = view;
  const width = states[index].ownLosses(zone)?.length;
  const own = width ? interpolated(states, blobTime, width, (state) => state.ownLosses(zone)!) : undefined;
  const top = Math.exp(states[index + 1].cells(zone).edges.at(-1) ?? 0);
  const gamma = decadeGrid(1, Math.max(1e8, top), 10).slice(1);
  return span.zones.includes(zone) ? timescalesIn(span, zone, local, gamma, own) : { gamma, times: {} };
}
