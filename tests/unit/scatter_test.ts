// @ts-nocheck: tests carry no type annotations
import { Problem } from "../../lib/inference/problem.ts";
import { dot, eigen, solverFor } from "../../lib/numerics/matrices.ts";
import { logNormalCdf, normalQuantile } from "../../lib/numerics/normal.ts";
import { Random } from "../../lib/numerics/random.ts";
import { decodeSnapshot, encodeSnapshot, fit, likelihood, renderReport } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DENSITY, lightAt, lightCurve, planned, QUICKLY, spectrum } from "../support/frozen-fit.ts";
import { near } from "../support/helpers.ts";

const DAY = 86400, LIGHT = lightAt(1e14);

Deno.test("χ² and ln L with scatter equal the dense formula, for uneven and repeated times and a model that varies", () => {
  const random = Random.of(1, 0, 0), times = [0, 0.1, 0.1, 3, 4.5, 20, 21, 21.001, 90, 91];
  const points = times.map((day) => ({
    time: 60001 + day,
    flux: 0.5 + random.uniform(),
    error: 0.05 + 0.1 * random.uniform(),
  }));
  const models = times.map(() => LIGHT * (0.5 + random.uniform()));
  for (
    const scatter of [{ rms: 0.3, timescale: 5 * DAY }, { rms: 0.3 }, { rms: 0, timescale: DAY }, {
      rms: 2,
      timescale: 1e4 * DAY,
    }]
  ) {
    const problem = new Problem(planned([{ data: lightCurve(points), scatter, scale: 1.1, systematic: 0.02 }]));
    const data = problem.dataSets[0].points, spreads = models.map((model) => scatter.rms * 1.1 * model / LIGHT);
    const covariance = data.map(({ errorLow, flux }, i) =>
      times.map((time, j) => {
        const memory = scatter.timescale
          ? Math.exp(-Math.abs(times[i] - time) * DAY / scatter.timescale)
          : Number(i === j);
        return spreads[i] * spreads[j] * memory + (i === j ? (Math.hypot(errorLow, 0.02 * flux) / LIGHT) ** 2 : 0);
      })
    );
    const residuals = data.map(({ flux }, i) => (1.1 * models[i] - flux) / LIGHT);
    const chiSquared = dot(residuals, solverFor(covariance)(residuals));
    const logDeterminant = eigen(covariance).reduce((sum, { value }) => sum + Math.log(value * LIGHT ** 2), 0);
    const found = problem.termsOf(models, [100]);
    near(found.chiSquared, chiSquared, 1e-7);
    near(found.logLikelihood, -(chiSquared + logDeterminant) / 2, 1e-8);
  }
});

Deno.test("an upper limit stays independent, with the wider error", () => {
  const terms = (points) =>
    new Problem(planned([{ data: lightCurve(points), scatter: { rms: 0.4, timescale: 100 * DAY } }]))
      .termsOf(points.map(() => LIGHT), [100]).chiSquared;
  const measured = { flux: 2, error: 0.1 }, sigma = Math.hypot(0.5 / normalQuantile(0.95), 0.4);
  near(terms([measured, { flux: 0.5, upperLimit: true }]) - terms([measured]), -2 * logNormalCdf(-0.5 / sigma), 1e-9);
});

/** A steady source that strays by a damped random walk of 20% and 8 days, seen daily with errors of 3%. */
function strayingPoints(count) {
  const random = Random.of(3, 0, 0), memory = Math.exp(-1 / 8);
  let [walk] = random.normals(1);
  return Array.from({ length: count }, () => {
    const [step, noise] = random.normals(2);
    walk = memory * walk + Math.sqrt(1 - memory ** 2) * step;
    return { flux: 1 + 0.2 * walk + 0.03 * noise, error: 0.03 };
  });
}

Deno.test("a fit finds the scatter's size and timescale, and says that scatter carries the variation", async () => {
  const free = {
    [DENSITY]: { from: 1, to: 1e4 },
    "observations.V.scatter.rms": { from: 0.01, to: 1 },
    "observations.V.scatter.timescale": { from: "1 d", to: "100 d" },
  };
  const found = await fit(planned([{ name: "V", data: lightCurve(strayingPoints(600)) }], free), QUICKLY);
  [100, 0.2, 8 * DAY].forEach((truth, k) => {
    const { best, low, high } = Object.values(found.parameters)[k];
    assert.ok(Math.abs(best - truth) < 1.5 * (high - low) && high - low < 0.8 * truth, `${best} in ${low} to ${high}`);
  });
  assert.match(found.warnings.join(), /V: scatter, and not the model, carries (all|100%) of the variance/);
  assert.doesNotMatch(found.warnings.join(), /poor|biases/);
  const stored = await decodeSnapshot(await encodeSnapshot(found.result));
  assert.deepEqual(stored.scenario.observations[0].scatter, found.result.scenario.observations[0].scatter);
  assert.match(await renderReport(found), /a scatter of [\d.]+% of the model, correlated over [\d.]+ d/);
});

Deno.test("a scatter of zero is not said to carry anything", async () => {
  const found = await fit(planned([{ data: lightCurve(strayingPoints(30)), scatter: { rms: 0 } }]), QUICKLY);
  assert.match(found.warnings.join(), /The fit is poor/);
  assert.doesNotMatch(found.warnings.join(), /carries/);
});

Deno.test("unlike a systematic share, scatter does not pull the model low", async () => {
  const random = Random.of(2, 0, 0),
    data = lightCurve(random.normals(2000).map((z) => ({ flux: 1 + 0.2 * z, error: 0.01 })));
  const [scattered, shared] = await Promise.all(
    [{ scatter: { rms: 0.2 } }, { systematic: 0.2 }].map((key) => fit(planned([{ data, ...key }]), QUICKLY)),
  );
  near(scattered.parameters[DENSITY].best, 100, 0.012);
  assert.ok(shared.parameters[DENSITY].best < 94);
  assert.match(shared.warnings.join(), /give scatter in place of systematic/);
});

Deno.test("bad scatter is refused by its key", () => {
  const refused = (observation, pattern) => assert.throws(() => likelihood(planned([observation])), pattern);
  const curve = lightCurve([{ flux: 1, error: 0.1 }]);
  refused({ data: curve, scatter: { timescale: "3 d" } }, /observations\[0\].scatter.rms: required/);
  refused({ data: curve, scatter: { rms: -1 } }, /scatter.rms: expected a number from 0/);
  refused({ data: curve, scatter: 0.1 }, /scatter: expected a group with the keys rms, timescale/);
  refused(
    { data: spectrum([1e13, 1e14]), scatter: { rms: 0.1, timescale: "3 d" } },
    /scatter.timescale: needs a time for each point/,
  );
});

Deno.test("scatter stands in for the errors of points that have none", async () => {
  const fluxes = [0.8, 1.2, 0.9, 1.1],
    data = lightCurve(fluxes.map((flux, i) => ({ time: 60001 + i, flux, error: 0 })));
  const found = await fit(planned([{ data, scatter: { rms: 0.1 } }]), QUICKLY),
    level = found.parameters[DENSITY].best / 100;
  // −2 ln L = Σ (1 − y / m)² / rms² + 2 n ln m is least where n rms² m² + m Σ y − Σ y² = 0.
  near(level, (Math.sqrt(16 + 4 * 0.04 * 4.1) - 4) / 0.08, 2e-3);
  near(found.chiSquared, fluxes.reduce((sum, flux) => sum + (1 - flux / level) ** 2 / 0.01, 0), 1e-3);
});
