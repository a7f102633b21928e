/** What the commands that question a snapshot share. */
import { InputError, oneOf } from "../errors.ts";
import { loadSnapshot } from "../io/snapshot.ts";
import { formatTable, type Table, TABLE_FORMATS } from "../io/table.ts";
import type { Result } from "../observables/result.ts";
import type { View } from "../observables/types.ts";
import { FORMAT_FLAG, print, warn } from "./command.ts";

export const QUERY_FLAGS = {
  frame: { value: "obs|src|blob", help: "the frame of the times and frequencies given and printed; default obs" },
  zone: { value: "blob|accelerator", help: "default blob" },
  format: FORMAT_FLAG,
} as const;

export const TIME_FLAG = { value: "T", help: "since the run's start, in s or with a unit such as 2d" } as const;

export function requiredTime(time: string | undefined): string {
  if (time === undefined) throw new InputError("--time is required, as in --time 2d.");
  return time;
}

/** Prints the table that `ask` makes of a snapshot, and warns of what its `meta.warnings` lists. */
export async function printAnswer(
  path: string,
  { frame = "obs", zone = "blob", format = "ecsv" }: { frame?: string; zone?: string; format?: string },
  ask: (result: Result, view: Required<View>) => Table,
): Promise<void> {
  const layout = oneOf("--format", format, TABLE_FORMATS), result = await loadSnapshot(path);
  const table = ask(result, { frame, zone } as Required<View>);
  warn((table.meta?.warnings ?? []) as string[]);
  print(formatTable({ ...table, meta: { run: result.scenario.name, frame, zone, ...table.meta } }, layout));
}
