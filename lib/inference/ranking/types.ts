/** What `compare` gives. */
import type { Prediction } from "../types.ts";

/** One fit's row of a ranking. */
export interface RankedFit {
  /** The name that it was given, or else its folder's or its scenario's. */
  name: string;
  /** The natural logarithm of the odds against it, relative to the first: the difference in ln Z, or half of that in BIC. */
  logOdds: number;
  /** The standard error of that, in a ranking by evidence. */
  logOddsError?: number;
  /** ln Z, if the fit drew its posterior. */
  logEvidence?: number;
  /** Its standard error. */
  logEvidenceError?: number;
  /** At the best fit, with all its terms −½ ln(2π σ²), and with any knots integrated out. */
  logLikelihood: number;
  /** At the best fit. */
  chiSquared: number;
  /** Its share of χ² in each observation. The observations are those of the first fit that was given. */
  dataSets: { name: string; points: number; chiSquared: number }[];
  /** How many there are, k. Knots are not among them. */
  freeParameters: number;
  /** If the fit infers any flicker: how many knots that has, and how many of them the data effectively fix. */
  knots?: { count: number; fixed: number };
  /** 2k − 2 ln L. */
  aic: number;
  /** k ln n − 2 ln L, for n points. */
  bic: number;
  /** Whether the optimiser converged, and the chains if there are any. */
  converged: boolean;
  /** With `fit.holdOut`: how well it predicts the hidden data. */
  heldOut?: Prediction[];
  /**
   * In a ranking by evidence, two estimates of what would bring this fit level with the first. `narrowed` is the factor
   * by which each prior that only this fit has would have to be narrower, and `widened` that by which each prior that only
   * the first has would have to be wider. One is left out if no factor up to a million would do.
   */
  priorFactors?: { narrowed?: number; widened?: number };
}

/** Fits of the same data, ranked. `ranking.json` holds this. */
export interface Ranking {
  /** The evidence if every fit has one, and else BIC. */
  rankedBy: "evidence" | "bic";
  /** The first fit's name, if the data prefer it to all the others. */
  preferred?: string;
  /** The same in plain words, with how strongly. */
  verdict: string;
  /** When not to trust it. */
  warnings: string[];
  /** How many were fitted, n. */
  points: number;
  /** The best first. */
  fits: RankedFit[];
}
