/** The light of one zone at one time, in the blob's frame. */
import type { Geometry } from "../blob/span.ts";
import type { Cells } from "../numerics/cells.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { retained } from "../numerics/pool.ts";
import { allFinite } from "../numerics/vectors.ts";
import { REST_ENERGY, REST_FREQUENCY, SPEED_OF_LIGHT } from "../physics/constants.ts";
import type { Resolution } from "../scenario/resolution.ts";
import { comptonLuminosity, KLEIN_NISHINA, THOMSON_LOSS } from "./compton.ts";
import { type Nodes, nodesOf } from "./nodes.ts";
import { PAIR_KERNEL } from "./pair-production.ts";
import { Continuum } from "./seeds.ts";
import { escapingFraction, trappedPerDepth } from "./sphere.ts";
import { Synchrotron } from "./synchrotron.ts";

export const LN_REST_FREQUENCY: number = Math.log(REST_FREQUENCY);

/** Below this depth an exponential tail of the light holds too few of the seeds for its shape to matter. */
const THIN = 1e-3;
/** Past each of these steepnesses of the turnover, the nodes and the seeds lie twice as close. */
const STEEP_TURNOVERS = [5, 10, 20];

/** The light of cells. A steep turnover makes a narrow peak, which gets closer nodes and seeds. */
export function emitterOf(cells: Cells, geometry: Geometry, { blockWidth, seedSpacing }: Resolution): Emitter {
  const plain = new Emitter(nodesOf(cells, blockWidth), geometry, seedSpacing), slope = plain.turnoverSlope;
  const refinement = 2 ** STEEP_TURNOVERS.filter((steep) => slope >= steep).length;
  return refinement === 1
    ? plain
    : new Emitter(nodesOf(cells, blockWidth / refinement), geometry, seedSpacing, refinement);
}

export class Emitter {
  readonly #geometry: Geometry;
  readonly #spacing: number;
  readonly #synchrotron: Synchrotron;
  #turnoverSlope?: number;
  #seeds?: Continuum;
  #opacity?: Float64Array;

  /** The seeds lie `seedSpacing` over `refinement` apart in ln ν. */
  constructor(readonly nodes: Nodes, geometry: Geometry, seedSpacing: number, readonly refinement = 1) {
    this.#geometry = geometry;
    this.#synchrotron = new Synchrotron(nodes, geometry);
    this.#spacing = seedSpacing / refinement;
  }

  /** −d ln τ / d ln ν where the zone turns transparent: about 3 for a power law, and far more in an exponential tail. */
  get turnoverSlope(): number {
    return this.#turnoverSlope ??= this.#synchrotron.turnoverSlope();
  }

  /** The ln ν above which there is no synchrotron light. */
  get synchrotronEnd(): number {
    return this.#synchrotron.highest;
  }

  /** The ln ν of a photon that has all of the fastest electron's energy. No scattered light lies above it. */
  get comptonEnd(): number {
    return (this.nodes.cells.edges.at(-1) ?? -Infinity) + LN_REST_FREQUENCY;
  }

  /** The zone's mean synchrotron field. Undefined in a dark zone. */
  get seeds(): Continuum | undefined {
    const source = this.#synchrotron, spacing = this.#spacing;
    if (this.#seeds || source.highest === -Infinity) return this.#seeds;
    const top = Math.ceil((source.highest - LN_REST_FREQUENCY) / spacing);
    // Deep in the Klein-Nishina range electrons scatter mostly photons of ε < 1/γ, however faint those are.
    const lowest = Math.min(source.lowest, LN_REST_FREQUENCY - this.nodes.points.lnGamma.at(-1)! - 16);
    const density = retained.doubles(Math.ceil((source.highest - lowest) / spacing));
    const { radius, volume } = this.#geometry, fade = Math.exp(-spacing);
    const scale = 2 * radius * REST_FREQUENCY / (volume * SPEED_OF_LIGHT * REST_ENERGY);
    let k = density.length, energy = Math.exp(top * spacing), most = 0, brightest = 0;
    for (let step = top; k > 0; step--, energy *= fade) {
      source.evaluate(step * spacing + LN_REST_FREQUENCY, THIN);
      const photons = scale * source.emitted * trappedPerDepth(source.depth);
      density[--k] = photons / energy;
      if (photons * energy > brightest) brightest = photons * energy;
      if (photons > most) most = photons;
      else if (source.depth > 1 && photons < 1e-11 * most && density.length - k > 4) break;
    }
    // The far end of the exponential tail is dropped.
    let end = density.length;
    for (let power = Math.exp(2 * top * spacing); end > k + 8 && density[end - 3] * power < 1e-12 * brightest; end--) {
      power *= fade * fade;
    }
    return this.#seeds = new Continuum(top + 1 - (density.length - k), spacing, density.subarray(k, end));
  }

  /** Self-absorbed synchrotron ν L_ν, in erg/s. */
  synchrotron(frequency: number): number {
    const source = this.#synchrotron;
    source.evaluate(Math.log(frequency));
    return frequency * source.emitted * escapingFraction(source.depth);
  }

  /** First-order self-Compton ν L_ν, in erg/s. */
  selfCompton(frequency: number): number {
    const { seeds } = this;
    return seeds ? comptonLuminosity(this.nodes, seeds, frequency / REST_FREQUENCY) : 0;
  }

  /** An electron's loss on the zone's own photons over γ² − 1, at `count` values ln γ = i · seedSpacing. */
  comptonLosses(count: number): Float64Array {
    // The losses' logarithm is so smooth that every fourth value is enough.
    const losses = retained.doubles(count);
    const logs = this.seeds?.convolve(KLEIN_NISHINA, 1, 0, Math.ceil(count / 4) + 1, 4 * this.refinement).map(
      Math.log,
    );
    if (logs && allFinite(logs)) {
      for (let i = 0; i < count; i++) losses[i] = THOMSON_LOSS * Math.exp(cubicAt(logs, i / 4));
    }
    return losses;
  }

  /** The pair-production depth across the sphere's diameter, on its own synchrotron photons. */
  pairDepth(frequency: number): number {
    const { seeds } = this;
    if (!seeds) return 0;
    const start = -Math.round(seeds.highest / seeds.spacing);
    const count = Math.ceil((this.comptonEnd - LN_REST_FREQUENCY + 1) / seeds.spacing) - start;
    if (count < 4) return 0;
    this.#opacity ??= seeds.convolve(PAIR_KERNEL, 0, start, count);
    const opacity = cubicAt(this.#opacity, Math.log(frequency / REST_FREQUENCY) / seeds.spacing - start);
    return 2 * this.#geometry.radius * Math.max(0, opacity);
  }

  /** Where the self-absorption depth is 1, in Hz. Undefined if it is less at every frequency that the zone emits. */
  selfAbsorptionFrequency(): number | undefined {
    const lnFrequency = this.#synchrotron.turnover(30);
    return lnFrequency === undefined ? undefined : Math.exp(lnFrequency);
  }
}
