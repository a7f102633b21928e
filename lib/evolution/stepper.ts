/** Advancing both zones together through a part of a span. */
import { type Cells, NO_CELLS } from "../numerics/cells.ts";
import type { Zone } from "../scenario/types.ts";
import { Diffusion } from "./diffusion.ts";
import type { State, Zones } from "./history.ts";
import { blend, escapeIndex, type Rates } from "./rates.ts";
import { injectedCells, type Span } from "./span.ts";
import type { Ends, Source, Step } from "./step.ts";
import { transport } from "./transport.ts";

/** A zone's Compton losses on its own photons at a time, where the stage has that cooling. */
export type OwnLosses = (zone: Zone, time: number) => Float64Array | undefined;

/**
 * For the values at a step's start, middle and end: their weights in the two ends of the straight line that has
 * their mean and first moment by Simpson's rule.
 */
const SIMPSON: Ends<number>[] = [[2 / 3, -1 / 3], [2 / 3, 2 / 3], [-1 / 3, 2 / 3]];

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

  /** What leaves the accelerator for the blob each second, times a weight. */
  #outflow(cells: Cells, [early, late]: Ends<number>): Source {
    const { edges, counts } = cells, index = escapeIndex(this.span.stage, "accelerator");
    const rate = this.span.escapeRate("accelerator", 0), factor = [early * rate, late * rate] as const;
    if (index === 0) return { cells, factor };
    const weighted = counts.map((count, i) => count * Math.exp(-index * (edges[i] + edges[i + 1]) / 2));
    return { cells: { edges, counts: weighted }, factor };
  }

  /** A zone's step, with rates that are linear in time. */
  #step(zone: Zone, from: number, to: number, ratesAt: (time: number) => Rates, sources: Source[]): Step {
    const { span } = this, middle = (from + to) / 2;
    const curved = zone === "blob" && span.expanding || span.stage.cooling.compton;
    const rates = curved ? [from, middle, to].map(ratesAt) : undefined;
    const [early, central, late] = [from, middle, to].map((time) => span.escapeRate(zone, time));
    const excess = (early + late - 2 * central) / 3;
    return {
      duration: to - from,
      rates: rates
        ? [blend(rates, SIMPSON.map(([early]) => early)), blend(rates, SIMPSON.map(([, late]) => late))]
        : [ratesAt(from), ratesAt(to)],
      gains: zone === "accelerator" && span.acceleration ? span.gains : undefined,
      escape: [early - excess, late - excess],
      escapeIndex: escapeIndex(span.stage, zone),
      sources,
    };
  }

  /**
   * The electrons at `to`, after `steps` equal steps from the state `last`, whose electrons are `zones`. An opaque
   * zone shines from the exponential tail of its light, which magnifies errors, so the cells are then half as wide.
   */
  advance(zones: Zones, last: State, to: number, steps: number, losses: OwnLosses): Zones {
    const { span } = this, from = last.time, { resolution, scenario } = span.model;
    const halved = { ...resolution, cellWidth: resolution.cellWidth / 2, flowWidth: resolution.flowWidth / 2 };
    const opaque = scenario.accuracy !== "fine" && span.zones.some((zone) => last.emitter(zone).refinement > 1);
    const model = opaque ? { ...span.model, resolution: halved } : span.model;
    const ratesOf = (zone: Zone) => (time: number): Rates => span.rates(zone, time, losses(zone, time));
    const injection = (start: number, end: number): Source[] =>
      span.injection
        ? [{ cells: this.injected, factor: [span.factor("injection", start), span.factor("injection", end)] }]
        : [];
    const accelerate = (cells: Cells, start: number, end: number): Cells => {
      const step = this.#step("accelerator", start, end, ratesOf("accelerator"), injection(start, end));
      return this.diffusion ? this.diffusion.advance(cells, step) : transport(model, cells, step);
    };
    let { blob, accelerator } = zones;
    for (let k = 0; k < steps; k++) {
      const start = from + (to - from) * k / steps,
        end = from + (to - from) * (k + 1) / steps,
        middle = (start + end) / 2;
      let sources = injection(start, end);
      if (span.stage.accelerator) {
        const before = accelerator, halfway = accelerate(before, start, middle);
        accelerator = accelerate(halfway, middle, end);
        const moments = span.stage.accelerator.escape ? [before, halfway, accelerator] : [];
        sources = moments.map((cells, i) => this.#outflow(cells, SIMPSON[i]));
      }
      blob = transport(model, blob, this.#step("blob", start, end, ratesOf("blob"), sources));
    }
    return { blob, accelerator };
  }
}
