// @ts-nocheck: tests carry no type annotations
/**
 * Holds standard accuracy to fine over random scenarios: `deno task survey [COUNT] [SEED] [K/N]`. It prints a line of
 * JSON for each scenario, and then the figures of docs/validation.md. K/N takes the Kth of N shares, for more cores.
 */
import { describeSetup, InputError, simulate } from "../../mod.ts";
import { fc } from "../support/deps.ts";
import { scenarios } from "../support/random-scenarios.ts";
import { expectedFrom, warnsOfAccuracy, worstAgainst } from "../support/scoring.ts";

const [count = 1000, seed = 1, share = 1, shares = 1] = Deno.args.flatMap((word) => word.split("/")).map(Number);
const rows = [];
let invalid = 0;

/** A drawn turn of a slow jet can ask for a δ that its Γ does not reach. */
function isValid(scenario) {
  try {
    return Boolean(describeSetup(scenario));
  } catch (error) {
    if (!(error instanceof InputError && /doppler\.profile/.test(error.message))) throw error;
    return false;
  }
}

for (const [index, scenario] of [...await fc.sample(scenarios, { seed, numRuns: count })].entries()) {
  if (index % shares !== share - 1) continue;
  if (!isValid(scenario)) {
    invalid++;
    continue;
  }
  const start = performance.now(), result = await simulate(scenario), seconds = (performance.now() - start) / 1000;
  const warnings = result.warnings.filter(warnsOfAccuracy);
  const found = worstAgainst(result, expectedFrom(await simulate({ ...scenario, accuracy: "fine" })));
  rows.push({ index, seconds: Number(seconds.toFixed(2)), warnings, ...found });
  console.log(JSON.stringify(rows.at(-1)));
}
const unwarned = rows.filter(({ warnings }) => !warnings.length),
  past = (limit) => unwarned.filter(({ error }) => !(Math.abs(error) <= limit)).length;
console.error(
  `${rows.length} scenarios, ${rows.length - unwarned.length} warn. Of the rest ${past(0.01)} miss 1% and ${
    past(0.02)
  } miss 2%. ` +
    `${invalid} more were invalid. The slowest took ${Math.max(...rows.map(({ seconds }) => seconds))} s.`,
);
