/** The flags that settle what a data file leaves open, and that select from it. */
import { describeValue, InputError, naming } from "../errors.ts";
import { plainNumber } from "../data/formats/numbers.ts";
import { flagOf } from "../data/formats/options.ts";
import { loadAccounted } from "../io/data-file.ts";
import type { AccountedData } from "../data/meaning/read.ts";
import { readDate } from "../physics/dates.ts";
import { DATA_OPTIONS, type DateRange, LIST_OPTIONS, type ReadDataOptions } from "../scenario/observed.ts";
import { selectData } from "../scenario/select-data.ts";
import type { Flag } from "./command.ts";

const HELP: Record<keyof ReadDataOptions, [value: string, help: string]> = {
  timeColumn: ["NAME", "the time column, by name or number"],
  frequencyColumn: ["NAME", "the frequency or energy column"],
  fluxColumn: ["NAME", "the flux column"],
  measure: ["photonIndex", "read the photon index in place of the flux"],
  errorColumn: ["NAME", "the flux error's column"],
  column: ["NAME=ROLE", 'what a column is, as in dF=error, "t_exp=exposure in s" or note=unused; may repeat'],
  keep: ["CONDITION", 'keep the rows that meet it, as in source=A or "ts>25"; may repeat'],
  drop: ["CONDITION", "drop the rows that meet it; may repeat"],
  table: ["N", "which table of a file that holds several"],
  timeFormat: ["FORMAT", "how times are written: mjd, jd, met, iso, dmy, mdy, year or jyear"],
  frequencyUnit: ["UNIT", "such as GHz or keV"],
  fluxUnit: ["UNIT", 'such as mJy, "erg cm-2 s-1" or "cm-2 s-1"'],
  filter: ["NAME", "keep the rows of this filter or band, such as V; or name that of magnitudes"],
  magnitudeSystem: ["vega|ab", "default the file's word, or else the filter's usual system"],
  minTs: ["TS", "the least TS at which a row with a flux and a limit is a measurement; default 9"],
  decimal: ["point|comma", "the decimal mark"],
  encoding: ["NAME", "such as windows-1252, for a file that is not UTF-8 or UTF-16"],
};

export const SELECTION_FLAGS = {
  at: { value: "NU", help: "of a table of several bands, keep this frequency" },
  from: { value: "NU", help: "keep the frequencies or bands above this" },
  to: { value: "NU", help: "keep those below this" },
};

export const DATES_FLAG = { value: "MJD:MJD,…", help: "keep the points in these windows" } as const;

type ValueFlag = Flag & { value: string };

export const DATA_FLAGS: Record<string, ValueFlag> = Object.fromEntries(
  DATA_OPTIONS.map((option) => [
    flagOf(option),
    { value: HELP[option][0], help: HELP[option][1], repeats: LIST_OPTIONS.includes(option) },
  ]),
);

/** The windows of `--dates`, if it is given. */
export function datesIn(text?: string): DateRange[] | undefined {
  return text?.split(",").map((window) => {
    // The colons of a time of day have two digits after them, and those between dates have more.
    const dates = window.split(/(?<!T\d\d|T\d\d:\d\d):|:(?=\s*(?:MJD|\d{3}))/i)
      .map((date) => readDate(date) ?? plainNumber(date.trim()));
    if (dates.length === 2 && dates[0] <= dates[1]) return dates as DateRange;
    throw new InputError(
      `--dates: expected two MJDs or ISO dates, the earlier first, as in 55000:56000; found ${describeValue(window)}.`,
    );
  });
}

/** A file as the flags say to read it and to select from it. A flag with the `prefix` goes before the one without. */
export async function loadWithFlags(
  path: string,
  flags: Record<string, unknown>,
  prefix = "",
  dates?: DateRange[],
): Promise<AccountedData> {
  const given = (keys: readonly string[]): Record<string, unknown> =>
    Object.fromEntries(
      keys.map((key) => [key, flagOf(key as keyof ReadDataOptions)]).map((
        [key, flag],
      ) => [key, flags[prefix + flag] ?? flags[flag]])
        .filter(([, value]) => value !== undefined),
    );
  // Advice for one of two files must name that file's flag.
  const ownFlags = (text: string): string =>
    text.replace(/(?<=\s--)[a-z-]+/g, (flag) => Object.hasOwn(DATA_FLAGS, flag) ? prefix + flag : flag);
  const { data: read, account } = await loadAccounted(path, given(DATA_OPTIONS)).catch((error) => {
    throw error instanceof InputError ? new InputError(ownFlags(error.message)) : error;
  });
  const data = { ...read, notes: read.notes.map(ownFlags) },
    selection = { ...given(Object.keys(SELECTION_FLAGS)), ...dates && { dates } };
  return {
    data: Object.keys(selection).length ? await naming(path, () => selectData(data, selection)) : data,
    account,
  };
}

/** The same flags for one of two files, as in `--gamma-flux-column`. The help lists only the first. */
export function withPrefix(file: string): Record<string, ValueFlag> {
  return Object.fromEntries(
    Object.entries({ ...DATA_FLAGS, ...SELECTION_FLAGS }).map(([name, flag], i) => [
      `${file}-${name}`,
      {
        ...flag,
        help: i ? "" : `with ${file}- before it, any of the reader's flags, or at, from or to, is for that file alone`,
      },
    ]),
  );
}
