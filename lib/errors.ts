/**
 * Input that the caller can correct: a scenario, a file, a flag or a question to a result.
 * The message names the cause. The command line prints it and exits with 2.
 *
 * @example
 * ```ts
 * import { InputError, parseScenario } from "@flarewake/flarewake";
 *
 * try {
 *   parseScenario("blob: { radius: 5 GHz }");
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error;
 * }
 * ```
 */
export class InputError extends Error {
  /** Always `InputError`. */
  override name = "InputError";
}

/** Text with its control characters spelled out, so that it cannot steer a terminal or break a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A short, printable account of a value for the "found …" part of a message. */
export function describeValue(value: unknown): string {
  if (value === undefined || value === null) return "nothing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object") return "a group of keys";
  if (typeof value === "function") return "a function";
  if (typeof value !== "string") return String(value);
  return `"${printable(value.length > 60 ? `${value.slice(0, 60)}…` : value)}"`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** ` Did you mean "…"?` with the choice nearest to `word`, or nothing when none is near. */
export function suggestion(word: string, choices: readonly string[]): string {
  const typed = word.slice(0, 60).toLowerCase();
  let best = "", least = Math.max(2, typed.length / 3) + 0.5;
  for (const choice of choices) {
    const known = choice.toLowerCase();
    const partOfIt = Math.min(typed.length, known.length) > 2 && (known.includes(typed) || typed.includes(known));
    const distance = Math.min(editDistance(typed, known), partOfIt ? 2.25 : Infinity);
    if (distance < least) [best, least] = [choice, distance];
  }
  return best && ` Did you mean "${best}"?`;
}

/** `value` if it is one of `choices`; otherwise an error that calls it `name`. */
export function oneOf<const T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const hint = typeof value === "string" ? suggestion(value, choices) : "";
  throw new InputError(`${name}: expected one of ${choices.join(", ")}; found ${describeValue(value)}.${hint}`);
}

/** Runs `read`, and starts each line of an input error from it with the name of what was being read. */
export async function naming<T>(name: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message.split("\n").map((line) => `${printable(name)}: ${line}`).join("\n"));
  }
}
