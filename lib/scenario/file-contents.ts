/** A scenario as its author would keep it. */
import type { Scenario } from "./types.ts";

/** A copy in which data that came from a file are named and not listed. `rename` gives each file's new path. */
export function withoutFileContents(scenario: Scenario, rename = (file: string): string => file): Scenario {
  const named = <T extends { file?: string }>(item: T | undefined, ...keys: string[]): T | undefined =>
    item?.file
      ? { ...item, file: rename(item.file), ...Object.fromEntries(keys.map((key) => [key, undefined])) }
      : item;
  const { observations, background, absorption, stages } = scenario, ebl = named(absorption?.ebl, "table");
  return {
    ...scenario,
    stages: stages.length ? stages : undefined!,
    background: named(background, "points", "notes"),
    absorption: absorption && { ...absorption, ebl: ebl?.name ? { ...ebl, table: undefined } : ebl },
    observations: observations?.map((observation) => named(observation, "data")!),
  };
}
