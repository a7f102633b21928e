/** A fit's priors, as they are in effect. */
import {
  derivedPriorStatement,
  JOINT_PRIOR_NOTE,
  priorStatement,
  type Writer,
} from "../../lib/inference/prior-statements.ts";
import type { Problem } from "../../lib/inference/problem.ts";
import { printable } from "../../lib/errors.ts";
import { scientific } from "../charts/format.ts";
import { hint, type Html, markup } from "../html.ts";
import { type FittedParameter, type ShownUnit, shownUnit } from "./fit-data.ts";

function writerIn({ unit, size }: ShownUnit): Writer {
  return (value, digits) => `${scientific(value / size, digits)} ${unit}`.trim();
}

export function priorList({ parameters, derivedPriors }: Problem, shown: FittedParameter[]): Html {
  const statements = [
    ...parameters.map((parameter, k) => [parameter.path, priorStatement(parameter, writerIn(shown[k]))]),
    ...derivedPriors.map((prior) => {
      const unit = shownUnit(prior.unit, prior.gaussian?.mean ?? prior.bounds[0].value);
      return [prior.name, derivedPriorStatement(prior, writerIn(unit))];
    }),
  ];
  return markup`<ul id="priors" style="overflow-wrap:anywhere">${
    statements.map(([name, statement]) => markup`<li><b>${printable(name)}</b>: ${statement}</li>`)
  }</ul>${hint(derivedPriors.length > 0 && JOINT_PRIOR_NOTE)}`;
}
