/** Coarse spectra of each new state, which tell how far apart the kept states may lie. */
import { externalLights } from "../emission/external-compton.ts";
import { totalCount } from "../numerics/cells.ts";
import { type Sample, sample, surprise } from "../numerics/cubic.ts";
import { logGrid } from "../numerics/grids.ts";
import { largest } from "../numerics/vectors.ts";
import type { Zone } from "../scenario/types.ts";
import type { State } from "./history.ts";
import type { Span } from "./span.ts";

/** One spectrum, or another set of numbers that share a unit. */
interface Channel {
  zone: Zone;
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

const SYNCHROTRON_PROBES = logGrid(1e3, 1e30, 90), COMPTON_PROBES = logGrid(1e10, 1e33, 54);

function channelsOf(span: Span): Channel[] {
  const spectrum = (zone: Zone, probes: Float64Array, light: (state: State, frequency: number) => number): Channel => ({
    zone,
    radio: probes === SYNCHROTRON_PROBES,
    measure(state: State): Float64Array {
      const values = new Float64Array(probes.length);
      for (let j = 0; j < values.length; j++) values[j] = light(state, probes[j]);
      return values;
    },
  });
  return [
    ...span.zones.flatMap((zone): Channel[] => [
      spectrum(zone, SYNCHROTRON_PROBES, (state, frequency) => state.emitter(zone).synchrotron(frequency)),
      { zone, measure: (state) => Float64Array.of(totalCount(state.cells(zone))) },
      { zone, measure: (state) => moment(state, zone) },
    ]),
    spectrum("blob", COMPTON_PROBES, (state, frequency) => state.emitter("blob").selfCompton(frequency)),
    ...externalLights(span.model).map((light) =>
      spectrum("blob", COMPTON_PROBES, (state, frequency) => light.luminosity(state.emitter("blob").nodes, frequency))
    ),
    { zone: "blob", measure: (state) => state.powers.slice(0, 1) },
    { zone: "blob", measure: (state) => state.powers.slice(1) },
  ];
}

/** Σ N γ², which follows the electrons where there is no field to light them. */
function moment(state: State, zone: Zone): Float64Array {
  const { counts, inverse } = state.emitter(zone).nodes;
  let sum = 0;
  for (let i = 0; i < counts.length; i++) sum += counts[i] / (inverse[i] * inverse[i]);
  return Float64Array.of(sum);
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
    this.#channels.forEach(({ zone, radio }, c) => {
      const { values, logs } = reading[c], last = recent.at(-1)![c], highest = this.#highest[c];
      const peak = largest(values), peakAt = radio ? values.indexOf(peak) : 0;
      const dark = 1e-9 * Math.max(peak, largest(highest));
      const distances = ready ? surprise(recent.map((earlier) => earlier[c]), reading[c]) : undefined;
      for (let j = 0; j < values.length; j++) {
        const size = Math.max(Math.abs(values[j]), Math.abs(last.values[j]));
        const floor = j < peakAt ? 0 : Math.max(Math.min(1e-2 * peak, 5e-2 * highest[j]), 1e-4 * peak);
        if (distances?.[j]) verdict.surprise = Math.max(verdict.surprise, distances[j] / Math.max(size, floor, dark));
        if (Math.min(values[j], last.values[j]) > Math.max(3e-3 * peak, dark)) {
          verdict.change[zone] = Math.max(verdict.change[zone], Math.abs(logs[j] - last.logs[j]));
        }
      }
    });
    return verdict;
  }
}
