/** A ranking's tables as rows of text, for the terminal and the page, and as LaTeX. */
import type { RankedFit, Ranking } from "../../lib/inference/ranking/types.ts";
import { formatNumber } from "../../lib/physics/units.ts";
import { latexText } from "../fit/latex.ts";

/** The header, and then the rows. */
type Rows = string[][];
/** A title, and each fit's cell, which it may lack. */
type Column = [title: string, cell: (fit: RankedFit) => string | undefined];

const MISSING = "–";

function withError(value: number, error?: number): string {
  return error === undefined ? value.toFixed(2) : `${value.toFixed(2)} ± ${error.toFixed(2)}`;
}

/** A row for each fit. A column that no fit fills is left out. */
function rowsOf(fits: RankedFit[], columns: Column[]): Rows {
  const filled = columns.filter(([, cell]) => fits.some((fit) => cell(fit) !== undefined));
  return [
    ["model", ...filled.map(([title]) => title)],
    ...fits.map((fit) => [fit.name, ...filled.map(([, cell]) => cell(fit) ?? MISSING)]),
  ];
}

export function rankingRows({ fits, rankedBy }: Ranking): Rows {
  const criterion = (key: "aic" | "bic"): Column[] => {
    const least = Math.min(...fits.map((fit) => fit[key])), title = key.toUpperCase();
    return [[title, (fit) => fit[key].toFixed(1)], [`Δ${title}`, (fit) => (fit[key] - least).toFixed(1)]];
  };
  const allConverged = fits.every(({ converged }) => converged);
  return rowsOf(fits, [
    ["ln Z", (fit) => fit.logEvidence === undefined ? undefined : withError(fit.logEvidence, fit.logEvidenceError)],
    ["Δ ln Z", (fit) => rankedBy === "evidence" ? withError(-fit.logOdds, fit.logOddsError) : undefined],
    ["χ²", ({ chiSquared }) => chiSquared.toFixed(1)],
    ["free parameters", ({ freeParameters }) => String(freeParameters)],
    ["knots fixed", ({ knots }) => knots && `${Math.round(knots.fixed)} of ${knots.count}`],
    ...criterion("aic"),
    ...criterion("bic"),
    ["converged", ({ converged }) => allConverged ? undefined : converged ? "yes" : "no"],
  ]);
}

export function chiSquaredRows({ fits }: Ranking): Rows {
  return [
    ["χ² of", "points", ...fits.map(({ name }) => name)],
    ...fits[0].dataSets.map(({ name, points }, set) => [
      name,
      String(points),
      ...fits.map(({ dataSets }) => dataSets[set].chiSquared.toFixed(1)),
    ]),
  ];
}

/** Each fit's χ² for the hidden data, with its score where it has one. Undefined if nothing was hidden. */
export function predictionRows({ fits }: Ranking): Rows | undefined {
  const all = Map.groupBy(fits.flatMap(({ heldOut = [] }) => heldOut), ({ name }) => name);
  if (!all.size) return undefined;
  const cell = ({ heldOut }: RankedFit, name: string): string => {
    const own = heldOut?.find((prediction) => prediction.name === name);
    if (!own) return MISSING;
    return `χ² ${own.chiSquared.toFixed(1)}${own.score === undefined ? "" : `, score ${own.score.toFixed(2)}`}`;
  };
  return [
    ["hidden data", "points", ...fits.map(({ name }) => name)],
    ...[...all].map(([name, [{ points }]]) => [name, String(points), ...fits.map((fit) => cell(fit, name))]),
  ];
}

/** The factors on the priors that would bring each fit level with the first. Undefined if none would. */
export function priorRows({ fits: [first, ...rivals] }: Ranking): Rows | undefined {
  const factor = (value?: number): string | undefined => value ? formatNumber(value, 2) : undefined;
  const rows = rowsOf(rivals, [
    ["its own priors narrower by", ({ priorFactors }) => factor(priorFactors?.narrowed)],
    [`the priors of ${first.name} wider by`, ({ priorFactors }) => factor(priorFactors?.widened)],
  ]);
  return rows[0].length > 1 ? rows : undefined;
}

/** A column for each fit, since the figures are more than the fits. It needs no package. */
export function rankingLatex(ranking: Ranking): string {
  const byFit = rankingRows(ranking), [header, ...figures] = byFit[0].map((_, k) => byFit.map((row) => row[k]));
  const titled = (rows: Rows | undefined, start: string): Rows =>
    rows?.slice(1).map(([name, points, ...cells]) => [`${start}${name} (${points} points)`, ...cells]) ?? [];
  const line = (row: string[]): string => `${row.map(latexText).join(" & ")} \\\\`;
  const blocks = [figures, titled(chiSquaredRows(ranking), "χ², "), titled(predictionRows(ranking), "hidden: ")];
  const signed = ([title, ...cells]: string[]): string[] => [
    title,
    ...cells.map((cell) => cell.replace("-", "−")),
  ];
  const by = ranking.rankedBy === "evidence" ? "their evidence Z" : "BIC";
  return [
    "\\begin{table*}",
    "\\centering",
    `\\caption{${latexText(`Models of the same ${ranking.points} points, ranked by ${by}. ${ranking.verdict}`)}}`,
    `\\begin{tabular}{l${"r".repeat(ranking.fits.length)}}`,
    "\\hline",
    line(header),
    ...blocks.flatMap((rows) => rows.length ? ["\\hline", ...rows.map(signed).map(line)] : []),
    "\\hline",
    "\\end{tabular}",
    "\\end{table*}",
  ].join("\n");
}
