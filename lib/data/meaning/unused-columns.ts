/** Warnings of the unused columns that may change what a file's numbers mean. */
import { describeValue } from "../../errors.ts";
import { DAY } from "../../physics/constants.ts";
import { formatNumber } from "../../physics/units.ts";
import type { DataPoint } from "../../scenario/observed-bands.ts";
import type { ObservedData } from "../../scenario/observed.ts";
import { JD_OF_MJD_ZERO, looksLikeDate } from "../formats/dates.ts";
import { JULIAN_YEAR } from "../formats/units.ts";
import { isCompanion, isErrorTitle } from "./companions.ts";
import { type Series, seriesOf, splitBy } from "./groups.ts";
import { holdsLimits, LIMIT_WORD } from "./limit-flags.ts";
import { counted, type Reading, typicalOf, valuesListed } from "./reading.ts";
import type { Role } from "./roles.ts";
import type { Rows } from "./rows.ts";
import { couldBeMjd } from "./time-column.ts";
import { daysIn } from "./time-units.ts";
import type { DataColumn } from "./titles.ts";

/** What the checks of the unused columns share. */
interface Context {
  reading: Reading;
  flux: DataColumn;
  /** The rows that gave a point, and those points. */
  rows: number[];
  points: DataPoint[];
  series: Series;
  /** The factors of the splits that were warned of. Columns that split the rows alike give the same one. */
  factors: Set<number>;
}

/** The warning that a column calls for, if any. `texts` are its cells by row. */
type Check = (column: DataColumn, texts: (string | undefined)[], context: Context) => string | undefined | false;

const SOURCE = /^(source|src|object|obj|target)(name|id)?$|^(name|blazar|agn)$/;
/** A source's name in a catalogue, such as `4FGL J1104.4+3812` or `PKS 2155-304`. */
const CATALOGUE_NAME = /^(\w+ [JB]?|[JB])\d{4}(\.\d+)?[+-]\d{2,4}\w?$/;
const COORDINATE = /^(ra|dec?)(j?2000|deg)?$/;
/** In degrees. Positions that differ by more than this are not those of one source, even in gamma rays. */
const SAME_SOURCE = 1;
const BAND =
  /^(obs|energy|wave|freq)?(band|filter|freq|frequency|wavelength|channel|receiver|stokes)(id|no|name|code)?$/;
/** Figures that go with the flux by their nature, so that rows which differ in them differ in flux too. */
const STATISTIC = /^(n(on|off|pred|excess|signal)?|alpha|counts?|cts|excess|index|signif\w*|sigma|snr|e?flux|rate|ts)$/;
const FLAG = /flag|qual|^(q[acf]?|dqf?|grade|code|mark)$|mask|status|veto|reject|outlier|saturat|warn|^(is|has)?bad/;
/** Flags that are true for the rows to trust. */
const APPROVAL = /^(is|has)?(good|ok|valid|usable|use|clean)/;
const SCALE = /^(flux)?(units?|exponent|scale(factor)?|multiplier)$/;
/** What observers write beside a point that they do not trust. */
const DOUBT = /^[*:?!]+$|\b(bad|poor|cloud|reject|doubt|suspect|saturat|unreliable|fail)/i;
const LIMIT_TITLE = /^(ul\d*|uplim|ulim|lim|limits?|upperlimits?)$/;
const EXPOSURE =
  /expos|exptime|^t?exp$|live_?time|^tlive$|duration|ontime|^(int|obs)time$|^tobs$|integration|elapse|bin(size|width)/;
const TIME_OFFSET =
  /^(t|time|m?jd)(offset|off|zero|0|ref|shift|corr|correction|delay)s?$|^(offset|deltat|deltatime|secs?|seconds|hours?|ut)$/;
/** Words that say which error of a quantity a column holds, and not of which. */
const ERROR_WORD =
  /^(d|e|[np]?err(or)?s?[nplu]?|unc\w*|sig(ma)?|std|rms|stat|syst?(ematic)?(err(or)?[np]?)?|tot(al)?|lo\w*|hi\w*|up\w*|min(us)?|max|plus|\d+)$/;
/** A column with more values than this is a measurement, and no label. */
const MOST_GROUPS = 50;

const valuesAt = (texts: (string | undefined)[], rows: number[]): (string | undefined)[] =>
  rows.map((row) => texts[row]);

/** How to give a column of lengths of time its role, and its unit too if that is not known. */
function timeAdvice(reading: Reading, column: DataColumn, role: Role, hasUnit: boolean): string {
  const advice = reading.advice("column", column, `=${role}${hasUnit ? "" : " in s"}`);
  return hasUnit ? advice : `${advice}, with its true unit in place of s`;
}

const splitsRows: Check = (column, texts, { reading, rows, series, factors }) => {
  const values = valuesAt(texts, rows), count = new Set(values).size, { label, key } = column;
  if (count < 2) return false;
  const keep = (value = ""): string => `Keep one with ${reading.advice("keep", column, `=${value}`)}`;
  const isLabel = count <= Math.min(MOST_GROUPS, rows.length / 2);
  const split = isLabel && !column.words.some((word) => STATISTIC.test(word)) && splitBy(series, texts);
  if (split && !factors.has(split.factor)) {
    factors.add(split.factor);
    return `Column ${label} splits the rows into groups of different flux, which are read as one: ` +
      `${split.values.map(describeValue).join(" and ")} differ by a factor of ${formatNumber(split.factor, 2)}. ` +
      keep(split.values[0]);
  }
  const placed = new Set([...reading.uses.values()]);
  const degrees = COORDINATE.test(key) ? rows.map((row) => reading.numbers(column)[row]) : [];
  const isElsewhere = degrees.some((own) => Math.abs(own - degrees[0]) > SAME_SOURCE);
  const what = SOURCE.test(key) || isElsewhere || values.every((value = "") => CATALOGUE_NAME.test(value))
    ? "sources"
    : BAND.test(key) && !["frequency", "frequencyMin", "filter"].some((role) => placed.has(role)) && "bands";
  return what && `Column ${label} seems to name ${count} ${what}, which are read as one: ${valuesListed(values)}. ` +
      keep(values.find(Boolean));
};

const isFlag: Check = (column, texts, { reading, rows }) => {
  const groups = [...Map.groupBy(rows, (row) => texts[row] ?? "")].sort((a, b) => b[1].length - a[1].length);
  const isBoolean = groups.every(([value]) => /^(true|false|yes|no|)$/i.test(value));
  const isLimit = groups.some(([value]) => LIMIT_WORD.test(value)) ||
    (column.words.some((word) => LIMIT_TITLE.test(word)) && !holdsLimits(column));
  const isDoubt = groups.some(([value]) => DOUBT.test(value));
  const approves = APPROVAL.test(column.key);
  if (groups.length < 2 || !(FLAG.test(column.key) || approves || isBoolean || isLimit || isDoubt)) return false;
  // Rows that are approved, or have no mark, are the usual ones, even where they are few.
  const unmarked = approves ? /^(1|t(rue)?|y(es)?)$/i : /^(0|=|false|no|)$/i;
  const usual = groups.find(([value]) => unmarked.test(value)) ?? groups[0];
  const marked = rows.filter((row) => (texts[row] ?? "") !== usual[0]);
  const subject = column.made ? "A mark stands after some rows" : `Column ${column.label} looks like a flag`;
  return `${subject}, and is not used: it is ${valuesListed(valuesAt(texts, marked)) || "empty"} in ` +
    `${counted(marked.length, "row")} (${reading.where(marked)}). To leave them out, give ${
      reading.advice("drop", column, groups.length > 2 ? `!=${usual[0]}` : `=${texts[marked[0]] ?? ""}`)
    }` +
    (!approves && (isBoolean || isLimit || groups.every(([value]) => /^[01]?$/.test(value)))
      ? `; if it marks upper limits, ${reading.advice("column", column, "=upperLimit")}`
      : "");
};

const isError: Check = (column, _, { reading, flux, points }) => {
  const numbers = reading.numbers(column);
  if (!numbers.some(Boolean)) return false;
  const hasErrors = points.some(({ errorLow, errorHigh }) => errorLow || errorHigh);
  const share = typicalOf(numbers.map((value, row) => Math.abs(value / reading.numbers(flux)[row])));
  const titled = (isErrorTitle(column) || column.key === "stat") &&
    !reading.all.some((owner) => owner.index !== flux.index && !isErrorTitle(owner) && isCompanion(column, owner));
  const ofFlux = column.words.every((word) => ERROR_WORD.test(word) || flux.words.includes(word));
  if (hasErrors) {
    if (!titled || !ofFlux || !(share < 10 && share > 1e-6)) return false;
    return `Column ${column.label} looks like a further error of the flux, and is not used. To use it in place of the ` +
      `other, give ${reading.advice("column", column, "=error")}; a scenario's systematic adds a share of the flux`;
  }
  const follows = !column.name && column.index === flux.index + 1 && share < 1;
  return (titled || follows) && points.some(({ upperLimit }) => !upperLimit) &&
    `Column ${column.label} looks like an error, and is not used. If it is the flux's, give ${
      reading.advice("column", column, "=error")
    }, or errorLow or errorHigh for one side`;
};

const holdsLostLimits: Check = (column, _, { reading, flux }) => {
  if (!column.words.some((word) => LIMIT_TITLE.test(word)) && !column.key.includes("upperlimit")) return false;
  const [limits, fluxes] = [column, flux].map((own) => reading.numbers(own));
  const lost = reading.rows.filter((row) => limits[row] > 0 && Number.isNaN(fluxes[row]) && !reading.points.has(row));
  return lost.length > 0 &&
    `Column ${column.label} looks like upper limits, and is not used, though it has ${lost.length} where there is no ` +
      `flux. If they are the flux's, give ${reading.advice("column", column, "=limit")}`;
};

const isExposure: Check = (column, _, { reading, points }) => {
  const unbinned = points.some(({ time }) => time !== undefined) &&
    points.every(({ timeMin }) => timeMin === undefined);
  const numbers = reading.numbers(column), days = daysIn(column.unit);
  // Whatever its title, a length of time under a year may be one. A gamma-ray exposure, in cm² s, is no length of time.
  const isLength = typicalOf(numbers) * days! < JULIAN_YEAR && !numbers.some((value) => value < 0);
  if (!unbinned || !(EXPOSURE.test(column.key) || isLength) || /m\^?2|m²/.test(column.unit ?? "")) return false;
  return numbers.some((value) => value > 0) &&
    `Column ${column.label} looks like an exposure, and is not used, so each point counts as an instant. To make it ` +
      `the bin's width, give ${timeAdvice(reading, column, "exposure", days !== undefined)}`;
};

const isScale: Check = (column, texts, { reading, rows }) => {
  const values = valuesAt(texts, rows);
  return SCALE.test(column.key) && new Set(values).size > 1 &&
    `Column ${column.label} seems to give the flux's unit row by row (${valuesListed(values)}), and is not used. ` +
      `Read the rows of one unit with ${reading.advice("keep", column, `=${values[0] ?? ""}`)}, and give that unit`;
};

const isTime: Check = (column, texts, { reading, rows, points }) => {
  const numbers = reading.numbers(column), typical = typicalOf(numbers);
  if (points.some(({ time }) => time !== undefined)) {
    // Beside dates that repeat, a plain time is the time of day.
    const isClock = /^(time|t)$/.test(column.key) && typical < DAY && !couldBeMjd(typical) &&
      new Set(points.map(({ time }) => time)).size < new Set(numbers).size;
    return (TIME_OFFSET.test(column.key) || isClock) && numbers.some(Boolean) &&
      !/^(deg|arc|rad)/.test(column.unit ?? "") &&
      `Column ${column.label} looks like a time offset, and is not used. To add it to the times, give ` +
        timeAdvice(reading, column, "timeOffset", daysIn(column.unit) !== undefined || couldBeMjd(typical));
  }
  const dated = /jd|time|date|epoch/.test(column.key) &&
    (couldBeMjd(typical) || couldBeMjd(typical - JD_OF_MJD_ZERO) || texts.some((text) => looksLikeDate(text ?? "")));
  return dated && new Set(valuesAt(texts, rows)).size > 1 &&
    `Column ${column.label} looks like dates, and is not used, so the points have no times. To use it, give ${
      reading.advice("column", column, "=time")
    }`;
};

/** A column gets the warning of the first check that has one. */
const CHECKS = [isFlag, isTime, isError, holdsLostLimits, isExposure, isScale, splitsRows];

/** Warns of each unused column that calls for it. Those whose role the user states are not looked at. */
export function warnOfUnused(reading: Reading, { flux, indices }: Rows, kind: ObservedData["kind"]): void {
  const context: Context = {
    reading,
    flux,
    rows: [...reading.points.keys()],
    points: [...reading.points.values()],
    series: seriesOf(reading.points, kind),
    factors: new Set(),
  };
  // Beside a photon index, the flux's errors, limits and their flags are rightly left unused.
  const ofFlux = (column: DataColumn): boolean => /flux|rate|^(is)?ul|upperlim/.test(column.key);
  for (const column of reading.filled.filter((column) => !indices || !ofFlux(column))) {
    const use = reading.uses.get(column.index);
    // Each point keeps its instrument, but a light curve still joins them all.
    if (use ? use !== "instrument" || kind !== "lightCurve" : column.values.some(Array.isArray)) continue;
    // A column by which rows were chosen may still hold several groups.
    const texts = reading.texts(column), checks = reading.useOf(column) ? [splitsRows] : CHECKS;
    const warning = checks.values().map((check) => check(column, texts, context)).find(Boolean);
    if (!warning) continue;
    reading.warn(`${warning}. If all is well, say so with ${reading.advice("column", column, `=${use ?? "unused"}`)}.`);
  }
}
