/** A result as `model.npz`. docs/snapshot.md describes the format. */
import { InputError, naming } from "../errors.ts";
import { type History, type Segment, State } from "../evolution/history.ts";
import { POWERS } from "../evolution/powers.ts";
import { Span } from "../evolution/span.ts";
import { LIMITS } from "../limits.ts";
import type { PackedCells } from "../numerics/cells.ts";
import { allFinite, joined } from "../numerics/vectors.ts";
import { historyOf, type Result, resultOf } from "../observables/result.ts";
import { buildModel } from "../scenario/model.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { Zone } from "../scenario/types.ts";
import { GENERATOR } from "../version.ts";
import { corrupt, type Entries, MANIFEST, pack, unpack, verify } from "./archive.ts";
import { readFile, writeFile } from "./files.ts";
import { decodeNpy, encodeNpy, type NpyArray, type NpyType } from "./npy.ts";

const FORMAT_VERSION = 1;

interface Manifest {
  generator: string;
  formatVersion: number;
  scenario: unknown;
  segments: { stage: number; start: number; end: number; exhausted: boolean; states: number }[];
  warnings: string[];
}

/** A result as the bytes of a snapshot file. It needs no permissions. */
export async function encodeSnapshot(result: Result): Promise<Uint8Array> {
  const { model, segments, warnings } = historyOf(result), states = segments.flatMap((segment) => segment.states);
  const manifest: Manifest = {
    generator: GENERATOR,
    formatVersion: FORMAT_VERSION,
    scenario: model.scenario,
    segments: segments.map(({ span: { stage, start, end, exhausted }, states }) => (
      { stage: stage.index, start, end, exhausted, states: states.length }
    )),
    warnings,
  };
  const arrays: Entries = {
    "time.npy": encodeNpy(Float64Array.from(states, (state) => state.time)),
    "powers.npy": encodeNpy(joined(states.map((state) => state.powers), Float64Array), states[0].powers.length),
  };
  for (const zone of ["blob", "accelerator"] as const) {
    const cells = states.map((state) => state.packed[zone]);
    arrays[`${zone}_cells.npy`] = encodeNpy(Int32Array.from(cells, ({ widths }) => widths.length));
    arrays[`${zone}_start.npy`] = encodeNpy(Float64Array.from(cells, ({ start }) => start));
    arrays[`${zone}_scale.npy`] = encodeNpy(Float64Array.from(cells, ({ scale }) => scale));
    arrays[`${zone}_widths.npy`] = encodeNpy(joined(cells.map(({ widths }) => widths), Float32Array));
    arrays[`${zone}_shares.npy`] = encodeNpy(joined(cells.map(({ shares }) => shares), Float32Array));
  }
  return await pack(JSON.stringify(manifest), arrays, (name) => /_shares|blob_widths/.test(name));
}

function readManifest(entries: Entries): Manifest {
  let manifest: Manifest | null;
  try {
    manifest = JSON.parse(new TextDecoder().decode(entries[MANIFEST]));
  } catch {
    throw corrupt(`${MANIFEST} is not JSON`);
  }
  if (!String(manifest?.generator).startsWith("Flarewake")) {
    throw new InputError(`not a Flarewake snapshot: its ${MANIFEST} is another program's.`);
  }
  if (manifest!.formatVersion > FORMAT_VERSION) {
    throw new InputError(
      `the snapshot has format ${Number(manifest!.formatVersion)}, which is newer than the format ${FORMAT_VERSION} ` +
        `that ${GENERATOR} reads. Upgrade Flarewake.`,
    );
  }
  return manifest!;
}

function need(holds: boolean, problem: string): void {
  if (!holds) throw new InputError(problem);
}

function readArray<T extends NpyType>(entries: Entries, name: string, type: T, length: number): NpyArray<T> {
  const values = decodeNpy(entries[`${name}.npy`] ?? new Uint8Array(), type);
  need(values.length === length && allFinite(values), `${name}.npy should hold ${length} finite numbers`);
  return values;
}

function readZone(entries: Entries, zone: Zone, count: number): PackedCells[] {
  const sizes = readArray(entries, `${zone}_cells`, "<i4", count), total = sizes.reduce((a, b) => a + b, 0);
  const [starts, scales] = ["start", "scale"].map((name) => readArray(entries, `${zone}_${name}`, "<f8", count));
  const [widths, shares] = ["widths", "shares"].map((name) => readArray(entries, `${zone}_${name}`, "<f4", total));
  let end = 0;
  return Array.from(sizes, (size, i) => {
    let top = starts[i], valid = size >= 0 && top >= 0 && scales[i] > 0;
    for (let k = end; k < end + size; k++) {
      valid &&= widths[k] > 1e-13 && shares[k] >= 0;
      top += widths[k];
    }
    need(valid && top < Math.log(LIMITS.gamma) + 5, `the ${zone}'s state ${i} is not a spectrum`);
    end += size;
    return {
      start: starts[i],
      scale: scales[i],
      widths: widths.subarray(end - size, end),
      shares: shares.subarray(end - size, end),
    };
  });
}

function readHistory(entries: Entries, manifest: Manifest): History {
  need(manifest.formatVersion === FORMAT_VERSION, "it has no valid format version");
  const model = buildModel(resolveScenario(manifest.scenario)), width = POWERS.fields + model.fields.length;
  const count = manifest.segments.reduce((sum, segment) => sum + segment.states, 0);
  const times = readArray(entries, "time", "<f8", count), powers = readArray(entries, "powers", "<f8", count * width);
  const blobs = readZone(entries, "blob", count), accelerators = readZone(entries, "accelerator", count);
  let next = 0, stageDue = 0, startDue = 0;
  const segments = manifest.segments.map(({ stage, start, end, exhausted, states: length }): Segment => {
    need(
      stage === stageDue && start === startDue && end > start && length >= 4,
      "its segments do not follow each other",
    );
    const span = new Span(model, model.stages[stage], start, end, exhausted);
    [stageDue, startDue] = end === span.stage.duration ? [stage + 1, 0] : [stage, end];
    const states = Array.from({ length }, (_, k) => {
      const i = next++, state = new State(span, times[i], { blob: blobs[i], accelerator: accelerators[i] });
      need(k ? times[i] > times[i - 1] : times[i] === 0, "its times do not rise");
      return Object.assign(state, { powers: powers.subarray(i * width, (i + 1) * width) });
    });
    need(states[length - 1].time === span.duration, "a segment ends early");
    return { span, states };
  });
  need(stageDue === model.stages.length, "it ends before its last stage");
  return { model, segments, warnings: manifest.warnings.map(String) };
}

/** The result that a snapshot's bytes hold. Nothing is evolved, and nothing in the file is run. */
export async function decodeSnapshot(bytes: Uint8Array): Promise<Result> {
  const entries = unpack(bytes), manifest = readManifest(entries);
  await verify(entries);
  try {
    return resultOf(readHistory(entries, manifest));
  } catch (error) {
    throw corrupt(error instanceof InputError ? error.message : `${MANIFEST} does not describe its arrays`);
  }
}

/**
 * Writes a result as a snapshot, whole or not at all. It replaces only a file that Flarewake wrote.
 *
 * @example
 * ```ts
 * import { example, loadSnapshot, saveSnapshot, simulate } from "@flarewake/flarewake";
 *
 * const path = `${await Deno.makeTempDir()}/model.npz`;
 * await saveSnapshot(path, await simulate(example("fading-blob")));
 * const result = await loadSnapshot(path);
 * ```
 */
export async function saveSnapshot(path: string, result: Result): Promise<void> {
  await writeFile(path, await encodeSnapshot(result));
}

/** Reads a snapshot file. The result gives the same answers as the one that was saved. */
export async function loadSnapshot(path: string): Promise<Result> {
  const bytes = await readFile(path, LIMITS.snapshotBytes);
  return await naming(path, () => decodeSnapshot(bytes));
}
