/** Limits on time steps that are known before a step is taken. */
import { properSpeed } from "../physics/beaming.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { positionAt } from "../scenario/model.ts";
import type { State } from "./history.ts";
import { significantRange } from "./mesh.ts";
import { coolingSpeed, escapeIndex } from "./rates.ts";
import type { Span } from "./span.ts";
import type { Stepper } from "./stepper.ts";

/** A span's first step: short against every process, because the first few states cannot be checked. */
export function firstStep({ span, injected }: Stepper, state: State): number {
  const { gains, model, stage } = span, { resolution } = model;
  const energies = [injected, ...span.zones.map((zone) => state.cells(zone))]
    .flatMap(({ edges }) => edges.length ? [edges[0], edges.at(-1)!] : []);
  let fastest = span.expanding ? stage.expansion!.speed * SPEED_OF_LIGHT / span.geometry("blob", 0).radius : 0;
  for (const { radius, falloff } of model.fields) {
    const speed = properSpeed(model.lorentzFactor) * SPEED_OF_LIGHT;
    if (radius) fastest = Math.max(fastest, falloff * speed / Math.max(radius, positionAt(model, span.offset)));
  }
  for (const zone of span.zones) {
    const rates = span.rates(zone, 0, state.ownLosses(zone));
    for (const x of energies) {
      const escape = span.escapeRate(zone, 0) * Math.exp(-escapeIndex(stage, zone) * x);
      const gain = rates.gain * (gains.systematic(x) + 10 * gains.diffusion(x));
      fastest = Math.max(fastest, coolingSpeed(rates, x, Math.exp(x)), escape, gain);
    }
  }
  // A filling zone turns opaque at each radio frequency in its own time, which no rate foretells.
  const share = span.injection || state.cells("accelerator").counts.length ? 2e-3 : 1;
  const step = Math.min(share * resolution.promise * span.duration, 2 * resolution.promise / fastest);
  return Math.max(step, 1e-18 * span.duration);
}

/** The largest change of a logarithm that the scenario itself makes in a rate between two times. */
export function imposedChange(span: Span, from: number, to: number): number {
  const growth = Math.log(span.geometry("blob", to).radius / span.geometry("blob", from).radius);
  const relative = (a: number, b: number, floor: number): number => Math.abs(a - b) / (Math.max(a, b) + floor) || 0;
  const early = span.fieldDensities(from), late = span.fieldDensities(to), first = span.fieldDensities(0);
  return Math.max(
    growth * Math.max(1, 2 * (span.stage.expansion?.fieldIndex ?? 0)),
    relative(span.factor("acceleration", from), span.factor("acceleration", to), 0),
    ...early.map((density, f) => relative(density, late[f], 1e-9 * first[f])),
  );
}

/** The times at which steps must land: each point of a profile, and the span's end. */
export function landings({ injection, acceleration, duration }: Span): number[] {
  const inside = [...injection?.times ?? [], ...acceleration?.times ?? []].sort((a, b) => a - b)
    .filter((time, i, all) => time > (all[i - 1] ?? 0) * (1 + 1e-9) && time < duration * (1 - 1e-9));
  return [...inside, duration];
}

/**
 * How many of the solver's steps an interval needs, in which the accelerator changes by `change` e-folds. Simpson's
 * rule carries a large change into the blob, unless the blob cools or empties so fast that it follows the last moment.
 */
export function feedSteps(state: State, duration: number, change: number): number {
  const { span, time } = state, { stepChange } = span.model.resolution, cells = state.cells("accelerator");
  if (!cells.counts.length || !span.stage.accelerator?.escape) return change / (6 * stepChange);
  const rates = span.rates("blob", time, state.ownLosses("blob")), index = escapeIndex(span.stage, "blob");
  const response = significantRange(cells, 1e-3).map((i) => cells.edges[i]).map((x) =>
    6 * coolingSpeed(rates, x, Math.exp(x)) + span.escapeRate("blob", time) * Math.exp(-index * x)
  );
  // Without diffusion the outflow has sharp edges, which three moments carry less far.
  return Math.max(
    change / (span.stage.accelerator.diffusion ? 6 : 2),
    Math.min(change, Math.max(...response) * duration / 8),
  ) / stepChange;
}
