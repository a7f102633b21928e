/** Whether two fits have the same data, however their observations are named, ordered, split or calibrated. */
import { InputError, printable } from "../../errors.ts";
import { DAY } from "../../physics/constants.ts";
import { formatNumber } from "../../physics/units.ts";
import { bandLabel } from "../../scenario/bands.ts";
import { offsetUnit } from "../../scenario/observation-calibration.ts";
import { observedPoints } from "../../scenario/observed-points.ts";
import { statisticOf } from "../point-statistic.ts";
import type { FinishedFit } from "./finished-fit.ts";

/** A point of a fit's data. */
export interface Datum {
  /** Its observation's index, and its own among the points of all the observations. */
  set: number;
  row: number;
  /** Its index among the fit's residuals. A hidden point has none. */
  residual?: number;
  /** All that the likelihood reads of it. */
  facts: Record<"date" | "band" | "role" | "kind" | "unit" | "flux" | "error", (number | string)[]>;
}

type Fact = keyof Datum["facts"];

/** Numbers that agree to this many digits are the same, since a change of units rounds. For a date that is 0.05 s. */
const DIGITS = 11;

function dataOf({ problem }: FinishedFit): Datum[] {
  let row = 0, fitted = 0;
  return problem.dataSets.flatMap(({ observation }, set) =>
    // With an epoch of zero the windows are dates, whatever the fit's own epoch.
    observedPoints(observation, 0).map((point, i): Datum => {
      const own = statisticOf(point, observation.limits), hidden = problem.hidden[set][i];
      const { at, from, to } = point.band as Record<string, number | undefined>, reach = own.meanError(0);
      return {
        set,
        row: row++,
        residual: hidden ? undefined : fitted++,
        facts: {
          date: point.windows.flat().map((time) => time / DAY),
          band: at === undefined ? [from!, to!] : [at],
          role: [hidden ? "hidden" : "fitted"],
          kind: [own.oneSided ? "an upper limit" : "a measurement"],
          unit: [offsetUnit(observation) || "none"],
          flux: [own.flux],
          error: [-reach, reach].map((offset) => own.error(own.flux + offset, 0)),
        },
      };
    })
  );
}

function keyOf({ facts }: Datum): string {
  return JSON.stringify(facts, (_, value) => typeof value === "number" ? value.toPrecision(DIGITS + 1) : value);
}

function differingFacts({ facts: a }: Datum, { facts: b }: Datum): Fact[] {
  const same = (x: number | string, y: number | string): boolean =>
    x === y || Math.abs(Number(x) - Number(y)) < 10 ** -DIGITS * Math.abs(Number(x));
  return (Object.keys(a) as Fact[]).filter((fact) =>
    a[fact].length !== b[fact].length || !a[fact].every((value, k) => same(value, b[fact][k]))
  );
}

function factText({ facts }: Datum, fact: Fact, digits = DIGITS + 1): string {
  const texts = facts[fact].map((value) => typeof value === "number" ? formatNumber(value, digits) : value);
  return [...new Set(texts)].join(fact === "error" ? " and " : " to ") || "none";
}

function placeText({ problem }: FinishedFit, datum: Datum): string {
  const [from, to] = datum.facts.band as number[], band = bandLabel(to ? { from, to } : { at: from });
  const date = datum.facts.date.length ? ` on MJD ${factText(datum, "date", 10)}` : "";
  return `the point of ${problem.dataSets[datum.set].observation.name} at ${band}${date}`;
}

/** What differs between a point and its nearest counterpart. */
function changeText(fits: FinishedFit[], pair: Datum[]): string {
  return differingFacts(pair[0], pair[1]).map((fact) => {
    const [a, b] = pair.map((datum, k) => `${factText(datum, fact)} in ${fits[k].name}`);
    if (fact === "role") return `it is ${a} and ${b}`;
    return fact === "kind" ? `it counts as ${a} and as ${b}` : `its ${fact} is ${a} and ${b}`;
  }).join("; ");
}

function refusal([first, other]: FinishedFit[], difference: string): InputError {
  return new InputError(
    printable(`${first.name} and ${other.name} are fits of different data, so they cannot be ranked. ${difference}.`),
  );
}

/** The second fit's points in the order of the first's. */
function matched(fits: FinishedFit[], all: Datum[][]): Datum[] {
  const [first, other] = all, waiting = Map.groupBy(other, keyOf);
  const found = first.map((datum) => waiting.get(keyOf(datum))?.shift()), left = new Set([...waiting.values()].flat());
  if (first.length !== other.length) {
    const longer = Number(other.length > first.length), [extra] = longer ? left : first.filter((_, i) => !found[i]);
    throw refusal(
      fits,
      `They have ${first.length} and ${other.length} points. Only ${fits[longer].name} has ${
        placeText(fits[longer], extra)
      }`,
    );
  }
  return first.map((datum, i) => {
    if (found[i]) return found[i];
    const distances = [...left].map((own) => ({ own, distance: differingFacts(datum, own).length }));
    const { own, distance } = distances.reduce((a, b) => b.distance < a.distance ? b : a);
    if (distance) throw refusal(fits, `Take ${placeText(fits[0], datum)}: ${changeText(fits, [datum, own])}`);
    left.delete(own);
    return own;
  });
}

/** Each fit's points, all in the order of the first fit's. Throws an `InputError` that names any difference. */
export function matchData(fits: FinishedFit[]): Datum[][] {
  const first = dataOf(fits[0]);
  return [first, ...fits.slice(1).map((fit) => matched([fits[0], fit], [first, dataOf(fit)]))];
}
