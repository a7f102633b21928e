/** A sweep's rows as one table. */
import type { BandFlare } from "../analysis/flares.ts";
import type { SweepRow } from "../analysis/sweep-point.ts";
import { DAY } from "../physics/constants.ts";
import { looksLikeDate } from "../physics/dates.ts";
import { unitOf } from "../scenario/parameters.ts";
import type { Column, Table } from "./table.ts";

/** Units that astropy does not know, or spells otherwise. */
const SPELLINGS: Record<string, string> = { c: "", MJD: "d", "erg/cm2/s": "erg / (cm2 s)", "km/s/Mpc": "km / (Mpc s)" };

/** A scenario key's unit as astropy spells it. */
export function ecsvUnit(unit: string): string {
  return SPELLINGS[unit] ?? unit;
}

/** A row per point, and for each band its peak flux and its times in days. */
export function sweepTable(rows: SweepRow[], meta: Table["meta"]): Table {
  const paths = Object.keys(rows[0].values).map((path): Column => {
    const unit = rows.some(({ values }) => looksLikeDate(values[path])) ? "" : unitOf(path);
    return { name: path, unit: ecsvUnit(unit), values: rows.map(({ values }) => values[path]) };
  });
  const bands = (rows.find(({ flares }) => flares.length)?.flares ?? []).flatMap(({ name, unit }, band): Column[] => {
    const column = (key: keyof BandFlare, unit: string, size: number): Column => ({
      name: `${name} ${key}`,
      unit,
      values: rows.map(({ flares }) => flares[band]?.[key]).map((value) =>
        typeof value === "number" ? value / size : undefined
      ),
    });
    return [
      column("peakFlux", unit, 1),
      ...(["peakTime", "rise", "decay", "lag"] as const).map((key) => column(key, "d", DAY)),
    ];
  });
  const remarks = [
    { name: "warnings", values: rows.map(({ warnings }) => warnings.join(" ")) },
    { name: "error", values: rows.map(({ error = "" }) => error.replaceAll("\n", " ")) },
  ];
  return { columns: [{ name: "index", values: rows.map(({ index }) => index) }, ...paths, ...bands, ...remarks], meta };
}
