/** Observed spectra and light curves from a file's content: first its table, then what the columns mean. */
import { checkKeys } from "../../observables/options.ts";
import { DATA_OPTIONS, type ObservedData, type ReadDataOptions } from "../../scenario/observed.ts";
import { readTables } from "../formats/read.ts";
import { holdsFlux } from "./flux-column.ts";
import { headerDates } from "./header-dates.ts";
import { inUsualLayout } from "./layouts.ts";
import { isSpectrum, lightCurveOf, spectrumOf } from "./measures.ts";
import { Reading } from "./reading.ts";
import { rowsOf } from "./rows.ts";

export async function readData(content: string | Uint8Array, options: ReadDataOptions): Promise<ObservedData> {
  checkKeys(options, [...DATA_OPTIONS]);
  const tables = await readTables(content, options),
    readings = tables.map((table) => new Reading(inUsualLayout(table), options));
  const named = ({ columns }: Reading): boolean => columns.some(({ name }) => name === options.fluxColumn);
  const withFlux = readings.length > 1 ? readings.filter(holdsFlux) : [],
    reading = readings.find(named) ?? withFlux[0] ?? readings[0];
  if (withFlux.length > 1) {
    reading.notes.push(
      `Of the file's ${tables.length} tables, number ${
        readings.indexOf(reading) + 1
      } is read. ${withFlux.length} of them hold fluxes.`,
    );
  }
  const rows = rowsOf(reading);
  const data = isSpectrum(reading, rows)
    ? spectrumOf(reading, rows, headerDates(reading, tables))
    : lightCurveOf(reading, rows);
  return { ...data, notes: [...new Set(data.notes)] };
}
