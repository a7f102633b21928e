/** The zones' responses to their knots at the sites where a fit has measured them, and their trends in the parameters. */
import { RowBuilder, type SparseRow } from "../../numerics/sparse.ts";
import { type Problem, unlessImpossible } from "../problem.ts";
import { ZoneProbe, type ZoneResponse } from "./zone-probe.ts";

/** Where a response is measured. Plain data. */
export interface Site {
  /** In the unit cube. */
  point: number[];
  knots: number[];
  /** For each flicker of a zone, how many knots apart those are that move together. */
  strides: number[];
}

export type Slopes = ZoneResponse["slopes"];

/** The step in the unit cube over which a trend is measured. It is long, because a response has rounding in it. */
const TREND_STEP = 3e-3;
/** A trend levels off at about this distance in the unit cube, over which a radius or a field typically changes by 60%. */
const TREND_REACH = 0.1;
/** So many responses, and so many sets of trends, are kept. A fit has up to six modes, and a descent needs two more. */
const KEPT = 8;

/** Keeps the values that were last asked for. */
class Recent<Value> {
  readonly #values = new Map<string, Value>();
  readonly #keys = new WeakMap<number[], string>();

  get({ point, knots, strides }: Site, make: () => Value): Value {
    if (!this.#keys.has(knots)) this.#keys.set(knots, knots.join());
    const key = `${point}|${strides}|${this.#keys.get(knots)}`, value = this.#values.get(key) ?? make();
    this.#values.delete(key);
    if (this.#values.set(key, value).size > KEPT) this.#values.delete(this.#values.keys().next().value!);
    return value;
  }
}

const known = new WeakMap<Problem, ZoneResponses>();

export class ZoneResponses {
  readonly #problem: Problem;
  readonly #probe: ZoneProbe;
  readonly #responses = new Recent<ZoneResponse>();
  /** For each parameter that changes the light: the slopes' derivatives by its coordinate. */
  readonly #trends = new Recent<[parameter: number, trend: Slopes][]>();

  private constructor(problem: Problem) {
    [this.#problem, this.#probe] = [problem, new ZoneProbe(problem)];
  }

  /** All of a problem's work shares one, so that a response is measured only once in each worker. */
  static of(problem: Problem): ZoneResponses {
    return known.get(problem) ?? known.set(problem, new ZoneResponses(problem)).get(problem)!;
  }

  #measure({ point, knots, strides }: Site, longest?: number): ZoneResponse {
    return this.#probe.responseAt([...this.#problem.valuesAt(point), ...knots], strides, longest);
  }

  #at(site: Site): ZoneResponse {
    return this.#responses.get(site, () => this.#measure(site));
  }

  /** The site with its strides lengthened until they are enough, or have reached `longest`. */
  siteAt(first: Site, longest: number): Site {
    const response = this.#measure(first, longest), site = { ...first, strides: response.strides };
    this.#responses.get(site, () => response);
    return site;
  }

  enoughStrides(site: Site): number[] {
    return this.#at(site).enough;
  }

  /** Σ weight × slopes. */
  #sumOf(terms: [weight: number, slopes: Slopes][]): Slopes {
    const row = new RowBuilder(this.#problem.drivers.size);
    return new Map(Array.from(terms[0][1], ([blob, rows]): [number, SparseRow[]] => [
      blob,
      rows.map((_, i) => {
        for (const [weight, slopes] of terms) row.addRow(slopes.get(blob)![i], weight);
        return row.take();
      }),
    ]));
  }

  #trendsAt(site: Site): [parameter: number, trend: Slopes][] {
    const problem = this.#problem, { point } = site;
    return this.#trends.get(site, () =>
      point.flatMap((coordinate, k): [number, Slopes][] => {
        const step = coordinate < 0.5 ? TREND_STEP : -TREND_STEP, there = point.with(k, coordinate + step);
        if (problem.sameLight(problem.valuesAt(point), problem.valuesAt(there))) return [];
        const moved = unlessImpossible(() => this.#measure({ ...site, point: there }));
        return moved ? [[k, this.#sumOf([[1 / step, moved.slopes], [-1 / step, this.#at(site).slopes]])]] : [];
      }));
  }

  /** The slopes of a site, carried to a point nearby along `share` times the trends of `trendSite`, if there is one. */
  near(site: Site, point: number[], trendSite?: Site, share = 1): Slopes {
    const { slopes } = this.#at(site);
    if (!trendSite || !share || point.every((own, k) => own === site.point[k])) return slopes;
    const terms = this.#trendsAt(trendSite).map((
      [k, trend],
    ): [number, Slopes] => [share * TREND_REACH * Math.tanh((point[k] - site.point[k]) / TREND_REACH), trend]);
    return this.#sumOf([[1, slopes], ...terms]);
  }
}
