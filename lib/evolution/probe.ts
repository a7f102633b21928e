/** Coarse spectra of each new state, which tell how far apart the kept states may lie. */
import { totalCount } from "../numerics/cells.ts";
import { type Sample, sample, surprise } from "../numerics/cubic.ts";
import { logGrid } from "../numerics/grids.ts";
import { brief } from "../numerics/pool.ts";
import { largest } from "../numerics/vectors.ts";
import { REST_ENERGY } from "../physics/constants.ts";
import type { Zone } from "../scenario/types.ts";
import type { State } from "./history.ts";
import type { Span } from "./span.ts";

/** One spectrum, or another set of numbers that share a unit. */
interface Channel {
  zone: Zone;
  /** A value below this share of the channel's peak is judged against that level. */
  faint: number;
  /** Whether values below the peak's frequency count however faint they are, as self-absorbed radio light does. */
  radio?: boolean;
  measure(state: State): Float64Array;
}

/** A state's channels. */
export type Reading = Sample[];

/** How a new state compares with those before it. */
export interface Verdict {
  /** The largest relative distance from their extrapolation. Zero until there are enough of them. */
  surprise: number;
  /** In each zone, the largest change of a logarithm since the last. */
  change: Record<Zone, number>;
}

/** The spacing in ln γ at which the electrons themselves are read. */
const ELECTRON_SPACING = 0.5;

/** γ² N smoothed with a cubic B-spline. It follows the electrons that the synchrotron light hides or leaves dark. */
function smoothedElectrons(state: State, zone: Zone): Float64Array {
  const { lnGamma, inverse, counts } = state.emitter(zone).nodes.points;
  const values = brief.doubles(Math.ceil(state.span.model.ceiling / ELECTRON_SPACING) + 12);
  for (let i = 0; i < counts.length; i++) {
    const at = lnGamma[i] / ELECTRON_SPACING, k = at | 0, u = at - k, v = 1 - u;
    const weight = counts[i] / (inverse[i] * inverse[i]);
    values[k] += weight * v * v * v;
    values[k + 1] += weight * (4 - 3 * u * u * (1 + v));
    values[k + 2] += weight * (4 - 3 * v * v * (1 + u));
    values[k + 3] += weight * u * u * u;
  }
  return values;
}

/** Compton light is made of this and the electrons, and needs no probe of its own. */
function synchrotronSpectrum(state: State, zone: Zone, probes: Float64Array): Float64Array {
  const emitter = state.emitter(zone), values = brief.doubles(probes.length), end = Math.exp(emitter.synchrotronEnd);
  for (let j = 0; j < probes.length && probes[j] < end; j++) values[j] = emitter.synchrotron(probes[j]);
  return values;
}

function channelsOf(span: Span): Channel[] {
  const probes = logGrid(1e4, 1e28, span.model.scenario.accuracy === "draft" ? 40 : 72);
  const count = (state: State, zone: Zone): number => totalCount(state.cells(zone));
  // The ledger's rates matter once they could change the blob's content within the stage.
  const rates = (values: Float64Array, content: number): Float64Array =>
    Float64Array.of(...values, content / span.stage.duration);
  const restEnergy = (state: State): number => REST_ENERGY * count(state, "blob");
  return [
    ...span.zones.flatMap((zone): Channel[] => [
      {
        zone,
        faint: span.model.resolution.promise / 5,
        radio: true,
        measure: (state) => synchrotronSpectrum(state, zone, probes),
      },
      { zone, faint: 0.3, measure: (state) => smoothedElectrons(state, zone) },
      { zone, faint: 1, measure: (state) => Float64Array.of(count(state, zone)) },
    ]),
    { zone: "blob", faint: 0.3, measure: (state) => rates(state.powers.subarray(0, 1), count(state, "blob")) },
    { zone: "blob", faint: 0.3, measure: (state) => rates(state.powers.subarray(1), restEnergy(state)) },
    ...span.model.fields.map((_, f): Channel => (
      { zone: "blob", faint: 1, measure: (state) => Float64Array.of(span.fieldDensities(state.time)[f]) }
    )),
  ];
}

export class Probe {
  readonly #channels: Channel[];
  /** The last four accepted readings, and each value's highest so far. */
  readonly #recent: Reading[] = [];
  #highest: Float64Array[] = [];

  constructor(span: Span) {
    this.#channels = channelsOf(span);
  }

  read(state: State): Reading {
    return this.#channels.map((channel) => sample(state.time, channel.measure(state)));
  }

  accept(reading: Reading): void {
    if (this.#recent.push(reading) > 4) this.#recent.shift();
    if (!this.#highest.length) this.#highest = reading.map(({ values }) => new Float64Array(values.length));
    reading.forEach(({ values }, c) => {
      const highest = this.#highest[c];
      for (let j = 0; j < values.length; j++) if (values[j] > highest[j]) highest[j] = values[j];
    });
  }

  /**
   * A value is judged against itself, unless it is faint both in its spectrum (under 1% of the peak) and in its light
   * curve (under 5% of the peak so far), or is very faint in either.
   */
  judge(reading: Reading): Verdict {
    const recent = this.#recent, verdict = { surprise: 0, change: { blob: 0, accelerator: 0 } };
    // The state at time zero may be empty, and no smooth curve of logarithms starts there.
    const ready = recent.length === 4 && recent[0][0].time > 0;
    this.#channels.forEach(({ zone, faint, radio }, c) => {
      const { values, logs } = reading[c], last = recent.at(-1)![c], highest = this.#highest[c];
      const peak = largest(values), peakAt = radio ? values.indexOf(peak) : 0;
      const dark = 1e-9 * Math.max(peak, largest(highest));
      const distances = ready ? surprise(recent.map((earlier) => earlier[c]), reading[c]) : undefined;
      for (let j = 0; j < values.length; j++) {
        const size = Math.max(Math.abs(values[j]), Math.abs(last.values[j]));
        const floor = j < peakAt ? 0 : Math.max(Math.min(1e-2 * peak, 5e-2 * highest[j]), faint * peak);
        if (distances?.[j]) verdict.surprise = Math.max(verdict.surprise, distances[j] / Math.max(size, floor, dark));
        if (Math.min(values[j], last.values[j]) > Math.max(0.5 * faint * peak, 3e-3 * peak, dark)) {
          verdict.change[zone] = Math.max(verdict.change[zone], Math.abs(logs[j] - last.logs[j]));
        }
      }
    });
    return verdict;
  }
}
