/** Warnings where a source is too bright, too brief or too opaque for its model of the photons. */
import type { Emitter } from "../emission/emitter.ts";
import { photonLattice } from "../emission/photons/lattice.ts";
import { synchrotronSource } from "../emission/photons/sources.ts";
import { escapingFraction } from "../emission/sphere.ts";
import type { History, KeptState } from "../history/history.ts";
import { radiatedPower } from "../history/powers.ts";
import type { State } from "../history/state.ts";
import { REST_ENERGY, SPEED_OF_LIGHT, THOMSON_CROSS_SECTION } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { processesOf } from "../processes/list.ts";
import { absorbsInside } from "./absorption.ts";
import { pointsOf } from "./isotropy.ts";
import { COARSE, type Response } from "./electron-response.ts";
import { coarseInstant, comptonPower, estimatedLight, lagsOf } from "./photon-estimate.ts";
import { ZoneView } from "./zone-view.ts";

/** The change of a band, and the share of the losses, that is worth a warning. */
const NOTABLE = 0.05;
/** How many states stand for a run, and the share of them that is spread by time and not by the energy radiated. */
const STATES = 12, BY_TIME = 1 / 3;
/** Above the synchrotron peak, a band with less than this share of the Compton power lies in a far tail. */
const FAINT = 1e-4;
/** A warning names this many bands, and gives no factor beyond the second figure, where the estimate is only a bound. */
const MOST_NAMED = 3, LARGEST = 100;
/** Above this σ_T n R a tenth of the photons scatter before they leave. */
const THICK = 0.13;

/** A state, and the blob time that it stands for. */
interface Sample {
  state: KeptState;
  weight: number;
}

/** States at equal steps of a measure that mixes time and the energy radiated: the midpoint rule for a fluence. */
function samplesOf({ model, segments }: History): Sample[] {
  if (model.timeline.frozen) return [{ state: segments[0].states[0], weight: 1 }];
  const all = segments.flatMap(({ states }) =>
    states.map((state, i) => ({
      state,
      time: ((states[i + 1] ?? state).time - (states[i - 1] ?? state).time) / 2,
      power: Object.values(state.powers.radiated).reduce((a, b) => a + b),
    }))
  );
  // The photons outlast the power that made them, and so does the stretch in which they matter.
  let lasting = all[0].power;
  for (const entry of all) {
    const { span, time } = entry.state, fade = Math.exp(-entry.time * SPEED_OF_LIGHT / span.radius(time));
    entry.power = Math.max(entry.power, lasting = entry.power + (lasting - entry.power) * fade);
  }
  const energy = all.reduce((sum, { time, power }) => sum + time * power, 0), { duration } = model.timeline;
  const samples: Sample[] = [];
  let reached = 0, taken = 0;
  for (const { state, time, power } of all) {
    const density = energy ? BY_TIME / duration + (1 - BY_TIME) * power / energy : 1 / duration;
    const due = Math.round(STATES * (reached += time * density));
    if (due > taken && state.cells("blob").counts.length) {
      samples.push({ state, weight: (due - taken) / STATES / density });
    }
    taken = due;
  }
  return samples;
}

function whose({ model: { plan } }: History): string {
  return plan.prefix && ` of ${plan.prefix.slice(0, -1)}`;
}

/** Each band's observed ν F_ν, summed as in its measure. With `pairs` the emitter's own photons absorb it. */
function bandFluxes(state: State, emitter: Emitter, pairs: boolean, view: ZoneView): number[] {
  const { model } = state, curves = view.light(state.moment("blob"), emitter), shift = view.factors(state).frequency;
  const at = (frequency: number): number =>
    curves.reduce((sum, curve) => sum + (frequency < curve.highest ? curve.at(frequency) : 0), 0) *
    (pairs && !absorbsInside(model) ? escapingFraction(emitter.pairDepth(frequency / shift)) : 1);
  return model.scenario.lightCurves.map((band) => {
    const points = pointsOf(band), heaviest = Math.max(...points.map(([, weight]) => weight));
    return points.reduce((sum, [frequency, weight]) => sum + weight / heaviest * at(frequency), 0);
  });
}

/** The observed ν F_ν below which each band is dark. Below the synchrotron peak none is. */
function darkLevels(state: State, view: ZoneView): number[] {
  const emitter = state.emitter("blob"), { frequency: shift, power } = view.factors(state);
  const level = FAINT * power * comptonPower(state);
  return state.model.scenario.lightCurves.map((band) => {
    const own = ("at" in band ? band.at : band.from) / shift;
    return emitter.synchrotron(2 * own) > emitter.synchrotron(own) ? 0 : level;
  });
}

/**
 * For each of the scenario's bands, the estimated fluence of an instant run's blob with photons that evolve, over its
 * own. A band that is dark either way gets 1.
 */
export function kineticRatios(history: History): number[] {
  const { model } = history, view = new ZoneView(model, "blob", "obs"), lagAt = lagsOf(history);
  const [before, after, dark] = [0, 1, 2].map(() => model.scenario.lightCurves.map(() => 0));
  let earlier: Response | undefined;
  for (const { state, weight } of samplesOf(history)) {
    const add = (sums: number[], fluxes: number[]): void =>
      fluxes.forEach((flux, b) => sums[b] += flux * weight / state.span.doppler(state.time));
    const instant = coarseInstant(state);
    const { light, response } = estimatedLight(
      state,
      instant,
      model.timeline.frozen ? undefined : lagAt(state),
      earlier,
    );
    earlier = response;
    add(before, bandFluxes(state, instant, false, view));
    add(after, bandFluxes(state, light, true, view));
    add(dark, darkLevels(state, view));
  }
  // Light that overflows has run away.
  return after.map((flux, b) =>
    Math.max(flux, before[b]) <= dark[b] ? 1 : Number.isFinite(flux) ? flux / before[b] : Infinity
  );
}

function describeChange(ratio: number): string {
  if (ratio > LARGEST) return `more than ${LARGEST} times as bright`;
  if (ratio < 1 / LARGEST) return `more than ${LARGEST} times fainter`;
  if (ratio >= 2) return `about ${formatNumber(ratio, 2)} times as bright`;
  return `about ${Math.round(100 * Math.abs(ratio - 1))}% ${ratio > 1 ? "brighter" : "fainter"}`;
}

/** A warning that names the bands which photons that evolve would change most. */
export function instantWarnings(history: History): string[] {
  const { scenario, timeline } = history.model;
  if (scenario.photons === "kinetic" || !scenario.lightCurves.length) return [];
  const ratios = kineticRatios(history), size = (b: number): number => Math.abs(Math.log(ratios[b]));
  const changed = [...ratios.keys()].filter((b) => Math.abs(ratios[b] - 1) > NOTABLE).sort((a, b) =>
    size(b) - size(a) || 0
  );
  if (!changed.length) return [];
  const named = changed.slice(0, MOST_NAMED).map((b) =>
    `"${scenario.lightCurves[b].name}" ${describeChange(ratios[b])}`
  );
  const more = changed.length > MOST_NAMED ? `, and change ${changed.length - MOST_NAMED} more` : "";
  const missing = timeline.frozen
    ? "Higher Compton orders and pair production"
    : "Higher Compton orders, pairs and the photons' stay";
  return [
    `${missing} are left out${whose(history)}. ${timeline.frozen ? "They" : "Over the run they"} would make the band ` +
    `${named.join(", ")}${more}. Set photons to kinetic.`,
  ];
}

/** A warning where a kinetic zone scatters so many of its photons that the processes left out begin to count. */
export function thicknessWarnings(history: History): string[] {
  if (history.model.scenario.photons !== "kinetic") return [];
  const deepest = history.segments.flatMap(({ states }) => states).reduce(
    (most, { span, time, packed }) =>
      Math.max(
        most,
        ...span.zones.map((zone) => {
          const { radius, volume } = span.geometry(zone, time), { shares, scale } = packed[zone];
          return THOMSON_CROSS_SECTION * scale * shares.reduce((a, b) => a + b, 0) * radius / volume;
        }),
      ),
    0,
  );
  return deepest <= THICK ? [] : [
    `The Thomson depth${whose(history)} reaches ${
      formatNumber(deepest, 2)
    }. Scattered photons are not taken from the ` +
    "field and pairs do not annihilate, so the light may be off by about that share. No key adds those processes.",
  ];
}

/** Self-absorbed synchrotron power over all that the electrons lose to radiation and expansion, for the whole run. */
export function selfAbsorbedShare(history: History): number {
  const { model } = history, lattice = photonLattice(COARSE);
  let absorbed = 0, lost = 0;
  for (const { state, weight } of samplesOf(history)) {
    const { span, time } = state, { cooling } = span.stage.given;
    lost += weight * state.powers.adiabatic;
    for (const zone of span.zones) {
      const emitter = state.emitter(zone);
      for (const process of processesOf(model)) {
        if (process.cools(cooling)) lost += weight * radiatedPower(model, emitter, state.loss(process, zone));
      }
      if (!cooling.synchrotron) continue;
      const { emitted, depth } = synchrotronSource(lattice, emitter.nodes, span.geometry(zone, time));
      for (let k = 0; k < depth.length; k++) {
        absorbed += weight * REST_ENERGY * COARSE * lattice.energies[k] * emitted[k] * (1 - escapingFraction(depth[k]));
      }
    }
  }
  return lost && Math.min(1, absorbed / lost);
}

/** A warning if self-absorbed light, which the electrons lose and never get back, is much of their losses. */
export function heatingWarnings(history: History): string[] {
  const share = history.model.timeline.frozen ? 0 : selfAbsorbedShare(history);
  return share <= NOTABLE ? [] : [
    `Self-absorption takes about ${formatNumber(100 * share, 2)}% of the power that the electrons${
      whose(history)
    } lose, ` +
    "and heats nothing in this model. The slowest electrons cool too fast, so the light near and below the " +
    "self-absorption frequency is uncertain. No key adds that heating.",
  ];
}
