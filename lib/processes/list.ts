/** The radiation processes. Rates, the ledger, components, charts and snapshots all follow from this list. */
import type { Model } from "../blob/model.ts";
import { directionalCompton } from "./directional-compton.ts";
import { isotropicCompton } from "./external-compton.ts";
import type { Process, ProcessKind } from "./process.ts";
import { selfCompton } from "./self-compton.ts";
import { synchrotron } from "./synchrotron.ts";

/** Each of these takes the external fields of its own geometries, and the fields keep the scenario's order. */
const FIELD_PROCESSES = [isotropicCompton, directionalCompton];
const externalCompton: ProcessKind = (model) =>
  model.fields.flatMap((field) => FIELD_PROCESSES.flatMap((kind) => kind(field, model) ?? []));

export const PROCESSES: ProcessKind[] = [synchrotron, selfCompton, externalCompton];

const made = new WeakMap<Model, Process[]>();

/** A blob's processes, made once. */
export function processesOf(model: Model): Process[] {
  let processes = made.get(model);
  if (!processes) made.set(model, processes = PROCESSES.flatMap((kind) => kind(model)));
  return processes;
}
