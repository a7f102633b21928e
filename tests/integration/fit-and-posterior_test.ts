// @ts-nocheck: tests carry no type annotations
import { cpSync } from "node:fs";
import { derivedEstimates, figuresAt } from "../../lib/inference/derived.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { fit, loadScenario, loadSnapshot, simulate, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { CLI, cli, execute, inTemporaryFolder, near, powerLaw, refuses, ROOT, succeeds } from "../support/helpers.ts";
import { smallFit, TRUTH } from "../support/small-fit.ts";

const FROZEN = {
  source: { redshift: 0.1, doppler: 10 },
  blob: { radius: 1e16, magneticField: 0.2, electrons: { density: 100, spectrum: powerLaw(2.2, 100, 1e5) } },
};
const frequencies = [1e13, 1e14, 1e15, 1e20, 1e22, 1e23];
const { total } = (await simulate(FROZEN)).spectrum({ time: 0, frequencies });
const spectrum = (factors, share = 0.05) => ({
  kind: "spectrum",
  points: frequencies.map((frequency, i) => (
    { frequency, flux: factors[i] * total[i], errorLow: share * total[i], errorHigh: share * total[i] }
  )),
});
const STATIC = {
  ...FROZEN,
  observations: [{ name: "sed", data: spectrum([1.05, 0.95, 1, 1.02, 1, 0.97]) }],
  fit: { free: { "blob.magneticField": { from: 0.01, to: 10 }, "blob.electrons.density": { from: 1, to: 1e4 } } },
};
const figures = ({ result: _, ...rest }) => rest;
const read = (path) => Deno.readTextFileSync(path);

Deno.test("a flare is recovered from a poor start, and its posterior agrees with its curvature", async () => {
  const phases = new Set(), onProgress = ({ phase }) => phases.add(phase);
  const found = await fit(await smallFit(), { sample: true, starts: 2, onProgress });
  assert.deepEqual([found.converged, found.points, found.degreesOfFreedom], [true, 24, 20]);
  assert.deepEqual([...phases], ["search", "check", "sample"]);
  for (const [path, truth] of Object.entries(TRUTH)) {
    const { best, low, high, rHat, effectiveSamples } = found.parameters[path];
    assert.ok(low < best && best < high && Math.abs(truth - best) < 1.5 * (high - low), path);
    assert.ok(rHat <= 1.01 && effectiveSamples >= 400, path);
  }
  // χ² above its least is itself a χ² with as many degrees of freedom as there are parameters.
  const { logLikelihood } = found.samples;
  near(-2 * logLikelihood.reduce((a, b) => a + b) / logLikelihood.length - found.chiSquared, 4, 0.15);
  assert.equal(found.result.scenario.blob.magneticField, found.parameters["blob.magneticField"].best);
});

Deno.test("a fit that is linear in its parameter has the errors of weighted least squares", async () => {
  const scenario = { ...STATIC, fit: { free: { "observations.sed.scale": { from: 0.5, to: 2 } } } };
  const { parameters, chiSquared, warnings } = await fit(scenario, { workers: 1 }),
    { best, low, high } = parameters["observations.sed.scale"];
  near(best, 5.99 / 6, 2e-3);
  near((high - low) / 2, 0.05 / Math.sqrt(6), 5e-3);
  near(chiSquared, (0.0063 - 0.01 ** 2 / 6) / 0.05 ** 2, 0.01);
  assert.deepEqual(warnings, []);
});

Deno.test("one seed gives one result on any number of workers, and a signal stops a fit", async () => {
  const [one, two, other] = [
    await fit(STATIC, { sample: true, workers: 1 }),
    await fit(STATIC, { sample: true, workers: 3 }),
    await fit(STATIC, { sample: true, workers: 1, seed: 2 }),
  ];
  assert.deepEqual(figures(two), figures(one));
  assert.notDeepEqual(other.samples, one.samples);
  const stop = new AbortController();
  await assert.rejects(
    fit(STATIC, { signal: stop.signal, onProgress: () => stop.abort(new Error("enough")) }),
    /enough/,
  );
  await refuses(() => fit(STATIC, { chains: 1 }), /chains: expected a whole number from 2/);
  await refuses(() => fit(STATIC, { samples: true }), /sample/);
});

Deno.test("a fit says when not to trust it", async () => {
  const free = {
    "blob.magneticField": { from: 0.19, to: 0.2 },
    "blob.electrons.density": { from: 1, to: 100 },
    "blob.position": { from: 1e16, to: 1e19 },
  };
  const observations = [...STATIC.observations, { name: "wild", data: spectrum([3, 0.2, 3, 3, 0.5, 3], 0.2) }];
  const found = await fit({ ...STATIC, observations, fit: { free } }, {
    sample: true,
    budget: 10,
    chains: 2,
    workers: 1,
  });
  const patterns = [
    /chains have not converged/,
    /poor.* from wild /,
    /density is at its upper bound/,
    /position is unconstrained/,
  ];
  for (const pattern of patterns) assert.match(found.warnings.join("\n"), pattern);
  assert.equal(found.converged, false);
});

Deno.test("a flat curved ridge is one mode, and two dates that fit alike are two", async () => {
  const free = {
    "observations.sed.scale": { from: 0.2, to: 5, prior: "uniform" },
    "observations.sed.extinction": { from: 0, to: 1.7 },
  };
  assert.equal((await fit({ ...STATIC, fit: { free } }, { workers: 1 })).modes.length, 1);
  // One optical point is met on a flare's rise and on its decay.
  const scenario = withChanges(await smallFit(), TRUTH),
    [, { data }] = scenario.observations,
    path = Object.keys(TRUTH).at(-1);
  const observations = [{ data: { ...data, points: data.points.slice(5, 6) } }];
  const { modes, warnings } = await fit({
    ...scenario,
    observations,
    fit: { free: { [path]: { from: 0, to: "2.4 d" } } },
  }, { workers: 1 });
  assert.deepEqual(modes.map(({ chiSquared }) => chiSquared < 0.1), [true, true]);
  assert.match(warnings.join(), /2 distinct modes/);
});

Deno.test("the command writes a fit's files, resumes after a kill, and joins shards", () =>
  inTemporaryFolder(async (folder) => {
    const rows = STATIC.observations[0].data.points.map((p) => `${p.frequency},${p.flux},${p.errorLow}`);
    await Deno.writeTextFile(`${folder}/sed.csv`, ["frequency (Hz),nuFnu (erg cm-2 s-1),error", ...rows].join("\n"));
    await Deno.writeTextFile(`${folder}/s.json`, JSON.stringify({ ...STATIC, observations: [{ file: "sed.csv" }] }));
    const args = ["fit", "s.json", "--sample", "--no-report", "--workers", "1", "--out"];
    assert.match((await succeeds(cli(folder, ...args, "whole"))).out, /χ² .* for 4 degrees of freedom/);
    const summary = JSON.parse(read(`${folder}/whole/fit.json`));
    const best = await simulate(await loadScenario(`${folder}/whole/best.yaml`));
    assert.equal(best.scenario.blob.magneticField, summary.parameters["blob.magneticField"].best);
    await Deno.mkdir(`${folder}/links`);
    await Deno.symlink(`${folder}/whole`, `${folder}/links/linked`);
    assert.deepEqual(
      await loadScenario(`${folder}/links/linked/best.yaml`),
      await loadScenario(`${folder}/whole/best.yaml`),
    );
    assert.deepEqual(
      (await loadSnapshot(`${folder}/whole/model.npz`)).spectrum({ time: 0 }),
      best.spectrum({ time: 0 }),
    );
    assert.match(
      read(`${folder}/whole/samples.ecsv`),
      /^chain blob.magneticField blob.electrons.density logLikelihood logPrior$/m,
    );

    const child = new Deno.Command(Deno.execPath(), {
      args: [...CLI, ...args, "killed"],
      cwd: folder,
      stdout: "null",
      stderr: "piped",
    }).spawn();
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      if (/check:/.test(text)) child.kill("SIGKILL");
    }
    await child.status;
    assert.match((await succeeds(cli(folder, ...args, "killed"))).err, /resuming/);
    for (const name of ["fit.json", "samples.ecsv"]) {
      assert.equal(read(`${folder}/killed/${name}`), read(`${folder}/whole/${name}`));
    }
    assert.match((await cli(folder, ...args, "killed", "--seed", 5)).err, /another seed.*--restart/);

    await succeeds(cli(folder, "fit", "s.json", "--slurm", 2, "--out", "array"));
    await succeeds(cli(folder, "fit", "array", "--shard", "2/2", "--workers", 1));
    assert.match((await cli(folder, "merge", "array", "--no-report")).err, /missing: 1, 3/);
    await succeeds(cli(folder, "fit", "array", "--shard", "1/2", "--workers", 1));
    await succeeds(cli(folder, "merge", "array", "--no-report"));
    assert.equal(read(`${folder}/array/samples.ecsv`), read(`${folder}/whole/samples.ecsv`));

    const answers = await succeeds(
      execute("sh", [
        "-c",
        `printf '[0.2, 100]\\n[-1, 100]\\n' | "$0" "$@"`,
        Deno.execPath(),
        ...CLI,
        "likelihood",
        "s.json",
      ], { cwd: folder }),
    );
    const [inside, outside] = answers.out.trim().split("\n").map((line) => JSON.parse(line));
    near(inside.chiSquared, 0.0063 / 0.05 ** 2, 0.03);
    assert.equal(outside.logLikelihood, null);
  }));

Deno.test("a job array past Slurm's limit is split", () =>
  inTemporaryFolder(async (folder) => {
    await Deno.writeTextFile(`${folder}/s.json`, JSON.stringify(STATIC));
    await succeeds(cli(folder, "fit", "s.json", "--slurm", 2500, "--out", "fit"));
    await succeeds(
      cli(folder, "sweep", "fading-blob", "--vary", "blob.magneticField=0.1:1:2500", "--slurm", 2500, "--out", "sweep"),
    );
    for (const name of ["fit", "sweep"]) {
      const jobs = [...Deno.readDirSync(`${folder}/${name}`)].map((file) => `${folder}/${name}/${file.name}`).sort();
      const sizes = jobs.filter((path) => path.endsWith(".sh")).map((path) =>
        Number(/--array=1-(\d+)/.exec(read(path))[1])
      );
      assert.deepEqual(sizes.sort((a, b) => b - a), [1000, 1000, 500]);
    }
  }));

Deno.test("a fit's folder of format 1 is taken up where it stopped", () =>
  inTemporaryFolder(async (folder) => {
    cpSync(`${ROOT}fixtures/compatibility/fit-format-1`, folder, { recursive: true });
    await succeeds(cli(folder, "fit", ".", "--budget", "2e5", "--no-report", "--workers", 1));
    const { converged, parameters } = JSON.parse(read(`${folder}/fit.json`));
    assert.ok(converged);
    near(parameters["blob.magneticField"].median, 0.2, 0.05);
  }));

Deno.test("a fitted moment has its date, in a later stage and on the blob's clock", async () => {
  const scenario = withChanges(await smallFit(), TRUTH), [stage] = scenario.stages, stretch = 1.05 / 20;
  const pulses = [{ time: "MJD 60001", width: 0.35 * 86400 / stretch }],
    path = "stages.1.injection.profile.pulses.0.time";
  const stages = [
    { duration: 0.1 * 86400 / stretch },
    { ...stage, duration: 2.4 * 86400 / stretch, injection: { ...stage.injection, profile: { pulses } } },
  ];
  const free = { [path]: { from: "MJD 60000.5", to: "MJD 60001.5" } };
  const found = await fit({ ...scenario, clock: "blob", stages, fit: { free } }, { starts: 1, workers: 1 });
  const time = found.parameters[path], date = found.derived[`date of ${path}`];
  near(date.best - 60000, 0.1 + time.best * stretch / 86400, 1e-9);
  near(date.best - 60000, 1, 0.03);
  near(date.high - date.low, (time.high - time.low) * stretch / 86400, 0.1);
});

Deno.test("a date's range is its moment's, also when a parameter that trades with it is at its bound", async () => {
  const scenario = withChanges(await smallFit(), TRUTH), path = "stages.0.injection.profile.pulses.0.time";
  const { radius } = scenario.blob;
  const free = { [path]: { from: "MJD 60000.5", to: "MJD 60001.5" }, "blob.radius": { from: 1.1 * radius, to: 1e17 } };
  const start = withChanges({ ...scenario, fit: { free } }, { "blob.radius": 1.2 * radius });
  const { parameters, derived } = await fit(start, { starts: 1, workers: 1 });
  const time = parameters[path], date = derived[`date of ${path}`];
  near(parameters["blob.radius"].best, 1.1 * radius, 1e-6);
  for (const end of ["low", "high"]) near((date[end] - date.best) * 86400, time[end] - time.best, 0.15);
});

Deno.test("a uniform prior that is far too wide gives the same best fit and errors", async () => {
  const path = "blob.electrons.density";
  const within = async (to) =>
    (await fit({ ...STATIC, fit: { free: { [path]: { from: 0, to } } } }, { starts: 1, workers: 1 })).parameters[path];
  const [tight, wide] = [await within(200), await within(1e9)];
  near(wide.best, tight.best, 1e-3);
  near(wide.high - wide.low, tight.high - tight.low, 0.02);
});

Deno.test("chains that beat the best fit say so, and a warning tells a date from its neighbour", async () => {
  // So few electrons give no light, and χ² has no slope to follow.
  const scenario = withChanges(STATIC, {
    "blob.electrons.density": 1e-15,
    "observations.0.data": spectrum([1, 1, 1, 1, 1, 1], 1),
    epoch: 60000,
  });
  const free = { "blob.electrons.density": { from: 1e-15, to: 1e3 }, epoch: { from: 59999.5, to: 60000.5 } };
  const { chiSquared, converged, warnings } = await fit({ ...scenario, fit: { free } }, {
    sample: true,
    starts: 1,
    chains: 2,
    budget: 10,
    workers: 1,
  });
  near(chiSquared, 6, 1e-3);
  assert.equal(converged, false);
  assert.match(warnings[0], /chains reached a χ² that is (6|5\.\d+) below/);
  assert.match(warnings.join(), /epoch is unconstrained: its 68% range, 59999\.\d+ MJD to 60000\.\d+ MJD/);
});

Deno.test("a flare's date does not move the figures of its brightest moment", async () => {
  const scenario = withChanges(await smallFit(), { ...TRUTH, "stages.0.injection.profile.pulses.0.width": "4 h" });
  const path = Object.keys(TRUTH).at(-1),
    problem = new Problem({ ...scenario, fit: { free: { [path]: { from: 0, to: "2 d" } } } });
  const dates = [0.8, 0.93, 1.07, 1.21, 1.36].map((days) => days * 86400), name = "electron energy density", found = [];
  for (const date of dates.slice(0, 3)) {
    const result = await simulate(withChanges(scenario, { [path]: date }));
    found.push(
      derivedEstimates(problem, result, [date], [figuresAt(problem, dates.map((other) => [other]))], false, [])[name],
    );
  }
  for (const value of found.flatMap(({ best, low, high }) => [best, low, high])) near(value, found[0].best, 3e-3);
});
