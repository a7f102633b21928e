/** What a column's title says: its name, and its unit, factor, logarithm and band. */
import { describeValue, printable } from "../../errors.ts";
import type { DataTable, TableColumn } from "../formats/table.ts";
import { isUnit, parseUnit, plainPowers, toHertz } from "../formats/units.ts";

/** A frequency or edges in Hz. */
export type StatedBand = { at?: number; from?: number; to?: number };

export interface DataColumn extends TableColumn {
  index: number;
  /** For messages. */
  label: string;
  /** The title's words in lower case, without its brackets, unit, factor or `log`. */
  words: string[];
  /** The words joined. */
  key: string;
  /** The contents of the title's brackets. */
  remarks: string[];
  /** A power of ten that stands apart from the unit, and whether it is written as a product, as in `flux × 1e7`. */
  factor?: { power: number; product: boolean };
  band?: StatedBand;
}

const BRACKETS = /\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)/g;
const GREEK: Record<string, string> = {
  ν: "nu",
  σ: "sigma",
  τ: "tau",
  λ: "lambda",
  Γ: "gamma",
  Δ: "delta ",
  δ: "delta ",
};
const NUMBER = String.raw`\d+(?:\.\d+)?`, UNIT = "[kMGT]?(?:eV|Hz)";
const BAND = new RegExp(
  String
    .raw`(?<![\d.^+-]|\de)(?:(?<above>(?:\bE ?)?[>≥]=? ?)|(?<low>${NUMBER}) ?(?<lowUnit>${UNIT})? ?(?:-|to) ?)?(?<high>${NUMBER}) ?(?<unit>${UNIT})$`,
  "i",
);
const POWER = String.raw`(?:1(?:\.0*)?e([+-]?\d+)|10\^([+-]?\d+)|10(-\d+)|(?<![a-z\d])e(-\d+)|1(0{3,}))`;
const FACTOR = new RegExp(
  String.raw`(?<![\d.])((?:(?<![a-z])x|[×*/]) ?)?${POWER}(?![\d.])( ?(?:[×*]|x(?![a-z])))?`,
  "i",
);
/** A power of ten that scales the unit before it, as in `erg/cm2/s × 1e-11` or `erg/cm2/s / 1e-11`. */
const TRAILING_FACTOR = new RegExp(String.raw`(?:(?<![a-z])x|[×*/]) ?${POWER}$`, "i");
/** The same in brackets, as in `ph/(cm2 s) (×1e-7)`. */
const BRACKETED_FACTOR = new RegExp(String.raw`(?<![/ ]) ?\([x×*]? ?(${POWER})\)$`, "i");
/** A remark in brackets that is no unit. */
const QUALIFIER =
  /^(stat|sys|syst|statistical|systematic|tot|total|low|lower|high|upper|plus|minus|err|(\d+(\.\d+)? ?(%|-?sigma|σ)( ?(c\.?l\.?|u\.?l\.?))?))\.?$/i;
const FREQUENCY_NAME = /^(freq|frequency|nu|e|eref|energy|x|(e|energy|freq|frequency|nu)(min|max|lo|hi|err.*))$/;

/** The band at the end of a text, such as `0.1-100 GeV`, `> 200 GeV` or `15 GHz`. */
export function bandIn(text: string): StatedBand | undefined {
  const { above, low, high, unit = "", lowUnit = unit } = BAND.exec(plainPowers(text).trim())?.groups ?? {};
  // No band is in meV, so capitals do not matter.
  const hertz = (value: string, unit: string): number | undefined =>
    toHertz(parseUnit(unit.replace(/^mev$/i, "MeV")))?.(Number(value));
  const [from, to] = [low && hertz(low, lowUnit), hertz(high, unit)];
  return !to ? undefined : above ? { from: to } : from ? from < to ? { from, to } : undefined : { at: to };
}

/** The text without its power of ten, and that power. */
function takeFactor(text: string): [string, DataColumn["factor"]] {
  const match = FACTOR.exec(text);
  if (!match) return [text, undefined];
  const [, before = "", ...rest] = match, after = rest.pop(), zeros = rest.pop();
  // Without a sign of multiplication, the 1000 of flux_1000 is a name.
  if (zeros && !before && !after) return [text, undefined];
  const factor = {
    power: zeros?.length ?? Number(rest.find(Boolean)),
    product: /[x×*]/i.test(before) || Boolean(after),
  };
  return [text.replace(FACTOR, " ").trim(), factor];
}

/** The base of a logarithm that the text starts with, and the rest. */
function takeLogarithm(text: string): [string, number | undefined] {
  const [, log, inside = "", rest] =
    /^(ln(?![a-z])|dex(?=\()|(?:log|lg)(?:_?10)?)[\s_]*(?:\(((?:[^()]|\([^()]*\))*)\))?(.*)$/is.exec(text) ?? [];
  return log && (inside || rest) ? [`${inside} ${rest}`.trim(), /^ln$/i.test(log) ? Math.E : 10] : [text, undefined];
}

function wordsOf(name: string): string[] {
  return name.replace(/[νστλΓΔδ]/g, (letter) => GREEK[letter]).replace(/([a-z])(?=[A-Z])/g, "$1 ").toLowerCase().match(
    /[a-z0-9]+/g,
  ) ?? [];
}

export function describeColumn(column: TableColumn, index: number): DataColumn {
  const signed = plainPowers(column.name.slice(0, 200)).replace(/(?<=jd|tdb|utc|time|\bt) ?- ?\d{4,}[\d.]*/i, "")
    .replace(/\+\/-|±/, " err ").replace(/\(\+\)|\+ve\b|^\+|\+$/, " plus ").replace(/\(-\)|-ve\b|^-|-$/, " minus ")
    .trim();
  const [text, titleBase] = takeLogarithm(signed);
  const remarks = [...text.matchAll(BRACKETS)].map((match) => (match[1] ?? match[2]).trim());
  let name = text.replace(BRACKETS, " ").trim(),
    band = bandIn(name),
    suffix: string | undefined,
    factor: DataColumn["factor"];
  if (!band) {
    const [, stem, rest] = /^(.+?)\s*\/\s*(.+)$/.exec(name) ??
      /^(.+)[\s_]+(?!min$|a+$|cu$)([a-zµμ]{2,})$/i.exec(name) ?? [];
    if (stem && parseUnit(rest)) [name, suffix] = [stem, rest];
    [name, factor] = takeFactor(name);
  }
  const words = wordsOf(name), key = words.join(""), candidates = [];
  for (const remark of remarks) {
    const stated = FREQUENCY_NAME.test(key) ? undefined : bandIn(remark);
    // A factor that leads a unit belongs to it, unless it is written as a product.
    const [rest, own] = stated || (isUnit(remark) && !/^[x×*]/i.test(remark))
      ? [remark, undefined]
      : takeFactor(remark);
    band ??= stated;
    factor ??= own;
    if (!stated && rest && !QUALIFIER.test(rest)) candidates.push(rest.replace(/^(in )?units of\s*/i, ""));
  }
  let written = column.unit?.trim() ||
    (suffix ?? candidates.findLast(isUnit) ?? candidates.findLast((remark) => !/\d\s*-\s*\d/.test(remark)));
  const product = plainPowers(written ?? "").replace(BRACKETED_FACTOR, " × $1");
  if (!factor && TRAILING_FACTOR.test(product)) {
    const [unit, own] = takeFactor(product);
    if (isUnit(unit) && own) [written, factor] = [unit, { ...own, product: true }];
  }
  // The CDS puts the unit of a logarithm in square brackets.
  const [unit, unitBase] = written ? takeLogarithm(written.replace(/^\[(.*)\]$/, "log $1")) : [];
  const label = column.name ? describeValue(column.name) : `${index + 1}`;
  return {
    ...column,
    index,
    label,
    words,
    key,
    remarks,
    unit: unit || undefined,
    base: column.base ?? titleBase ?? unitBase,
    factor,
    band,
  };
}

export function describeColumns({ columns }: DataTable): DataColumn[] {
  const namesakes = Map.groupBy(columns, ({ name }) => name);
  return columns.map(describeColumn).map((column) =>
    column.name && namesakes.get(column.name)!.length > 1
      ? { ...column, label: `${column.index + 1} (${column.label})` }
      : column
  );
}

/** More titles than this are those of a catalogue, which no one reads through. */
const MOST_LISTED = 60;

export function listed(columns: DataColumn[]): string {
  const labels = columns.map(({ label }) => label);
  return printable(labels.slice(0, MOST_LISTED).join(", ")) +
    (labels.length > MOST_LISTED ? ` and ${labels.length - MOST_LISTED} more` : "");
}
