/**
 * A scenario with its data and free parameters, checked once: from values to the model's light and to χ². A list of
 * values has the parameters' and then, if the fit infers any, the knots'. Without those the source does not flicker.
 */
import { buildModels } from "../blob/model.ts";
import { BeyondGrid } from "../engines/grid/march.ts";
import type { GridRun } from "../engines/grid/run.ts";
import { InputError } from "../errors.ts";
import { dot } from "../numerics/matrices.ts";
import { allFinite } from "../numerics/vectors.ts";
import { type Coverage, covers, type Exposure, outOfReach } from "../observer/exposures.ts";
import { coverageOf, type SourceLight, totalOf } from "../observer/telescope.ts";
import { type EngineChoice, ForwardModel } from "../results/forward-model.ts";
import type { Result } from "../results/result.ts";
import { withStages, withValue } from "../scenario/changes.ts";
import { need } from "../scenario/need.ts";
import { type Calibration, calibrationOf } from "../scenario/observation-calibration.ts";
import { observedPoints } from "../scenario/observed-points.ts";
import type { Entry } from "../scenario/parameters.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { ScenarioTemplate } from "../scenario/template.ts";
import type { Accuracy, FrozenScenario, Scenario } from "../scenario/types.ts";
import { DataSet } from "./data-set.ts";
import { type DerivedPrior, derivedTerms, figuresFor, type TermOptions } from "./derived-priors.ts";
import { figuresOnGrid, quickFigures } from "./figures.ts";
import { sigmasFrom } from "./gaussian-factor.ts";
import { hiddenPoints } from "./hold-out.ts";
import { Drivers, type KnotPrior } from "./knots/drivers.ts";
import { logPriorOf, type Parameter, readPlan, valueOf } from "./parameters.ts";

/** The terms of a likelihood at some values. */
export interface Terms {
  /** A point's term of χ² is the square of its residual. */
  residuals: Float64Array;
  chiSquared: number;
  logLikelihood: number;
}

/** A free systematic share counts as at least this for the least σ of a point that has no error. */
const LEAST_SHARE = 1e-4;
/** The price of the knots' freedom joins a least-squares problem as the root of itself plus this, which is smooth at zero. */
export const OCCAM_OFFSET = 1;

function sameItems(a: unknown[], b: unknown[]): boolean {
  return a.length === b.length && a.every((item, k) => item === b[k]);
}

export class Problem {
  readonly parameters: Parameter[];
  readonly derivedPriors: DerivedPrior[];
  /** The flickers whose knots the fit infers. */
  readonly drivers: Drivers;
  /** For each observation, the points that are fitted, and those that `fit.holdOut` hides. Either may be none. */
  readonly dataSets: DataSet[] = [];
  readonly hiddenSets: DataSet[] = [];
  /** For each observation's points in their own order, whether they are hidden. */
  readonly hidden: boolean[][];
  /** How many points are fitted, and the exposures that they need, which may be more. */
  readonly pointCount: number;
  readonly exposures: Exposure[];
  /** The MJD from which the exposures' times count. */
  readonly epoch: number | undefined;
  /** The scenario's own, at which a run is a full one. */
  readonly accuracy: Accuracy;
  readonly forwardModel: ForwardModel;
  /** As written, at the start and with its ties made. */
  readonly start: Scenario;
  readonly #template: ScenarioTemplate;
  /**
   * The indices of the parameters that change the model's light. The others change only what a telescope makes of it,
   * or the knots' prior.
   */
  readonly #physical: number[];
  /** Each data set whose errors change in a fit, by `scatter` or a free `systematic`, and Σ ln σ at its least. */
  readonly #freeErrors: { set: number; least: number; count: number }[];
  #last?: { key: unknown[]; light: SourceLight };
  #lastFigures?: { key: number[]; entries: Entry[] };

  constructor(given: Scenario | FrozenScenario) {
    const scenario = withStages(given), plan = readPlan(scenario, resolveScenario(scenario));
    const resolved = resolveScenario(plan.start),
      { observations = [], epoch } = resolved,
      models = buildModels(resolved);
    need(observations.length, "observations", "a fit needs data. List its files");
    const points = observations.map((observation, i) => observedPoints(observation, epoch, `observations[${i}]`));
    const hidden = this.hidden = hiddenPoints(plan.holdOut, resolved, points);
    // No datum is left to fit the calibration of an observation that is wholly hidden, so it keeps its start.
    const parameters = this.parameters = plan.parameters.filter(({ keys, followers }) =>
      [keys, ...followers].some(([top, set]) => top !== "observations" || hidden[set as number].includes(false))
    );
    need(parameters.length, "fit.free", "every free parameter belongs to an observation that is held out");
    this.derivedPriors = plan.derivedPriors;
    this.drivers = new Drivers(resolved, models, parameters);
    const start = this.start = this.drivers.withSteps(plan.start);
    /** The range of an observation's `systematic`, if that is free or tied to a free number. */
    const systematicRange = (set: number): { from: number; to: number } | undefined =>
      parameters.flatMap(({ keys, followers, factors, from, to }) => {
        const k = [keys, ...followers].findIndex((path) => path.join() === `observations,${set},systematic`);
        const ends = [from, to].map((end) => end * [1, ...factors][k]);
        return k < 0 ? [] : [{ from: Math.min(...ends), to: Math.max(...ends) }];
      })[0];
    for (const [i, observation] of observations.entries()) {
      const where = `observations[${i}]`, { data, scale, systematic = 0 } = observation;
      need(
        data.kind === "spectrum" || data.measure || scale !== undefined,
        `${where}.scale`,
        `needed, because ${
          observation.file ?? observation.name
        } is only proportional to a flux. Give it, or make it free`,
      );
      for (const sets of [this.dataSets, this.hiddenSets]) {
        const own = points[i].filter((_, k) => hidden[i][k] === (sets === this.hiddenSets));
        const before = sets[i - 1], first = i && before.first + before.points.length;
        const firstExposure = i && before.firstExposure + before.exposures.length;
        const share = Math.max(systematicRange(i)?.to ?? systematic, observation.scatter?.rms ?? 0);
        sets.push(new DataSet(observation, where, own, first, firstExposure, share));
      }
    }
    this.pointCount = this.dataSets.reduce((sum, { points }) => sum + points.length, 0);
    this.exposures = this.dataSets.flatMap(({ exposures }) => exposures);
    this.accuracy = resolved.accuracy;
    this.forwardModel = new ForwardModel(this.exposures, this.epoch = epoch);
    this.#template = new ScenarioTemplate(start, resolved);
    this.#physical = [...parameters.keys()].filter((k) =>
      [parameters[k].keys, ...parameters[k].followers].some((keys) =>
        keys[0] !== "observations" && !this.drivers.all.some((driver) => sameItems(driver.keys, keys.slice(0, -1)))
      )
    );
    this.#freeErrors = this.dataSets.flatMap((dataSet, set) => {
      const free = systematicRange(set), { scatter, systematic = 0 } = dataSet.observation;
      const logs = free || scatter ? dataSet.logSigmas(Math.max(LEAST_SHARE, free?.from ?? systematic)) : undefined;
      return logs ? [{ set, least: logs.reduce((a, b) => a + b, 0), count: logs.length }] : [];
    });
    this.#checkReach(coverageOf(models), epoch);
  }

  /** Refuses data that the scenario as written does not run long enough to be compared with. */
  #checkReach(coverage: Coverage, epoch: number | undefined): void {
    for (const { where, observation: { file, name }, exposures } of [...this.dataSets, ...this.hiddenSets]) {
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

  /** The values at a point in the prior's unit cube. Any knots that follow its coordinates stay as they are. */
  valuesAt(point: number[]): number[] {
    return point.map((share, k) => k < this.parameters.length ? valueOf(this.parameters[k], share) : share);
  }

  #withParameters<T>(scenario: T, values: number[]): T {
    return this.parameters.reduce(
      (changed, { keys, followers, factors }, k) =>
        followers.reduce(
          (tied, path, f) => withValue(tied, path, factors[f] * values[k]),
          withValue(changed, keys, values[k]),
        ),
      scenario,
    );
  }

  /** A scenario, as written or as a template, with the values and their ties set. */
  withValues<T>(scenario: T, values: number[]): T {
    const changed = this.#withParameters(scenario, values), { length } = this.parameters;
    return values.length > length ? this.drivers.withKnots(changed, values.slice(length)) : changed;
  }

  /** The checked scenario at some values, without its data. Throws an `InputError` if they are impossible. */
  scenarioAt(values: number[]): ResolvedScenario {
    const changed = this.withValues(this.#template.open, values);
    return this.#template.resolve(values.length > this.parameters.length ? changed : this.drivers.without(changed));
  }

  knotPriorAt(values: number[]): KnotPrior {
    return this.drivers.priorOf(this.#withParameters(this.#template.open, values));
  }

  calibrationsAt(values: number[]): Calibration[] {
    const { observations } = this.#withParameters(this.#template.open, values);
    return observations!.map(calibrationOf);
  }

  /** A finished run's light in every exposure. */
  fluxesOf(result: Result): Float64Array {
    return this.forwardModel.fluxesOf(result);
  }

  /** The model's light in every exposure, blob by blob. Throws an `InputError` if the values are impossible. */
  lightAt(values: number[], engine: EngineChoice): SourceLight {
    const key = [engine, ...this.#lightValues(values)], last = this.#last;
    if (last && sameItems(last.key, key)) return last.light;
    const givesFigures = this.derivedPriors.length > 0 && engine === 0 && !this.drivers.inZones.length;
    const inspect = givesFigures ? (run: GridRun): void => this.#keepFigures(values, run) : undefined;
    return (this.#last = { key, light: this.forwardModel.light(this.scenarioAt(values), engine, inspect) }).light;
  }

  /** Saves `priorFiguresAt` a run of its own. */
  #keepFigures(values: number[], run: GridRun): void {
    try {
      this.#lastFigures = { key: this.#physical.map((k) => values[k]), entries: figuresOnGrid(run) };
    } catch (error) {
      // The grid engine may fail after the last datum, where only the figures need it.
      if (!(error instanceof BeyondGrid)) throw error;
    }
  }

  /**
   * The figure of each of `derivedPriors`. They are the coarsest grid's, without inferred flicker, so the prior is one
   * function of the parameters whatever the engine and the knots. Throws an `InputError` if the values are impossible.
   */
  priorFiguresAt(values: number[]): number[] {
    if (!this.derivedPriors.length) return [];
    const key = this.#physical.map((k) => values[k]);
    if (!this.#lastFigures || !sameItems(this.#lastFigures.key, key)) {
      this.#lastFigures = { key, entries: quickFigures(this.scenarioAt(values.slice(0, this.parameters.length))) };
    }
    return figuresFor(this.derivedPriors, this.#lastFigures.entries);
  }

  /** The sum of `lightAt`'s parts. */
  fluxesAt(values: number[], engine: EngineChoice): Float64Array {
    return totalOf(this.lightAt(values, engine));
  }

  #lightValues(values: number[]): number[] {
    return this.#physical.map((k) => values[k]).concat(values.slice(this.parameters.length));
  }

  /** Whether two sets of values differ only in what a telescope makes of the light, or in the knots' prior. */
  sameLight(a: number[], b: number[]): boolean {
    return sameItems(this.#lightValues(a), this.#lightValues(b));
  }

  /** The terms for the model's light at some values. Throws an `InputError` if they are not numbers. */
  termsOf(fluxes: ArrayLike<number>, values: number[], softened = false): Terms & { errorTerms: number[] } {
    const calibrations = this.calibrationsAt(values), residuals = new Float64Array(this.pointCount);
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

  /**
   * What makes ln L a probability density of the measured fluxes, in their own units: the terms −½ ln(2π σ²) that it
   * leaves out because no parameter changes them.
   */
  get logNormalisation(): number {
    return this.dataSets.reduce((sum, dataSet, set) => {
      const logs = dataSet.logSigmas(dataSet.observation.systematic ?? 0);
      const sigmas = this.#freeErrors.some((own) => own.set === set) ? 0 : logs.reduce((a, b) => a + b, 0);
      return sum - sigmas - logs.length * Math.log(2 * Math.PI) / 2;
    }, 0);
  }

  /** Whether a fit minimises χ² alone, with no terms for the errors' sizes, priors or knots. */
  get costIsChiSquared(): boolean {
    return !this.#freeErrors.length && !this.drivers.size && !this.derivedPriors.length &&
      !this.parameters.some(({ gaussian }) => gaussian);
  }

  /** The residuals of the parameters' Gaussian factors, and of the priors on derived figures. */
  priorTerms(values: number[], options?: TermOptions): number[] {
    return this.parameters.flatMap(({ gaussian }, k) => gaussian ? [sigmasFrom(gaussian, values[k])] : [])
      .concat(derivedTerms(this.derivedPriors, this.priorFiguresAt(values), options));
  }

  /** The logarithm of the factor by which the priors on derived figures multiply the parameters'. It is at most 0. */
  logDerivedFactor(values: number[]): number {
    const terms = derivedTerms(this.derivedPriors, this.priorFiguresAt(values));
    return -dot(terms, terms) / 2;
  }

  /** The logarithm of the whole prior's density in the values themselves, up to a constant. */
  logPriorAt(values: number[]): number {
    return logPriorOf(this.parameters, values) + this.logDerivedFactor(values);
  }

  /** By how much the sum of the squares of an objective's residuals exceeds −2 ln L plus the priors' terms. */
  get costOffset(): number {
    return this.#freeErrors.reduce(
      (sum, { least, count }) => sum + count - 2 * least,
      this.drivers.size && OCCAM_OFFSET,
    );
  }

  /** ln L, with any knots integrated out, from the sum of the squares of an objective's residuals at some values. */
  logLikelihoodFrom(cost: number, values: number[]): number {
    const prior = this.priorTerms(values);
    return -(cost - dot(prior, prior) - this.costOffset) / 2;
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
