/**
 * Pulses that can swap places. Two pulses of one profile can if they have the same keys free, under priors of the same
 * shape, and agree in all else. Their bounds may differ, and then only some swaps stay within them. A swap keeps volumes
 * in the unit cube, since each parameter's stretch is undone by its partner's.
 */
import { valueAt } from "../scenario/changes.ts";
import { coordinateOf, valueOf } from "./parameters.ts";
import type { Problem } from "./problem.ts";

/** Each takes a point of the unit cube. Any knots that follow its coordinates stay as they are. */
export interface Swaps {
  /** Every point within the bounds that has the same model and prior density, itself included: up to n! for n pulses. */
  all(point: number[]): number[][];
  /** How many those are, without listing them. */
  count(point: number[]): number;
  /** The one of them whose pulses are in order of time, as far as the bounds allow. It is the same for all of them. */
  canonical(point: number[]): number[];
  /** ln of their count at the canonical one, and −∞ at any other. A density times this counts them all at that one. */
  logCopies(point: number[]): number;
}

/** The indices of a pulse's free parameters, with its time first and the others by name. */
type Pulse = number[];

/** A swapped value may lie this share of a prior beyond its bound, by rounding. */
const ROUNDING = 1e-12;

/** A scenario as text in which the order of pulses, and of their keys, does not show. */
function unorderedText(scenario: unknown): string {
  return JSON.stringify(
    scenario,
    (key, value) =>
      key === "pulses" ? value.map((pulse: object) => JSON.stringify(Object.entries(pulse).sort())).sort() : value,
  );
}

/** The sets of pulses of which any two can swap. */
function setsOf(problem: Problem): Pulse[][] {
  const { parameters } = problem, nameOf = (k: number): string => String(parameters[k].keys.at(-1));
  const rank = (k: number): string => nameOf(k) === "time" ? "" : nameOf(k);
  const indices = [...parameters.keys()], inPulses = indices.filter((k) => parameters[k].keys.at(-3) === "pulses");
  if (inPulses.length < 2) return [];
  // Distinct made-up values are swapped in the scenario itself, so fixed keys and ties of any kind are allowed for.
  const scenario = problem.scenarioAt(parameters.map(({ start }) => start));
  const madeUp = (order: number[]): unknown => problem.withValues(scenario, order.map((k) => Math.PI + k));
  const plain = madeUp(indices), text = unorderedText(plain), sets: Pulse[][] = [];
  // A parameter that several pulses share stays in its place.
  const own = inPulses.filter((k) =>
    (valueAt(plain, parameters[k].keys.slice(0, -2)) as Record<string, number>[])
      .filter((pulse) => pulse[nameOf(k)] === Math.PI + k).length === 1
  ).sort((a, b) => rank(a).localeCompare(rank(b)));
  const pulses = [...Map.groupBy(own, (k) => parameters[k].keys.slice(0, -1).join()).values()];
  const priorsOf = (pulse: Pulse): string =>
    JSON.stringify(pulse.map((k) => [nameOf(k), parameters[k].log, parameters[k].gaussian]));
  const canSwap = (a: Pulse, b: Pulse): boolean =>
    priorsOf(a) === priorsOf(b) &&
    unorderedText(madeUp(indices.map((k) => b[a.indexOf(k)] ?? a[b.indexOf(k)] ?? k))) === text;
  for (
    const pulse of pulses.sort((a, b) => Number(parameters[a[0]].keys.at(-2)) - Number(parameters[b[0]].keys.at(-2)))
  ) {
    const set = sets.find(([first]) => canSwap(first, pulse));
    if (set) set.push(pulse);
    else sets.push([pulse]);
  }
  return sets.filter(({ length }) => length > 1);
}

/** The ways to fill a set's places with a point's pulses. */
interface Orders {
  count: number;
  /** The canonical one first. */
  points(): Generator<number[]>;
}

function ordersOf({ parameters }: Problem, set: Pulse[], point: number[]): Orders {
  const pulses = set.map((pulse) => ({ pulse, values: pulse.map((k) => valueOf(parameters[k], point[k])) }))
    .sort((a, b) => a.values.map((value, i) => value - b.values[i]).find(Boolean) ?? 0);
  // For each place and pulse, the coordinates there if they are within the bounds.
  const moved = set.map((place) =>
    pulses.map(({ pulse, values }) => {
      const there = place.map((k, i) => place === pulse ? point[k] : coordinateOf(parameters[k], values[i]));
      return there.every((x) => Math.abs(x - 0.5) <= 0.5 + ROUNDING) && there.map((x) => Math.max(0, Math.min(1, x)));
    })
  );
  const known = new Map<string, number>(),
    without = (left: number[], p: number): number[] => left.filter((q) => q !== p);
  const fitting = (left: number[]): number[] => left.filter((p) => moved[set.length - left.length][p]);
  /** In how many ways the pulses that are left fill the last places. */
  const ways = (left: number[]): number => {
    const key = left.join();
    if (!known.has(key)) {
      known.set(key, fitting(left).reduce((sum, p) => sum + ways(without(left, p)), left.length ? 0 : 1));
    }
    return known.get(key)!;
  };
  function* filled(left: number[], partial: number[]): Generator<number[]> {
    if (!left.length) yield partial;
    const place = set.length - left.length;
    for (const p of fitting(left).filter((p) => ways(without(left, p)))) {
      const there = moved[place][p] as number[];
      yield* filled(without(left, p), partial.map((x, k) => there[set[place].indexOf(k)] ?? x));
    }
  }
  const all = [...set.keys()];
  return { count: ways(all), points: () => filled(all, point) };
}

export function swapsOf(problem: Problem): Swaps {
  const sets = setsOf(problem);
  const count = (point: number[]): number => sets.reduce((all, set) => all * ordersOf(problem, set, point).count, 1);
  const canonical = (point: number[]): number[] =>
    sets.reduce((own, set) => ordersOf(problem, set, own).points().next().value ?? own, point);
  return {
    all: (point) => sets.reduce((all, set) => all.flatMap((own) => [...ordersOf(problem, set, own).points()]), [point]),
    count,
    canonical,
    logCopies: (point) => canonical(point).every((own, k) => own === point[k]) ? Math.log(count(point)) : -Infinity,
  };
}
