/** Checking and naming a frequency or a band. */
import { describeValue, InputError } from "../errors.ts";
import { formatNumber, parseQuantity, unitSize } from "../physics/units.ts";
import type { Band, Measure } from "./types.ts";

/** Each measure's unit in the observer's frame, as astropy spells it. */
export const MEASURE_UNITS: Readonly<Record<Measure, string>> = {
  energyFlux: "erg / (cm2 s)",
  photonFlux: "1 / (cm2 s)",
  fluxDensity: "erg / (cm2 s Hz)",
  jansky: "Jy",
  photonIndex: "",
};
export const MEASURES = Object.keys(MEASURE_UNITS) as readonly Measure[];

/** The measures that are linear in the light, and so add over blobs and times. */
export type FluxMeasure = Exclude<Measure, "photonIndex">;

/** The measure itself, or for a photon index the band's flux, on whose accuracy it rests. */
export function fluxBehind(measure: Measure): FluxMeasure {
  return measure === "photonIndex" ? "energyFlux" : measure;
}

/** Those of some bands that measure a flux. */
export function fluxBands<T extends { measure?: Measure }>(bands: readonly T[]): (T & { measure?: FluxMeasure })[] {
  return bands.filter(({ measure }) => measure !== "photonIndex") as (T & { measure?: FluxMeasure })[];
}

/** Bands below this frequency, in Hz, count as radio. */
export const HIGHEST_RADIO = 1e12;

/** A frequency in the unit that its observers use, such as `15 GHz` or `100 MeV`. */
export function frequencyLabel(frequency: number): string {
  const units = frequency < 1e13 ? ["THz", "GHz", "MHz"] : ["TeV", "GeV", "MeV", "keV"];
  for (const unit of units) {
    const value = frequency / unitSize(unit, "frequency")!;
    if (value >= 0.095 && (value >= 0.95 || unit === "keV")) return `${formatNumber(value, 3)} ${unit}`;
  }
  return `${formatNumber(frequency, 3)} Hz`;
}

export function bandLabel(band: Band<number>): string {
  return "at" in band ? frequencyLabel(band.at) : `${frequencyLabel(band.from)} to ${frequencyLabel(band.to)}`;
}

/** The frequency, or the geometric mean of the edges. */
export function bandCentre(band: Band<number>): number {
  return "at" in band ? band.at : Math.sqrt(band.from * band.to);
}

/** Separates a band's two edges. A hyphen after a number's `e` is the sign of its exponent. */
const EDGE_SEPARATOR = /\s*(?:(?<![a-z])to(?![a-z])|\.{2,}|[–—…]|(?<=\S\s*)(?<![\d.]e)[-−])\s*/i;

/** A band from text such as `86 GHz`, `2-10 keV` or `100 MeV to 300 GeV`. A bare first number has the second's unit. */
export function parseBand(text: string): Band<number> {
  const edges = text.trim().split(EDGE_SEPARATOR), unit = /[a-z]+$/i.exec(edges.at(-1)!)?.[0];
  const bare = (edge: string): boolean => /[\d.]$/.test(edge);
  if (edges.length > 2 || edges.includes("") || (!unit && !edges.every(bare))) {
    throw new InputError(
      `Expected a frequency or a band, such as 86 GHz, 2-10 keV or 100 MeV to 300 GeV; found ${describeValue(text)}.`,
    );
  }
  const [from, to] = edges.map((edge) =>
    parseQuantity("band", unit && bare(edge) ? `${edge} ${unit}` : edge, "frequency")
  );
  return checkBand("band", to === undefined ? { at: from } : { from, to });
}

/** The band that the three keys make, if they make one that suits the measure. Errors start with `where`. */
export function checkBand(
  where: string,
  { at, from, to }: { at?: number; from?: number; to?: number },
  measure?: Measure,
): Band<number> {
  if (at !== undefined && from === undefined && to === undefined) {
    if (measure === "photonFlux" || measure === "photonIndex") {
      throw new InputError(`${where}: ${measure} needs a band. Give from and to.`);
    }
    return { at };
  }
  if (at !== undefined || from === undefined || to === undefined) {
    throw new InputError(`${where}: expected either at, or both from and to.`);
  }
  if (from >= to) {
    throw new InputError(
      `${where}: a band runs from low to high; found from ${formatNumber(from)} Hz to ${formatNumber(to)} Hz.`,
    );
  }
  if (measure === "fluxDensity" || measure === "jansky") {
    throw new InputError(`${where}: ${measure} needs one frequency. Give at.`);
  }
  return { from, to };
}
