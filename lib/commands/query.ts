/** What the commands that question a snapshot share. */
import { InputError, oneOf } from "../errors.ts";
import { loadSnapshot } from "../io/snapshot.ts";
import { formatTable, type Table, TABLE_FORMATS } from "../io/table.ts";
import type { Result } from "../results/result.ts";
import type { View } from "../results/types.ts";
import { usualZone } from "../scenario/stream.ts";
import { FORMAT_FLAG, print, warn, ZONE_FLAG } from "./command.ts";

export const QUERY_FLAGS = {
  frame: { value: "obs|src|blob", help: "the frame of the times and frequencies given and printed; default obs" },
  zone: ZONE_FLAG,
  blob: { value: "NAME", help: "one of the scenario's otherBlobs, in place of the main one" },
  format: FORMAT_FLAG,
} as const;

export const TIME_FLAG = {
  value: "T",
  help: "since the run's start, in s or with a unit such as 2d; or a date such as MJD57786.4",
} as const;

export const LIGHT_CROSSING_FLAG = { help: "spread the light over the delays across each zone" } as const;

/** A frozen scenario needs no time. */
export function requiredTime(time: string | undefined, { scenario }: Result): string {
  if (time !== undefined) return time;
  if ([scenario, ...scenario.otherBlobs ?? []].every(({ stages }) => !stages.length)) return "0";
  throw new InputError("--time is required, as in --time 2d.");
}

/** Prints the table that `ask` makes of a snapshot, and warns of what its `meta.warnings` lists. */
export async function printAnswer(
  path: string,
  { frame = "obs", zone, blob, format = "ecsv" }: Partial<Record<keyof typeof QUERY_FLAGS, string>>,
  ask: (result: Result, view: View) => Table,
  of: "light" | "electrons" = "light",
): Promise<void> {
  const layout = oneOf("--format", format, TABLE_FORMATS), result = await loadSnapshot(path);
  zone ??= of === "light" && frame !== "blob" ? usualZone(result.scenario) : "blob";
  const view = { frame, zone, ...blob !== undefined && { blob } } as View, table = ask(result, view);
  warn((table.meta?.warnings ?? []) as string[]);
  print(formatTable({ ...table, meta: { run: result.scenario.name, ...view, ...table.meta } }, layout));
}
