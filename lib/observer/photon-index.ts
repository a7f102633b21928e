/**
 * The photon index Γ of a band: that of the power law dN/dE ∝ E^−Γ which best fits it, by least squares in the
 * logarithms and evenly in x = ln ν. For a band of width L about x₀,
 *
 *     Γ = 2 − (12 / L³) ∫ (x − x₀) ln(ν F_ν) dx
 */
import { gaussLegendre } from "../numerics/quadrature.ts";

/** The integral has this many points, and one more for each step in ln ν of the second number. */
const LEAST_POINTS = 3, SPACING = 0.7;
/** Where a spectrum has ended within the band, it counts as this share of the band's light, so that Γ stays finite. */
const FLOOR = 1e-30;
/** A band with no light has no index. To a fit it is a spectrum steeper than any that is measured. */
export const DARK_INDEX = 100;

/** The weight of ln(ν F_ν) in Γ per unit ln ν, at a share of the way through a band that is `width` wide in ln ν. */
export function slopeWeight(share: number, width: number): number {
  return -12 * (share - 0.5) / width ** 2;
}

export class PhotonIndex {
  /** Where the spectrum is needed, in Hz. */
  readonly frequencies: number[];
  readonly #weights: Float64Array;

  constructor({ from, to }: { from: number; to: number }) {
    const width = Math.log(to / from), { nodes, weights } = gaussLegendre(LEAST_POINTS + Math.ceil(width / SPACING));
    this.frequencies = Array.from(nodes, (share) => from * Math.exp(share * width));
    this.#weights = nodes.map((share, j) => weights[j] * width * slopeWeight(share, width));
  }

  /** Γ from ν F_ν at those frequencies, in any unit. Undefined if there is no light. */
  of(spectrum: ArrayLike<number>): number | undefined {
    const shares = sharesOf(spectrum);
    return shares && this.#weights.reduce((sum, weight, j) => sum + weight * Math.log(shares.each[j] + FLOOR), 2);
  }

  /** The derivatives of Γ by each ν F_ν. */
  slopes(spectrum: ArrayLike<number>): Float64Array {
    const shares = sharesOf(spectrum), weights = this.#weights;
    if (!shares) return weights.map(() => 0);
    const byShare = weights.map((weight, j) => weight / (shares.each[j] + FLOOR));
    const byTotal = byShare.reduce((sum, slope, j) => sum + slope * shares.each[j], 0);
    return byShare.map((slope, j) => shares.each[j] ? (slope - byTotal) / shares.total : 0);
  }
}

/** Each value as a share of their total. Rounding may leave a dark one below zero. */
function sharesOf(spectrum: ArrayLike<number>): { each: number[]; total: number } | undefined {
  const each: number[] = [];
  let total = 0;
  for (let j = 0; j < spectrum.length; j++) total += each[j] = Math.max(0, spectrum[j]);
  return total > 0 ? { each: each.map((value) => value / total), total } : undefined;
}
