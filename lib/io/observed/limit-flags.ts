/** The columns and cells that mark a row as a limit. */
import { type Cell, isEmpty } from "../formats/table.ts";
import type { Reading } from "./reading.ts";
import type { DataColumn } from "./titles.ts";

const GENERAL_FLAGS = /flag$|^(type|note|remarks?|comments?)$/;
const LIMIT_WORD = /^(ul|u\.l\.?|upper([ _-]?limit)?|uplim|limit|non-?det(ection)?|[<≤]=?)$/i;
const TRUE = /^(true|t|yes|y|1|1[.,]0+|wahr|vrai)$/i, FALSE = /^(false|f|no|n|0|0[.,]0+|falsch|faux|det(ection)?|=)$/i;
export const LOWER_LIMIT: RegExp = /^([>≥]|(ll|lower[ _-]?limit)$)/i;

/** Whether a cell marks a limit. Undefined if it says neither. */
function markIn(cell: Cell): boolean | undefined {
  const text = String(cell);
  return TRUE.test(text) || LIMIT_WORD.test(text) ? true : FALSE.test(text) ? false : undefined;
}

/** Whether a column such as `UL` holds limits, and not only marks. */
export function holdsLimits(column?: DataColumn): boolean {
  return column?.values.some((cell) => !isEmpty(cell) && markIn(cell) === undefined && /^[^-]*\d/.test(String(cell))) ??
    false;
}

/** Each row's mark in the columns of flags: true for an upper limit, and undefined where they do not say. */
export function flagsOf(reading: Reading, limit: DataColumn | undefined, magnitudes: boolean): (boolean | undefined)[] {
  const own = reading.find(/^(isul|isupperlimit|islimit|ulflag|upperlimitflag|limitflag|fluxlimitflag|ul|upperlimit)$/)
    .filter((column) => !holdsLimits(column));
  const marking = limit && !holdsLimits(limit) ? [limit] : [],
    detections = reading.find(/^(detected|detection|isdetected)$/);
  // A column of general flags counts only by its words: its 1 may mean anything.
  const worded = reading.filled.filter(({ key, values }) =>
    GENERAL_FLAGS.test(key) && values.some((cell) => LIMIT_WORD.test(String(cell)))
  );
  // A column of limits may say False where there is none.
  const falseOrLimit = limit?.values.some((cell) => /^false$/i.test(String(cell))) ? [limit] : [];
  return reading.rows.map((row) => {
    const marks = [
      ...[...own, ...marking].map(({ values }) =>
        markIn(values[row]) ?? (magnitudes && LOWER_LIMIT.test(String(values[row])))
      ),
      ...worded.map(({ values }) => LIMIT_WORD.test(String(values[row]))),
      ...falseOrLimit.map(({ values }) => markIn(values[row]) ?? !isEmpty(values[row])),
      ...detections.flatMap(({ values }) => markIn(values[row]) === undefined ? [] : [!markIn(values[row])]),
    ];
    return marks.length ? marks.includes(true) : undefined;
  });
}

/** Whether each row is marked as a lower limit, in one of these columns or in one of flags. */
export function lowerLimitsOf(reading: Reading, ...columns: (DataColumn | undefined)[]): boolean[] {
  const worded = [...columns.filter((column) => column !== undefined), ...reading.find(/flag$/)];
  const flags = reading.find(/^(is)?(ll|lolim|lowerlimit)$/).filter((column) => !holdsLimits(column));
  return reading.rows.map((row) =>
    worded.some(({ values }) => LOWER_LIMIT.test(String(values[row]))) ||
    flags.some(({ values }) => markIn(values[row]))
  );
}
