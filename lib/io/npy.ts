/** NumPy's .npy format, version 1.0, for little-endian arrays of three number types. */
import { InputError } from "../errors.ts";

const TYPES = { "<f8": Float64Array, "<f4": Float32Array, "<i4": Int32Array };
export type NpyType = keyof typeof TYPES;
export type NpyArray<T extends NpyType> = InstanceType<typeof TYPES[T]>;

const MAGIC = Uint8Array.of(0x93, ...new TextEncoder().encode("NUMPY"), 1, 0);
const PREAMBLE = MAGIC.length + 2;

/** The file for an array. With `columns` it has two dimensions. */
export function encodeNpy(array: Float64Array | Float32Array | Int32Array, columns?: number): Uint8Array {
  const [type] = Object.entries(TYPES).find(([, kind]) => array instanceof kind)!;
  const shape = columns ? `${array.length / columns}, ${columns}` : `${array.length},`;
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape}), }`;
  const start = Math.ceil((PREAMBLE + fields.length + 1) / 64) * 64, bytes = new Uint8Array(start + array.byteLength);
  bytes.set(MAGIC);
  new DataView(bytes.buffer).setUint16(MAGIC.length, start - PREAMBLE, true);
  bytes.set(new TextEncoder().encode(`${fields.padEnd(start - PREAMBLE - 1)}\n`), PREAMBLE);
  bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), start);
  return bytes;
}

/** The values of a file that holds the expected type, row after row. Pickled objects are one of the types refused. */
export function decodeNpy<T extends NpyType>(bytes: Uint8Array, type: T): NpyArray<T> {
  if (bytes.length < PREAMBLE || MAGIC.some((byte, i) => bytes[i] !== byte)) throw new InputError("not a .npy file");
  const start = PREAMBLE + bytes[MAGIC.length] + 256 * bytes[MAGIC.length + 1];
  const header = new TextDecoder().decode(bytes.subarray(PREAMBLE, start));
  const [, found, shape] =
    /^\{'descr': '([^']*)', 'fortran_order': False, 'shape': \((\d+,|\d+, \d+)\), \} *\n$/.exec(header) ?? [];
  if (found !== type) throw new InputError(`expected the header of an array of ${type}`);
  const length = shape.split(",").filter(Boolean).reduce((product, size) => product * Number(size), 1);
  if (start + length * TYPES[type].BYTES_PER_ELEMENT !== bytes.length) {
    throw new InputError(`expected ${length} values; found ${bytes.length - start} bytes`);
  }
  return new TYPES[type](bytes.slice(start).buffer) as NpyArray<T>;
}
