/** A distribution held as counts in cells of any widths, with a linear density inside each. */
import { countAtMost, intervalOf, merged } from "./grids.ts";
import { lasting, retained, scratch } from "./pool.ts";

/** Never changed once made. */
export type Cells = {
  /** Rising; one more than there are cells, or none. */
  readonly edges: Float64Array;
  readonly counts: Float64Array;
};

export const NO_CELLS: Cells = { edges: new Float64Array(), counts: new Float64Array() };

export function totalCount({ counts }: Cells): number {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) sum += counts[i];
  return sum;
}

export function scaledCells({ edges, counts }: Cells, factor: number): Cells {
  return { edges, counts: counts.map((count) => count * factor) };
}

/** ∫ eˣ dN, by each cell's series in its width, which is exact to the fourth order. */
export function sumOfExponentials(cells: Cells): number {
  const { edges, counts } = cells, slopes = slopesOf(cells);
  let sum = 0;
  for (let i = 0; i < counts.length; i++) {
    const width = edges[i + 1] - edges[i], mean = 1 + width * (width / 24 + slopes[i] * (1 / 6 + width * width / 240));
    sum += counts[i] * mean * Math.exp(edges[i] + width / 2);
  }
  return sum;
}

/** A last cell this much narrower than its neighbour is where edges coincided. That neighbour's slope ignores it. */
const SLIVER = 1e-4;
/** A neighbour this much narrower is also ignored if it differs more than the other one: it is the start of a front. */
const FRONT = 0.1;
/** So is one across a jump by the first factor, if the other neighbour differs by less than the second, as a share. */
const JUMP = 2, LEVEL = 0.25;

function isJump(density: number, neighbour: number, otherChange: number): boolean {
  return (neighbour > JUMP * density || JUMP * neighbour < density) && Math.abs(otherChange) < LEVEL * density;
}

/**
 * Each cell's slope t, from −1 to 1: its density runs from (1 − t) to (1 + t) times its mean. It is the centred
 * one, limited so that no edge value passes the neighbour's mean (van Leer's monotonised central limiter).
 */
export function slopesOf(
  { edges, counts }: Cells,
  slopes: Float64Array = scratch.doubles(counts.length),
): Float64Array {
  const n = counts.length;
  if (n < 2) return slopes;
  let widthBelow = 0, below = 0, width = edges[1] - edges[0], density = counts[0] / width;
  for (let i = 0; i < n; i++) {
    const widthAbove = i + 1 < n ? edges[i + 2] - edges[i + 1] : 0;
    const above = i + 1 < n ? counts[i + 1] / widthAbove : 0;
    const up = above - density, down = density - below;
    const spanUp = width + widthAbove, spanDown = width + widthBelow;
    let rise = 0;
    if (i === 0) rise = up * width / spanUp;
    // A narrow last cell that falls is a front's ramp, which starts from its neighbour's density.
    else if (i === n - 1 && down < 0 && width < FRONT * widthBelow) rise = down;
    else if (i === n - 1 || (i === n - 2 && widthAbove < SLIVER * width)) rise = down * width / spanDown;
    else if (widthAbove < FRONT * width && widthBelow >= FRONT * width && up * up > down * down) {
      rise = down * width / spanDown;
    } else if (isJump(density, above, down)) rise = down * width / spanDown;
    else if (isJump(density, below, up)) rise = up * width / spanUp;
    else if (up * down > 0) {
      const centred = width * (up * spanDown / spanUp + down * spanUp / spanDown) / (spanUp + spanDown);
      rise = up > 0 ? Math.min(centred, up, down) : Math.max(centred, up, down);
    }
    if (density > 0) slopes[i] = Math.max(-1, Math.min(1, rise / density));
    widthBelow = width;
    below = density;
    width = widthAbove;
    density = above;
  }
  return slopes;
}

/** The counts between neighbouring `bounds`, which never fall. Sums of overlaps, so that faint tails keep their digits. */
export function countsBetween(
  cells: Cells,
  bounds: Float64Array,
  slopes: Float64Array = slopesOf(cells),
): Float64Array {
  const { edges, counts } = cells, result = scratch.doubles(Math.max(0, bounds.length - 1));
  if (!counts.length || !result.length) return result;
  let i = intervalOf(edges, bounds[0]), j = intervalOf(bounds, edges[0]);
  while (i < counts.length && j < result.length) {
    const low = edges[i], high = edges[i + 1], bound = bounds[j + 1];
    const from = bounds[j] > low ? bounds[j] : low, to = bound < high ? bound : high;
    if (to > from) {
      const inverse = 1 / (high - low);
      result[j] += counts[i] * (to - from) * inverse * (1 + slopes[i] * ((from - low) - (high - to)) * inverse);
    }
    if (high <= bound) i++;
    else j++;
  }
  return result;
}

/** The part of the distribution below `x`. */
export function cellsBelow(cells: Cells, x: number): Cells {
  const whole = countAtMost(cells.edges, x - 1e-12);
  if (whole === 0 || whole === cells.edges.length) return whole ? cells : NO_CELLS;
  const edges = cells.edges.slice(0, whole + 1).fill(x, whole);
  return { edges, counts: countsBetween(cells, edges) };
}

/** Edges closer than this are one. A cell between them would lose its width to rounding when it is stored. */
const SAME_EDGE = 1e-10;

/** Both distributions together. */
export function addCells(a: Cells, b: Cells): Cells {
  if (!a.counts.length || !b.counts.length) return a.counts.length ? a : b;
  const edges = merged(a.edges, b.edges).filter((x, i, all) => i === 0 || x > all[i - 1] + SAME_EDGE);
  const bounds = scratch.copy(edges).fill(Infinity, -1), more = countsBetween(b, bounds);
  return { edges, counts: countsBetween(a, bounds).map((count, i) => count + more[i]) };
}

/** Cells in single precision: widths, which keep narrow cells apart, and counts as shares of the largest. */
export interface PackedCells {
  start: number;
  scale: number;
  widths: Float32Array;
  shares: Float32Array;
}

export function packCells({ edges, counts }: Cells): PackedCells {
  const n = counts.length, widths = lasting.singles(n), shares = lasting.singles(n);
  let most = 0;
  for (let i = 0; i < n; i++) most = Math.max(most, counts[i]);
  // A power of two, so that scaling loses nothing, and small, so that the shares use the exponent's whole range.
  const scale = most > 0 ? 2 ** (Math.ceil(Math.log2(most)) - 100) : 1;
  for (let i = 0; i < n; i++) {
    widths[i] = edges[i + 1] - edges[i];
    shares[i] = counts[i] / scale;
  }
  return { start: n ? edges[0] : 0, scale, widths, shares };
}

export function unpackCells({ start, scale, widths, shares }: PackedCells): Cells {
  const n = widths.length;
  if (!n) return NO_CELLS;
  const edges = retained.doubles(n + 1), counts = retained.doubles(n);
  edges[0] = start;
  for (let i = 0; i < n; i++) {
    edges[i + 1] = edges[i] + widths[i];
    counts[i] = shares[i] * scale;
  }
  return { edges, counts };
}
