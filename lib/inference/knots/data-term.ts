/** One data set's −2 ln L as a function of the model's light, with the derivatives that the search for the knots needs. */
import { RowBuilder, type SparseRow } from "../../numerics/sparse.ts";
import { DAY } from "../../physics/constants.ts";
import { type Calibration, gainOf } from "../../scenario/observation-calibration.ts";
import type { DataSet } from "../data-set.ts";
import { ScatterFilter } from "../scatter.ts";

/** The step of a point's finite difference, as a share of its error. */
const DIFFERENCE = 1e-6;
/** A knot counts for nothing in a point's curvature if a change of 1 moves that point by less than this many σ. */
const NO_EFFECT = 1e-4;

export class DataTerm {
  /** χ² + ln det C, up to a constant. */
  readonly cost: number = 0;
  readonly #dataSet: DataSet;
  readonly #calibration: Calibration;
  readonly #fluxes: Float64Array;
  readonly #models: number[];
  /** Each point's own error, and the model less its flux. */
  readonly #sigmas: number[];
  readonly #differences: number[];
  /** The points that scatter correlates, by rising time, and the others. */
  readonly #correlated: number[] = [];
  readonly #independent: number[] = [];
  readonly #filter: ScatterFilter;

  constructor(dataSet: DataSet, fluxes: Float64Array, calibration: Calibration) {
    const { statistics, points } = this.#dataSet = dataSet, { scatter, systematic } = this.#calibration = calibration;
    const models = this.#models = dataSet.calibrated(this.#fluxes = fluxes, calibration), rms = scatter?.rms ?? 0;
    const filter = this.#filter = new ScatterFilter((scatter?.timescale ?? 0) / DAY);
    this.#sigmas = statistics.map((own) => own.meanError(systematic));
    this.#differences = models.map((model, i) => this.#difference(i, model));
    for (const i of dataSet.inTime) {
      const difference = this.#differences[i];
      if (dataSet.isCorrelated(i, calibration)) {
        this.#correlated.push(i);
        this.cost += filter.residual(points[i].time!, difference, this.#sigmas[i], rms * models[i]) ** 2;
        continue;
      }
      const error = this.#wholeError(i, models[i]);
      this.#independent.push(i);
      this.cost += (difference / error) ** 2 + (rms && !statistics[i].oneSided ? 2 * Math.log(error) : 0);
    }
    this.cost += 2 * filter.logSigmaSum;
  }

  #wholeError(i: number, model: number): number {
    const spread = (this.#calibration.scatter?.rms ?? 0) * model, sigma = this.#sigmas[i];
    return spread ? Math.sqrt(sigma * sigma + spread * spread) : sigma;
  }

  /** The model less the flux of the Gaussian point that is as many σ from the model as this one. */
  #difference(i: number, model: number): number {
    const { scatter, systematic } = this.#calibration;
    return this.#dataSet.statistics[i].residual(model, systematic, (scatter?.rms ?? 0) * model) *
      this.#wholeError(i, model);
  }

  /** Writes half the cost's derivative by each exposure's flux, at its index among all the exposures. */
  writeSlopes(out: Float64Array): void {
    const { statistics } = this.#dataSet, gain = gainOf(this.#calibration), models = this.#models;
    const rms = this.#calibration.scatter?.rms ?? 0;
    const write = (i: number, byDifference: number, bySpread: number): void => {
      const step = DIFFERENCE * this.#wholeError(i, models[i]);
      const slope = (this.#difference(i, models[i] + step) - this.#differences[i]) / step;
      const byModel = gain * (byDifference * slope + bySpread * rms);
      this.#dataSet.eachSlope(i, this.#fluxes, this.#calibration, (exposure, own) => out[exposure] = byModel * own);
    };
    for (const i of this.#independent) {
      const variance = this.#wholeError(i, models[i]) ** 2, pull = this.#differences[i] / variance;
      write(i, pull, rms * models[i] * ((statistics[i].oneSided ? 0 : 1 / variance) - pull * pull));
    }
    this.#filter.eachSlope((k, byDifference, bySpread) => write(this.#correlated[k], byDifference, bySpread));
  }

  /**
   * Rows whose products are the cost's expected curvature in the knots, halved. `gradients` are those of all the
   * exposures' fluxes.
   */
  curvatureRows(gradients: SparseRow[], knots: number): SparseRow[] {
    const gain = gainOf(this.#calibration), row = new RowBuilder(knots);
    const { systematic, scatter } = this.#calibration;
    // A slope over ±1σ is continuous even where a point's two errors differ.
    const slopeOf = (i: number): number => {
      const model = this.#models[i], error = this.#wholeError(i, model), own = this.#dataSet.statistics[i];
      const [below, above] = [-error, error].map((step) =>
        own.residual(model + step, systematic, (scatter?.rms ?? 0) * model)
      );
      return gain * (above - below) / 2;
    };
    const addGradient = (i: number, weight: number): void =>
      this.#dataSet.eachSlope(
        i,
        this.#fluxes,
        this.#calibration,
        (exposure, own) => row.addRow(gradients[exposure], weight * own),
      );
    const independent = this.#independent.map((i) => {
      addGradient(i, slopeOf(i) / this.#wholeError(i, this.#models[i]));
      return row.take(NO_EFFECT);
    });
    const differences = this.#correlated.map((i) => {
      addGradient(i, 1);
      return { row: row.take(), weight: slopeOf(i) };
    });
    return independent.concat(this.#filter.whitened(differences, knots, NO_EFFECT));
  }
}
