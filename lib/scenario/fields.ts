/** External photon fields, each reduced to a line or a blackbody with a radial profile. */
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { blackbodyEnergyDensity, CMB_TEMPERATURE } from "../physics/cosmology.ts";
import type { ResolvedScenario } from "./resolved.ts";
import type { ExternalField } from "./types.ts";

/** A field in the galaxy's frame, in cgs. */
export interface PhotonField {
  name: string;
  kind: ExternalField["kind"];
  spectrum: { frequency: number } | { temperature: number };
  /** Well inside the radius. */
  energyDensity: number;
  radius?: number;
  falloff: number;
  /** What a broad-line region or torus re-emits, in erg/s. */
  luminosity?: number;
}

const LYMAN_ALPHA = 2.466e15;

/** Radii are for a disc of 1e45 erg/s and scale as the square root of its luminosity. */
const REPROCESSORS = {
  broadLineRegion: { radius: 1e17, coveringFraction: 0.1, falloff: 3 },
  dustTorus: { radius: 2.5e18, coveringFraction: 0.3, falloff: 4 },
};
const DUST_TEMPERATURE = 1000;

export function photonFields({ externalFields = [], disc, source }: ResolvedScenario): PhotonField[] {
  return externalFields.map((field, i) => {
    const { name, kind } = field;
    if (field.kind === "cmb") {
      const temperature = CMB_TEMPERATURE * (1 + source.redshift);
      return { name, kind, spectrum: { temperature }, energyDensity: blackbodyEnergyDensity(temperature), falloff: 0 };
    }
    const spectrum = field.kind === "line" || field.kind === "broadLineRegion"
      ? { frequency: field.frequency ?? LYMAN_ALPHA }
      : { temperature: field.temperature ?? DUST_TEMPERATURE };
    if (field.kind === "line" || field.kind === "blackbody") {
      const { energyDensity, radius, falloff = 3 } = field;
      return { name, kind, spectrum, energyDensity, radius, falloff };
    }
    const usual = REPROCESSORS[field.kind], discLuminosity = field.discLuminosity ?? disc?.luminosity;
    if (discLuminosity === undefined) {
      throw new InputError(`externalFields[${i}].discLuminosity: required, unless the scenario has disc.luminosity.`);
    }
    const { radius = usual.radius * Math.sqrt(discLuminosity / 1e45), falloff = usual.falloff } = field;
    const luminosity = (field.coveringFraction ?? usual.coveringFraction) * discLuminosity;
    const energyDensity = luminosity / (4 * Math.PI * radius ** 2 * SPEED_OF_LIGHT);
    return { name, kind, spectrum, energyDensity, radius, falloff, luminosity };
  });
}

/** The field's energy density at a distance from the black hole. */
export function energyDensityAt({ energyDensity, radius, falloff }: PhotonField, position: number): number {
  return radius ? energyDensity / (1 + (position / radius) ** falloff) : energyDensity;
}
