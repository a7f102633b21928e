/** All that a fit's charts and sliders need, as plain data. */
import { type BestLight, FitLight } from "../../lib/inference/fit-light.ts";
import type { Problem } from "../../lib/inference/problem.ts";
import { workingsOf } from "../../lib/inference/summary.ts";
import type { Fit } from "../../lib/inference/types.ts";
import { dot } from "../../lib/numerics/matrices.ts";
import type { Exposure } from "../../lib/observer/exposures.ts";
import { fullFluxes } from "../../lib/results/full-light.ts";
import { runOf } from "../../lib/results/result.ts";
import { bandCentre, bandLabel, fluxBehind } from "../../lib/scenario/bands.ts";
import { observedBands } from "../../lib/scenario/bands-of-interest.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";
import { figureUnit, unitText } from "../charts/format.ts";
import { rounded } from "../curve-data.ts";
import { type Compared, type Course, exposuresAlong, type Overlay, overlaysOf } from "../overlays.ts";
import { bandsOf, type Edges, thinned } from "./bands.ts";
import { type DriverData, driverData, resolvingKnots } from "./drivers.ts";
import { jointSpectra } from "./joint-spectra.ts";
import { type Response, responsesOf } from "./responses.ts";
import { type Sign, signsOf } from "./symbols.ts";

/** A unit for the reader, and its size in the key's default unit. */
export interface ShownUnit {
  unit: string;
  size: number;
}

/** A free parameter. Its values are in its key's default unit. */
export interface FittedParameter extends ShownUnit {
  path: string;
  sign: Sign;
  from: number;
  to: number;
  log: boolean;
  best: number;
  low: number;
  high: number;
  /** Whether it only sets the knots' prior, and so changes nothing while they are held. */
  ofKnots: boolean;
}

/** The model at some values of the parameters. */
export interface Trial {
  chiSquared: number;
  /** What the fit makes least: χ², plus ln det C where the errors change, plus the terms of Gaussian priors. */
  cost: number;
  /**
   * (data − model) / σ, by each point's row. An upper limit has minus the root of its term of χ². The hidden points' rows
   * follow the fitted ones', and only the best fit has them.
   */
  residuals: number[];
  /** In each key's default unit. */
  values: number[];
  /** For each overlay. */
  lines: number[][];
}

export interface FitData {
  /** The MJD of time zero. */
  epoch: number;
  parameters: FittedParameter[];
  overlays: Overlay[];
  best: Omit<Trial, "lines" | "values">;
  /** For each overlay, and how many draws they come from. */
  bands: { edges?: Edges[]; used: number };
  /** The inferred flickers, and the bands' response to each. */
  drivers: DriverData[];
  responses: (Response | undefined)[];
  /**
   * Its values are without the knots. Its fluxes are those of the fitted points' exposures, and then those along the
   * overlays' courses.
   */
  bestLight: BestLight;
  /** Each mode's values, the best first. */
  modes: number[][];
  /** Each has its parameter's index and values, and the cost's rise at those. */
  profiles: { parameter: number; values: number[]; rise: number[] }[];
  costIsChiSquared: boolean;
  /** Some draws of each chain: their numbers, and each parameter's values there. */
  traces: { draw: number[]; values: number[][] }[];
}

/** A trace of half the page's width resolves this many draws, and the palette has this many colours. */
const TRACE_DRAWS = 120, TRACE_CHAINS = 8;

/** Long times are shown in hours, days or years. */
export function shownUnit(unit: string, typical: number): ShownUnit {
  if (unit !== "s") return { unit: unitText(unit), size: 1 };
  const [name, size] = figureUnit(typical);
  return { unit: name, size };
}

/** The residuals of `termsOf`, with the sign that papers plot. One that is missing is not a finite number. */
export function plottedResiduals(residuals: ArrayLike<number | undefined>): number[] {
  return rounded(Array.from(residuals, (residual) => -residual!), 6);
}

export function costOf(problem: Problem, fluxes: ArrayLike<number>, values: number[]): number {
  const priors = problem.priorTerms(values);
  return dot(priors, priors) - 2 * problem.termsOf(fluxes, values).logLikelihood;
}

/** For each of all the observations' points, its row among the residuals. */
function residualRows({ hidden, pointCount }: Problem): Pick<Compared, "row" | "hidden">[] {
  let fitted = 0, others = pointCount;
  return hidden.flat().map((hidden) => hidden ? { row: others++, hidden } : { row: fitted++ });
}

/** The bands of the light curves by rising frequency, or without any, some of the spectra's. */
function respondingBands(overlays: Overlay[], scenario: ResolvedScenario): Omit<Exposure, "windows">[] {
  const curves = overlays.flatMap(({ course }) => "band" in course ? [course] : []);
  const all = (curves.length ? curves : observedBands(scenario)).map(({ band, measure }) => ({
    band,
    measure: fluxBehind(measure),
  }));
  return [...new Map(all.map((own) => [bandLabel(own.band), own])).values()]
    .sort((a, b) => bandCentre(a.band) - bandCentre(b.band));
}

/** A point with only what a chart shows, and to no more digits, because there may be thousands. */
function slimmed(
  { at, bin, flux, errorLow, errorHigh, upperLimit, instrument, date, row, hidden }: Compared,
): Compared {
  const [low, high] = [errorLow, errorHigh].map((error) => error && rounded([error], 6)[0]);
  return {
    ...{ at: rounded([at], 10)[0], bin: bin && rounded(bin, 10) as Compared["bin"], flux: rounded([flux], 7)[0] },
    ...{ errorLow: low, errorHigh: high === low ? undefined : high, upperLimit, instrument, date, row, hidden },
  };
}

function tracesOf({ samples }: Fit, parameters: FittedParameter[]): FitData["traces"] {
  if (!samples) return [];
  return [...Map.groupBy(samples.chain.keys(), (i) => samples.chain[i]).values()].slice(0, TRACE_CHAINS).map((all) => {
    const some = thinned(all, TRACE_DRAWS);
    return {
      draw: some.map((i) => i - all[0] + 1),
      values: parameters.map(({ path, unit }) =>
        rounded(some.map((i) => samples.values[path][i]), unit === "MJD" ? 11 : 6)
      ),
    };
  });
}

export function fitData(fit: Fit): FitData {
  const workings = workingsOf(fit), { problem, setting: { engine }, best, fluxes, modelDraws } = workings;
  const { result } = fit, models = runOf(result).map(({ model }) => model), drivers = problem.drivers.all;
  const signs = signsOf(problem.parameters, result.scenario);
  const parameters = problem.parameters.map(({ path, keys, followers, unit, from, to, log }, k): FittedParameter => {
    const { low, high } = fit.parameters[path];
    const ofKnots = [keys, ...followers].every((own) =>
      drivers.some((driver) => String(driver.keys) === String(own.slice(0, -1)))
    );
    const shown = shownUnit(unit, best[k] || high);
    return { path, sign: signs[k], from, to, log, best: best[k], low, high, ofKnots, ...shown };
  });
  const lightAlong = (course: Course): number[] => fullFluxes(result, exposuresAlong(course)) as number[];
  const own = overlaysOf(result, false, (times, curves) => resolvingKnots(times, curves, models));
  const rows = residualRows(problem);
  const overlays = [...jointSpectra(own, problem.calibrationsAt(best), lightAlong), ...own].map((overlay) => (
    { ...overlay, points: overlay.points.map((point) => slimmed({ ...point, ...rows[point.row] })) }
  ));
  const courses = overlays.map(({ course }) => course), along = courses.flatMap(lightAlong);
  const light = new FitLight(problem, courses.flatMap(exposuresAlong), { values: best, engine, fluxes: along });
  return {
    epoch: result.scenario.epoch ?? 0,
    parameters,
    overlays,
    best: {
      chiSquared: fit.chiSquared,
      cost: costOf(problem, fluxes, best),
      residuals: plottedResiduals([...problem.termsOf(fluxes, best).residuals, ...workings.hiddenResiduals]),
    },
    bands: bandsOf(light, overlays, modelDraws, !fit.samples),
    drivers: driverData(workings, models),
    responses: responsesOf(
      problem.scenarioAt(best),
      drivers,
      drivers.length ? respondingBands(own, result.scenario) : [],
    ),
    bestLight: {
      values: best.slice(0, parameters.length),
      engine,
      fluxes: [...rounded(fluxes, 9), ...rounded(along, 6)],
    },
    modes: fit.modes.map(({ values }) => parameters.map(({ path }) => values[path])),
    profiles: Object.entries(fit.profiles ?? {}).map(([path, { values, rise }]) => (
      { parameter: parameters.findIndex((own) => own.path === path), values: values[path], rise: rounded(rise, 5) }
    )),
    costIsChiSquared: problem.costIsChiSquared,
    traces: tracesOf(fit, parameters),
  };
}
