// @ts-nocheck: tests carry no type annotations
import { parseHTML } from "../../lib/deps/dom.ts";
import { fit, renderReport, simulate, withChanges } from "../../mod.ts";
import { fitCharts } from "../../reports/charts/fit-charts.ts";
import { trialsOf } from "../../reports/fit/trials.ts";
import { overlaysOf } from "../../reports/overlays.ts";
import { downloaded, onPage, options, painted } from "../support/browser.ts";
import { assert } from "../support/deps.ts";
import { escapingZone, observedDays } from "../support/escaping-zone.ts";
import { DAY, HOSTILE, near } from "../support/helpers.ts";

const RMS = "stream.profile.flicker.rms", INTERVAL = "stream.interval", KNOTS = 301;
const STREAM = withChanges(escapingZone(undefined, "6 d"), {
  "blob.electrons": null,
  "stages.0.injection.stop": "1 d",
  stream: { interval: "1 d", duration: "600 d", profile: { flicker: { rms: 0.5, timescale: "40 d", step: "2 d" } } },
});
const truth = await simulate(STREAM), days = (count, step) => Array.from({ length: count }, (_, i) => 3 + i * step);
const curve = (at, days) => ({ kind: "lightCurve", measure: "energyFlux", at, points: observedDays(truth, at, days) });
const spectra = (frequencies, days) => ({
  kind: "spectrum",
  points: frequencies.flatMap((frequency) =>
    observedDays(truth, frequency, days).map((own) => ({ ...own, frequency }))
  ),
});

const found = await fit({
  ...STREAM,
  observations: [
    { name: HOSTILE, data: curve(1e13, days(20, 29)), scale: 1 },
    { name: "optical", data: curve(5e14, days(60, 10)), scatter: { rms: 0.02, timescale: "20 d" } },
    { name: "spectra", data: spectra([1e12, 1e14], days(12, 50)) },
  ],
  fit: {
    free: {
      "observations.0.scale": { from: 0.5, to: 2 },
      [INTERVAL]: { from: "0.1 d", to: "10 d" },
      [RMS]: { from: 0.1, to: 2 },
    },
    holdOut: [{ observation: 0 }, { dates: [[60200, 60300]] }],
  },
}, { starts: 1, workers: 1 });
const html = await renderReport(found), { document } = parseHTML(html);
const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const { fit: data, scenario } = JSON.parse(texts("#payload")[0]);

Deno.test("a flickering fit's page has its hidden data, driver and responses, and no list of knots", () => {
  assert.deepEqual(texts("h2").slice(0, 6), [
    "Warnings",
    "Hidden data",
    "Light curves",
    "The driver",
    "Each band's response",
    "Spectra",
  ]);
  assert.ok([...document.querySelectorAll("figure")].every((figure) => figure.querySelector("svg")));
  assert.doesNotMatch(document.querySelector("main").innerHTML, /NaN|undefined|Infinity|<img/);
  assert.ok(texts("td").includes(found.heldOut[0].score.toFixed(2)) && texts("tbody th").includes(HOSTILE));
  assert.match(texts(".subtitle")[0], /301 knots/);
  assert.match(texts("#latex")[0], /of the 301 knots[^]*\$T_\{\\mathrm\{launch\}\}\$[^]*\$\\sigma_\{\\mathrm\{x\}\}\$/);
  assert.match(texts("#scenario")[0], /values: 301 knots left out/);
});

Deno.test("the driver's chart is the fit's knots, and every line passes through their dates", () => {
  const [{ title, lines: [{ x, y }], bands: [{ low, high }] }] = fitCharts("drivers", data, { dates: [6e4, 60600] });
  const knots = found.flickers["stream.profile.flicker"], [{ course, line }] = data.overlays;
  assert.deepEqual([title, x.length], ["The launch rate of blobs", KNOTS]);
  x.forEach((date, k) => {
    near(date, knots.date[k], 1e-9);
    [[y, knots.best], [low, knots.low], [high, knots.high]].forEach(([a, b]) => near(a[k], Math.exp(b[k]), 2e-3));
  });
  for (let day = 4; day < 590; day += 2) assert.ok(course.at.includes(day * DAY), `day ${day}`);
  const { flux } = found.result.lightCurve({ at: 1e13, times: course.at, zone: "all", lightCrossing: true });
  line.forEach((value, i) => near(value, flux[i], 1e-4));
});

Deno.test("fitted and hidden points each get their own residuals, and the sliders hold the best knots", () => {
  const [whole, optical, ...within] = fitCharts("curves", data);
  const chiSquared = (specs, hidden) =>
    specs.flatMap(({ residuals }) => residuals.filter(({ hollow = false }) => hollow === hidden))
      .flatMap(({ points }) => points).reduce((sum, { y }) => sum + y ** 2, 0);
  [[whole], [optical], within].forEach((specs, set) => {
    near(1 + chiSquared(specs, false), 1 + found.dataSets[set].chiSquared, 1e-4);
    near(chiSquared(specs, true), found.heldOut[set].chiSquared, 1e-4);
  });
  assert.deepEqual(optical.points[1].points.map(({ x }) => x), days(10, 10).map((day) => 60200 + day));

  const trialAt = trialsOf({ ...data, scenario }), [interval, rms] = data.bestLight.values;
  near(trialAt([interval, 2 * rms]).chiSquared, found.chiSquared, 1e-5);
  const trial = trialAt([2 * interval, rms]);
  trial.lines[1].forEach((flux, i) => near(flux, data.overlays[1].line[i] / 2, 1e-4));
  near(chiSquared(fitCharts("curves", data, { trial }), false), trial.chiSquared, 1e-4);
});

Deno.test("a spectrum of many energies and dates makes a few light curves, which keep each point's ratio to the model", async () => {
  const frequencies = Array.from({ length: 20 }, (_, i) => 1e13 * 1.25 ** i),
    { points } = spectra(frequencies, days(3, 9));
  const once = spectra([1e17], [5]).points, data = { kind: "spectrum", points: [...points, ...once] };
  const [spectrum, ...curves] = overlaysOf(await simulate({ ...STREAM, observations: [{ data }] }));
  const ratios = new Map(spectrum.points.map(({ row, flux, model }) => [row, flux / model]));
  assert.deepEqual(curves.map(({ points }) => points.length), [9, 9, 9, 9, 9, 9, 6]);
  for (const { course: { band }, points } of curves) {
    const { flux } = truth.lightCurve({ ...band, times: points.map(({ at }) => at), zone: "all", lightCrossing: true });
    points.forEach((point, i) => near(point.flux / flux[i], ratios.get(point.row), 1e-4));
  }
});

Deno.test("a drag, the buttons and the boxes zoom every light curve and the driver, on a phone", options, async () => {
  await onPage(html, { viewport: { width: 360, height: 740 }, colorScheme: "dark" }, async (page) => {
    const dates = async () =>
      (await Promise.all([0, 1].map((k) => page.locator("#zoom input").nth(k).inputValue()))).map(Number);
    const shownDates = async (id) =>
      (await downloaded(page, `#${id} [data-save=csv]`)).match(/(?<=,)60\d{3}(\.\d+)?(?=,)/g).map(Number);
    const [from, to] = await dates();
    await page.locator("#observation-2 .plot").evaluate((plot) => plot.scrollIntoView({ block: "center" }));
    await painted(page);
    const { x, y, width } = await page.locator("#observation-2 [aria-label=frame]").first().boundingBox();
    await page.mouse.move(x + width / 2, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + width / 4, y + 20);
    await page.mouse.up();
    const dragged = await dates();
    dragged.forEach((date, k) => near(date - from, (to - from) * (k + 1) / 4, 0.03));

    for (const [k, date] of ["60100", "MJD 60140"].entries()) {
      await page.locator("#zoom input").nth(k).fill(date);
      await page.keyboard.press("Enter");
    }
    await page.click("#zoom [title=Later]");
    assert.deepEqual(await dates(), [60120, 60160]);
    for (const id of ["observation-1", "observation-5", "driver-1"]) {
      const shown = await shownDates(id);
      assert.deepEqual([Math.min(...shown), Math.max(...shown)], [60120, 60160]);
    }
    await page.click("#zoom [title='All dates']");
    assert.deepEqual(await dates(), [from, to]);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);

    await page.click("#panel summary");
    assert.equal(await page.locator(`input[name="${RMS}"]`).count(), 0);
    await page.fill(`input[type=text][name="${INTERVAL}"]`, `${found.parameters[INTERVAL].best} s`);
    await page.keyboard.press("Enter");
    assert.ok((await page.textContent("#status[data-state=done]")).startsWith(`χ² ${found.chiSquared.toFixed(1)}`));
  });
});
