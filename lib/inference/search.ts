/** The search for the best fit: many starts on a quick model, then a check of the best against a full run. */
import { InputError } from "../errors.ts";
import { simulate } from "../results/simulate.ts";
import { formatNumber } from "../physics/units.ts";
import { distinctModes, type LocalFit, type Mode } from "./descent.ts";
import { checkedSetting, mismatchOf, MOST_CORRECTIONS } from "./engine-choice.ts";
import { addTallies, anchored, correctedFluxes, type Setting, type Tally, valuesUnder } from "./objective.ts";
import { coordinateOf } from "./parameters.ts";
import type { Outcome } from "./tasks.ts";
import type { TaskRunner } from "./task-runner.ts";

/** What a search found. Plain data. */
export interface Found {
  /** The best first. */
  modes: Mode[];
  setting: Setting;
  /** The quick model's difference from a full run at the best fit, before any correction. */
  difference: number;
  /** By how much χ² would tell the model that was used from a full run there. */
  mismatch: number;
  /** Its error in χ² near the best fit, and how much is allowed. A search that an earlier release stored has neither. */
  nearby?: { error: number; allowed: number };
  starts: number;
  /** How many starts reached the best fit. */
  agreeing: number;
  tally: Tally;
}

/** Starts go in rounds of this size whatever the number of workers, so that the result does not depend on that. */
const ROUND = 6;
/** The search ends once this many starts have reached the best fit, after at least so many rounds. */
const AGREEING = 3, FEWEST_ROUNDS = 2;
/**
 * Unless told otherwise it makes at most so many starts for each parameter, and at least the second number may be made.
 */
const STARTS_EACH = 4, FEWEST_ALLOWED = 24;
/** Starts that end within this χ² of each other, plus this share of it, agree. */
const AGREEMENT = [1, 3e-3];
/**
 * A mode within this χ² of the best, or that many times χ² per point for a poor fit, is reported. At most so many are
 * polished.
 */
const RIVAL = 25, MOST_POLISHED = 6;
/** A minimum is a mode of its own only if χ² rises by this much on the way to a better one. */
const LOWEST_BARRIER = 1;
/** Starts that end within this share of every prior of each other found the same minimum. */
const CLOSE = 0.02;
/**
 * A mismatch of χ² can move a parameter by its root, in σ. The quick model is corrected from the first on, and corrected
 * again from the second, below which a full run's own roughness lies.
 */
const NOTICEABLE = 0.05, STILL_NOTICEABLE = 0.5;

function agreeing(minima: LocalFit[]): number {
  return minima.filter(({ cost }) => cost <= minima[0].cost * (1 + AGREEMENT[1]) + AGREEMENT[0]).length;
}

/** Each start's minimum, the best first. The first start is the scenario's own values. */
async function exploreAll(
  runner: TaskRunner,
  setting: Setting,
  seed: number,
  asked: number | undefined,
  tallies: Tally[],
): Promise<[LocalFit[], number]> {
  const { parameters } = runner.problem, most = asked ?? Math.max(FEWEST_ALLOWED, STARTS_EACH * parameters.length);
  const own = parameters.map((parameter) => coordinateOf(parameter, parameter.start)), minima: LocalFit[] = [];
  let made = 0, done = 0;
  while (made < most && (asked || made < FEWEST_ROUNDS * ROUND || agreeing(minima) < AGREEING)) {
    const best = minima[0], first = made, planned = asked ?? Math.max(FEWEST_ROUNDS * ROUND, first + ROUND);
    made = Math.min(most, made + ROUND);
    const outcomes = await Promise.all(Array.from({ length: made - first }, async (_, k) => {
      // After the first rounds every other start is a hop from the best fit so far.
      const index = first + k, around = first >= FEWEST_ROUNDS * ROUND && index % 2 ? best?.position : undefined;
      const outcome = await runner.runOnce(
        `start-${index}`,
        setting,
        "explore",
        { seed, index, around, start: index ? undefined : own },
        (found) => !found || runner.reproduces(setting, [found]),
      );
      const lowest = Math.min(best?.cost ?? Infinity, outcome.found?.cost ?? Infinity);
      const message = `${++done} of ${planned} starts${
        lowest < Infinity ? `, ${runner.problem.costIsChiSquared ? "χ²" : "cost"} ${formatNumber(lowest, 5)}` : ""
      }`;
      runner.report({ phase: "search", fraction: done / planned, message });
      return outcome;
    }));
    tallies.push(...outcomes.map(({ tally }) => tally));
    minima.push(...outcomes.flatMap(({ found }) => found ?? []));
    minima.sort((a, b) => a.cost - b.cost);
  }
  return [minima, made];
}

/**
 * The modes that a barrier in χ² separates from every better one. Along a flat, curved ridge the curvature alone would
 * see many.
 */
async function separated(
  runner: TaskRunner,
  setting: Setting,
  modes: Mode[],
  name: string,
  tallies: Tally[],
): Promise<Mode[]> {
  const kept: Mode[] = [];
  for (const [m, { position, cost }] of modes.entries()) {
    const passes = await Promise.all(
      kept.map((better, k) =>
        runner.runOnce(`${name}-${m}-${k}`, anchored(setting, [modes[m]]), "pass", {
          from: position,
          to: better.position,
        })
      ),
    );
    tallies.push(...passes.map(({ tally }) => tally));
    if (passes.every(({ found }) => found > cost + LOWEST_BARRIER)) kept.push(modes[m]);
  }
  return kept;
}

/** Whether a stored search is one of today's likelihood: its modes, and the starts among which they were the best. */
export async function isCurrent(runner: TaskRunner, { setting, modes, starts }: Found): Promise<boolean> {
  const { store } = runner, first = await store.load<Setting>("engine");
  const outcomes = await Promise.all(
    Array.from({ length: starts }, (_, index) => store.load<Outcome<"explore">>(`start-${index}`)),
  );
  return modes.length > 0 && runner.reproduces(setting, modes) &&
    (!first || runner.reproduces(first, outcomes.flatMap((outcome) => outcome?.found ?? [])));
}

/** `starts` fixes their number. By default the search ends when enough of them agree. */
export async function search(runner: TaskRunner, seed: number, starts?: number): Promise<Found> {
  const { problem } = runner, tallies: Tally[] = [];
  runner.report({ phase: "search", fraction: 0, message: "starting" });
  let setting: Setting = await runner.once(
    "engine",
    () => ({ engine: 0 }),
    ({ engine }) => engine !== undefined,
  );
  const [minima, made] = await exploreAll(runner, setting, seed, starts, tallies);
  if (!minima.length) {
    const { evaluations, reason = "the run does not reach the data's dates." } = addTallies(...tallies);
    throw new InputError(
      `fit.free: the model is impossible at all ${evaluations} sets of values tried within the bounds. At the first: ${reason}`,
    );
  }
  const rivals = <T extends LocalFit>(all: T[], reach: number): T[] =>
    all.filter(({ cost }) => cost <= all[0].cost + reach * Math.max(1, all[0].cost / problem.pointCount));
  const polishAll = async (from: LocalFit[], round: number): Promise<Mode[]> => {
    const outcomes = await Promise.all(
      from.map((minimum, k) =>
        runner.runOnce(
          `polish-${made}-${round}-${k}`,
          anchored(setting, [minimum]),
          "polish",
          { start: minimum.position },
          (found) => !found || runner.reproduces(setting, [found]),
        )
      ),
    );
    tallies.push(...outcomes.map(({ tally }) => tally));
    const polished = rivals(distinctModes(outcomes.flatMap(({ found }) => found ?? [])), RIVAL);
    return await separated(runner, setting, polished, `pass-${made}-${round}`, tallies);
  };
  // Of starts that ended close together, the best stands for all.
  const apart = (a: LocalFit, b: LocalFit): boolean =>
    a.position.some((value, k) => Math.abs(value - b.position[k]) > CLOSE);
  const candidates = rivals(minima, 2 * RIVAL).filter((minimum, i, all) =>
    all.slice(0, i).every((other) => apart(minimum, other))
  );
  let modes = await polishAll(candidates.slice(0, MOST_POLISHED), 0);
  for (let round = 1;; round++) {
    runner.report({
      phase: "check",
      fraction: round / (MOST_CORRECTIONS + 1),
      message: "a full run at the best fit",
    });
    setting = anchored(setting, modes);
    const values = valuesUnder(problem, setting, modes[0].position);
    const full = problem.fluxesOf(
      await simulate(problem.withValues(problem.start, values), { signal: runner.signal }),
    );
    const mismatch = mismatchOf(problem, correctedFluxes(problem, setting, values), full, values);
    const checked = checkedSetting(problem, modes[0], values, full, setting.engine);
    const settled = checked.setting.engine === setting.engine &&
      mismatch < (setting.correction ? STILL_NOTICEABLE : NOTICEABLE);
    if (settled || round > MOST_CORRECTIONS) {
      return {
        modes,
        setting,
        difference: checked.difference,
        mismatch,
        nearby: { error: checked.nearbyError, allowed: checked.allowedError },
        starts: made,
        agreeing: agreeing(minima),
        tally: addTallies(...tallies),
      };
    }
    setting = checked.setting;
    modes = await polishAll(modes, round);
  }
}
