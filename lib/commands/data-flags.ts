/** The flags that settle what a data file leaves open. */
import { DATA_OPTIONS, type ReadDataOptions } from "../scenario/observed.ts";
import { flagOf } from "../io/observed/columns.ts";

const HELP: Record<keyof ReadDataOptions, [value: string, help: string]> = {
  timeColumn: ["NAME", "the time column, by name or number"],
  frequencyColumn: ["NAME", "the frequency or energy column"],
  fluxColumn: ["NAME", "the flux column"],
  errorColumn: ["NAME", "the flux error's column"],
  timeFormat: ["mjd|jd|met|iso", "how times are written"],
  frequencyUnit: ["UNIT", "such as GHz or keV"],
  fluxUnit: ["UNIT", 'such as mJy, "erg cm-2 s-1" or "cm-2 s-1"'],
  decimal: ["point|comma", "the decimal mark"],
  encoding: ["NAME", "such as windows-1252, for a file that is not UTF-8 or UTF-16"],
};

export const DATA_FLAGS: Record<string, { value: string; help: string }> = Object.fromEntries(
  DATA_OPTIONS.map((option) => [flagOf(option), { value: HELP[option][0], help: HELP[option][1] }]),
);

/** The reader's options among the flags. With a `prefix`, a flag that has it goes before the one without. */
export function dataOptions(flags: Record<string, unknown>, prefix = ""): ReadDataOptions {
  const given = DATA_OPTIONS.map((option) => [option, flags[prefix + flagOf(option)] ?? flags[flagOf(option)]]);
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

/** The same flags for one of two files, as in `--gamma-flux-column`. The help lists only the first. */
export function withPrefix(file: string): Record<string, { value: string; help: string }> {
  return Object.fromEntries(
    Object.entries(DATA_FLAGS).map(([name, { value }], i) => [
      `${file}-${name}`,
      { value, help: i ? "" : `with ${file}- before it, any of the reader's flags is for that file alone` },
    ]),
  );
}
