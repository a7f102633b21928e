/**
 * EBL tables in the form of an XSPEC table model, as gammapy has them. The extension ENERGIES has bins in keV, and
 * SPECTRA has a row for each redshift with the share e^−τ that survives in each bin.
 */
import { columnOf, type DataTable, numberIn } from "../data/formats/table.ts";
import { parseUnit, toHertz } from "../data/formats/units.ts";
import { describeValue, InputError } from "../errors.ts";
import { interpolate, interpolateLogLog } from "../numerics/interpolation.ts";
import type { EblTable } from "../scenario/types.ts";

/** The least share that single precision holds. A zero stands for any less, and is read as this depth, which is 103. */
const LEAST_SHARE = 2 ** -149;
/**
 * A table has up to 1.5 million depths, and each snapshot and report holds a copy. So redshifts and energies are left
 * out where interpolation gives their depths to this share of 1 + τ.
 */
const TOLERANCE = 2e-3;
/** Behind this depth, under 1e-13 of the light is left, and its exact value does not matter. */
const OPAQUE = 30;
/** Enough digits for that tolerance. */
const DIGITS = 5;

/** The indices of the nodes that are needed to interpolate all the `lines`, each of which has a depth at each node. */
function neededNodes(nodes: number[], lines: number[][], between: typeof interpolate): number[] {
  const suffice = (first: number, last: number): boolean => {
    const ends = Float64Array.of(nodes[first], nodes[last]);
    return lines.every((line) => {
      const depths = [line[first], line[last]];
      for (let i = first + 1; i < last; i++) {
        const found = between(ends, depths, nodes[i]);
        if (Math.min(found, line[i]) < OPAQUE && Math.abs(found - line[i]) > TOLERANCE * (1 + line[i])) return false;
      }
      return true;
    });
  };
  const after = (first: number, last: number): number[] =>
    suffice(first, last) ? [last] : [...after(first, (first + last) >> 1), ...after((first + last) >> 1, last)];
  return nodes.length > 1 ? [0, ...after(0, nodes.length - 1)] : [0];
}

/** The depths of a FITS file's tables, if they are a table model. */
export function tableModelOf(tables: DataTable[], energyUnit?: string): EblTable | undefined {
  const [low, high, parameter, spectra] = [/^ENERG_LO$/i, /^ENERG_HI$/i, /^PARAMVAL$/i, /^INTPSPEC$/i].map((name) =>
    tables.map((table) => columnOf(table, name)).find(Boolean)
  );
  if (!spectra) return undefined;
  if (!low || !high || !parameter?.values.length || parameter.values.some(Array.isArray)) {
    throw new InputError("expected a table model with ENERG_LO, ENERG_HI and one parameter, the redshift.");
  }
  const unit = energyUnit ?? low.unit ?? "keV", hertz = toHertz(parseUnit(unit));
  if (!hertz) throw new InputError(`expected a unit of energy for ENERG_LO; found ${describeValue(unit)}.`);
  const frequencies = low.values.map((edge, i) => hertz(Math.sqrt(numberIn(edge) * numberIn(high.values[i]))));
  if (frequencies.length < 2 || !frequencies.every((frequency, i) => frequency > (frequencies[i - 1] ?? 0))) {
    throw new InputError("expected two or more bins of rising, positive energies in ENERG_LO and ENERG_HI.");
  }
  // A published table lists one redshift twice. The first row counts.
  const rows = new Map<number, number[]>();
  spectra.values.forEach((cell, row) => {
    const redshift = numberIn(parameter.values[row]), shares = [cell].flat().map((share) => numberIn(share));
    if (!(redshift >= 0) || shares.length !== frequencies.length || !shares.every((own) => own >= 0 && own <= 1)) {
      throw new InputError(
        `row ${row + 1} of SPECTRA: expected a redshift, and ${frequencies.length} shares e^−τ from 0 to 1.`,
      );
    }
    if (!rows.has(redshift)) rows.set(redshift, shares.map((share) => Math.abs(Math.log(share || LEAST_SHARE))));
  });
  const all = [...rows.keys()].sort((a, b) => a - b), byRedshift = all.map((redshift) => rows.get(redshift)!);
  const kept = neededNodes(all, frequencies.map((_, i) => byRedshift.map((depths) => depths[i])), interpolate);
  const lines = kept.map((k) => byRedshift[k]), energies = neededNodes(frequencies, lines, interpolateLogLog);
  const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));
  return {
    // The file's single precision has seven digits.
    frequencies: energies.map((i) => rounded(frequencies[i], 7)),
    redshifts: kept.map((k) => rounded(all[k], 7)),
    opticalDepths: energies.map((i) => lines.map((depths) => rounded(depths[i], DIGITS))),
  };
}
