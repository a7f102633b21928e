/** An estimate of how an instant run's electrons would respond to other photons: by their cooling, and by their pairs. */
import type { KineticEmitter } from "../emission/photons/kinetic-emitter.ts";
import { photonLattice, totalEnergy } from "../emission/photons/lattice.ts";
import type { KeptState } from "../history/history.ts";
import { addCells, type Cells, cellsBelow } from "../numerics/cells.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { REST_ENERGY } from "../physics/constants.ts";
import { coolingSpeed } from "../processes/rates.ts";
import { trimmed } from "../solvers/characteristics/mesh.ts";

/** The estimates' spacing in ln ε and ln γ. It keeps the light to a few per cent. */
export const COARSE = 0.5;

/** The blob's electrons at a blob time. The tables are at ln γ = i · COARSE. */
export interface Response {
  time: number;
  cells: Cells;
  /** What multiplies the instant run's electrons. */
  factors: Float64Array;
  /** The pairs from each entry's ln γ to the next. */
  pairs: Float64Array;
}

/**
 * The response to a zone's `light`, by one implicit step from the `earlier` one. Extra cooling wears the factor on the
 * electrons down, and fresh electrons restore it. Pairs cool from cell to cell, and escape.
 */
export function responder(
  state: KeptState,
  instant: KineticEmitter,
  earlier?: Response,
): (light: KineticEmitter) => Response {
  const { model, span, time: local } = state, time = span.offset + local, { edges, counts } = state.cells("blob");
  const count = Math.ceil(model.ceiling / COARSE), before = instant.comptonLosses(count), rates = state.rates("blob");
  const table = (f: (x: number, i: number) => number): Float64Array => before.map((_, i) => f(i * COARSE, i));
  const ageing = model.timeline.shoneBefore ? 0 : 1 / time,
    pace = earlier ? 1 / (time - earlier.time || Infinity) : ageing;
  const speeds = table((x) => coolingSpeed(rates, x, Math.exp(x)));
  const escapes = table((x) => span.escapeRate("blob", local) * Math.exp(-span.escapeIndex("blob") * x));
  const fed = span.injectedPower(local) > 0 || state.cells("accelerator").counts.length > 0;
  const grid = new Float64Array(count + 1).map((_, i) => i * COARSE), { first } = photonLattice(COARSE);
  // Given electrons have had no time to respond at the start, and a frozen blob's never do.
  const fixed = time === 0 && model.plan.blob.electrons !== "steady" || model.timeline.frozen || !counts.length;
  const radiated = Object.values(state.powers.radiated).reduce((a, b) => a + b) / REST_ENERGY;
  return (light) => {
    if (fixed) return { time, cells: { edges, counts }, factors: table(() => 1), pairs: table(() => 0) };
    const after = span.stage.given.cooling.compton ? light.comptonLosses(count) : before, { absorbed } = light;
    const now = table((x, i) => Math.max(0, speeds[i] + 2 * Math.sinh(x) * (after[i] - before[i])));
    const factors = table((_, i) => {
      const old = earlier?.factors[i] ?? 1, renewal = escapes[i] + ageing;
      if (!fed) return old * (speeds[i] + pace) / (now[i] + pace) || old;
      return (speeds[i] + renewal + pace * old) / (now[i] + renewal + pace) || 1;
    });
    // Photons that have not settled can be far too many, and their pairs would run away with the estimate.
    const power = totalEnergy(photonLattice(COARSE), absorbed), kept = Math.min(1, radiated / power) || 0;
    const pairs = new Float64Array(count);
    for (let i = count - 2, inflow = 0; i >= 0; i--) {
      const x = (i + 0.5) * COARSE,
        made = 2 * kept * COARSE * Math.max(0, cubicAt(absorbed, (x + Math.LN2) / COARSE - first));
      const cooling = i && Math.sqrt(now[i] * now[i + 1]) / COARSE, rate = cooling + escapes[i] + pace;
      const old = pace * (earlier?.pairs[i] ?? 0), share = cooling / rate;
      // Those made within a cell cross half of it.
      pairs[i] = (inflow + old + made * (1 - share / 2)) / rate || 0;
      inflow = (inflow + old + made) * share || 0;
    }
    const scaled = counts.map((n, i) => n * Math.max(0, cubicAt(factors, (edges[i] + edges[i + 1]) / 2 / COARSE)));
    return {
      time,
      factors,
      pairs,
      cells: addCells({ edges, counts: scaled }, cellsBelow(trimmed({ edges: grid, counts: pairs }), edges.at(-1)!)),
    };
  };
}
