/** Which column of a table is which, from its title. */
import { describeValue, InputError, printable } from "../../errors.ts";
import type { ReadDataOptions } from "../../scenario/observed.ts";
import { isMissing } from "./numbers.ts";
import type { Sheet } from "./sheet.ts";
import { parseUnit } from "./units.ts";

export interface DataColumn {
  index: number;
  /** For messages. */
  label: string;
  /** The title's letters and digits in lower case, without its brackets, unit or `log`. */
  key: string;
  /** The contents of the title's brackets. */
  remarks: string[];
  unit?: string;
  logarithmic: boolean;
}

/** An option's name on the command line, without the dashes before it. */
export function flagOf(option: keyof ReadDataOptions): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The sentence that names an option in both its spellings. */
export function settle(option: keyof ReadDataOptions, example: string): string {
  return `Settle it with --${flagOf(option)} ${example} (${option} in a scenario).`;
}

export function isUnit(text: string): boolean {
  const bare = text.replace(/^[[(](.*)[\])]$/, "$1");
  return /^(mjd|jd|met|utc)$/i.test(bare) || parseUnit(bare) !== undefined;
}

const BRACKETS = /\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)/g;

export function describeColumns({ columns }: Sheet): DataColumn[] {
  return columns.map(({ title, unit }, index) => {
    const [, inside, rest] = /^(?:log|lg)_?(?:10)?[\s_]*(?:\((.*?)\)(?=[\s[(]|$))?(.*)$/is.exec(title.slice(0, 200)) ??
      [];
    const logarithmic = rest !== undefined && Boolean(inside || rest);
    const text = logarithmic ? `${inside ?? ""} ${rest}`.trim() : title.slice(0, 200);
    const remarks = [...text.matchAll(BRACKETS)].map((match) => (match[1] ?? match[2]).trim());
    let name = text.replace(BRACKETS, " ").trim();
    const [, stem, suffix] = /^(.+?)\s*\/\s*(.+)$/.exec(name) ?? /^(.+)[\s_]+(\w{2,})$/.exec(name) ?? [];
    const suffixed = stem !== undefined && parseUnit(suffix) !== undefined;
    if (suffixed) name = stem;
    return {
      index,
      label: title ? describeValue(title) : `${index + 1}`,
      key: name.toLowerCase().replaceAll("ν", "nu").replaceAll("σ", "sigma").replaceAll("τ", "tau").replace(
        /[^a-z0-9]/g,
        "",
      ),
      remarks,
      unit: unit ??
        (suffixed ? suffix : remarks.findLast(isUnit) ?? remarks.findLast((remark) => !/\d\s*[-–]\s*\d/.test(remark))),
      logarithmic,
    };
  });
}

const FLUX = "(?:e2dnde|nufnu|vfv|sed|dnde|total|y|f|s|fnu|snu|eflux|(?:photon|energy|integral)?flux(?:density)?)";
const ERROR = "(?:err(?:or)?s?|unc(?:ertainty)?|sig(?:ma)?|std)";
const sided = (side: string): RegExp[] => [new RegExp(`^${FLUX}?(?:${ERROR}(?:${side})|(?:${side})${ERROR})$`)];

/** Each role's patterns, best first. */
const ROLES = {
  time: [
    /^(t|time|date)?mjd(mid|obs)?$/,
    /^(time|t|tc|tmid|timemid|epoch|days?)$/,
    /^(t|time)?(jd|juliandate|julianday)$/,
    /^(t|time)?met$/,
    /^(date|datetime|dateobs|utc|isot?|timestamp)$/,
  ],
  timeStart: [/^(t|time|mjd)(min|start)(mjd)?$/],
  timeStop: [/^(t|time|mjd)(max|stop|end)(mjd)?$/],
  frequency: [/^(freq|frequency|nu|eref|energy)$/, /^(e|x|wavelength|lambda)$/],
  bandFrom: [/^emin$/],
  bandTo: [/^emax$/],
  flux: [
    /^(e2dnde|nufnu|vfv|sed)$/,
    /^(photon|energy|integral)?flux(density)?$/,
    /^(dnde|eflux|fnu|snu|total)$/,
    /^(y|f|s)$/,
  ],
  error: [new RegExp(`^(?:${FLUX}?${ERROR}|(?:${ERROR}|d|e|delta)${FLUX})$`)],
  errorLow: sided("n|neg|lo|low|lower|minus|down|m"),
  errorHigh: sided("p|pos|hi|high|upper|plus|up"),
  limit: [new RegExp(`^${FLUX}?(?:ul|upperlimit|uplim)\\d*$`)],
  limitFlag: [/^(isul|isupperlimit|ulflag)$/],
  instrument: [/^(instrument|observatory|telescope|dataset)$/],
} satisfies Record<string, RegExp[]>;

export type Role = keyof typeof ROLES;

const OPTIONS = { time: "timeColumn", frequency: "frequencyColumn", flux: "fluxColumn", error: "errorColumn" } as const;

function named(columns: DataColumn[], sheet: Sheet, option: keyof ReadDataOptions, wanted: string): DataColumn {
  const lower = wanted.toLowerCase();
  const found = columns.find(({ index }) => sheet.columns[index].title.toLowerCase() === lower) ??
    columns.find(({ key }) => key === lower.replace(/[^a-z0-9]/g, "")) ?? columns[Number(wanted) - 1];
  if (found) return found;
  throw new InputError(`${option}: there is no column ${describeValue(wanted)}. The columns are ${listed(columns)}.`);
}

export function listed(columns: DataColumn[]): string {
  return printable(columns.slice(0, 30).map(({ label }) => label).join(", "));
}

/** The column for each role that has one. Two that fit a role equally are an error, unless an option decides. */
export function assignRoles(sheet: Sheet, options: ReadDataOptions): Partial<Record<Role, DataColumn>> {
  const all = describeColumns(sheet), roles: Partial<Record<Role, DataColumn>> = {};
  const filled = all.filter(({ index }) => sheet.rows.some(({ cells }) => !isMissing(cells[index] ?? "")));
  for (const [role, patterns] of Object.entries(ROLES) as [Role, RegExp[]][]) {
    const option = OPTIONS[role as keyof typeof OPTIONS], wanted = option && options[option];
    if (wanted !== undefined) {
      roles[role] = named(all, sheet, option, String(wanted));
      continue;
    }
    let fits = patterns.map((pattern) =>
      (role === "flux" ? all : filled).filter(({ key }) => pattern.test(key))
    ).find((c) => c.length) ?? [];
    if (/^(error|limit$)/.test(role)) {
      // An error or limit that names a flux must name the one chosen.
      const stem = roles.flux?.key ?? "",
        generic = new RegExp(`^(?:${ERROR}|ul|upperlimit|uplim|(?:lo|low|hi|high|up)${ERROR})`);
      const own = fits.filter(({ key }) =>
          key.includes(stem)
        ),
        others = all.filter((c) => ROLES.flux.some((p) => p.test(c.key)));
      fits = own.length ? own : others.length > 1 ? fits.filter(({ key }) => generic.test(key)) : fits;
      if (!fits.length && role === "error") {fits = filled.filter(({ key }) =>
          new RegExp(`^${stem}${ERROR}$`).test(key)
        );}
    }
    if (fits.length > 1 && option) {
      throw new InputError(`columns ${listed(fits)} could each be the ${role}. ${settle(option, "NAME")}`);
    }
    roles[role] = fits[0];
  }
  return roles;
}
