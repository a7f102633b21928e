/**
 * A blob that is no longer fed, as parcels of electrons that each follow their own path. Cooling then piles the
 * electrons up behind an ever sharper cut-off, which a lattice would smear.
 */
import { type Nodes, nodesOnCells } from "../../emission/nodes.ts";
import { scratch } from "../../numerics/pool.ts";

/** Two for each cell that they came from, by rising energy. */
export interface Parcels {
  lnGamma: Float64Array;
  /** 1 / γ. */
  inverse: Float64Array;
  counts: Float64Array;
}

/** The losses over γ² − 1 at one time: `uniform`, `adiabatic` over γ, and a table at x = `floor` + i · `width`. */
export interface ParcelLosses {
  uniform: number;
  adiabatic: number;
  table: Float64Array | undefined;
  floor: number;
  width: number;
}

/** The rate of change of artanh (1/γ), which a constant loss makes constant. */
function rateAt({ uniform, adiabatic, table, floor, width }: ParcelLosses, x: number, inverse: number): number {
  if (!table) return uniform + adiabatic * inverse;
  const at = (x - floor) / width, i = Math.max(0, Math.min(at | 0, table.length - 2));
  return uniform + adiabatic * inverse + table[i] + (at - i) * (table[i + 1] - table[i]);
}

/** 1/γ after artanh (1/γ) has grown by `growth`. The root stands in for tanh, to the third order and with its limit of 1. */
function cooled(inverse: number, growth: number, most: number): number {
  const step = growth / Math.sqrt(1 + growth * growth * (2 / 3 + Math.abs(growth) / (3 + 3 * Math.abs(growth))));
  return Math.min(most, (inverse + step) / (1 + inverse * step));
}

/**
 * Moves the parcels in place through a step, by Kutta's third-order rule on the losses at its start, middle and end.
 * `escaped` is the step's escape depth at γ = 1, which goes as γ^−`escapeIndex`.
 */
export function moveParcels(
  { lnGamma, inverse, counts }: Parcels,
  [early, middle, late]: ParcelLosses[],
  duration: number,
  escaped: number,
  escapeIndex: number,
): void {
  const most = Math.exp(-early.floor), surviving = Math.exp(-escaped), shaped = early.table !== undefined;
  for (let k = 0; k < counts.length; k++) {
    const u = inverse[k], first = rateAt(early, lnGamma[k], u);
    const halfway = cooled(u, first * duration / 2, most), x = shaped || escapeIndex ? -Math.log(halfway) : 0;
    const second = rateAt(middle, x, halfway), guess = cooled(u, Math.max(0, 2 * second - first) * duration, most);
    const third = rateAt(late, shaped ? -Math.log(guess) : 0, guess);
    // Paths cannot cross, so rounding must not make them.
    inverse[k] = Math.min(cooled(u, (first + 4 * second + third) * duration / 6, most), k ? inverse[k - 1] : 1);
    const before = lnGamma[k];
    lnGamma[k] = -Math.log(inverse[k]);
    const meanPower = escapeIndex &&
      (Math.exp(-escapeIndex * before) + 4 * Math.exp(-escapeIndex * x) + inverse[k] ** escapeIndex) / 6;
    counts[k] *= escapeIndex ? Math.exp(-escaped * meanPower) : surviving;
  }
}

export function copyParcels({ lnGamma, inverse, counts }: Parcels): Parcels {
  return { lnGamma: scratch.copy(lnGamma), inverse: scratch.copy(inverse), counts: scratch.copy(counts) };
}

/** The gap between a cell's two Gauss points is this many times that from either to its edge. */
const INNER_GAP = 2 / (Math.sqrt(3) - 1);

/** The parcels as emitting nodes. Each edge lies between its neighbours as it did on the lattice. */
export function parcelNodes({ lnGamma, inverse, counts }: Parcels): Nodes {
  const n = counts.length >> 1, edges = scratch.doubles(n && n + 1);
  for (let i = 1; i < n; i++) edges[i] = (lnGamma[2 * i - 1] + lnGamma[2 * i]) / 2;
  if (n) {
    edges[0] = Math.max(0, lnGamma[0] - (lnGamma[1] - lnGamma[0]) / INNER_GAP);
    edges[n] = lnGamma[2 * n - 1] + (lnGamma[2 * n - 1] - lnGamma[2 * n - 2]) / INNER_GAP;
  }
  return nodesOnCells(edges, lnGamma, inverse, counts);
}
