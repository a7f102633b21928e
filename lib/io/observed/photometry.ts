/** Rows that name their filter or band, and magnitudes. */
import { describeValue, InputError, oneOf } from "../../errors.ts";
import { formatNumber } from "../../physics/units.ts";
import { settle } from "../formats/options.ts";
import { AB_ZERO, type Filter, filterNamed } from "./filters.ts";
import type { EnergyBin } from "./frequencies.ts";
import type { Reading } from "./reading.ts";
import { bandIn, type DataColumn } from "./titles.ts";

/** A row's band, the flux density in Jy of its magnitude zero, or why it is not read. */
export type PhotometricBand = { bin?: EnergyBin; zero?: number; fault?: string };

/** ST magnitudes count from one F_λ, and equal AB magnitudes at this frequency, that of 5475.4 Å. */
const ST_CROSSING = 5.47526e14;

export function isMagnitude({ options }: Reading, { key, name, unit: own }: DataColumn): boolean {
  const unit = options.fluxUnit ?? own;
  if (/^(ab|vega|st)? ?mag(nitudes?)?( ?\((ab|vega|st)\))?$/i.test(unit ?? "")) return true;
  return options.fluxUnit === undefined &&
    (/^mag|mag$/.test(key) || (!unit && name.length < 5 && !/^[sfy]$/i.test(name) && filterNamed(name) !== undefined));
}

function namesOf(names: (string | undefined)[]): string {
  return [...new Set(names)].filter(Boolean).slice(0, 20).map(describeValue).join(", ");
}

/** The filter in a title such as `Vmag`, `mag_r` or `mag (V)`. */
function titledFilter({ name, remarks }: DataColumn): string | undefined {
  return [name.replace(/[[(].*/, "").replace(/mag(nitude)?|AB|Vega/gi, "").replace(/^[\s_]+|[\s_]+$/g, ""), ...remarks]
    .find((text) => filterNamed(text));
}

function zeroPointsOf(reading: Reading, flux: DataColumn, filters: (Filter | undefined)[]): (number | undefined)[] {
  const { magnitudeSystem } = reading.options, used = new Set<string>();
  const given = magnitudeSystem && oneOf("magnitudeSystem", String(magnitudeSystem).toLowerCase(), ["vega", "ab"]);
  const title = `${flux.name} ${reading.options.fluxUnit ?? flux.unit ?? ""} ${reading.table.meta.get("magsys") ?? ""}`;
  const systems = reading.texts(reading.find(/^(mag|phot)?sys(tem)?$/)[0]);
  const zeros = filters.map((filter, row) => {
    if (!filter) return undefined;
    const words = `${systems[row] ?? ""} ${title}`;
    // In lower case, "st" may stand for "standard".
    const said = given ?? (/(?:^|[^a-z]|mag)(ab|vega)(?:mag|[^a-z]|$)/i.exec(words) ??
      /(?:^|[^A-Za-z]|mag)(ST)(?:mag|MAG|[^A-Za-z]|$)/.exec(words))?.[1].toLowerCase();
    const vega = said ? said === "vega" : filter.vegaZero !== undefined;
    const [system, zero] = said === "st"
      ? ["ST", AB_ZERO * (ST_CROSSING / filter.frequency) ** 2]
      : vega
      ? ["Vega", filter.vegaZero]
      : ["AB", AB_ZERO];
    if (!zero) {
      throw new InputError(`${filter.name} has a zero point only for AB magnitudes. Convert them to AB, or to Jy.`);
    }
    used.add(
      `${filter.name} at ${formatNumber(filter.frequency)} Hz, ${system}, ${formatNumber(zero)} Jy`,
    );
    return zero;
  });
  reading.notes.push(`The magnitudes are not corrected for dust. Their zero points: ${[...used].sort().join("; ")}.`);
  return zeros;
}

/** `placed` says that the rows have frequencies of their own, which then go before those of their filters. */
export function passbandsOf(
  reading: Reading,
  flux: DataColumn,
  instruments: (string | undefined)[],
  placed: boolean,
): PhotometricBand[] {
  const { rows, options } = reading,
    magnitudes = isMagnitude(reading, flux),
    wanted = options.filter === undefined ? undefined : String(options.filter);
  const [column] = reading.find(/^(sed)?(filter|filtercode|filtername|filt|passband|bandpass)$/, /^band$/);
  if (!column && !magnitudes && wanted === undefined) return rows.map(() => ({}));
  const names = column ? reading.texts(column) : rows.map(() => wanted ?? titledFilter(flux)),
    distinct = new Set(names);
  const filters = names.map((name, row) =>
    filterNamed(name ?? "", instruments[row] ?? String(reading.table.meta.get("instrume")))
  );
  const target = filterNamed(wanted ?? ""), literal = distinct.has(wanted);
  // A full name such as "UVOT V" also says whose V the file's is.
  const restated = target && !literal && distinct.size === 1 && wanted!.endsWith(names[0] ?? " ");
  if (restated) filters.fill(target);
  const kept = rows.map((row) =>
    wanted === undefined || (literal ? names[row] === wanted : target && filters[row] === target)
  );
  if (!kept.some(Boolean)) {
    throw new InputError(`filter: no row is in ${describeValue(wanted)}. The file has ${namesOf(names)}.`);
  }
  const known = rows.filter((row) => kept[row] && filters[row]).length, count = kept.filter(Boolean).length;
  if (magnitudes && !known) {
    const found = names.find((name, row) => name && kept[row]);
    throw new InputError(
      found
        ? `there is no zero point for the filter ${
          describeValue(found)
        }. The known ones are UBVRI, JHK, ugriz, zg, zr, zi and UVOT's.`
        : `column ${flux.label} holds magnitudes, but no filter is named. ${settle("filter", "V|R|g|zr|UVW1|…")}`,
    );
  }
  // Radio astronomers have bands named K and U too, so a letter under "band" is a filter only among other filters.
  const optical = magnitudes || column?.key !== "band" || (distinct.size > 1 && filters.every(Boolean));
  const zeros = magnitudes
    ? zeroPointsOf(reading, flux, filters.map((filter, row) => kept[row] ? filter : undefined))
    : [];
  const passbands = rows.map((row): PhotometricBand => {
    if (!kept[row]) return { fault: "in other bands" };
    if (magnitudes && !zeros[row]) return { fault: "in filters with no known zero point" };
    const { at = optical ? filters[row]?.frequency : undefined, from, to } = bandIn(names[row] ?? "") ?? {};
    return {
      zero: zeros[row],
      bin: placed
        ? undefined
        : at
        ? { frequency: at }
        : from
        ? { frequencyMin: from, ...to && { frequencyMax: to } }
        : undefined,
    };
  });
  const unplaced = !placed && passbands.some(({ bin, fault }, row) => !bin && !fault && names[row]);
  if (unplaced && count === rows.length && [...distinct].filter(Boolean).length > 1) {
    throw new InputError(
      `column ${column.label} has the bands ${namesOf(names)}, which make no one light curve. ${
        settle("filter", "NAME")
      }`,
    );
  }
  return passbands;
}
