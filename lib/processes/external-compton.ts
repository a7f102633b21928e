/** Compton scattering of a field that is isotropic in the galaxy's frame. */
import type { Model } from "../blob/model.ts";
import type { Span } from "../blob/span.ts";
import { comptonLuminosity, KLEIN_NISHINA, THOMSON_LOSS } from "../emission/compton.ts";
import { PAIR_KERNEL } from "../emission/pair-production.ts";
import { Continuum, Line, type Seeds } from "../emission/seeds.ts";
import { blackbodyShape } from "../emission/thermal.ts";
import { tabulateLogLog } from "../numerics/interpolation.ts";
import { integrate } from "../numerics/quadrature.ts";
import { properSpeed } from "../physics/beaming.ts";
import { BOLTZMANN, REST_ENERGY, REST_FREQUENCY } from "../physics/constants.ts";
import { energyDensityAt, type PhotonField } from "../scenario/fields.ts";
import { lossTableLength, type Process } from "./process.ts";

export const EXTERNAL_COMPTON = { name: "externalCompton", label: "external Compton" };

/** The field's photons per erg cm⁻³. A blackbody runs from e⁻⁹ to e⁴ of kT, which holds all but 1e-12 of its energy. */
function seedsOf({ spectrum }: PhotonField, spacing: number): Seeds {
  if ("frequency" in spectrum) {
    const energy = spectrum.frequency / REST_FREQUENCY;
    return new Line(energy, 1 / (energy * REST_ENERGY));
  }
  const first = Math.floor((Math.log(BOLTZMANN * spectrum.temperature / REST_ENERGY) - 9) / spacing);
  const density = new Float64Array(Math.ceil(13 / spacing)).map((_, k) => {
    const energy = Math.exp((first + k) * spacing);
    return blackbodyShape(energy * REST_FREQUENCY, spectrum.temperature) / (energy * energy * REST_ENERGY);
  });
  return new Continuum(first, spacing, density);
}

/**
 * The loss on photons of energy ε against ln (γ ε), over the Thomson loss at rest. In the blob's frame they have
 * energies D ε, with D from 1 / (Γ (1 + β)) to Γ (1 + β), and their number per unit D is D / (2 β Γ).
 */
function boostedLossFactor(lorentzFactor: number): (lnProduct: number) => number {
  const speed = properSpeed(lorentzFactor), reach = Math.asinh(speed);
  if (speed < 1e-6) return KLEIN_NISHINA.at;
  const exact = (product: number): number =>
    integrate((lnD) => Math.exp(3 * lnD) * KLEIN_NISHINA.at(Math.log(product) + lnD), -reach, reach, 0.5) / (2 * speed);
  const table = tabulateLogLog(exact, -26, 30, 0.4);
  return (lnProduct) => table(Math.max(-26, lnProduct));
}

/** The field's energy density integrated from `position` outward, in erg cm⁻². A field without end counts nothing. */
function columnBeyond({ energyDensity, radius, falloff }: PhotonField, position: number): number {
  if (!radius) return 0;
  // Within 1e-6 radii there is that share of the column, and beyond `far` the profile is a power law to 1e-6.
  const start = Math.max(position / radius, 1e-6), far = Math.max(start, 1e6 ** (1 / falloff));
  const profile = (lnX: number): number => Math.exp(lnX) / (1 + Math.exp(falloff * lnX));
  const inner = integrate(profile, Math.log(start), Math.log(far), 1 / falloff);
  return energyDensity * radius * (inner + far ** (1 - falloff) / (falloff - 1));
}

/** An electron's loss over γ² − 1 per erg cm⁻³ of the seeds, at ln γ = i · seedSpacing. */
function lossesOn(seeds: Seeds, model: Model): Float64Array {
  const factor = boostedLossFactor(model.plan.beaming.lorentzFactor), { seedSpacing } = model.resolution;
  return new Float64Array(lossTableLength(model)).map((_, i) =>
    THOMSON_LOSS * seeds.integrate((lnEnergy) => Math.exp(lnEnergy) * factor(lnEnergy + i * seedSpacing))
  );
}

/** Absorption per cm and per erg cm⁻³ of the seeds, against ln ε in the galaxy's frame. */
function opacityOf(seeds: Seeds): (lnEnergy: number) => number {
  const known = new Map<number, number>();
  return (lnEnergy) => {
    if (lnEnergy + seeds.highest <= 0) return 0;
    if (!known.has(lnEnergy)) known.set(lnEnergy, seeds.integrate((lnTarget) => PAIR_KERNEL.at(lnTarget + lnEnergy)));
    return known.get(lnEnergy)!;
  };
}

function scatteringOf(field: PhotonField, model: Model): Process {
  const seeds = seedsOf(field, model.resolution.seedSpacing / 2), opacity = opacityOf(seeds);
  const density = (span: Span, time: number): number => energyDensityAt(field, span.position(time));
  let losses: Float64Array | undefined;
  return {
    name: field.name,
    label: `Compton on ${field.name}`,
    family: EXTERNAL_COMPTON,
    cools: (cooling) => cooling.compton,
    strength: density,
    loss: ({ span, time }) => ({ scale: density(span, time), shape: losses ??= lossesOn(seeds, model) }),
    // In the galaxy's frame the electrons that move toward the observer are δ³ N(γ/δ), and they scatter the isotropic
    // field (Georganopoulos, Kirk and Mastichiadis 2001). This is their light over δ⁴.
    light({ span, time }, { nodes, comptonEnd }) {
      const doppler = span.doppler(time), scale = density(span, time);
      return {
        at: (frequency) => scale * comptonLuminosity(nodes, seeds, doppler * frequency / REST_FREQUENCY, doppler),
        lowest: Math.exp(seeds.lowest) * REST_FREQUENCY / doppler,
        highest: Math.exp(comptonEnd),
      };
    },
    depthBeyond(span, time) {
      const column = columnBeyond(field, span.position(time)), doppler = span.doppler(time);
      return (frequency) => column && column * opacity(Math.log(doppler * frequency / REST_FREQUENCY));
    },
  };
}

export function externalCompton(model: Model): Process[] {
  return model.fields.map((field) => scatteringOf(field, model));
}
