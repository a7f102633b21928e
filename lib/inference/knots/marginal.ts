/**
 * The likelihood with the knots integrated out. A zone's response to its knots takes many runs to measure, so it is
 * measured at an anchor, and serves for all the parameters near it: an evaluation then costs one run. A search moves the
 * anchor along with it. A stream needs no such approximation, and its anchor only says where the descent to the best
 * knots starts.
 */
import type { NormalFactor } from "../../numerics/sparse.ts";
import type { EngineChoice } from "../../results/forward-model.ts";
import { corrected, type Correction } from "../correction.ts";
import { type Problem, unlessImpossible } from "../problem.ts";
import { KnotLight } from "./knot-light.ts";
import { KnotPosterior, type Peak } from "./knot-posterior.ts";
import { ZoneProbe, type ZoneResponse } from "./zone-response.ts";

/** Plain data, from which the zones' response follows. */
export interface Anchor {
  /** In the unit cube. */
  point: number[];
  knots: number[];
  /** For each flicker of a zone, how many knots apart those are that move together. */
  strides: number[];
  /**
   * The response changes with the parameters too, and with it the price of the knots' freedom. This is that part of the
   * gradient of the price's logarithm, if it has been measured.
   */
  tilt?: number[];
}

/** The best knots at a point of the unit cube. */
export interface KnotFit {
  /** The parameters' values, without the knots. */
  values: number[];
  posterior: KnotPosterior;
  peak: Peak;
  /** The peak's `occam`, with the anchor's tilt. */
  occam: number;
}

/** How thoroughly an anchor is moved. */
export interface Care {
  /** The knots have settled once the response promises less than this gain in −2 ln L. */
  gain: number;
  /** The most times that the response is measured, and the most runs that one flicker may take for it. */
  measurements: number;
  longestStride: number;
}

/** For a step of a start, which may be far from any minimum, and for a result. */
export const ROUGH: Care = { gain: 0.5, measurements: 2, longestStride: 48 };
export const THOROUGH: Care = { gain: 0.02, measurements: 6, longestStride: Infinity };

/** A first guess at the stride: a zone whose electrons escape within a few steps needs about this many. */
const FIRST_STRIDE = 12;
/** With one response the knots take at most so many steps, each of which is halved at most so often. */
const MOST_STEPS = 8, MOST_HALVINGS = 4;
/** The step in the unit cube over which the tilt is measured. It is long, because the response has rounding in it. */
const TILT_STEP = 3e-3;

const probes = new WeakMap<Problem, ZoneProbe>(), responses = new WeakMap<Anchor, ZoneResponse>();

export class Marginal {
  /** A point uses the nearest. */
  anchors: Anchor[];
  readonly #problem: Problem;
  readonly #engine: EngineChoice;
  readonly #correction: Correction | undefined;
  #last?: { point: number[]; anchor: Anchor; fit: KnotFit };

  constructor(problem: Problem, setting: { engine: EngineChoice; correction?: Correction; anchors?: Anchor[] }) {
    [this.#problem, this.#engine, this.#correction] = [problem, setting.engine, setting.correction];
    this.anchors = setting.anchors ?? [];
  }

  #measure(point: number[], knots: ArrayLike<number>, strides: number[], longest: number): ZoneResponse | undefined {
    const problem = this.#problem;
    if (!problem.drivers.inZones.length) return undefined;
    if (!probes.has(problem)) probes.set(problem, new ZoneProbe(problem));
    return probes.get(problem)!.responseAt([...problem.valuesAt(point), ...Array.from(knots)], strides, longest);
  }

  #responseOf(anchor: Anchor): ZoneResponse | undefined {
    const { point, knots, strides } = anchor;
    const response = responses.get(anchor) ?? this.#measure(point, knots, strides, Math.max(...strides));
    if (response) responses.set(anchor, response);
    return response;
  }

  #anchorFor(point: number[]): Anchor {
    const distance = (anchor: Anchor): number => point.reduce((sum, own, k) => sum + (own - anchor.point[k]) ** 2, 0);
    return this.anchors.reduce((a, b) => distance(b) < distance(a) ? b : a);
  }

  /** From one run, in which the zones have the knots `centre`. */
  #posterior(values: number[], centre: Float64Array, response: ZoneResponse | undefined): KnotPosterior {
    const problem = this.#problem, { drivers, dataSets } = problem, knots = Array.from(centre);
    for (const { places } of drivers.inStreams) for (const place of places) knots[place] = 0;
    const run = problem.lightAt([...values, ...knots], this.#engine);
    const light = new KnotLight(drivers, run, centre, response, this.#correction);
    return new KnotPosterior(dataSets, problem.calibrationsAt(values), problem.knotPriorAt(values), light);
  }

  get #nearFactor(): NormalFactor | undefined {
    return this.#last?.fit.peak.factor;
  }

  /** Throws an `InputError` if the model is impossible there. */
  at(point: number[]): KnotFit {
    const anchor = this.#anchorFor(point), last = this.#last;
    if (last?.anchor === anchor && last.point.every((own, k) => own === point[k])) return last.fit;
    const values = this.#problem.valuesAt(point), centre = Float64Array.from(anchor.knots);
    const posterior = this.#posterior(values, centre, this.#responseOf(anchor));
    const peak = posterior.peak(centre, this.#nearFactor);
    const tilt = anchor.tilt?.reduce((sum, slope, k) => sum + slope * (point[k] - anchor.point[k]), 0) ?? 0;
    // The tilt is only a slope, so far from the anchor it is kept from changing the price by more than a factor of e.
    const fit = { values, posterior, peak, occam: peak.occam * Math.exp(Math.tanh(tilt)) };
    return (this.#last = { point, anchor, fit }).fit;
  }

  /** The cost at some knots, with the light of a run that has them. Infinity if the model is impossible there. */
  exactCost({ values, posterior }: Pick<KnotFit, "values" | "posterior">, knots: Float64Array): number {
    const approximate = posterior.at(knots).cost;
    if (!this.#problem.drivers.inZones.length || approximate === Infinity) return approximate;
    const fluxes = unlessImpossible(() => this.#problem.fluxesAt([...values, ...knots], this.#engine));
    return fluxes ? posterior.at(knots, corrected(fluxes, this.#correction)).cost : Infinity;
  }

  /** Follows one response toward the best knots, checking each step with a run. */
  #improved(values: number[], start: Float64Array, response: ZoneResponse | undefined, care: Care): Float64Array {
    let knots = start;
    for (let step = 0; step < MOST_STEPS; step++) {
      const posterior = this.#posterior(values, knots, response), peak = posterior.peak(knots, this.#nearFactor);
      if (!response) return peak.knots;
      const from = knots, { cost } = posterior.at(from);
      if (cost - peak.cost < care.gain) break;
      for (let halving = 0; knots === from && halving <= MOST_HALVINGS; halving++) {
        const trial = from.map((x, k) => x + (peak.knots[k] - x) / 2 ** halving);
        if (this.exactCost({ values, posterior }, trial) < cost) knots = trial;
      }
      if (knots === from) break;
    }
    return knots;
  }

  /**
   * Replaces the anchors by one at a point, with the best knots there. Without any, the knots start from zero. Throws an
   * `InputError` if the model is impossible there.
   */
  moveTo(point: number[], care: Care): void {
    const { drivers } = this.#problem, values = this.#problem.valuesAt(point);
    const old = this.anchors.length ? this.#anchorFor(point) : undefined;
    let knots: Float64Array = old ? Float64Array.from(old.knots) : new Float64Array(drivers.size);
    let response = old
      ? this.#responseOf(old)
      : this.#measure(point, knots, drivers.inZones.map(() => FIRST_STRIDE), care.longestStride);
    for (let measured = 0; measured < care.measurements; measured++) {
      const from = knots;
      knots = this.#improved(values, knots, response, care);
      if (!response || (measured && knots === from)) break;
      response = this.#measure(point, knots, response.enough, care.longestStride);
    }
    const anchor: Anchor = { point, knots: Array.from(knots), strides: response?.strides ?? [], tilt: old?.tilt };
    if (response) responses.set(anchor, response);
    this.anchors = [anchor];
  }

  /** Measures the tilt of the only anchor, from the response at a step along each parameter that changes the light. */
  measureTilt(): void {
    const problem = this.#problem, [old] = this.anchors, response = this.#responseOf(old), { point, strides } = old;
    if (!response) return;
    const missedAt = (there: number[]): number => {
      const { values, peak } = this.at(there);
      const own = this.#measure(there, peak.knots, strides, Math.max(...strides));
      const posterior = this.#posterior(values, peak.knots, own);
      return Math.log(posterior.asPeak(posterior.at(peak.knots)).occam / peak.occam) || 0;
    };
    const here = unlessImpossible(() => missedAt(point)), values = problem.valuesAt(point);
    const tilt = point.map((coordinate, k) => {
      const step = coordinate < 0.5 ? TILT_STEP : -TILT_STEP, there = point.with(k, coordinate + step);
      if (here === undefined || problem.sameLight(values, problem.valuesAt(there))) return 0;
      const slope = ((unlessImpossible(() => missedAt(there)) ?? here) - here) / step;
      return Number.isFinite(slope) ? slope : 0;
    });
    this.anchors = [{ ...old, tilt }];
    responses.set(this.anchors[0], response);
  }
}
