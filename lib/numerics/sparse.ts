/** Matrices whose rows each have their entries close together, as those of a time series do. */

/** A row that is zero outside the columns from `first` on that `values` covers. */
export interface SparseRow {
  first: number;
  values: Float64Array;
}
