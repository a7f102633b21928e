/** Drawing the posterior with independent chains, in rounds, until they agree or the budget is spent. */
import { formatNumber } from "../physics/units.ts";
import type { ChainState } from "./chain.ts";
import { type FigureDraws, figuresAt } from "./derived.ts";
import { diagnose, type Diagnosis } from "./diagnostics.ts";
import { modesToSample } from "./modes.ts";
import { addTallies, type Tally } from "./objective.ts";
import type { Found } from "./search.ts";
import { swapsOf } from "./swaps.ts";
import type { Outcome } from "./tasks.ts";
import { isSameCost, type TaskRunner } from "./task-runner.ts";

/**
 * The chains have converged once every parameter's R̂ and effective samples pass these. The tails need half as many.
 */
export const MOST_R_HAT = 1.01, FEWEST_SAMPLES = 400;
/** The draws of a chain's first round. Each later one adds at least this many, and a sixth of those before. */
const FIRST_ROUND = 150, GROWTH = 6;

/** A stored chain is checked against today's likelihood at its state and at so many of its draws. */
const CHECKED_DRAWS = 12;
/**
 * A shift of the posterior by s σ spreads the change of χ² over about 6.5 s among those, so the first number allows
 * 0.15 σ. Two quick models that are both good enough for a fit differ in χ² itself by less than the second.
 */
const MOST_SPREAD = 1, MOST_SHIFT = 5;

/** Two machines' arithmetic gives the same derived figure to this share. */
const SAME_FIGURE = 1e-6;

/** One chain so far. Plain data. */
export interface ChainRecord {
  state: ChainState;
  /** Each is a point in the unit cube, and then its sum of squares. */
  draws: number[][];
  /** If the fit infers knots: for each round, some of its points, each followed by its knots. */
  withKnots?: number[][][];
  /** And each draw's excess, as `Draws` defines it. */
  excesses?: number[];
  /** The work up to the end of the warm-up, and of each round. */
  tallies: Tally[];
}

export interface Sampled {
  /** Each chain's draws, all equally many. */
  chains: number[][][];
  /** If the fit infers knots: some of all those points, each followed by its knots. */
  withKnots: number[][];
  /** Each chain's excesses, as `Draws` defines them. None unless the fit infers knots. */
  excesses: number[][];
  diagnoses: Diagnosis[];
  converged: boolean;
  tally: Tally;
}

/** Finished chains, with the derived figures at every draw. */
export interface Posterior extends Sampled {
  figures: FigureDraws[];
}

export interface SamplingPlan {
  seed: number;
  chains: number;
  /** The most evaluations of the likelihood, in all chains together. The round that passes it is the last. */
  budget: number;
}

/** A chain's length after so many rounds. It is even, so that it splits into halves. */
function lengthAfter(rounds: number): number {
  let length = 0;
  for (let round = 0; round < rounds; round++) length += Math.max(FIRST_ROUND, 2 * Math.floor(length / GROWTH / 2));
  return length;
}

function diagnosesOf(chains: number[][][]): Diagnosis[] {
  return chains[0][0].slice(1).map((_, k) => diagnose(chains.map((draws) => draws.map((draw) => draw[k]))));
}

function passes({ rHat, effectiveSamples, tailSamples }: Diagnosis): boolean {
  return rHat <= MOST_R_HAT && effectiveSamples >= FEWEST_SAMPLES && tailSamples >= FEWEST_SAMPLES / 2;
}

/** A chain's name in the store. It names the search too, since one with more starts may find other modes. */
function chainName({ starts }: Found, chain: number): string {
  return `chain-${starts}-${chain}`;
}

/**
 * A chain as an earlier run left it, unless it is of another posterior. A release that only refines the quick model
 * moves χ² by nearly the same amount at all draws. The chain is then kept, with its sums of squares moved by that
 * amount.
 */
export async function storedChain(runner: TaskRunner, found: Found, chain: number): Promise<ChainRecord | undefined> {
  let changes: number[] = [], exact = false;
  const record = await runner.stored<ChainRecord>(chainName(found, chain), ({ state, draws, tallies }) => {
    const checked = draws.filter((_, i) => i % Math.ceil(draws.length / CHECKED_DRAWS) === 0);
    const points = [
      { position: state.place, cost: state.cost },
      ...checked.map((draw) => ({ position: draw.slice(0, -1), cost: draw.at(-1)! })),
    ];
    changes = runner.costChanges(found.setting, points);
    exact = changes.every((change, i) => isSameCost(change, points[i].cost));
    const alike = draws.length > 0 && Math.max(...changes) - Math.min(...changes) < MOST_SPREAD &&
      Math.abs(changes[0]) < MOST_SHIFT;
    return draws.length === lengthAfter(tallies.length - 1) && (exact || alike);
  });
  if (!record || exact) return record;
  const { state, draws } = record, mean = changes.reduce((a, b) => a + b) / changes.length;
  return {
    ...record,
    state: { ...state, cost: state.cost + changes[0] },
    draws: draws.map((draw) => draw.with(-1, draw.at(-1)! + mean)),
  };
}

/** The derived figures at the draws of one round of a chain. They are stored, so that each shard works out its own. */
async function figuresOf(
  runner: TaskRunner,
  found: Found,
  chain: number,
  { draws, withKnots }: ChainRecord,
  round: number,
): Promise<FigureDraws> {
  const points = withKnots?.[round - 1] ??
    draws.slice(lengthAfter(round - 1), lengthAfter(round)).map((draw) => draw.slice(0, -1));
  const { problem } = runner, name = `figures-${found.starts}-${chain}-${round}`;
  // Figures are scaled by today's quick model at the best fit, so they must be that model's too.
  const isCurrent = (stored: FigureDraws): boolean =>
    Object.entries(figuresAt(problem, [problem.valuesAt(points[0])]))
      .every(([figure, [value]]) => Math.abs(stored[figure][0] - value) <= SAME_FIGURE * Math.abs(value));
  return (await runner.runOnce(name, found.setting, "derive", { points }, isCurrent)).found;
}

/** A chain with at least so many rounds, from where it was left. */
async function extend(
  runner: TaskRunner,
  found: Found,
  seed: number,
  chain: number,
  rounds: number,
  record?: ChainRecord,
): Promise<ChainRecord> {
  const { setting } = found, name = chainName(found, chain);
  record ??= await storedChain(runner, found, chain);
  if (!record) {
    const modes = modesToSample(swapsOf(runner.problem), found.modes);
    const { found: state, tally } = await runner.run(setting, "warmUp", { seed, chain, modes });
    await runner.store.save(name, record = { state, draws: [], tallies: [tally] });
  }
  while (record.tallies.length <= rounds) {
    const count: number = lengthAfter(record.tallies.length) - record.draws.length;
    const { found: { state, draws, withKnots, excesses }, tally }: Outcome<"draw"> = await runner.run(setting, "draw", {
      state: record.state,
      count,
    });
    record = {
      state,
      draws: [...record.draws, ...draws],
      withKnots: withKnots && [...record.withKnots ?? [], withKnots],
      excesses: excesses && [...record.excesses ?? [], ...excesses],
      tallies: [...record.tallies, addTallies(record.tallies.at(-1)!, tally)],
    };
    await runner.store.save(name, record);
  }
  return record;
}

/** The chains as they stood after a round, whether or not they have gone further since. */
function after(records: ChainRecord[], round: number): Sampled {
  const chains = records.map(({ draws }) => draws.slice(0, lengthAfter(round))), diagnoses = diagnosesOf(chains);
  return {
    chains,
    withKnots: records.flatMap(({ withKnots = [] }) => withKnots.slice(0, round).flat()),
    excesses: records.map(({ excesses = [] }) => excesses),
    diagnoses,
    converged: diagnoses.every(passes),
    tally: addTallies(...records.map(({ tallies }) => tallies[round])),
  };
}

function progressOf({ diagnoses }: Sampled): { fraction: number; message: string } {
  const fewest = Math.min(...diagnoses.map((d) => d.effectiveSamples)),
    worst = Math.max(...diagnoses.map((d) => d.rHat));
  const fraction = Math.min(1, fewest / FEWEST_SAMPLES, (MOST_R_HAT - 1) / Math.max(1e-9, worst - 1));
  return { fraction, message: `R̂ ${formatNumber(worst, 4)}, ${Math.round(fewest)} effective samples` };
}

/**
 * All the chains up to the first round at which they have converged or spent the budget. With `stored`, no draw is
 * made.
 */
export async function sample(
  runner: TaskRunner,
  found: Found,
  { seed, chains, budget }: SamplingPlan,
  stored?: ChainRecord[],
): Promise<Posterior> {
  const figures: FigureDraws[] = [];
  let records: (ChainRecord | undefined)[] = stored ?? new Array(chains).fill(undefined);
  const last = stored ? Math.min(...stored.map(({ tallies }) => tallies.length - 1)) : Infinity;
  runner.report({ phase: "sample", fraction: 0, message: `starting or resuming ${chains} chains` });
  for (let round = 1;; round++) {
    records = await Promise.all(records.map(async (before, chain) => {
      const record = await extend(runner, found, seed, chain, round, before);
      figures[(round - 1) * chains + chain] = await figuresOf(runner, found, chain, record, round);
      return record;
    }));
    const sampled = after(records as ChainRecord[], round);
    runner.report({ phase: "sample", ...progressOf(sampled) });
    if (sampled.converged || sampled.tally.evaluations >= budget || round === last) return { ...sampled, figures };
  }
}

/**
 * Runs some chains alone, as a shard does. Each goes on until it alone has converged, so that all together have with
 * room to spare.
 */
export async function sampleAlone(
  runner: TaskRunner,
  found: Found,
  { seed, chains, budget }: SamplingPlan,
  own: number[],
): Promise<void> {
  await Promise.all(own.map(async (chain) => {
    for (let round = 1, record: ChainRecord | undefined;; round++) {
      record = await extend(runner, found, seed, chain, round, record);
      await figuresOf(runner, found, chain, record, round);
      const sampled = after([record], round);
      runner.report({ phase: "sample", ...progressOf(sampled) });
      if (sampled.converged || sampled.tally.evaluations >= budget / chains) return;
    }
  }));
}
