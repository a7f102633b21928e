/** What every command shares: its description, its flags and its output. */
import { parseArgs } from "node:util";
import { InputError, printable, suggestion } from "../errors.ts";

/** A flag. One with a `value`, the placeholder shown in the help, takes an argument; one without is a switch.
 * One with empty `help` is explained elsewhere. */
export interface Flag {
  value?: string;
  repeats?: boolean;
  help: string;
}

/** What was given for each flag. */
export type FlagValues<Flags> = {
  [Name in keyof Flags]?: Flags[Name] extends { repeats: true } ? string[]
    : Flags[Name] extends { value: string } ? string
    : boolean;
};

/** A command as its file describes it. */
export interface CommandSpec<Flags extends Record<string, Flag>> {
  /** The command's name and arguments, such as `run SCENARIO`. */
  usage: string;
  /** How many arguments it takes, at least and at most. */
  arguments: [number, number];
  flags: Flags;
  run(args: string[], flags: FlagValues<Flags>): Promise<void> | void;
}

/** A command, ready for the words that follow its name. */
export type Command = (words: string[]) => Promise<void>;

/** Writes a result to standard output. */
export function print(text: string): void {
  const bytes = new TextEncoder().encode(text);
  for (let written = 0; written < bytes.length;) written += Deno.stdout.writeSync(bytes.subarray(written));
}

/** Writes one line of progress or advice to standard error. */
export function tell(line: string): void {
  console.error("%s", printable(line));
}

/** Writes each note and warning to standard error. */
export function warn(warnings: readonly string[], notes: readonly string[] = []): void {
  for (const note of notes) tell(`note: ${note}`);
  for (const warning of warnings) tell(`warning: ${warning}`);
}

/** Rows as indented, aligned columns. */
export function aligned(rows: string[][]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, cell.length));
  return cells.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd() + "\n").join("");
}

/** Aligned rows under a title. */
export function section(title: string, rows: string[][]): string {
  return `${printable(title)}\n${aligned(rows)}`;
}

/** Gives a command its parsing, its checks and its `--help`. */
export function command<const Flags extends Record<string, Flag>>(spec: CommandSpec<Flags>): Command {
  const flags: [string, Flag][] = Object.entries(spec.flags);
  const usage = `flarewake ${spec.usage}`;
  return async (words) => {
    if (words.includes("--help") || words.includes("-h")) {
      const rows = flags.filter(([, { help }]) => help).map((
        [name, { value = "", help }],
      ) => [`--${name} ${value}`, help]);
      return print(`Usage: ${usage}\n${rows.length ? `\n${aligned(rows)}` : ""}`);
    }
    const options = Object.fromEntries(
      flags.map(([name, flag]) => [name, { type: flag.value ? "string" : "boolean" }] as const),
    );
    const { tokens, positionals } = parseArgs({ args: words, options, strict: false, tokens: true });
    const values: Record<string, string | string[] | boolean> = {};
    for (const token of tokens) {
      if (token.kind !== "option") continue;
      const { name, rawName, value } = token;
      if (!Object.hasOwn(spec.flags, name)) {
        const hint = suggestion(rawName, flags.map(([known]) => `--${known}`));
        throw new InputError(`Unknown flag ${printable(rawName)}.${hint} Add --help to list the flags.`);
      }
      const flag = spec.flags[name];
      if (!flag.value && value !== undefined) throw new InputError(`${rawName} takes no value.`);
      if (flag.value && (!value || value.startsWith("--"))) {
        throw new InputError(`${rawName} needs a value: ${flag.value}.`);
      }
      if (!flag.repeats && name in values) throw new InputError(`${rawName} is given twice.`);
      values[name] = flag.repeats ? [...(values[name] as string[] ?? []), value!] : value ?? true;
    }
    const [least, most] = spec.arguments;
    if (positionals.length < least) throw new InputError(`An argument is missing. Usage: ${usage}`);
    if (positionals.length > most) {
      throw new InputError(`Unexpected argument "${printable(positionals[most])}". Usage: ${usage}`);
    }
    await spec.run(positionals, values as FlagValues<Flags>);
  };
}

export const FORMAT_FLAG = { value: "ecsv|csv|json", help: "default ecsv" } as const;
export const NO_REPORT_FLAG = { help: "skip report.html" } as const;
export const REPORT_FLAG = { value: "FILE", help: "also write an HTML report" } as const;
export const ZONE_FLAG = {
  value: "blob|accelerator|all",
  help: "all is what a telescope gets; default blob, or all for the light of a stream",
} as const;
