/** What a scenario implies before it is run. */
import { synchrotronLoss } from "../emission/synchrotron.ts";
import { escapeRate, type Gains, gainsOf } from "../evolution/rates.ts";
import { injectedCells, Span, switchTimes } from "../evolution/span.ts";
import { totalCount } from "../numerics/cells.ts";
import { decadeGrid } from "../numerics/grids.ts";
import { boundary } from "../numerics/roots.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { frameFactors } from "../physics/frames.ts";
import { energyDensityAt } from "../scenario/fields.ts";
import { buildModel, geometryAt, type Model, type PlacedStage, positionAt } from "../scenario/model.ts";
import { type Entry, parametersOf } from "../scenario/parameters.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { Scenario, Zone } from "../scenario/types.ts";
import { timescalesIn } from "./conditions.ts";
import type { Timescales } from "./types.ts";

/** A scenario laid out for reading. Stage figures are in the blob's frame. */
export interface Setup {
  /** Every key, defaults included. */
  parameters: Entry[];
  /** Figures for the source as a whole. */
  figures: Entry[];
  /** Each stage's figures, and each zone's timescales once the stage's acceleration and expansion are on. */
  stages: { name: string; figures: Entry[]; timescales: Partial<Record<Zone, Timescales>> }[];
}

type Row = [name: string, value: number | undefined, unit?: string];

function entries(rows: Row[]): Entry[] {
  return rows.flatMap(([name, value, unit = ""]) =>
    value !== undefined && Number.isFinite(value) ? [{ name, value, unit }] : []
  );
}

/** The Lorentz factors at which an accelerator's synchrotron loss overtakes A, D / γ and 2D / γ, where it does. */
export function balanceEnergies(model: Model, stage: PlacedStage): { name: string; gamma: number }[] {
  if (!stage.accelerator || !stage.cooling.synchrotron) return [];
  const gains: Gains = gainsOf(stage), loss = synchrotronLoss(geometryAt(stage, "accelerator", 0).magneticField);
  const terms: [string, (x: number) => number][] = [
    ["A", gains.systematic],
    ["D", gains.diffusion],
    ["2D/γ", (x) => 2 * gains.diffusion(x)],
  ];
  return terms.flatMap(([name, speed]) => {
    const gaining = (x: number): boolean => speed(x) > 2 * loss * Math.sinh(x),
      top = Math.min(model.ceiling, gains.turbulent - 1e-9);
    return gaining(0) && !gaining(top) ? [{ name, gamma: Math.exp(boundary(gaining, 0, top)) }] : [];
  });
}

function stageFigures(model: Model, stage: PlacedStage): Entry[] {
  const { accelerator, expansion, duration } = stage, { turbulent, coherent } = gainsOf(stage);
  const cooling = (zone: Zone): number => 1 / (1e8 * synchrotronLoss(geometryAt(stage, zone, 0).magneticField));
  const end = expansion && geometryAt(stage, "blob", duration);
  return entries([
    ["observed duration", duration * frameFactors("obs", model).time, "s"],
    ["light-crossing time R/c", stage.radius / SPEED_OF_LIGHT, "s"],
    ["blob escape time at γ = 1", 1 / escapeRate(stage, "blob", 0), "s"],
    ["synchrotron cooling time at γ = 1e8", cooling("blob"), "s"],
    ["electrons injected", stage.injection && totalCount(injectedCells(model, stage)), "1/s"],
    ["accelerator volume", accelerator && geometryAt(stage, "accelerator", 0).volume, "cm3"],
    ["accelerator escape time at γ = 1", 1 / escapeRate(stage, "accelerator", 0), "s"],
    ["accelerator cooling time at γ = 1e8", accelerator && cooling("accelerator"), "s"],
    ["γ_turb", Math.exp(turbulent)],
    ["γ_coh", Math.exp(coherent)],
    ...balanceEnergies(model, stage).map(({ name, gamma }): Row => [`cooling balances ${name} at γ`, gamma]),
    ["final radius", end?.radius, "cm"],
    ["final magnetic field", end?.magneticField, "G"],
    ["final position", positionAt(model, stage.offset + duration), "cm"],
  ]);
}

function stageTimescales(model: Model, stage: PlacedStage): Setup["stages"][number]["timescales"] {
  const times = switchTimes(stage), gamma = decadeGrid(10, 1e8, 1);
  const spans = times.slice(1).map((end, i) => new Span(model, stage, times[i], end, false));
  return Object.fromEntries(spans[0].zones.map((zone) => {
    const span = spans.find((s) => zone === "blob" ? s.expanding : s.acceleration) ?? spans[0];
    const { times = [0], factors = [0] } = zone === "accelerator" && span.acceleration || {};
    return [zone, timescalesIn(span, zone, times[factors.indexOf(Math.max(...factors))], gamma.slice())];
  }));
}

/**
 * A scenario's parameters with their units, its derived figures and its timescales, without running it.
 *
 * @example
 * ```ts
 * import { describeSetup, example } from "@flarewake/flarewake";
 *
 * const { figures } = describeSetup(example("flare-and-expansion")).stages[0];
 * const crossing = figures.find(({ name }) => name === "light-crossing time R/c");
 * ```
 */
export function describeSetup(scenario: Scenario): Setup {
  const model = buildModel(resolveScenario(scenario));
  return {
    parameters: parametersOf(model.scenario),
    figures: entries([
      ["Doppler factor δ", model.doppler],
      ["Lorentz factor Γ", model.lorentzFactor],
      ["viewing angle", model.viewingAngle, "deg"],
      ["luminosity distance", model.distance, "cm"],
      ["observed duration", model.duration * frameFactors("obs", model).time, "s"],
      ...model.fields.flatMap((field): Row[] => [
        [`${field.name}: radius`, field.radius, "cm"],
        [`${field.name}: energy density at the start`, energyDensityAt(field, positionAt(model, 0)), "erg/cm3"],
      ]),
    ]),
    stages: model.stages.map((stage) => ({
      name: stage.name,
      figures: stageFigures(model, stage),
      timescales: stageTimescales(model, stage),
    })),
  };
}
