/** Advancing both zones together through a part of a span. */
import { type Cells, NO_CELLS } from "../numerics/cells.ts";
import type { Zone } from "../scenario/types.ts";
import { Diffusion } from "./diffusion.ts";
import { blend, escapeIndex, type Rates } from "./rates.ts";
import { injectedCells, type Span } from "./span.ts";
import { type Ends, type Source, type Step, transport } from "./transport.ts";

/** The electrons of both zones. */
export type Zones = Readonly<Record<Zone, Cells>>;

/** A zone's Compton losses on its own photons at a time, where the stage has that cooling. */
export type OwnLosses = (zone: Zone, time: number) => Float64Array | undefined;

export class Stepper {
  /** The injection at full strength. */
  readonly injected: Cells;
  /** The accelerator's solver while it diffuses. */
  readonly diffusion: Diffusion | undefined;

  constructor(readonly span: Span, initial: Zones) {
    this.injected = span.injection ? injectedCells(span.model, span.stage) : NO_CELLS;
    const diffuses = span.acceleration && span.stage.accelerator?.diffusion;
    this.diffusion = diffuses ? new Diffusion(span, initial.accelerator, this.injected) : undefined;
  }

  /** What leaves the accelerator for the blob each second. */
  #outflow(cells: Cells): Source {
    const { edges, counts } = cells, index = escapeIndex(this.span.stage, "accelerator");
    const factor = this.span.escapeRate("accelerator", 0);
    if (index === 0) return { cells, factor };
    const weighted = counts.map((count, i) => count * Math.exp(-index * (edges[i] + edges[i + 1]) / 2));
    return { cells: { edges, counts: weighted }, factor };
  }

  /** A zone's step, with rates that are linear in time and have the true mean by Simpson's rule. */
  #step(zone: Zone, from: number, to: number, ratesAt: (time: number) => Rates, source?: Ends<Source>): Step {
    const { span } = this, middle = (from + to) / 2;
    const curved = zone === "blob" && span.expanding || span.stage.cooling.compton;
    const rates = curved ? [from, middle, to].map(ratesAt) : undefined;
    const [early, central, late] = [from, middle, to].map((time) => span.escapeRate(zone, time));
    const excess = (early + late - 2 * central) / 3;
    return {
      duration: to - from,
      rates: rates
        ? [blend(rates, [2 / 3, 2 / 3, -1 / 3]), blend(rates, [-1 / 3, 2 / 3, 2 / 3])]
        : [ratesAt(from), ratesAt(to)],
      gains: zone === "accelerator" && span.acceleration ? span.gains : undefined,
      escape: [early - excess, late - excess],
      escapeIndex: escapeIndex(span.stage, zone),
      source,
    };
  }

  /** The electrons at `to`, after `steps` equal steps. */
  advance(zones: Zones, from: number, to: number, steps: number, losses: OwnLosses): Zones {
    const { span } = this, { model } = span;
    const ratesOf = (zone: Zone) => (time: number): Rates => span.rates(zone, time, losses(zone, time));
    const injection = (time: number): Source => ({ cells: this.injected, factor: span.factor("injection", time) });
    let { blob, accelerator } = zones;
    for (let k = 0; k < steps; k++) {
      const start = from + (to - from) * k / steps, end = from + (to - from) * (k + 1) / steps;
      let source: Ends<Source> | undefined = span.injection && [injection(start), injection(end)];
      if (span.stage.accelerator) {
        const before = accelerator, step = this.#step("accelerator", start, end, ratesOf("accelerator"), source);
        accelerator = this.diffusion ? this.diffusion.advance(before, step) : transport(model, before, step);
        source = span.stage.accelerator.escape && [this.#outflow(before), this.#outflow(accelerator)];
      }
      blob = transport(model, blob, this.#step("blob", start, end, ratesOf("blob"), source));
    }
    return { blob, accelerator };
  }
}
