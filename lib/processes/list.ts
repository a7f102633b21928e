/** The radiation processes. Rates, the ledger, components, charts and snapshots all follow from this list. */
import type { Model } from "../blob/model.ts";
import { externalCompton } from "./external-compton.ts";
import type { Process, ProcessKind } from "./process.ts";
import { selfCompton } from "./self-compton.ts";
import { synchrotron } from "./synchrotron.ts";

export const PROCESSES: ProcessKind[] = [synchrotron, selfCompton, externalCompton];

const made = new WeakMap<Model, Process[]>();

/** A blob's processes, made once. */
export function processesOf(model: Model): Process[] {
  let processes = made.get(model);
  if (!processes) made.set(model, processes = PROCESSES.flatMap((kind) => kind(model)));
  return processes;
}
