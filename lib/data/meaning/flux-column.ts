/** Which column is the flux, and which hold its errors and limit. */
import { InputError } from "../../errors.ts";
import { settle, spelled } from "../formats/options.ts";
import { parseUnit } from "../formats/units.ts";
import { companionOf, fluxCompanionOf, isCompanion, type Mark } from "./companions.ts";
import { filterNamed } from "./filters.ts";
import { holdsLimits } from "./limit-flags.ts";
import type { Reading } from "./reading.ts";
import type { Role } from "./roles.ts";
import { type DataColumn, listed } from "./titles.ts";

export type FluxColumns = Partial<Record<Mark, DataColumn>> & { flux: DataColumn };

const NU_F_NU = /^(e2d[nf]de|nufnu|vfv|sed|sedflux)$/, DIFFERENTIAL = /^(d[nf]de|fnu|snu|flambda|flam)$/;
const PLAIN = /^(photon|energy|integral)?flux(density)?$/,
  OTHERS = [/^(eflux|total)$/, /^((net|count)?rate|mag|magnitude|magpsf)$/, /^(y|f|s)$/];
/** A flux with a qualifier, such as `flux_soft` or `Vmag`. */
const QUALIFIED = /^(flux|rate|mag(?!ic)|e2dnde|nufnu)|(flux|mag)$/;
const NOT_A_FLUX =
  /estimate|err|unc|sigma|lim|(^|[^a-z])ul|flag|zero|zp|ref|bkg|back|sys|scan|ratio|qual|^(e|d|delta)[ _](?!flux$)/i;

/** Whether a title says that the flux is a spectrum's value at one frequency. */
export function isSpectral({ key }: DataColumn): boolean {
  return NU_F_NU.test(key) || /^(d[nf]de|e2dnde|nufnu)/.test(key);
}

function hasFluxUnit({ unit }: DataColumn): boolean {
  return /flux|photons|rate|crab/i.test(parseUnit(unit ?? "")?.kind ?? "");
}

/** The magnitudes between which blazars are measured. */
const BRIGHTEST = 7, FAINTEST = 29;

/** Whether a column such as `V` holds magnitudes: it has errors, and values that a telescope measures. */
function isFilterColumn(reading: Reading, column: DataColumn): boolean {
  if (!filterNamed(column.name) || !/^(mag)?$/i.test(column.unit ?? "") || !companionOf(reading, column, "error")) {
    return false;
  }
  return reading.numbers(column).some((value) => value > BRIGHTEST && value < FAINTEST);
}

/** Where the rows lie in the spectrum: times in a band with edges, at frequencies that a column gives, or neither. */
export type Placing = "inBand" | "atFrequency" | "unplaced";

/** A differential flux needs its frequency, and in a band the integral goes before it. */
const TITLES: Record<Placing, RegExp[]> = {
  inBand: [PLAIN, /^eflux$/, NU_F_NU, DIFFERENTIAL],
  atFrequency: [NU_F_NU, /^d[nf]de$/, PLAIN, DIFFERENTIAL],
  unplaced: [NU_F_NU, PLAIN, DIFFERENTIAL],
};

/** The columns that may be a flux, in ranks, best first. */
function candidatesOf(reading: Reading, placing: Placing): DataColumn[][] {
  const { columns, filled, table } = reading, declared = String(table.meta.get("sed_type")).toLowerCase();
  const ranks = [
    columns.filter(({ key }) => key === declared),
    ...[...TITLES[placing], ...OTHERS].map((pattern) => columns.filter(({ key }) => pattern.test(key))),
  ];
  const loose = filled.filter((column) => {
    const { key, name } = column;
    return (QUALIFIED.test(key) || hasFluxUnit(column) || isFilterColumn(reading, column)) && !NOT_A_FLUX.test(name);
  }).slice(0, MOST_FLUXES);
  const known = [...ranks.flat().slice(0, MOST_FLUXES), ...loose], seen = new Set<DataColumn>();
  const standsAlone = (column: DataColumn): boolean =>
    !seen.has(column) && Boolean(seen.add(column)) && !known.some((owner) => isCompanion(column, owner));
  return [...ranks, loose].map((rank) => rank.filter(standsAlone));
}
/** Bounds the search among the columns of a wide catalogue. */
const MOST_FLUXES = 100;

/** For a file of limits alone: an empty flux, named after the limit's column. */
function fluxOfLimit(reading: Reading, limit: DataColumn): FluxColumns {
  const key = limit.key.replace(/(ul|upperlimits?|uplim)\d*$/, "") || "flux";
  return { flux: { ...limit, key, words: [key], values: reading.rows.map(() => undefined) }, limit };
}

/** Whether a table has anything that looks like a flux. */
export function holdsFlux(reading: Reading): boolean {
  return candidatesOf(reading, "atFrequency").some(({ length }) => length);
}

function titledColumns(reading: Reading, placing: Placing): FluxColumns {
  const { columns, notes } = reading, ranks = candidatesOf(reading, placing), chosen = reading.named("flux");
  const statedLimit = reading.stated("limit");
  const limits = statedLimit
    ? [statedLimit]
    : reading.find(/^(e2dnde|nufnu|dnde|.*flux|rate)(ul|upperlimit|uplim)\d*$/, /^(ul|upperlimit)\d*$/).filter(
      holdsLimits,
    );
  const hasValues = (column: DataColumn): boolean =>
    reading.filled.includes(column) || limits.some((limit) => isCompanion(limit, column));
  const best = ranks.map((rank) => rank.filter(hasValues)).find(({ length }) => length) ?? [], all = ranks.flat();
  const flux = chosen ?? best[0] ?? (limits.length ? undefined : all[0]);
  if (!flux ? limits.length : limits.includes(flux) && flux.key !== "ul") {
    return fluxOfLimit(reading, flux ?? limits[0]);
  }
  if (!flux) {
    const own = columns.filter(({ made }) => !made);
    throw new InputError(
      own.some(({ name }) => name)
        ? `none of the columns ${listed(own)} is clearly the flux. ${settle("fluxColumn", "NAME")}`
        : `its columns have no header. Name them by number, as in --time-column 1 --flux-column 2 --error-column 3, ` +
          "or --frequency-column 1 for a spectrum (timeColumn and so on in a scenario).",
    );
  }
  // Columns that are told apart by a band or a qualifier are each a flux. Plain titles may be anything.
  if (!chosen && best.length > 1 && !ranks.at(-1)!.includes(flux) && !best.every(({ band }) => band)) {
    throw new InputError(`columns ${listed(best)} could each be the flux. ${settle("fluxColumn", "NAME")}`);
  }
  const others = all.filter((column) => column !== flux && hasValues(column)).sort((a, b) => a.index - b.index);
  if (!chosen && others.length) {
    notes.push(
      `Column ${flux.label} is read as the flux. The file also has ${listed(others)}; choose with ${
        spelled("fluxColumn", "NAME")
      }.`,
    );
  } else if (!chosen && ranks.at(-1)!.includes(flux)) notes.push(`Column ${flux.label} is read as the flux.`);
  // A column that is a flux by its unit alone, such as a model's, does not part a titled flux from its errors.
  const byUnit = (column: DataColumn): boolean => ranks.at(-1)!.includes(column) && !QUALIFIED.test(column.key);
  const rivals = others.filter((other) => byUnit(flux) || !byUnit(other));
  const find = (mark: Mark): DataColumn | undefined => fluxCompanionOf(reading, flux, rivals, mark);
  // A column of limits goes before one of marks with a like title.
  const limit = fluxCompanionOf({ filled: reading.filled.filter(holdsLimits) }, flux, rivals, "limit") ??
    find("limit") ??
    // A spectrum may give its points as E² dN/dE and its limits as dN/dE, or the reverse.
    limits.find((column) => isSpectral(flux) && isSpectral(column) && hasFluxUnit(column) && hasFluxUnit(flux));
  // In the CDS's tables, E_Flux is the error upward and e_Flux the one downward.
  const [errorLow, errorHigh] = ["e_", "E_"].map((prefix) =>
    reading.filled.find(({ name }) => name === prefix + flux.name)
  );
  if (errorLow && errorHigh) return { flux, errorLow, errorHigh, limit };
  const marks = ["error", "errorLow", "errorHigh", "boundLow", "boundHigh"] as const;
  return { flux, limit, ...Object.fromEntries(marks.map((mark) => [mark, find(mark)])) };
}

/** The role of each kind of companion. */
const COMPANION_ROLES: Record<Mark, Role> = {
  error: "error",
  errorLow: "errorLow",
  errorHigh: "errorHigh",
  boundLow: "fluxMin",
  boundHigh: "fluxMax",
  limit: "limit",
};

/** The flux and its companions, by their titles unless the user names them. */
export function fluxColumnsOf(reading: Reading, placing: Placing): FluxColumns {
  return withNamedCompanions(reading, titledColumns(reading, placing), "flux");
}

/** Takes the columns, the first as `use`. Naming any error sets the titled ones aside. */
export function withNamedCompanions(reading: Reading, titled: FluxColumns, use: string): FluxColumns {
  const { flux, limit, ...errors } = titled, roles = Object.entries(COMPANION_ROLES);
  const named = Object.fromEntries(
    roles.map(([mark, role]) => [mark, role === "error" ? reading.named(role) : reading.stated(role)])
      .filter(([, column]) => column),
  );
  const columns: FluxColumns = {
    flux,
    limit,
    ...Object.keys(named).every((mark) => mark === "limit") && errors,
    ...named,
  };
  for (const [mark, role] of roles) {
    reading.take(columns[mark as Mark], mark === "limit" && !holdsLimits(columns.limit) ? "upperLimit" : role);
  }
  reading.take(flux, use);
  return columns;
}
