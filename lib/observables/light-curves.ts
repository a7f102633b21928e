/** Light curves over a band or at one frequency. */
import { InputError, oneOf } from "../errors.ts";
import type { History, State } from "../evolution/history.ts";
import { type Floors, Series } from "../evolution/series.ts";
import { LIMITS } from "../limits.ts";
import { linearGrid } from "../numerics/grids.ts";
import { integrateAdaptively } from "../numerics/quadrature.ts";
import { JANSKY, PLANCK } from "../physics/constants.ts";
import { formatNumber, parseQuantity } from "../physics/units.ts";
import { checkBand, MEASURE_UNITS, MEASURES } from "../scenario/bands.ts";
import { radiusAt, sampleTimes, spanOf } from "../scenario/model.ts";
import type { Band, Measure } from "../scenario/types.ts";
import { eblWarnings, opacityWarnings } from "./absorption.ts";
import { type Curve, gatherComponents, steadyLight, varyingLight, varyingNames } from "./components.ts";
import { LightCrossing } from "./light-crossing.ts";
import type { LightCurve, LightCurveQuery } from "./types.ts";
import { parseFrequency, parseList, Viewpoint } from "./viewpoint.ts";

/** The measures' units in the source's and the blob's frames. */
const LUMINOSITY_UNITS: Partial<Record<Measure, string>> = {
  energyFlux: "erg / s",
  photonFlux: "1 / s",
  fluxDensity: "erg / (s Hz)",
};

/** What a spectrum ν F_ν gives in a band or at a frequency. */
function measureCurve(curve: Curve, band: Band<number>, measure: Measure, tolerance: number): number {
  if ("at" in band) {
    const value = curve.at(band.at);
    return measure === "energyFlux" ? value : value / band.at / (measure === "jansky" ? JANSKY : 1);
  }
  const from = Math.max(band.from, curve.lowest), to = Math.min(band.to, curve.highest);
  if (!(to > from)) return 0;
  const integrand = (lnFrequency: number): number => {
    const frequency = Math.max(from, Math.min(to, Math.exp(lnFrequency)));
    return curve.at(frequency) / (measure === "photonFlux" ? PLANCK * frequency : 1);
  };
  return Math.max(0, integrateAdaptively(integrand, Math.log(from), Math.log(to), 2, tolerance));
}

/** The blob times to list: those asked for, even steps, or the samples' and then on to `end` at their last spacing. */
function timesOf(view: Viewpoint, { times, step }: LightCurveQuery, end: number): Float64Array {
  if (times !== undefined && step !== undefined) throw new InputError("Give step or times, not both.");
  if (times !== undefined) return parseList("times", times, (value) => view.blobTime("times", value, end));
  if (step !== undefined) {
    const given = parseQuantity("step", step, "time"), size = given / view.factors.time;
    if (!(size >= end / LIMITS.samples)) {
      const least = formatNumber(end * view.factors.time / LIMITS.samples);
      throw new InputError(`step: expected at least ${least} s, which gives ${LIMITS.samples} rows; found ${given} s.`);
    }
    return new Float64Array(Math.floor(end / size * (1 + 1e-9)) + 1).map((_, i) => Math.min(end, i * size));
  }
  const samples = sampleTimes(view.model), last = samples.at(-1)!;
  if (end <= last * (1 + 1e-9)) return samples;
  const count = Math.max(
    20,
    Math.min(Math.ceil((end - last) / (last - samples.at(-2)!)), Math.max(2000, samples.length)),
  );
  const all = new Float64Array(samples.length + count);
  all.set(samples);
  all.set(linearGrid(last, end, count + 1), samples.length - 1);
  return all;
}

/** The band that a question names. */
export function bandOf(query: Band, measure?: Measure): Band<number> {
  const given = query as Record<string, unknown>;
  const [at, from, to] = ["at", "from", "to"].map((key) =>
    given[key] === undefined ? undefined : parseFrequency(key, given[key])
  );
  return checkBand("light curve", { at, from, to }, measure);
}

/** Answers questions for light curves. It keeps the last bands' values at the states, so asking again is quick. */
export class LightCurves {
  readonly #history: History;
  readonly #recent = new Map<string, [series: Series, warnings: string[]]>();

  constructor(history: History) {
    this.#history = history;
  }

  #series(view: Viewpoint, band: Band<number>, measure: Measure): [Series, string[]] {
    const key = JSON.stringify([view.frame, view.zone, band, measure]), { model, segments } = this.#history;
    if (!this.#recent.has(key)) {
      if (this.#recent.size >= 32) this.#recent.clear();
      const light = varyingLight(view), { tolerance } = model.resolution;
      const inBand = (state: State): Float64Array =>
        Float64Array.from(light(state), (curve) => measureCurve(curve, band, measure, tolerance));
      // A light curve is held to the tolerance down to 5% of its peak. A flash before the first sample would hide the rest.
      let floor: Float64Array | undefined;
      const floors: Floors = (values, series) =>
        floor ??= new Float64Array(values.length).fill(
          0.05 * (series.highestFrom(sampleTimes(model)[1]) || series.highestFrom(0)),
        );
      const top = "at" in band ? band.at : band.to,
        warnings = [
          ...view.zone === "blob" ? opacityWarnings(this.#history, top / view.factors.frequency, "in this band") : [],
          ...view.frame === "obs" ? eblWarnings(model, top) : [],
        ];
      this.#recent.set(key, [new Series(segments, varyingNames(model).length, inBand, floors), warnings]);
    }
    return this.#recent.get(key)!;
  }

  answer(query: LightCurveQuery): LightCurve {
    const { model } = this.#history, { stages, duration } = model;
    const view = new Viewpoint(model, query, ["name", "at", "from", "to", "measure", "lightCrossing", "step", "times"]);
    const measure = oneOf("measure", query.measure ?? "energyFlux", MEASURES), band = bandOf(query, measure);
    const unit = (view.frame === "obs" ? MEASURE_UNITS : LUMINOSITY_UNITS)[measure];
    if (!unit) {
      throw new InputError(`measure: jansky is for the obs frame. Use fluxDensity in the ${view.frame} frame.`);
    }
    const crossing = query.lightCrossing ? new LightCrossing(this.#history, view.zone) : undefined;
    const blobTime = timesOf(view, query, crossing?.end ?? duration), count = blobTime.length;

    const [series, warnings] = this.#series(view, band, measure), out = new Float64Array(series.width);
    const named = varyingNames(model).map((name): [string, Float64Array] => [name, new Float64Array(count)]);
    const stageEnds = Float64Array.from(stages, (stage) => stage.offset + stage.duration);
    const time = new Float64Array(count), radius = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      if (crossing) crossing.arriving(series, blobTime[i], out);
      else series.at(blobTime[i], out);
      for (let c = 0; c < out.length; c++) named[c][1][i] = out[c];
      const stage = stages[spanOf(stageEnds, blobTime[i])];
      radius[i] = radiusAt(stage, Math.min(blobTime[i], duration) - stage.offset);
      time[i] = blobTime[i] * view.factors.time;
    }
    for (const [name, curve] of steadyLight(view)) {
      named.push([name, new Float64Array(count).fill(measureCurve(curve, band, measure, model.resolution.tolerance))]);
    }
    const { total, ...parts } = gatherComponents(model, named);
    return { time, flux: total, ...parts, blobTime, radius, unit, warnings: [...warnings] };
  }
}

/** A light curve's flux without its steady components. */
export function varyingFlux({ components: { synchrotron, ssc }, externalCompton }: LightCurve): Float64Array {
  return synchrotron.map((value, i) => value + ssc[i] + (externalCompton?.[i] ?? 0));
}
