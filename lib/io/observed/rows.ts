/** A table's rows as measurements with their times and bands, still in the file's unit. */
import { InputError } from "../../errors.ts";
import type { DataPoint } from "../../scenario/observed-bands.ts";
import type { DataUnit } from "../formats/units.ts";
import { fluxColumnsOf, isSpectral } from "./flux-column.ts";
import { fluxesOf } from "./fluxes.ts";
import { energyBinsOf, frequencyColumnsOf } from "./frequencies.ts";
import { holdsLimits } from "./limit-flags.ts";
import { measurementsOf } from "./limits.ts";
import { passbandsOf } from "./photometry.ts";
import { counted, type Reading } from "./reading.ts";
import { timeBinsOf, timeColumnsOf } from "./time-bins.ts";
import { type DataColumn, listed } from "./titles.ts";

export interface Rows {
  /** Each row's point, or why it has none. */
  points: (DataPoint | string)[];
  flux: DataColumn;
  unit?: DataUnit;
  /** Whether a column gives each row's frequency, and not only its band's edges. */
  centred: boolean;
  /** Whether it is their filters that do. */
  filtered: boolean;
}

/** Whether each row's fit failed, by the Fermi repository's code or by gammapy's and fermipy's flags. */
function failuresOf(reading: Reading): boolean[] {
  const codes = reading.numbers(reading.find(/^(minuit)?returncode$|^fitconvergence$/)[0]);
  return reading.texts(reading.find(/^(fit)?success$/)[0]).map((success, row) =>
    Boolean(codes[row]) || /^(false|f|0)$/i.test(success ?? "")
  );
}

/** An axis that is not the table's main one may be unreadable. It is then left out, unless rows would be mixed. */
function sideAxis<Bin>(reading: Reading, what: string, isMain: boolean, read: () => Bin[]): Bin[] {
  try {
    return read();
  } catch (error) {
    if (isMain || !(error instanceof InputError)) throw error;
    reading.notes.push(`The ${what} are left out: ${error.message}`);
    return [];
  }
}

export function rowsOf(reading: Reading): Rows {
  if (!reading.rows.length) throw new InputError("found no rows under the header.");
  if (reading.table.cellCounts?.every((count) => !count)) {
    throw new InputError(`no row has a cell for each of the columns ${listed(reading.columns)}.`);
  }
  const { options, table, rows } = reading,
    times = timeColumnsOf(reading),
    frequencies = frequencyColumnsOf(reading, Boolean(times));
  const varies = (column?: DataColumn): boolean => new Set(reading.texts(column).filter(Boolean)).size > 1;
  const timeVaries = varies(times?.centre ?? times?.start), bandVaries = varies(frequencies.centre ?? frequencies.low);
  const columns = fluxColumnsOf(
      reading,
      Boolean(times && frequencies.low) && (timeVaries || !bandVaries) && options.frequencyColumn === undefined,
    ),
    { flux } = columns;
  const instruments = reading.texts(
    reading.find(/^(instrument|observatory|telescope|dataset)$/, /^(catalog|catalogue|tabname)$/)[0],
  );
  const passbands = passbandsOf(reading, flux, instruments, Boolean(frequencies.centre ?? frequencies.low));
  if (!times && !frequencies.centre && !frequencies.high && !passbands.some(({ bin }) => bin)) {
    const empty = reading.columns.filter((column) => column.name && !reading.filled.includes(column));
    throw new InputError(
      (empty.length ? `columns ${listed(empty)} are empty, and ` : "") +
        `none of the columns ${
          listed(reading.filled)
        } is clearly a time or a frequency. Settle it with --time-column NAME ` +
        "(timeColumn in a scenario). For a spectrum: --frequency-column (frequencyColumn).",
    );
  }
  if (flux.values.some(Array.isArray)) {
    throw new InputError(`column ${flux.label} holds arrays, and no column gives their energies or times.`);
  }

  const spectral = Boolean(frequencies.centre) && options.timeColumn === undefined &&
    (bandVaries || isSpectral(flux) || options.frequencyColumn !== undefined);
  const timeBins = times
    ? sideAxis(reading, "times", !spectral || (timeVaries && !bandVaries), () => timeBinsOf(reading, times))
    : [];
  const energyBins = sideAxis(
    reading,
    "frequencies",
    spectral || bandVaries || !times,
    () => energyBinsOf(reading, frequencies),
  );
  const needed = Math.max(flux.index, columns.error?.index ?? 0) + 1, failures = failuresOf(reading);
  const width = table.cellCounts?.reduce((a, b) => Math.max(a, b), 0) || table.columns.length;
  const faults = rows.map((row) =>
    (table.cellCounts?.[row] ?? needed) < needed
      ? `without ${width} cells`
      : failures[row]
      ? "whose fit failed"
      : passbands[row].fault
  );
  const fluxes = fluxesOf(reading, columns, passbands, holdsLimits(columns.limit));
  const points = measurementsOf(reading, columns, fluxes, faults.map((fault) => !fault)).map((point, row) => {
    if (faults[row] || typeof point === "string") return faults[row] ?? point;
    const instrument = instruments[row];
    return { ...point, ...instrument && { instrument }, ...timeBins[row], ...energyBins[row], ...passbands[row].bin };
  });
  const filtered = passbands.some(({ bin }) => bin?.frequency);
  return { points, flux, unit: fluxes.unit, centred: Boolean(frequencies.centre) || filtered, filtered };
}

/** The points that `finish` makes of the rows. It gives the reason for a row that it drops, and a note counts them all. */
export function keptPoints<Point extends DataPoint>(
  reading: Reading,
  { points }: Rows,
  finish: (point: DataPoint) => Point | string,
): Point[] {
  const inRange = (point: Point): boolean =>
    Object.values(point).every((value) => typeof value !== "number" || Number.isFinite(value));
  const finished = points.map((point) => typeof point === "string" ? point : finish(point))
    .map((point) => typeof point === "string" || inRange(point) ? point : "with a number out of range");
  const dropped = Map.groupBy(reading.rows.filter((row) => typeof finished[row] === "string"), (row) => finished[row]);
  const counts = [...dropped].map(([reason, rows]) =>
    `Dropped ${counted(rows.length, "row")} ${reason} (${reading.where(rows)}).`
  );
  const kept = finished.filter((point) => typeof point !== "string");
  if (!kept.length) throw new InputError(`no row could be read. ${counts.join(" ")}`.trim());
  reading.notes.push(...counts);
  return kept;
}
