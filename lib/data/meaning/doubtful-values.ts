/** Warnings of times, fluxes and errors that were read as the file says, but can hardly be meant that way. */
import { describeValue } from "../../errors.ts";
import { formatNumber } from "../../physics/units.ts";
import { MEASURE_UNITS } from "../../scenario/bands.ts";
import { pointBandLabel } from "../../scenario/observed-bands.ts";
import { type ObservedData, WARNING } from "../../scenario/observed.ts";
import { spelled } from "../formats/options.ts";
import { isUnit, plainPowers } from "../formats/units.ts";
import { counted, type Reading, typicalOf } from "./reading.ts";
import { type DataColumn, describeColumn } from "./titles.ts";

/**
 * Fluxes that no blazar reaches, with a wide margin: the brightest flares have about 1e-8 erg cm⁻² s⁻¹, a few X-ray
 * photons cm⁻² s⁻¹, and under 100 Jy.
 */
const TOO_BRIGHT: Record<string, number> = { energyFlux: 1e-5, photonFlux: 10, jansky: 1000 };
/** A title's power of ten is there to bring the numbers near 1. Numbers below this seem to hold it already. */
const UNSCALED = 1e-5;
/** No flux is measured to this share of itself. */
const LEAST_ERROR = 1e-7;

const POWER = /(1e|10\^)[+-]?\d/i;

/** Why the flux's unit or its power of ten seems wrong, if it does. */
function doubtOfUnit(reading: Reading, flux: DataColumn, data: ObservedData): string | undefined {
  const measure = data.kind === "spectrum" ? "energyFlux" : data.measure;
  if (!measure || measure === "photonIndex") return undefined;
  const typical = typicalOf(data.points.map(({ flux }) => flux)), written = typicalOf(reading.numbers(flux));
  if (typical > TOO_BRIGHT[measure]) {
    return `gives fluxes such as ${formatNumber(typical, 3)} ${MEASURE_UNITS[measure]}, far above any blazar's`;
  }
  if (flux.factor || POWER.test(plainPowers(flux.unit ?? ""))) {
    return written > 0 && written < UNSCALED
      ? `has a power of ten in its unit, but numbers such as ${written} seem to include it already`
      : undefined;
  }
  const comment = reading.table.comments.find((text) =>
    /flux.*(units? of|multiplied|divided|scaled)/i.test(text) && POWER.test(plainPowers(text))
  );
  return comment && `is not scaled by the comment ${describeValue(comment.trim())}`;
}

/** A second header, as where two files were joined, may give the rows below it another unit. */
function warnOfOtherUnits(reading: Reading, flux: DataColumn): void {
  const texts = reading.texts(flux), numbers = reading.numbers(flux);
  const row = reading.rows.find((row) => {
    const unit = texts[row] && Number.isNaN(numbers[row]) && describeColumn({ name: texts[row], values: [] }, 0).unit;
    return unit && isUnit(unit) && unit !== flux.unit;
  });
  if (row === undefined) return;
  reading.warn(
    `Column ${flux.label} has another title, ${describeValue(texts[row])}, on ${reading.where([row])}. ` +
      "The rows below it are still read in the first unit. Give each part a file of its own.",
  );
}

function warnOfErrors(reading: Reading, data: ObservedData): void {
  const column = reading.all.find((own) => reading.useOf(own) === "error");
  if (!column) return;
  const numbers = reading.numbers(column);
  const negative = [...reading.points].flatMap(([row, { upperLimit }]) => numbers[row] < 0 && !upperLimit ? [row] : []);
  if (negative.length) {
    reading.warn(
      `Column ${column.label} is negative in ${counted(negative.length, "row")} (${reading.where(negative)}). ` +
        "Its size is taken as the error, though the sign may mark a limit or a missing value. To leave such rows " +
        `out, give ${reading.advice("drop", column, "<0")}.`,
    );
  }
  const share = typicalOf(data.points.map(({ flux, errorHigh = NaN }) => Math.abs(errorHigh / flux)));
  if (share > 0 && share < LEAST_ERROR) {
    reading.warn(
      `The errors in column ${column.label} are only ${formatNumber(share, 2)} of the flux. Check that they have ` +
        "the flux's unit, and that they are errors of its logarithm if the flux is one.",
    );
  }
}

/** Most points sharing their time with another means merged series, or a part of the date that was not read. */
function warnOfSharedTimes(reading: Reading): void {
  // Another warning may already name the cause, and a user who states one of these roles has looked at the file.
  if (reading.notes.some((note) => note.startsWith(WARNING))) return;
  if (reading.all.some(({ role = "" }) => /^(unused|instrument|time|timeMin)$/.test(role))) return;
  const rows = [...reading.points.keys()], points = [...reading.points.values()];
  const moments = Map.groupBy(rows, (_, i) => `${points[i].time} ${pointBandLabel(points[i])} ${points[i].instrument}`);
  const shared = [...moments.values()].filter(({ length }) => length > 1).flat();
  const [time] = ["time", "timeMin"].flatMap((use) => reading.all.filter((column) => reading.useOf(column) === use));
  if (!time || shared.length <= rows.length / 2) return;
  reading.warn(
    `${shared.length} of ${rows.length} points share their time with another in the same band (${
      reading.where(shared)
    }). If the file holds several series, choose one with ${spelled("keep", "NAME=VALUE")}. If a column holds ` +
      `the rest of the date, give ${spelled("column", "'NAME=timeOffset in days'")}. ` +
      `If all is well, say so with ${reading.advice("column", time, `=${reading.useOf(time)}`)}.`,
  );
}

export function warnOfValues(reading: Reading, flux: DataColumn, data: ObservedData): void {
  if (data.kind === "lightCurve") warnOfSharedTimes(reading);
  // A user who states the unit has looked at the numbers, and Flarewake's own tables may hold any model's.
  const isSettled = reading.options.fluxUnit !== undefined || reading.isOurs;
  const doubt = !isSettled && doubtOfUnit(reading, flux, data);
  if (doubt) {
    reading.warn(
      `Column ${flux.label} ${doubt}. Give its true unit, with any power of ten, as ${spelled("fluxUnit", "UNIT")}.`,
    );
  }
  warnOfOtherUnits(reading, flux);
  warnOfErrors(reading, data);
}
