/** Matrices whose rows each have their entries close together, as those of a time series do. */
import { retained } from "./pool.ts";

/** A row that is zero outside the columns from `first` on that `values` covers. */
export interface SparseRow {
  first: number;
  values: Float64Array;
}

/** Σ a[from + k] b[other + k]. Four partial sums let the processor overlap its additions. */
function sumOfProducts(a: Float64Array, from: number, b: Float64Array, other: number, length: number): number {
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, k = 0;
  for (; k + 3 < length; k += 4) {
    s0 += a[from + k] * b[other + k];
    s1 += a[from + k + 1] * b[other + k + 1];
    s2 += a[from + k + 2] * b[other + k + 2];
    s3 += a[from + k + 3] * b[other + k + 3];
  }
  for (; k < length; k++) s0 += a[from + k] * b[other + k];
  return s0 + s1 + s2 + s3;
}

export function rowTimes({ first, values }: SparseRow, vector: Float64Array): number {
  return sumOfProducts(values, 0, vector, first, values.length);
}

/** Adds `weight` times a row to a vector. */
export function addRow(target: Float64Array, { first, values }: SparseRow, weight: number): void {
  for (let k = 0; k < values.length; k++) target[first + k] += weight * values[k];
}

/** Collects a row's entries in any order. */
export class RowBuilder {
  readonly #dense: Float64Array;
  #first = Infinity;
  #end = 0;

  constructor(columns: number) {
    this.#dense = new Float64Array(columns);
  }

  add(column: number, value: number): void {
    this.#dense[column] += value;
    if (column < this.#first) this.#first = column;
    if (column >= this.#end) this.#end = column + 1;
  }

  addRow(row: SparseRow, weight: number): void {
    if (!row.values.length) return;
    addRow(this.#dense, row, weight);
    this.#first = Math.min(this.#first, row.first);
    this.#end = Math.max(this.#end, row.first + row.values.length);
  }

  /**
   * The row so far, after which a new one begins. Entries below `least` are dropped and those up to twice that are
   * shrunk, so that the row stays narrow and still depends continuously on what was added.
   */
  take(least = 0): SparseRow {
    const dense = this.#dense;
    let end = this.#end, first = Math.min(this.#first, end);
    for (; first < end && Math.abs(dense[first]) <= least; first++) dense[first] = 0;
    for (; end > first && Math.abs(dense[end - 1]) <= least; end--) dense[end - 1] = 0;
    const values = retained.doubles(end - first);
    for (let k = first; k < end; k++) {
      const size = Math.abs(dense[k]);
      values[k - first] = size >= 2 * least ? dense[k] : dense[k] * Math.max(0, size / least - 1);
      dense[k] = 0;
    }
    [this.#first, this.#end] = [Infinity, 0];
    return { first, values };
  }
}

/** Rows are multiplied out this many at a time, which share their passes over the matrix. */
const BLOCK = 4;
/** A pivot keeps at least this share of its diagonal entry. Less would be rounding, which can make it negative. */
const LEAST_PIVOT = 1e-13;

/**
 * The Cholesky factor L of AᵀA, for a matrix A of sparse rows. Only each row's part from its first entry to the
 * diagonal is kept, so the time is linear in the size if A's rows have a bounded width.
 */
export class NormalFactor {
  /** ln det AᵀA. It is not finite if a column is empty, or the products overflow. */
  readonly logDeterminant: number = 0;
  /** Each row's first column, and where its column 0 would lie in `#entries`. */
  readonly #firsts: Int32Array;
  readonly #origins: Int32Array;
  readonly #entries: Float64Array;

  constructor(rows: SparseRow[], readonly size: number) {
    const firsts = this.#firsts = new Int32Array(size).map((_, i) => i), origins = this.#origins = new Int32Array(size);
    for (const { first, values: { length } } of rows) {
      if (length) firsts[first + length - 1] = Math.min(firsts[first + length - 1], first);
    }
    for (let i = size - 2; i >= 0; i--) firsts[i] = Math.min(firsts[i], firsts[i + 1]);
    let used = 0;
    for (let i = 0; i < size; i++) {
      origins[i] = used - firsts[i];
      used += i - firsts[i] + 1;
    }
    const entries = this.#entries = new Float64Array(used);
    this.#addProducts(rows.filter(({ values }) => values.length));
    for (let i = 0; i < size; i++) {
      const first = firsts[i], own = origins[i];
      for (let k = first; k < i; k++) {
        const known = sumOfProducts(entries, own + first, entries, origins[k] + first, k - first);
        entries[own + k] = (entries[own + k] - known) / entries[origins[k] + k];
      }
      const left = entries[own + i] - sumOfProducts(entries, own + first, entries, own + first, i - first);
      const pivot = Math.max(left, LEAST_PIVOT * entries[own + i]);
      entries[own + i] = Math.sqrt(pivot);
      this.logDeterminant += Math.log(pivot);
    }
  }

  #addProducts(rows: SparseRow[]): void {
    const entries = this.#entries, block = Array.from({ length: BLOCK }, () => new Float64Array(this.size));
    const [a, b, c, d] = block;
    for (let next = 0; next < rows.length;) {
      let first = rows[next].first, end = first + rows[next].values.length;
      // A block ends early at a row that does not overlap it.
      for (let r = 0; r < BLOCK && next < rows.length; r++, next++) {
        const row = rows[next], rowEnd = row.first + row.values.length;
        if (row.first >= end || rowEnd <= first) break;
        block[r].set(row.values, row.first);
        [first, end] = [Math.min(first, row.first), Math.max(end, rowEnd)];
      }
      for (let i = first; i < end; i++) {
        const own = this.#origins[i], ai = a[i], bi = b[i], ci = c[i], di = d[i];
        for (let k = Math.max(first, this.#firsts[i]); k <= i; k++) {
          entries[own + k] += ai * a[k] + bi * b[k] + ci * c[k] + di * d[k];
        }
      }
      for (const dense of block) dense.fill(0, first, end);
    }
  }

  /** L⁻¹ b. */
  solveLower(right: Float64Array): Float64Array {
    const x = right.slice(), entries = this.#entries;
    for (let i = 0; i < x.length; i++) {
      const first = this.#firsts[i], own = this.#origins[i];
      x[i] = (x[i] - sumOfProducts(entries, own + first, x, first, i - first)) / entries[own + i];
    }
    return x;
  }

  /** L⁻ᵀ b. For standard normal numbers b, that is a draw from the Gaussian whose precision is AᵀA. */
  solveUpper(right: Float64Array): Float64Array {
    const x = right.slice(), entries = this.#entries;
    for (let i = x.length - 1; i >= 0; i--) {
      const own = this.#origins[i], value = x[i] /= entries[own + i];
      for (let k = this.#firsts[i]; k < i; k++) x[k] -= entries[own + k] * value;
    }
    return x;
  }
}
