/** The figures that papers tabulate, at the best fit and over the posterior. */
import { InputError } from "../../errors.ts";
import { BeyondLattice } from "../../evolution/lattice/march.ts";
import { lagrangeWeights } from "../../numerics/interpolation.ts";
import { dot } from "../../numerics/matrices.ts";
import { brightestState, energeticsAt, energeticsEntries, seenPower, summitOf } from "../../observables/energetics.ts";
import { QuickLight } from "../../observables/quick-light.ts";
import { type Result, runOf } from "../../observables/result.ts";
import { simulateNow } from "../../observables/simulate.ts";
import { dateOfMoment } from "../../scenario/moments.ts";
import { type Entry, isMoment } from "../../scenario/parameters.ts";
import { LATTICE_LEVELS } from "../../scenario/resolution.ts";
import type { ResolvedScenario } from "../../scenario/resolved.ts";
import { ONE_SIGMA, quantile } from "./diagnostics.ts";
import type { Problem } from "./problem.ts";
import type { Estimate } from "./types.ts";

/** The draws that the intervals come from, and how many if each needs a run of the general engine. */
const DRAWS = 100, SLOW_DRAWS = 25;
/** A date needs no run, so its interval comes from this many. */
const DATE_DRAWS = 2000;

/** The name of the derived figure that is a free moment's date. */
export function dateName(path: string): string {
  return `date of ${path}`;
}

/** The date of each free moment, which its value alone does not tell: that counts from its stage's start, on the scenario's clock. */
export function fittedDates(problem: Problem, best: number[], draws: number[][]): Record<string, Estimate> {
  const own = problem.scenarioAt(best), moments = problem.parameters.filter(({ keys }) => isMoment(keys.join(".")));
  if (own.epoch === undefined || !moments.length) return {};
  const stride = Math.ceil(draws.length / DATE_DRAWS);
  const drawn = draws.filter((_, i) => i % stride === 0).flatMap((values) => {
    try {
      return [problem.scenarioAt(values)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [];
    }
  });
  return Object.fromEntries(moments.map(({ path, keys }) => {
    const dates = Float64Array.from(drawn.length ? drawn : [own], (scenario) => dateOfMoment(scenario, keys)).sort();
    const [low, high] = ONE_SIGMA.map((share) => quantile(dates, share));
    return [dateName(path), { best: dateOfMoment(own, keys), low, high, unit: "MJD" }];
  }));
}

function ofResult(result: Result): Entry[] {
  const state = brightestState(runOf(result)[0]);
  return energeticsEntries(energeticsAt(state.model, state.moment("blob"), state.emitter("blob")));
}

/** The same from a lattice run, between the states around its brightest. */
function onLattice(scenario: ResolvedScenario): Entry[] {
  const [run] = QuickLight.runsOf(scenario, LATTICE_LEVELS[0]), { model } = run;
  const states = model.timeline.spans.flatMap((span, s) =>
    Array.from(run.times[s].filter((time) => time <= span.duration), (time, k) => {
      const moment = { span, zone: "blob", time } as const, [emitter] = run.state(s, k).emitters;
      return { time, moment, emitter, power: seenPower(model, moment, emitter) };
    })
  );
  const peak = states.reduce((a, b) => b.power > a.power ? b : a), place = states.indexOf(peak);
  const entriesOf = ({ moment, emitter }: typeof peak): Entry[] =>
    energeticsEntries(energeticsAt(model, moment, emitter));
  const own = entriesOf(peak), around = states.slice(Math.max(0, place - 1), place + 2);
  if (around.length < 3 || around.some(({ moment }) => moment.span !== peak.moment.span)) return own;
  const weights = lagrangeWeights(around.map(({ time }) => time), summitOf(around)), all = around.map(entriesOf);
  if (all.some(({ length }) => length !== own.length)) return own;
  return own.map((entry, i) => ({ ...entry, value: dot(weights, all.map((entries) => entries[i].value as number)) }));
}

function quickly(problem: Problem, values: number[]): Entry[] {
  try {
    const scenario = problem.scenarioAt(values);
    try {
      return onLattice(scenario);
    } catch (error) {
      if (!(error instanceof BeyondLattice)) throw error;
      return ofResult(simulateNow({ ...scenario, accuracy: "draft" }));
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [];
  }
}

/** `draws` are values from the posterior. Each figure's spread is that of the quick model about its own best value. */
export function derivedFigures(
  problem: Problem,
  result: Result,
  best: number[],
  draws: number[][],
): Record<string, Estimate> {
  const count = result.scenario.photons === "kinetic" ? SLOW_DRAWS : DRAWS, stride = Math.ceil(draws.length / count);
  const [own, ...all] = [best, ...draws.filter((_, i) => i % stride === 0)].map((values) => quickly(problem, values));
  return Object.fromEntries(
    ofResult(result).map(({ name, value, unit }) => {
      const valueIn = (entries: Entry[]): number[] =>
        entries.flatMap((entry) => entry.name === name ? [entry.value as number] : []);
      const [centre] = valueIn(own),
        ratios = Float64Array.from(all.flatMap(valueIn), (drawn) => drawn / centre).filter(Number.isFinite).sort();
      const [low, high] = ONE_SIGMA.map((share) => (value as number) * (ratios.length ? quantile(ratios, share) : 1));
      return [name, { best: value as number, low, high, unit }];
    }),
  );
}
