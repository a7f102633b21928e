/** Tables of the extragalactic background light's optical depth. */
import { InputError, naming } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Absorption, EblTable } from "../scenario/types.ts";
import { readFile } from "./files.ts";
import { frequencyGetter } from "./observed/axes.ts";
import { describeColumns } from "./observed/columns.ts";
import { startReading } from "./observed/read.ts";
import { parseUnit, toHertz } from "./observed/units.ts";

type EblOptions = Omit<NonNullable<Absorption["ebl"]>, "file" | "table">;

/** The redshifts of `count` columns, from a comment such as `z(source) = [0.01, 0.02]` or a row of numbers after a 0. */
function redshiftsIn(preamble: string[], count: number): number[] | undefined {
  const lists = preamble.map((
    line,
  ) => (/\bz\b[^=[]*=?\s*\[([^\]]*)\]/i.exec(line)?.[1] ?? line.replace(/^#\s*0\s/, "")));
  return lists.map((list) => list.trim().split(/[\s,]+/).map(Number)).find((z) =>
    z.length === count && z.every((value) => value >= 0)
  );
}

/** A table in the layout of Domínguez et al. 2011, one column per redshift, or with energy and depth for one redshift. */
export async function parseEbl(
  content: string | Uint8Array,
  { energyUnit, ...options }: EblOptions = {},
): Promise<EblTable> {
  const reading = await startReading(content, options), { sheet } = reading, columns = describeColumns(sheet);
  const depth = columns.find(({ key }) => /^(tau|opticaldepth|depth)$/.test(key)), width = sheet.rows[0].cells.length;
  const energy = columns.find(({ key }) => /^(e|energy|eref|freq|frequency|nu)$/.test(key)) ?? columns[0];
  const depths = depth ? [depth] : columns.filter((column) => column !== energy && column.index < width);
  if (depths.length === 1 && !depth && /^(att|trans|exp|abs)/.test(depths[0].key)) {
    throw new InputError(
      `column ${depths[0].label} looks like an attenuation. Give the optical depth, in a column named tau.`,
    );
  }
  const stated = sheet.meta.get("redshift") ?? sheet.meta.get("z");
  const redshifts = depths.length > 1
    ? redshiftsIn(sheet.preamble, depths.length)
    : typeof stated === "number"
    ? [stated]
    : undefined;
  if (!redshifts && depths.length !== 1) {
    throw new InputError(
      `expected a comment with the ${depths.length} columns' redshifts, as in "# z = [0.01, 0.02, …]".`,
    );
  }
  const inComment = sheet.preamble.map((line) => /\b(?:E|energy)\s*[[(](\w+)[\])]/i.exec(line)?.[1]).find((u) =>
    toHertz(parseUnit(u ?? ""))
  );
  const remedy = "Settle it with absorption.ebl.energyUnit, such as TeV.";
  const frequencyOf = frequencyGetter(reading, energy, energyUnit ?? energy.unit ?? inComment, remedy);
  const rows = sheet.rows.map(({ line, cells }) => {
    const values = [frequencyOf(cells), ...depths.map((column) => reading.number(cells, column))];
    if (cells.length === width && values[0] > 0 && values.every((value) => value >= 0)) return values;
    throw new InputError(`line ${line}: expected ${width} numbers, an energy and optical depths, none negative.`);
  }).sort((a, b) => a[0] - b[0]);
  return {
    frequencies: rows.map(([frequency]) => frequency),
    ...redshifts && { redshifts },
    opticalDepths: rows.map((row) => row.slice(1)),
  };
}

/** The table that a scenario's `absorption.ebl` names. */
export async function loadEbl(path: string, { energyUnit, decimal, encoding }: EblOptions): Promise<EblTable> {
  const bytes = await readFile(path, LIMITS.dataBytes);
  return await naming(path, () => parseEbl(bytes, { energyUnit: energyUnit && String(energyUnit), decimal, encoding }));
}
