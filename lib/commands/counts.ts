/** Flags that take a whole number, or a shard of some work. */
import { describeValue, InputError } from "../errors.ts";
import type { Shard } from "../io/sweep-folder.ts";

export const WORKERS_FLAG = { value: "N", help: "default: one for each core" } as const;

/** Undefined if the flag was not given. A large count may be written as `2e5`. */
export function parseCount(flag: string, text: string | undefined, most: number, least = 1): number | undefined {
  if (text === undefined) return undefined;
  const count = /^\d+(\.\d+)?(e\d+)?$/.test(text) ? Number(text) : NaN;
  if (Number.isInteger(count) && count >= least && count <= most) return count;
  throw new InputError(`${flag}: expected a whole number from ${least} to ${most}; found ${describeValue(text)}.`);
}

export function parseShard(text: string): Shard {
  const [number, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= count) return { number, count };
  throw new InputError(`--shard: expected K/N with K from 1 to N; found ${describeValue(text)}.`);
}
