/** How well a fit predicts the data that `fit.holdOut` hid from it. */
import { covers, type Exposure, shifted } from "../observer/exposures.ts";
import { formatNumber } from "../physics/units.ts";
import type { EngineChoice } from "../results/forward-model.ts";
import { coverageOfResult, fullFluxes } from "../results/full-light.ts";
import type { Result } from "../results/result.ts";
import { bandLabel } from "../scenario/bands.ts";
import { offsetUnit } from "../scenario/observation-calibration.ts";
import { groupByBand } from "../scenario/observed-bands.ts";
import { FitLight } from "./fit-light.ts";
import type { Problem } from "./problem.ts";
import type { Prediction } from "./types.ts";

/** A finished fit, as far as a prediction needs it. `draws` are values with their knots. */
interface Fitted {
  result: Result;
  best: number[];
  engine: EngineChoice;
  draws: number[][];
  sampled: boolean;
}

export interface Predicted {
  predictions: Prediction[];
  /** For each hidden point, in the order of `hiddenSets`: (model − flux) over its whole error. */
  residuals: (number | undefined)[];
  warnings: string[];
}

function meanOf(values: number[]): number {
  return values.reduce((a, b) => a + b, 0) / values.length;
}

function rmsAbout(centre: number, values: number[]): number {
  return Math.sqrt(meanOf(values.map((value) => (value - centre) ** 2)));
}

export function predict(problem: Problem, { result, best, engine, draws, sampled }: Fitted): Predicted {
  const { hiddenSets } = problem, delay = problem.forwardModel.delayOf(result.scenario);
  const exposures = hiddenSets.flatMap(({ exposures }) => exposures)
    .map((exposure): Exposure => ({ ...exposure, windows: shifted(exposure.windows, delay) }));
  if (!exposures.length) return { predictions: [], residuals: [], warnings: [] };
  const full = fullFluxes(result, exposures), reached = [...full.keys()].filter((i) => full[i] !== undefined);
  const calibrated = (fluxes: ArrayLike<number>, values: number[]): number[] => {
    const all = new Float64Array(exposures.length), calibrations = problem.calibrationsAt(values);
    reached.forEach((row, k) => all[row] = fluxes[k]);
    return hiddenSets.flatMap((dataSet, set) => dataSet.calibrated(all, calibrations[set]));
  };
  const fluxes = reached.map((i) => full[i]!), models = calibrated(fluxes, best);
  const drawn = new FitLight(problem, reached.map((i) => exposures[i]), { values: best, engine, fluxes })
    .atDraws(draws, !sampled, calibrated);

  const coverage = coverageOfResult(result), residuals = new Array<number | undefined>(models.length).fill(undefined);
  const predictions = problem.calibrationsAt(best).flatMap(({ systematic, scatter }, set) => {
    const { points, statistics, first, observation } = hiddenSets[set], isCurve = observation.data.kind !== "spectrum";
    const compared = points.flatMap((point, i) => {
      const row = first + i, model = models[row], own = statistics[i];
      if (!covers(coverage, shifted(point.windows, delay))) return [];
      const spread = Math.hypot((scatter?.rms ?? 0) * model, rmsAbout(model, drawn.map((draw) => draw[row])) || 0);
      return [{ ...point, model, own, residual: residuals[row] = own.residual(model, systematic, spread) }];
    });
    const groups = isCurve ? groupByBand(compared) : compared.length ? [compared] : [];
    return groups.map((group): Prediction => {
      const measured = group.filter(({ own }) => !own.oneSided), data = measured.map(({ own }) => own.flux);
      const miss = rmsAbout(0, measured.map(({ model }, k) => model - data[k])),
        variation = rmsAbout(meanOf(data), data);
      return {
        name: groups.length > 1 ? `${observation.name} at ${bandLabel(group[0].band)}` : observation.name,
        points: group.length,
        chiSquared: group.reduce((sum, { residual }) => sum + residual ** 2, 0),
        ...isCurve && variation > 0 &&
          { score: 1 - (miss / variation) ** 2, miss, variation, unit: offsetUnit(observation) },
      };
    });
  });
  const beyond = residuals.filter((residual) => residual === undefined).length;
  const warnings = [
    ...beyond ? [`The best fit's run does not reach ${beyond} of the hidden points. Lengthen the last stage.`] : [],
    ...predictions.filter(({ score = 1 }) => score <= 0).map(({ name, miss, variation }) =>
      `${name}: the fit predicts the hidden points no better than their own mean does. It misses them by ${
        formatNumber(miss! / variation!, 3)
      } times as much as they vary.`
    ),
  ];
  return { predictions, residuals, warnings };
}
