/** A table's rows as a spectrum or as a light curve, in the units that results use. */
import { describeValue, InputError } from "../../errors.ts";
import { JANSKY } from "../../physics/constants.ts";
import { centreOf, type DataPoint, fluxOfFlatSpectrum, scaled } from "../../scenario/observed-bands.ts";
import type { DateRange, ObservedLightCurve, ObservedSpectrum } from "../../scenario/observed.ts";
import { withSharedBand } from "../../scenario/select-data.ts";
import { settle, spelled } from "../formats/options.ts";
import { toNuFNu } from "../formats/units.ts";
import { isSpectral } from "./flux-column.ts";
import { FLUX_UNIT_REMEDY, isRelative } from "./fluxes.ts";
import { isFrequency } from "./frequencies.ts";
import { counted, type Reading } from "./reading.ts";
import { keptPoints, type Rows } from "./rows.ts";
import { couldBeMjd } from "./time-column.ts";
import { bandIn, type StatedBand } from "./titles.ts";

const UNPLACED = "without a readable time or frequency";

/** What the flux is an integral of, if it is one over each row's band. */
function integralOf({ flux, unit, centred, points }: Rows): ObservedSpectrum["integrated"] {
  if (unit?.kind === "photonFlux") return "photonFlux";
  const edged = points.some((point) => typeof point !== "string" && point.frequencyMin);
  return unit?.kind === "energyFlux" && edged &&
      (/^(eflux|energyflux)/.test(flux.key) || (!centred && !isSpectral(flux)))
    ? "energyFlux"
    : undefined;
}

/** By rising position, and then so that the order of the file's rows does not matter. */
function inOrder<Point extends DataPoint>(
  points: Point[],
  position: (point: Point) => number,
  other: (point: Point) => number,
): Point[] {
  return points.sort((a, b) =>
    position(a) - position(b) || other(a) - other(b) || a.flux - b.flux ||
    (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1)
  );
}

/** Where times and frequencies both vary, each point keeps both, and this only says which is the table's main axis. */
export function isSpectrum({ options, table }: Reading, rows: Rows): boolean {
  const { timeColumn, frequencyColumn } = options, declared = table.meta.get("kind");
  if ((timeColumn === undefined) !== (frequencyColumn === undefined)) return timeColumn === undefined;
  if (declared === "spectrum" || declared === "lightCurve") return declared === "spectrum";
  const points = rows.points.filter((point) => typeof point !== "string");
  const [times, bands] = [points.map(({ time }) => time ?? NaN), points.map(centreOf)].map((all) =>
    new Set(all.filter(Number.isFinite)).size
  );
  if (!times || !bands) return bands > 0 || (!times && rows.centred);
  if (bands === 1) return times === 1 && isSpectral(rows.flux);
  if (isRelative(rows.unit) || (!rows.centred && (times > 1 || points.some(({ frequencyMax }) => !frequencyMax)))) {
    return false;
  }
  if (times === 1) return true;
  return !integralOf(rows) && !rows.filtered &&
    (isSpectral(rows.flux) || bands > times || bands > points.length / 2 ||
      points.some(({ time }) => time === undefined));
}

export function spectrumOf(reading: Reading, rows: Rows, dates?: DateRange[]): ObservedSpectrum {
  const { notes, table: { meta } } = reading, { label, key } = rows.flux, integrated = integralOf(rows);
  let { unit } = rows;
  if (!unit && /^(nufnu|vfv)$/.test(key)) {
    notes.push(`Column ${label} has no unit; it is read as erg cm-2 s-1. ${settle("fluxUnit", "UNIT")}`);
    unit = { kind: "energyFlux", size: 1 };
  }
  if (!unit) throw new InputError(`column ${label} has no unit. ${FLUX_UNIT_REMEDY}`);
  if (isRelative(unit)) {
    throw new InputError(
      `column ${label} is in counts or Crab units, which give no ν F_ν. Give the spectrum as fluxes.`,
    );
  }
  const binned = rows.points.some((point) => typeof point !== "string" && point.frequencyMax);
  if (!binned && (integrated || (key === "eflux" && meta.has("sed_type")))) {
    throw new InputError(
      `column ${label} is a flux over a bin, which gives no ν F_ν without the bin's edges. If columns hold them, name those with ${
        spelled("column", "NAME=frequencyMin")
      } and frequencyMax.`,
    );
  }
  if (integrated) {
    notes.push(
      `Column ${label} is the flux in each bin. Its ν F_ν is that of a flat spectrum there; a model is compared with the flux itself.`,
    );
  } else if (key === "eflux") notes.push(`Column ${label} has no bins, and is read as ν F_ν.`);
  const points = keptPoints(
    reading,
    rows,
    ({ time, timeMin, timeMax, frequencyMin, frequencyMax, frequency, ...point }) => {
      frequency ??= Math.sqrt(frequencyMin! * frequencyMax!);
      if (!isFrequency(frequency) || (integrated && !frequencyMax)) return UNPLACED;
      const factor = integrated
        ? unit.size / fluxOfFlatSpectrum(integrated, frequencyMin!, frequencyMax!)
        : toNuFNu(unit, frequency);
      // Exports write a time that they do not know as zero.
      const when = couldBeMjd(time!) && { time, ...timeMin && { timeMin, timeMax } };
      return { frequency, ...scaled(point, factor), ...frequencyMax && { frequencyMin, frequencyMax }, ...when };
    },
  );
  const undated = reading.rows.filter((row) => {
    const { time } = rows.points[row] as DataPoint;
    return time && !couldBeMjd(time);
  });
  if (undated.length) {
    notes.push(
      `Left out the time of ${counted(undated.length, "row")}, where it is no date (${reading.where(undated)}).`,
    );
  }
  const written = meta.get("integrated"),
    measure = written === "energyFlux" || written === "photonFlux" ? written : integrated;
  return {
    kind: "spectrum",
    ...dates && { dates },
    ...measure && { integrated: measure },
    points: inOrder(points, centreOf, ({ time }) => time ?? 0),
    notes,
  };
}

/** The band that the flux's title or the header gives. */
function statedBand(reading: Reading, { flux }: Rows): StatedBand {
  const edge = (key: string): number | undefined => bandIn(String(reading.table.meta.get(key)))?.at;
  const band = {
    at: reading.keyword("at"),
    from: edge("e_min") ?? reading.keyword("from"),
    to: edge("e_max") ?? reading.keyword("to"),
  };
  return Object.fromEntries(Object.entries(flux.band ?? band).filter(([, value]) => isFrequency(value)));
}

export function lightCurveOf(reading: Reading, rows: Rows): ObservedLightCurve {
  const { notes, options } = reading, { flux, unit } = rows, band = statedBand(reading, rows), kind = unit?.kind;
  const differential = kind === "photonsPerEnergy" || kind === "fluxPerWavelength";
  const head: Pick<ObservedLightCurve, "measure" | "unit"> = rows.indices
    ? { measure: "photonIndex" }
    : !unit
    ? {}
    : isRelative(unit)
    ? { unit: options.fluxUnit ?? flux.unit ?? "count / s" }
    : { measure: kind === "fluxDensity" ? "jansky" : kind === "photonFlux" ? kind : "energyFlux" };
  if (!unit && !rows.indices) {
    notes.push(`Column ${flux.label} has no unit; its values stay as they are. ${settle("fluxUnit", "UNIT")}`);
  }
  if (head.unit) {
    const what = kind === "crab" ? "that of the Crab Nebula's flux" : "a count rate";
    notes.push(
      `The unit of column ${flux.label}, ${
        describeValue(head.unit)
      }, is ${what}. Its values are not converted. To compare them with a model, give the observation a measure.`,
    );
  }
  if (differential && !rows.centred && !band.at) {
    throw new InputError(
      `column ${flux.label} is a flux per unit energy or wavelength, and nothing says at which. If a column does, name it with ${
        spelled("column", "NAME=frequency")
      }; or else add one.`,
    );
  }
  if (differential) notes.push(`Column ${flux.label} is turned into ν F_ν.`);
  const inBand = rows.indices || integralOf(rows) || (!head.measure && !isSpectral(flux)) ||
    (head.measure === "energyFlux" && !differential && !isSpectral(flux));
  const points = keptPoints(reading, rows, ({ time, frequency, frequencyMin, frequencyMax, ...point }) => {
    // A flux is either over a band or at one frequency.
    const at = frequency ?? Math.sqrt(frequencyMin! * frequencyMax!);
    const place = inBand && frequencyMin
      ? { frequencyMin, ...frequencyMax && { frequencyMax } }
      : at
      ? { frequency: at }
      : {};
    if (time === undefined || (differential && !(at || band.at))) return UNPLACED;
    const factor = !head.measure || rows.indices
      ? 1
      : differential
      ? toNuFNu(unit!, at || band.at!)
      : unit!.size / (kind === "fluxDensity" ? JANSKY : 1);
    return { time, ...scaled(point, factor), ...place };
  });
  const stated = points.some((point) => centreOf(point) > 0)
    ? band.to && !points.some(({ frequency }) => frequency) ? { to: band.to } : {}
    : band;
  return withSharedBand({
    kind: "lightCurve",
    ...head,
    ...stated,
    points: inOrder(points, ({ time }) => time, (point) => centreOf(point) || 0),
    notes,
  });
}
