/**
 * The published EBL tables: where they come from, and where they are kept. Their licence forbids commercial use, so
 * none is shipped.
 */
import { InputError, printable } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { EblName } from "../scenario/types.ts";
import { pathFrom, paths, readFile, writeFile } from "./files.ts";

/** The folder `ebl` of gammapy/gammapy-data at its release v2.0. */
export const EBL_SOURCE =
  "https://raw.githubusercontent.com/gammapy/gammapy-data/03113c796a4d9239ad82a808f704e13e1fa6c018/ebl";
export const EBL_LICENCE = "CC BY-NC-SA 4.0, https://creativecommons.org/licenses/by-nc-sa/4.0/";

export interface EblModel {
  file: string;
  sha256: string;
  citation: string;
}

export const EBL_MODELS: Readonly<Record<EblName, EblModel>> = {
  franceschini2008: {
    file: "ebl_franceschini.fits.gz",
    sha256: "0cced8d98fbdf53da42f70fd6cb3b9d0fb7930d6e5d8be7fb9f42a5abe5ce353",
    citation: "Franceschini, Rodighiero & Vaccari 2008, A&A 487, 837",
  },
  finke2010: {
    file: "frd_abs.fits.gz",
    sha256: "3db7f632fde2a9288dfbe926286a1e3922be60bea23355b043429c5782551c93",
    citation: "Finke, Razzaque & Dermer 2010, ApJ 712, 238",
  },
  dominguez2011: {
    file: "ebl_dominguez11.fits.gz",
    sha256: "840a6d23cb03feeacd5d95ab18c70fd73a4240d5f8518e859d9ab6b9f0b2c7b1",
    citation: "Domínguez et al. 2011, MNRAS 410, 2556",
  },
  franceschini2017: {
    file: "ebl_franceschini_2017.fits.gz",
    sha256: "01c871e3c718c47182058f84600f223cd2b02df0cb7d2cdb4fdb8ef3802748d3",
    citation: "Franceschini & Rodighiero 2017, A&A 603, A34",
  },
  "saldana-lopez2021": {
    file: "ebl_saldana-lopez_2021.fits.gz",
    sha256: "4fcca8bc278743705a8cf7eb17cf8019156c4363c873c9700e4d684e16206893",
    citation: "Saldana-Lopez et al. 2021, MNRAS 507, 5144, and Domínguez et al. 2024, MNRAS 527, 4632",
  },
};

/** The largest table has 2.5 MB, which takes this long at 20 kB/s. */
const TIMEOUT_MS = 120_000;

/** What a user can do if `cacheFolder` finds none. */
export const NO_CACHE = "The cache folder is unknown, because XDG_CACHE_HOME and HOME are not set or cannot be read. " +
  "Run Deno with --allow-env";

/** The user's own folder for the tables. Undefined if the environment does not tell it, or may not be read. */
export async function cacheFolder(): Promise<string | undefined> {
  const { join } = await paths();
  try {
    const stated = Deno.env.get(Deno.build.os === "windows" ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
    if (stated) return join(stated, "flarewake");
    const home = Deno.env.get("HOME");
    return home ? join(home, ".cache", "flarewake") : undefined;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) return undefined;
    throw error;
  }
}

export async function isFile(path: string): Promise<boolean> {
  return Boolean((await Deno.stat(path).catch(() => undefined))?.isFile);
}

/** Why some bytes are not a model's table, if they are not. */
async function mismatchOf({ sha256 }: EblModel, bytes: Uint8Array): Promise<string | undefined> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes.slice()));
  const found = Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return found === sha256 ? undefined : `its SHA-256 is ${found}, and should be ${sha256}`;
}

/** The bytes of a file that must be a model's table. */
export async function readModel(model: EblModel, path: string): Promise<Uint8Array> {
  const bytes = await readFile(path, LIMITS.dataBytes), mismatch = await mismatchOf(model, bytes);
  if (!mismatch) return bytes;
  throw new InputError(
    `${printable(path)} is not the published ${model.file}: ${mismatch}. Remove it, and download the table again. ` +
      "To use a table of your own, give absorption.ebl a file and no name.",
  );
}

/** Where a named table is: in the scenario's folder, or else in the cache. */
export async function findModel(name: EblName, folder: string): Promise<{ path: string; cached: boolean }> {
  const { file } = EBL_MODELS[name], beside = await pathFrom(folder, file);
  if (await isFile(beside)) return { path: beside, cached: false };
  const cache = await cacheFolder(), path = cache && await pathFrom(cache, file);
  if (path && await isFile(path)) return { path, cached: true };
  throw new InputError(
    `absorption.ebl: the table ${name} is not ${path ? `at ${printable(path)} or ` : ""}at ${printable(beside)}. ` +
      (cache ? `Download it with: flarewake ebl ${name}` : `${NO_CACHE}, or download the table beside the scenario ` +
        `with: flarewake ebl ${name} --out FOLDER`),
  );
}

async function bytesFrom(url: string): Promise<Uint8Array> {
  const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) {
    await response.body?.cancel();
    throw new Error(`the server answered with status ${response.status}`);
  }
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const part of response.body ?? []) {
    if ((size += part.length) > LIMITS.dataBytes) throw new Error("the answer is far larger than the table");
    parts.push(part);
  }
  return await new Blob(parts).bytes();
}

/** Brings a model's table from the folder at the URL `source` to `path`. Nothing is written unless its hash is right. */
export async function downloadModel(model: EblModel, source: string, path: string): Promise<void> {
  const url = `${source.replace(/\/$/, "")}/${model.file}`;
  const failure = (reason: string): Error =>
    new Error(
      `Cannot download ${printable(url)}: ${printable(reason)}.\n` +
        `Get ${model.file} from that address in another way, and put it, still packed, at ${printable(path)}`,
    );
  const bytes = await bytesFrom(url).catch((error: Error) => {
    if (error instanceof Deno.errors.NotCapable) throw failure(`run Deno with --allow-net=${new URL(url).host}`);
    if (error.name === "TimeoutError") throw failure(`it did not arrive within ${TIMEOUT_MS / 1000} s`);
    throw failure(error instanceof TypeError ? "there is no connection to its server, or it broke" : error.message);
  });
  const mismatch = await mismatchOf(model, bytes);
  if (mismatch) throw failure(`what arrived is not the published table: ${mismatch}`);
  await writeFile(path, bytes);
}
