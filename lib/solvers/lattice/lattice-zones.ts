/** Advancing both zones together on a lattice, through a part of a span. */
import type { Gains } from "../../blob/gains.ts";
import type { Model } from "../../blob/model.ts";
import type { Span } from "../../blob/span.ts";
import { cubicAt } from "../../numerics/interpolation.ts";
import { scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { processesOf } from "../../processes/list.ts";
import type { Process } from "../../processes/process.ts";
import { adiabaticRate } from "../../processes/rates.ts";
import { addOutflow, type Coefficients, solveCooling, solveGaining } from "./galerkin.ts";
import type { Lattice } from "./lattice.ts";
import { copyParcels, moveParcels, type ParcelLosses, type Parcels } from "./parcels.ts";

/** The losses that depend on energy, at the lattice's edges, for each of a span's zones in turn. */
export interface Tables {
  time: number;
  losses: Float64Array[];
}

/** The electrons: each zone's moments, or the blob's parcels once nothing feeds it. */
export type LatticeElectrons = Float64Array[] | Parcels;

/** A pulse has brought all but 3e-4 of its electrons so many widths, or so many decay times, after its centre. */
const WIDTHS = 4, DECAYS = 8;
/** An accelerator that nothing feeds has emptied after so many escape times. */
const ESCAPE_TIMES = 10;

/** The time from which nothing feeds the blob in a span. Infinity if something always does. */
function lastFed(span: Span): number {
  if (span.zones.length > 1) {
    const draining = !span.injections.length && !span.acceleration && span.escapeIndex("accelerator") <= 0;
    return draining ? ESCAPE_TIMES / span.escapeRate("accelerator", 0) : Infinity;
  }
  const ends = span.injections.flatMap(({ injection: { profile } }) =>
    !profile || Array.isArray(profile) || profile.base
      ? [Infinity]
      : profile.pulses.map((pulse) => pulse.time + ("width" in pulse ? WIDTHS * pulse.width : DECAYS * pulse.decay))
  );
  const written = Math.max(0, ...ends);
  return written < Infinity ? span.stage.clock.blobTimeOfWritten(written) - span.start : Infinity;
}

/** The weights of the tables at a time, for the parabola or the line through them. */
function weightsAt(time: number, [a, b = a, c = b]: Tables[]): [number, number, number] {
  const third = c === b ? 0 : (time - a.time) * (time - b.time) / ((c.time - a.time) * (c.time - b.time));
  const second = b === a ? 0 : (time - a.time - third * (c.time - a.time)) / (b.time - a.time);
  return [1 - second - third, second, third];
}

/** Alexander's three-stage SDIRK method: L-stable and of third order. Its last stage is the answer, so fast cooling is exact. */
const DIAGONAL = 0.43586652150845900;
const TIMES = [DIAGONAL, (1 + DIAGONAL) / 2, 1];
/** Each stage's start, as the step's start plus these times what each earlier stage added to its own. */
const SECOND = (1 - DIAGONAL) / 2 / DIAGONAL;
const THIRD = [
  -(6 * DIAGONAL ** 2 - 16 * DIAGONAL + 1) / 4 / DIAGONAL,
  (6 * DIAGONAL ** 2 - 20 * DIAGONAL + 5) / 4 / DIAGONAL,
];

/** A zone's moments are listed in the order of `span.zones`: the blob's, then the accelerator's. */
export class LatticeZones {
  /** The time from which the blob is parcels. */
  readonly lastFed: number;
  readonly #coefficients: Coefficients[];
  /** The acting processes whose loss does not depend on energy, and those whose loss does. */
  readonly #uniform: Process[];
  readonly #shaped: Process[];
  /** The gains at full strength at each edge: the drift, and the diffusion. */
  readonly #drift: Float64Array;
  readonly #spread: Float64Array;
  #gains?: Gains;
  /** For each zone: a stage's start, and what the first two stages added. */
  readonly #work: Float64Array[][];

  /** `injected` has the moments of each of the span's injections at full strength, in `cells` cells. */
  constructor(
    readonly model: Model,
    readonly span: Span,
    readonly lattice: Lattice,
    readonly cells: number,
    readonly injected: Float64Array[],
  ) {
    const { edges, width } = lattice, start = { span, zone: "blob", time: 0 } as const;
    this.lastFed = lastFed(span);
    const acting = processesOf(model).filter((process) => process.loss && process.cools(span.stage.given.cooling));
    this.#shaped = acting.filter((process) => process.loss!(start).shape);
    this.#uniform = acting.filter((process) => !this.#shaped.includes(process));
    [this.#drift, this.#spread] = [scratch.doubles(cells + 1), scratch.doubles(cells + 1)];
    this.#work = span.zones.map(() => TIMES.map(() => scratch.doubles(2 * cells)));
    this.#coefficients = span.zones.map((zone) => {
      const index = span.escapeIndex(zone), escapeSlope = -index * width / 2, escape = scratch.doubles(cells).fill(1);
      for (let i = 0; index && i < cells; i++) {
        escape[i] = Math.exp(-index * (edges[i] + width / 2)) * (1 + escapeSlope ** 2 / 6);
      }
      const diffusion = zone === "accelerator" && span.acceleration ? scratch.doubles(cells + 1) : undefined;
      return { speed: scratch.doubles(cells + 1), diffusion, escapeRate: 0, escape, escapeSlope };
    });
  }

  /** A process's table of losses at the edges, times a scale, added to `target`. */
  addAtEdges(target: Float64Array, table: Float64Array, scale: number): void {
    const { edges } = this.lattice, perSpacing = 1 / this.model.resolution.seedSpacing;
    for (let i = 0; i <= this.cells; i++) target[i] += scale * cubicAt(table, edges[i] * perSpacing);
  }

  /** The losses at a time that depend on energy and that the timeline fixes, for each zone. Undefined if there are none. */
  prescribedLosses(time: number): Float64Array[] | undefined {
    const { span } = this;
    if (!this.#shaped.length) return undefined;
    return span.zones.map((zone) => {
      const sum = scratch.doubles(this.cells + 1);
      for (const process of this.#shaped) {
        const { scale, shape } = process.loss!({ span, zone, time });
        this.addAtEdges(sum, shape!, scale);
      }
      return sum;
    });
  }

  /** A zone's loss over γ² − 1 that is the same at all energies. */
  uniformLoss(z: number, time: number): number {
    const moment = { span: this.span, zone: this.span.zones[z], time };
    return this.#uniform.reduce((sum, process) => sum + process.loss!(moment).scale, 0);
  }

  /** The gains fade out across the cell around γ_turb, so that they change smoothly with it. */
  #setGains(gains: Gains): void {
    if (gains === this.#gains) return;
    const { edges, width } = this.lattice;
    for (let i = 0; i <= this.cells; i++) {
      const open = Math.max(0, Math.min(1, (gains.turbulent - edges[i]) / width)), x = edges[i];
      this.#spread[i] = open && open * gains.diffusion(x);
      this.#drift[i] = open && open * gains.systematic(x) + 3 * this.#spread[i];
    }
    this.#gains = gains;
  }

  /** A zone's coefficients at a time. Its tabulated losses follow the parabola, or the line, through `tables`. */
  #at(z: number, time: number, tables: Tables[]): Coefficients {
    const { span, cells, lattice: { excess, inverse } } = this, zone = span.zones[z], at = this.#coefficients[z];
    const { speed, diffusion } = at,
      uniform = this.uniformLoss(z, time),
      adiabatic = adiabaticRate({ span, zone, time });
    if (tables.length) {
      const [a, b = a, c = b] = tables, [ta, tb, tc] = [a.losses[z], b.losses[z], c.losses[z]];
      const [wa, wb, wc] = weightsAt(time, tables);
      for (let i = 1; i <= cells; i++) {
        const tabulated = wa * ta[i] + wb * tb[i] + wc * tc[i];
        speed[i] = -excess[i] * (uniform + (tabulated > 0 ? tabulated : 0) + adiabatic * inverse[i]);
      }
    } else for (let i = 1; i <= cells; i++) speed[i] = -excess[i] * (uniform + adiabatic * inverse[i]);
    speed[0] = 0;
    if (diffusion) {
      const gain = span.acceleration!.at(time), drift = this.#drift, spread = this.#spread;
      this.#setGains(span.gains(time));
      for (let i = 0; i <= cells; i++) diffusion[i] = gain * spread[i];
      for (let i = 0; i < cells; i++) speed[i] += gain * drift[i];
    }
    at.escapeRate = span.escapeRate(zone, time);
    return at;
  }

  /** Turns each zone's right-hand side into its moments, with the sources at a time. The accelerator feeds the blob. */
  #solve(zones: Float64Array[], time: number, inertia: number, tables: Tables[]): void {
    const { span, lattice: { width } } = this, fed = zones.length - 1;
    this.injected.forEach((moments, i) => addScaled(zones[fed], moments, span.injections[i].factor.at(time)));
    for (let z = fed; z >= 0; z--) {
      const at = this.#at(z, time, tables);
      (at.diffusion ? solveGaining : solveCooling)(zones[z], at, inertia, width);
      if (z) addOutflow(zones[0], zones[z], at);
    }
  }

  /** The moments that the conditions at time zero would hold for ever. */
  steady(tables: Tables[]): Float64Array[] {
    const zones = this.span.zones.map(() => scratch.doubles(2 * this.cells));
    this.#solve(zones, 0, 0, tables);
    return zones;
  }

  #parcelLosses(time: number, tables: Tables[]): ParcelLosses {
    const { span, lattice: { floor, width } } = this,
      table = tables.length ? scratch.doubles(this.cells + 1) : undefined;
    if (table) weightsAt(time, tables).forEach((weight, k) => weight && addScaled(table, tables[k].losses[0], weight));
    return {
      uniform: this.uniformLoss(0, time),
      adiabatic: adiabaticRate({ span, zone: "blob", time }),
      table,
      floor,
      width,
    };
  }

  #move(initial: Parcels, from: number, to: number, tables: Tables[]): Parcels {
    const { span } = this, parcels = copyParcels(initial), times = [from, (from + to) / 2, to];
    const [early, middle, late] = times.map((time) => span.escapeRate("blob", time));
    const losses = times.map((time) => this.#parcelLosses(time, tables));
    moveParcels(parcels, losses, to - from, (early + 4 * middle + late) / 6 * (to - from), span.escapeIndex("blob"));
    return parcels;
  }

  /** The electrons at `to`, from those at `from`. On the lattice that takes `steps` equal steps. */
  advance(initial: LatticeElectrons, from: number, to: number, steps: number, tables: Tables[]): LatticeElectrons {
    if (!Array.isArray(initial)) return this.#move(initial, from, to, tables);
    const handover = Math.max(from, this.lastFed),
      moments = this.#step(initial, from, Math.min(to, handover), steps, tables);
    return handover < to ? this.#move(this.lattice.nodes(moments[0]).points, handover, to, tables) : moments;
  }

  #step(initial: Float64Array[], from: number, to: number, steps: number, tables: Tables[]): Float64Array[] {
    const zones = initial.map((moments) => scratch.copy(moments)),
      size = (to - from) / steps,
      inertia = 1 / (DIAGONAL * size);
    if (!(size > 0)) return zones;
    const n = 2 * this.cells, work = this.#work;
    for (let step = 0; step < steps; step++) {
      for (let stage = 0; stage < TIMES.length; stage++) {
        for (let z = 0; z < zones.length; z++) {
          const y = zones[z], [start, first, second] = work[z];
          // `first` and `second` hold a stage's own start until its answer arrives, and then what that stage added.
          if (stage === 0) { for (let k = 0; k < n; k++) y[k] = (start[k] = y[k]) * inertia; }
          else if (stage === 1) {
            for (let k = 0; k < n; k++) y[k] = (second[k] = start[k] + SECOND * (first[k] = y[k] - start[k])) * inertia;
          } else {for (let k = 0; k < n; k++) {
              y[k] = (start[k] + THIRD[0] * first[k] + THIRD[1] * (y[k] - second[k])) * inertia;
            }}
        }
        this.#solve(zones, from + (step + TIMES[stage]) * size, inertia, tables);
      }
    }
    return zones;
  }
}
