/** Observed spectra and light curves from a file's content: first its table, then what the columns mean. */
import { describeValue, InputError, oneOf } from "../../errors.ts";
import { checkKeys } from "../../results/options.ts";
import { DATA_OPTIONS, type ObservedData, type ReadDataOptions } from "../../scenario/observed.ts";
import { decimalMarkOf, hasCommas } from "../formats/decimal-mark.ts";
import type { DecimalMark } from "../formats/numbers.ts";
import { spelled } from "../formats/options.ts";
import { readTables } from "../formats/read.ts";
import type { DataTable } from "../formats/table.ts";
import { accountOf, remarkOnColumns } from "./account.ts";
import { withRowsChosen } from "./conditions.ts";
import { warnOfValues } from "./doubtful-values.ts";
import { holdsFlux } from "./flux-column.ts";
import { headerDates } from "./header-dates.ts";
import { inUsualLayout } from "./layouts.ts";
import { isSpectrum, lightCurveOf, spectrumOf } from "./measures.ts";
import { Reading } from "./reading.ts";
import { rowsOf } from "./rows.ts";
import { warnOfUnused } from "./unused-columns.ts";

export interface AccountedData {
  data: ObservedData;
  /** A sentence that says what each column was taken as. */
  account: string;
}

/** The table that the user asks for, or else the first with the flux, with a note if there are others. */
function chosenTable(tables: DataTable[], { table, fluxColumn }: ReadDataOptions): DataTable {
  if (table !== undefined) {
    const asked = tables[Number(table) - 1];
    if (asked) return asked;
    throw new InputError(`table: expected a number from 1 to ${tables.length}; found ${describeValue(table)}.`);
  }
  const candidates = tables.filter(({ meta }) => meta.get("extname") !== "GTI");
  if (candidates.length < 2) return candidates[0] ?? tables[0];
  const readings = candidates.map((own) => new Reading(inUsualLayout(own), {}));
  const found = readings.find(({ all }) => all.some(({ name }) => name === fluxColumn)) ?? readings.find(holdsFlux);
  const chosen = candidates[found ? readings.indexOf(found) : 0];
  const note = `Of the file's ${tables.length} tables, number ${tables.indexOf(chosen) + 1} is read. ` +
    `Choose another with ${spelled("table", "N")}.`;
  return { ...chosen, notes: [...chosen.notes, note] };
}

/** The decimal mark of the columns whose numbers count, which a first reading with a guessed mark finds. */
function provenMark(reading: Reading): DecimalMark {
  try {
    rowsOf(reading);
  } catch (error) {
    // The second reading meets the fault again, unless the guess was its cause.
    if (!(error instanceof InputError)) throw error;
  }
  const used = reading.all.filter(({ index }) =>
    !/^(unused|instrument|filter)$/.test(reading.uses.get(index) ?? "unused")
  );
  return decimalMarkOf(reading.table, used);
}

function dataIn(reading: Reading, tables: DataTable[]): ObservedData {
  const rows = rowsOf(reading);
  const data = !rows.indices && isSpectrum(reading, rows)
    ? spectrumOf(reading, rows, headerDates(reading, tables))
    : lightCurveOf(reading, rows);
  remarkOnColumns(reading);
  warnOfUnused(reading, rows, data.kind);
  warnOfValues(reading, rows.flux, data);
  return { ...data, notes: [...new Set(reading.notes)] };
}

export async function readData(content: string | Uint8Array, options: ReadDataOptions): Promise<AccountedData> {
  checkKeys(options, [...DATA_OPTIONS]);
  if (options.measure !== undefined) oneOf("measure", options.measure, ["photonIndex"]);
  const tables = await readTables(content, options), table = chosenTable(tables, options);
  const start = (own: DataTable): Reading => withRowsChosen(new Reading(inUsualLayout(own), options));
  const decimalMark = options.decimal === undefined && hasCommas(table) ? provenMark(start(table)) : table.decimalMark;
  const reading = start({ ...table, decimalMark });
  return { data: dataIn(reading, tables), account: accountOf(reading) };
}
