/** The fixed, even grid in x = ln γ on which an accelerator diffuses, and moving electrons on and off it. */
import type { Model } from "../../blob/model.ts";
import { type Cells, countsBetween, NO_CELLS, slopesOf } from "../../numerics/cells.ts";
import { linearGrid } from "../../numerics/grids.ts";
import { scratch } from "../../numerics/pool.ts";
import { largest } from "../../numerics/vectors.ts";
import { extremeOf } from "../../scenario/profile.ts";
import { trimmed } from "../characteristics/mesh.ts";
import { coolingSpeed, ratesAt } from "../../processes/rates.ts";
import type { Span } from "../../blob/span.ts";

/**
 * Edges that reach as high as the electrons can: to where a steady spectrum has fallen by e⁻⁵⁰. The cells are the
 * narrower the more the drift outruns the diffusion, because fronts are then sharp. γ_turb falls on an edge.
 */
export function diffusionGrid(model: Model, span: Span, present: Cells[]): Float64Array {
  const { floor, ceiling, resolution: { cellWidth, diffusionWidth } } = model, { widestGains: gains, duration } = span;
  const filled = present.filter(({ counts }) => counts.length);
  const low = Math.min(ceiling, ...filled.map(({ edges }) => edges[0]));
  const high = Math.max(floor, ...filled.map(({ edges }) => edges.at(-1)!));
  const gain = extremeOf(span.acceleration!, duration, -1).value;
  // The losses are weakest at one of the span's ends, or when the field is.
  const losses = [0, duration, extremeOf(span.fieldFactor, duration, 1).time]
    .map((time) => ratesAt(model, { span, zone: "accelerator", time }));
  const weakest = (x: number): number => Math.min(...losses.map((rates) => coolingSpeed(rates, x, Math.exp(x))));
  const limit = Math.min(ceiling, Math.max(gains.turbulent, high + 0.2));
  let top = Math.min(low, high), fall = 0, steepest = 0;
  for (; top < limit && (fall < 50 || top < high + 0.2); top += 0.05) {
    const diffusion = gain * gains.diffusion(top);
    const drift = gain * gains.systematic(top) + 3 * diffusion - weakest(top);
    if (drift > 0 || top < high) steepest = Math.max(steepest, Math.abs(drift) / diffusion || 0);
    if (top > high) fall = drift > 0 ? 0 : fall - 0.05 * (drift / diffusion || 0);
  }
  // A narrow spectrum that diffusion is slow to widen needs narrow cells too.
  for (const { edges } of filled) {
    const spread = 2 * gain * gains.diffusion(edges[0]) * span.duration / 20;
    steepest = Math.max(steepest, 1.5 / Math.sqrt(spread + (edges.at(-1)! - edges[0]) ** 2 / 12));
  }
  const finest = diffusionWidth * Math.max(top - floor, 4);
  const wanted = Math.min(0.8 * cellWidth, Math.max(finest, cellWidth * 7.5 / steepest));
  const anchor = gains.turbulent < top && gains.turbulent > floor + wanted ? gains.turbulent : Math.max(top, floor + 1);
  const width = (anchor - floor) / Math.ceil((anchor - floor) / wanted);
  const count = Math.max(8, Math.ceil((Math.max(top, high) - floor) / width));
  return linearGrid(floor, floor + count * width, count + 1);
}

/** The counts on the grid. A cell narrower than the grid's is shared between two, which keeps its mean energy. */
export function deposit(cells: Cells, grid: Float64Array): Float64Array {
  const { edges, counts } = cells, width = grid[1] - grid[0], slopes = slopesOf(cells);
  const narrow = (i: number): boolean => edges[i + 1] - edges[i] < 0.9 * width;
  const result = countsBetween({ edges, counts: counts.map((count, i) => narrow(i) ? 0 : count) }, grid, slopes);
  counts.forEach((count, i) => {
    if (!narrow(i)) return;
    const mean = edges[i] + (edges[i + 1] - edges[i]) * (0.5 + slopes[i] / 6);
    const at = Math.min(result.length - 1, (mean - grid[0]) / width - 0.5);
    const k = Math.max(0, Math.min(Math.floor(at), result.length - 2));
    result[k] += count * (k + 1 - at);
    result[k + 1] += count * (at - k);
  });
  return result;
}

/** The grid's counts as cells. Next to a sharp front they can dip below zero; a dip is filled from the fuller side. */
export function gather(values: Float64Array, grid: Float64Array): Cells {
  const counts = scratch.copy(values), peak = counts.indexOf(largest(counts));
  const settle = (i: number, toward: number): void => {
    counts[toward] += counts[i];
    counts[i] = 0;
  };
  for (let i = 0; i < peak; i++) if (counts[i] < 0) settle(i, i + 1);
  for (let i = counts.length - 1; i > Math.max(0, peak); i--) if (counts[i] < 0) settle(i, i - 1);
  if (!(counts[peak] > 0)) return NO_CELLS;
  return trimmed({ edges: grid, counts });
}
