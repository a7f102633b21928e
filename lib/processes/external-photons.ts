/**
 * The external fields' photons as the blob sees them, summed over directions. Isotropic electrons give the same light,
 * averaged over directions, on a beam as on an isotropic field of its spectrum.
 */
import type { Model } from "../blob/model.ts";
import { type Cone, haversine } from "../emission/beams/cones.ts";
import type { PhotonLattice } from "../emission/photons/lattice.ts";
import { planckShare } from "../emission/thermal.ts";
import { scratch } from "../numerics/pool.ts";
import { dopplerReach, properSpeed } from "../physics/beaming.ts";
import { BOLTZMANN, REST_ENERGY, REST_FREQUENCY } from "../physics/constants.ts";
import { energyDensityAt, type IsotropicField, type PhotonField } from "../scenario/fields.ts";
import { illuminatorOf } from "./directional-compton.ts";

/** Photons of one ε, or a blackbody of that kT, in the blob's frame. */
type Beam = Pick<Cone, "energy" | "energyDensity">;

/** A blackbody runs between these logarithms of ε / kT, which hold all but 1e-8 of its photons. */
const PLANCK_RANGE = [-9, 4];
/** An isotropic field is cut into this many beams for each step of the lattice, so that their sum is smooth. */
const BEAMS_PER_STEP = 3;

/** D = Γ (1 − βμ) runs from 1 / (Γ (1 + β)) to Γ (1 + β), and the energy per unit D is D² / (2 β Γ). */
function isotropicBeams(field: IsotropicField, position: number, lorentzFactor: number, spacing: number): Beam[] {
  const { spectrum } = field, reach = Math.log(dopplerReach(lorentzFactor));
  const energy = "frequency" in spectrum
    ? spectrum.frequency / REST_FREQUENCY
    : BOLTZMANN * spectrum.temperature / REST_ENERGY;
  const count = Math.max(1, Math.ceil(2 * reach * BEAMS_PER_STEP / spacing));
  const boosts = Array.from({ length: count }, (_, i) => Math.exp(reach * ((2 * i + 1) / count - 1)));
  const total = energyDensityAt(field, position) * (4 * lorentzFactor ** 2 - 1) / 3;
  const cubes = boosts.reduce((sum, boost) => sum + boost ** 3, 0);
  return boosts.map((boost) => ({ energy: energy * boost, energyDensity: total * boost ** 3 / cubes }));
}

function beamsOf(field: PhotonField, lorentzFactor: number, spacing: number): (position: number) => Beam[] {
  if (field.geometry === "isotropic") return (position) => isotropicBeams(field, position, lorentzFactor, spacing);
  const source = illuminatorOf(field), least = 1 / dopplerReach(lorentzFactor), speed = properSpeed(lorentzFactor);
  return (position) =>
    source.cones(position).map(({ angle, energy, energyDensity }) => {
      const boost = least + 2 * speed * haversine(angle);
      return { energy: energy * boost, energyDensity: energyDensity * boost * boost };
    });
}

/** The beams' energy density at each point. A quadratic spline shares each among three, and keeps its mean ln ε. */
function deposited({ first, spacing, energies }: PhotonLattice, beams: Beam[]): Float64Array {
  const shares = scratch.doubles(energies.length);
  for (const { energy, energyDensity } of beams) {
    const at = Math.log(energy) / spacing - first, k = Math.round(at), u = at - k;
    if (k < 1 || k > shares.length - 2) continue;
    shares[k - 1] += energyDensity * (0.5 - u) ** 2 / 2;
    shares[k] += energyDensity * (0.75 - u * u);
    shares[k + 1] += energyDensity * (0.5 + u) ** 2 / 2;
  }
  return shares;
}

/** The energy at each kT spread into its blackbody. */
function thermalised(shares: Float64Array, spacing: number): Float64Array {
  const spread = scratch.doubles(shares.length), [from, to] = PLANCK_RANGE.map((end) => Math.round(end / spacing));
  for (let shift = from; shift <= to; shift++) {
    const weight = planckShare(Math.exp(shift * spacing)) * spacing;
    for (let k = Math.max(0, shift); k < Math.min(shares.length, shares.length + shift); k++) {
      spread[k] += weight * shares[k - shift];
    }
  }
  return spread;
}

function photonsByPosition({ fields, plan }: Model, lattice: PhotonLattice): (position: number) => Float64Array {
  const { spacing, energies } = lattice, sources = fields.map((f) => beamsOf(f, plan.beaming.lorentzFactor, spacing));
  let last: { position: number; photons: Float64Array } | undefined;
  return (position) => {
    if (last?.position === position) return last.photons;
    const [lines, blackbodies] = [false, true].map((thermal) =>
      deposited(
        lattice,
        sources.flatMap((at, i) => "temperature" in fields[i].spectrum === thermal ? at(position) : []),
      )
    );
    const photons = thermalised(blackbodies, spacing);
    for (let k = 0; k < photons.length; k++) {
      photons[k] = (photons[k] + lines[k]) / (energies[k] * REST_ENERGY * spacing);
    }
    return (last = { position, photons }).photons;
  };
}

const made = new WeakMap<Model, Map<PhotonLattice, (position: number) => Float64Array>>();

/** Per cm³ and unit ln ε. Undefined if the scenario has no external field. */
export function externalPhotons(model: Model, lattice: PhotonLattice, position: number): Float64Array | undefined {
  if (!model.fields.length) return undefined;
  const known = made.get(model) ?? new Map();
  if (!known.has(lattice)) made.set(model, known.set(lattice, photonsByPosition(model, lattice)));
  return known.get(lattice)(position);
}
