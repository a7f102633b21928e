/** What the model is compared with, for an observation. */
import type { ResolvedObservation } from "./observed.ts";

/** An observed light curve's frequency or band: the scenario's word, and the file's where the scenario is silent. */
export function observedBand({ at, from, to, data }: ResolvedObservation): { at?: number; from?: number; to?: number } {
  if (at !== undefined || data.kind === "spectrum") return { at, from, to };
  return { at: from ?? to ? undefined : data.at, from: from ?? data.from, to: to ?? data.to };
}
