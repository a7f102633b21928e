/** Numbers as people and spreadsheets write them. */
import { InputError, oneOf } from "../../errors.ts";
import { settle } from "./options.ts";

export type DecimalMark = "point" | "comma";

const MISSING = /^(|-+|–|—|\.{1,3}|nan|n\/?a|#n\/a|null|none|\?|indef)$/i;
/** No number needs more characters. */
const LONGEST = 60;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = { point: /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, comma: /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };

export function isMissing(cell: string): boolean {
  return MISSING.test(cell);
}

/** A number as programs write it, Fortran's `1.5D3` included, or NaN. */
export function plainNumber(text: string): number {
  const spelled = text.replace(/d/i, "e");
  return text.length <= LONGEST && PLAIN.test(spelled) ? Number(spelled) : NaN;
}

/** Without a limit's `<` or an error's `±`, spaces or apostrophes between thousands, and with one spelling of sign and exponent. */
function tidy(cell: string): string {
  return cell.replace(/^([<≤>≥]=?|±|\+\/-)\s*/, "").replace(/[−–]/g, "-").replace(
    /(?<=^[+-]?\d{1,3}(?:[\s'’_]\d{3})*)[\s'’_](?=\d{3})/g,
    "",
  )
    .replace(/(?<=\d)(d|\s*[x×*]\s*10\^)(?=[+-]?\d+$)/i, "e");
}

/** The cell's value, or NaN if it is not a finite number with that decimal mark. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  let text = cell;
  if (mark === "comma" || !PLAIN.test(text)) {
    text = cell.length > LONGEST ? "" : tidy(cell);
    if (GROUPED[mark].test(text)) text = text.replaceAll(mark === "point" ? "," : ".", "");
    if (mark === "comma") text = text.replace(",", ".");
  }
  const value = PLAIN.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

export function looksNumeric(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, "point")) || !Number.isNaN(parseNumber(cell, "comma"));
}

/** The decimal mark that is given, or else that the cells prove. A cell such as `1,234` proves neither. */
export function decimalMarkOf(rows: { line: number; cells: string[] }[], given?: DecimalMark): DecimalMark {
  if (given !== undefined) return oneOf("decimal", given, ["point", "comma"]);
  let comma: string | undefined, point: string | undefined, open: string | undefined, openPoint: string | undefined;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell) || (point && !cell.includes(","))) continue;
      const asPoint = parseNumber(cell, "point"),
        asComma = parseNumber(cell, "comma"),
        where = `"${cell}" on line ${line}`;
      if (Number.isNaN(asPoint) && Number.isNaN(asComma)) continue;
      if (Number.isNaN(asPoint)) comma ??= where;
      else if (Number.isNaN(asComma) || asPoint === asComma) point ??= where;
      else if (cell.includes(",")) open ??= where;
      else openPoint ??= where;
    }
  }
  const doubt = comma ? point && (open ?? openPoint) : !point && open;
  if (doubt) {
    throw new InputError(
      `${doubt} could have a decimal mark or a thousands separator. ${settle("decimal", "point|comma")}`,
    );
  }
  return comma ? "comma" : "point";
}
