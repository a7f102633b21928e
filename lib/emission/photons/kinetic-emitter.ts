/** The light of a zone whose photons have a state of their own. Its electrons scatter them all, and all make pairs. */
import type { Geometry } from "../../blob/span.ts";
import { cubicAt } from "../../numerics/interpolation.ts";
import { retained, scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { REST_FREQUENCY, SPEED_OF_LIGHT } from "../../physics/constants.ts";
import type { Resolution } from "../../scenario/resolution.ts";
import { comptonLuminosity } from "../compton.ts";
import { Emitter } from "../emitter.ts";
import type { Continuum } from "../seeds.ts";
import { escapingFraction } from "../sphere.ts";
import { type PhotonBalance, photonBalance } from "./balance.ts";
import { type PhotonLattice, photonLattice, seedsOf } from "./lattice.ts";
import { comptonSource, pairDepths, synchrotronSource } from "./sources.ts";

/** A smooth, positive table on the lattice as a function of frequency. It may rise exponentially from zero. */
export function readByFrequency({ first, spacing }: PhotonLattice, table: Float64Array): (frequency: number) => number {
  const logs = retained.doubles(table.length);
  for (let k = 0; k < logs.length; k++) logs[k] = table[k] > 0 ? Math.log(table[k]) : NaN;
  return (frequency) => {
    const at = Math.max(0, Math.min(logs.length - 1, Math.log(frequency / REST_FREQUENCY) / spacing - first));
    const k = Math.min(logs.length - 2, Math.floor(at)), log = cubicAt(logs, at);
    return Number.isNaN(log) ? table[k] + (at - k) * (table[k + 1] - table[k]) : Math.exp(log);
  };
}

export class KineticEmitter extends Emitter {
  readonly #geometry: Geometry;
  readonly #lattice: PhotonLattice;
  readonly #tolerance: number;
  readonly #photons: Float64Array;
  #seeds?: Continuum;
  #pairDepths?: Float64Array;
  #absorbed?: Float64Array;
  #pairDepth?: (frequency: number) => number;

  /** `electrons` gives the nodes. `photons` are counts on the lattice of the resolution's `seedSpacing`. */
  constructor(electrons: Emitter, geometry: Geometry, resolution: Resolution, photons: Float64Array) {
    super(electrons.nodes, geometry, resolution.seedSpacing, electrons.refinement);
    this.#geometry = geometry;
    this.#lattice = photonLattice(resolution.seedSpacing);
    this.#tolerance = resolution.feedbackTolerance;
    this.#photons = photons;
  }

  /** All the zone's photons. */
  override get seeds(): Continuum | undefined {
    return this.#seeds ??= seedsOf(this.#lattice, this.#photons, this.#geometry.volume);
  }

  /** Self-absorbed Compton ν L_ν of every order, in erg/s. */
  override selfCompton(frequency: number): number {
    const { seeds } = this, light = seeds ? comptonLuminosity(this.nodes, seeds, frequency / REST_FREQUENCY) : 0;
    return light && light * escapingFraction(this.selfAbsorptionDepth(frequency));
  }

  get #depths(): Float64Array {
    return this.#pairDepths ??= pairDepths(this.#lattice, this.#photons, this.#geometry);
  }

  /** The photons that pair production takes each second: n c τ / 2R. */
  get absorbed(): Float64Array {
    if (this.#absorbed) return this.#absorbed;
    const absorbed = retained.copy(this.#depths), rate = SPEED_OF_LIGHT / (2 * this.#geometry.radius);
    for (let k = 0; k < absorbed.length; k++) absorbed[k] *= rate * this.#photons[k];
    return this.#absorbed = absorbed;
  }

  /** The pair-production depth across the sphere's diameter, on all its photons. */
  override pairDepth(frequency: number): number {
    this.#pairDepth ??= readByFrequency(this.#lattice, this.#depths);
    return this.#pairDepth(frequency);
  }

  /** `external` are the external fields' photons per cm³ on the lattice, as the blob sees them. */
  balance(external?: Float64Array): PhotonBalance {
    const lattice = this.#lattice, geometry = this.#geometry, { nodes } = this;
    const synchrotron = synchrotronSource(lattice, nodes, geometry);
    let { seeds } = this;
    if (external) {
      const all = scratch.copy(this.#photons);
      addScaled(all, external, geometry.volume);
      seeds = seedsOf(lattice, all, geometry.volume);
    }
    const compton = comptonSource(lattice, nodes, seeds, synchrotron.emitted, this.#tolerance);
    return photonBalance(synchrotron, compton, this.#depths, geometry.radius);
  }
}
