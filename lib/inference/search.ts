/** The search for the best fit: many starts on a quick model, then a check of the best against a full run. */
import { InputError } from "../errors.ts";
import { simulate } from "../results/simulate.ts";
import { formatNumber } from "../physics/units.ts";
import type { LocalFit, Mode } from "./descent.ts";
import { checkedSetting, mismatchOf, MOST_CORRECTIONS } from "./engine-choice.ts";
import { contenders, distinctModes, holdsMassAbove } from "./modes.ts";
import { freeMoments } from "./moment-scan.ts";
import { addTallies, anchored, correctedFluxes, type Setting, type Tally, valuesUnder } from "./objective.ts";
import { coordinateOf } from "./parameters.ts";
import { swapsOf } from "./swaps.ts";
import type { Outcome } from "./tasks.ts";
import type { TaskRunner } from "./task-runner.ts";

/** What a search found. Plain data. */
export interface Found {
  /** The best first. Of modes that differ only in the order of their pulses, it has the canonical one. */
  modes: Mode[];
  setting: Setting;
  /** The quick model's difference from a full run at the best fit, before any correction. */
  difference: number;
  /** By how much χ² would tell the model that was used from a full run there. */
  mismatch: number;
  /** Its error in χ² near the best fit, and how much is allowed. A search that an earlier release stored has neither. */
  nearby?: { error: number; allowed: number };
  starts: number;
  /** How many starts reached the best fit. None did if only the scan of a free moment found it. */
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
 * A mode within this χ² of the best, or that many times χ² per point for a poor fit, is reported even if it holds no
 * mass. At most so many modes are polished.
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

function agrees({ cost }: LocalFit, best: LocalFit): boolean {
  return cost <= best.cost * (1 + AGREEMENT[1]) + AGREEMENT[0];
}

/** How far above the best fit a rival may lie. */
function rivalReach({ problem }: TaskRunner, { cost }: LocalFit): number {
  return RIVAL * Math.max(1, cost / problem.pointCount);
}

/** The minima that descents reach from the promising places which a scan of each free moment finds. */
async function followLeads(
  runner: TaskRunner,
  setting: Setting,
  best: LocalFit,
  name: string,
  tallies: Tally[],
): Promise<LocalFit[]> {
  const all = await Promise.all(
    freeMoments(runner.problem).map(async (moment) => {
      const scan = await runner.runOnce(`scan-${name}-${moment}`, anchored(setting, [best]), "scan", {
        moment,
        best: best.position,
      });
      const leads = scan.found.filter(({ cost }) => cost < best.cost + rivalReach(runner, best));
      const outcomes = await Promise.all(leads.map(({ position }, index) =>
        runner.runOnce(
          `lead-${name}-${moment}-${index}`,
          setting,
          "explore",
          { seed: 0, index, start: position },
          (found) => !found || runner.reproduces(setting, [found]),
        )
      ));
      return { tally: addTallies(scan.tally, ...outcomes.map(({ tally }) => tally)), outcomes };
    }),
  );
  tallies.push(...all.map(({ tally }) => tally));
  return all.flatMap(({ outcomes }) => outcomes.flatMap(({ found }) => found ?? []));
}

/** All the minima, the best first, and the count of the starts. The first start is the scenario's own values. */
async function exploreAll(
  runner: TaskRunner,
  setting: Setting,
  seed: number,
  asked: number | undefined,
  tallies: Tally[],
): Promise<{ minima: LocalFit[] } & Pick<Found, "starts" | "agreeing">> {
  const { problem } = runner, { parameters } = problem;
  const most = asked ?? Math.max(FEWEST_ALLOWED, STARTS_EACH * parameters.length);
  const own = parameters.map((parameter) => coordinateOf(parameter, parameter.start));
  const minima: LocalFit[] = [], ofStarts: LocalFit[] = [];
  const agreeing = (): number => ofStarts.filter((minimum) => agrees(minimum, minima[0])).length;
  let made = 0, done = 0, scanned: LocalFit | undefined;
  for (let scans = 0;; minima.sort((a, b) => a.cost - b.cost)) {
    const best = minima[0], first = made, planned = asked ?? Math.max(FEWEST_ROUNDS * ROUND, first + ROUND);
    const enough = made >= most || (!asked && made >= FEWEST_ROUNDS * ROUND && agreeing() >= AGREEING);
    // Starts can all agree on a fit that lacks a pulse, so each new best fit is scanned before the search may end.
    if (best && (enough || made >= FEWEST_ROUNDS * ROUND) && !(scanned && agrees(scanned, best))) {
      minima.push(...await followLeads(runner, setting, scanned = best, `${made}-${scans++}`, tallies));
      continue;
    }
    if (enough) return { minima, starts: made, agreeing: agreeing() };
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
        lowest < Infinity ? `, ${problem.costIsChiSquared ? "χ²" : "cost"} ${formatNumber(lowest, 5)}` : ""
      }`;
      runner.report({ phase: "search", fraction: done / planned, message });
      return outcome;
    }));
    tallies.push(...outcomes.map(({ tally }) => tally));
    for (const list of [minima, ofStarts]) list.push(...outcomes.flatMap(({ found }) => found ?? []));
  }
}

/**
 * The modes that a barrier in χ² separates from every better one, or that hold mass far above it. Along a flat, curved
 * ridge the curvature alone would see many.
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
      kept.flatMap((better, k) =>
        holdsMassAbove(modes[m], better)
          ? []
          : runner.runOnce(`${name}-${m}-${k}`, anchored(setting, [modes[m]]), "pass", {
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
  const { minima, starts: made, agreeing } = await exploreAll(runner, setting, seed, starts, tallies);
  if (!minima.length) {
    const { evaluations, reason = "the run does not reach the data's dates." } = addTallies(...tallies);
    throw new InputError(
      `fit.free: the model is impossible at all ${evaluations} sets of values tried within the bounds. At the first: ${reason}`,
    );
  }
  const swaps = swapsOf(problem), reach = rivalReach(runner, minima[0]);
  const polishAll = async (from: LocalFit[], round: number): Promise<Mode[]> => {
    const outcomes = await Promise.all(
      from.map(({ position, anchor }, k) => {
        // The trends of an anchor are by parameter, so after a swap they are measured anew.
        const start = swaps.canonical(position), swapped = start.some((value, m) => value !== position[m]);
        return runner.runOnce(
          `polish-${made}-${round}-${k}`,
          anchored(setting, [{
            anchor: anchor && swapped ? { ...anchor, point: start, trendSite: undefined } : anchor,
          }]),
          "polish",
          { start },
          (found) => !found || runner.reproduces(setting, [found]),
        );
      }),
    );
    tallies.push(...outcomes.map(({ tally }) => tally));
    const polished = contenders(swaps, distinctModes(outcomes.flatMap(({ found }) => found ?? [])), reach);
    return await separated(runner, setting, polished, `pass-${made}-${round}`, tallies);
  };
  // Of starts that ended close together, whatever the order of their pulses, the best stands for all.
  const places = minima.map(({ position }) => swaps.canonical(position));
  const apart = minima.filter((_, i) =>
    places.slice(0, i).every((other) => other.some((value, k) => Math.abs(value - places[i][k]) > CLOSE))
  );
  let modes = await polishAll(contenders(swaps, apart, 2 * reach, MOST_POLISHED), 0);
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
        agreeing,
        tally: addTallies(...tallies),
      };
    }
    setting = checked.setting;
    modes = await polishAll(modes, round);
  }
}
