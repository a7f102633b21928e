/** A sampled fit's evidence: the normalised likelihood's mean over the normalised prior. */
import { InputError } from "../errors.ts";
import { Random } from "../numerics/random.ts";
import { formatNumber } from "../physics/units.ts";
import { Bridge, haveMoved, type Integral } from "./bridge.ts";
import { addTallies, emptyTally, type Tally } from "./objective.ts";
import { type LogMass, logPriorMass } from "./prior-mass.ts";
import type { Sampled } from "./sampling.ts";
import type { Found } from "./search.ts";
import { swapsOf } from "./swaps.ts";
import type { TaskRunner } from "./task-runner.ts";
import { STREAMS } from "./tasks.ts";
import type { FitSummary } from "./types.ts";

/** The mixture's draws are weighed in rounds of so many tasks, each of so many draws. */
const TASKS = 4, BLOCK = 100;
/** The rounds end at this error, which is far below any difference that ranks two models. */
const GOOD_ERROR = 0.07;
/** They also end before they pass this share of the chains' evaluations. */
const MOST_SHARE = 1 / 3;
/** From this error on the two distributions share only a few draws, and the error itself is understated. */
const POOR_ERROR = 0.5;

const STUCK = "There is no evidence, because the chains have hardly moved.";

export interface Evidence {
  /** Undefined if the chains are too poor to give it, or the prior cannot be normalised. */
  logEvidence?: Integral;
  tally: Tally;
  warnings: string[];
}

export async function evidenceOf(
  runner: TaskRunner,
  { setting, starts }: Found,
  sampled: Sampled,
  seed: number,
): Promise<Evidence> {
  const { problem } = runner, swaps = swapsOf(problem), tallies: Tally[] = [];
  // Of the points that differ only by swapped pulses, the canonical one stands for all.
  const folded = (
    point: number[],
    cost: number,
  ): number[] => [...swaps.canonical(point), cost - 2 * Math.log(swaps.count(point))];
  const chains = sampled.chains.map((draws, c) =>
    draws.map((draw, i) => folded(draw.slice(0, -1), draw.at(-1)! + (sampled.excesses[c]?.[i] ?? 0)))
  );
  if (!haveMoved(chains)) return { tally: emptyTally(), warnings: [STUCK] };
  let prior: LogMass;
  try {
    prior = logPriorMass(problem);
  } catch (error) {
    // The posterior does not need the prior's mass, and is still given.
    if (!(error instanceof InputError)) throw error;
    return { tally: emptyTally(), warnings: [`There is no evidence. ${error.message}`] };
  }
  const bridge = new Bridge(chains, Random.of(seed, STREAMS.evidence, 0));
  let integral: Integral | undefined;
  for (
    let made = 0;
    !made || (!(integral?.error! <= GOOD_ERROR) && (made + TASKS) * BLOCK <= MOST_SHARE * sampled.tally.evaluations);
  ) {
    const blocks = Array.from({ length: TASKS }, () => ({ points: bridge.propose(BLOCK), seed, index: ++made }));
    const outcomes = await Promise.all(
      blocks.map((block) => runner.runOnce(`evidence-${starts}-${block.index}`, setting, "weigh", block)),
    );
    outcomes.forEach(({ found, tally }, b) => {
      tallies.push(tally);
      blocks[b].points.forEach((point, i) => bridge.add(point, (found[i] ?? Infinity) - 2 * swaps.logCopies(point)));
    });
    integral = bridge.integral();
  }
  const tally = addTallies(...tallies);
  if (!integral) return { tally, warnings: [STUCK] };
  const value = integral.value + problem.costOffset / 2 + problem.logNormalisation - prior.value;
  const error = Math.hypot(integral.error, prior.error);
  const warnings = error > POOR_ERROR
    ? [
      `The logarithm of the evidence is uncertain by ${
        formatNumber(error, 2)
      } or more, so it can rank only very different models.`,
    ]
    : [];
  return { logEvidence: { value, error }, tally, warnings };
}

export function evidenceText({ logEvidence, logEvidenceError }: FitSummary): string {
  return `ln evidence ${logEvidence!.toFixed(2)} ± ${logEvidenceError!.toFixed(2)}`;
}
