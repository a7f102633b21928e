/** A table while it is being read, and what the steps of reading share. */
import { describeValue, InputError } from "../../errors.ts";
import type { ReadDataOptions } from "../../scenario/observed.ts";
import { type DataTable, isEmpty, numberIn, rowCount } from "../formats/table.ts";
import { type DataColumn, describeColumns, listed } from "./titles.ts";

export class Reading {
  readonly columns: DataColumn[];
  /** The columns that hold anything. */
  readonly filled: DataColumn[];
  /** The rows' indices. */
  readonly rows: number[];
  readonly notes: string[];
  readonly #numbers = new Map<DataColumn | undefined, number[]>();

  constructor(readonly table: DataTable, readonly options: ReadDataOptions) {
    this.columns = describeColumns(table);
    this.filled = this.columns.filter(({ values }) => !values.every(isEmpty));
    this.rows = Array.from({ length: rowCount(table) }, (_, row) => row);
    this.notes = [...table.notes];
  }

  /** Each row's number, or NaN. Without a column, all are NaN. */
  numbers(column?: DataColumn): number[] {
    if (!this.#numbers.has(column)) {
      this.#numbers.set(column, this.rows.map((row) => numberIn(column?.values[row], this.table.decimalMark)));
    }
    return this.#numbers.get(column)!;
  }

  /** Each row's text, or undefined. */
  texts(column?: DataColumn): (string | undefined)[] {
    return this.rows.map((row) => isEmpty(column?.values[row]) ? undefined : String(column!.values[row]));
  }

  /** The filled columns whose key fits the first of the patterns that any fits. */
  find(...patterns: RegExp[]): DataColumn[] {
    return patterns.map((pattern) => this.filled.filter(({ key }) => pattern.test(key))).find(({ length }) => length) ??
      [];
  }

  /** The column that an option names, by title or by number, if it is given. */
  named(option: keyof ReadDataOptions): DataColumn | undefined {
    if (this.options[option] === undefined) return undefined;
    const wanted = String(this.options[option]), lower = wanted.toLowerCase(), { columns } = this;
    const found = columns.find(({ name }) => name === wanted) ??
      columns.find(({ name }) => name.toLowerCase() === lower) ??
      columns.find(({ key }) => key && key === lower.replace(/[^a-z0-9]/g, "")) ?? columns[Number(wanted) - 1];
    if (found) return found;
    throw new InputError(`${option}: there is no column ${describeValue(wanted)}. The columns are ${listed(columns)}.`);
  }

  /** A keyword of the header as a number, or NaN. */
  keyword(name: string): number {
    return numberIn(this.table.meta.get(name));
  }

  /** Where some rows are, as in `line 3, 8`. */
  where(rows: number[]): string {
    const { lines } = this.table, places = [...new Set(rows.map((row) => lines?.[row] ?? row + 1))];
    return `${lines ? "line" : "row"} ${places.slice(0, 5).join(", ")}${places.length > 5 ? ", …" : ""}`;
  }
}

/** The middle of the values that are numbers, or NaN. */
export function typicalOf(values: number[]): number {
  const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
  return sorted[sorted.length >> 1] ?? NaN;
}

/** As in `1 row` or `2 rows`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
