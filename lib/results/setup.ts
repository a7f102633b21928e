/** What a scenario implies before it is run. */
import { injectedCells } from "../blob/electrons.ts";
import { buildModels, type Model } from "../blob/model.ts";
import type { Span } from "../blob/span.ts";
import type { PlacedStage } from "../blob/stage.ts";
import { totalEnergyDensity } from "../emission/beams/cones.ts";
import { discInnerRadius } from "../emission/beams/rings.ts";
import { synchrotronLoss } from "../emission/synchrotron.ts";
import { initialZones } from "../engines/adaptive/stages.ts";
import { State } from "../engines/adaptive/history/state.ts";
import { totalCount } from "../numerics/cells.ts";
import { decadeGrid } from "../numerics/grids.ts";
import { boundary } from "../numerics/roots.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { illuminatorOf } from "../processes/directional-compton.ts";
import { injectionsOf } from "../scenario/blobs.ts";
import { energyDensityAt, type PhotonField } from "../scenario/fields.ts";
import { flickersOf, knotCount } from "../scenario/flicker.ts";
import { type Entry, parametersOf } from "../scenario/parameters.ts";
import { extremeOf } from "../scenario/profile.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import { meanRate } from "../scenario/stream.ts";
import type { FrozenScenario, Scenario, Zone } from "../scenario/types.ts";
import { timescalesAt } from "./conditions.ts";
import { energeticsAt, energeticsEntries } from "./energetics.ts";
import type { Timescales } from "./types.ts";

/** A scenario laid out for reading. Stage figures are in the blob's frame. */
export interface Setup extends BlobSetup {
  /** Every key, defaults included. */
  parameters: Entry[];
  /** The same for each other blob, where the scenario has any. */
  otherBlobs?: (BlobSetup & { name: string })[];
}

/** One blob laid out for reading. */
export interface BlobSetup {
  /** Figures for the source as a whole. */
  figures: Entry[];
  /** Energy densities, jet powers and the shortest variability time at the start. */
  energetics: Entry[];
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
export function balanceEnergies(model: Model, span: Span): { name: string; gamma: number }[] {
  const { accelerator, cooling } = span.stage.given;
  if (!accelerator || !cooling.synchrotron) return [];
  const gains = span.gains(0), loss = synchrotronLoss(span.geometry("accelerator", 0).magneticField);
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

/** `spans` are the stage's. */
function stageFigures(model: Model, stage: PlacedStage, spans: Span[]): Entry[] {
  const [first] = spans, last = spans.at(-1)!, { accelerator } = stage.given, { turbulent, coherent } = first.gains(0);
  const cooling = (zone: Zone): number => 1 / (1e8 * synchrotronLoss(first.geometry(zone, 0).magneticField));
  const end = stage.expansion && last.geometry("blob", last.duration), { frozen } = model.timeline;
  return entries([
    ["observed duration", frozen ? undefined : stage.clock.observedTime(stage.duration), "s"],
    ["duration in the blob's frame", stage.clock.writesBlobTime ? undefined : stage.duration, "s"],
    ["light-crossing time R/c", stage.radius / SPEED_OF_LIGHT, "s"],
    ["blob escape time at γ = 1", 1 / first.escapeRate("blob", 0), "s"],
    ["synchrotron cooling time at γ = 1e8", cooling("blob"), "s"],
    ...injectionsOf(stage.given).map(([key, injection]): Row => [
      key === "injection" ? "electrons injected" : `electrons injected: ${injection.name}`,
      totalCount(injectedCells(model, injection)),
      "1/s",
    ]),
    ["accelerator volume", accelerator && first.geometry("accelerator", 0).volume, "cm3"],
    ["accelerator escape time at γ = 1", 1 / first.escapeRate("accelerator", 0), "s"],
    ["accelerator cooling time at γ = 1e8", accelerator && cooling("accelerator"), "s"],
    ["γ_turb", Math.exp(turbulent)],
    ["γ_coh", Math.exp(coherent)],
    ...balanceEnergies(model, first).map(({ name, gamma }): Row => [`cooling balances ${name} at γ`, gamma]),
    ["final radius", end?.radius, "cm"],
    ["final magnetic field", end?.magneticField, "G"],
    ["final position", frozen ? undefined : last.position(last.duration), "cm"],
  ]);
}

function stageTimescales(model: Model, spans: Span[]): BlobSetup["stages"][number]["timescales"] {
  return Object.fromEntries(spans[0].zones.map((zone) => {
    const span = spans.find((s) => zone === "blob" ? s.expanding : s.acceleration) ?? spans[0];
    const time = zone === "accelerator" && span.acceleration ? extremeOf(span.acceleration, span.duration, -1).time : 0;
    return [zone, timescalesAt(model, { span, zone, time }, decadeGrid(10, 1e8, 1))];
  }));
}

function fieldFigures(field: PhotonField, position: number): Row[] {
  const density = field.geometry === "isotropic"
    ? energyDensityAt(field, position)
    : totalEnergyDensity(illuminatorOf(field).cones(position));
  return [
    field.geometry === "disc"
      ? [`${field.name}: inner radius`, discInnerRadius(field.luminosity, field.spectrum.temperature), "cm"]
      : [`${field.name}: radius`, field.radius, "cm"],
    [`${field.name}: energy density at the start`, density, "erg/cm3"],
  ];
}

/** `index` is the blob's, the main one first. */
function blobSetup(model: Model, index: number): BlobSetup {
  const { plan: { beaming, blob, stream }, timeline } = model, { spans } = timeline;
  const life = timeline.observedTime(timeline.duration) - timeline.observedTime(0);
  const first = State.of(model, spans[0], 0, initialZones(model).zones);
  const spansOfStage = Map.groupBy(spans, ({ stage }) => stage);
  return {
    figures: entries([
      ["Doppler factor δ", beaming.doppler],
      ["Lorentz factor Γ", beaming.lorentzFactor],
      ["viewing angle", beaming.viewingAngle, "deg"],
      ["luminosity distance", model.distance, "cm"],
      [stream ? "observed duration of one blob" : "observed duration", timeline.frozen ? undefined : life, "s"],
      ["mean observed time between two blobs, without flicker", stream && 1 / meanRate(stream), "s"],
      ["blobs within their stages at once", stream && meanRate(stream) * life],
      ...flickersOf(model.scenario).filter(({ blob }) => blob === index).map((
        { where, flicker, duration },
      ): Row => [`knots of ${where}`, knotCount(flicker, duration)]),
      ...model.fields.flatMap((field) => fieldFigures(field, blob.position)),
    ]),
    energetics: energeticsEntries(energeticsAt(model, first.moment("blob"), first.emitter("blob"))),
    stages: timeline.stages.map((stage) => {
      const own = spansOfStage.get(stage)!;
      return {
        name: stage.given.name,
        figures: stageFigures(model, stage, own),
        timescales: stageTimescales(model, own),
      };
    }),
  };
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
export function describeSetup(scenario: Scenario | FrozenScenario): Setup {
  const [main, ...others] = buildModels(resolveScenario(scenario));
  const otherBlobs = others.map((model, i) => ({ name: model.plan.name, ...blobSetup(model, i + 1) }));
  return { parameters: parametersOf(main.scenario), ...blobSetup(main, 0), ...others.length > 0 && { otherBlobs } };
}
