/** Checking and naming a frequency or a band. */
import { InputError } from "../errors.ts";
import { formatNumber, unitSize } from "../physics/units.ts";
import type { Band, Measure } from "./types.ts";

/** Each measure's unit in the observer's frame, as astropy spells it. */
export const MEASURE_UNITS: Readonly<Record<Measure, string>> = {
  energyFlux: "erg / (cm2 s)",
  photonFlux: "1 / (cm2 s)",
  fluxDensity: "erg / (cm2 s Hz)",
  jansky: "Jy",
};
export const MEASURES = Object.keys(MEASURE_UNITS) as readonly Measure[];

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

/** The band that the three keys make, if they make one that suits the measure. Errors start with `where`. */
export function checkBand(
  where: string,
  { at, from, to }: { at?: number; from?: number; to?: number },
  measure?: Measure,
): Band<number> {
  if (at !== undefined && from === undefined && to === undefined) {
    if (measure === "photonFlux") throw new InputError(`${where}: photonFlux needs a band. Give from and to.`);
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
