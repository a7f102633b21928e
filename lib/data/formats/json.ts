/** JSON: the Fermi Light Curve Repository's, an array for each column as Flarewake writes it, or a list of rows. */
import { InputError, printable } from "../../errors.ts";
import { isGroup } from "../../scenario/schema-parts.ts";
import { spelled } from "./options.ts";
import { type Cell, checkSize, type DataTable, numberIn, type Scalar, type TableColumn, tableOf } from "./table.ts";

type Group = Record<string, unknown>;

function cellOf(value: unknown): Cell {
  const scalar = (item: unknown): Scalar => typeof item === "object" ? undefined : item as Scalar;
  return Array.isArray(value) ? value.map(scalar) : scalar(value);
}

/** The repository lists each quantity apart, as `[MET, value]`, and an error as `[MET, lowest flux, highest flux]`. */
function fermiRepository(file: Group): DataTable {
  const keys = [
    "ts",
    "flux",
    "flux_error",
    "flux_upper_limits",
    "fit_convergence",
    "photon_index",
    "photon_index_interval",
  ];
  const [ts, flux, bounds, limits, codes, index, indexBounds] = keys.map(
    (key) => {
      const list = file[key] ?? [];
      if (!Array.isArray(list) || !list.every((entry) => Array.isArray(entry) && Number.isFinite(numberIn(entry[0])))) {
        throw new InputError(
          `${key}: expected a list of [MET, value] entries, as the Fermi Light Curve Repository gives.`,
        );
      }
      return new Map<number, unknown[]>(list.map((entry) => [numberIn(entry[0]), entry]));
    },
  );
  const times = [...new Set([...flux.keys(), ...limits.keys()])].sort((a, b) => a - b);
  const column = (name: string, entries: Map<number, unknown[]>, k = 1): TableColumn => ({
    name,
    values: times.map((time) => cellOf(entries.get(time)?.[k])),
  });
  // The ends of the index's interval are taken in either order.
  const indexBound = (end: string, k: number): TableColumn => ({
    name: `photon_index_${end}`,
    values: times.map((time) => indexBounds.get(time)?.slice(1).map((cell) => numberIn(cell)).sort((a, b) => a - b)[k]),
  });
  return tableOf([
    { name: "MET", values: times },
    { ...column("flux [0.1-100 GeV]", flux), unit: "cm-2 s-1" },
    column("flux_min", bounds),
    column("flux_max", bounds, 2),
    column("flux_ul", limits),
    { name: "is_ul", values: times.map((time) => limits.has(time)) },
    column("TS", ts),
    column("MINUIT Return Code", codes),
    ...index.size ? [column("photon_index", index), ...["min", "max"].map(indexBound)] : [],
  ], {
    notes: [
      `The repository's JSON names no unit; it is read as a photon flux. For an energy flux, give its unit with ${
        spelled("fluxUnit", "UNIT")
      }.`,
    ],
  });
}

export function readJson(text: string): DataTable {
  let file: unknown;
  try {
    file = JSON.parse(text.replace(/(?<=[[,:]\s{0,40})-?(NaN|Infinity)(?=\s*[,\]}])/g, "null"));
  } catch (error) {
    throw new InputError(`not valid JSON: ${printable((error as Error).message)}`);
  }
  if (Array.isArray(file) && file.every(isGroup)) {
    const names = [...new Set(file.flatMap(Object.keys))];
    checkSize(file.length, names.length);
    return tableOf(
      names.map((name) => ({
        name,
        values: file.map((row) => Object.hasOwn(row, name) ? cellOf(row[name]) : undefined),
      })),
    );
  }
  if (isGroup(file) && "flux_upper_limits" in file) return fermiRepository(file);
  const { units, meta, generator } = file as Group;
  const columns = Object.entries(isGroup(file) ? file : {}).flatMap(([name, values]) => {
    const unit = isGroup(units) && typeof units[name] === "string" ? units[name] : undefined;
    return Array.isArray(values) ? [{ name, unit, values: values.map(cellOf) }] : [];
  });
  if (!columns.length || columns.some(({ values }) => values.length !== columns[0].values.length)) {
    throw new InputError("expected JSON with a list of rows, or with a list of one length for each column.");
  }
  checkSize(columns[0].values.length, columns.length);
  const facts = Object.entries({ generator, ...isGroup(meta) && meta });
  return tableOf(columns, { meta: new Map(facts.map(([key, value]) => [key.toLowerCase(), value])) });
}
