/**
 * What photons that evolve would make of one state of an instant run. It is a coarse estimate from that state and its
 * recent past: nothing is evolved.
 */
import { Emitter } from "../emission/emitter.ts";
import { nodesOf } from "../emission/nodes.ts";
import type { PhotonBalance } from "../emission/photons/balance.ts";
import { KineticEmitter } from "../emission/photons/kinetic-emitter.ts";
import { photonLattice, prominence, relaxed } from "../emission/photons/lattice.ts";
import type { History, KeptState } from "../history/history.ts";
import { radiatedPower } from "../history/powers.ts";
import { Series } from "../history/series.ts";
import type { State } from "../history/state.ts";
import type { Cells } from "../numerics/cells.ts";
import { scratch } from "../numerics/pool.ts";
import { addScaled, allFinite, largest } from "../numerics/vectors.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { externalPhotons } from "../processes/external-photons.ts";
import { processesOf } from "../processes/list.ts";
import { COARSE, responder, type Response } from "./electron-response.ts";

/** A zone's photons fall into so many equal groups by age. Three Gauss points put a flare of one R/c 5% too bright. */
const GROUPS = 8;
/** What the oldest share of the photons adds to their mean age, in stays. */
const ageOfOldest = (share: number): number => share && share * (1 - Math.log(share));
/** Each group's mean age, in stays. */
const AGES = Array.from(
  { length: GROUPS },
  (_, k) => GROUPS * (ageOfOldest((k + 1) / GROUPS) - ageOfOldest(k / GROUPS)),
);
/** A thin zone's photons stay this many R/c. */
const THIN_STAY = 0.75;
/** The photons are iterated until they change by less than the first, or for the second number of passes. */
const SETTLED = 0.02, MOST_PASSES = 12;
/** Photons that still change by this share in the last pass give no usable size. */
const UNSETTLED = 0.3;
/** After the first pass a correction takes this share of a miss, since Compton light cools its own source. */
const RELAXATION = 0.65;
/** Compton light that has all but ended counts as lagging by at most this factor. */
const MOST_LAG = 10;

/** The synchrotron photons that are in the blob, and the factor on its Compton photons. */
export interface Lag {
  synchrotron: Float64Array;
  compton: number;
}

/** An instant state's synchrotron photons on the coarse lattice. */
function instantPhotons(state: State): Float64Array {
  const { first, energies } = photonLattice(COARSE), { seeds } = state.emitter("blob");
  const photons = scratch.doubles(energies.length), { volume } = state.span.geometry("blob", state.time);
  for (let k = 0; seeds && k < photons.length; k++) {
    const at = (first + k) * COARSE / seeds.spacing - seeds.first, below = Math.floor(at), { density } = seeds;
    if (below < 0 || below + 1 >= density.length) continue;
    photons[k] = volume * energies[k] * (density[below] + (at - below) * (density[below + 1] - density[below]));
  }
  return photons;
}

function coarseEmitter(state: State, electrons: Emitter, photons: Float64Array): KineticEmitter {
  const resolution = { ...state.model.resolution, seedSpacing: COARSE };
  return new KineticEmitter(electrons, state.span.geometry("blob", state.time), resolution, photons);
}

function coarseElectrons(state: State, cells: Cells): Emitter {
  return new Emitter(nodesOf(cells, COARSE), state.span.geometry("blob", state.time), COARSE);
}

function balanceOf({ model, span, time }: State, emitter: KineticEmitter): PhotonBalance {
  return emitter.balance(externalPhotons(model, photonLattice(COARSE), span.position(time)));
}

/** The blob's light as the instant run has it, but as coarse as the estimate, so that their errors cancel. */
export function coarseInstant(state: State): KineticEmitter {
  return coarseEmitter(state, coarseElectrons(state, state.cells("blob")), instantPhotons(state));
}

/** The pair-production depth across an instant state's blob on its Compton photons of the first order. */
export function depthOnComptonLight(state: State): (frequency: number) => number {
  const instant = coarseInstant(state), { scattered } = balanceOf(state, instant);
  const stay = THIN_STAY * state.span.radius(state.time) / SPEED_OF_LIGHT;
  const light = coarseEmitter(state, instant, scattered.map((rate) => rate * stay));
  return (frequency) => light.pairDepth(frequency);
}

/** The power that the blob's electrons scatter, in erg/s, whether the stage takes it from them or not. */
export function comptonPower(state: State): number {
  const { model } = state, emitter = state.emitter("blob");
  return processesOf(model).filter(({ name }) => name !== "synchrotron")
    .reduce((sum, process) => sum + radiatedPower(model, emitter, state.loss(process, "blob")), 0);
}

/** For a run's states, what the photons' stay makes of their instant values. */
export function lagsOf({ segments }: History): (state: State) => Lag {
  const points = photonLattice(COARSE).energies.length;
  const measure = (state: State): Float64Array => {
    const values = new Float64Array(points + 1).fill(comptonPower(state), points);
    values.set(instantPhotons(state));
    return values;
  };
  const series = new Series(segments, points + 1, measure), then = new Float64Array(points + 1);
  return (state) => {
    const { span, time } = state, stay = THIN_STAY * span.radius(time) / SPEED_OF_LIGHT;
    const mean = new Float64Array(points + 1);
    for (const age of AGES) {
      series.at(Math.max(0, span.offset + time - age * stay), then);
      addScaled(mean, then, 1 / GROUPS);
    }
    const compton = Math.min(MOST_LAG, mean[points] / comptonPower(state) || 1);
    return { synchrotron: mean.subarray(0, points), compton };
  };
}

/**
 * The blob's light with every order of Compton scattering, pairs and the photons' lag, and the electrons' response to
 * it. `instant` is the state's `coarseInstant`. Undefined if the photons do not settle.
 */
export function estimatedLight(
  state: KeptState,
  instant: KineticEmitter,
  lag: Lag | undefined,
  earlier?: Response,
): { light: KineticEmitter; response: Response } | undefined {
  const lattice = photonLattice(COARSE), plain = instantPhotons(state), respond = responder(state, instant, earlier);
  const thinStay = THIN_STAY * state.span.radius(state.time) / SPEED_OF_LIGHT;
  let light = instant, photons = plain;
  for (let pass = 1;; pass++) {
    const { equilibrium, turnover, synchrotron } = balanceOf(state, light);
    const next = equilibrium.map((all, k) => {
      if (!lag) return all;
      // Photons that are absorbed sooner than they leave lag less.
      const own = synchrotron[k], lasting = 1 / (turnover[k] * thinStay), more = lag.synchrotron[k] - plain[k];
      const lagging = (more < 0 ? own * more / plain[k] : more) + (all - own) * (lag.compton - 1);
      return Math.max(0, all + lasting * lagging);
    });
    if (!allFinite(next)) return undefined;
    const weights = prominence(lattice, next);
    const miss = largest(
      next.map((count, k) => weights[k] * Math.abs(count - photons[k]) / Math.max(count, photons[k])),
    );
    photons = relaxed(photons, next, pass === 1 || miss <= SETTLED ? 1 : RELAXATION);
    const response = respond(coarseEmitter(state, light, photons));
    light = coarseEmitter(state, coarseElectrons(state, response.cells), photons);
    if (miss <= SETTLED || pass === MOST_PASSES) return miss <= UNSETTLED ? { light, response } : undefined;
  }
}
