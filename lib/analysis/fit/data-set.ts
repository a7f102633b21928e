/** One observation as a fit weighs it: each point's term of χ². */
import { logNormalCdf, normalQuantile } from "../../numerics/normal.ts";
import type { Exposure } from "../../observables/exposures.ts";
import { formatNumber } from "../../physics/units.ts";
import { need } from "../../scenario/need.ts";
import { type Calibration, gainOf } from "../../scenario/observation-calibration.ts";
import { type ObservedPoint, observedPoints } from "../../scenario/observed-points.ts";
import type { ResolvedObservation } from "../../scenario/observed.ts";

/** The confidence of an upper limit whose file does not give one. */
const CONFIDENCE = 0.95;
/** Far from the data a limit's residual grows as the logarithm beyond this many σ. */
const SOFT_LIMIT = 3;

/** A point as a flux, its errors toward a lower and a higher model, and how it counts. */
interface Term {
  flux: number;
  low: number;
  high: number;
  /** A `bare` limit has no error of its own, so a systematic share adds nothing to the one that it is given. */
  kind: "measurement" | "limit" | "bare";
}

function termOf(
  { flux, estimate, errorLow, errorHigh, upperLimit, confidence = CONFIDENCE }: ObservedPoint,
  limits = false,
): Term {
  const low = errorLow || errorHigh || 0, high = errorHigh || low, kind = limits ? "limit" : "measurement";
  if (!upperLimit) return { flux, low, high, kind };
  if (estimate !== undefined && high) return { flux: estimate, low, high, kind };
  const sigma = flux / normalQuantile(confidence);
  return { flux, low: sigma, high: sigma, kind: "bare" };
}

export class DataSet {
  readonly points: ObservedPoint[];
  readonly exposures: Exposure[];
  readonly #terms: Term[];

  /** `first` is its first point's place among all. `systematic` is the largest share that a fit may give it. */
  constructor(
    readonly observation: ResolvedObservation,
    readonly where: string,
    readonly first: number,
    epoch: number | undefined,
    systematic: number,
  ) {
    const { deabsorbed, limits, file, name } = observation;
    this.points = observedPoints(observation, epoch, where);
    this.exposures = this.points.map(({ band, measure, windows }) => ({ band, measure, windows, deabsorbed }));
    this.#terms = this.points.map((point) => termOf(point, limits));
    const named = `${where} (${file ?? name})`,
      place = (i: number): string => {
        const { time, frequency } = this.points[i];
        return time === undefined ? `${formatNumber(frequency!)} Hz` : `MJD ${formatNumber(time, 10)}`;
      };
    const bad = this.#terms.findIndex(({ kind, flux }) => kind === "bare" && flux <= 0);
    need(bad < 0, named, bad < 0 ? "" : `the upper limit at ${place(bad)} is not positive`);
    const lacking = this.#terms.flatMap(({ flux, high }, i) => high || systematic * flux ? [] : [i]);
    need(
      !lacking.length,
      named,
      lacking.length
        ? `${lacking.length} of ${this.points.length} points have no error, the first at ${place(lacking[0])}. ` +
          "Give systematic, a share of each flux, or name the error's column with errorColumn"
        : "",
    );
  }

  /** The flux that a point is compared with, and its error toward a model's value, with the systematic share. */
  compared(i: number, model: number, systematic: number): { flux: number; sigma: number; limit: boolean } {
    const { flux, low, high, kind } = this.#terms[i], error = model > flux ? high : low;
    return {
      flux,
      sigma: kind === "bare" || !systematic ? error : Math.hypot(error, systematic * flux),
      limit: kind !== "measurement",
    };
  }

  /**
   * Writes each point's residual, whose square is its term of χ², into its place in `out`. `softened` residuals equal
   * those near the data, and grow as the logarithm of the model far from them, which lets a search come from afar.
   */
  residuals(fluxes: ArrayLike<number>, calibration: Calibration, out: Float64Array, softened = false): void {
    const gain = gainOf(calibration), { offset, systematic } = calibration;
    for (let i = 0, at = this.first; i < this.#terms.length; i++, at++) {
      const model = gain * fluxes[at] + offset, { flux, sigma, limit } = this.compared(i, model, systematic);
      if (limit) {
        const residual = Math.sqrt(-2 * logNormalCdf((flux - model) / sigma));
        out[at] = softened ? SOFT_LIMIT * Math.asinh(residual / SOFT_LIMIT) : residual;
      } else if (softened) {
        out[at] = (Math.asinh(model / sigma) - Math.asinh(flux / sigma)) * Math.hypot(1, flux / sigma);
      } else out[at] = (model - flux) / sigma;
    }
  }

  /** ln σ of each measurement at a systematic share. Unequal errors count by their mean, which normalises their likelihood. */
  logSigmas(systematic: number): number[] {
    return this.#terms.flatMap(({ flux, low, high, kind }) =>
      kind === "measurement"
        ? [Math.log((Math.hypot(low, systematic * flux) + Math.hypot(high, systematic * flux)) / 2)]
        : []
    );
  }
}
