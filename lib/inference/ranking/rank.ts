/** Finished fits of the same data, ranked by their evidence or by BIC. */
import { describeValue, InputError } from "../../errors.ts";
import type { Prediction } from "../types.ts";
import { bestTerms, type FinishedFit, numbered } from "./finished-fit.ts";
import { narrowing, priorWidths, widening } from "./prior-widths.ts";
import { type Datum, matchData } from "./same-data.ts";
import type { RankedFit, Ranking } from "./types.ts";
import { judge, type Standing } from "./verdict.ts";

/** What a ranking's page needs of each fit. Its points are in the order that all the fits share. */
export interface Contender extends FinishedFit {
  data: Datum[];
  residuals: Float64Array;
}

/** The fits behind each ranking, in the order given. They stay out of the public API. */
const contenders = new WeakMap<Ranking, Contender[]>();

/** A run whose χ² differs from its fit's by more than this is no longer that fit's best. */
const STALE = 0.5;

export function contendersOf(ranking: Ranking): Contender[] {
  const found = contenders.get(ranking);
  if (found) return found;
  throw new InputError(`Expected what compare gave; found ${describeValue(ranking)}.`);
}

/** The first fit's observation that holds the first point of a fit's own. */
function sharedSet({ data }: Contender, first: Contender, set: number): number {
  return first.data[data.findIndex((datum) => datum.set === set)].set;
}

function observationNames({ problem }: FinishedFit): string[] {
  return problem.dataSets.map(({ observation }) => observation.name);
}

/** A fit's predictions, under the first fit's names wherever both hide the same points of an observation. */
function predictionsOf(fit: Contender, first: Contender): Prediction[] | undefined {
  const own = observationNames(fit), shared = observationNames(first);
  const renamed = fit.summary.heldOut?.map((prediction) => {
    const { name } = prediction;
    const set = own.includes(name) ? own.indexOf(name) : own.findIndex((start) => name.startsWith(`${start} at `));
    const other = sharedSet(fit, first, set);
    const whole = fit.data.every((datum, i) =>
      datum.residual !== undefined || (datum.set === set) === (first.data[i].set === other)
    );
    return whole ? { ...prediction, name: shared[other] + name.slice(own[set].length) } : prediction;
  });
  return renamed && numbered(renamed.map(({ name }) => name)).map((name, k) => ({ ...renamed[k], name }));
}

function dataSetsOf({ data, residuals }: Contender, first: Contender): RankedFit["dataSets"] {
  const sets = numbered(observationNames(first)).map((name) => ({ name, points: 0, chiSquared: 0 }));
  data.forEach(({ residual }, i) => {
    if (residual === undefined) return;
    const set = sets[first.data[i].set];
    set.points++;
    set.chiSquared += residuals[residual] ** 2;
  });
  return sets.filter(({ points }) => points);
}

export function rank(fits: FinishedFit[]): Ranking {
  const matched = matchData(fits), terms = fits.map(bestTerms), points = fits[0].problem.pointCount;
  const all = fits.map((fit, k): Contender => ({ ...fit, data: matched[k], residuals: terms[k].residuals }));
  const byEvidence = fits.every(({ summary }) => summary.logEvidence !== undefined);
  const entries = all.map((fit, k) => {
    const { name, summary, problem } = fit, { logEvidence, logEvidenceError, knots, converged } = summary;
    // The integral over the knots has already paid for their freedom, so they are not counted again as parameters.
    const logLikelihood = (knots ? summary : terms[k]).logLikelihood + problem.logNormalisation;
    const free = problem.parameters.length, bic = free * Math.log(points) - 2 * logLikelihood;
    const heldOut = predictionsOf(fit, all[0]);
    const figures = {
      ...logEvidence !== undefined && { logEvidence, logEvidenceError },
      logLikelihood,
      chiSquared: terms[k].chiSquared,
      dataSets: dataSetsOf(fit, all[0]),
      freeParameters: free,
      ...knots && { knots },
      aic: 2 * free - 2 * logLikelihood,
      bic,
      converged,
      ...heldOut && { heldOut },
    };
    const priors = priorWidths(fit, (set) => sharedSet(fit, all[0], set));
    return { name, summary, figures, priors, score: byEvidence ? logEvidence! : -bic / 2 };
  }).sort((a, b) => b.score - a.score);

  const [best] = entries;
  const standings = entries.map(({ name, summary, figures, priors, score }, place): Standing => {
    const logOdds = best.score - score;
    if (!byEvidence || !place) return { summary, row: { name, logOdds, ...figures } };
    const logOddsError = Math.hypot(best.summary.logEvidenceError!, summary.logEvidenceError!);
    const [narrowed, widened] = [narrowing, widening].map((change) => change(best.priors, priors, logOdds));
    const priorFactors = { ...narrowed && { narrowed: narrowed.factor }, ...widened && { widened: widened.factor } };
    return { summary, narrowed, widened, row: { name, logOdds, logOddsError, ...figures, priorFactors } };
  });
  const stale = fits.flatMap(({ name, summary: { chiSquared } }, k) =>
    Math.abs(chiSquared - terms[k].chiSquared) > STALE
      ? [
        `${name} recorded χ² ${chiSquared.toFixed(1)}, but its run now gives ${terms[k].chiSquared.toFixed(1)}. ` +
        "Its files have changed, or another version of Flarewake wrote them. Run flarewake fit on its folder again.",
      ]
      : []
  );
  const { warnings, ...verdict } = judge(standings, byEvidence);
  const ranking: Ranking = {
    rankedBy: byEvidence ? "evidence" : "bic",
    ...verdict,
    warnings: [...stale, ...warnings],
    points,
    fits: standings.map(({ row }) => row),
  };
  contenders.set(ranking, all);
  return ranking;
}
