// @ts-nocheck: tests carry no type annotations
import { fullFluxes } from "../../lib/results/full-light.ts";
import { runOf } from "../../lib/results/result.ts";
import { withValue } from "../../lib/scenario/changes.ts";
import { flickersOf } from "../../lib/scenario/flicker.ts";
import { observedPoints } from "../../lib/scenario/observed-points.ts";
import { indexProfile } from "../../lib/scenario/profile.ts";
import {
  decodeSnapshot,
  describeFlares,
  encodeSnapshot,
  fitModelDelay,
  loadScenario,
  renderReport,
  resume,
  simulate,
  sweep,
  verify,
  withChanges,
} from "../../mod.ts";
import { quickCurves } from "../../reports/quick-curves.ts";
import { variabilityData } from "../../reports/variability-data.ts";
import { onPage, options } from "../support/browser.ts";
import { assert } from "../support/deps.ts";
import {
  c,
  cli,
  csvColumns,
  DAY,
  inTemporaryFolder,
  near,
  powerLaw,
  ROOT,
  scenarioOf,
  succeeds,
} from "../support/helpers.ts";
import { FLICKER, streamOf } from "../support/streams.ts";

for (const name of ["flicker", "stream"]) {
  Deno.test(`a run of the case ${name} gives its truth's χ²`, async () => {
    const folder = `${ROOT}fixtures/fit/${name}`, truth = JSON.parse(await Deno.readTextFile(`${folder}/truth.json`));
    const result = await simulate(await loadScenario(`${folder}/truth.yaml`)),
      { observations, epoch } = result.scenario;
    const points = observations.flatMap((observation) => observedPoints(observation, epoch));
    const chiSquared = fullFluxes(result, points)
      .reduce((sum, flux, i) => sum + ((flux - points[i].flux) / points[i].errorHigh) ** 2, 0);
    assert.equal(points.length, truth.points);
    assert.ok(Math.abs(chiSquared - truth.chiSquared) < 10, `χ² is ${chiSquared}`);
  });
}

const injection = { luminosity: 1e40, spectrum: powerLaw(2, 100, 1e5) }, escape = { crossings: 3 };

for (const [clock, unit] of [["obs", DAY], ["blob", 10 * DAY]]) {
  Deno.test(`on the ${clock} clock, flicker in each profile gives the light of its factor written as points`, async () => {
    const flicker = (rms, step) => ({ flicker: { rms, timescale: unit, step: step * unit } });
    const pulsed = { base: 1, pulses: [{ time: 0.6 * unit, width: 0.1 * unit }], ...flicker(0.6, 0.25) };
    const accelerator = { width: 5e15, systematic: { time: 1e6 }, escape, profile: flicker(0.3, 0.5) };
    const stages = [
      {
        duration: 1.1 * unit,
        escape,
        injection: { ...injection, start: 0.1 * unit, stop: 0.9 * unit, profile: pulsed },
      },
      {
        duration: unit,
        escape,
        injection,
        magneticField: { profile: flicker(0.3, 0.4) },
        doppler: { profile: flicker(0.1, 0.3) },
      },
      { duration: unit, escape, injection, accelerator },
    ];
    const result = await simulate(scenarioOf(stages, { magneticField: 0.2 }, { clock }));
    const asPoints = flickersOf(result.scenario).reduce((scenario, { keys, duration }) => {
      const path = keys.slice(0, -1),
        { at, corners } = indexProfile(path.reduce((own, key) => own[key], scenario))(0, duration);
      const times = [...new Set([...corners, ...Array.from({ length: 41 }, (_, k) => duration * k / 40)])];
      return withValue(scenario, path, times.sort((a, b) => a - b).map((time) => [time, at(time)]));
    }, result.scenario);
    const other = await simulate(asPoints), end = 0.999 * result.sampleTimes().at(-1);
    for (const at of [2e11, 4e14, 1e17, 1e23]) {
      const query = { at, zone: "all", times: Array.from({ length: 100 }, (_, k) => end * k / 99) };
      const [found, expected] = [result, other].map((own) => own.lightCurve(query).flux),
        floor = 0.05 * Math.max(...expected);
      const errors = found.map((flux, k) => Math.abs(flux - expected[k]) / Math.max(floor, expected[k]));
      assert.ok(Math.max(...errors) < 0.01, `${at} Hz: ${Math.max(...errors)}`);
    }
  });
}

/** Electrons that only escape, in the observed time `ESCAPE`, from a small zone whose injection flickers. */
const ESCAPE = 1e5;
const filtering = scenarioOf(
  {
    duration: 100 * ESCAPE,
    injection: { ...injection, profile: { flicker: { rms: 0.1, timescale: ESCAPE, step: ESCAPE } } },
    escape: { crossings: ESCAPE * 10 / 1.1 * c / 1e14 },
    cooling: { synchrotron: false, compton: false },
  },
  { radius: 1e14, electrons: "steady" },
  { clock: "obs", accuracy: "draft", lightCurves: [{ at: 4e14 }] },
);

Deno.test("a zone that only empties filters its driver's power by 1 / (1 + (2π f t_esc)²)", async () => {
  const { frequency, drivers: [driver], bands: [band] } = variabilityData(await simulate(filtering));
  assert.ok(frequency.length > 8);
  // A bin's mean leans toward its strongest frequencies, and the few in the first bins are mixed by the window.
  frequency.forEach((f, k) =>
    near(band.power[k] / driver.power[k], 1 / (1 + (2 * Math.PI * f * ESCAPE) ** 2), 0.2, `${f} Hz`)
  );
});

const both = withChanges(streamOf(FLICKER), {
  "stages.0.injection.profile": { flicker: { rms: 0.3, timescale: DAY, step: 30 * DAY, slope: 1.3 } },
});

Deno.test("a snapshot and a continued run keep a stream and its drawn knots", async () => {
  const result = await simulate(both), loaded = await decodeSnapshot(await encodeSnapshot(result));
  const query = { at: 1.5e10, zone: "all", lightCrossing: true };
  assert.deepEqual(loaded.scenario, result.scenario);
  assert.deepEqual(loaded.lightCurve(query), result.lightCurve(query));
  assert.deepEqual(loaded.warnings, result.warnings);
  const stages = [{ duration: 50 * DAY }], stream = { ...both.stream, duration: 900 * DAY };
  const longer = await resume(result, { stages, stream });
  const unbroken = await simulate({ ...both, stream, stages: [...both.stages, ...stages] });
  assert.deepEqual(longer.lightCurve(query), unbroken.lightCurve(query));
  const firstState = (own) => runOf(own)[0].segments[0].states[1].packed;
  assert.equal(firstState(longer), firstState(result), "the first stage is not run again");
});

Deno.test("two flickers with one seed are warned of", async () => {
  const seeds = (seed) => ({ "stages.0.injection.profile.flicker.seed": 4, "stream.profile.flicker.seed": seed });
  const [same, apart] = await Promise.all([4, 5].map((seed) => simulate(withChanges(both, seeds(seed)))));
  assert.match(
    same.warnings.join(),
    /stages\[0\]\.injection\.profile\.flicker and stream\.profile\.flicker have the same seed, 4/,
  );
  assert.doesNotMatch(apart.warnings.join(), /seed/);
});

Deno.test("sweeps, verify, delay and the sliders' first curves measure the stream", async () => {
  const scenario = streamOf(FLICKER), result = await simulate(scenario), [, radio] = describeFlares(result);
  const vary = { "stream.profile.flicker.seed": [1, 2], "stream.interval": [DAY] };
  const [first, second] = await Array.fromAsync(sweep(scenario, vary, { workers: 1 }));
  near(first.flares[1].peakFlux, radio.peakFlux / 2, 1e-9);
  assert.ok(Math.abs(second.flares[1].peakTime - radio.peakTime) > 10 * DAY);
  near(second.flares[1].lag, radio.lag, 0.1);

  const { lightCurves, worst, target } = await verify(result);
  assert.equal(lightCurves.filter(({ zone, error }) => zone === "stream" && error).length, 4);
  assert.ok(worst < target);
  assert.match(fitModelDelay(result, { frequencies: [1.5e10] }).notes.join(), /one blob's/);

  for (const { band, crossed } of quickCurves(scenario).curves) {
    const { flux } = result.lightCurve({ ...band, zone: "all", lightCrossing: true, times: crossed.time });
    assert.equal(crossed.time.at(-1), 600 * DAY);
    flux.forEach((expected, k) => near(crossed.flux[k], expected, 0.08, `${band.at} Hz`));
  }
});

Deno.test("the commands give the stream unless a zone is named", () =>
  inTemporaryFolder(async (folder) => {
    await Deno.writeTextFile(`${folder}/stream.json`, JSON.stringify(streamOf(FLICKER)));
    const run = await cli(folder, "run", "stream.json", "--no-report", "--out", "out");
    assert.match(run.out, /blobs at once[^]*radio +\d\d\.\d /);
    assert.match(await Deno.readTextFile(`${folder}/out/lightcurve-radio.ecsv`), /^51840000 /m);
    const lastDay = async (...flags) => {
      const running = cli(folder, "lightcurve", "out/model.npz", "--at", "15GHz", "--format", "csv", ...flags);
      return Math.round(csvColumns((await succeeds(running)).out).time.at(-1) / DAY);
    };
    assert.deepEqual([await lastDay(), await lastDay("--zone", "blob")], [600, 150]);
  }));

Deno.test("a stream's page shows its variability, and its sliders move it", options, async () => {
  await onPage(await renderReport(await simulate(streamOf(FLICKER))), {}, async (page) => {
    for (const id of ["driver", "power-spectra", "correlations", "radius-stream"]) {
      await page.waitForSelector(`#${id} svg`);
    }
    const cell = async (table) => Number(await page.textContent(`#variability .table:nth-of-type(${table}) td`));
    const [rms, blobs] = [await cell(1), await cell(2)];
    await page.locator('input[type=range][name="stream.profile.flicker.seed"]').fill("7");
    await page.locator('input[type=range][name="stream.profile.flicker.rms"]').fill("10");
    await page.locator('input[type=range][name="stream.interval"]').fill("0");
    await page.waitForSelector("#status[data-state=done]");
    assert.equal(await page.inputValue('input[type=text][name="stream.profile.flicker.seed"]'), "8");
    assert.ok(rms > 0.5);
    near(await cell(1), 0.08, 0.25);
    near(await cell(2), 10 * blobs, 0.01);
  });
});

Deno.test("delay fits the response where the light flickers, however late that is", async () => {
  const stage = { escape: { crossings: 2 }, cooling: { compton: false } };
  const injection = { luminosity: 1e40, spectrum: { shape: "powerLaw", index: 2, gammaMin: 20, gammaMax: 1e4 } };
  const profile = { flicker: { rms: 0.5, timescale: "1 d", step: "0.25 d" } };
  const delayAfter = async (quiet) => {
    const stages = [
      { ...stage, duration: quiet, injection },
      { ...stage, duration: "6 d", injection: { ...injection, profile } },
    ];
    const blob = { radius: 6e15, magneticField: 0.5, electrons: "steady" };
    const result = await simulate(streamOf({}, { blob, stages, stream: undefined }));
    return fitModelDelay(result, { gamma: { at: 4e14 }, at: 1e12, frequencies: [1e12] });
  };
  const [early, late] = [await delayAfter("1 d"), await delayAfter("100 d")];
  near(late.fallTime, early.fallTime, 0.02);
  assert.match(late.notes.join(), /fitted from 100 to 106 d/);
});
