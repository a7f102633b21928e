// @ts-nocheck: tests carry no type annotations
// Where a sampled fit can give no evidence, it says so and still ends.
import { InputError } from "../../lib/errors.ts";
import { evidenceOf } from "../../lib/inference/evidence.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { assert } from "../support/deps.ts";
import { lightCurve, planned } from "../support/frozen-fit.ts";

const SCENARIO = planned([{ data: lightCurve([{ flux: 1, error: 0.1 }]) }]);
const evidenceFor = (problem, chains) => evidenceOf({ problem }, {}, { chains, excesses: [] }, 1);

Deno.test("chains that stand still give no evidence", async () => {
  for (const places of [[0.5, 0.5], [0.3, 0.3], [0.3, 0.6]]) {
    const chains = places.map((place) => new Array(150).fill([place, 3]));
    const { logEvidence, warnings } = await evidenceFor(new Problem(SCENARIO), chains);
    assert.equal(logEvidence, undefined);
    assert.match(warnings.join(), /no evidence, because the chains have hardly moved/);
  }
});

Deno.test("priors on derived figures that cannot be normalised give no evidence", async () => {
  const derived = { "shortest variability time": { to: "1 d" } };
  const problem = new Problem({ ...SCENARIO, fit: { ...SCENARIO.fit, derived } });
  const impossible = new InputError("The model is impossible.");
  problem.priorFiguresAt = () => {
    throw impossible;
  };
  const draws = Array.from({ length: 150 }, (_, i) => [i / 150, 3]);
  const { logEvidence, warnings } = await evidenceFor(problem, [draws, draws]);
  assert.equal(logEvidence, undefined);
  assert.match(warnings.join(), /no evidence.*too few to normalise/);
});
