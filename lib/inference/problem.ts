/** A scenario with its data and free parameters, checked once: from values to the model's light and to χ². */
import { buildModels } from "../blob/model.ts";
import { InputError } from "../errors.ts";
import { dot } from "../numerics/matrices.ts";
import { allFinite } from "../numerics/vectors.ts";
import { covers, type Exposure, outOfReach } from "../observer/exposures.ts";
import { coverageOf } from "../observer/telescope.ts";
import { type EngineChoice, ForwardModel } from "../results/forward-model.ts";
import type { Result } from "../results/result.ts";
import { withStages, withValue } from "../scenario/changes.ts";
import { need } from "../scenario/need.ts";
import { type Calibration, calibrationOf } from "../scenario/observation-calibration.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { ScenarioTemplate } from "../scenario/template.ts";
import type { Accuracy, FrozenScenario, Scenario } from "../scenario/types.ts";
import { DataSet } from "./data-set.ts";
import { type Parameter, readPlan, valueOf } from "./parameters.ts";

/** The terms of a likelihood at some values. */
export interface Terms {
  /** A point's term of χ² is the square of its residual. */
  residuals: Float64Array;
  chiSquared: number;
  logLikelihood: number;
}

/** A free systematic share counts as at least this for the least σ of a point that has no error. */
const LEAST_SHARE = 1e-4;

export class Problem {
  readonly parameters: Parameter[];
  readonly dataSets: DataSet[] = [];
  readonly exposures: Exposure[];
  /** The scenario's own, at which a run is a full one. */
  readonly accuracy: Accuracy;
  readonly forwardModel: ForwardModel;
  /** As written, at the start and with its ties made. */
  readonly start: Scenario;
  readonly #template: ScenarioTemplate;
  /**
   * The indices of the parameters that change the model's light. The others change only what a telescope makes of it.
   */
  readonly #physical: number[];
  /** Each data set whose errors change in a fit, by `scatter` or a free `systematic`, and Σ ln σ at its least. */
  readonly #freeErrors: { set: number; least: number; count: number }[];
  #last?: { key: string; fluxes: Float64Array };

  constructor(given: Scenario | FrozenScenario) {
    const scenario = withStages(given), { parameters, start } = readPlan(scenario, resolveScenario(scenario));
    const resolved = resolveScenario(start), { observations = [], epoch } = resolved;
    [this.parameters, this.start] = [parameters, start];
    need(observations.length, "observations", "a fit needs data. List its files");
    const driverOf = (set: number, key: string): Parameter | undefined =>
      parameters.find(({ keys, followers }) =>
        [keys, ...followers].some((path) => path.join() === `observations,${set},${key}`)
      );
    let first = 0;
    for (const [i, observation] of observations.entries()) {
      const where = `observations[${i}]`, { data, scale, systematic = 0 } = observation;
      need(
        data.kind === "spectrum" || data.measure || scale !== undefined,
        `${where}.scale`,
        `needed, because ${
          observation.file ?? observation.name
        } is only proportional to a flux. Give it, or make it free`,
      );
      this.dataSets.push(new DataSet(observation, where, first, epoch, driverOf(i, "systematic")?.to ?? systematic));
      first += this.dataSets[i].points.length;
    }
    this.exposures = this.dataSets.flatMap(({ exposures }) => exposures);
    this.accuracy = resolved.accuracy;
    this.forwardModel = new ForwardModel(this.exposures, epoch);
    this.#template = new ScenarioTemplate(start, resolved);
    this.#physical = [...parameters.keys()].filter((k) =>
      [parameters[k].keys, ...parameters[k].followers].some(([top]) => top !== "observations")
    );
    this.#freeErrors = this.dataSets.flatMap((dataSet, set) => {
      const driver = driverOf(set, "systematic"), { scatter, systematic = 0 } = dataSet.observation;
      const logs = driver || scatter ? dataSet.logSigmas(Math.max(LEAST_SHARE, driver?.from ?? systematic)) : undefined;
      return logs ? [{ set, least: logs.reduce((a, b) => a + b, 0), count: logs.length }] : [];
    });
    this.#checkReach(resolved);
  }

  /** Refuses data that the scenario as written does not run long enough to be compared with. */
  #checkReach(resolved: ResolvedScenario): void {
    const coverage = coverageOf(buildModels(resolved)), { epoch } = resolved;
    for (const { where, observation: { file, name }, exposures } of this.dataSets) {
      const outside = exposures.filter(({ windows }) => !covers(coverage, windows));
      if (outside.length) {
        throw outOfReach(
          `${where} (${file ?? name})`,
          coverage,
          outside.flatMap(({ windows }) => windows),
          epoch,
        );
      }
    }
    // A steady source covers all earlier dates, but data that all lie there mean a wrong epoch.
    const dated = this.exposures.flatMap(({ windows }) => windows);
    if (coverage.to < Infinity && dated.length && dated.every(([, to]) => to < 0)) {
      throw outOfReach("observations", { ...coverage, from: 0 }, dated, epoch);
    }
  }

  /** The values at a point in the prior's unit cube. */
  valuesAt(point: number[]): number[] {
    return point.map((share, k) => valueOf(this.parameters[k], share));
  }

  /** A scenario, as written or as a template, with the values and their ties set. */
  withValues<T>(scenario: T, values: ArrayLike<number>): T {
    return this.parameters.reduce(
      (changed, { keys, followers }, k) =>
        [keys, ...followers].reduce((tied, path) => withValue(tied, path, values[k]), changed),
      scenario,
    );
  }

  /** The checked scenario at some values, without its data. Throws an `InputError` if they are impossible. */
  scenarioAt(values: ArrayLike<number>): ResolvedScenario {
    return this.#template.resolve(this.withValues(this.#template.open, values));
  }

  calibrationsAt(values: ArrayLike<number>): Calibration[] {
    const { observations } = this.withValues(this.#template.open, values);
    return observations!.map(calibrationOf);
  }

  /** A finished run's light in every exposure. */
  fluxesOf(result: Result): Float64Array {
    return this.forwardModel.fluxesOf(result);
  }

  /** The model's light in every exposure. Throws an `InputError` if the values are impossible. */
  fluxesAt(values: ArrayLike<number>, engine: EngineChoice): Float64Array {
    const key = [engine, ...this.#physical.map((k) => values[k])].join();
    if (this.#last?.key !== key) {
      this.#last = { key, fluxes: this.forwardModel.fluxes(this.scenarioAt(values), engine) };
    }
    return this.#last.fluxes;
  }

  /** Whether two sets of values differ only in what a telescope makes of the light. */
  sameLight(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
    return this.#physical.every((k) => a[k] === b[k]);
  }

  /** The terms for the model's light at some values. Throws an `InputError` if they are not numbers. */
  termsOf(fluxes: ArrayLike<number>, values: ArrayLike<number>, softened = false): Terms & { errorTerms: number[] } {
    const calibrations = this.calibrationsAt(values), residuals = new Float64Array(this.exposures.length);
    const all = this.dataSets.map((dataSet, i) =>
      dataSet.residuals(fluxes, calibrations[i], residuals, {
        softened,
        normalised: this.#freeErrors.some(({ set }) => set === i),
      })
    );
    const logSums = this.#freeErrors.map(({ set }) => all[set]);
    const chiSquared = dot(residuals, residuals);
    if (!allFinite([chiSquared, ...logSums])) throw new InputError("χ² overflows, or a point's error is zero.");
    // As the root of a sum that stays positive, 2 Σ ln σ joins a least-squares problem.
    const errorTerms = this.#freeErrors.map(({ least, count }, k) =>
      Math.sqrt(Math.max(0, 2 * (logSums[k] - least) + count))
    );
    return { residuals, chiSquared, logLikelihood: -chiSquared / 2 - logSums.reduce((a, b) => a + b, 0), errorTerms };
  }

  /** The residuals of the Gaussian priors. */
  priorTerms(values: ArrayLike<number>): number[] {
    return this.parameters.flatMap(({ gaussian }, k) => gaussian ? [(values[k] - gaussian.mean) / gaussian.sigma] : []);
  }

  /** ln L from the sum of the squares of all the residuals, error terms and prior terms at some values. */
  logLikelihoodFrom(cost: number, values: ArrayLike<number>): number {
    const prior = this.priorTerms(values),
      constant = this.#freeErrors.reduce((sum, { least, count }) => sum + count - 2 * least, 0);
    return -(cost - dot(prior, prior) - constant) / 2;
  }
}

/** What `work` gives, or undefined if the model is impossible at the values that it tries. */
export function unlessImpossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}
