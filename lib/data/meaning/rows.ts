/** A table's rows as measurements with their times and bands, still in the file's unit. */
import { InputError } from "../../errors.ts";
import type { DataPoint } from "../../scenario/observed-bands.ts";
import { settle, spelled } from "../formats/options.ts";
import { type DataUnit, parseUnit } from "../formats/units.ts";
import { fluxColumnsOf, isSpectral } from "./flux-column.ts";
import { fluxesOf } from "./fluxes.ts";
import { energyBinsOf, frequencyColumnsOf } from "./frequencies.ts";
import { measurementsOf } from "./limits.ts";
import { passbandsOf, type PhotometricBand } from "./photometry.ts";
import { indexColumnsOf, indicesOf, readsIndex } from "./photon-indices.ts";
import { counted, type Reading } from "./reading.ts";
import { ownTimeColumn, timeBinsOf, timeColumnsOf } from "./time-bins.ts";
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
  /** Whether the points hold photon indices in place of fluxes. */
  indices: boolean;
}

/** Why the file itself rejects each row, if it does: by the Fermi repository's code, or gammapy's, fermipy's or ZTF's flags. */
function rejectionsOf(reading: Reading): (string | undefined)[] {
  // A flag by which the user chooses the rows is left to the user.
  const flag = (title: RegExp): DataColumn | undefined =>
    reading.take(reading.find(title).find(({ index }) => !reading.selectors.has(index)), "quality flag");
  const codes = reading.numbers(flag(/^(minuit)?returncode$|^fitconvergence$/)),
    catflags = flag(/^catflags$/),
    ztf = reading.numbers(catflags);
  if (ztf.some(Boolean)) {
    reading.notes.push(
      `ZTF marks doubtful photometry by catflags other than 0. To keep it, give ${
        reading.advice("column", catflags!, "=unused")
      }.`,
    );
  }
  return reading.texts(flag(/^(fit)?success$/)).map((success, row) =>
    codes[row] || /^(false|f|0)$/i.test(success ?? "")
      ? "whose fit failed"
      : ztf[row]
      ? "whose catflags are not 0"
      : undefined
  );
}

/** An axis that is not the table's main one may be unreadable. It is then left out, unless rows would be mixed. */
function sideAxis<Bin>(reading: Reading, what: string, isMain: boolean, read: () => Bin[]): Bin[] {
  const uses = new Map(reading.uses);
  try {
    return read();
  } catch (error) {
    if (isMain || !(error instanceof InputError)) throw error;
    reading.uses = uses;
    reading.warn(`The ${what} are left out: ${error.message}`);
    return [];
  }
}

export function rowsOf(reading: Reading): Rows {
  if (!reading.rows.length) throw new InputError("found no rows under the header.");
  if (reading.table.cellCounts?.every((count) => !count)) {
    throw new InputError(`no row has a cell for each of the columns ${listed(reading.columns)}.`);
  }
  const { options, table, rows } = reading,
    sharedTimes = timeColumnsOf(reading),
    frequencies = frequencyColumnsOf(reading, Boolean(sharedTimes));
  const varies = (column?: DataColumn): boolean => new Set(reading.texts(column).filter(Boolean)).size > 1;
  const timeVaries = varies(sharedTimes?.centre ?? sharedTimes?.start),
    bandVaries = varies(frequencies.centre ?? frequencies.low);
  const inBand = sharedTimes && frequencies.low && (timeVaries || !bandVaries) && options.frequencyColumn === undefined;
  const indices = readsIndex(reading);
  const columns = indices ? indexColumnsOf(reading) : fluxColumnsOf(
      reading,
      inBand ? "inBand" : frequencies.centre || frequencies.low || !sharedTimes ? "atFrequency" : "unplaced",
    ),
    { flux } = columns,
    ownTime = reading.named("time") ? undefined : ownTimeColumn(reading, flux);
  const times = ownTime && !Object.values(sharedTimes ?? {}).includes(ownTime) ? { centre: ownTime } : sharedTimes;
  const instruments = reading.texts(
    reading.takeAs("instrument", /^(instrument|observatory|telescope|dataset)$/, /^(catalog|catalogue|tabname)$/),
  );
  const passbands: PhotometricBand[] = indices
    ? rows.map(() => ({}))
    : passbandsOf(reading, flux, instruments, Boolean(frequencies.centre ?? frequencies.low));
  if (!times && !frequencies.centre && !frequencies.high && !passbands.some(({ bin }) => bin)) {
    const empty = reading.columns.filter((column) => column.name && !column.made && !reading.filled.includes(column));
    throw new InputError(
      (empty.length ? `columns ${listed(empty)} are empty, and ` : "") +
        `none of the columns ${listed(reading.filled)} is clearly a time or a frequency. ${
          settle("timeColumn", "NAME")
        } ` +
        `For a spectrum, give ${spelled("frequencyColumn", "NAME")}.`,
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
  // In a light curve, the error of a frequency makes no band of a flux that may be ν F_ν or a flux density there.
  const kind = parseUnit(options.fluxUnit ?? flux.unit ?? "")?.kind ?? "energyFlux";
  const mayBeNuFNu = !indices && /^(energyFlux|fluxDensity)$/.test(kind) && !isSpectral(flux) &&
    !/^(eflux|energyflux)|rate$/.test(flux.key);
  const energyBins = sideAxis(
    reading,
    "frequencies",
    spectral || bandVaries || !times,
    () => energyBinsOf(reading, frequencies, !times || (bandVaries && !timeVaries) || !mayBeNuFNu),
  );
  const needed = Math.max(flux.index, columns.error?.index ?? 0) + 1, rejections = rejectionsOf(reading);
  const width = table.columns.filter(({ made }) => !made).length;
  const faults = rows.map((row) =>
    (table.cellCounts?.[row] ?? needed) < needed ? `without ${width} cells` : rejections[row] ?? passbands[row].fault
  );
  const fluxes = indices
    ? undefined
    : fluxesOf(reading, columns, passbands, energyBins.map(({ frequency }) => frequency));
  const bands = rows.map((row) => JSON.stringify({ ...energyBins[row], ...passbands[row].bin }));
  const measurements = fluxes
    ? measurementsOf(reading, columns, fluxes, faults.map((fault) => !fault), bands)
    : indicesOf(reading, columns);
  const points = measurements.map((point, row) => {
    if (faults[row] || typeof point === "string") return faults[row] ?? point;
    const instrument = instruments[row];
    return { ...point, ...instrument && { instrument }, ...timeBins[row], ...energyBins[row], ...passbands[row].bin };
  });
  const filtered = passbands.some(({ bin }) => bin?.frequency);
  return { points, flux, unit: fluxes?.unit, centred: Boolean(frequencies.centre) || filtered, filtered, indices };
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
  finished.forEach((point, row) => typeof point !== "string" && reading.points.set(row, point));
  const kept = finished.filter((point) => typeof point !== "string");
  if (!kept.length) throw new InputError(`no row could be read. ${counts.join(" ")}`.trim());
  reading.notes.push(...counts);
  return kept;
}
