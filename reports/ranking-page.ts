/** The page of a ranking: the verdict, the figures behind it, and every model over the same data. */
import { contendersOf } from "../lib/inference/ranking/rank.ts";
import type { Ranking } from "../lib/inference/ranking/types.ts";
import { fixedPage, type FixedSection } from "./fixed-page.ts";
import { hint, type Html, list, markup, table } from "./html.ts";
import { rankingCharts } from "./ranking/charts.ts";
import { chiSquaredRows, predictionRows, priorRows, rankingLatex, rankingRows } from "./ranking/tables.ts";

/** A table with true minus signs in its figures. */
function signedTable([header, ...rows]: string[][]): Html {
  return table([header, ...rows.map((row) => row.map((cell, k) => k ? cell.replace("-", "−") : cell))]);
}

export function rankingPage(ranking: Ranking): string {
  const { fits, points, rankedBy, verdict, warnings } = ranking, contenders = contendersOf(ranking);
  const { curves, spectra } = rankingCharts(contenders, fits.map(({ name }) => name));
  const predictions = predictionRows(ranking), priors = priorRows(ranking);
  const ownWarnings = contenders.flatMap(({ name, summary }) => summary.warnings.map((text) => `${name}: ${text}`));
  const note = hint(
    "Each line is a best fit with its own calibration. The error bars are the files' own.",
    "Residuals are (data − model) / σ, where σ includes that fit's systematic error and scatter. Arrows are upper limits.",
    contenders.some(({ result }) => result.scenario.observations!.some(({ scatter }) => scatter?.timescale)) &&
      "Where scatter is correlated in time, a residual is only the part that the earlier points do not predict.",
    curves.length > 0 && spectra.length > 0 &&
      "If a spectrum has several dates, its line is the mean over them, and each residual is at its point's own date. " +
        "Its light curves include points of neighbouring energies, moved along one model's spectrum.",
  );
  const sections: (FixedSection | false | undefined)[] = [
    { title: "Verdict", text: [markup`<p id="verdict"><strong>${verdict}</strong></p>`, list(warnings, "warnings")] },
    {
      title: "Ranking",
      text: [
        signedTable(rankingRows(ranking)),
        hint(
          rankedBy === "evidence" && "Z is the evidence: the likelihood's mean over the prior. Higher is better.",
          `For k free parameters, AIC is 2k − 2 ln L and BIC is k ln n − 2 ln L, with n = ${points} points. Lower is better.`,
          fits.some(({ knots }) => knots) && "Knots are integrated out of L, so they are not counted in k.",
          "χ² alone does not rank fits that differ in their errors or their freedom.",
        ),
        markup`<details><summary>LaTeX</summary><pre id="latex" tabindex="0">${rankingLatex(ranking)}</pre></details>`,
      ],
    },
    { title: "χ² by data set", text: signedTable(chiSquaredRows(ranking)) },
    predictions && {
      title: "Hidden data",
      text: [
        signedTable(predictions),
        hint("No fit saw these points. A score of 1 is a perfect prediction, and 0 is no better than their own mean."),
      ],
    },
    priors && {
      title: "What would bring each model level with the first",
      text: [
        table(priors),
        hint(
          "Each factor applies to every prior that the two models do not share.",
          "It is estimated from each posterior's width against its prior's. A dash means that no factor up to a million would do.",
        ),
      ],
    },
    curves.length > 0 && { title: "Light curves", text: note, charts: curves },
    spectra.length > 0 && { title: "Spectra", text: curves.length ? undefined : note, charts: spectra },
    ownWarnings.length > 0 && { title: "Each fit's own warnings", text: list(ownWarnings, "warnings") },
  ];
  const subtitle = `${points} points · ranked by ${rankedBy === "evidence" ? "evidence" : "BIC"}`;
  return fixedPage(`${fits.length} fits ranked`, subtitle, sections.filter((section) => !!section));
}
