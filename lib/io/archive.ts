/** A snapshot's container: a zip whose first entry is the manifest and whose last holds checksums of the others. */
import type { Zippable } from "../deps/zip.ts";
import { InputError } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { SNAPSHOT_SIGNATURE } from "./files.ts";

export type Entries = Record<string, Uint8Array>;

export const MANIFEST = "manifest.json";
const CHECKSUMS = "checksums.txt";

export function corrupt(reason: string): InputError {
  return new InputError(`the snapshot is corrupt: ${reason.replace(/\.$/, "")}.`);
}

/** Lines as `sha256sum` prints them. fflate does not check a zip's own CRCs. */
async function checksumLines(entries: Entries): Promise<string[]> {
  return await Promise.all(
    Object.entries(entries).filter(([name]) => name !== CHECKSUMS).map(async ([name, bytes]) => {
      const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
      return `${digest.toHex()}  ${name}\n`;
    }),
  );
}

/** The manifest stays uncompressed, so that a file's first bytes tell whose it is. So do `noisy` arrays,
 * which would hardly shrink and are slow to inflate. Equal entries give equal bytes. */
export async function pack(manifest: string, arrays: Entries, noisy: (name: string) => boolean): Promise<Uint8Array> {
  const encoder = new TextEncoder(), first = encoder.encode(manifest);
  const checksums = encoder.encode((await checksumLines({ [MANIFEST]: first, ...arrays })).join(""));
  const entries: Zippable = { [MANIFEST]: [first, { level: 0 }] };
  for (const [name, bytes] of Object.entries(arrays)) entries[name] = [bytes, { level: noisy(name) ? 0 : 1 }];
  entries[CHECKSUMS] = checksums;
  const { zipSync } = await import("../deps/zip.ts");
  return zipSync(entries, { mtime: new Date(2000, 0, 1) });
}

/** The entries, unchecked. The sizes that the zip declares are summed before anything is inflated. */
export async function unpack(bytes: Uint8Array): Promise<Entries> {
  const { unzipSync } = await import("../deps/zip.ts");
  const head = String.fromCharCode(...bytes.subarray(0, 1024));
  if (!head.startsWith("PK")) {
    throw new InputError(
      bytes.length ? "not a Flarewake snapshot: expected a zip file." : "the snapshot is truncated: it is empty.",
    );
  }
  try {
    let size = 0, count = 0;
    unzipSync(bytes, {
      filter({ originalSize }): boolean {
        if (++count > 1000) throw new InputError("not a Flarewake snapshot: it has more than 1000 entries.");
        if ((size += originalSize) <= LIMITS.unpackedBytes) return false;
        throw new InputError(`the snapshot unpacks to more than the limit of ${LIMITS.unpackedBytes / 2 ** 20} MiB.`);
      },
    });
    const entries = unzipSync(bytes);
    if (Object.hasOwn(entries, MANIFEST)) return entries;
    if (!SNAPSHOT_SIGNATURE.test(head)) throw new InputError(`not a Flarewake snapshot: it has no ${MANIFEST}.`);
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  const whole = String.fromCharCode(...bytes.subarray(-22)).startsWith("PK\x05\x06");
  throw whole
    ? corrupt("its zip data cannot be read")
    : new InputError("the snapshot is truncated: the end of the zip is missing.");
}

/** Throws unless every entry has its recorded checksum. */
export async function verify(entries: Entries): Promise<void> {
  const recorded = new TextDecoder().decode(entries[CHECKSUMS]);
  const wrong = (await checksumLines(entries)).find((line) => !recorded.includes(line));
  if (wrong) throw corrupt(`${JSON.stringify(wrong.slice(66, -1))} does not match its checksum`);
}
