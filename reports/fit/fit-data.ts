/** All that a fit's charts and sliders need, as plain data. */
import { workingsOf } from "../../lib/analysis/fit/summary.ts";
import type { Fit } from "../../lib/analysis/fit/types.ts";
import { fullFluxes } from "../../lib/observables/full-light.ts";
import { DAY } from "../../lib/physics/constants.ts";
import { timeUnit, unitText } from "../charts/format.ts";
import { rounded } from "../curve-data.ts";
import { exposuresAlong, type Overlay, overlaysOf } from "../overlays.ts";
import { bandsOf, type Edges, thinned } from "./bands.ts";
import { type Anchor, FitLight } from "./light.ts";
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
}

/** The model at some values of the parameters. */
export interface Trial {
  chiSquared: number;
  /** (data − model) / σ, observation by observation. An upper limit has minus the root of its term of χ². */
  residuals: number[][];
  /** For each overlay. */
  lines: number[][];
}

export interface FitData {
  /** The MJD of time zero. */
  epoch: number;
  parameters: FittedParameter[];
  overlays: Overlay[];
  best: Omit<Trial, "lines">;
  /** For each overlay, and how many draws they come from. */
  bands: { edges?: Edges[]; used: number };
  /** Its fluxes are those of the data's points, and then those along the overlays' courses. */
  anchor: Anchor;
  /** Each mode's values, the best first. */
  modes: number[][];
  /** Some draws of each chain: their numbers, and each parameter's values there. */
  traces: { draw: number[]; values: number[][] }[];
}

/** A trace of half the page's width resolves this many draws, and the palette has this many colours. */
const TRACE_DRAWS = 120, TRACE_CHAINS = 8;

/** Long times are shown in hours, days or years. */
export function shownUnit(unit: string, typical: number): ShownUnit {
  if (unit !== "s") return { unit: unitText(unit), size: 1 };
  const [name, size] = Math.abs(typical) >= DAY / 2
    ? timeUnit(Math.max(3 * DAY, Math.abs(typical)))
    : timeUnit(2 * Math.abs(typical));
  return { unit: name, size };
}

/** The residuals of `termsOf`, with the sign that papers plot, for each observation. */
export function residualsBySet(sets: { first: number; points: unknown[] }[], residuals: Float64Array): number[][] {
  return sets.map(({ first, points }) => rounded(residuals.slice(first, first + points.length).map((r) => -r), 6));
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
  const { problem, setting: { engine }, best, fluxes, draws } = workingsOf(fit), { result } = fit;
  const signs = signsOf(problem.parameters, result.scenario);
  const parameters = problem.parameters.map(({ path, unit, from, to, log }, k): FittedParameter => {
    const { low, high } = fit.parameters[path];
    return { path, sign: signs[k], from, to, log, best: best[k], low, high, ...shownUnit(unit, best[k] || high) };
  });
  // A point's model is in its residual, and would only add to the file.
  const overlays = overlaysOf(result, false).map((overlay) => (
    { ...overlay, points: overlay.points.map((point) => ({ ...point, model: undefined })) }
  ));
  const courses = overlays.map(({ course }) => exposuresAlong(course)),
    along = courses.flatMap((exposures) => fullFluxes(result, exposures) as number[]);
  const light = new FitLight(problem, courses.flat(), { best, engine, fluxes: along });
  return {
    epoch: result.scenario.epoch ?? 0,
    parameters,
    overlays,
    best: {
      chiSquared: fit.chiSquared,
      residuals: residualsBySet(problem.dataSets, problem.termsOf(fluxes, best).residuals),
    },
    bands: bandsOf(light, overlays, draws, !fit.samples),
    anchor: { best, engine, fluxes: rounded([...fluxes, ...along], 9) },
    modes: fit.modes.map(({ values }) => parameters.map(({ path }) => values[path])),
    traces: tracesOf(fit, parameters),
  };
}
