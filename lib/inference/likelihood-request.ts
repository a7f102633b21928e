/** What a likelihood can be asked beyond a list of values, and how such a request is read and answered. */
import { describeValue, InputError } from "../errors.ts";
import { checkKeys } from "../results/options.ts";
import { simulateNow } from "../results/simulate.ts";
import type { LightCurve, LightCurveQuery, Spectrum, SpectrumQuery } from "../results/types.ts";
import { ALL_THE_LIGHT } from "../observer/telescope.ts";
import { bandCentre, MEASURE_UNITS } from "../scenario/bands.ts";
import { need } from "../scenario/need.ts";
import { isGroup } from "../scenario/schema-parts.ts";
import type { ParameterPrior } from "./parameter-prior.ts";
import type { Parameter } from "./parameters.ts";
import type { Problem } from "./problem.ts";

/** A question to a likelihood. It has either `values` or `cube`. */
export interface LikelihoodRequest {
  /** Every free value in its key's default unit: by path, or in the order of `fit.free`. */
  values?: Record<string, number> | ArrayLike<number>;
  /**
   * A point of the unit cube, by path or in that order. Each coordinate is the share of its parameter's prior that lies
   * below the value, so uniform points are draws from those priors, Gaussian factors included.
   */
  cube?: Record<string, number> | ArrayLike<number>;
  /** Asks for the model at each fitted datum. */
  points?: boolean;
  /** Questions to a full run at these values. Their defaults are the fit's: `zone: all` and `lightCrossing: true`. */
  spectra?: SpectrumQuery[];
  /** The same for light curves. */
  lightCurves?: LightCurveQuery[];
}

/** A fitted datum and the model there. Fluxes are of the data's own kind, as `loadData` gives them. */
export interface ModelPoint {
  /** Its observation's name. */
  observation: string;
  /** The MJD, if it has one. */
  time?: number;
  /** In Hz. That of a band is its geometric centre. */
  frequency: number;
  /** The measurement, or the upper limit. */
  flux: number;
  /** Whether `flux` is an upper limit. */
  upperLimit: boolean;
  /** With the observation's calibration. */
  model: number;
  /** (data − model) / σ. Its square is the point's term of χ². */
  residual: number;
  /** Of `flux` and `model`, as astropy spells it. Empty for a photon index, or for data in a unit of their own. */
  unit: string;
}

/** One number for each parameter, from a list or a group by path. Errors start with `key`, if the request has one. */
export function readNumbers(parameters: Parameter[], given: unknown, key?: string): number[] {
  const paths = parameters.map(({ path }) => path), list = given as ArrayLike<unknown> | undefined;
  const named = key && isGroup(given) && list!.length === undefined ? given as Record<string, unknown> : undefined;
  if (named) checkKeys(named, paths);
  const numbers = named
    ? paths.map((path) => named[path])
    : typeof list === "object" && list?.length === paths.length
    ? Array.from(list)
    : [];
  const wrong = numbers.findIndex((value) => typeof value !== "number" || Number.isNaN(value));
  if (numbers.length && wrong < 0) return numbers as number[];
  const found = wrong < 0 ? describeValue(given) : `${describeValue(numbers[wrong])} for ${paths[wrong]}`;
  throw new InputError(
    `${key ? `${key}: expected` : "Expected a list of"} ${paths.length} numbers, one for each path of fit.free; ` +
      `found ${found}.`,
  );
}

/** Checks a request, and gives the values that it means. `priors` are the parameters'. */
export function requestedValues(
  parameters: Parameter[],
  priors: ParameterPrior[],
  request: LikelihoodRequest,
): number[] {
  checkKeys(request, ["values", "cube", "points", "spectra", "lightCurves"]);
  const { values, cube, points = false } = request;
  if ((values === undefined) === (cube === undefined)) throw new InputError("Expected either values or cube.");
  need(typeof points === "boolean", "points", `expected true or false; found ${describeValue(points)}`);
  for (const key of ["spectra", "lightCurves"] as const) {
    const queries: unknown = request[key] ?? [];
    if (Array.isArray(queries) && queries.every(isGroup)) continue;
    throw new InputError(`${key}: expected a list of objects, one for each; found ${describeValue(queries)}.`);
  }
  if (cube === undefined) return readNumbers(parameters, values, "values");
  return readNumbers(parameters, cube, "cube").map((share, k) => {
    need(share >= 0 && share <= 1, "cube", `expected 0 to 1; found ${share} for ${parameters[k].path}`);
    return priors[k].quantile(share);
  });
}

/** `fluxes` is the model's light in every exposure at those values. */
export function modelPoints(problem: Problem, fluxes: Float64Array, values: number[]): ModelPoint[] {
  const calibrations = problem.calibrationsAt(values), { residuals } = problem.termsOf(fluxes, values);
  return problem.dataSets.flatMap((dataSet, set) => {
    const { observation: { name, data }, first } = dataSet, models = dataSet.calibrated(fluxes, calibrations[set]);
    return dataSet.points.map(({ time, band, measure, flux, upperLimit }, i) => ({
      observation: name,
      time,
      frequency: bandCentre(band),
      flux,
      upperLimit: Boolean(upperLimit),
      model: models[i],
      residual: -residuals[first + i],
      unit: data.kind === "spectrum" || data.measure ? MEASURE_UNITS[measure] : "",
    }));
  });
}

/** The spectra and light curves that a request asks for, from one full run at some values with their knots. */
export function requestedLight(
  problem: Problem,
  values: number[],
  { spectra, lightCurves }: LikelihoodRequest,
): { spectra?: Spectrum[]; lightCurves?: LightCurve[] } {
  if (!spectra && !lightCurves) return {};
  const result = simulateNow(problem.scenarioAt(values));
  return {
    ...spectra && { spectra: spectra.map((query) => result.spectrum({ ...ALL_THE_LIGHT, ...query })) },
    ...lightCurves && { lightCurves: lightCurves.map((query) => result.lightCurve({ ...ALL_THE_LIGHT, ...query })) },
  };
}
