// @ts-nocheck: tests carry no type annotations
import { evolutionOf } from "../../lib/engines/adaptive/history/evolution.ts";
import { Telescope } from "../../lib/observer/telescope.ts";
import { runOf } from "../../lib/results/result.ts";
import { describeFlares, describeSetup, describeStreams, simulate, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { c, DAY, near, powerLaw, refuses, scenarioOf, volumeOf } from "../support/helpers.ts";
import { FLICKER, streamOf } from "../support/streams.ts";

const BANDS = [{ at: 4e14 }, { at: 1.5e10 }], ALL = { zone: "all", lightCrossing: true };
const steady = await simulate(streamOf()), flickering = await simulate(streamOf(FLICKER));

Deno.test("a steady stream is one blob's fluence over the interval, at all times and in both frames", () => {
  for (const [frame, stretch] of [["obs", 1], ["src", 1.5]]) {
    for (const lightCrossing of [false, true]) {
      for (const { at } of BANDS) {
        const query = { at: at * stretch, frame, lightCrossing }, life = 150 * DAY / stretch;
        const [mean] = steady.lightCurve({ ...query, zone: "blob", times: [0], until: [life] }).flux;
        const { flux } = steady.lightCurve({ ...query, zone: "all", times: [-1e8, 0, 1e6, 600 * DAY / stretch] });
        for (const found of flux) near(found, mean * 300, 2e-3, JSON.stringify(query));
      }
    }
  }
});

Deno.test("a narrow pulse of the rate is one blob, also in a stream that starts later", async () => {
  const width = 60, pulse = { time: 100 * DAY, width, height: 0.5 * DAY / (width * Math.sqrt(2 * Math.PI)) };
  const { blob, stages, stream } = streamOf({ profile: { pulses: [pulse] } });
  const result = await simulate(
    streamOf({}, { accuracy: "standard", otherBlobs: [{ name: "later", start: 30 * DAY, blob, stages, stream }] }),
  );
  for (const [band, days] of [[BANDS[0], [0.3, 0.8, 1.3]], [BANDS[1], [0.8, 5, 20, 30, 35]]]) {
    const query = { ...band, lightCrossing: true };
    const one = result.lightCurve({ ...query, zone: "blob", times: days.map((day) => day * DAY) }).flux;
    const { components } = result.lightCurve({ ...query, zone: "all", times: days.map((day) => (130 + day) * DAY) });
    one.forEach((flux, i) => near(components.later[i], flux, 0.01, `${band.at} Hz, day ${days[i]}`));
  }
  const [found, expected] = [{ blob: "later" }, { zone: "blob" }].map((view) => describeFlares(result, view)[1]);
  near(found.peakTime - 130 * DAY, expected.peakTime, 0.01);
  near(found.peakFlux, expected.peakFlux, 0.01);
  for (const band of describeStreams(result).filter(({ blob }) => blob === "later")) near(band.blobsAtOnce, 1, 0.03);
  assert.equal(result.sampleTimes({ zone: "all", blob: "later" })[0], 30 * DAY);
  const late = result.lightCurve({ ...BANDS[0], zone: "all", times: [590 * DAY, 610 * DAY] });
  assert.equal(late.completeUntil, 600 * DAY);
  assert.ok(late.components.blob[0] > 0 && late.components.blob[1] === 0);
  assert.match(late.warnings.join(), /Lengthen stream\.duration/);
});

Deno.test("a steady stream of self-absorbed blobs that only expand has the analytic spectral index", async () => {
  for (const [p, m, at] of [[2.5, 2, 3e9], [3, 1, 1e10]]) {
    const result = await simulate(scenarioOf(
      { duration: 3e9, expansion: { speed: 0.1, fieldIndex: m }, cooling: { synchrotron: false, compton: false } },
      { electrons: { density: 1e10, spectrum: powerLaw(p, 30, 1e8) } },
      { stream: { interval: DAY, duration: DAY }, accuracy: "draft" },
    ));
    const { total } = result.spectrum({ time: 0, frequencies: [at, 2 * at], zone: "all" });
    const expected = 5 / 2 - (3 + m / 2) * (p + 4) / (2 * (p + 1) + m * (p + 2));
    near(Math.log2(total[1] / total[0]) - 1, expected, 0.02, `p = ${p}, m = ${m}`);
  }
});

Deno.test("a result's stream is the telescope's, with both zones, other blobs and the steady light once", async () => {
  const { blob, stages } = streamOf(), background = { points: [[1e9, 1e-14], [1e16, 1e-14]] };
  const accelerator = { width: 2e15, systematic: { time: 1e6 }, escape: { crossings: 2 }, stop: DAY };
  const other = { start: -20 * DAY, blob, stages, stream: { interval: DAY, duration: 700 * DAY, ...FLICKER } };
  const result = await simulate(
    withChanges(streamOf(FLICKER, { background, otherBlobs: [other] }), { "stages.0.accelerator": accelerator }),
  );
  const windows = [[-9, -9], [0, 7], [41, 41], [300, 450], [600, 600]].map((days) => days.map((day) => day * DAY));
  const [times, until] = [0, 1].map((k) => windows.map((window) => window[k]));
  for (const lightCrossing of [false, true]) {
    const view = { zone: "all", lightCrossing }, frequencies = BANDS.map(({ at }) => at);
    const spectra = result.spectra({ ...view, times, until, frequencies });
    assert.deepEqual(Object.keys(spectra.components), ["blob", "accelerator", "blob 2", "background"]);
    BANDS.forEach((band, b) => {
      const telescope = new Telescope(windows.map((window) => ({ band, measure: "energyFlux", windows: [window] })));
      const { flux, components } = result.lightCurve({ ...band, ...view, times, until });
      telescope.fluxes(runOf(result).map(evolutionOf), view).forEach((expected, i) => {
        near(flux[i], expected, 1e-3);
        near(spectra.total[i][b], expected, 5e-3);
        near(components.background[i], 1e-14, 1e-9);
      });
    });
  }
});

Deno.test("a rate that grows steeply as exp(k t) gives its value times one blob's Laplace transform", async () => {
  const result = await simulate(
    streamOf({ duration: 10 * DAY, profile: { flicker: { step: 10 * DAY, values: [-10, 10] } } }),
  );
  const times = Array.from({ length: 400 }, (_, i) => i * DAY / 50), until = times.map((time) => time + DAY / 50);
  const { flux } = result.lightCurve({ ...BANDS[0], zone: "blob", times, until });
  const transform = flux.reduce((sum, value, i) => sum + value * Math.exp(-2 * (i + 0.5) / 50) / 50, 0);
  near(result.lightCurve({ ...BANDS[0], zone: "all", times: [9 * DAY] }).flux[0], Math.exp(8) * transform / 0.5, 0.05);
});

Deno.test("a stream's samples resolve its knots, and the other zones stay one blob's", async () => {
  const times = flickering.sampleTimes({ zone: "all" });
  assert.deepEqual([...times], Array.from({ length: 241 }, (_, k) => 2.5 * k * DAY));
  near(flickering.sampleTimes().at(-1), 150 * DAY, 1e-12);
  assert.deepEqual(
    flickering.lightCurve({ ...BANDS[1], zone: "blob" }),
    steady.lightCurve({ ...BANDS[1], zone: "blob" }),
  );
  assert.match(flickering.lightCurve(BANDS[1]).warnings.join(), /one blob's light/);
  await refuses(() => flickering.electrons({ time: 200 * DAY }), /life of one blob/);
  await refuses(() => flickering.lightCurve({ ...BANDS[0], ...ALL, frame: "blob" }), /^frame: each blob of a stream/);
});

Deno.test("a slowly flickering band lags by the difference of one blob's mean arrival times", async () => {
  const slow = { rms: 0.1, timescale: 300 * DAY, step: 100 * DAY, slope: 4 };
  const result = await simulate(streamOf({ duration: 1e5 * DAY, profile: { flicker: slow } }));
  const times = Array.from({ length: 1500 }, (_, i) => i * DAY / 10), until = times.map((time) => time + DAY / 10);
  const [optical, radio] = BANDS.map((band) => {
    const { flux } = steady.lightCurve({ ...band, zone: "blob", times, until });
    return flux.reduce((sum, value, i) => sum + value * times[i], 0) / flux.reduce((a, b) => a + b);
  });
  const [reference, echo] = describeFlares(result);
  assert.equal(reference.lag, 0);
  near(echo.lag, radio - optical, 0.03);
});

/** Blobs that neither cool nor expand, and fade as exp(−t / 1e6 s) of their own time as their electrons escape. */
const fading = (duration, interval) =>
  scenarioOf(
    { duration, escape: { crossings: 1e6 * c / 1e14 }, cooling: { synchrotron: false, compton: false } },
    { radius: 1e14, electrons: { density: 1, spectrum: powerLaw(2, 10, 1e5) } },
    { stream: { interval, duration: 1e7 }, lightCurves: [{ name: "optical", at: 4e14 }], accuracy: "draft" },
  );

Deno.test("blobs that fade in the time τ shine for 2τ, and a run warns if they are few or cut off", async () => {
  const fadeTime = 1e6 * 1.1 / 10, many = await simulate(fading(1e7, fadeTime / 5));
  const [band] = describeStreams(many);
  near(band.shiningTime, 2 * fadeTime, 0.01);
  near(band.blobsAtOnce, 10, 0.01);
  near(band.cutOff, Math.exp(-10), 0.3);
  assert.doesNotMatch(many.warnings.join(), /stream/);
  const few = await simulate(fading(4e6, 4 * fadeTime)), warnings = few.warnings.join("\n");
  near(describeStreams(few)[0].cutOff, Math.exp(-4), 0.4);
  assert.match(warnings, /^stream: .* about 2\.\d% in "optical"\. Lengthen the last stage/m);
  assert.match(warnings, /^stream\.interval: fewer than one blob shines at once: 0\.48 in "optical"/m);
});

Deno.test("a stream's jet power is Γ times a blob's energy, times the mean rate in the galaxy's frame", () => {
  const power = (stream) =>
    describeSetup(streamOf(stream)).energetics.find(({ name }) => name === "jet power in the magnetic field").value;
  const expected = 20 * 0.5 ** 2 / (8 * Math.PI) * volumeOf(6e15) * 1.5 / (0.5 * DAY);
  near(power({}), expected, 1e-9);
  near(power(FLICKER), expected, 1e-9);
  near(power({ profile: [[0, 1], [300 * DAY, 1], [300 * DAY, 5]] }), 3 * expected, 1e-9);
  const { jetPower, electronEnergyDensity, magneticEnergyDensity } = steady.energetics({ time: DAY });
  near(jetPower.electrons, expected * electronEnergyDensity / magneticEnergyDensity, 1e-9);
});

Deno.test("a bad stream's error names its key", async () => {
  const electrons = { density: 1, spectrum: powerLaw(2, 10, 100) }, { blob, stages } = streamOf();
  const cases = [
    [{ "stream.interval": null }, /^stream\.interval: required/],
    [{ "stream.interval": 0 }, /^stream\.interval: /],
    [{ "stream.duration": "3 cm" }, /^stream\.duration: /],
    [{ "stream.rate": 1 }, /^stream\.rate: unknown key/],
    [
      { "stream.profile": { base: 1, pulses: [{ time: DAY, width: DAY, height: -2 }] } },
      /^stream\.profile: .*negative/,
    ],
    [{ "stream.profile": { flicker: { rms: 1, timescale: DAY, step: 1 } } }, /^stream\.profile\.flicker\.step: /],
    [{ "blob.electrons": "steady", "stages.0.escape": { crossings: 1 } }, /^stream: a steady blob/],
    [{ "blob.electrons": electrons, stages: null }, /^stream: a frozen blob/],
    [{ otherBlobs: [{ blob, stages, stream: { interval: 1 } }] }, /^otherBlobs\[0\]\.stream\.duration: required/],
  ];
  for (const [changes, pattern] of cases) await refuses(() => simulate(withChanges(streamOf(), changes)), pattern);
});
