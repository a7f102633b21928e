/** When not to trust a fit, in words. */
import { formatNumber } from "../physics/units.ts";
import type { CheckedRanges } from "./checked-ranges.ts";
import type { LocalFit, Mode } from "./descent.ts";
import { canWiden, widthOf } from "./estimates.ts";
import { modesToSample, sharesOf } from "./modes.ts";
import type { Tally } from "./objective.ts";
import type { Parameter } from "./parameters.ts";
import type { Problem } from "./problem.ts";
import { FEWEST_SAMPLES, MOST_R_HAT, type Sampled } from "./sampling.ts";
import type { Found } from "./search.ts";
import { type Swaps, swapsOf } from "./swaps.ts";
import type { Estimate, FitSummary } from "./types.ts";

/**
 * A 68% range that covers this share of the prior says little: the prior's own covers 0.68 of it, and its curvature
 * 0.58.
 */
const UNCONSTRAINED = 0.45;
/**
 * A quick model that χ² could still tell from a full run by this much after its corrections may have moved the fit by
 * 1σ.
 */
const MISMATCH = 2;
/** A draw this far below the best fit in χ² is more than a polish or a model's roughness leaves. */
const BEATEN = 2;
/** Zero likelihoods are worth a warning from this share of the evaluations on. Fewer are only counted. */
const OFTEN = 0.001;
/** Modes that got no chain are worth a warning from this share of the posterior on. Less moves no range. */
const UNSAMPLED = 0.01;

/** What every warning about the adaptive engine ends with. */
const SLOWER = "The adaptive engine is far slower, and its χ² is less smooth.";

export const NO_GRID_LEVEL =
  `No level of the grid engine is close to a full run at the best fit, so the adaptive engine serves. ${SLOWER}`;

export function nearbyErrorWarning(error: number): string {
  return `Near the best fit the model's numerical error changes χ² by up to ${
    formatNumber(error, 2)
  }, so the ranges are uncertain by a good part of their width.`;
}

/** `where` says at which values. */
export function fallbackWarning(where: string, reason: string): string {
  return `The grid engine cannot run ${where}, because ${reason}, so the adaptive engine runs them. ${SLOWER}`;
}

/** What a fit minimises, for the end of a sentence. */
export function costWords({ costIsChiSquared }: Problem): string {
  return costIsChiSquared ? "χ²" : "the cost, which is χ² plus the terms for any scatter, knots and priors";
}

export function listed(names: string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

/** A parameter's value with enough digits to tell a thousandth of the prior, which for a date are many. */
function valueText({ from, to, unit }: Parameter, value: number): string {
  const digits = Math.max(4, 3 + Math.round(Math.log10(Math.abs(to) / (to - from))));
  return `${formatNumber(value, digits)}${unit && ` ${unit}`}`;
}

function parameterWarnings(parameter: Parameter, estimate: Estimate): string[] {
  const { path, from, to } = parameter, { low, high, limit } = estimate;
  const shown = (value: number): string => valueText(parameter, value);
  const width = widthOf(parameter, estimate);
  const loose = width > UNCONSTRAINED || (limit && width > UNCONSTRAINED / 2);
  return [
    ...loose
      ? [
        `${path} is unconstrained: its 68% range, ${shown(low)} to ${
          shown(high)
        }, is much of its prior. Hold it fixed, or add data.`,
      ]
      : [],
    ...limit
      ? [
        `${path} is at its ${limit.side === "upper" ? `lower bound, ${shown(from)}` : `upper bound, ${shown(to)}`}. ` +
        (width > UNCONSTRAINED
          ? "Its limit says more of the prior than of the data."
          : `${
            loose || !canWiden(parameter, estimate) ? "Quote" : "Widen the bound, or quote"
          } the 95% ${limit.side} limit of ${shown(limit.value)}, which depends on that bound.`),
      ]
      : [],
  ];
}

/** `inseparable` has groups of the parameters' indices. Their bounds and widths need no other word. */
function rangeWarnings({ parameters }: Problem, summary: FitSummary, inseparable: number[][]): string[] {
  const pathsWhere = (test: (estimate: Estimate) => unknown): string[] =>
    parameters.map(({ path }) => path).filter((path) => test(summary.parameters[path]));
  const widened = pathsWhere(({ widened }) => widened);
  const outside = pathsWhere(({ best, low, high, limit }) => !limit && (best < low || best > high));
  return [
    ...inseparable.map((group) =>
      `The data cannot separate ${
        listed(group.map((k) => parameters[k].path))
      }: a change of one is made up for by the ` +
      "rest, so each is far less certain than it would be alone, and a bound can decide its range. " +
      "Hold one fixed, give it a mean and sigma, or add data."
    ),
    ...parameters.flatMap((own, k) =>
      inseparable.flat().includes(k) ? [] : parameterWarnings(own, summary.parameters[own.path])
    ),
    ...widened.length
      ? [
        `The curvature gave too tight a range for ${listed(widened)}, as refitting the other parameters showed. ` +
        "The ranges given are widened, but the page's bands and corner plot are not. Draw the posterior, with --sample.",
      ]
      : [],
    ...outside.length
      ? [
        `The best value lies outside its own 68% range for ${
          listed(outside)
        }. The best fit is then at the edge of the ` +
        "posterior, as at a bound or at the end of a ridge, so quote the range.",
      ]
      : [],
  ];
}

/** Says so if `finder` came upon a point that is `lower` than the best fit. */
export function betterFitWarnings(problem: Problem, best: LocalFit, lower: LocalFit, finder: string): string[] {
  if (!(best.cost - lower.cost > BEATEN)) return [];
  const values = problem.valuesAt(lower.position);
  return [
    `${finder} found a fit that is better by ${formatNumber(best.cost - lower.cost, 3)} in ${costWords(problem)}. ` +
    `Start the scenario from its values: ${
      problem.parameters.map((own, k) => `${own.path} ${valueText(own, values[k])}`).join(", ")
    }.`,
  ];
}

function modeWarnings(problem: Problem, { modes }: FitSummary, sampled: boolean): string[] {
  if (modes.length < 2) return [];
  const [best, next] = modes, percent = Math.round(100 * best.share!);
  return [
    `There are ${modes.length} distinct modes; the next is ${formatNumber(next.rise, 3)} higher in ${
      costWords(problem)
    }. ` +
    (sampled
      ? `The best holds ${percent}% of the samples.`
      : `By their curvatures the best holds about ${percent}% of the posterior, and the errors describe it alone.`),
  ];
}

/** Only so many modes are sampled, and the chains can converge without the rest. */
export function unsampledWarnings(swaps: Swaps, modes: Mode[]): string[] {
  const sampled = modesToSample(swaps, modes);
  const left = sharesOf(swaps, modes).reduce((sum, share, m) => sampled.includes(modes[m]) ? sum : sum + share, 0);
  if (!(left >= UNSAMPLED)) return [];
  return [
    `Only ${sampled.length} of the ${modes.length} modes were sampled. By their curvatures the others hold about ` +
    `${
      Math.round(100 * left)
    }% of the posterior, which the samples and the evidence lack. Narrow the bounds to fewer modes.`,
  ];
}

function samplingWarnings(paths: string[], { converged, diagnoses, tally }: Sampled): string[] {
  if (converged) return [];
  const worst = diagnoses.reduce((a, b) => b.rHat > a.rHat ? b : a),
    fewest = diagnoses.reduce((a, b) => b.effectiveSamples < a.effectiveSamples ? b : a);
  return [
    `The chains have not converged after ${tally.evaluations} evaluations: R̂ is ${formatNumber(worst.rHat)} for ${
      paths[diagnoses.indexOf(worst)]
    } ` +
    `(at most ${MOST_R_HAT} is needed), and ${paths[diagnoses.indexOf(fewest)]} has ${
      Math.round(fewest.effectiveSamples)
    } effective samples ` +
    `(${FEWEST_SAMPLES} are needed). Run the fit again with a larger budget.`,
  ];
}

/**
 * By how much the chains' best draw beats the best fit in χ² with the priors' terms, if that shows that the search
 * missed a minimum.
 */
export function missedBy({ modes: [best] }: Found, sampled?: Sampled): number | undefined {
  const lowest = sampled?.chains.flat().reduce((least, draw) => Math.min(least, draw.at(-1)!), Infinity) ?? Infinity;
  return best.cost - lowest > BEATEN ? best.cost - lowest : undefined;
}

function searchWarnings({ modes, starts, agreeing, mismatch, nearby, setting }: Found): string[] {
  return [
    ...modes[0].converged ? [] : ["The optimiser has not converged: χ² was still falling when it stopped."],
    ...agreeing > 1 ? [] : [
      `${agreeing ? "Only one" : "Only the scan of a free time, and none"} of ${starts} starts${
        agreeing ? "" : ","
      } reached the best fit, ` +
      "so a better one may exist. Make more starts, with --starts.",
    ],
    ...mismatch > MISMATCH
      ? [
        `The model that drove the fit differs from a full run by ${
          formatNumber(mismatch, 2)
        } in χ² at the best fit, which can move a parameter by about 1σ.`,
      ]
      : [],
    ...nearby && nearby.error > nearby.allowed ? [nearbyErrorWarning(nearby.error)] : [],
    ...typeof setting.engine === "number" ? [] : [NO_GRID_LEVEL],
  ];
}

function tallyWarnings({ evaluations, impossible, outOfReach, reason, fallbacks, fallbackReason }: Tally): string[] {
  const often = (count: number): boolean => count > OFTEN * evaluations;
  return [
    ...fallbacks ? [fallbackWarning(`${fallbacks} of ${evaluations} sets of values tried`, fallbackReason!)] : [],
    ...often(impossible)
      ? [
        `The model is impossible at ${impossible} of ${evaluations} sets of values tried, which have zero likelihood. At the first: ${reason}`,
      ]
      : [],
    ...often(outOfReach)
      ? [
        `The run does not reach the data's dates at ${outOfReach} of ${evaluations} sets of values tried, which have zero likelihood. Lengthen the last stage.`,
      ]
      : [],
  ];
}

/** What a fit's work showed. It has either samples or checked ranges. */
export interface Findings {
  found: Found;
  sampled?: Sampled;
  checked?: CheckedRanges;
  inseparable: number[][];
  tally: Tally;
}

/** `aboutData` are the warnings about the data and the goodness of fit. */
export function warningsOf(
  summary: FitSummary,
  problem: Problem,
  { found, sampled, checked, inseparable, tally }: Findings,
  aboutData: readonly string[],
): string[] {
  const { parameters, drivers } = problem;
  const missed = missedBy(found, sampled);
  return [
    ...missed
      ? [
        `The chains reached a χ² that is ${
          formatNumber(missed, 3)
        } below the best fit's, so the search missed the minimum. Make more starts, with --starts.`,
      ]
      : [],
    ...sampled ? samplingWarnings(parameters.map(({ path }) => path), sampled) : [],
    // Far from its anchor, the cost with a zone's knots is too rough to beat the best fit.
    ...checked && !drivers.inZones.length
      ? betterFitWarnings(problem, found.modes[0], checked.lowest, "The check of the ranges")
      : [],
    ...aboutData,
    ...searchWarnings(found),
    ...modeWarnings(problem, summary, Boolean(sampled)),
    ...sampled ? unsampledWarnings(swapsOf(problem), found.modes) : [],
    ...rangeWarnings(problem, summary, inseparable),
    ...tallyWarnings(tally),
  ];
}
