// @ts-nocheck: tests carry no type annotations
import { ONE_SIGMA, quantile } from "../../lib/inference/diagnostics.ts";
import { workingsOf } from "../../lib/inference/summary.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { trialsOf } from "../../reports/fit/trials.ts";
import { fitData } from "../../reports/fit/fit-data.ts";
import { fit, likelihood, renderReport, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots, LUMINOSITY } from "../support/few-knots.ts";
import { DENSITY, FIELD, lightCurve, planned, QUICKLY } from "../support/frozen-fit.ts";
import { cli, inTemporaryFolder, near, succeeds } from "../support/helpers.ts";
import { smallFit } from "../support/small-fit.ts";

const BALANCE = "electron over magnetic energy density";
const FREE = { [DENSITY]: { from: 1, to: 1e4 }, [FIELD]: { from: 0.02, to: 2 } };
/** The second frequency lies near the cut-off, and so tells the field from the density. */
const OPEN = planned(
  [1e14, 1e17].map((at) => ({ name: `at ${at}`, data: lightCurve([{ flux: 1, error: 0.1 }], at) })),
  FREE,
);
const openFit = await fit(OPEN, QUICKLY), TRUE_BALANCE = openFit.derived[BALANCE].best;
const bounded = (share) => withChanges(OPEN, { [`fit.derived.${BALANCE}.to`]: share * TRUE_BALANCE });

/** The field's 68% range and the evidence under a sharp bound, from a grid. u_e / u_B goes as n / B². */
function sharpPosterior(share) {
  const at = likelihood(OPEN), { [DENSITY]: { best: density }, [FIELD]: { best: field } } = openFit.parameters;
  const fields = Array.from({ length: 150 }, (_, k) => 0.12 * 5 ** ((k + 0.5) / 150));
  let sum = 0;
  const below = fields.map((own) => {
    const most = share * density * (own / field) ** 2;
    for (let k = 0.5; k < 80; k++) sum += Math.exp(at([most * Math.exp(-0.03 * k), own]).logLikelihood);
    return sum;
  });
  const [low, high] = ONE_SIGMA.map((part) => {
    const k = below.findIndex((own) => own > part * sum);
    return fields[k] * 5 ** ((0.5 - (below[k] - part * sum) / (below[k] - below[k - 1])) / 150);
  });
  // The bound is a line across the cube that cuts off one corner, where the density is high and the field weak.
  const height = Math.log(1e4 / (share * density * (0.02 / field) ** 2)), area = Math.log(1e4) * Math.log(100);
  const allowedArea = area - height ** 2 / 4 + Math.max(0, height - Math.log(1e4)) ** 2 / 4;
  const evidence = sum * 0.03 * Math.log(5) / 150 / allowedArea;
  return { low, high, logEvidence: Math.log(evidence) + new Problem(OPEN).logNormalisation };
}

for (const [share, pressed] of [[0.3, true], [1.3, false]]) {
  Deno.test(`ranges and evidence under a bound that ${pressed ? "holds" : "cuts"} the fit are those of a sharp bound`, async () => {
    const { low, high, logEvidence } = sharpPosterior(share), scenario = bounded(share), at = likelihood(scenario);
    for (const sample of [false, true]) {
      const found = await fit(scenario, { ...QUICKLY, sample }), own = found.parameters[FIELD];
      const { problem, draws } = workingsOf(found), fields = Float64Array.from(draws, ([, field]) => field).sort();
      const ends = ONE_SIGMA.map((part) => quantile(fields, part)), allowed = 0.2 * (high - low);
      [low, high].forEach((exact, k) => assert.ok(Math.abs(ends[k] - exact) < allowed, `${ends} for ${low},${high}`));
      // The check against χ² itself may then widen the curvature's range.
      assert.ok(own.low < low + allowed && own.high > high - allowed && own.high - own.low < 1.5 * (high - low));
      assert.equal(found.warnings.some((text) => text.startsWith(`The ${BALANCE} is at its upper bound`)), pressed);
      assert.equal(found.derived[BALANCE].limit?.side, pressed ? "lower" : undefined);
      if (!sample) continue;
      assert.ok(found.converged);
      assert.ok(Math.abs(found.logEvidence - logEvidence) < 0.15, `${found.logEvidence} for ${logEvidence}`);
      assert.ok(draws.every((values) => problem.priorFiguresAt(values)[0] < 1.05 * share * TRUE_BALANCE));
      for (let i = 0; i < draws.length; i += 50) {
        assert.ok(Math.abs(found.samples.logLikelihood[i] - at(draws[i]).logLikelihood) < 0.1);
        near(found.samples.logPrior[i], at(draws[i]).logPrior, 1e-9);
      }
    }
  });
}

Deno.test("a flare that starts far outside a bound finds the best fit on it", async () => {
  const scenario = await smallFit(), density = "magnetic energy density";
  // The scenario starts at 1 G, the truth is 0.3 G, and this bound means at most 0.2 G.
  const held = await fit(withChanges(scenario, { [`fit.derived.${density}.to`]: 0.2 ** 2 / 8 / Math.PI }), {
    starts: 1,
    workers: 1,
  });
  const { best } = held.parameters[FIELD];
  near(best, 0.2, 0.015);
  const fixed = await fit(withChanges(scenario, { [`fit.free.${FIELD}`]: null, [FIELD]: best }), QUICKLY);
  assert.ok(Math.abs(held.chiSquared - fixed.chiSquared) < 0.2, `${held.chiSquared} for ${fixed.chiSquared}`);
});

Deno.test("a fit that infers knots keeps a bound on its blob without flicker", async () => {
  const power = "jet power in radiation";
  for (const kind of ["zone", "stream"]) {
    const scenario = withChanges(fewKnots(kind, [0.2, -0.3, 0.1]), { [`fit.derived.${power}.to`]: 1e50 });
    const [to] = new Problem(scenario).priorFiguresAt([5e40]);
    const found = await fit(withChanges(scenario, { [`fit.derived.${power}.to`]: to }), QUICKLY);
    near(found.parameters[LUMINOSITY].best, 5e40, 0.05);
    assert.match(found.warnings.join(), /jet power in radiation is at its upper bound/);
  }
});

Deno.test("the page states the priors, and its boxes take units beside a tie with a factor", async () => {
  const found = await fit(
    withChanges(bounded(2), { "fit.tied.source.lorentzFactor": { follows: "source.doppler", factor: 0.8 } }),
    QUICKLY,
  );
  const page = await renderReport(found);
  assert.match(page, /blob.magneticField<\/b>: log-uniform from 0.02 G to 2 G; median 0.2 G, 68% from/);
  assert.match(page, /energy density<\/b>: at most /);
  const tied = await fit(
    withChanges(planned(OPEN.observations, { "source.doppler": { from: 5, to: 20 } }), {
      "fit.tied.source.lorentzFactor": { follows: "source.doppler", factor: 0.8 },
    }),
    QUICKLY,
  );
  near(tied.scenario.source.lorentzFactor, 8, 0.01);
  const trial = trialsOf({ ...fitData(tied), scenario: tied.scenario });
  assert.deepEqual(trial(["12"]), trial([12]));
});

Deno.test("workers and a resumed fit keep the priors, and show states them", () =>
  inTemporaryFolder(async (folder) => {
    await Deno.writeTextFile(`${folder}/s.json`, JSON.stringify(bounded(0.3)));
    const summary = () => JSON.parse(Deno.readTextFileSync(`${folder}/out/fit.json`));
    await succeeds(cli(folder, "fit", "s.json", "--out", "out", "--starts", 2, "--workers", 2, "--no-report"));
    const first = summary();
    assert.deepEqual(first.parameters, JSON.parse(JSON.stringify((await fit(bounded(0.3), QUICKLY)).parameters)));
    await succeeds(cli(folder, "fit", "out", "--workers", 1, "--no-report"));
    assert.deepEqual(summary().parameters, first.parameters);
    const { out } = await succeeds(cli(folder, "show", "s.json"));
    assert.match(out, /Priors\n {2}blob.electrons.density +log-uniform from 1 cm-3 to 10000 cm-3; median 100 cm-3/);
    assert.match(out, /magnetic energy density +at most /);
    const faulty = await succeeds(cli(folder, "show", "s.json", "--set", `fit.derived.${BALANCE}.to=-1`));
    assert.match(faulty.err, /warning: fit.derived.*expected more than 0/);
  }));
