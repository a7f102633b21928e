/** A field that is isotropic in the galaxy's frame, as a moving blob meets it. All is per erg cm⁻³ of the field. */
import { integrate } from "../numerics/quadrature.ts";
import { properSpeed } from "../physics/beaming.ts";
import { BOLTZMANN, REST_ENERGY, REST_FREQUENCY } from "../physics/constants.ts";
import { tabulateLogLog } from "../numerics/interpolation.ts";
import type { PhotonField } from "../scenario/fields.ts";
import type { Model } from "../scenario/model.ts";
import { comptonLuminosity, KLEIN_NISHINA, THOMSON_LOSS } from "./compton.ts";
import type { Nodes } from "./nodes.ts";
import { Continuum, Line, type Seeds } from "./seeds.ts";
import { blackbodyShape } from "./thermal.ts";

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

export class ExternalLight {
  readonly seeds: Seeds;
  readonly #model: Model;
  #losses?: Float64Array;

  constructor(readonly field: PhotonField, model: Model) {
    this.seeds = seedsOf(field, model.resolution.seedSpacing / 2);
    this.#model = model;
  }

  /**
   * ν L_ν toward the observer over δ⁴, at a frequency of the blob's frame. In the galaxy's frame the electrons that
   * move toward the observer are δ³ N(γ/δ), and they scatter the isotropic field (Georganopoulos, Kirk and
   * Mastichiadis 2001).
   */
  luminosity(nodes: Nodes, frequency: number): number {
    const { doppler } = this.#model;
    return comptonLuminosity(nodes, this.seeds, doppler * frequency / REST_FREQUENCY, doppler);
  }

  /** The frequency of the blob's frame below which `luminosity` is zero. */
  get lowestFrequency(): number {
    return Math.exp(this.seeds.lowest) * REST_FREQUENCY / this.#model.doppler;
  }

  /** An electron's loss over γ² − 1, at ln γ = i · seedSpacing. */
  get losses(): Float64Array {
    if (this.#losses) return this.#losses;
    const { lorentzFactor, resolution: { seedSpacing } } = this.#model, factor = boostedLossFactor(lorentzFactor);
    return this.#losses = new Float64Array(lossTableLength(this.#model)).map((_, i) =>
      THOMSON_LOSS * this.seeds.integrate((lnEnergy) => Math.exp(lnEnergy) * factor(lnEnergy + i * seedSpacing))
    );
  }
}

/** How many entries a table of Compton losses needs to reach the highest Lorentz factor. */
export function lossTableLength({ ceiling, resolution }: Model): number {
  return Math.ceil(ceiling / resolution.seedSpacing) + 4;
}

const lights = new WeakMap<Model, ExternalLight[]>();

/** One for each of the model's fields, made once. */
export function externalLights(model: Model): ExternalLight[] {
  if (!lights.has(model)) lights.set(model, model.fields.map((field) => new ExternalLight(field, model)));
  return lights.get(model)!;
}
