/** All the light of a source in fixed exposures, from either engine. It is what a likelihood computes at every call. */
import type { Model } from "../blob/model.ts";
import type { Evolution, Fluxes, TimeSum } from "../engines/engine.ts";
import { scratch } from "../numerics/pool.ts";
import type { SparseRow } from "../numerics/sparse.ts";
import { sumOf } from "../numerics/vectors.ts";
import type { ResolvedStream } from "../scenario/resolved.ts";
import {
  type Coverage,
  covers,
  type Exposure,
  outOfReach,
  type SharedWindow,
  sharedWindows,
  shifted,
  type Windows,
} from "./exposures.ts";
import { steadyLight } from "./steady-light.ts";
import { BlobResponse, LagBins, type LaunchRate, launchRate, streamFlux } from "./stream.ts";
import { zonesOf, ZoneView } from "./zone-view.ts";
import { Passband } from "./passband.ts";

/** Which zones are observed, and how. */
export interface Receiver {
  zone: "blob" | "all";
  lightCrossing: boolean;
  /** Allows times after a blob's stages have ended, at which it counts as dark. */
  incomplete?: boolean;
}

export const ALL_THE_LIGHT = { zone: "all", lightCrossing: true } as const;

/** A spectrum or a light curve: some passbands in one set of windows, or one passband in several. */
interface Channel {
  passbands: Passband[];
  windows: Windows[];
  deabsorbed: boolean;
  /** The index of each of the channel's exposures in the list of all exposures. */
  exposures: number[];
}

/** Up to this many frequencies in the same windows are more likely the bands of light curves than a spectrum. */
const FEW = 3;
/** A frequency in more than this many exposures is a light curve's, however many others share its windows. */
const MANY = 100;

function channelsOf(exposures: Exposure[]): Channel[] {
  const grouped = (
    indices: number[],
    key: (exposure: Exposure) => unknown,
  ): number[][] => [
    ...Map.groupBy(indices, (i) => JSON.stringify([key(exposures[i]), Boolean(exposures[i].deabsorbed)])).values(),
  ];
  const channel = (own: number[], bands: number[], times: number[]): Channel => ({
    passbands: bands.map((i) => new Passband(exposures[i].band, exposures[i].measure)),
    windows: times.map((i) => exposures[i].windows),
    deabsorbed: Boolean(exposures[own[0]].deabsorbed),
    exposures: own,
  });
  const all = [...exposures.keys()],
    points = all.filter((i) => "at" in exposures[i].band && exposures[i].measure === "energyFlux");
  const rare = grouped(points, ({ band }) => band).filter(({ length }) => length <= MANY).flat().sort((a, b) => a - b);
  const spectra = grouped(rare, ({ windows }) => windows).filter(({ length }) => length > FEW),
    taken = new Set(spectra.flat());
  const curves = grouped(all.filter((i) => !taken.has(i)), ({ band, measure }) => [band, measure]);
  return [...spectra.map((own) => channel(own, own, [own[0]])), ...curves.map((own) => channel(own, [own[0]], own))];
}

export function viewsOf(models: Model[], { zone, lightCrossing }: Receiver): ZoneView[] {
  return (zone === "all" ? models : models.slice(0, 1)).flatMap((model) =>
    (zone === "all" ? zonesOf({ model }) : [zone]).map((own) => new ZoneView(model, own, "obs", lightCrossing))
  );
}

/** The stream that a receiver sees of a blob. Only all the light has it; a single zone is one blob's. */
function streamOf({ plan }: Model, { zone }: Receiver): ResolvedStream | undefined {
  return zone === "all" ? plan.stream : undefined;
}

/** The observed times between which a receiver's light is complete. The first model is the main blob's. */
export function coverageOf(models: Model[], receiver: Receiver = ALL_THE_LIGHT): Coverage {
  const ends = viewsOf(models, receiver).map(({ model, completeUntil }) => {
    const stream = streamOf(model, receiver), { prefix, start } = model.plan;
    return { to: stream ? start + stream.duration : completeUntil, prefix, stream: stream !== undefined };
  });
  const shoneBefore = models[0].timeline.shoneBefore || streamOf(models[0], receiver);
  return { from: shoneBefore ? -Infinity : 0, ...ends.reduce((a, b) => b.to < a.to ? b : a) };
}

/** One blob's flux in each exposure. That of a stream is a weighted sum of its rates. */
export interface BlobLight {
  fluxes: Float64Array;
  stream?: LaunchRate & { weights: SparseRow[] };
}

/** The flux in each exposure, by its origin: the galaxy's steady light, and each blob's, the main one first. */
export interface SourceLight {
  steady: Float64Array;
  blobs: BlobLight[];
}

export function totalOf({ steady, blobs }: SourceLight): Float64Array {
  return sumOf([steady, ...blobs.map(({ fluxes }) => fluxes)]);
}

/** A zone's flux in each of a channel's passbands. */
function fluxesIn(
  { passbands, deabsorbed }: Pick<Channel, "passbands" | "deabsorbed">,
  view: ZoneView,
  { bandSpacing, model }: Evolution,
): Fluxes {
  const width = passbands.length;
  return {
    width,
    of(states): Float64Array {
      const values = scratch.doubles(states.length * width),
        spectra = states.map((state) => view.totalLight(state, deabsorbed));
      passbands.forEach((passband, p) => {
        if (!bandSpacing) {
          return spectra.forEach((spectrum, s) =>
            values[s * width + p] = passband.fluxOf(spectrum, model.resolution.tolerance)
          );
        }
        // One frequency at a time, so that all the states share its row of the kernels.
        const { frequencies, weights } = passband.points(bandSpacing);
        for (let j = 0; j < frequencies.length; j++) {
          for (let s = 0; s < spectra.length; s++) values[s * width + p] += weights[j] * spectra[s].at(frequencies[j]);
        }
      });
      return values;
    },
  };
}

export class Telescope {
  readonly #count: number;
  readonly #channels: Channel[];
  /** The galaxy's steady light in each exposure, and the parts of a scenario that it was worked out for. */
  #steady?: { madeFor: unknown[]; fluxes: Float64Array };

  constructor(exposures: Exposure[]) {
    this.#count = exposures.length;
    this.#channels = channelsOf(exposures);
  }

  #steadyFluxes(model: Model): Float64Array {
    const { disc, background, externalFields } = model.scenario;
    const madeFor = [model.redshift, model.distance, disc, background, externalFields];
    if (this.#steady?.madeFor.every((part, i) => part === madeFor[i])) return this.#steady.fluxes;
    const fluxes = new Float64Array(this.#count);
    for (const [, curve] of steadyLight(model, "obs")) {
      for (const { passbands, exposures } of this.#channels) {
        const own = passbands.map((passband) => passband.fluxOf(curve, model.resolution.tolerance));
        exposures.forEach((exposure, k) => fluxes[exposure] += own[k % own.length]);
      }
    }
    return (this.#steady = { madeFor, fluxes }).fluxes;
  }

  /** `windows` has each channel's windows. */
  #blobLight(evolution: Evolution, views: ZoneView[], windows: SharedWindow[][][]): BlobLight {
    const fluxes = new Float64Array(this.#count);
    for (const view of views) {
      this.#channels.forEach((channel, c) => {
        const weightings = windows[c].map((own) => (sum: TimeSum) => {
          for (const [from, to, share] of own) view.receive(from, to, share, sum);
        });
        const sums = evolution.sums(fluxesIn(channel, view, evolution), weightings);
        for (let k = 0; k < sums.length; k++) fluxes[channel.exposures[k]] += sums[k];
      });
    }
    return { fluxes };
  }

  #streamLight(evolution: Evolution, views: ZoneView[], windows: SharedWindow[][][]): BlobLight {
    const { stream, start } = evolution.model.plan, rate = launchRate(stream!, evolution.streamParts);
    const bins = new LagBins(evolution, views), weights = new Array<SparseRow>(this.#count);
    // The grid engine takes all passbands in one sum over time. The adaptive engine refines each on its own.
    const groups = Map.groupBy(this.#channels.keys(), (c) => evolution.bandSpacing ? this.#channels[c].deabsorbed : c);
    for (const group of groups.values()) {
      const passbands = group.flatMap((c) => this.#channels[c].passbands), { deabsorbed } = this.#channels[group[0]];
      const means = sumOf(
        views.map((view) =>
          evolution.sums(fluxesIn({ passbands, deabsorbed }, view, evolution), bins.weightings(view))
        ),
      );
      const responses = passbands.map((_, p) => new BlobResponse(bins.edges, (j) => means[j * passbands.length + p]));
      for (const c of group) {
        const { exposures, passbands: { length } } = this.#channels[c], own = responses.splice(0, length);
        exposures.forEach((exposure, k) => {
          const since = windows[c][Math.floor(k / length)].map((
            [a, b, share],
          ): SharedWindow => [a - start, b - start, share]);
          weights[exposure] = own[k % length].weights(rate.times, since);
        });
      }
    }
    return { fluxes: Float64Array.from(weights, (row) => streamFlux(row, rate.rates)), stream: { ...rate, weights } };
  }

  /**
   * The light in each exposure, when time zero lies `delay` later than the exposures count from. `run` has every blob,
   * the main one first. Throws `OutOfReach` if the run does not cover an exposure.
   */
  light(run: Evolution[], receiver: Receiver = ALL_THE_LIGHT, delay = 0): SourceLight {
    const models = run.map(({ model }) => model), coverage = coverageOf(models, receiver);
    if (receiver.incomplete) coverage.to = Infinity;
    const windows = this.#channels.map((channel) =>
      channel.windows.map((given) => {
        const own = shifted(given, delay);
        if (covers(coverage, own)) return sharedWindows(own, coverage);
        throw outOfReach("observations", coverage, own, models[0].scenario.epoch);
      })
    );
    const blobs = (receiver.zone === "all" ? run : run.slice(0, 1)).map((evolution) => {
      const views = viewsOf([evolution.model], receiver);
      return streamOf(evolution.model, receiver)
        ? this.#streamLight(evolution, views, windows)
        : this.#blobLight(evolution, views, windows);
    });
    return { steady: this.#steadyFluxes(models[0]), blobs };
  }

  /** The sum of all that light. */
  fluxes(run: Evolution[], receiver: Receiver = ALL_THE_LIGHT, delay = 0): Float64Array {
    return totalOf(this.light(run, receiver, delay));
  }
}
