/** Tables of the extragalactic background light's optical depth. */
import { InputError, naming, oneOf } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { ELECTRON_VOLT, PLANCK } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import type { Ebl, EblTable } from "../scenario/types.ts";
import { EBL_NAMES } from "../scenario/ebl-name.ts";
import { EBL_MODELS, findModel, readModel } from "./ebl-models.ts";
import { tableModelOf } from "./ebl-table-model.ts";
import { pathFrom, readFile } from "./files.ts";
import { decimalMarkOf } from "../data/formats/decimal-mark.ts";
import { plainNumber } from "../data/formats/numbers.ts";
import { readTables } from "../data/formats/read.ts";
import { parseUnit, toHertz } from "../data/formats/units.ts";
import { hertzOf } from "../data/meaning/frequencies.ts";
import { Reading } from "../data/meaning/reading.ts";
import type { DataColumn } from "../data/meaning/titles.ts";

type EblOptions = Pick<Ebl, "energyUnit" | "decimal" | "encoding">;

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
/** As in `z = 0.5`, `z(source) = [0.01, 0.02]`, `Redshifts: 0.01 0.02` or `at redshift 0.5`. */
const REDSHIFTS = new RegExp(
  String
    .raw`(?<![a-z])(?:z(?:_?s(?:rc|ource)?|\(\w+\))? *(?:[=:] *\[?|\[)|redshifts?(?: of| is)? *[=:]? *\[?) *(${NUMBER}(?:[\s,;]+${NUMBER})*)(?! *(?:-|to|\.\.) *\d|[\d.])`,
  "gi",
);
const ENERGIES =
  /\b(?:(log(?:_?10)?|lg|ln)(?: of)?[ _]?\(? ?)?(?:E(?:_\w+)?|energy|energies)\)?(?: *[[(/]| +(?:are +|is +)?in) *(\w+)/gi;
/** Pair production on the microwave background peaks near 1 PeV, or lower from afar. Below 100 TeV the depth only rises. */
const RISING_BELOW = 1e14 * ELECTRON_VOLT / PLANCK;
/** Tables for distant sources level off, and may sag by less than this factor. */
const MOST_FALL = 1.5;

/** Every list of redshifts that the header, the comments or the titles of the depths' columns give. */
function statedRedshifts({ table }: Reading, depths: DataColumn[]): number[][] {
  const inTitles = depths.map(({ name }) =>
    new RegExp(`^(?:tau[ _]?\\(?)?(?:z[ _]?=? ?)?(${NUMBER})\\)?$`, "i").exec(name)?.[1]
  );
  const lists = [
    ...["redshift", "redshifts", "z"].map((key) => String(table.meta.get(key))),
    inTitles.map(String).join(),
    ...[...table.comments, ...depths.map(({ name }) => name)].flatMap((line) => [
      [...line.matchAll(REDSHIFTS)].map(([, list]) => list).join(),
      /^#\s*0\.?0*\s(.*)/.exec(line)?.[1] ?? "",
    ]),
  ];
  return lists.map((list) => list.trim().split(/[\s,;]+/).map(plainNumber)).filter((list) => list.every((z) => z >= 0));
}

/** What the comments say of the energies, as in `E [TeV]`, `energies in TeV` or `log10(Energy [GeV])`: their unit, and the base of their logarithms. */
function energiesInComments({ table }: Reading): { unit?: string; base?: number } {
  const mentions = [...table.comments.join("\n").matchAll(ENERGIES)].filter(([, , unit]) => toHertz(parseUnit(unit)));
  const units = new Set(mentions.map(([, , unit]) => unit)), log = mentions.find(([, log]) => log)?.[1];
  return { unit: units.size === 1 ? [...units][0] : undefined, base: !log ? undefined : /ln/i.test(log) ? Math.E : 10 };
}

/** Refuses what cannot be an optical depth, such as the background's intensity or an attenuation e^−τ. */
function checkedDepths(table: EblTable): EblTable {
  const { frequencies, opticalDepths } = table;
  // The last depth is held to the highest, since a published table may have a misprint between.
  const depths = opticalDepths.filter((_, i) => frequencies[i] <= RISING_BELOW).map((row) => row.at(-1)!);
  const peak = depths.reduce((most, depth) => Math.max(most, depth), 0), last = depths.at(-1)!;
  if (!(last < peak / MOST_FALL)) return table;
  throw new InputError(
    `its values fall from ${formatNumber(peak)} to ${formatNumber(last)} as the energy rises, and optical depths do ` +
      "not fall with energy. It may hold the background's intensity or an attenuation. Give a table of τ.",
  );
}

/** Rows of energy, redshift and depth as a row for each energy, and the redshifts of its depths. */
function pivoted(rows: number[][]): [rows: number[][], redshifts: number[]] {
  const redshifts = [...new Set(rows.map((row) => row[2]))].sort((a, b) => a - b);
  const wide = [...Map.groupBy(rows, ([energy]) => energy)].map(([energy, own]) => {
    if (own.sort((a, b) => a[2] - b[2]).map((row) => row[2]).join() === redshifts.join()) {
      return [
        energy,
        ...own.map((row) => row[1]),
      ];
    }
    throw new InputError(
      `expected one optical depth for each of ${redshifts.length} redshifts at the energy ${energy}.`,
    );
  });
  return [wide, redshifts];
}

/**
 * A row for each energy, with the optical depth at one redshift or at several; or a row for each energy and redshift; or
 * an XSPEC table model.
 */
export async function parseEbl(
  content: string | Uint8Array,
  { energyUnit, ...options }: EblOptions = {},
): Promise<EblTable> {
  const tables = await readTables(content, options), [read] = tables, model = tableModelOf(tables, energyUnit);
  if (model) return checkedDepths(model);
  const table = options.decimal ? read : { ...read, decimalMark: decimalMarkOf(read, read.columns) };
  const reading = new Reading(table, options), { filled } = reading, commented = energiesInComments(reading);
  const named = reading.find(/^(tau|opticaldepth|depth)$/),
    redshift = filled.find(({ name }) => /^(z|redshift)$/i.test(name));
  const first = reading.find(/^(e|energy|eref|egam(ma)?|freq|frequency|nu)$/)[0] ??
    filled.find((column) => column !== redshift);
  const depths = named.length ? named : filled.filter((column) => column !== first && column !== redshift);
  if (!first || !depths.length) throw new InputError("expected a column of energies and one of optical depths.");
  const energy = { ...first, base: first.base ?? (first.unit ? undefined : commented.base) };
  if (!named.length && /^(att|trans|exp|abs)/.test(depths[0].key)) {
    throw new InputError(
      `column ${depths[0].label} looks like an attenuation. Give the optical depth, in a column named tau.`,
    );
  }
  const byRow = redshift && depths.length === 1, energies = reading.numbers(energy);
  const others = [...depths, ...byRow ? [redshift] : []].map((column) =>
    reading.numbers(column).map((value) => column.base ? column.base ** value : value)
  );
  let rows = reading.rows.map((row) => [energies[row], ...others.map((values) => values[row])]),
    redshifts: number[] | undefined;
  // A row of redshifts has a zero where the others have their energy. Sorted rows may have it anywhere.
  // Among logarithms a zero is also an energy, unless it stands first and the energies do not rise evenly from it.
  const [zero, second, third] = energies,
    saysSo = table.comments.some((line) => /first (row|line).*redshift/i.test(line));
  const heading = !energy.base
    ? rows.findIndex(([energy, ...rest]) => energy === 0 && rest.at(-1)! > 0)
    : zero === 0 && !energy.name && (saysSo || second <= 0 || second > 2 * (third - second))
    ? 0
    : -1;
  const bad = rows.findIndex(([first, ...rest], row) =>
    table.cellCounts?.[row] === 0 || !(first > 0 || row === heading || (energy.base && first <= 0)) ||
    !rest.every((value) => value >= 0 && value < Infinity)
  );
  if (bad >= 0) {
    throw new InputError(
      `${reading.where([bad])}: expected ${rows[0].length} numbers, an energy and optical depths, none negative.`,
    );
  }
  if (byRow) [rows, redshifts] = pivoted(rows);
  else if (heading >= 0) redshifts = rows.splice(heading, 1)[0].slice(1);
  else {
    const stated = statedRedshifts(reading, depths), fitting = stated.filter(({ length }) => length === depths.length);
    if (new Set(fitting.map(String)).size > 1) {
      throw new InputError(
        `its comments give different redshifts: ${fitting[0][0]} and ${fitting.at(-1)![0]}. Leave one.`,
      );
    }
    [redshifts] = fitting;
    if (!redshifts && (depths.length > 1 || stated.length)) {
      throw new InputError(
        `expected a comment with the redshifts of its ${depths.length} columns of depths, as in "# z = [0.01, 0.02, …]".`,
      );
    }
  }
  const remedy = "Settle it with absorption.ebl.energyUnit, such as TeV.";
  const hertz = hertzOf(reading, energy, energyUnit ?? energy.unit ?? commented.unit, remedy);
  const sorted = rows.map(([energy, ...rest]) => [hertz(energy), ...rest]).sort((a, b) => a[0] - b[0]);
  const ebl = {
    frequencies: sorted.map(([frequency]) => frequency),
    ...redshifts && { redshifts },
    opticalDepths: sorted.map((row) => row.slice(1)),
  };
  if (!sorted.length) throw new InputError("found no row of optical depths.");
  return checkedDepths(ebl);
}

/** A scenario's `absorption.ebl` with the table that it names, if it names one. Paths count from `folder`. */
export async function withEblTable(ebl: Ebl, folder: string): Promise<Ebl> {
  const { file, energyUnit, decimal, encoding } = ebl;
  const own = typeof file === "string" ? await pathFrom(folder, file) : undefined;
  if (ebl.name !== undefined) {
    const name = oneOf("absorption.ebl", ebl.name, EBL_NAMES), model = EBL_MODELS[name];
    const { path, cached } = own ? { path: own, cached: false } : await findModel(name, folder);
    // A file that lies with the scenario is named, so that a copy of the scenario in another folder still finds it.
    return { ...ebl, ...!cached && { file: file ?? model.file }, table: await parseEbl(await readModel(model, path)) };
  }
  if (!own) return ebl;
  const bytes = await readFile(own, LIMITS.dataBytes);
  const options = { energyUnit: energyUnit && String(energyUnit), decimal, encoding };
  return { ...ebl, table: await naming(own, () => parseEbl(bytes, options)) };
}
