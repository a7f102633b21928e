/** Spectra at any times and frequencies. Frequencies are exact; times are interpolated between the kept states. */
import { gyrofrequency } from "../emission/synchrotron.ts";
import { InputError } from "../errors.ts";
import { spectrumFloors } from "../engines/adaptive/history/evolution.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { Series } from "../engines/adaptive/history/series.ts";
import { LIMITS } from "../limits.ts";
import { decadeGrid } from "../numerics/grids.ts";
import { lasting } from "../numerics/pool.ts";
import { largest } from "../numerics/vectors.ts";
import { LN_REST_FREQUENCY } from "../physics/constants.ts";
import { processesOf } from "../processes/list.ts";
import type { Quantity } from "../scenario/types.ts";
import { eblWarnings } from "../diagnostics/absorption-warnings.ts";
import { Components } from "./components.ts";
import { parseFrequency, parseList } from "./options.ts";
import type { Spectra, SpectraQuery, Spectrum, SpectrumQuery } from "./types.ts";
import { type Part, Viewpoint } from "./viewpoint.ts";

/** Frequencies handled together. It bounds the memory for the states' spectra. */
const BATCH = 512;
/** Synchrotron light shows from the first to the second multiple of the fastest electron's γ² ν_B. */
const SYNCHROTRON_REACH = [1e-3, 30];

/**
 * Ten frequencies a decade, from 100 MHz or the lowest gyrofrequency up to the energy of the whole run's fastest
 * electron.
 */
function defaultFrequencies(parts: Part[]): Float64Array {
  let lowest = 1e8, highest = 1e20;
  for (const { history, view } of parts) {
    for (const state of history.segments.flatMap(({ states }) => states)) {
      const { start, widths } = state.packed[view.zone];
      if (!widths.length) continue;
      const top = widths.reduce((sum, width) => sum + width, start), shift = view.factors(state).frequency;
      const critical = gyrofrequency(state.span.geometry(view.zone, state.time).magneticField) * Math.exp(2 * top);
      if (critical > 0) lowest = Math.min(lowest, SYNCHROTRON_REACH[0] * critical * shift);
      highest = Math.max(highest, Math.exp(top + LN_REST_FREQUENCY) * shift, SYNCHROTRON_REACH[1] * critical * shift);
    }
  }
  return decadeGrid(Math.max(1, lowest), Math.min(highest, 1e36), 10);
}

/** The spectrum of each process at these places in the list in turn, as a series over a part's states. */
function spectrumSeries({ history: { segments }, view }: Part, frequencies: Float64Array, places: number[]): Series {
  const n = frequencies.length, width = places.length * n;
  return new Series(segments, width, (state) => {
    const values = lasting.doubles(width), curves = view.light(state);
    places.forEach((place, c) => {
      const curve = curves[place];
      for (let j = 0; j < n; j++) if (frequencies[j] < curve.highest) values[c * n + j] = curve.at(frequencies[j]);
    });
    return values;
  }, spectrumFloors(n));
}

/** The light at each time, or its mean from there to `until`, one row after another in each array. */
function lightInRows(
  viewpoint: Viewpoint,
  given: ArrayLike<Quantity> | undefined,
  times: Float64Array,
  until: Float64Array,
): Spectrum {
  const { parts, frame, powerUnit: unit } = viewpoint;
  const frequency = given === undefined
    ? defaultFrequencies(parts)
    : parseList("frequencies", given, (value) => parseFrequency("frequencies", value));
  const rows = times.length, width = frequency.length;
  if (rows * width > LIMITS.spectrumValues) {
    throw new InputError(`${rows} times × ${width} frequencies is past the limit of ${LIMITS.spectrumValues} values.`);
  }
  const components = new Components(viewpoint, width, times, until);
  for (const part of parts) {
    const processes = processesOf(part.history.model);
    for (const places of Map.groupBy(processes.keys(), (place) => Boolean(processes[place].cornered)).values()) {
      for (let first = 0; first < width; first += BATCH) {
        components.addPart(part, spectrumSeries(part, frequency.subarray(first, first + BATCH), places), first, places);
      }
    }
  }
  const warnings = frame === "obs" ? eblWarnings(parts[0].history.model, largest(frequency)) : [];
  return {
    frequency,
    ...components.gather((curve) => frequency.map(curve.at)),
    unit,
    ...viewpoint.coverage(until, warnings),
  };
}

export function spectrumOf(run: History[], query: SpectrumQuery): Spectrum {
  const viewpoint = new Viewpoint(run, query, ["time", "until", "frequencies", "lightCrossing"]);
  const times = Float64Array.of(viewpoint.timeReader("time")(query.time));
  const until = viewpoint.windowEnds(times, query.until === undefined ? undefined : [query.until]);
  return lightInRows(viewpoint, query.frequencies, times, until);
}

export function spectraOf(run: History[], query: SpectraQuery): Spectra {
  const viewpoint = new Viewpoint(run, query, ["times", "until", "frequencies", "lightCrossing"]);
  const time = query.times === undefined
    ? viewpoint.sampleTimes()
    : parseList("times", query.times, viewpoint.timeReader("times"));
  const { frequency, ...flat } = lightInRows(
    viewpoint,
    query.frequencies,
    time,
    viewpoint.windowEnds(time, query.until),
  );
  const width = frequency.length;
  /** Every array of the answer, at any depth, as a list of its rows. */
  const inRows = (value: unknown): unknown => {
    if (value instanceof Float64Array) {
      return Array.from(time, (_, row) => value.subarray(row * width, (row + 1) * width));
    }
    if (typeof value !== "object" || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value!).map(([key, inner]) => [key, inRows(inner)]));
  };
  return { time, frequency, ...inRows(flat) as Omit<Spectra, "time" | "frequency"> };
}
