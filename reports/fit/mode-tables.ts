/** The tables of a fit's other minima: its modes, and the best fits along a profile. */
import type { Fit } from "../../lib/inference/types.ts";
import { scientific } from "../charts/format.ts";
import { type Html, markup, table } from "../html.ts";
import type { FitData, FittedParameter } from "./fit-data.ts";
import { signHtml } from "./tables.ts";

/** A value with enough digits to tell it from one a tenth of the 68% range away. */
function valueText({ best, low, high, size }: FittedParameter, value: number): string {
  return scientific(
    value / size,
    Math.max(4, Math.min(12, 2 + Math.ceil(Math.log10(Math.abs(best) / (high - low)) || 0))),
  );
}

export function modeTable({ modes, samples }: Fit, { parameters, costIsChiSquared }: FitData): Html {
  return table([
    ["", "unit", ...modes.map((_, m) => `mode ${m + 1}`)],
    ["χ²", "", ...modes.map(({ chiSquared }) => chiSquared.toFixed(1))],
    ...costIsChiSquared ? [] : [["rise of the cost", "", ...modes.map(({ rise }) => rise.toFixed(1))]],
    [
      samples ? "share of the samples" : "estimated share",
      "",
      ...modes.map(({ share }) => `${(100 * share!).toFixed(1)}%`),
    ],
    ...parameters.map((own) => [
      signHtml(own.sign),
      markup`${own.unit}`,
      ...modes.map(({ values, atBound }) =>
        valueText(own, values[own.path]) + (atBound?.includes(own.path) ? " (at a bound)" : "")
      ),
    ]),
  ]);
}

/** The profile of the parameter with an index, which comes first, with the others' best values. */
export function profileTable({ profiles }: Fit, { parameters, costIsChiSquared }: FitData, index: number): Html {
  const held = parameters[index],
    others = parameters.toSpliced(index, 1),
    { values, chiSquared, rise } = profiles![held.path];
  const heading = ({ sign, unit }: FittedParameter): Html => markup`${signHtml(sign)}${unit && ` (${unit})`}`;
  return table([
    [heading(held), "χ²", costIsChiSquared ? "Δχ²" : "rise of the cost", ...others.map(heading)],
    ...rise.map((own, i) => [
      valueText(held, values[held.path][i]),
      chiSquared[i].toFixed(1),
      own.toFixed(2),
      ...others.map((other) => valueText(other, values[other.path][i])),
    ]),
  ]);
}
