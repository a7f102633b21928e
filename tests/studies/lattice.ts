// @ts-nocheck: tests carry no type annotations
/** Holds the likelihood's lattices to the general engine over random scenarios: `deno task lattice [COUNT] [SEED]`. */
import { BeyondLattice } from "../../lib/evolution/lattice/march.ts";
import { LATTICE_LEVELS } from "../../lib/scenario/resolution.ts";
import { simulate } from "../../mod.ts";
import { fc } from "../support/deps.ts";
import { observedSets, worstOfLattice } from "../support/lattice-scoring.ts";
import { scenarios } from "../support/random-scenarios.ts";

const [count = 100, seed = 1] = Deno.args.map(Number), tally = {};

function verdictOn(result) {
  const sets = observedSets(result);
  try {
    const level = LATTICE_LEVELS.findIndex((_, k) => Math.abs(worstOfLattice(result, sets, k).error) <= 0.02);
    return level < 0 ? "no lattice is within 2%" : `lattice ${level} is within 2%`;
  } catch (error) {
    if (error instanceof BeyondLattice) return "handed to the general engine";
    throw error;
  }
}

for (const [index, scenario] of [...await fc.sample(scenarios, { seed, numRuns: count })].entries()) {
  const verdict = verdictOn(await simulate(scenario));
  tally[verdict] = (tally[verdict] ?? 0) + 1;
  console.log(index, verdict);
}
console.log(tally);
