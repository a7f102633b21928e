// @ts-nocheck: tests carry no type annotations
import { parseHTML } from "../../lib/deps/dom.ts";
import { Random } from "../../lib/numerics/random.ts";
import { example, fit, renderReport, simulate, withChanges } from "../../mod.ts";
import { density } from "../../reports/fit/density.ts";
import { fitData } from "../../reports/fit/fit-data.ts";
import { latexSign, latexText } from "../../reports/fit/latex.ts";
import { signsOf, signText } from "../../reports/fit/symbols.ts";
import { trialsOf } from "../../reports/fit/trials.ts";
import { assert } from "../support/deps.ts";
import { HOSTILE, near, powerLaw, refuses } from "../support/helpers.ts";

const FROZEN = {
  source: { redshift: 0.03, doppler: 20 },
  blob: { radius: 1e16, magneticField: 0.1, electrons: { density: 10, spectrum: powerLaw(2.2, 100, 1e6) } },
};
const truth = await simulate(FROZEN), QUICKLY = { starts: 2, workers: 1 };
const texts = (document, selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);

/** The true spectrum between two powers of ten in Hz, as `read` turns it, with errors of 10% and no noise. */
function spectrum(from, to, count, read = (flux) => flux) {
  const frequencies = Array.from({ length: count }, (_, i) => 10 ** (from + (to - from) * i / (count - 1)));
  const points = Array.from(truth.spectrum({ time: 0, frequencies }).total, read).map((flux, i) => (
    { frequency: frequencies[i], flux, errorLow: flux / 10, errorHigh: flux / 10 }
  ));
  return { kind: "spectrum", points };
}

async function pageOf(found) {
  const html = await renderReport(found), { document } = parseHTML(html);
  assert.ok([...document.querySelectorAll("figure")].every((figure) => figure.querySelector("svg")));
  assert.doesNotMatch(document.querySelector("main").innerHTML, /NaN|undefined|Infinity/);
  return { html, document };
}

const sampled = await fit({
  ...FROZEN,
  name: HOSTILE,
  observations: [
    {
      name: HOSTILE,
      data: spectrum(14, 15, 6, (flux) => 0.2 * flux + 1e-13),
      scale: 2,
      extinction: 2.5,
      offset: 1e-13,
    },
    { name: "a_b & 50%", data: spectrum(17, 25, 12), scale: 1, systematic: 0.1 },
    { name: "radio", data: spectrum(10, 11, 3, (flux) => 1.1 * flux), limits: true },
  ],
  fit: {
    free: {
      "blob.magneticField": { from: 0.01, to: 1 },
      "observations.0.scale": { from: 1, to: 3 },
      "observations.1.scale": { from: 0.5, to: 2, mean: 1, sigma: 0.3 },
    },
  },
}, { ...QUICKLY, sample: true, budget: 1500 });

Deno.test("a sampled fit's page has every part, the warnings first, and users' names stay text", async () => {
  const { document } = await pageOf(Object.assign(sampled, { warnings: [HOSTILE] }));
  assert.deepEqual(texts(document, "h2"), [
    "Warnings",
    "Spectra",
    "χ² by data set",
    "Parameters",
    "Priors",
    "Modes",
    "Corner plot",
    "Traces",
    "The best fit's scenario",
  ]);
  assert.deepEqual([...texts(document, "h1"), ...texts(document, ".warnings li")], [HOSTILE, HOSTILE]);
  assert.ok(texts(document, "tbody th").includes(HOSTILE) && texts(document, "#corner tspan").includes("</script><"));
  assert.equal(document.querySelectorAll("img, [src], a[href], #curvature").length, 0);
  assert.equal(document.querySelectorAll("figure[id^=trace]").length, 3);
  assert.equal(JSON.parse(document.querySelector("#payload").textContent).scenario.name, HOSTILE);
  assert.match(texts(document, "#latex")[0], /^\$k_\{\\mbox\{\\scriptsize a\\_b \\& 50\\%\}\}\$ & /m);
  await refuses(() => renderReport({ ...sampled }), /Expected what fit gave/);
});

Deno.test("the line is the best fit's calibrated run, and the residuals add up to each χ²", () => {
  const { overlays: [joint, ...own], best: { residuals }, bands } = fitData(sampled), [optical, high, radio] = own;
  const light = ({ course }) => sampled.result.spectrum({ time: 0, frequencies: course.at }).total;
  const { best: scale } = sampled.parameters["observations.0.scale"];
  light(optical).forEach((flux, i) => near(optical.line[i], 0.1 * scale * flux + 1e-13, 1e-5));
  light(joint).forEach((flux, i) => near(joint.line[i], flux, 1e-5));
  near(joint.points[0].flux, (optical.points[0].flux - 1e-13) / (0.1 * scale), 1e-5);
  near(high.points[0].errorLow, Math.SQRT2 * high.points[0].flux / 10, 1e-5);
  assert.ok(radio.points.every(({ upperLimit }) => upperLimit));
  own.forEach(({ points }, set) =>
    near(points.reduce((sum, { row }) => sum + residuals[row] ** 2, 0), sampled.dataSets[set].chiSquared, 1e-4)
  );
  const [low68, high68, low95, high95] = bands.edges[1];
  optical.line.forEach((flux, i) =>
    assert.ok(low95[i] < low68[i] && low68[i] < flux && flux < high68[i] && high68[i] < high95[i])
  );
});

Deno.test("one parameter and thousands of points: the bands are the curvature's, and the page says so", async () => {
  const count = 2500, observations = [{ data: spectrum(12, 25, count), scale: 1.2 }];
  const found = await fit(
    { ...FROZEN, observations, fit: { free: { "observations.0.scale": { from: 0.5, to: 2 } } } },
    QUICKLY,
  );
  const { html, document } = await pageOf(found), { overlays: [{ line }], bands: { edges: [edges] } } = fitData(found);
  assert.ok(html.length < 2e6);
  assert.match(texts(document, "#curvature")[0], /not sampled/);
  assert.ok(texts(document, "td").includes("1.0000 ± 0.0020") && texts(document, "td").includes("fixed"));
  // A scale's error is exactly 10% over the root of the count. The width of 120 draws scatters by 9% of itself.
  const sigma = 0.1 / Math.sqrt(count);
  near((edges[1][70] - edges[0][70]) / line[70], 2 * sigma, 0.25);
  near((edges[3][70] - edges[2][70]) / line[70], 2 * 1.96 * sigma, 0.25);
});

Deno.test("light curves share their dates, and the sliders follow a free epoch", async () => {
  const start = withChanges(example("flare-fit"), {
    epoch: 60000.03,
    "source.doppler": 25,
    "blob.radius": 8e15,
    "blob.magneticField": 0.12,
    "stages.0.injection.quiet.luminosity": 8e40,
    "stages.0.injection.flare.luminosity": 1.5e41,
    "stages.0.injection.flare.profile.pulses.0": { time: "1 d", rise: "2 h", decay: "6 h" },
  });
  const found = await fit({ ...start, fit: { free: { epoch: { from: 59999.9, to: 60000.1 } } } }, QUICKLY);
  const { document } = await pageOf(found), { fit: data, scenario } = JSON.parse(texts(document, "#payload")[0]);
  const dates = [1, 2, 3].map((n) => texts(document, `#observation-${n} text`).filter((text) => /^6000/.test(text)));
  assert.ok(dates[0].length > 2);
  assert.deepEqual(dates.slice(1), [dates[0], dates[0]]);

  const trialAt = trialsOf({ ...data, scenario }), { best, high } = found.parameters.epoch;
  near(trialAt([best]).chiSquared, found.chiSquared, 1e-6);
  near(trialAt([high]).chiSquared - found.chiSquared, 1, 0.2);
  const { course: { band, measure, at } } = data.overlays[1], epoch = best + 0.05;
  const { flux } = found.result.lightCurve({
    ...band,
    measure,
    lightCrossing: true,
    times: at.map((t) => t - 0.05 * 86400),
  });
  trialAt([epoch]).lines[1].forEach((value, i) => near(value, flux[i], 0.01));
});

Deno.test("symbols are short, and differ by what their paths do not share", async () => {
  const { scenario } = await simulate({ ...example("steady-flare"), accuracy: "draft" });
  const symbols = (...paths) =>
    signsOf(
      paths.map((path) => ({ keys: path.split(".").map((key) => /^\d$/.test(key) ? Number(key) : key) })),
      scenario,
    )
      .map(signText);
  assert.deepEqual(
    symbols(
      "blob.radius",
      "stages.0.injection.0.luminosity",
      "stages.0.injection.1.luminosity",
      "stages.0.escape.time",
    ),
    ["R", "L_quiet", "L_flare", "t_esc"],
  );
  assert.deepEqual(symbols("blob.constructor", "blob.other"), ["x_1", "x_2"]);
});

Deno.test("LaTeX gets every special sign as text", () => {
  assert.equal(
    latexText("\\input{a}_1 $5 & #2 %~^"),
    "\\textbackslash{}input\\{a\\}\\_1 \\$5 \\& \\#2 \\%\\textasciitilde{}\\textasciicircum{}",
  );
  assert.equal(latexText("10⁴¹ erg s⁻¹, γ é 星"), "10$^{41}$ erg s$^{-1}$, $\\gamma$ \\'{e} (U+661F)");
  assert.equal(latexSign({ letter: "γ", subscript: "cut" }), "$\\gamma_{\\mathrm{cut}}$");
});

Deno.test("the corner's density is highest at a bound that the draws crowd against", () => {
  const cells = 30, random = Random.of(1, 0, 0), draws = Array.from({ length: 3000 }, () => random.normals(2));
  const { values } = density(draws.map(([a]) => Math.abs(a) / 3), draws.map(([, b]) => 0.5 + b / 8), cells);
  const column = (c) => values.reduce((sum, value, i) => sum + (i % cells === c ? value : 0), 0);
  near(column(0) / column(10), Math.exp(0.55), 0.2);
});

Deno.test("the corner's contours hold 68% and 95% of a narrow ridge", () => {
  const cells = 30, random = Random.of(1, 0, 0), draws = Array.from({ length: 3000 }, () => random.normals(2));
  const across = draws.map(([a]) => 0.5 + a / 8), up = draws.map(([a, b]) => 0.5 + (0.95 * a + 0.31 * b) / 8);
  const { values, levels } = density(across, up, cells), cell = (place) => Math.floor(place * cells);
  const held = levels.map((level) =>
    across.filter((x, i) => values[cell(up[i]) * cells + cell(x)] >= level).length / 3000
  );
  near(held[0], 0.95, 0.03);
  near(held[1], 0.68, 0.06);
});
