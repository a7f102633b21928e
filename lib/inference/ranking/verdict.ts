/** What a ranking means, in words. */
import { chiSquaredSigmas } from "../../numerics/normal.ts";
import { formatNumber } from "../../physics/units.ts";
import { POOR } from "../data-set.ts";
import type { FitSummary } from "../types.ts";
import { listed } from "../warnings.ts";
import type { PriorChange } from "./prior-widths.ts";
import type { RankedFit, Ranking } from "./types.ts";

/** A fit's row with what lies behind it. The changes of priors are those that would bring it level with the first. */
export interface Standing {
  row: RankedFit;
  summary: FitSummary;
  narrowed?: PriorChange;
  widened?: PriorChange;
}

/** The logarithms of the odds, 20 and 150 to 1, from which a preference is moderate and strong. */
const MODERATE = 3, STRONG = 5;
/** A lead counts only as far as it exceeds this many of its standard errors. */
const SIGMAS = 2;
/** Another author might well choose priors this many times as wide. */
const PLAUSIBLE_WIDENING = 10;

function namesOf(standings: Standing[]): string {
  return listed(standings.map(({ row }) => row.name));
}

/** The first fit's lead over this one, less what its error could explain. */
function sureLead({ row: { logOdds, logOddsError = 0 } }: Standing): number {
  return logOdds - SIGMAS * logOddsError;
}

function leadText({ row: { logOdds, logOddsError } }: Standing): string {
  return logOddsError === undefined
    ? `${(2 * logOdds).toFixed(1)} in BIC`
    : `${logOdds.toFixed(2)} ± ${logOddsError.toFixed(2)} in ln Z`;
}

/** A loser that narrower priors would rescue loses by their width, and not by how it fits. */
function priorWarning(first: Standing, rival: Standing): string[] {
  const { narrowed, widened } = rival;
  const text = ({ paths, factor }: PriorChange, { row }: Standing, how: string): string =>
    `${row.name}'s ${paths.length > 1 ? "priors" : "prior"} on ${listed(paths)} were ${
      paths.length > 1 ? "each " : ""
    }about ${formatNumber(factor, 2)} times ${how}`;
  const ways = [
    ...narrowed ? [text(narrowed, rival, "narrower")] : [],
    ...widened && widened.factor <= PLAUSIBLE_WIDENING ? [text(widened, first, "wider")] : [],
  ];
  if (!ways.length) return [];
  const lead = `The lead of ${first.row.name} over ${rival.row.name}`;
  return [`${lead} rests on a prior's width. It would vanish if ${ways.join(", or if ")}.`];
}

function fitsPoorly({ chiSquared, idleLimits, degreesOfFreedom }: FitSummary): boolean {
  return degreesOfFreedom > 0 && chiSquaredSigmas(chiSquared - (idleLimits?.chiSquared ?? 0), degreesOfFreedom) > POOR;
}

function warningsOf(standings: Standing[], byEvidence: boolean): string[] {
  const [first, ...rivals] = standings, [second] = rivals, { name } = first.row;
  const unsampled = standings.filter(({ row }) => row.logEvidence === undefined);
  const leastBic = standings.reduce((a, b) => b.row.bic < a.row.bic ? b : a);
  const bounded = Object.entries(second.summary.parameters).flatMap(([path, { limit }]) => limit ? [path] : []);
  return [
    !byEvidence &&
    `The ranking is by BIC, because there is no evidence for ${namesOf(unsampled)}. BIC ignores the priors, and ` +
      "assumes that the data fix every parameter. Fit with --sample to get the evidence.",
    ...standings.map(({ row }) =>
      !row.converged && `${row.name} has not converged, so its figures may be wrong by more than their errors.`
    ),
    ...rivals.map((rival) =>
      byEvidence && sureLead(rival) < 0 &&
      `The lead of ${name} over ${rival.row.name}, ${leadText(rival)}, is within its error.`
    ),
    ...rivals.flatMap((rival) => sureLead(rival) > 0 ? priorWarning(first, rival) : []),
    leastBic !== first && `BIC would put ${leastBic.row.name} first. The evidence is the better guide.`,
    bounded.length > 0 &&
    `${second.row.name}, which comes second, has ${listed(bounded)} at a bound, and may fit better beyond it.`,
    fitsPoorly(first.summary) &&
    `Even ${name} fits poorly: χ² is ${first.row.chiSquared.toFixed(1)} for ${first.summary.degreesOfFreedom} ` +
      "degrees of freedom. The odds assume that one of the models is right, so they are overstated. Add scatter.",
  ].filter((warning) => warning !== false);
}

/** `standings` has the best first. */
export function judge(standings: Standing[], byEvidence: boolean): Pick<Ranking, "preferred" | "verdict" | "warnings"> {
  const [first, ...rivals] = standings, { name } = first.row;
  const close = rivals.filter((rival) => sureLead(rival) < MODERATE), behind = rivals.filter((r) => !close.includes(r));
  const unconverged = standings.filter(({ row }) => !row.converged);
  const nearest = close[0] ?? rivals[0], lead = `leads ${nearest.row.name} by ${leadText(nearest)}`;
  const strength = rivals.every((rival) => sureLead(rival) >= STRONG) ? "strongly" : "moderately";
  const sentences = [
    close.length
      ? `The comparison cannot tell ${namesOf([first, ...close])} apart: ${name} ${lead}, which is too little.`
      : `The data ${strength} prefer ${name}, which ${lead}.`,
    close.length > 0 && behind.length > 0 && `The data disfavour ${namesOf(behind)}.`,
    behind.some((rival) => priorWarning(first, rival).length) && "This depends on the priors' widths.",
    unconverged.length > 0 &&
    `This is provisional, because ${namesOf(unconverged)} ${unconverged.length > 1 ? "have" : "has"} not converged.`,
  ];
  return {
    ...!close.length && { preferred: name },
    verdict: sentences.filter(Boolean).join(" "),
    warnings: warningsOf(standings, byEvidence),
  };
}
