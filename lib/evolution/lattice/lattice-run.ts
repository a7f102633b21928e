/**
 * A blob's run on a fixed lattice: the same timeline, processes and kernels as the general engine, with nothing that
 * adapts and nothing for the ledger. States are computed only as far as they are asked for.
 */
import { heldSpan } from "../../blob/held.ts";
import type { Model } from "../../blob/model.ts";
import { type Span, sphereVolume } from "../../blob/span.ts";
import { Emitter } from "../../emission/emitter.ts";
import { nodesOnCells } from "../../emission/nodes.ts";
import { scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { REST_ENERGY, THOMSON_CROSS_SECTION } from "../../physics/constants.ts";
import { coolingSpeed, ratesAt } from "../../processes/rates.ts";
import type { LatticeLevel } from "../../scenario/resolution.ts";
import type { ResolvedInjection } from "../../scenario/resolved.ts";
import { type Lattice, latticeOf, type Quadrature } from "../../solvers/lattice/lattice.ts";
import { type LatticeElectrons, LatticeZones } from "../../solvers/lattice/lattice-zones.ts";
import type { Parcels } from "../../solvers/lattice/parcels.ts";
import { BeyondLattice, type LatticeState, SpanMarch } from "./march.ts";
import { timeGrid } from "./time-grid.ts";

/** The lattice reaches to where an accelerator's steady spectrum has fallen by this many e-folds. */
const FALL = 35;

/** How high an accelerator can bring electrons that start as high as `from`. */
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

export class LatticeRun {
  /** For each span, its states' times from its start. The last ones lie past its end. */
  readonly times: Float64Array[];
  readonly #level: LatticeLevel;
  readonly #lattice: Lattice;
  readonly #cells: number = 0;
  readonly #given: Quadrature | undefined;
  readonly #injected = new Map<ResolvedInjection["spectrum"], Quadrature>();
  readonly #marches: SpanMarch[] = [];
  #frozen?: LatticeState;

  /** The model's resolution has the level's `seedSpacing`. */
  constructor(readonly model: Model, level: LatticeLevel) {
    if (model.scenario.photons === "kinetic") throw new BeyondLattice();
    const { timeline, plan: { blob: { electrons, radius } } } = model, density = electrons?.density;
    const lattice = this.#lattice = latticeOf(model.floor, model.ceiling, level.width);
    this.#level = level;
    this.#given = electrons?.density ? lattice.quadrature(electrons.spectrum) : undefined;
    let top = this.#given?.edges.at(-1) ?? model.floor;
    for (const span of timeline.spans) {
      for (const { injection: { spectrum } } of span.injections) {
        if (!this.#injected.has(spectrum)) this.#injected.set(spectrum, lattice.quadrature(spectrum));
        top = Math.max(top, this.#injected.get(spectrum)!.edges.at(-1)!);
      }
      if (span.acceleration) {
        top = Math.max(top, reachOf(model, span, Math.min(top, span.widestGains.turbulent), level.width));
      }
    }
    const meanSquare = this.#given?.counts.reduce((sum, n, k) => sum + n * Math.exp(2 * this.#given!.lnGamma[k]), 0);
    const dominance = meanSquare ? THOMSON_CROSS_SECTION * radius * density! * meanSquare : 0;
    this.times = timeline.frozen ? [Float64Array.of(0)] : timeGrid(model, level.pace, { top, dominance });
    // A cell's mean speed takes in one edge beyond it, and the top edge has none of its own.
    this.#cells = lattice.cellsTo(Math.max(top, model.floor + 2 * level.width) + 2 * level.width);
  }

  #solverFor(span: Span): LatticeZones {
    const injected = span.injections.map(({ injection: { spectrum, luminosity } }) => {
      const shape = this.#injected.get(spectrum)!;
      const energy = REST_ENERGY * shape.counts.reduce((sum, count, k) => sum + count * Math.exp(shape.lnGamma[k]), 0);
      return this.#lattice.project(shape, luminosity / energy, this.#cells);
    });
    return new LatticeZones(this.model, span, this.#lattice, this.#cells, injected);
  }

  /** The given electrons, with their spectrum's own edges. */
  #givenParcels(): Parcels {
    const { lnGamma = new Float64Array(), counts = lnGamma } = this.#given ?? {},
      { electrons, radius } = this.model.plan.blob;
    const total = (electrons?.density ?? 0) * sphereVolume(radius);
    return { lnGamma, inverse: lnGamma.map((x) => Math.exp(-x)), counts: counts.map((share) => share * total) };
  }

  /** The electrons with which a span starts. Without an accelerator, those left in the last one join the blob. */
  #startOf(solver: LatticeZones, before?: SpanMarch): LatticeElectrons {
    const { span } = solver, steady = !before && this.model.plan.blob.electrons === "steady";
    const found = steady
      ? SpanMarch.steady(this.#solverFor(heldSpan(span, span.duration)))
      : before?.atEnd() ?? this.#givenParcels();
    if (!Array.isArray(found) && (solver.lastFed <= 0 || !span.injections.length)) return found;
    const [blob, accelerator = scratch.doubles(blob.length)] = Array.isArray(found)
      ? found
      : [this.#lattice.project(found, 1, this.#cells)];
    if (span.zones.length > 1) return [blob, accelerator];
    addScaled(blob, accelerator, 1);
    return [blob];
  }

  #march(index: number): SpanMarch {
    // Earlier spans come first, in a loop, because a stage can have thousands.
    for (let s = this.#marches.length; s <= index; s++) {
      const span = this.model.timeline.spans[s], before = this.#marches[s - 1], solver = this.#solverFor(span);
      const start = this.#startOf(solver, before), gained = before?.span.stage === span.stage ? before.gained : 0;
      this.#marches.push(new SpanMarch(solver, this.times[s], this.#level, start, gained));
    }
    return this.#marches[index];
  }

  #frozenState(): LatticeState {
    const { lnGamma, inverse, counts } = this.#givenParcels(), { timeline, resolution } = this.model;
    const nodes = nodesOnCells(this.#given?.edges ?? new Float64Array(), lnGamma, inverse, counts);
    return { emitters: [new Emitter(nodes, timeline.spans[0].geometry("blob", 0), resolution.seedSpacing)] };
  }

  /** A span's state by its place in `times`. */
  state(span: number, index: number): LatticeState {
    return this.model.timeline.frozen ? this.#frozen ??= this.#frozenState() : this.#march(span).state(index);
  }
}
