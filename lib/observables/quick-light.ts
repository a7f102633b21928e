/** All the light of a scenario in fixed exposures, from lattice runs. It is what a likelihood computes at every call. */
import { buildModels, type Model } from "../blob/model.ts";
import { LatticeRun } from "../evolution/lattice/lattice-run.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { gaussLegendre } from "../numerics/quadrature.ts";
import { JANSKY, PLANCK } from "../physics/constants.ts";
import { type LatticeLevel, levelOf } from "../scenario/resolution.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { eblTransmission } from "./absorption.ts";
import type { Collector } from "./arrival.ts";
import { type Coverage, covers, type Exposure, outOfReach, sharedWindows, shifted, type Windows } from "./exposures.ts";
import { LatticeLight, type Passband } from "./lattice-light.ts";
import { steadyLight } from "./steady-light.ts";
import { zonesOf } from "./viewpoint.ts";
import { ZoneView } from "./zone-view.ts";

/** Whose light, and how it is received. */
export interface Receiver {
  zone: "blob" | "all";
  lightCrossing: boolean;
}

export const TELESCOPE = { zone: "all", lightCrossing: true } as const;

/** Exposures with the same windows. Each has a passband, or lies among four neighbours on a grid of frequencies. */
interface Group {
  windows: Windows;
  passbands: number[];
  members: { exposure: number; first: number; between?: number }[];
}

/** A dense spectrum is computed on a grid of this spacing in ln ν, if that saves this share of its frequencies. */
const GRID = 0.25, SAVING = 0.4;

/** A neighbour on the grid counts as at least this share of the value, so that a zero beyond a cut-off does not swing the cubic. */
const FAINT = 1e-5;

function weighted(collector: Collector, share: number): Collector {
  return {
    moment: (time, weight) => collector.moment(time, share * weight),
    stretch: (from, to, density) => collector.stretch(from, to, (time) => share * density(time)),
  };
}

/** A band's Gauss-Legendre points, as many as follow a spectrum that falls by e² over each e-fold of it. */
function passbandOf({ band, measure }: Exposure, level: LatticeLevel): Passband {
  if ("at" in band) {
    const weight = measure === "energyFlux" ? 1 : 1 / band.at / (measure === "jansky" ? JANSKY : 1);
    return { frequencies: Float64Array.of(band.at), weights: Float64Array.of(weight) };
  }
  const span = Math.log(band.to / band.from),
    { nodes, weights } = gaussLegendre(2 + Math.ceil(span / level.bandSpacing));
  const frequencies = nodes.map((share) => band.from * Math.exp(share * span));
  return {
    frequencies,
    weights: weights.map((w, j) => w * span / (measure === "photonFlux" ? PLANCK * frequencies[j] : 1)),
  };
}

/** The observed times between which some zones' light is complete. The first belongs to the main blob. */
export function coverageOf(views: ZoneView[]): Coverage {
  const ends = views.map((view) =>
    view.arrival.completeUntil < Infinity ? view.time(view.arrival.completeUntil) : Infinity
  );
  const to = Math.min(...ends), { prefix } = views[ends.indexOf(to)].model.plan;
  return { from: views[0].model.timeline.shoneBefore ? -Infinity : 0, to, prefix };
}

export function viewsOf(models: Model[], { zone, lightCrossing }: Receiver): ZoneView[] {
  return (zone === "all" ? models : models.slice(0, 1)).flatMap((model) =>
    (zone === "all" ? zonesOf({ model }) : [zone]).map((own) => new ZoneView(model, own, "obs", lightCrossing, false))
  );
}

export class QuickLight {
  readonly #level: LatticeLevel;
  readonly #count: number;
  readonly #groups: Group[];
  readonly #plain: { passband: Passband; deabsorbed: boolean }[] = [];
  /** The passbands behind the EBL and the steady light in each, and the parts of a scenario that they were made for. */
  #fixed?: { madeFor: unknown[]; passbands: Passband[]; steady: number[] };

  constructor(exposures: Exposure[], level: LatticeLevel) {
    [this.#level, this.#count] = [level, exposures.length];
    const known = new Map<string, number>();
    const indexOf = (exposure: Omit<Exposure, "windows">): number => {
      const { band, measure, deabsorbed = false } = exposure, key = JSON.stringify([band, measure, deabsorbed]);
      if (!known.has(key)) {
        known.set(key, this.#plain.push({ passband: passbandOf(exposure as Exposure, level), deabsorbed }) - 1);
      }
      return known.get(key)!;
    };
    const together = Map.groupBy(
      exposures.keys(),
      (i) => JSON.stringify([exposures[i].windows, exposures[i].deabsorbed]),
    );
    this.#groups = [...together.values()].map((indices) => {
      const { windows, deabsorbed } = exposures[indices[0]];
      const places = new Map(indices.flatMap((i) => {
        const { band, measure } = exposures[i];
        return "at" in band && measure === "energyFlux" ? [[i, Math.log(band.at) / GRID]] : [];
      }));
      const grid = [...new Set([...places.values()].flatMap((at) => [-1, 0, 1, 2].map((k) => Math.floor(at) + k)))]
        .sort((a, b) => a - b);
      const dense = grid.length < (1 - SAVING) * new Set(places.values()).size;
      const passbands = dense
        ? grid.map((k) => indexOf({ band: { at: Math.exp(k * GRID) }, measure: "energyFlux", deabsorbed }))
        : [];
      const members = indices.map((exposure) => {
        const at = dense ? places.get(exposure) : undefined;
        if (at === undefined) return { exposure, first: passbands.push(indexOf(exposures[exposure])) - 1 };
        return { exposure, first: grid.indexOf(Math.floor(at) - 1), between: 1 + at - Math.floor(at) };
      });
      return { windows, passbands, members };
    });
  }

  #fixedFor(model: Model): { passbands: Passband[]; steady: number[] } {
    const { disc, background, externalFields, absorption } = model.scenario;
    const madeFor = [model.redshift, model.distance, disc, background, externalFields, absorption];
    if (this.#fixed?.madeFor.every((part, i) => part === madeFor[i])) return this.#fixed;
    const throughSpace = eblTransmission(model), curves = steadyLight(model, "obs").map(([, curve]) => curve);
    const steadyAt = (frequency: number): number => curves.reduce((sum, curve) => sum + curve.at(frequency), 0);
    this.#fixed = {
      madeFor,
      passbands: this.#plain.map(({ passband: { frequencies, weights }, deabsorbed }) => (
        {
          frequencies,
          weights: deabsorbed ? weights : weights.map((weight, j) => weight * throughSpace(frequencies[j])),
        }
      )),
      steady: this.#plain.map(({ passband: { frequencies, weights } }) =>
        weights.reduce((sum, w, j) => sum + w * steadyAt(frequencies[j]), 0)
      ),
    };
    return this.#fixed;
  }

  /** A scenario's blobs, ready to give their light. Nothing is evolved yet. */
  static runsOf(scenario: ResolvedScenario, level: LatticeLevel): LatticeRun[] {
    return buildModels(scenario, { ...levelOf("draft"), seedSpacing: level.seedSpacing }).map((model) =>
      new LatticeRun(model, level)
    );
  }

  /** The flux in each exposure, when time zero lies `delay` later than they count from. Throws `OutOfReach` if the run does not cover one, and `BeyondLattice` if it needs the general engine. */
  fluxes(scenario: ResolvedScenario | LatticeRun[], receiver: Receiver = TELESCOPE, delay = 0): Float64Array {
    const runs = Array.isArray(scenario) ? scenario : QuickLight.runsOf(scenario, this.#level),
      models = runs.map(({ model }) => model);
    const views = viewsOf(models, receiver),
      coverage = coverageOf(views),
      { passbands, steady } = this.#fixedFor(models[0]);
    const beyond = this.#groups.find(({ windows }) => !covers(coverage, shifted(windows, delay)));
    if (beyond) throw outOfReach("observations", coverage, shifted(beyond.windows, delay), models[0].scenario.epoch);
    const lights = views.map((view) => new LatticeLight(runs[models.indexOf(view.model)], view, passbands));
    const fluxes = new Float64Array(this.#count), logs = new Float64Array(4);
    for (const { windows, passbands: own, members } of this.#groups) {
      const sums = own.map((passband) => steady[passband]), shared = sharedWindows(shifted(windows, delay), coverage);
      lights.forEach((light, z) => {
        light.clear();
        for (const [from, to, share] of shared) {
          views[z].receive(from, to, share === 1 ? light : weighted(light, share));
        }
        for (let p = 0; p < own.length; p++) sums[p] += Math.max(0, light.flux(own[p]));
      });
      for (const { exposure, first, between } of members) {
        if (between === undefined) fluxes[exposure] = sums[first];
        else {
          for (let k = 0; k < 4; k++) logs[k] = Math.log(sums[first + k] + FAINT * sums[first + 1] + Number.MIN_VALUE);
          fluxes[exposure] = Math.exp(cubicAt(logs, between));
        }
      }
    }
    return fluxes;
  }
}
