/** The electrons at one time, and their light. In a kinetic run it holds the photons too. */
import type { Model } from "../../../blob/model.ts";
import type { Span } from "../../../blob/span.ts";
import { emitterOf, type InstantEmitter } from "../emitters/instant-emitter.ts";
import type { PhotonBalance } from "../emitters/photon-balance.ts";
import { KineticEmitter } from "../emitters/kinetic-emitter.ts";
import { photonGrid } from "../../../emission/photons/grid.ts";
import { type Cells, packCells, type PackedCells, unpackCells } from "../../../numerics/cells.ts";
import { scratch } from "../../../numerics/pool.ts";
import { weightedSum } from "../../../numerics/vectors.ts";
import { photonSourcesOf, processesOf } from "../../../processes/list.ts";
import type { Loss, Process, ZoneMoment } from "../../../processes/process.ts";
import { type Rates, ratesAt } from "../../../processes/rates.ts";
import type { Zone } from "../../../scenario/types.ts";
import type { WithPhotons, Zones } from "../solvers/coupled-zones.ts";

/**
 * An emitter takes about 100 kB, twenty times its state. So only the first so many of a blob's run are kept for good.
 * Of the later ones, the last few are kept, and the others are made again when they are needed.
 */
const LASTING_EMITTERS = 6000, RECENT_EMITTERS = 64;
const emittersOf = new WeakMap<Model, { made: number; recent: State[] }>();

/** The electrons at a time since a span's start, in single precision as a snapshot stores them. */
export class State {
  #emitters: Partial<Record<Zone, InstantEmitter>> = {};
  readonly #balances: Partial<Record<Zone, PhotonBalance>> = {};
  readonly #ownLosses: Record<Zone, Map<Process, Float64Array> | undefined> = {
    blob: undefined,
    accelerator: undefined,
  };

  constructor(
    readonly model: Model,
    readonly span: Span,
    readonly time: number,
    readonly packed: Readonly<Record<Zone, PackedCells>> & WithPhotons,
  ) {}

  static of(model: Model, span: Span, time: number, { blob, accelerator, photons }: Zones): State {
    return new State(model, span, time, { blob: packCells(blob), accelerator: packCells(accelerator), photons });
  }

  moment(zone: Zone): ZoneMoment {
    return { span: this.span, zone, time: this.time };
  }

  emitter(zone: Zone): InstantEmitter {
    return this.#emitters[zone] ??= this.#newEmitter(zone);
  }

  /** Frees what the state that has held a recent emitter for longest has worked out from its electrons. */
  #makeRoom(): void {
    if (!emittersOf.has(this.model)) emittersOf.set(this.model, { made: 0, recent: [] });
    const emitters = emittersOf.get(this.model)!;
    if (++emitters.made <= LASTING_EMITTERS || emitters.recent.push(this) <= RECENT_EMITTERS) return;
    const oldest = emitters.recent.shift()!;
    oldest.#emitters = {};
    oldest.#ownLosses.blob = oldest.#ownLosses.accelerator = undefined;
  }

  #newEmitter(zone: Zone): InstantEmitter {
    this.#makeRoom();
    const geometry = this.span.geometry(zone, this.time), { resolution } = this.model, { photons } = this.packed;
    const instant = emitterOf(unpackCells(this.packed[zone]), geometry, resolution);
    return photons ? new KineticEmitter(instant, resolution, photons[zone]) : instant;
  }

  /** The terms of a zone's photon equation. Only a state that holds photons has them. */
  balance(zone: Zone): PhotonBalance {
    const { model } = this, emitter = this.emitter(zone) as KineticEmitter;
    const grid = photonGrid(model.resolution.seedSpacing);
    return this.#balances[zone] ??= scratch.inArenaKeeping(() =>
      emitter.balance(photonSourcesOf(model, grid, this.moment(zone), emitter))
    );
  }

  /** Frees those terms, which only the next few steps need. */
  forgetBalances(): void {
    this.#balances.blob = this.#balances.accelerator = undefined;
  }

  /** The photons that pair production takes in a zone each second. Only a state that holds photons has them. */
  absorbed(zone: Zone): Float64Array {
    return (this.emitter(zone) as KineticEmitter).absorbed;
  }

  cells(zone: Zone): Cells {
    return this.emitter(zone).nodes.cells;
  }

  get zones(): Zones {
    return { blob: this.cells("blob"), accelerator: this.cells("accelerator"), photons: this.packed.photons };
  }

  /** Whether a zone stays self-absorbed up into the exponential tail of its synchrotron spectrum. */
  get opaque(): boolean {
    return this.span.zones.some((zone) => this.emitter(zone).refinement > 1);
  }

  #ownLoss(process: Process, zone: Zone): Float64Array {
    const known = this.#ownLosses[zone] ??= new Map();
    if (!known.has(process)) known.set(process, process.ownLoss!(this.emitter(zone)));
    return known.get(process)!;
  }

  /** A process's loss in a zone, whether the stage has it on or not. */
  loss(process: Process, zone: Zone): Loss {
    if (process.ownLoss) return { scale: 1, shape: this.#ownLoss(process, zone) };
    return process.loss?.(this.moment(zone)) ?? { scale: 0 };
  }

  /** The sum of the zone's losses on its own light, if the stage has any on. */
  ownLosses(zone: Zone): Float64Array | undefined {
    const { cooling } = this.span.stage.given;
    const tables = processesOf(this.model).flatMap((p) =>
      p.ownLoss && p.cools(cooling) ? [this.#ownLoss(p, zone)] : []
    );
    return tables.length > 1 ? weightedSum(tables, tables.map(() => 1)) : tables[0];
  }

  rates(zone: Zone): Rates {
    return ratesAt(this.model, this.moment(zone), this.ownLosses(zone));
  }
}
