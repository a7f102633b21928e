/**
 * A blob's run on the grid engine. It has the same timeline and processes as the adaptive engine, but its grids never
 * adapt and it keeps no energy ledger. States are computed only up to the latest time that is asked for.
 */
import { heldSpan } from "../../blob/held.ts";
import { buildModels, type Model } from "../../blob/model.ts";
import { type Span, sphereVolume } from "../../blob/span.ts";
import { scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { REST_ENERGY, THOMSON_CROSS_SECTION } from "../../physics/constants.ts";
import { coolingSpeed, ratesAt } from "../../processes/rates.ts";
import { levelOf } from "../../scenario/resolution.ts";
import type { ResolvedInjection, ResolvedScenario } from "../../scenario/resolved.ts";
import type { Evolution, Fluxes, TimeSum } from "../engine.ts";
import { type ElectronCells, electronCells } from "./cells.ts";
import { ElectronSolver, type GridElectrons } from "./electron-solver.ts";
import { Radiation, type ZonePhotons } from "./emitter.ts";
import type { GridLevel } from "./levels.ts";
import { type GridState, SpanMarch } from "./march.ts";
import type { Parcels } from "./parcels.ts";
import { timeGrid } from "./time-grid.ts";
import { stencilsIn } from "./stencils.ts";
import { GridSums } from "./time-sums.ts";

/** The cells reach to where an accelerator's steady spectrum has fallen by this many e-folds. */
const FALL = 35;

/** The highest ln γ to which an accelerator can bring electrons that start at ln γ = `from`. */
function reachOf(model: Model, span: Span, from: number, width: number): number {
  const gains = span.widestGains, times = [0, span.duration, ...span.pulses.map(({ time }) => Math.max(0, time))];
  const gain = Math.max(...[...times, ...span.acceleration!.corners].map(span.acceleration!.at));
  const losses = times.map((time) => ratesAt(model, { span, zone: "accelerator", time }));
  let top = from;
  for (let fall = 0; fall < FALL && top < Math.min(model.ceiling, gains.turbulent); top += width) {
    const diffusion = gain * gains.diffusion(top),
      cooling = Math.min(...losses.map((rates) => coolingSpeed(rates, top, Math.exp(top))));
    const drift = gain * gains.systematic(top) + 3 * diffusion - cooling;
    fall = drift > 0 ? 0 : fall - width * (drift / diffusion || 0);
  }
  return top + 2 * width;
}

/** Σ N γ^power. */
function momentOf({ counts, inverse }: Parcels, power: 1 | 2): number {
  let sum = 0;
  for (let k = 0; k < counts.length; k++) sum += counts[k] / (power === 1 ? inverse[k] : inverse[k] * inverse[k]);
  return sum;
}

/** The photons of an accelerator that has ended join the blob's. */
function joinedPhotons([blob, accelerator]: ZonePhotons[]): ZonePhotons {
  const counts = scratch.copy(blob.counts);
  if (accelerator) addScaled(counts, accelerator.counts, 1);
  return { counts, begin: 0, end: counts.length };
}

export class GridRun implements Evolution {
  /** For each span, its states' times from its start. The last ones lie past its end. */
  readonly times: Float64Array[];
  readonly bandSpacing: number;
  #stencils?: ReturnType<typeof stencilsIn>[];
  readonly #level: GridLevel;
  readonly #cells: ElectronCells;
  /** How many cells the electrons can fill. */
  readonly #count: number;
  readonly #radiation: Radiation;
  /** The initial electrons, if the scenario gives their density and spectrum. */
  readonly #given: Parcels | undefined;
  readonly #spectra = new Map<ResolvedInjection["spectrum"], Parcels>();
  readonly #marches: SpanMarch[] = [];

  /** The model's `seedSpacing` is the level's `photonSpacing`. */
  constructor(readonly model: Model, level: GridLevel) {
    const { timeline, plan: { blob: { electrons, radius } } } = model, { cellWidth } = level;
    const cells = this.#cells = electronCells(model.floor, model.ceiling, cellWidth);
    this.#level = level;
    this.bandSpacing = level.bandSpacing;
    let top = model.floor, dominance = 0;
    if (electrons?.density) {
      const { counts, lnGamma } = this.#given = cells.parcelsOfSpectrum(electrons.spectrum);
      dominance = THOMSON_CROSS_SECTION * radius * electrons.density * momentOf(this.#given, 2);
      for (let k = 0; k < counts.length; k++) counts[k] *= electrons.density * sphereVolume(radius);
      top = lnGamma.at(-1)!;
    }
    for (const span of timeline.spans) {
      for (const { injection: { spectrum } } of span.injections) {
        if (!this.#spectra.has(spectrum)) this.#spectra.set(spectrum, cells.parcelsOfSpectrum(spectrum));
        top = Math.max(top, this.#spectra.get(spectrum)!.lnGamma.at(-1)!);
      }
      if (span.acceleration) {
        top = Math.max(top, reachOf(model, span, Math.min(top, span.widestGains.turbulent), cellWidth));
      }
    }
    this.times = timeline.frozen ? [Float64Array.of(0)] : timeGrid(model, level.pace, { top, dominance });
    // Two spare cells lie above the electrons: a cell's mean speed uses one edge beyond it, and the top edge has no
    // speed.
    this.#count = cells.countTo(Math.max(top, model.floor + 2 * cellWidth) + 2 * cellWidth);
    this.#radiation = new Radiation(level.photonSpacing, cells.edges[this.#count]);
  }

  /** Each of a scenario's blobs, the main one first. Nothing is evolved yet. */
  static of(scenario: ResolvedScenario, level: GridLevel): GridRun[] {
    const resolution = { ...levelOf("standard"), seedSpacing: level.photonSpacing };
    return buildModels(scenario, resolution).map((model) => new GridRun(model, level));
  }

  get stateTimes(): number[] {
    const { spans, duration } = this.model.timeline;
    const inside = (span: Span, s: number): number[] =>
      Array.from(this.times[s].filter((time) => time < span.duration), (time) => span.offset + time);
    return [...spans.flatMap(inside), duration];
  }

  get streamParts(): number {
    return this.#level.streamParts;
  }

  #solverFor(span: Span): ElectronSolver {
    const injected = span.injections.map(({ injection: { spectrum, luminosity } }) => {
      const shape = this.#spectra.get(spectrum)!, rate = luminosity / (REST_ENERGY * momentOf(shape, 1));
      return this.#cells.addParcels(scratch.doubles(2 * this.#count), shape, rate);
    });
    return new ElectronSolver(this.model, span, this.#cells, this.#count, injected);
  }

  /** The electrons with which a span starts. Without an accelerator, those left in the last one join the blob. */
  #electronsFor({ span, supplyEnd }: ElectronSolver, { moments, parcels }: GridElectrons): GridElectrons {
    const zones = span.zones.map(() => scratch.doubles(2 * this.#count));
    moments.forEach((own, z) => addScaled(zones[Math.min(z, zones.length - 1)].subarray(0, own.length), own, 1));
    // Newly injected electrons end up as parcels too. So that parcels do not multiply, the earlier ones go back into
    // the cells.
    if (!parcels || supplyEnd <= 0 || (supplyEnd === Infinity && !span.injections.length)) {
      return { moments: zones, parcels };
    }
    this.#cells.addParcels(zones[0], parcels, 1);
    return { moments: zones };
  }

  #start(index: number): SpanMarch {
    const span = this.model.timeline.spans[index], before: SpanMarch | undefined = this.#marches[index - 1];
    const marchOf = (solver: ElectronSolver): SpanMarch =>
      new SpanMarch(solver, this.#radiation, this.times[index], this.#level);
    const steady = !before && this.model.plan.blob.electrons === "steady";
    const found = steady ? marchOf(this.#solverFor(heldSpan(span, span.duration))).steady() : before?.atEnd();
    const solver = this.#solverFor(span), march = marchOf(solver), held = found?.photons;
    const photons = held &&
      (held.length === span.zones.length
        ? held
        : span.zones.map((_, z) =>
          z ? { counts: this.#radiation.kernels.grid.dark, begin: 0, end: 0 } : joinedPhotons(held)
        ));
    march.start(this.#electronsFor(solver, found?.electrons ?? { moments: [], parcels: this.#given }), photons);
    if (before?.span.stage === span.stage) march.gained = before.gained;
    return march;
  }

  /** The state at `times[span][index]`. */
  state(span: number, index: number): GridState {
    // Earlier spans come first, in a loop, because a stage can have thousands.
    while (this.#marches.length <= span) this.#marches.push(this.#start(this.#marches.length));
    return this.#marches[span].state(index);
  }

  sums(fluxes: Fluxes, weightings: ((sum: TimeSum) => void)[]): Float64Array {
    const { timeline } = this.model;
    this.#stencils ??= timeline.spans.map((span, s) => stencilsIn(span, this.times[s]));
    const sums = new GridSums(timeline, this.times, this.#stencils);
    for (const addTerms of weightings) sums.addRow(addTerms);
    return sums.of(fluxes.of(sums.needed.map(([span, index]) => this.state(span, index))), fluxes.width);
  }
}
