/** One observation as a fit weighs it. Its statistic is the sum of its points', unless `scatter` correlates them. */
import { chiSquaredSigmas } from "../numerics/normal.ts";
import type { Exposure } from "../observer/exposures.ts";
import { Readout } from "../observer/readout.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { bandLabel } from "../scenario/bands.ts";
import { need } from "../scenario/need.ts";
import { type Calibration, gainOf } from "../scenario/observation-calibration.ts";
import type { ObservedPoint } from "../scenario/observed-points.ts";
import type { ResolvedObservation } from "../scenario/observed.ts";
import { type PointStatistic, statisticOf } from "./point-statistic.ts";
import { ScatterFilter } from "./scatter.ts";

/** A χ² this many σ too high comes by chance once in 700 fits. */
export const POOR = 3;
/** A model below this share of an upper limit is to that limit nearly the same as no light at all. */
const FAR_BELOW = 0.1;

export class DataSet {
  /** A point may need several, as a photon index does. */
  readonly exposures: Exposure[];
  readonly statistics: PointStatistic[];
  /** The points' indices by rising time. */
  readonly inTime: number[];
  readonly #readout: Readout;

  /**
   * `points` are some or all of the observation's, and `first` is the first one's index among all that the model is
   * compared with. `firstExposure` is the same for its exposures. `systematic` is the largest share of a flux that a fit
   * may add to its error.
   */
  constructor(
    readonly observation: ResolvedObservation,
    readonly where: string,
    readonly points: ObservedPoint[],
    readonly first: number,
    readonly firstExposure: number,
    systematic: number,
  ) {
    const { deabsorbed, limits, file, name } = observation, named = `${where} (${file ?? name})`;
    this.#readout = new Readout(points.map((point) => ({ ...point, deabsorbed })), observation);
    this.exposures = this.#readout.exposures;
    this.statistics = this.points.map((point) => statisticOf(point, limits));
    this.inTime = [...this.points.keys()].sort((a, b) => this.points[a].time! - this.points[b].time! || 0);
    const lacking = [...this.points.keys()].filter((i) => !(this.statistics[i].meanError(systematic) > 0));
    const bad = lacking.find((i) => this.points[i].upperLimit) ?? -1;
    need(bad < 0, named, bad < 0 ? "" : `the upper limit at ${this.label(bad)} is not positive`);
    need(
      !lacking.length,
      named,
      lacking.length
        ? `${lacking.length} of ${this.points.length} points have no error, the first at ${this.label(lacking[0])}. ` +
          "Give systematic, a share of each flux, or scatter, or name the error's column with errorColumn"
        : "",
    );
  }

  /** A point's date or band, or both where the data set has several of each. */
  label(i: number): string {
    const { time, band } = this.points[i], own = bandLabel(band);
    if (time === undefined) return own;
    const date = `MJD ${formatNumber(time, 10)}`;
    return this.points.every((other) => bandLabel(other.band) === own) ? date : `${date} (${own})`;
  }

  /** The model at each point, behind any dust and gas. `fluxes` is its light in all the data sets' exposures. */
  arriving(fluxes: ArrayLike<number>, calibration: Calibration): number[] {
    return this.#readout.values(fluxes, calibration, this.firstExposure);
  }

  /** What the telescope would read at each of its points. */
  calibrated(fluxes: ArrayLike<number>, calibration: Calibration): number[] {
    const gain = gainOf(calibration);
    return this.arriving(fluxes, calibration).map((value) => gain * value + calibration.offset);
  }

  /** Calls `use` with each exposure that a point needs, and the derivative of `arriving` there by that one's flux. */
  eachSlope(
    i: number,
    fluxes: ArrayLike<number>,
    calibration: Calibration,
    use: (exposure: number, slope: number) => void,
  ): void {
    const slopes = this.#readout.slopes(i, fluxes, calibration, this.firstExposure);
    for (let j = 0; j < slopes.length; j++) use(this.firstExposure + this.#readout.starts[i] + j, slopes[j]);
  }

  /**
   * Writes each point's residual, whose square is its term of χ², at its index in `out`. With `normalised` it returns
   * ½ ln det C of the measurements, which is Σ ln σ for independent ones.
   */
  residuals(
    fluxes: ArrayLike<number>,
    calibration: Calibration,
    out: Float64Array,
    { softened = false, normalised = false } = {},
  ): number {
    const { statistics, first } = this, { scatter } = calibration, models = this.calibrated(fluxes, calibration);
    if (scatter && !softened) return this.#scatteredResiduals(models, calibration, out);
    // Far from the data a share of the model would hide the misfit, so a share of the data stands in for it.
    const systematic = scatter ? Math.hypot(calibration.systematic, scatter.rms) : calibration.systematic;
    models.forEach((model, i) => {
      out[first + i] = softened
        ? statistics[i].softenedResidual(model, systematic)
        : statistics[i].residual(model, systematic);
    });
    return normalised ? this.logSigmas(systematic).reduce((a, b) => a + b, 0) : 0;
  }

  /** Whether `scatter` ties a point to its neighbours in time. Limits stay independent. */
  isCorrelated(i: number, { scatter }: Calibration): boolean {
    const { time, upperLimit } = this.points[i];
    return Boolean(scatter?.timescale) && time !== undefined && !upperLimit && !this.statistics[i].oneSided;
  }

  #scatteredResiduals(models: number[], calibration: Calibration, out: Float64Array): number {
    const { systematic, scatter } = calibration, { rms, timescale = 0 } = scatter!;
    const filter = new ScatterFilter(timescale / DAY);
    let logSigmaSum = 0;
    for (const i of this.inTime) {
      const own = this.statistics[i], { time } = this.points[i], spread = rms * models[i];
      const alone = own.residual(models[i], systematic, spread),
        sigma = own.meanError(systematic),
        whole = Math.hypot(sigma, spread);
      const correlated = this.isCorrelated(i, calibration);
      // A point with unequal errors or a profile enters as the Gaussian one that is as many σ from the model.
      out[this.first + i] = correlated ? filter.residual(time!, alone * whole, sigma, spread) : alone;
      if (!correlated && !own.oneSided) logSigmaSum += Math.log(whole);
    }
    return logSigmaSum + filter.logSigmaSum;
  }

  /** ln σ of each measurement at a systematic share. */
  logSigmas(systematic: number): number[] {
    return this.statistics.flatMap((own) => own.oneSided ? [] : [Math.log(own.meanError(systematic))]);
  }

  /**
   * The indices of the upper limits that lie so far above the model that they test nothing of it. The choice rests on
   * the model and not on each limit's own noise, so the other points' χ² keeps its distribution.
   */
  idleLimits(fluxes: ArrayLike<number>, calibration: Calibration): number[] {
    const { statistics, points } = this, { systematic } = calibration, models = this.calibrated(fluxes, calibration);
    const idle = [...points.keys()].filter((i) => {
      const own = statistics[i], model = models[i];
      if (own.oneSided && own.flux - model > own.error(model, systematic)) return true;
      return (own.oneSided || points[i].upperLimit) && model < FAR_BELOW * points[i].flux;
    });
    // Estimates that together show light which the model lacks do test it.
    const estimated = idle.filter((i) => !statistics[i].oneSided);
    const chiSquared = estimated.reduce((sum, i) => sum + statistics[i].residual(models[i], systematic) ** 2, 0);
    return chiSquaredSigmas(chiSquared, estimated.length) > POOR ? idle.filter((i) => statistics[i].oneSided) : idle;
  }
}
