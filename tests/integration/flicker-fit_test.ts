// @ts-nocheck: tests carry no type annotations
import { Random } from "../../lib/numerics/random.ts";
import { redNoise } from "../../lib/numerics/red-noise.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { fit, loadScenario, simulate, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots, LUMINOSITY, PATHS } from "../support/few-knots.ts";
import { cli, inTemporaryFolder, near, succeeds } from "../support/helpers.ts";

const QUICK = { starts: 1, workers: 1 };
const driver = (count, seed) => Array.from(redNoise(Random.of(seed, 0, 1).normals(count), 2, 2), (x) => x / 2);
const rmsOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
const pullsOf = ({ best, low, high }, truth) => truth.map((x, k) => (best[k] - x) / ((high[k] - low[k]) / 2));

for (const kind of ["zone", "stream"]) {
  Deno.test(`with few knots, a ${kind}'s posterior is that of sampling every knot as a parameter`, async () => {
    // At slope 0 the knots are independent, so a Gaussian prior on each says the same. Wide errors make exp(x) matter.
    const path = PATHS[kind], truth = [0.6, -0.7, 0.3];
    const inferred = {
      ...fewKnots(kind, truth, { count: 3, error: 0.3, flicker: { slope: 0, rms: 0.7 } }),
      accuracy: "draft",
    };
    const knotPaths = truth.map((_, k) => `${path}.values.${k}`), prior = { from: -4, to: 4, mean: 0, sigma: 0.7 };
    const spelledOut = withChanges(inferred, {
      [`${path}.values`]: [0, 0, 0],
      ...Object.fromEntries(knotPaths.map((own) => [`fit.free.${own}`, prior])),
    });
    const [joint, all] = [
      await fit(inferred, { ...QUICK, sample: true }),
      await fit(spelledOut, { ...QUICK, sample: true }),
    ];
    assert.ok(joint.converged && all.converged);
    const { low, high } = joint.flickers[path], logs = ({ low, high }) => [Math.log(low), Math.log(high)];
    const pairs = [
      [logs(joint.parameters[LUMINOSITY]), logs(all.parameters[LUMINOSITY])],
      ...knotPaths.map((own, k) => [[low[k], high[k]], [all.parameters[own].low, all.parameters[own].high]]),
    ];
    // 240 draws of the knots and 400 effective samples give the difference of two percentiles to 0.12 σ.
    for (const [found, expected] of pairs) {
      const sigma = (expected[1] - expected[0]) / 2;
      for (const end of [0, 1]) {
        assert.ok(Math.abs(found[end] - expected[end]) < 0.4 * sigma, `${found}, not ${expected}`);
      }
    }
  });
}

Deno.test("a flickering field is recovered beside a flickering injection, with the knots inside their bands", async () => {
  const [injected, field] = [driver(13, 1), driver(13, 2).map((x) => x / 3)],
    path = "stages.0.magneticField.profile.flicker";
  const start = withChanges(fewKnots("zone", injected, { count: 24 }), {
    accuracy: "draft",
    [path]: { rms: 0.17, timescale: "2 d", step: "1 d" },
    "observations.optical.data.at": 1e16,
  });
  const truth = withChanges(start, {
    [`${PATHS.zone}.values`]: injected,
    [`${path}.values`]: field,
    accuracy: "standard",
  });
  const fluxes = new Problem(start).fluxesOf(await simulate(truth)), noise = Random.of(5, 0, 0).normals(48);
  start.observations.flatMap(({ data }) => data.points).forEach((point, i) =>
    Object.assign(point, { flux: fluxes[i] * (1 + 0.03 * noise[i]), errorLow: 0.03 * fluxes[i] })
  );
  const found = await fit(withChanges(start, { [LUMINOSITY]: 4e40 }), QUICK);
  assert.equal(found.knots.count, 26);
  assert.equal(found.degreesOfFreedom, 48 - 1 - Math.round(found.knots.fixed));
  assert.ok(
    Math.abs(found.chiSquared - found.degreesOfFreedom) < 3 * Math.sqrt(2 * found.degreesOfFreedom),
    `${found.chiSquared}`,
  );
  const { best, low, high } = found.parameters[LUMINOSITY];
  assert.ok(Math.abs(Math.log(best / 1e41)) < 1.5 * Math.log(high / low));
  assert.ok(
    rmsOf(pullsOf(found.flickers[PATHS.zone], injected)) < 2 && rmsOf(pullsOf(found.flickers[path], field)) < 2,
  );
  // The bands are not merely the prior's.
  const { low: lows, high: highs } = found.flickers[path];
  assert.ok(rmsOf(lows.map((own, k) => (highs[k] - own) / 2)) < 0.17 / 2);
});

Deno.test("a fit warns if the data resolve faster changes than the step allows", async () => {
  const scenario = { ...fewKnots("stream", driver(13, 3), { count: 30, error: 0.02 }), accuracy: "draft" };
  const warnings = async (step) =>
    (await fit(withChanges(scenario, { [`${PATHS.stream}.step`]: step }), QUICK)).warnings.join("\n");
  assert.match(
    await warnings("4 d"),
    /stream.profile.flicker.step: the data resolve faster changes than a step of 4 d/,
  );
  assert.doesNotMatch(await warnings("1 d"), /resolve faster/);
});

Deno.test("the command writes the knots, predicts a hidden band, and gives one result in shards or whole", () =>
  inTemporaryFolder(async (folder) => {
    const truth = driver(9, 4),
      scenario = withChanges(fewKnots("stream", truth, { count: 16, error: 0.03 }), {
        accuracy: "draft",
        [`fit.free.${PATHS.stream}.rms`]: { from: 0.1, to: 2 },
      });
    await Deno.writeTextFile(`${folder}/jet.json`, JSON.stringify(scenario));
    const flags = ["--hold-out", "optical", "--starts", 1, "--chains", 2, "--budget", 1, "--no-report"];
    const { out } = await succeeds(cli(folder, "fit", "jet.json", "--sample", "--workers", 2, ...flags));
    assert.match(out, /The data effectively fix \d of the 9 knots[^]*hidden data[^]*optical +16/);
    const read = (name) => Deno.readTextFile(`${folder}/${name}`),
      summary = JSON.parse(await read("jet-hold-out/fit.json"));
    assert.ok(summary.points === 16 && summary.heldOut[0].score > 0.9, JSON.stringify(summary.heldOut));

    const [header, ...rows] = (await read("jet-hold-out/flicker.ecsv")).trim().split("\n").filter((line) =>
      line[0] !== "#"
    );
    assert.equal(header, "path time best low high mjd");
    const { values } = (await loadScenario(`${folder}/jet-hold-out/best.yaml`)).stream.profile.flicker;
    assert.deepEqual(
      rows.map((row) => row.split(" ").slice(0, 3).join()),
      values.map((x, k) => `${PATHS.stream},${86400 * k},${x}`),
    );
    const mean = (all) => all.reduce((a, b) => a + b) / all.length;
    assert.ok(rmsOf(values.map((x, k) => x - mean(values) - truth[k] + mean(truth))) < 0.15);

    for (const shard of ["2/2", "1/2"]) {
      await succeeds(cli(folder, "fit", "jet.json", "--shard", shard, "--out", "shared", "--workers", 1, ...flags));
    }
    await succeeds(cli(folder, "merge", "shared", "--no-report"));
    assert.equal(await read("shared/flicker.ecsv"), await read("jet-hold-out/flicker.ecsv"));
    near(JSON.parse(await read("shared/fit.json")).logLikelihood, summary.logLikelihood, 0);
  }));
