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

/** Where the trends of a response are measured. Each is taken along the way that the best knots go with its parameter. */
export interface TrendSite extends Site {
  /**
   * For each parameter that changes the light: its index, the step of its coordinate over which the trend is measured, and
   * the best knots' derivatives by that coordinate.
   */
  drifts: { parameter: number; step: number; slopes: number[] }[];
}

export type Slopes = ZoneResponse["slopes"];

/** A trend levels off at about this distance in the unit cube, which is a descent's longest step. */
const TREND_REACH = 0.25;
/** So many responses, and so many sets of trends, are kept. A fit has up to six modes, and a descent needs two more. */
const KEPT = 8;

/** Keeps the values that were last asked for. */
class Recent<Value> {
  readonly #values = new Map<string, Value>();
  readonly #keys = new WeakMap<number[], string>();

  get({ point, knots, strides, drifts }: Site & Partial<TrendSite>, make: () => Value): Value {
    if (!this.#keys.has(knots)) this.#keys.set(knots, knots.join());
    const key = `${point}|${strides}|${drifts?.map(({ step, slopes }) => [step, slopes[0]])}|${this.#keys.get(knots)}`,
      value = this.#values.get(key) ?? make();
    this.#values.delete(key);
    if (this.#values.set(key, value).size > KEPT) this.#values.delete(this.#values.keys().next().value!);
    return value;
  }
}

/** How far a trend is followed from one coordinate to another. */
function along(from: number, to: number): number {
  return TREND_REACH * Math.tanh((to - from) / TREND_REACH);
}

/** A site's knots, carried to a point nearby along the drifts of `trendSite`, if there is one. */
export function knotsNear(site: Site, point: number[], trendSite?: TrendSite): Float64Array {
  const knots = Float64Array.from(site.knots);
  for (const { parameter: k, slopes } of trendSite?.drifts ?? []) {
    const distance = along(site.point[k], point[k]);
    slopes.forEach((slope, n) => knots[n] += distance * slope);
  }
  return knots;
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

  #at({ point, knots, strides }: Site): ZoneResponse {
    const site = { point, knots, strides };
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

  #trendsAt(site: TrendSite): [parameter: number, trend: Slopes][] {
    return this.#trends.get(site, () =>
      site.drifts.flatMap(({ parameter: k, step }): [number, Slopes][] => {
        const point = site.point.with(k, site.point[k] + step);
        const moved = unlessImpossible(() =>
          this.#measure({ ...site, point, knots: [...knotsNear(site, point, site)] })
        );
        return moved ? [[k, this.#sumOf([[1 / step, moved.slopes], [-1 / step, this.#at(site).slopes]])]] : [];
      }));
  }

  /** The slopes of a site, carried to a point nearby along `share` times the trends of `trendSite`, if there is one. */
  near(site: Site, point: number[], trendSite?: TrendSite, share = 1): Slopes {
    const { slopes } = this.#at(site);
    if (!trendSite || !share || point.every((own, k) => own === site.point[k])) return slopes;
    const terms = this.#trendsAt(trendSite).map((
      [k, trend],
    ): [number, Slopes] => [share * along(site.point[k], point[k]), trend]);
    return this.#sumOf([[1, slopes], ...terms]);
  }
}
