/** Warnings about what a best fit's residuals show: a bias, variation that the model lacks, and changes too fast for it. */
import { buildModels } from "../blob/model.ts";
import { chiSquaredSigmas } from "../numerics/normal.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { bandLabel } from "../scenario/bands.ts";
import type { Calibration } from "../scenario/observation-calibration.ts";
import { groupByBand } from "../scenario/observed-bands.ts";
import type { ObservedPoint } from "../scenario/observed-points.ts";
import { type DataSet, POOR } from "./data-set.ts";
import { observedStep } from "./knots/drivers.ts";
import type { Problem } from "./problem.ts";

/** Scatter carries a light curve if it takes more than this share of its variance. */
const CARRIED = 0.5;
/** A bias is worth a warning from this share of the flux on, if it also exceeds the error of the data's mean level. */
const LEAST_BIAS = 0.01;
/** The weights depend little on the level that they give, so this many iterations settle it. */
const REWEIGHTINGS = 5;
/** Points lie within one step of each other if they are closer than this share of it, which allows for rounded dates. */
const WITHIN_STEP = 0.9;

/**
 * `systematic` is a share of the measured flux, so points that scatter low weigh more and pull the model down. The bias
 * is measured by fitting the model's level twice: with those weights, and with the same share of the model instead.
 */
function biasOf(dataSet: DataSet, fluxes: ArrayLike<number>, calibration: Calibration): string[] {
  const { systematic, scatter } = calibration, models = dataSet.calibrated(fluxes, calibration);
  const measured = dataSet.statistics.flatMap((own, i) =>
    own.oneSided ? [] : [{
      flux: own.flux,
      model: models[i],
      error: Math.hypot(own.error(models[i], 0), (scatter?.rms ?? 0) * models[i]),
    }]
  );
  const fitLevel = (basis: (point: typeof measured[number]) => number): { level: number; error: number } => {
    let weight = 0, sum = 0;
    for (const point of measured) {
      const variance = point.error ** 2 + (systematic * basis(point)) ** 2;
      weight += point.model ** 2 / variance;
      sum += point.model * point.flux / variance;
    }
    return { level: sum / weight, error: weight ** -0.5 };
  };
  const biased = fitLevel(({ flux }) => flux);
  let fair = biased.level;
  for (let round = 0; round < REWEIGHTINGS; round++) fair = fitLevel(({ model }) => fair * model).level;
  const bias = 1 - biased.level / fair, sigmas = (fair - biased.level) / biased.error;
  if (!(biased.level > 0 && bias > LEAST_BIAS && sigmas > 1)) return [];
  return [`${formatNumber(100 * bias, 2)}% for ${dataSet.observation.name} (${formatNumber(sigmas, 2)}σ)`];
}

/** One warning that names every data set whose `systematic` biases the model. */
export function biasWarnings(
  dataSets: readonly DataSet[],
  fluxes: ArrayLike<number>,
  calibrations: readonly Calibration[],
): string[] {
  const biases = dataSets.flatMap((dataSet, set) => biasOf(dataSet, fluxes, calibrations[set]));
  if (!biases.length) return [];
  return [
    `The key systematic biases the model low by about ${
      biases.join(", ")
    }, where σ is the error of a data set's mean ` +
    "level. It is a share of each measured flux, so points that scatter low get smaller errors and weigh more. " +
    "To avoid it, give scatter in place of systematic: that is a share of the model.",
  ];
}

/** A measurement beside the model, with its variance before any `scatter`. */
type Compared = ObservedPoint & { time: number; model: number; variance: number };

/** A data set's dated measurements, band by band and in order of time. */
function lightCurvesOf(dataSet: DataSet, fluxes: ArrayLike<number>, calibration: Calibration): Compared[][] {
  const models = dataSet.calibrated(fluxes, calibration);
  return groupByBand(dataSet.inTime.flatMap((i): Compared[] => {
    const point = dataSet.points[i], own = dataSet.statistics[i];
    const variance = own.meanError(calibration.systematic) ** 2;
    if (point.upperLimit || point.time === undefined || own.oneSided || !variance) return [];
    return [{ ...point, time: point.time, model: models[i], variance }];
  }));
}

/**
 * A warning for each band in which `scatter`, and not the model, carries the variation: what is left of the variance beyond
 * the errors, once the model is taken off, is most of what the data have.
 */
export function scatterWarnings(dataSet: DataSet, fluxes: ArrayLike<number>, calibration: Calibration): string[] {
  if (!calibration.scatter?.rms) return [];
  const bands = lightCurvesOf(dataSet, fluxes, calibration), { name } = dataSet.observation;
  return bands.flatMap((points) => {
    const meanOf = (value: (point: Compared) => number): number =>
      points.reduce((sum, point) => sum + value(point) / point.variance, 0) /
      points.reduce((sum, { variance }) => sum + 1 / variance, 0);
    const [data, left] = [({ flux }: Compared) => flux, ({ flux, model }: Compared) => flux - model].map((value) => {
      const mean = meanOf(value);
      return points.reduce((sum, point) => sum + (value(point) - mean) ** 2 / point.variance, 0);
    });
    const noise = points.length - 1, share = (left - noise) / (data - noise);
    if (!noise || !(chiSquaredSigmas(data, noise) > POOR && share > CARRIED)) return [];
    return [
      `${name}${bands.length > 1 ? ` at ${bandLabel(points[0].band)}` : ""}: scatter, and not the model, carries ${
        share < 1 ? `${Math.round(100 * share)}%` : "all"
      } of the variance of this light curve. A good χ² then says little about the physics.`,
    ];
  });
}

/**
 * A warning if the data resolve faster changes than the finest inferred flicker allows: between neighbouring points that
 * lie within one of its steps, the residuals change by more than their errors.
 */
export function stepWarnings(problem: Problem, fluxes: ArrayLike<number>, values: number[]): string[] {
  if (!problem.drivers.size) return [];
  const models = buildModels(problem.scenarioAt(values)), calibrations = problem.calibrationsAt(values);
  const { where, step } = problem.drivers.all.map((driver) => ({ ...driver, step: observedStep(driver, models) / DAY }))
    .reduce((a, b) => b.step < a.step ? b : a);
  const resolving = problem.dataSets.flatMap((dataSet, set) => {
    const changes = lightCurvesOf(dataSet, fluxes, calibrations[set]).flatMap((points) =>
      points.slice(1).flatMap((point, k) => {
        const before = points[k], change = point.flux - point.model - (before.flux - before.model);
        return point.time - before.time < WITHIN_STEP * step ? [change ** 2 / (point.variance + before.variance)] : [];
      })
    );
    const sum = changes.reduce((a, b) => a + b, 0), { length } = changes;
    // Neighbouring changes share a point, which makes their sum vary as that of two thirds as many would.
    if (!length || !(chiSquaredSigmas(sum * 2 / 3, length * 2 / 3) > POOR)) return [];
    return [`${dataSet.observation.name} (${formatNumber(Math.sqrt(sum / length), 2)} times their errors)`];
  });
  if (!resolving.length) return [];
  return [
    `${where}.step: the data resolve faster changes than a step of ${
      formatNumber(step, 3)
    } d allows. Within one step, ` +
    `the residuals change too much in ${
      resolving.join(", ")
    }. Shorten the step. If that does not help, the zone is too ` +
    "large to change so fast, or those errors are too small.",
  ];
}
