/**
 * A band or a single frequency, with the kind of flux that is measured there. It turns a spectrum ν F_ν into one
 * number.
 */
import { gaussLegendre, integrateAdaptively } from "../numerics/quadrature.ts";
import { JANSKY, PLANCK } from "../physics/constants.ts";
import type { Curve } from "../processes/process.ts";
import type { FluxMeasure } from "../scenario/bands.ts";
import type { Band } from "../scenario/types.ts";

/** The widest first panel of an adaptive integral, in ln ν. No component has a narrower peak that could hide in it. */
const PANEL = 2;

/** A flat spectrum's flux only sets a level against which others are judged. */
const FLAT_TOLERANCE = 1e-3;

/** Frequencies, each with the weight of its ν F_ν in the flux. */
export interface BandPoints {
  frequencies: Float64Array;
  weights: Float64Array;
}

export class Passband {
  #points?: BandPoints & { spacing: number };

  constructor(readonly band: Band<number>, readonly measure: FluxMeasure) {}

  /** What multiplies ν F_ν at a frequency, per unit ln ν within a band. */
  weight(frequency: number): number {
    const { measure } = this;
    if (measure === "energyFlux") return 1;
    return 1 / (frequency * (measure === "photonFlux" ? PLANCK : measure === "jansky" ? JANSKY : 1));
  }

  /** The flux of a spectrum, to a relative `tolerance`. */
  fluxOf(curve: Curve, tolerance: number): number {
    const { band } = this;
    if ("at" in band) return curve.at(band.at) * this.weight(band.at);
    const from = Math.max(band.from, curve.lowest), to = Math.min(band.to, curve.highest);
    if (!(to > from)) return 0;
    const integrand = (lnFrequency: number): number => {
      const frequency = Math.max(from, Math.min(to, Math.exp(lnFrequency)));
      return curve.at(frequency) * this.weight(frequency);
    };
    return Math.max(0, integrateAdaptively(integrand, Math.log(from), Math.log(to), PANEL, tolerance));
  }

  /** The flux of ν F_ν = 1 at all frequencies. */
  fluxOfFlatSpectrum(): number {
    return this.fluxOf({ at: () => 1, lowest: 0, highest: Infinity }, FLAT_TOLERANCE);
  }

  /** Fixed Gauss-Legendre points for the same flux, about `spacing` apart in ln ν. Their sum is smooth in the spectrum. */
  points(spacing: number): BandPoints {
    if (this.#points?.spacing === spacing) return this.#points;
    const { band } = this,
      from = "at" in band ? band.at : band.from,
      span = "at" in band ? 0 : Math.log(band.to / from);
    const rule = gaussLegendre(span ? 2 + Math.ceil(span / spacing) : 1);
    const frequencies = rule.nodes.map((share) => from * Math.exp(share * span));
    const weights = rule.weights.map((weight, j) => weight * (span || 1) * this.weight(frequencies[j]));
    this.#points = { spacing, frequencies, weights };
    return this.#points;
  }
}
