/** Light curves over a band or at one frequency. */
import { InputError, oneOf } from "../errors.ts";
import { lightCurveFloors } from "../engines/adaptive/history/evolution.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { Series } from "../engines/adaptive/history/series.ts";
import type { State } from "../engines/adaptive/history/state.ts";
import { LIMITS } from "../limits.ts";
import { linearGrid } from "../numerics/grids.ts";
import { Passband } from "../observer/passband.ts";
import { formatNumber, parseQuantity } from "../physics/units.ts";
import { processesOf } from "../processes/list.ts";
import { checkBand, type FluxMeasure, MEASURE_UNITS, MEASURES } from "../scenario/bands.ts";
import type { Band, Measure } from "../scenario/types.ts";
import { eblWarnings, opacityWarnings } from "../diagnostics/absorption-warnings.ts";
import { Components } from "./components.ts";
import { indexCurve } from "./index-curve.ts";
import { parseFrequency, parseList } from "./options.ts";
import type { LightCurve, LightCurveQuery } from "./types.ts";
import { type Part, Viewpoint } from "./viewpoint.ts";

/** The measures' units in the source's and the blob's frames. */
const LUMINOSITY_UNITS: Partial<Record<Measure, string>> = {
  energyFlux: "erg / s",
  photonFlux: "1 / s",
  fluxDensity: "erg / (s Hz)",
};
/**
 * After the last sample, the delayed light gets at least the first number of rows. It gets at most the second number,
 * or as many as there are samples.
 */
const TAIL_ROWS = [20, 2000];
/** How many bands' values at the states are kept. */
const KEPT_BANDS = 32;

/**
 * The times to list: those asked for, or even steps, or else the samples' times, continued at their last spacing until
 * the last light arrives.
 */
function timesOf(viewpoint: Viewpoint, { times, step }: LightCurveQuery): Float64Array {
  if (times !== undefined && step !== undefined) throw new InputError("Give step or times, not both.");
  if (times !== undefined) return parseList("times", times, viewpoint.timeReader("times"));
  const samples = viewpoint.sampleTimes(), [start] = samples, last = samples.at(-1)!, { end } = viewpoint;
  if (step !== undefined) {
    const size = parseQuantity("step", step, "time"), least = (end - start) / LIMITS.samples;
    if (!(size >= least)) {
      throw new InputError(
        `step: expected at least ${formatNumber(least)} s, which gives ${LIMITS.samples} rows; found ${size} s.`,
      );
    }
    const rows = Math.floor((end - start) / size * (1 + 1e-9)) + 1;
    return new Float64Array(rows).map((_, i) => Math.min(end, start + i * size));
  }
  if (end - start <= (last - start) * (1 + 1e-9)) return samples;
  const wanted = Math.ceil((end - last) / (last - samples.at(-2)!));
  const count = Math.max(TAIL_ROWS[0], Math.min(wanted, Math.max(TAIL_ROWS[1], samples.length)));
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

/** Each process's light in a band, as a series over a part's states. */
function bandSeries({ history, view }: Part, passband: Passband): Series {
  const { model, segments } = history;
  const inBand = (state: State): Float64Array =>
    Float64Array.from(view.light(state), (curve) => passband.fluxOf(curve, model.resolution.tolerance));
  return new Series(segments, processesOf(model).length, inBand, lightCurveFloors(history));
}

/** Answers questions for light curves. It keeps the last bands' values at the states, so asking again is quick. */
export class LightCurves {
  readonly #run: History[];
  readonly #recent = new Map<string, { series: Series; warnings: string[] }>();

  constructor(run: History[]) {
    this.#run = run;
  }

  #inBand(part: Part, band: Band<number>, measure: FluxMeasure): { series: Series; warnings: string[] } {
    const { history, view } = part,
      key = JSON.stringify([history.model.plan.name, view.frame, view.zone, band, measure]);
    if (!this.#recent.has(key)) {
      if (this.#recent.size >= KEPT_BANDS * this.#run.length) this.#recent.clear();
      const top = "at" in band ? band.at : band.to;
      const warnings = view.zone === "blob" ? opacityWarnings(history, view.frame, top) : [];
      this.#recent.set(key, { series: bandSeries(part, new Passband(band, measure)), warnings });
    }
    return this.#recent.get(key)!;
  }

  /** With `until`, each row is the mean from its time to the one at the same place there. */
  answer(query: LightCurveQuery): LightCurve {
    const keys = ["name", "at", "from", "to", "measure", "lightCrossing", "step", "times", "until"];
    const viewpoint = new Viewpoint(this.#run, query, keys), { frame, parts } = viewpoint;
    const measure = oneOf("measure", query.measure ?? "energyFlux", MEASURES), band = bandOf(query, measure);
    if (measure === "photonIndex") {
      const curveAt = (at: number): LightCurve =>
        this.answer({ ...query, from: undefined, to: undefined, at, measure: "energyFlux" });
      return indexCurve(band as { from: number; to: number }, curveAt, query.times !== undefined);
    }
    const unit = (frame === "obs" ? MEASURE_UNITS : LUMINOSITY_UNITS)[measure];
    if (!unit) throw new InputError(`measure: jansky is for the obs frame. Use fluxDensity in the ${frame} frame.`);
    const time = timesOf(viewpoint, query), until = viewpoint.windowEnds(time, query.until);

    const components = new Components(viewpoint, 1, time, until), warnings: string[] = [];
    for (const part of parts) {
      const found = this.#inBand(part, band, measure);
      components.addPart(part, found.series);
      warnings.push(...found.warnings);
    }
    const [{ history: { model }, view }] = parts, { timeline, resolution } = model;
    const { total, ...named } = components.gather((curve) =>
      Float64Array.of(new Passband(band, measure).fluxOf(curve, resolution.tolerance))
    );
    const blobTime = time.map((t) => view.blobTime(t));
    const radius = blobTime.map((t) => {
      const { span, local } = timeline.locate(t);
      return span.radius(local);
    });
    if (frame === "obs") warnings.push(...eblWarnings(model, "at" in band ? band.at : band.to));
    return { time, flux: total, ...named, blobTime, radius, unit, ...viewpoint.coverage(until, warnings) };
  }
}
