/** What a fit takes and gives. */
import type { Result } from "../results/result.ts";
import type { Scenario } from "../scenario/types.ts";

/** How far a fit has come. */
export interface FitProgress {
  /** Many starts, then checks of the best fit and its ranges, then the chains and profiles that are asked for. */
  phase: "search" | "check" | "sample" | "profile";
  /** From 0 to 1 within the phase. It is an estimate, and may fall. */
  fraction: number;
  /** The same in words, with the best χ² or the worst R̂ so far. */
  message: string;
  /** In the first report only, before the search: the warnings about the data. The fit's `warnings` include them. */
  warnings?: string[];
}

/** How to fit. One seed gives one result on any number of workers. */
export interface FitOptions {
  /** Draws the posterior. Default: false, and errors come from the curvature at the best fit. */
  sample?: boolean;
  /** Default: 1. */
  seed?: number;
  /** Default: one for each core. */
  workers?: number;
  /** How many starts the search makes. Default: from 12 on, until three agree. */
  starts?: number;
  /** Default: 4. */
  chains?: number;
  /** The evaluations of the likelihood after which the chains stop, converged or not. Default: 200,000. */
  budget?: number;
  /** One or more paths of `fit.free`, along each of which `profiles` gives χ² with the other parameters refitted. */
  profile?: string | string[];
  /** Called as each piece of work ends. */
  onProgress?: (progress: FitProgress) => void;
  /** Stops the fit, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** A fitted or derived figure, in its key's default unit. */
export interface Estimate {
  /** At the best fit. */
  best: number;
  /**
   * The lower end of the central 68%: of the samples if there are any, and else of the Gaussian of the curvature,
   * within the bounds.
   */
  low: number;
  /** The upper end of that range. */
  high: number;
  /** Empty for a pure number. */
  unit: string;
  /**
   * For a parameter at a bound of its prior, or a derived figure that such a bound ends: the one-sided 95% limit, which
   * is what a paper should quote.
   */
  limit?: { side: "upper" | "lower"; value: number };
  /** Without samples: the curvature's range was too tight, and is widened to what refitting the others shows. */
  widened?: boolean;
  /** Of the samples. */
  median?: number;
  /** Rank-normalised split R̂ of the chains. */
  rHat?: number;
  /** For the bulk of the posterior. */
  effectiveSamples?: number;
}

/** How well a fit predicts some data that were hidden from it. The prediction is the best fit's calibrated model. */
export interface Prediction {
  /** The observation's, with the band if it has several. */
  name: string;
  /** How many were hidden. */
  points: number;
  /** Of those points, each on its own, with `scatter` and the model's uncertainty added to its error. */
  chiSquared: number;
  /**
   * 1 − (miss / variation)². It is 1 for a perfect prediction, and above 0 if that is better than the hidden points' own
   * mean. Only a light curve with several measurements has this and the next three.
   */
  score?: number;
  /** The root mean square of the hidden fluxes about the prediction. */
  miss?: number;
  /** The same about their own mean. */
  variation?: number;
  /** Of those two. */
  unit?: string;
}

/** The knots of a flicker that a fit has inferred. Each array has an entry for each knot. */
export interface InferredFlicker {
  /** In s since the start of its stage, on the scenario's clock, or since the start of its stream. */
  time: Float64Array;
  /** The MJD, if the scenario has an `epoch`. */
  date?: Float64Array;
  /** x at the best fit. The profile's factor is multiplied by exp(x). */
  best: Float64Array;
  /** The lower end of x's central 68%. */
  low: Float64Array;
  /** The upper end of that range. */
  high: Float64Array;
}

/** The best fits with one parameter held. Each array has an entry for each of its values, which rise. */
export interface ParameterProfile {
  /** By path: the held parameter's values, and the others' best ones there. */
  values: Record<string, number[]>;
  /** At those values. */
  chiSquared: number[];
  /** How far the cost is above the best fit's. The cost is χ², plus any terms for scatter, knots and priors. */
  rise: number[];
}

/** A fit in figures. `fit.json` holds this. */
export interface FitSummary {
  /** Of a run of the best fit at the scenario's own accuracy. It never includes the prior. */
  chiSquared: number;
  /** −χ²/2, less ½ ln det C over the data that have `scatter` or a free `systematic`. Any knots are integrated out. */
  logLikelihood: number;
  /**
   * With `sample`: the natural logarithm of the evidence, which is the likelihood's mean over the prior. That likelihood
   * keeps all its terms −½ ln(2π σ²), so fits of the same data with different noise models compare too.
   */
  logEvidence?: number;
  /** Its standard error. */
  logEvidenceError?: number;
  /** Upper limits included, and hidden points not. */
  points: number;
  /** The points, less the free parameters, the `idleLimits` and the knots that the data fix. It is never below 0. */
  degreesOfFreedom: number;
  /** If the fit infers any flicker: how many knots that has, and how many of them the data effectively fix. */
  knots?: { count: number; fixed: number };
  /** With `fit.holdOut`: how well the fit predicts each hidden light curve or spectrum. */
  heldOut?: Prediction[];
  /**
   * The upper limits that lie too far above the best fit to constrain it, if there are any, and their part of
   * `chiSquared`.
   */
  idleLimits?: { points: number; chiSquared: number };
  /** Of the likelihood. */
  evaluations: number;
  /** How many of those were zero, because the model is impossible there or does not reach the data's dates. */
  zeroLikelihoods: number;
  /** Whether the optimiser converged, and the chains if there are any. */
  converged: boolean;
  /** When not to trust it. */
  warnings: string[];
  /** By path, as `fit.free` spells them. */
  parameters: Record<string, Estimate>;
  /**
   * Energy densities, jet powers and the variability time of the main blob at its brightest, by name. With an `epoch`,
   * each free moment's MJD is here too, as `date of PATH`.
   */
  derived: Record<string, Estimate>;
  /** Each observation's share of χ², and what its reader assumed or dropped. */
  dataSets: { name: string; points: number; chiSquared: number; notes: string[] }[];
  /**
   * The distinct minima that are near the best or hold mass, the best first. `rise` is as in a profile. `share` is that of
   * the samples in each, or without any an estimate from its curvature. `atBound` has the paths that are at a bound there.
   */
  modes: { chiSquared: number; rise: number; values: Record<string, number>; share?: number; atBound?: string[] }[];
  /** With `profile`: by the held parameter's path. */
  profiles?: Record<string, ParameterProfile>;
  /** How many starts the search made, and how many reached the best fit. */
  search: { starts: number; agreeing: number };
  /**
   * The quick model is the one that drove the fit. `difference` is its largest relative one from the full run at the best
   * fit, before any correction. `chiSquaredError` is the most by which its error changes χ² near the best fit.
   */
  quickModel: { difference: number; corrected: boolean; chiSquaredError?: number };
  /** The seed of the random numbers. */
  seed: number;
}

/** Draws from the posterior, chain after chain. */
export interface Samples {
  /** Each draw's chain, from 0. */
  chain: Int32Array;
  /** By path. */
  values: Record<string, Float64Array>;
  /** Of the model that the chains ran on. */
  logLikelihood: Float64Array;
  /** The logarithm of the prior's density in the values, up to a constant. */
  logPrior: Float64Array;
}

/** A finished fit. */
export interface Fit extends FitSummary {
  /** The scenario with the best values, as `simulate` takes it. */
  scenario: Scenario;
  /** Its run. */
  result: Result;
  /** With `sample`. */
  samples?: Samples;
  /** Each flicker that had no `values`, by its path, if there are any. `scenario` has their best `values`. */
  flickers?: Record<string, InferredFlicker>;
}
