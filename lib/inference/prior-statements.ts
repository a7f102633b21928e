/** Each prior in words, as it is in effect. */
import { formatNumber } from "../physics/units.ts";
import type { DerivedPrior } from "./derived-priors.ts";
import { ONE_SIGMA } from "./diagnostics.ts";
import type { Gaussian } from "./gaussian-factor.ts";
import { priorOf } from "./parameter-prior.ts";
import type { Parameter } from "./parameters.ts";

/** Writes a value, with its unit, to so many digits. */
export type Writer = (value: number, digits: number) => string;

/** A default log prior is worth a warning if it moves the median by this many of the Gaussian's σ. */
const NOTICEABLE = 0.25;
const DIGITS = 3;

export const JOINT_PRIOR_NOTE =
  "The priors on derived figures multiply those of the parameters, whose medians and ranges are given without them.";

export function writerFor(unit: string): Writer {
  return (value, digits) => `${formatNumber(value, digits)} ${unit}`.trim();
}

/** Enough digits to resolve a width at some size. A date needs many. */
function digitsFor(size: number, width: number): number {
  return Math.min(15, DIGITS + Math.max(0, Math.floor(Math.log10(Math.abs(size) / width)) || 0));
}

function gaussianText({ mean, sigma, dex }: Gaussian, write: Writer): string {
  return dex
    ? `a Gaussian in the logarithm, of ${write(mean, DIGITS)} ± ${formatNumber(sigma, DIGITS)} dex`
    : `a Gaussian of ${write(mean, digitsFor(mean, sigma))} ± ${write(sigma, DIGITS).replace(/MJD$/, "d")}`;
}

export function priorStatement(parameter: Parameter, write: Writer = writerFor(parameter.unit)): string {
  const { from, to, log, gaussian } = parameter, { quantile } = priorOf(parameter);
  const [low, high] = ONE_SIGMA.map(quantile), middle = quantile(0.5);
  const [start, end] = [from, to].map((value) => write(value, digitsFor(value, to - from) + 1));
  const [median, first, last] = [middle, low, high].map((value) => write(value, digitsFor(middle, high - low)));
  return `${log ? "log-uniform" : "uniform"} from ${start} to ${end}` +
    `${gaussian ? `, times ${gaussianText(gaussian, write)}` : ""}; median ${median}, 68% from ${first} to ${last}`;
}

export function derivedPriorStatement(
  { unit, bounds, gaussian }: DerivedPrior,
  write: Writer = writerFor(unit),
): string {
  const edges = bounds.map(({ side, value }) =>
    `at ${side === "lower" ? "least" : "most"} ${write(value, DIGITS + 1)}`
  );
  return [edges.join(" and "), gaussian && gaussianText(gaussian, write)].filter(Boolean).join(", times ");
}

/** Where someone who gave only `mean` and `sigma` gets another prior than that Gaussian. */
export function priorWarnings(parameters: Parameter[]): string[] {
  return parameters.flatMap((parameter) => {
    const { path, unit, logByDefault, gaussian } = parameter;
    if (!logByDefault || !gaussian || gaussian.dex) return [];
    const [median, plain] = [true, false].map((log) => priorOf({ ...parameter, log }).quantile(0.5));
    if (Math.abs(median - plain) < NOTICEABLE * gaussian.sigma) return [];
    const [own, mean] = [median, gaussian.mean].map((value) => writerFor(unit)(value, DIGITS));
    return [
      `fit.free.${path}: its Gaussian multiplies the default log prior, so the prior's median is ${own}, although its ` +
      `mean is given as ${mean}. Give prior: uniform for the Gaussian alone, or prior: log to keep this.`,
    ];
  });
}
