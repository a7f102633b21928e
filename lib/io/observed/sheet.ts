/** From a table's text to named columns of cells: ECSV, or delimited text with any of the usual surroundings. */
import { dsvFormat } from "../../deps/dsv.ts";
import { InputError, naming } from "../../errors.ts";
import { isGroup } from "../../scenario/schema-parts.ts";
import { parseYaml } from "../yaml.ts";
import { isMissing, looksNumeric } from "./numbers.ts";
import { looksLikeDate } from "./times.ts";

export interface Row {
  /** From 1. */
  line: number;
  cells: string[];
}

export interface Sheet {
  /** Empty titles where the file has no header. */
  columns: { title: string; unit?: string }[];
  /** Every line after the header that is not blank or a comment, whatever it holds. */
  rows: Row[];
  /** The lines above the data. */
  preamble: string[];
  /** An ECSV file's metadata, by lower-case key. */
  meta: Map<string, unknown>;
  /** Whether cells are told apart by blanks, so that a missing one shifts the others. */
  blankSeparated: boolean;
}

const DELIMITERS = [";", "\t", "|", ",", " "];
/** A spreadsheet's error, such as #DIV/0!, is a cell and not a comment. */
const COMMENT = /^\s*"?(?!#[A-Z/0]+[!?]|#N\/A)(#|%|!|\/\/)+\s*/;
/** The lines that decide the layout. */
const SURVEYED = 400;

function splitter(delimiter: string): (text: string) => string[] {
  const unquoted = (cell: string): string =>
    cell.trim().replace(/^=?"(.*)"$/s, "$1").replace(/^'(.*?)'?$/, "$1").trim();
  if (delimiter === " ") {
    return (text) =>
      (text.match(/"(?:[^"]|"")*"|<\s*\S+|\S+/g) ?? []).map((cell) => unquoted(cell).replaceAll('""', '"'));
  }
  const format = dsvFormat(delimiter), padding = new RegExp(`(^|[${delimiter}]) +(?=")`, "g");
  // The parser takes whatever follows a closing quote for the delimiter.
  const foreign = new RegExp(`^"[^"]*"[^"${delimiter}]`);
  return (text) =>
    foreign.test(text.trimEnd().replace(/" +/g, '"'))
      ? [text]
      : (format.parseRows(text.replace(padding, "$1").replace(/ +$/, ""))[0] ?? []).map(unquoted);
}

function isValue(cell: string): boolean {
  return looksNumeric(cell) || looksLikeDate(cell);
}

function isData(cells: string[]): boolean {
  const values = cells.filter(isValue).length;
  return values >= 2 || (values === 1 && cells.length > 1 && cells.every((cell) => isValue(cell) || isMissing(cell)));
}

/** The delimiter that turns the most lines into values. `1,5;2,5` splits at commas too, so earlier ones win ties. */
function delimiterOf(lines: string[]): string {
  const scores = DELIMITERS.map((delimiter) => {
    const split = splitter(delimiter);
    return lines.filter((line) => {
      const cells = split(line);
      return isData(cells) &&
        !cells.some((cell) => /^[\d.e+-]+[\s;][\d.e+-]+([\s;]|$)|^[\d:.+-]+,[\d.]+$/i.test(cell) && !isValue(cell));
    }).length;
  });
  const best = Math.max(...scores);
  if (best === 0) throw new InputError("found no rows of numbers.");
  return DELIMITERS[scores.findIndex((score) => score >= 0.9 * best)];
}

/** The numbered lines, with those inside a quoted cell joined. */
function linesOf(text: string): { line: number; text: string }[] {
  const all = text.split("\n"), lines = [], open = (part: string): boolean => part.split('"').length % 2 === 0;
  for (let i = 0; i < all.length; i++) {
    const more = /(^|[,;\t| ])"/.test(all[i]) && open(all[i]) && !COMMENT.test(all[i])
      ? all.slice(i + 1, i + 6).findIndex(open) + 1
      : 0;
    if (/[^\s,;|"]/.test(all[i])) lines.push({ line: i + 1, text: all.slice(i, i + more + 1).join(" ") });
    i += more;
  }
  return lines;
}

/** A header line's titles, if it has one for each column. Titles that hold blanks are tried in several ways. */
function titlesIn(text: string, delimiter: string, width: number): string[] | undefined {
  const bare = text.replace(COMMENT, (marks) => marks.includes('"') ? '"' : "");
  const readings = [splitter(delimiter)(bare)];
  if (delimiter === " " || delimiter === "\t") {
    readings.push(bare.trim().split(/\s{2,}|\t/), bare.match(/[^\s[(]+(?:\s*(?:\[[^\]]*\]|\([^)]*\)))*/g) ?? []);
  }
  // A unit in brackets after a blank belongs to the title before it.
  const whole = (titles: string[]): boolean => new Set(titles.map((title) => /^[[(]/.test(title))).size === 1;
  return readings.find((titles) =>
    titles.findLastIndex(Boolean) < width + 3 && titles.length >= width && !isData(titles) &&
    (delimiter !== " " || (titles.length === width && whole(titles)))
  );
}

async function ecsvHeader(lines: string[]): Promise<{ units: Map<string, string>; meta: Sheet["meta"] }> {
  const yaml = lines.slice(1).filter((line) => /^#(?!#)/.test(line)).map((line) => line.replace(/^# ?/, "")).join("\n");
  // Tags, such as astropy's own, only name the types of values that read well enough without them.
  const header = await naming("the ECSV header", () => parseYaml(yaml.replace(/(?<=\s)!{1,2}[a-z][\w./]*/g, "")));
  if (!isGroup(header) || !Array.isArray(header.datatype)) {
    throw new InputError("the ECSV header has no datatype list.");
  }
  const columns = header.datatype.filter(isGroup).filter(({ unit }) => typeof unit === "string");
  const groups: unknown[] = Array.isArray(header.meta) ? header.meta : [header.meta];
  const facts = groups.flatMap((group) => isGroup(group) ? Object.entries(group) : []);
  return {
    units: new Map(columns.map(({ name, unit }) => [String(name).toLowerCase(), unit as string])),
    meta: new Map(facts.map(([key, value]) => [String(key).toLowerCase(), value])),
  };
}

/** `isUnit` tells a row of units under the header from the header itself. */
export async function readSheet(text: string, isUnit: (cell: string) => boolean): Promise<Sheet> {
  const halfWidth = text.replace(/[\uff01-\uff5e]/g, (letter) => letter.normalize("NFKC"));
  const lines = linesOf(halfWidth), content = lines.filter((line) => !COMMENT.test(line.text));
  const delimiter = delimiterOf(content.slice(0, SURVEYED).map((line) => line.text)), split = splitter(delimiter);
  const all = content.map(({ line, text }) => ({ line, cells: split(text) }));
  const data = all.slice(0, SURVEYED).filter(({ cells }) => isData(cells));
  const widths = data.map(({ cells }) => cells.findLastIndex(Boolean) + 1).sort((a, b) => a - b),
    width = widths[widths.length >> 1];
  const start = (data.find(({ cells }) => cells.length >= width) ?? data[0]).line,
    above = lines.filter(({ line }) => line < start);

  // The header is the nearest line above the data that fits, and one that is not a comment goes before one that is.
  const fitting = above.flatMap(({ line, text }) => {
    const titles = titlesIn(text, delimiter, width), commented = COMMENT.test(text);
    const worded = titles?.filter((title) => /\p{L}/u.test(title) && !isValue(title)).length ?? 0;
    return worded >= Math.max(2, width / 2) ? [{ line, titles: titles!, commented }] : [];
  });
  const plain = fitting.filter(({ commented }) => !commented),
    [last, before] = (plain.length ? plain : fitting).toReversed();
  const hasUnitRow = before && last.titles.every((cell) => isMissing(cell) || isUnit(cell));
  const header = hasUnitRow ? before : last, preamble = above.map((line) => line.text);
  const marker = preamble.findIndex((line) => /^#\s*%ECSV/i.test(line));
  const { units, meta } = marker < 0 ? { units: new Map(), meta: new Map() } : await ecsvHeader(preamble.slice(marker));
  const titles = header?.titles ?? new Array<string>(Math.max(width, data[0].cells.length)).fill("");
  return {
    columns: titles.map((title, i) => {
      const below = hasUnitRow && !isMissing(last.titles[i] ?? "")
        ? last.titles[i].replace(/^[[(](.*)[\])]$/, "$1")
        : undefined;
      return { title, unit: units.get(title.toLowerCase()) ?? below };
    }),
    rows: all.filter(({ line }) => last ? line > last.line : line >= data[0].line),
    preamble,
    meta,
    blankSeparated: delimiter === " ",
  };
}
