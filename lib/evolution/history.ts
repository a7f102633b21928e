/** What a run keeps: the electrons at as many times as it takes to interpolate their light within the tolerance. */
import { Emitter } from "../emission/emitter.ts";
import { lossTableLength } from "../emission/external-compton.ts";
import { type Cells, type PackedCells, unpackCells } from "../numerics/cells.ts";
import type { Model } from "../scenario/model.ts";
import type { Zone } from "../scenario/types.ts";
import { Span } from "./span.ts";

/** The electrons of both zones. */
export type Zones = Readonly<Record<Zone, Cells>>;

/** The electrons at one time since a span's start, in single precision as a snapshot stores them. */
export class State {
  /** The ledger's rates, in the order of `POWERS`. Filled in once, by whoever makes the state. */
  powers: Float64Array = new Float64Array();
  readonly #emitters: Partial<Record<Zone, Emitter>> = {};
  readonly #losses: Partial<Record<Zone, Float64Array>> = {};

  constructor(readonly span: Span, readonly time: number, readonly packed: Readonly<Record<Zone, PackedCells>>) {}

  emitter(zone: Zone): Emitter {
    const { span } = this;
    return this.#emitters[zone] ??= new Emitter(
      unpackCells(this.packed[zone]),
      span.geometry(zone, this.time),
      span.model.resolution,
    );
  }

  cells(zone: Zone): Cells {
    return this.emitter(zone).nodes.cells;
  }

  get zones(): Zones {
    return { blob: this.cells("blob"), accelerator: this.cells("accelerator") };
  }

  /** The zone's Compton losses on its own photons, if the stage has that cooling. */
  ownLosses(zone: Zone): Float64Array | undefined {
    if (!this.span.stage.cooling.compton) return undefined;
    return this.#losses[zone] ??= this.emitter(zone).comptonLosses(lossTableLength(this.span.model));
  }
}

/** A span's states, from its start to its end. There are at least four. */
export interface Segment {
  span: Span;
  states: State[];
}

export interface History {
  model: Model;
  segments: Segment[];
  warnings: string[];
}

/** The same segments under a model that has the same stages and perhaps more. */
export function adopt(segments: Segment[], model: Model): Segment[] {
  return segments.map(({ span: { stage, start, end, exhausted }, states }) => {
    const span = new Span(model, model.stages[stage.index], start, end, exhausted);
    return {
      span,
      states: states.map(({ time, packed, powers }) => Object.assign(new State(span, time, packed), { powers })),
    };
  });
}

/** The blob time at which each segment ends. */
export function segmentEnds(segments: Segment[]): Float64Array {
  return Float64Array.from(segments, ({ span }) => span.stage.offset + span.end);
}
