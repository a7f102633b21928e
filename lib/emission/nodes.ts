/** A few weighted Lorentz factors that stand for a whole electron spectrum in integrals over smooth kernels. */
import { type Cells, tiltsOf } from "../numerics/cells.ts";

/** Electrons at points, by rising energy. */
export interface Points {
  lnGamma: Float64Array;
  /** 1 / γ. */
  inverse: Float64Array;
  counts: Float64Array;
  /** Σ N / γ² from each point up, or anything larger. */
  tail: Float64Array;
}

/** Two points for each block of neighbouring cells, and the cells for integrals that need more. */
export interface Nodes extends Points {
  cells: Cells;
  tilts: Float64Array;
  /** For each block, its first cell and the one after its last. */
  firstCell: Int32Array;
  endCell: Int32Array;
}

/**
 * A block is narrow where it shapes an exponential tail: when it holds much of the γ^12 moment above it, or when its
 * electrons are many times denser than those just above.
 */
const TAIL_POWER = 12, TAIL_SHARE = 0.24, STEEP = 5, NARROW = 0.3;

/**
 * Each block's two points are the Gauss rule of its own electrons: they keep its count, mean, variance and skewness
 * in ln γ. So the weights are positive, and a sharp edge or a pile-up costs nothing in accuracy.
 */
export function nodesOf(cells: Cells, blockWidth: number): Nodes {
  const { edges, counts } = cells, n = counts.length, tilts = tiltsOf(cells);
  const lnGamma = new Float64Array(2 * n), weights = new Float64Array(2 * n);
  const firstCell = new Int32Array(n), endCell = new Int32Array(n);
  let block = n, tailAbove = 0;
  for (let end = n; end > 0;) {
    if (counts[end - 1] === 0) {
      end--;
      continue;
    }
    const top = edges[end], lever = Math.exp(TAIL_POWER * (top - edges[n]));
    const topDensity = counts[Math.min(end, n - 1)] / (edges[Math.min(end + 1, n)] - edges[Math.min(end, n - 1)]);
    let first = end - 1, count = counts[first];
    while (first > 0 && top - edges[first - 1] <= blockWidth) {
      const wide = top - edges[first - 1] > NARROW * blockWidth;
      if (wide && (count + counts[first - 1]) * lever > TAIL_SHARE * tailAbove) break;
      if (wide && counts[first - 1] > STEEP * topDensity * (edges[first] - edges[first - 1])) break;
      count += counts[--first];
    }
    tailAbove += count * lever;

    let mean = 0, variance = 0, third = 0;
    for (let i = first; i < end; i++) {
      mean += counts[i] / count * (edges[i] - top + (edges[i + 1] - edges[i]) * (0.5 + tilts[i] / 6));
    }
    for (let i = first; i < end; i++) {
      const w = edges[i + 1] - edges[i], d = edges[i] - top + w / 2 - mean, share = counts[i] / count;
      const m1 = tilts[i] * w / 6, m2 = w * w / 12, m3 = tilts[i] * w * w * w / 40;
      variance += share * (d * d + 2 * d * m1 + m2);
      third += share * (d * d * d + 3 * d * (d * m1 + m2) + m3);
    }
    const lean = third / (2 * variance), reach = Math.sqrt(variance + lean * lean);
    const outer = reach + Math.abs(lean), inner = variance / outer;
    const down = lean > 0 ? inner : outer, up = lean > 0 ? outer : inner;
    block--;
    lnGamma[2 * block] = top + mean - down;
    lnGamma[2 * block + 1] = top + mean + up;
    weights[2 * block] = count * up / (up + down);
    weights[2 * block + 1] = count * down / (up + down);
    firstCell[block] = first;
    endCell[block] = end;
    end = first;
  }
  const size = 2 * (n - block), all = new Float64Array(4 * size + 1);
  const [kept, inverse, keptCounts] = [0, 1, 2].map((k) => all.subarray(k * size, (k + 1) * size));
  const tail = all.subarray(3 * size);
  for (let i = size - 1; i >= 0; i--) {
    kept[i] = lnGamma[2 * block + i];
    inverse[i] = Math.exp(-kept[i]);
    keptCounts[i] = weights[2 * block + i];
    tail[i] = tail[i + 1] + keptCounts[i] * inverse[i] * inverse[i];
  }
  return {
    lnGamma: kept,
    inverse,
    counts: keptCounts,
    tail,
    cells,
    tilts,
    firstCell: firstCell.subarray(block),
    endCell: endCell.subarray(block),
  };
}
