/** A fit's tables: χ² by data set, and the parameters and derived figures in HTML and in LaTeX. */
import { dateName } from "../../lib/inference/derived.ts";
import { varies } from "../../lib/inference/estimates.ts";
import { idleLimitsNote, knotsNote } from "../../lib/inference/goodness.ts";
import type { Parameter } from "../../lib/inference/parameters.ts";
import type { Estimate, Fit } from "../../lib/inference/types.ts";
import { printable } from "../../lib/errors.ts";
import { powerOfTen, scientific } from "../charts/format.ts";
import { hint, type Html, markup, table } from "../html.ts";
import { type FittedParameter, type ShownUnit, shownUnit } from "./fit-data.ts";
import { latexSign, latexText } from "./latex.ts";
import { type Sign, signOf } from "./symbols.ts";

/** An estimate in the digits that its range justifies. */
interface Row {
  sign: Sign;
  name: string;
  /** With any power of ten that the numbers share. */
  unit: string;
  best: string;
  /**
   * The range as a centre with its distances to the ends, or as the ends if the centre lies outside. A value at a bound
   * has a limit instead.
   */
  range?: { centre: string; plus: string; minus: string } | { from: string; to: string } | {
    relation: "<" | ">";
    limit: string;
  };
  prior: string;
  mixing: string[];
}

/** A double holds no more decimals than this that mean anything, and a figure without a range gets this many digits. */
const MOST_DECIMALS = 10, PLAIN_DIGITS = 3;

/**
 * How to write the numbers of an estimate: to two digits of the range's shorter side. A `positive` figure may span
 * decades, and its least number keeps two digits too.
 */
function notationOf(
  estimate: Estimate,
  { unit, size }: ShownUnit,
  positive: boolean,
): { unit: string; write(value: number): string } {
  const { best, low, high, median = best } = estimate;
  const exponent = Math.floor(Math.log10(Math.max(Math.abs(best), Math.abs(median), (high - low) / 10) / size || 1));
  const power = (exponent < -2 || exponent > 3) && unit !== "MJD" ? exponent : 0, divisor = size * 10 ** power;
  const sides = [high - median, median - low].filter((side) => side > (high - low) / 10);
  const least = positive ? [best, low].filter((value) => value > 0) : [];
  const decimals = sides.length && varies(estimate)
    ? 1 - Math.floor(Math.log10(Math.min(...sides, ...least) / divisor))
    : PLAIN_DIGITS - 1 - exponent + power;
  const place = 10 ** Math.max(0, -decimals);
  return {
    unit: [power ? powerOfTen(power) : "", unit].join(" ").trim(),
    write: (value) =>
      (decimals < 0 ? place * Math.round(value / divisor / place) : value / divisor)
        .toFixed(Math.max(0, Math.min(MOST_DECIMALS, decimals))).replace(/^-(?=[0.]*$)/, ""),
  };
}

function rowOf(sign: Sign, name: string, estimate: Estimate, shown: ShownUnit, positive: boolean, prior = ""): Row {
  const { best, low, high, median: centre = best, limit, rHat, effectiveSamples } = estimate;
  const { unit, write } = notationOf(estimate, shown, positive);
  const range: Row["range"] = limit
    ? { relation: limit.side === "upper" ? "<" : ">", limit: write(limit.value) }
    : centre >= low && centre <= high
    ? { centre: write(centre), plus: write(high - centre), minus: write(centre - low) }
    : { from: write(low), to: write(high) };
  const mixing = rHat === undefined ? [] : [rHat.toFixed(3), String(effectiveSamples)];
  return { sign, name, unit, best: write(best), range: varies(estimate) ? range : undefined, prior, mixing };
}

function priorText({ from, to, log, gaussian }: Parameter, { unit, size }: ShownUnit): string {
  const shown = (value: number): string => scientific(value / size, unit === "MJD" ? 9 : 3);
  const factor = gaussian ? `; Gaussian ${shown(gaussian.mean)} ± ${shown(gaussian.sigma)}` : "";
  return `${log ? "log" : "uniform"}, ${shown(from)} to ${shown(to)} ${unit}`.trim() + factor;
}

/** The free parameters' rows, and the derived figures'. */
export function estimateRows(fit: Fit, free: Parameter[], shown: FittedParameter[]): [Row[], Row[]] {
  return [
    shown.map((own, k) => rowOf(own.sign, own.path, fit.parameters[own.path], own, own.log, priorText(free[k], own))),
    Object.entries(fit.derived).map(([name, estimate]) => {
      const sign = shown.find(({ path }) => dateName(path) === name)?.sign ?? signOf(name);
      return rowOf(sign, name, estimate, shownUnit(estimate.unit, estimate.best), true);
    }),
  ];
}

export function signHtml({ letter, subscript }: Sign): Html {
  return markup`<i>${letter}</i><sub>${subscript}</sub>`;
}

function signed(number: string): string {
  return number.replace("-", "−");
}

function rangeHtml({ range }: Row): Html {
  if (!range) return markup`fixed`;
  if ("limit" in range) return markup`${range.relation} ${signed(range.limit)}`;
  if ("from" in range) return markup`${signed(range.from)} to ${signed(range.to)}`;
  const { centre, plus, minus } = range;
  return plus === minus
    ? markup`${signed(centre)} ± ${plus}`
    : markup`${signed(centre)}<span class="sides"><span> +${plus}</span><span> −${minus}</span></span>`;
}

function rangeLatex({ range }: Row): string {
  if (!range) return "fixed";
  if ("limit" in range) return `$${range.relation} ${range.limit}$`;
  if ("from" in range) return `$${range.from}$ to $${range.to}$`;
  const { centre, plus, minus } = range;
  return plus === minus ? `$${centre} \\pm ${plus}$` : `$${centre}^{+${plus}}_{-${minus}}$`;
}

export function estimateTable(rows: Row[]): Html {
  const free = rows.some(({ prior }) => prior), sampled = rows.some(({ mixing }) => mixing.length);
  const header = [
    "",
    "unit",
    "best fit",
    "68% range",
    ...sampled ? ["R̂", "samples"] : [],
    ...free ? ["prior", "key"] : [""],
  ];
  const wrapped = (text: string): Html =>
    markup`<small>${printable(text).split(/(?<=\.)(?!\d)/).map((part) => markup`${part}<wbr>`)}</small>`;
  return table([
    header,
    ...rows.map((row) => [
      signHtml(row.sign),
      markup`${row.unit}`,
      signed(row.best),
      rangeHtml(row),
      ...row.mixing,
      ...[...free ? [row.prior] : [], row.name].map(wrapped),
    ]),
  ]);
}

/** What the ranges are, in words. */
export function rangeNote({ samples, parameters }: Fit): string {
  const ranges = samples
    ? "Ranges hold the central 68% of the posterior, about its median for a free parameter and about the best fit for a derived figure."
    : "Ranges hold the central 68% of the Gaussian that the curvature at the best fit gives, within the bounds" +
      (Object.values(parameters).some(({ widened }) => widened)
        ? ", and are widened where refitting the other parameters shows that to be too tight."
        : ".");
  return Object.values(parameters).some(({ limit }) => limit)
    ? `${ranges} A value at a bound of its prior is given as a one-sided 95% limit.`
    : ranges;
}

export function latexTable(fit: Fit, [free, derived]: [Row[], Row[]]): string {
  const line = (row: Row, last: string): string =>
    `${[latexSign(row.sign), latexText(row.unit), `$${row.best}$`, rangeLatex(row), latexText(last)].join(" & ")} \\\\`;
  const commented = (row: Row): string => `${line(row, row.prior)} % ${row.name.replace(/[^ -~]/g, "?")}`;
  return [
    "\\begin{table*}",
    "\\centering",
    `\\caption{${latexText(fit.result.scenario.name)}: $\\chi^2 = ${
      fit.chiSquared.toFixed(1)
    }$ for ${fit.degreesOfFreedom} degrees of freedom. ${
      latexText([knotsNote(fit), idleLimitsNote(fit), rangeNote(fit)].filter(Boolean).join(" "))
    }}`,
    "\\small\\renewcommand{\\arraystretch}{1.3}",
    "\\begin{tabular}{llccl}",
    "\\hline",
    "Parameter & Unit & Best fit & 68\\% range & Prior \\\\",
    "\\hline",
    ...free.map(commented),
    "\\hline",
    ...derived.map((row) => line(row, row.name)),
    "\\hline",
    "\\end{tabular}",
    "\\end{table*}",
  ].join("\n");
}

export function dataSetTable(fit: Fit): Html {
  const { points, chiSquared } = fit, dataSets = fit.dataSets.filter(({ points }) => points);
  const rows = [...dataSets, ...dataSets.length > 1 ? [{ name: "all", points, chiSquared }] : []];
  const cells = table([
    ["data", "points", "χ²", "χ² per point"],
    ...rows.map((
      set,
    ) => [set.name, String(set.points), set.chiSquared.toFixed(1), (set.chiSquared / set.points).toFixed(2)]),
  ]);
  return markup`${cells}${hint(knotsNote(fit), idleLimitsNote(fit), fit.heldOut && "Hidden points are not counted.")}`;
}
