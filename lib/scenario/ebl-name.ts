/** The published models of the extragalactic background light that a scenario can name. */
import { isGroup } from "./schema-parts.ts";
import type { EblName } from "./types.ts";

export const EBL_NAMES: readonly EblName[] = [
  "franceschini2008",
  "finke2010",
  "dominguez2011",
  "franceschini2017",
  "saldana-lopez2021",
];

/** `ebl: NAME` is short for `ebl: { name: NAME }`. This is the scenario with the long form. */
export function withEblGroup<T extends { absorption?: unknown }>(scenario: T): T {
  const absorption = scenario?.absorption;
  if (!isGroup(absorption) || typeof absorption.ebl !== "string") return scenario;
  return { ...scenario, absorption: { ...absorption, ebl: { name: absorption.ebl } } };
}
