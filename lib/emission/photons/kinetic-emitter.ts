/** The light of a zone whose photons have a state of their own. Its electrons scatter them all, and all make pairs. */
import type { Geometry } from "../../blob/span.ts";
import { scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { REST_FREQUENCY } from "../../physics/constants.ts";
import type { Resolution } from "../../scenario/resolution.ts";
import { comptonLuminosity } from "../compton.ts";
import { Emitter } from "../emitter.ts";
import type { Continuum } from "../seeds.ts";
import { escapingFraction } from "../sphere.ts";
import { type PhotonBalance, photonBalance } from "./balance.ts";
import { fieldOf, type ZoneField } from "./field.ts";
import { photonLattice, seedsOf } from "./lattice.ts";
import { comptonSource, synchrotronSource } from "./sources.ts";

/** Compton light on the lattice is interpolated to this share of the target. */
const INTERPOLATION = 0.05;

export class KineticEmitter extends Emitter {
  readonly #geometry: Geometry;
  readonly #field: ZoneField;
  readonly #tolerance: number;

  /** `electrons` gives the nodes. `photons` are counts on the lattice of the resolution's `seedSpacing`. */
  constructor(electrons: Emitter, geometry: Geometry, { seedSpacing, target }: Resolution, photons: Float64Array) {
    super(electrons.nodes, geometry, seedSpacing, electrons.refinement);
    this.#geometry = geometry;
    this.#field = fieldOf(photonLattice(seedSpacing), photons, geometry);
    this.#tolerance = INTERPOLATION * target;
  }

  /** All the zone's photons. */
  override get seeds(): Continuum | undefined {
    return this.#field.seeds;
  }

  /** Self-absorbed Compton ν L_ν of every order, in erg/s. */
  override selfCompton(frequency: number): number {
    const { seeds } = this, light = seeds ? comptonLuminosity(this.nodes, seeds, frequency / REST_FREQUENCY) : 0;
    return light && light * escapingFraction(this.selfAbsorptionDepth(frequency));
  }

  /** The pair-production depth across the sphere's diameter, on all its photons. */
  override pairDepth(frequency: number): number {
    return this.#field.depthAt(frequency);
  }

  /** The photons that pair production takes each second. */
  get absorbed(): Float64Array {
    return this.#field.absorbed;
  }

  /** `external` are the external fields' photons per cm³ on the lattice, as the blob sees them. */
  balance(external?: Float64Array): PhotonBalance {
    const { lattice, counts, depths } = this.#field, geometry = this.#geometry, { nodes } = this;
    return scratch.briefly(() => {
      const synchrotron = synchrotronSource(lattice, nodes, geometry), all = external && scratch.copy(counts);
      if (all) addScaled(all, external, geometry.volume);
      const seeds = all ? seedsOf(lattice, all, geometry.volume) : this.seeds;
      const compton = comptonSource(lattice, nodes, seeds, synchrotron.emitted, this.#tolerance);
      return photonBalance(synchrotron, compton, depths, geometry.radius);
    });
  }
}
