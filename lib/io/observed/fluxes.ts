/** Each row's flux, errors and upper limit, in the units that results use. */
import { describeValue, InputError } from "../../errors.ts";
import { JANSKY, PLANCK } from "../../physics/constants.ts";
import type { Measurement, ObservedLightCurve } from "../../scenario/observed.ts";
import type { Reading } from "./axes.ts";
import { type DataColumn, type Role, settle } from "./columns.ts";
import { isMissing } from "./numbers.ts";
import { type DataUnit, parseUnit } from "./units.ts";

export type Roles = Partial<Record<Role, DataColumn>> & { flux: DataColumn };

const FLUX_KINDS = ["energyFlux", "photonFlux", "fluxDensity", "photonsPerEnergy"];
const TRUE = /^(true|t|yes|y|1|1[.,]0+|ul|wahr|vrai|<)$/i, FALSE = /^(false|f|no|n|0|0[.,]0+|falsch|faux)$/i;

function unitProblem({ label }: DataColumn, problem: string): InputError {
  return new InputError(`column ${label} ${problem}. ${settle("fluxUnit", '"erg cm-2 s-1", Jy or "cm-2 s-1"')}`);
}

/** The flux column's unit, or undefined if nothing gives one. */
function fluxUnitOf({ options }: Reading, column: DataColumn): DataUnit | undefined {
  const text = options.fluxUnit ?? column.unit, unit = parseUnit(text ?? "");
  if (text === undefined || (unit && FLUX_KINDS.includes(unit.kind))) return unit;
  throw unitProblem(column, `is in ${describeValue(text)}, which is not a known unit of flux`);
}

/** What turns a spectrum's flux at a frequency into ν F_ν in erg cm⁻² s⁻¹. */
export function spectrumScale(reading: Reading, column: DataColumn): (frequency: number) => number {
  const unit = fluxUnitOf(reading, column);
  if (!unit && /^(nufnu|vfv)$/.test(column.key)) {
    reading.notes.push(`Column ${column.label} has no unit; it is read as erg cm-2 s-1. ${settle("fluxUnit", "UNIT")}`);
    return () => 1;
  }
  if (!unit) throw unitProblem(column, "has no unit");
  if (unit.kind === "energyFlux") return () => unit.size;
  if (unit.kind === "fluxDensity") return (frequency) => unit.size * frequency;
  if (unit.kind === "photonsPerEnergy") return (frequency) => unit.size * (PLANCK * frequency) ** 2;
  throw unitProblem(column, "is a photon flux, which gives no ν F_ν without the spectrum's slope");
}

/** A light curve's measure, and what turns its flux into that measure's unit. */
export function lightCurveScale(reading: Reading, column: DataColumn): [ObservedLightCurve["measure"], number] {
  const unit = fluxUnitOf(reading, column);
  if (!unit) {
    reading.notes.push(
      `Column ${column.label} has no unit; its values stay as they are. ${settle("fluxUnit", "UNIT")}`,
    );
  }
  if (!unit) return [undefined, 1];
  if (unit.kind === "fluxDensity") return ["jansky", unit.size / JANSKY];
  if (unit.kind === "energyFlux" || unit.kind === "photonFlux") return [unit.kind, unit.size];
  throw unitProblem(column, "is a flux per unit energy, which a light curve cannot hold");
}

/** For a row and the factor on its flux: its measurement, or undefined if it has neither a flux nor a limit. */
export function measurementGetter(
  reading: Reading,
  roles: Roles,
): (cells: string[], scale: number) => Measurement | undefined {
  const { flux: fluxColumn, error, errorLow = error, errorHigh = error, limit, limitFlag, instrument } = roles;
  const own = parseUnit(fluxColumn.unit ?? "");
  /** A column's unit over the flux's. */
  const ratio = (column?: DataColumn): number => {
    const unit = parseUnit(column?.unit ?? "");
    if (column?.unit === "%") {
      throw new InputError(`column ${column.label} is in percent. Give the errors in the flux's unit.`);
    }
    if (unit && own && unit.kind !== own.kind) throw unitProblem(column!, "has another kind of unit than the flux");
    return unit && own ? unit.size / own.size : 1;
  };
  const ratios = [errorLow, errorHigh, limit].map(ratio), { logarithmic } = fluxColumn;
  const isFlag = (cell = ""): boolean => isMissing(cell) || TRUE.test(cell) || FALSE.test(cell);
  const limitIsFlag = limit && reading.sheet.rows.every(({ cells }) => isFlag(cells[limit.index]));
  const flags = [limitFlag, limitIsFlag ? limit : undefined].filter((column) => column !== undefined);

  return (cells, scale) => {
    const read = (column?: DataColumn): number => column ? reading.number(cells, column) : NaN;
    const value = logarithmic ? 10 ** read(fluxColumn) : read(fluxColumn),
      point: Measurement = { flux: value * scale, upperLimit: false };
    const bound = limitIsFlag ? NaN : (logarithmic ? 10 ** read(limit) : read(limit) * ratios[2]) * scale;
    const flagged = flags.some(({ index }) => TRUE.test(cells[index] ?? ""));
    if (/^[<≤]/.test(cells[fluxColumn.index] ?? "") || flagged) point.upperLimit = true;
    // A limit's value marks its row, unless a column of flags says which rows are limits.
    if (bound > 0 && (flagged || !limitFlag || Number.isNaN(value))) {
      if (Number.isFinite(point.flux)) point.estimate = point.flux;
      Object.assign(point, { flux: bound, upperLimit: true });
    }
    if (!Number.isFinite(point.flux)) return undefined;
    const [low, high] = [errorLow, errorHigh].map((column, side) => {
      const size = Math.abs(read(column));
      return scale * (logarithmic ? value * Math.abs(10 ** (side ? size : -size) - 1) : size * ratios[side]);
    });
    if (Number.isFinite(low)) point.errorLow = low;
    if (Number.isFinite(high)) point.errorHigh = high;
    if (instrument && !isMissing(cells[instrument.index] ?? "")) point.instrument = cells[instrument.index];
    return point;
  };
}
