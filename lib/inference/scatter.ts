/**
 * Scatter about the model that is a fraction of the model flux and correlated in time. With m the model and σ the
 * errors, the covariance is C_ij = σ_i² δ_ij + rms² m_i m_j exp(−|t_i − t_j| / timescale). Such scatter is a damped
 * random walk, which has no memory beyond its last value, so a Kalman filter gives rᵀ C⁻¹ r and ln det C at a cost that
 * is linear in the number of points.
 */
import { RowBuilder, type SparseRow } from "../numerics/sparse.ts";

/** The walk's dependence on an unknown is dropped at this share of the least effect that is kept of a residual's. */
const WALK_SHARE = 0.01;

/** What the filter worked out for one point. `mean` and `variance` are the walk's, given the points before it. */
interface Step {
  memory: number;
  mean: number;
  variance: number;
  sigma: number;
  spread: number;
  /** The part of the difference that the earlier points did not predict, and its variance. */
  surprise: number;
  total: number;
}

/**
 * Takes the points in order of time. Each one's residual is the part that the earlier ones did not predict, divided by
 * its error.
 */
export class ScatterFilter {
  /** ½ ln det C of the points so far. */
  logSigmaSum = 0;
  readonly #timescale: number;
  readonly #steps: Step[] = [];
  /** The walk, in units of its rms: its mean and variance given the points so far, and the last one's time. */
  #mean = 0;
  #variance = 1;
  #time = -Infinity;

  constructor(timescale: number) {
    this.#timescale = timescale;
  }

  /** `difference` is the model less the flux, and `spread` is rms times the model. The residuals' squares sum to rᵀ C⁻¹ r. */
  residual(time: number, difference: number, sigma: number, spread: number): number {
    const memory = Math.exp((this.#time - time) / this.#timescale);
    const mean = memory * this.#mean, variance = 1 + memory * memory * (this.#variance - 1);
    const surprise = difference - spread * mean, total = sigma * sigma + spread * spread * variance;
    this.#steps.push({ memory, mean, variance, sigma, spread, surprise, total });
    this.#mean = mean + spread * variance * surprise / total;
    this.#variance = variance * sigma * sigma / total;
    this.#time = time;
    this.logSigmaSum += Math.log(total) / 2;
    return surprise / Math.sqrt(total);
  }

  /**
   * Reports the derivatives of −ln L by each point's difference and spread. They come from the chain rule through the
   * steps above, from the last point to the first.
   */
  eachSlope(report: (point: number, byDifference: number, bySpread: number) => void): void {
    let byMean = 0, byVariance = 0;
    for (let point = this.#steps.length - 1; point >= 0; point--) {
      const { memory, mean, variance, sigma, spread, surprise, total } = this.#steps[point];
      const pull = surprise / total, gain = spread * variance / total, kept = sigma * sigma / total;
      const bySurprise = pull + byMean * gain;
      const byTotal = (1 / total - pull * pull) / 2 - byMean * gain * pull - byVariance * variance * kept / total;
      report(point, bySurprise, byMean * variance * pull - bySurprise * mean + 2 * byTotal * spread * variance);
      byVariance = memory * memory * (byMean * spread * pull + byVariance * kept + byTotal * spread * spread);
      byMean = memory * (byMean - bySurprise * spread);
    }
  }

  /**
   * The residuals' gradients by some unknowns at fixed C, from those of the differences, each a weight times a row.
   * Entries below `least` are dropped.
   */
  whitened(differences: { row: SparseRow; weight: number }[], unknowns: number, least: number): SparseRow[] {
    const builder = new RowBuilder(unknowns);
    let walk = builder.take();
    return this.#steps.map(({ memory, variance, spread, total }, point) => {
      const { row, weight } = differences[point], error = Math.sqrt(total), gain = spread * variance / total;
      builder.addRow(row, weight / error);
      builder.addRow(walk, -spread * memory / error);
      const residual = builder.take(least);
      builder.addRow(row, weight * gain);
      builder.addRow(walk, memory * (1 - gain * spread));
      walk = builder.take(WALK_SHARE * least);
      return residual;
    });
  }
}
