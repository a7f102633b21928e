/** A light curve of photon indices, which stand in a column beside the flux. */
import { InputError } from "../../errors.ts";
import { formatNumber } from "../../physics/units.ts";
import type { Measurement } from "../../scenario/observed.ts";
import { settle } from "../formats/options.ts";
import { companionOf, type Mark } from "./companions.ts";
import { type FluxColumns, withNamedCompanions } from "./flux-column.ts";
import { fluxesOf } from "./fluxes.ts";
import { type Reading, typicalOf } from "./reading.ts";
import { type DataColumn, listed } from "./titles.ts";

const PLAINLY_INDEX = /^((photon|phot|pho|ph)(index|ind|idx)|gamma(ph|x)|plindex)$/;
/** These may also be a row's number, a Lorentz factor or the index of F_ν, so they count only if they have errors. */
const PERHAPS_INDEX = /^(gamma|index|spec(tral)?(index|ind))$/;
/** No blazar's photon index is usually outside this range. An index of F_ν, which is Γ − 1, often is below it. */
const USUAL = [1, 6];

const ERROR_MARKS: Mark[] = ["error", "errorLow", "errorHigh", "boundLow", "boundHigh"];

function withErrors(reading: Reading, index: DataColumn): FluxColumns {
  // Beside `Photon Index`, its error may be titled `index_err`.
  const aliases = PLAINLY_INDEX.test(index.key) ? ["index", "gamma"] : [];
  const find = (mark: Mark): DataColumn | undefined =>
    companionOf(reading, index, mark) ?? companionOf(reading, index, mark, aliases) ??
      (index.key === "flux" ? reading.filled.find(({ name }) => name === mark) : undefined);
  return { flux: index, ...Object.fromEntries(ERROR_MARKS.map((mark) => [mark, find(mark)])) };
}

/** The columns whose titles say that they hold a photon index. */
function titledIndices(reading: Reading): DataColumn[] {
  const plain = reading.find(PLAINLY_INDEX);
  return plain.length
    ? plain
    : reading.find(PERHAPS_INDEX).filter((column) =>
      Object.values(withErrors(reading, column)).filter(Boolean).length > 1
    );
}

/** Whether Flarewake wrote the file, with photon indices in the flux's column. */
function holdsOwnIndices(reading: Reading): boolean {
  return reading.isOurs && reading.table.meta.get("measure") === "photonIndex";
}

/** Whether the photon index is to be read in place of a flux: it is asked for, or its column is named as the flux's. */
export function readsIndex(reading: Reading): boolean {
  return reading.options.measure === "photonIndex" || holdsOwnIndices(reading) ||
    PLAINLY_INDEX.test(reading.named("flux")?.key ?? "");
}

/** The index's column and its errors. Its band is that in the fluxes' titles, if they agree and it has none of its own. */
export function indexColumnsOf(reading: Reading): FluxColumns {
  const named = reading.named("flux") ?? (holdsOwnIndices(reading) ? reading.lookUp("flux") : undefined);
  const [index, rival] = named ? [named] : titledIndices(reading);
  if (!index || rival) {
    throw new InputError(
      `${
        rival
          ? `columns ${listed([index, rival])} could each be`
          : `none of the columns ${listed(reading.filled.filter(({ made }) => !made))} is clearly`
      } the photon index. ${settle("fluxColumn", "NAME")}`,
    );
  }
  const bands = reading.all.flatMap(({ band }) => band?.from ? [band] : []);
  const shared = new Set(bands.map((band) => JSON.stringify(band))).size === 1 ? bands[0] : undefined;
  const columns = withNamedCompanions(reading, withErrors(reading, index), "photon index");
  return { ...columns, flux: { ...index, band: index.band ?? shared } };
}

/** Each row's index as Γ of dN/dE ∝ E^−Γ, or why it has none. */
export function indicesOf(reading: Reading, columns: FluxColumns): (Measurement | string)[] {
  const { flux: { label, unit }, flux } = columns;
  if (reading.options.fluxUnit !== undefined || (unit && !/^(1|-+|none|dimensionless)$/i.test(unit))) {
    throw new InputError(`a photon index has no unit, but column ${label} is given one.`);
  }
  // A factor of 1 keeps values below zero from being taken for logarithms.
  const bare = { ...flux, unit: undefined, factor: { power: 0, product: false } };
  const { values, errorsLow, errorsHigh } = fluxesOf(
    reading,
    { ...columns, flux: bare },
    reading.rows.map(() => ({})),
    [],
  );
  const typical = typicalOf(values), sign = typical < 0 && !holdsOwnIndices(reading) ? -1 : 1;
  if (sign < 0) {
    reading.notes.push(`Column ${label} is negative, so it is the exponent of dN/dE. The photon index is minus that.`);
  }
  if (!reading.isOurs && (sign * typical < USUAL[0] || sign * typical > USUAL[1])) {
    reading.warn(
      `Column ${label} has values such as ${formatNumber(typical, 3)}, which is unusual for a photon index. ` +
        "Check that it is Γ of dN/dE ∝ E^−Γ, and not the index of F_ν, which is 1 less.",
    );
  }
  const [low, high] = sign < 0 ? [errorsHigh, errorsLow] : [errorsLow, errorsHigh];
  const given = reading.rows.filter((row) => Number.isFinite(values[row]));
  const hasError = (row: number): boolean => low[row] > 0 || high[row] > 0, measured = given.some(hasError);
  if (!measured && given.length > 1 && given.every((row) => values[row] === typical) && !reading.isOurs) {
    reading.warn(
      `Column ${label} is ${typical} in every row, with no error, so the index was held fixed and not measured. ` +
        "To fit it, get the light curve with a free index.",
    );
  }
  return reading.rows.map((row) =>
    !Number.isFinite(values[row]) || /^[<>≤≥]/.test(String(flux.values[row]))
      ? "without a photon index"
      : measured && !hasError(row)
      ? "whose index has no error, as when it was held fixed"
      : {
        flux: sign * values[row],
        ...low[row] > 0 && { errorLow: low[row] },
        ...high[row] > 0 && { errorHigh: high[row] },
        upperLimit: false,
      }
  );
}
