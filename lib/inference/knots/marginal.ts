/**
 * The likelihood with the knots integrated out. A zone's response to its knots takes many runs to measure, so it is
 * measured at an anchor, with its trend in each parameter, and serves for all the parameters nearby: an evaluation then
 * costs one run. A search moves the anchor along with it. A stream needs no such approximation, and its anchor only says
 * where the descent to the best knots starts.
 */
import type { NormalFactor } from "../../numerics/sparse.ts";
import type { EngineChoice } from "../../results/forward-model.ts";
import { corrected, type Correction } from "../correction.ts";
import { type Problem, unlessImpossible } from "../problem.ts";
import { KnotLight } from "./knot-light.ts";
import { KnotPosterior, type Peak } from "./knot-posterior.ts";
import { knotsNear, type Site, type Slopes, type TrendSite, ZoneResponses } from "./zone-responses.ts";

/** Plain data, from which the zones' response follows. */
export interface Anchor extends Site {
  /** Where the response's trends were measured, if they have been. */
  trendSite?: TrendSite;
}

/** The best knots at a point of the unit cube. */
export interface KnotFit {
  /** The parameters' values, without the knots. */
  values: number[];
  posterior: KnotPosterior;
  peak: Peak;
  /** The price of the knots' freedom. Away from the anchor it is a better estimate than the peak's own. */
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
/**
 * A trend is measured over its parameter's σ with the others held, within these shares of its prior. A shorter step would
 * magnify the response's noise across the posterior, and a longer one would feel the response's curvature.
 */
const TREND_STEPS = [3e-3, 0.05];

export class Marginal {
  /** A point uses the nearest. */
  anchors: Anchor[];
  readonly #problem: Problem;
  readonly #engine: EngineChoice;
  readonly #correction: Correction | undefined;
  /** Undefined if only streams flicker. */
  readonly #responses: ZoneResponses | undefined;
  #last?: { point: number[]; anchor: Anchor; fit: KnotFit };

  constructor(problem: Problem, setting: { engine: EngineChoice; correction?: Correction; anchors?: Anchor[] }) {
    [this.#problem, this.#engine, this.#correction] = [problem, setting.engine, setting.correction];
    this.anchors = setting.anchors ?? [];
    this.#responses = problem.drivers.inZones.length ? ZoneResponses.of(problem) : undefined;
  }

  #anchorFor(point: number[]): Anchor {
    const distance = (anchor: Anchor): number => point.reduce((sum, own, k) => sum + (own - anchor.point[k]) ** 2, 0);
    return this.anchors.reduce((a, b) => distance(b) < distance(a) ? b : a);
  }

  /** From one run, in which the zones have the knots `centre`. */
  #posterior(values: number[], centre: Float64Array, slopes: Slopes | undefined): KnotPosterior {
    const problem = this.#problem, { drivers, dataSets } = problem, knots = Array.from(centre);
    for (const { places } of drivers.inStreams) for (const place of places) knots[place] = 0;
    const run = problem.lightAt([...values, ...knots], this.#engine);
    const light = new KnotLight(drivers, run, centre, slopes, this.#correction);
    return new KnotPosterior(dataSets, problem.calibrationsAt(values), problem.knotPriorAt(values), light);
  }

  get #nearFactor(): NormalFactor | undefined {
    return this.#last?.fit.peak.factor;
  }

  /** Throws an `InputError` if the model is impossible there. */
  at(point: number[]): KnotFit {
    const anchor = this.#anchorFor(point), last = this.#last;
    if (last?.anchor === anchor && last.point.every((own, k) => own === point[k])) return last.fit;
    const values = this.#problem.valuesAt(point), centre = knotsNear(anchor, point, anchor.trendSite);
    const posteriorWith = (trend: number): KnotPosterior =>
      this.#posterior(values, centre, this.#responses?.near(anchor, point, anchor.trendSite, trend));
    const posterior = posteriorWith(1), peak = posterior.peak(centre, this.#nearFactor);
    // A response that shifts in time keeps its price, but one that is extended along its trend sharpens, to either side.
    // So only the part of the price that is linear in the trends is kept.
    const [none, reversed] = [0, -1].map((trend) =>
      anchor.trendSite ? posteriorWith(trend).occamAt(peak.knots) : peak.occam
    );
    const fit = { values, posterior, peak, occam: Math.max(0, none + (peak.occam - reversed) / 2) };
    return (this.#last = { point, anchor, fit }).fit;
  }

  /** The cost at some knots, with the light of a run that has them. Infinity if the model is impossible there. */
  exactCost({ values, posterior }: Pick<KnotFit, "values" | "posterior">, knots: Float64Array): number {
    const approximate = posterior.at(knots).cost;
    if (!this.#responses || approximate === Infinity) return approximate;
    const fluxes = unlessImpossible(() => this.#problem.fluxesAt([...values, ...knots], this.#engine));
    return fluxes ? posterior.at(knots, corrected(fluxes, this.#correction)).cost : Infinity;
  }

  /** Follows one response toward the best knots, checking each step with a run. */
  #improved(values: number[], start: Float64Array, slopes: Slopes | undefined, care: Care): Float64Array {
    let knots = start;
    for (let step = 0; step < MOST_STEPS; step++) {
      const posterior = this.#posterior(values, knots, slopes), peak = posterior.peak(knots, this.#nearFactor);
      if (!slopes) return peak.knots;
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
    const { drivers } = this.#problem, values = this.#problem.valuesAt(point), responses = this.#responses;
    const siteWith = (knots: ArrayLike<number>, strides: number[]): Site =>
      responses?.siteAt({ point, knots: Array.from(knots), strides }, care.longestStride) ??
        { point, knots: Array.from(knots), strides };
    const old: Anchor = this.anchors.length
      ? this.#anchorFor(point)
      : siteWith(new Float64Array(drivers.size), drivers.inZones.map(() => FIRST_STRIDE));
    let site: Site = old;
    for (let measured = 0; measured < (responses ? care.measurements : 1); measured++) {
      const from = knotsNear(site, point, old.trendSite);
      const knots = this.#improved(values, from, responses?.near(site, point, old.trendSite), care);
      if (measured && knots === from) break;
      site = siteWith(knots, responses?.enoughStrides(site) ?? []);
    }
    this.anchors = [{ ...site, trendSite: old.trendSite }];
  }

  /** Makes the only anchor the place where the response's trends are measured. Says whether there are any. */
  renewTrends(): boolean {
    if (!this.#responses) return false;
    const problem = this.#problem, [{ trendSite: _, ...site }] = this.anchors, { point } = site;
    this.anchors = [site];
    const here = this.at(point), { knots } = here.peak, [shortest, longest] = TREND_STEPS;
    const residualsOf = (
      { values, peak }: KnotFit,
    ): number[] => [...problem.termsOf(peak.fluxes, values).residuals, ...peak.innovations];
    const base = residualsOf(here);
    const drifts = point.flatMap((coordinate, parameter): TrendSite["drifts"] => {
      const first = coordinate < 0.5 ? shortest : -shortest, there = point.with(parameter, coordinate + first);
      const moved = !problem.sameLight(here.values, problem.valuesAt(there)) && unlessImpossible(() => this.at(there));
      if (!moved) return [];
      const sigmas = Math.sqrt(residualsOf(moved).reduce((sum, own, i) => sum + (own - base[i]) ** 2, 0));
      const step = first * Math.min(longest / shortest, Math.max(1, 1 / sigmas));
      return [{ parameter, step, slopes: Array.from(moved.peak.knots, (x, n) => (x - knots[n]) / first) }];
    });
    this.anchors = [{ ...site, trendSite: { ...site, drifts } }];
    return true;
  }
}
