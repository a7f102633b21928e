/**
 * Electrons on a fixed, even lattice in x = ln γ. Nothing here adapts, so the light is a continuous function of every
 * parameter, which a fit needs. A zone is two numbers a cell: its count, and that count times the mean of ξ, which
 * runs from −1 to 1 across the cell.
 */
import { GAUSS_OFFSET, type Nodes, nodesOnCells } from "../../emission/nodes.ts";
import { scratch } from "../../numerics/pool.ts";
import { gammaRange, kinksOf, logShape, NARROWEST, noElectrons } from "../../scenario/electron-spectrum.ts";
import type { ElectronSpectrum } from "../../scenario/types.ts";

/** Cells above the last whose γ² weight has this share of the largest give no light that any datum could show. */
const NEGLIGIBLE = 1e-11;

/** A spectrum of one electron as the two Gauss points of each of some cells. */
export interface Quadrature {
  edges: Float64Array;
  lnGamma: Float64Array;
  counts: Float64Array;
}

export class Lattice {
  readonly edges: Float64Array;
  /** At the edges: γ − 1/γ, and 1/γ. */
  readonly excess: Float64Array;
  readonly inverse: Float64Array;
  /** The cells' Gauss points, as x and as 1/γ. */
  readonly #lnGamma: Float64Array;
  readonly #pointInverse: Float64Array;

  /** The cells reach from `floor` to just above `ceiling`. A run uses only as many as its electrons can fill. */
  constructor(readonly floor: number, ceiling: number, readonly width: number) {
    const count = Math.ceil((ceiling - floor) / width) + 1;
    this.edges = new Float64Array(count + 1).map((_, i) => floor + i * width);
    this.inverse = this.edges.map((x) => Math.exp(-x));
    this.excess = this.inverse.map((inverse) => 1 / inverse - inverse);
    this.#lnGamma = new Float64Array(2 * count).map((_, k) =>
      floor + ((k >> 1) + 0.5 + (k & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET)) * width
    );
    this.#pointInverse = this.#lnGamma.map((x) => Math.exp(-x));
  }

  /** How many cells hold everything up to x. */
  cellsTo(x: number): number {
    return Math.min(this.edges.length - 1, Math.floor((x - this.floor) / this.width) + 1);
  }

  /** A spectrum on the lattice's cells, cut at its own ends and kinks, without its negligible top. */
  quadrature(spectrum: ElectronSpectrum<number>): Quadrature {
    const [low, given] = gammaRange(spectrum).map(Math.log), narrow = given - low < NARROWEST;
    const high = narrow ? low + NARROWEST : given, shape = narrow ? () => 0 : logShape(spectrum);
    const inside = [...this.edges.subarray(this.cellsTo(low), this.cellsTo(high)), ...kinksOf(spectrum).map(Math.log)];
    const edges = scratch.copy([low, ...inside.filter((x) => x > low + 1e-9 && x < high - 1e-9), high]).sort();
    let n = 2 * (edges.length - 1), top = -Infinity, heaviest = -Infinity, total = 0;
    const lnGamma = scratch.doubles(n), counts = scratch.doubles(n);
    for (let k = 0; k < n; k++) {
      const i = k >> 1, x = edges[i] + (edges[i + 1] - edges[i]) * (0.5 + (k & 1 ? GAUSS_OFFSET : -GAUSS_OFFSET));
      lnGamma[k] = x;
      top = Math.max(top, counts[k] = shape(x) + x);
      heaviest = Math.max(heaviest, counts[k] + 2 * x);
    }
    while (n > 2 && counts[n - 2] + 2 * lnGamma[n - 2] < heaviest + Math.log(NEGLIGIBLE)) n -= 2;
    for (let k = 0; k < n; k++) total += counts[k] = Math.exp(counts[k] - top) * (edges[(k >> 1) + 1] - edges[k >> 1]);
    if (!(total > 0 && total < Infinity)) throw noElectrons(spectrum);
    for (let k = 0; k < n; k++) counts[k] /= total;
    return { edges: edges.subarray(0, n / 2 + 1), lnGamma: lnGamma.subarray(0, n), counts: counts.subarray(0, n) };
  }

  /** The moments of a spectrum times `scale`, in the first `cells` cells. */
  project({ lnGamma, counts }: Omit<Quadrature, "edges">, scale: number, cells: number): Float64Array {
    const moments = scratch.doubles(2 * cells);
    for (let k = 0; k < counts.length; k++) {
      const at = (lnGamma[k] - this.floor) / this.width, i = Math.min(cells - 1, at | 0);
      moments[2 * i] += scale * counts[k];
      moments[2 * i + 1] += scale * counts[k] * (2 * (at - i) - 1);
    }
    return moments;
  }

  /** A zone as emitting nodes. Beside a sharp edge a weight can be negative, which is what keeps the edge's moments. */
  nodes(moments: Float64Array): Nodes {
    const { inverse } = this;
    let n = moments.length >> 1, heaviest = 0;
    for (let i = 0; i < n; i++) heaviest = Math.max(heaviest, moments[2 * i] / (inverse[i] * inverse[i]));
    while (n > 0 && !(Math.abs(moments[2 * n - 2]) > NEGLIGIBLE * heaviest * inverse[n - 1] * inverse[n - 1])) n--;
    if (!heaviest) n = 0;
    const counts = scratch.doubles(2 * n);
    for (let k = 0; k < 2 * n; k += 2) {
      const lean = 3 * GAUSS_OFFSET * moments[k + 1];
      counts[k] = moments[k] / 2 - lean;
      counts[k + 1] = moments[k] / 2 + lean;
    }
    const edges = this.edges.subarray(0, n ? n + 1 : 0);
    return nodesOnCells(edges, this.#lnGamma.subarray(0, 2 * n), this.#pointInverse.subarray(0, 2 * n), counts);
  }
}

const lattices = new Map<string, Lattice>();

/** The lattice of these sizes, made once. */
export function latticeOf(floor: number, ceiling: number, width: number): Lattice {
  const key = `${floor} ${ceiling} ${width}`;
  // A fit may vary the grid's limits, and each value would otherwise stay.
  if (lattices.size > 8) lattices.clear();
  if (!lattices.has(key)) lattices.set(key, new Lattice(floor, ceiling, width));
  return lattices.get(key)!;
}
