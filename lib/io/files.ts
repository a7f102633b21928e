/** Reading files within limits, and writing them so that nothing is lost. */
import { InputError, printable } from "../errors.ts";

/** Node's path module, loaded only once a file is touched, because that takes 15 ms. */
export function paths(): Promise<typeof import("node:path")> {
  return import("node:path");
}

/** A zip whose first entry is our manifest. */
export const SNAPSHOT_SIGNATURE: RegExp = /^PK[^]{28}manifest\.json\{\s*"generator": ?"Flarewake /;

/** What stands near the start of each kind of file that Flarewake writes. */
const SIGNATURES = [
  SNAPSHOT_SIGNATURE,
  /<meta name="generator" content="Flarewake /,
  /^[#%].*\bgenerator: "?Flarewake /m,
  /^\{\s*"generator": ?"Flarewake /,
];

function explain(error: unknown, action: string, path: string): Error {
  const { NotFound, PermissionDenied, IsADirectory, NotADirectory, AlreadyExists, NotCapable } = Deno.errors;
  const start = `Cannot ${action} ${printable(path)}`;
  if (error instanceof InputError) return error;
  if (error instanceof NotFound) return new InputError(`${start}: no such file.`);
  if (error instanceof IsADirectory) return new InputError(`${start}: it is a folder.`);
  if (error instanceof PermissionDenied) return new InputError(`${start}: permission denied.`);
  if (error instanceof NotCapable) return new InputError(`${start}: run Deno with --allow-${action}.`);
  if (error instanceof NotADirectory || error instanceof AlreadyExists) {
    return new InputError(`${start}: a part of that path is a file, not a folder.`);
  }
  return new Error(`${start}: ${(error as Error).message}`, { cause: error });
}

/** Deno opens this path only with every permission, so it is read as the stream that the program already has. */
const STANDARD_INPUT = "/dev/stdin";

/** Up to `count` bytes from the start of a file, a pipe or a device. */
async function readAtMost(path: string, count: number): Promise<Uint8Array> {
  using file = path === STANDARD_INPUT ? undefined : await Deno.open(path);
  let bytes = new Uint8Array(Math.min(count, Math.max(((await file?.stat())?.size ?? 0) + 1, 65536))), length = 0;
  while (length < count) {
    if (length === bytes.length) {
      const larger = new Uint8Array(Math.min(count, 2 * length));
      larger.set(bytes);
      bytes = larger;
    }
    const read = await (file ?? Deno.stdin).read(bytes.subarray(length));
    if (read === null) break;
    length += read;
  }
  return bytes.subarray(0, length);
}

/** A file's bytes. One of more than `limit` bytes is refused. */
export async function readFile(path: string, limit: number): Promise<Uint8Array> {
  try {
    const tooLarge = path !== STANDARD_INPUT && (await Deno.stat(path)).size > limit;
    const bytes = tooLarge ? undefined : await readAtMost(path, limit + 1);
    if (bytes && bytes.length <= limit) return bytes;
    throw new InputError(`${printable(path)} is larger than the limit of ${limit / 2 ** 20} MiB.`);
  } catch (error) {
    throw explain(error, "read", path);
  }
}

/** Whether a path is a pipe or a device, whose bytes can be read only once. */
async function isStream(path: string): Promise<boolean> {
  if (path === STANDARD_INPUT) return true;
  const { isFile, isDirectory } = await Deno.stat(path);
  return !isFile && !isDirectory;
}

/** The folder that the paths in a file count from. For standard input or a pipe, it is the working folder. */
export async function folderOf(path: string): Promise<string> {
  return await isStream(path) ? "." : (await paths()).dirname(path);
}

/**
 * The path of a file that is named from a folder. If a link leads to the folder, `..` leaves the folder where it really
 * is, as in a shell, unless the file is not found there.
 */
export async function pathFrom(folder: string, file: string): Promise<string> {
  const { isAbsolute, join, resolve } = await paths();
  if (isAbsolute(file)) return file;
  const plain = join(folder, file);
  if (!file.includes("..")) return plain;
  const real = await Deno.realPath(folder).then((found) => join(found, file), () => plain);
  return real !== resolve(plain) && await Deno.stat(real).catch(() => undefined) ? real : plain;
}

/** The first kilobyte of a file, one character a byte, or undefined if there is no such file. A pipe is left unread. */
export async function peek(path: string): Promise<string | undefined> {
  try {
    return await isStream(path) ? "" : String.fromCharCode(...await readAtMost(path, 1024));
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw explain(error, "read", path);
  }
}

/** Refuses a path that holds a file which Flarewake did not write. */
export async function checkReplaceable(path: string): Promise<void> {
  const head = await peek(path);
  if (head !== undefined && !SIGNATURES.some((signature) => signature.test(head))) {
    throw new InputError(`${printable(path)} exists and Flarewake did not write it. Move it, or choose another --out.`);
  }
}

/** As many links in a row as Linux follows. */
const MOST_LINKS = 40;

/** Where a chain of symbolic links ends, whether or not a file is there yet. */
async function linkTarget(path: string): Promise<string> {
  const { dirname, resolve } = await paths();
  for (let links = 0; links <= MOST_LINKS; links++) {
    if (!(await Deno.lstat(path).catch(() => undefined))?.isSymlink) return path;
    path = resolve(await Deno.realPath(dirname(path)), await Deno.readLink(path));
  }
  throw new InputError(`Cannot write ${printable(path)}: its links lead in a circle.`);
}

/**
 * Writes a file whole or not at all: to a temporary name, flushed to disk, then renamed. Makes missing folders, and
 * replaces only a file that Flarewake wrote. A symbolic link stays, and the file that it points to is written.
 */
export async function writeFile(path: string, content: Uint8Array | string): Promise<void> {
  await checkReplaceable(path);
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const target = await linkTarget(path), temporary = `${target}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  try {
    await Deno.mkdir((await paths()).dirname(target), { recursive: true });
    {
      using file = await Deno.open(temporary, { write: true, createNew: true });
      for (let written = 0; written < bytes.length;) written += await file.write(bytes.subarray(written));
      await file.syncData();
    }
    await Deno.rename(temporary, target);
  } catch (error) {
    await Deno.remove(temporary).catch(() => {});
    throw explain(error, "write", path);
  }
}
