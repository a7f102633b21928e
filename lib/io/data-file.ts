/** Observed data from files and their content. */
import { InputError, naming } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { DATA_OPTIONS, type ObservedData, type ReadDataOptions } from "../scenario/observed.ts";
import type { Background } from "../scenario/types.ts";
import { readFile } from "./files.ts";
import type { AccountedData } from "../data/meaning/read.ts";

/**
 * A spectrum or a light curve from the text or bytes of a table: ECSV, FITS, VOTable, IPAC, CDS, QDP, JSON, or plain
 * text with a header, gzipped or not. What is ambiguous is an error that names the option to give; what was dropped or
 * inferred is in `notes`.
 *
 * @example
 * ```ts
 * import { parseData } from "@flarewake/flarewake";
 *
 * const { points, notes } = await parseData("mjd,flux (mJy),error\n55000.5,470,12\n55003.5,492,11\n");
 * ```
 */
export async function parseData(content: string | Uint8Array, options: ReadDataOptions = {}): Promise<ObservedData> {
  return (await readContent(content, options)).data;
}

/** The data with an account of the file's columns. The readers are loaded only here, which a plain run is spared. */
async function readContent(content: string | Uint8Array, options: ReadDataOptions): Promise<AccountedData> {
  const { readData } = await import("../data/meaning/read.ts");
  return await readData(content, options);
}

/** A file's data with an account of its columns. */
export async function loadAccounted(path: string, options: ReadDataOptions): Promise<AccountedData> {
  const bytes = await readFile(path, LIMITS.dataBytes);
  return await naming(path, () => readContent(bytes, options));
}

/** A spectrum or a light curve from a file, as `parseData` reads it. */
export async function loadData(path: string, options: ReadDataOptions = {}): Promise<ObservedData> {
  return (await loadAccounted(path, options)).data;
}

/** The data of a scenario's entry, which holds the reader's options among its keys. */
export function loadObservation(path: string, entry: Record<string, unknown>): Promise<ObservedData> {
  const textOf = (value: unknown): unknown => Array.isArray(value) ? value.map(String) : String(value);
  // Any other measure says what the fluxes are proportional to, which is no matter for the reader.
  const keys = DATA_OPTIONS.filter((key) => key === "measure" ? entry.measure === "photonIndex" : key in entry);
  return loadData(
    path,
    Object.fromEntries(keys.map((key) => [key, textOf(entry[key])])),
  );
}

/**
 * A spectrum as `[frequency, flux]` points, with the reader's notes. Upper limits are left out, and fluxes at one
 * frequency averaged.
 */
export async function loadBackground(path: string, entry: Record<string, unknown>): Promise<Background> {
  const data = await loadObservation(path, entry);
  if (data.kind !== "spectrum") throw new InputError(`background: ${path} is a light curve, not a spectrum.`);
  const groups = Map.groupBy(data.points.filter(({ upperLimit }) => !upperLimit), ({ frequency }) => frequency);
  const meanFlux = (points: { flux: number }[]): number =>
    points.reduce((sum, { flux }) => sum + flux, 0) / points.length;
  return {
    points: [...groups].map(([frequency, points]) => [frequency, meanFlux(points)]),
    notes: data.notes,
  };
}
