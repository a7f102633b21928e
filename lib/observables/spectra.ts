/** Spectra at any times and frequencies. Frequencies are exact; times are interpolated between the kept states. */
import { InputError } from "../errors.ts";
import { LN_REST_FREQUENCY } from "../emission/emitter.ts";
import { gyrofrequency } from "../emission/synchrotron.ts";
import type { History } from "../evolution/history.ts";
import { Series } from "../evolution/series.ts";
import { LIMITS } from "../limits.ts";
import { decadeGrid } from "../numerics/grids.ts";
import { lasting } from "../numerics/pool.ts";
import { largest } from "../numerics/vectors.ts";
import { sampleTimes } from "../scenario/model.ts";
import type { Quantity } from "../scenario/types.ts";
import { eblWarnings } from "./absorption.ts";
import { gatherComponents, steadyLight, varyingLight, varyingNames } from "./components.ts";
import type { Light, Spectra, SpectraQuery, Spectrum, SpectrumQuery } from "./types.ts";
import { parseFrequency, parseList, Viewpoint } from "./viewpoint.ts";

/** Frequencies handled together. It bounds the memory for the states' spectra. */
const BATCH = 512;

/** Ten a decade, from 10 MHz or the slowest gyration to the energy of the fastest electron of the whole run. */
function defaultFrequencies({ segments }: History, { zone, factors }: Viewpoint): Float64Array {
  let lowest = 1e8, highest = 1e20;
  for (const { span, states } of segments) {
    for (const { packed: { [zone]: { start, widths } }, time } of states) {
      if (!widths.length) continue;
      const top = widths.reduce((sum, width) => sum + width, start);
      const base = gyrofrequency(span.geometry(zone, time).magneticField) * factors.frequency;
      if (base > 0) lowest = Math.min(lowest, 1e-3 * base * Math.exp(2 * top));
      highest = Math.max(highest, Math.exp(top + LN_REST_FREQUENCY) * factors.frequency, 30 * base * Math.exp(2 * top));
    }
  }
  return decadeGrid(Math.max(1, lowest), Math.min(highest, 1e36), 10);
}

/** A spectrum is held to the tolerance down to 1% of its peak. `values` are spectra of `width` frequencies each. */
function floorsOf(values: Float64Array, width: number): Float64Array {
  const floors = new Float64Array(values.length);
  for (let first = 0; first < values.length; first += width) {
    floors.fill(0.01 * largest(values.subarray(first, first + width)), first, first + width);
  }
  return floors;
}

/** The light in `rows` rows, one after another in each array. `fill` writes a row of the varying components. */
function lightInRows(
  history: History,
  view: Viewpoint,
  given: ArrayLike<Quantity> | undefined,
  rows: number,
  fill: (series: Series, row: number, out: Float64Array) => void,
): Spectrum {
  const frequency = given === undefined
    ? defaultFrequencies(history, view)
    : parseList("frequencies", given, (value) => parseFrequency("frequencies", value));
  const { model } = history, width = frequency.length, light = varyingLight(view);
  if (rows * width > LIMITS.spectrumValues) {
    throw new InputError(`${rows} times × ${width} frequencies is past the limit of ${LIMITS.spectrumValues} values.`);
  }
  const named = varyingNames(model).map((name): [string, Float64Array] => [name, new Float64Array(rows * width)]);
  for (let first = 0; first < width; first += BATCH) {
    const batch = frequency.subarray(first, first + BATCH), n = batch.length, out = new Float64Array(named.length * n);
    const series = new Series(history.segments, out.length, (state) => {
      const values = lasting.doubles(out.length);
      light(state).forEach((curve, c) => {
        for (let j = 0; j < n; j++) if (batch[j] < curve.highest) values[c * n + j] = curve.at(batch[j]);
      });
      return values;
    }, (values) => floorsOf(values, n));
    const parts = named.map((_, c) => out.subarray(c * n, (c + 1) * n));
    for (let row = 0; row < rows; row++) {
      fill(series, row, out);
      for (let c = 0; c < parts.length; c++) named[c][1].set(parts[c], row * width + first);
    }
  }
  for (const [name, curve] of steadyLight(view)) {
    const spectrum = frequency.map(curve.at), values = new Float64Array(rows * width);
    for (let row = 0; row < rows; row++) values.set(spectrum, row * width);
    named.push([name, values]);
  }
  const warnings = view.frame === "obs" ? eblWarnings(model, largest(frequency)) : [];
  return { frequency, ...gatherComponents(model, named), unit: view.powerUnit, warnings };
}

export function spectrumOf(history: History, query: SpectrumQuery): Spectrum {
  const view = new Viewpoint(history.model, query, ["time", "until", "frequencies"]);
  const from = view.blobTime("time", query.time), to = view.blobTime("until", query.until ?? query.time);
  if (to < from) throw new InputError(`until: ${query.until} is before the time, ${query.time}.`);
  return lightInRows(history, view, query.frequencies, 1, (series, _, out) => {
    if (to > from * (1 + 1e-9)) out.set(series.integrate(from, to, () => 1 / (to - from)));
    else series.at(from, out);
  });
}

export function spectraOf(history: History, query: SpectraQuery): Spectra {
  const view = new Viewpoint(history.model, query, ["times", "frequencies"]);
  const times = query.times === undefined
    ? sampleTimes(history.model)
    : parseList("times", query.times, (value) => view.blobTime("times", value));
  const flat = lightInRows(
    history,
    view,
    query.frequencies,
    times.length,
    (series, row, out) => series.at(times[row], out),
  );
  const { frequency, unit, warnings } = flat, width = frequency.length;
  const rowsOf = (values: Float64Array): Float64Array[] =>
    Array.from(times, (_, row) => values.subarray(row * width, (row + 1) * width));
  const components = Object.fromEntries(
    Object.entries(flat.components).map(([name, values]) => [name, rowsOf(values)]),
  );
  const light: Light<Float64Array[]> = { components, unit, warnings };
  if (flat.externalCompton) light.externalCompton = rowsOf(flat.externalCompton);
  return { time: times.map((time) => time * view.factors.time), frequency, total: rowsOf(flat.total), ...light };
}
