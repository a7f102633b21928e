/**
 * From the model's light to what observers report. A `Telescope` gives only fluxes that are linear in the light and know
 * nothing of the Milky Way. So a photon index, or a band's flux behind dust or gas, is worked out here from exposures at
 * several frequencies within the band. The amount of dust or gas can then change without a new run.
 */
import { gaussLegendre } from "../numerics/quadrature.ts";
import { lagrangeWeights } from "../numerics/interpolation.ts";
import type { Measure } from "../scenario/types.ts";
import type { Exposure } from "./exposures.ts";
import { absorbsBetween, dustDepth, type Foreground, FOREGROUND_EDGES, gasCrossSection } from "./foreground.ts";
import { Passband } from "./passband.ts";
import { DARK_INDEX, PhotonIndex, slopeWeight } from "./photon-index.ts";

/** What was measured: an exposure, or in the same way a photon index. */
export type Datum = Omit<Exposure, "measure"> & { measure: Measure };

/**
 * Within a dimmed band the spectrum is a polynomial in ln ν through this many frequencies in each panel, and a panel is
 * at most the second number wide. That follows a power law of photon index 4 to 0.1%.
 */
const PANEL_POINTS = 5, PANEL = 1.2;
/** The foreground is integrated between its edges by this rule, on pieces at most so wide in ln ν. */
const FINE_RULE = gaussLegendre(4), PIECE = 0.2;

/** How one band's datum follows from the fluxes of its exposures. */
interface Rule {
  /** Those of its exposures, which measure F_ν. Without them the datum is its own exposure. */
  frequencies?: number[];
  value(fluxes: ArrayLike<number>, first: number, foreground: Foreground): number;
  /** The value's derivatives by those fluxes. */
  slopes(fluxes: ArrayLike<number>, first: number, foreground: Foreground): ArrayLike<number>;
}

/** A point of an integral over ln ν, with the optical depths there for a unit of dust and of gas. */
interface FinePoint {
  frequency: number;
  weight: number;
  dust: number;
  gas: number;
}

function finePointAt(frequency: number, weight: number): FinePoint {
  return { frequency, weight, dust: dustDepth(frequency), gas: gasCrossSection(frequency) };
}

function depthAt(
  { dust, gas }: Pick<FinePoint, "dust" | "gas">,
  { reddening = 0, columnDensity = 0 }: Foreground,
): number {
  return reddening * dust + columnDensity * gas;
}

function finePoints(from: number, to: number): FinePoint[] {
  const edges = [from, ...FOREGROUND_EDGES.filter((edge) => edge > from && edge < to), to];
  return edges.slice(1).flatMap((top, e) => {
    const span = Math.log(top / edges[e]), pieces = Math.ceil(span / PIECE), width = span / pieces;
    return Array.from({ length: pieces }).flatMap((_, piece) =>
      Array.from(
        FINE_RULE.nodes,
        (share, k) => finePointAt(edges[e] * Math.exp((piece + share) * width), FINE_RULE.weights[k] * width),
      )
    );
  });
}

const PLAIN: Rule = { value: (fluxes, first) => fluxes[first], slopes: () => [1] };

function dimmedPoint(frequency: number): Rule {
  const point = finePointAt(frequency, 1);
  return {
    value: (fluxes, first, foreground) => fluxes[first] * Math.exp(-depthAt(point, foreground)),
    slopes: (_fluxes, _first, foreground) => [Math.exp(-depthAt(point, foreground))],
  };
}

/** The spectrum is smooth and the foreground is not, so the one is interpolated to the other's many points. */
function dimmedBand(passband: Passband, from: number, to: number): Rule {
  const count = Math.ceil(Math.log(to / from) / PANEL), ratio = (to / from) ** (1 / count);
  const nodes = [...gaussLegendre(PANEL_POINTS).nodes],
    starts = Array.from({ length: count }, (_, p) => from * ratio ** p);
  const frequencies = starts.flatMap((start) => nodes.map((share) => start * ratio ** share));
  const points = starts.flatMap((start, p) =>
    finePoints(start, start * ratio).map((point) => {
      const { frequency, weight } = point, first = p * PANEL_POINTS;
      const shares = lagrangeWeights(nodes, Math.log(frequency / start) / Math.log(ratio));
      const whole = weight * passband.weight(frequency);
      return { ...point, first, weights: shares.map((share, j) => share * whole * frequencies[first + j]) };
    })
  );
  let last: Foreground & { weights: Float64Array } | undefined;
  const weightsBehind = (foreground: Foreground): Float64Array => {
    const { reddening, columnDensity } = foreground;
    if (last && last.reddening === reddening && last.columnDensity === columnDensity) return last.weights;
    const weights = new Float64Array(frequencies.length);
    for (const point of points) {
      const passed = Math.exp(-depthAt(point, foreground));
      for (let j = 0; j < PANEL_POINTS; j++) weights[point.first + j] += passed * point.weights[j];
    }
    return (last = { reddening, columnDensity, weights }).weights;
  };
  return {
    frequencies,
    // The polynomial may dip below zero where the spectrum ends.
    value: (fluxes, first, foreground) =>
      Math.max(0, weightsBehind(foreground).reduce((sum, weight, j) => sum + weight * fluxes[first + j], 0)),
    slopes: (_fluxes, _first, foreground) => weightsBehind(foreground),
  };
}

/** The foreground adds −τ to ln(ν F_ν), so it adds a term to the index that is linear in its amounts. */
function photonIndex(from: number, to: number): Rule {
  const index = new PhotonIndex({ from, to }), { frequencies } = index, width = Math.log(to / from);
  const tilt = { dust: 0, gas: 0 };
  for (const { frequency, weight, dust, gas } of finePoints(from, to)) {
    const whole = weight * slopeWeight(Math.log(frequency / from) / width, width);
    tilt.dust += whole * dust;
    tilt.gas += whole * gas;
  }
  const spectrumOf = (fluxes: ArrayLike<number>, first: number): number[] =>
    frequencies.map((frequency, j) => frequency * fluxes[first + j]);
  return {
    frequencies,
    value(fluxes, first, foreground): number {
      const own = index.of(spectrumOf(fluxes, first));
      return own === undefined ? DARK_INDEX : own - depthAt(tilt, foreground);
    },
    slopes: (fluxes, first) => index.slopes(spectrumOf(fluxes, first)).map((slope, j) => slope * frequencies[j]),
  };
}

function ruleFor({ band, measure }: Datum, foreground: Foreground): Rule {
  if ("at" in band) return absorbsBetween(foreground, band.at, band.at) ? dimmedPoint(band.at) : PLAIN;
  if (measure === "photonIndex") return photonIndex(band.from, band.to);
  return absorbsBetween(foreground, band.from, band.to)
    ? dimmedBand(new Passband(band, measure), band.from, band.to)
    : PLAIN;
}

export class Readout {
  /** All that the data need, in their order. */
  readonly exposures: Exposure[] = [];
  /** The index of each datum's first exposure. */
  readonly starts: number[] = [];
  readonly #rules: Rule[];

  /** `foreground` only says whether there is dust or gas. Their amounts are given with the light. */
  constructor(data: Datum[], foreground: Foreground = {}) {
    const rules = new Map<string, Rule>();
    this.#rules = data.map((datum) => {
      const { band, measure, windows, deabsorbed } = datum, key = JSON.stringify([band, measure]);
      const rule = rules.get(key) ?? rules.set(key, ruleFor(datum, foreground)).get(key)!;
      this.starts.push(this.exposures.length);
      this.exposures.push(
        ...rule.frequencies?.map((at): Exposure => ({ band: { at }, measure: "fluxDensity", windows, deabsorbed })) ??
          [{ band, measure, windows, deabsorbed } as Exposure],
      );
      return rule;
    });
  }

  /** Each datum's value. `fluxes` has the light in the exposures from `first` on. */
  values(fluxes: ArrayLike<number>, foreground: Foreground, first = 0): number[] {
    return this.#rules.map((rule, i) => rule.value(fluxes, first + this.starts[i], foreground));
  }

  /** The derivatives of one datum by the fluxes of its exposures. */
  slopes(i: number, fluxes: ArrayLike<number>, foreground: Foreground, first = 0): ArrayLike<number> {
    return this.#rules[i].slopes(fluxes, first + this.starts[i], foreground);
  }
}
