// @ts-nocheck: tests carry no type annotations
// What a fit says of its data, before the search and after it.
import { Random } from "../../lib/numerics/random.ts";
import { fit, likelihood } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DENSITY, lightCurve, planned, QUICKLY, spectrum } from "../support/frozen-fit.ts";
import { near } from "../support/helpers.ts";

/** Points that scatter about the truth by `scatter`, with errors of `error`. */
const noisy = (count, error, scatter = error) =>
  Random.of(3, 0, 0).normals(count).map((noise) => ({ flux: 1 + scatter * noise, error }));
const before = (observations, free) => likelihood(planned(observations, free)).warnings.join("\n");
const fitted = (observations) => fit(planned(observations), QUICKLY);

Deno.test("absurd weights are named before the search, and honest errors are not", async () => {
  const points = noisy(30, 0.1).with(4, { flux: 1, error: 1e-4 });
  for (const i of [20, 21, 22]) points[i] = { flux: 0, error: 1e-16 };
  const reports = [], observations = [{ name: "V", data: lightCurve(points) }];
  const { warnings } = await fit(planned(observations), { ...QUICKLY, onProgress: (report) => reports.push(report) });
  assert.match(warnings[0], /^V: 4 points .* 1000 times .*: MJD 60005, MJD 60021, MJD 60022, MJD 60023\./);
  assert.deepEqual([reports[0].warnings, before(observations)], [[warnings[0]], warnings[0]]);

  const sed = spectrum([1e10, 1e13, 1e14, 1e15, 1e16, 3e16, 6e16, 1e17, 1e20, 1e23]);
  const fading = Array.from({ length: 20 }, (_, i) => ({ flux: 5 ** -i, error: 0.1 * 5 ** -i }));
  const amongLimits = noisy(9, 0.01).map((point, i) => i % 4 ? { flux: 300, upperLimit: true } : point);
  assert.equal(before([sed, lightCurve(fading), lightCurve(amongLimits)].map((data) => ({ data }))), "");
  sed.points[2].errorLow = sed.points[2].errorHigh /= 1000;
  assert.match(before([{ data: sed }]), /one point has an error .*: 1e14 Hz\./);
});

Deno.test("a data set that no free parameter reaches is named", () => {
  const seen = { name: "seen", data: lightCurve(noisy(3, 0.1)) };
  const dark = { name: "dark", data: { ...seen.data, at: 1e30 }, systematic: 0.1, deabsorbed: true };
  const free = { [DENSITY]: { from: 1, to: 1e4 }, "observations.dark.systematic": { from: 0, to: 1 } };
  assert.match(
    before([seen, dark], free),
    /^dark: no free parameter can reach.* Check their unit, band and dates[^\n]*$/,
  );
  const scale = { "observations.seen.scale": { from: 0.5, to: 2 } };
  assert.match(before([seen, { ...seen, name: "other" }], scale), /^other: no free parameter .* the same there[^\n]*$/);
  // Only the densest blobs of the prior are bright enough for these data.
  assert.equal(before([{ data: lightCurve([{ flux: 5000, error: 500 }]) }]), "");
});

Deno.test("extinction is said to be grey, unless it dims one band that dust can dim", () => {
  const dimmed = (data, keys = { extinction: 0.6 }, free) => before([{ name: "sed", data, ...keys }], free);
  assert.match(dimmed(spectrum([2.4e19])), /^sed: extinction is grey.* same at all frequencies.* give reddening/);
  const free = { "observations.sed.extinction": { from: 0, to: 1 } };
  assert.match(dimmed(spectrum([2e14, 7e14]), {}, free), /from 2e14 Hz to 7e14 Hz/);
  assert.equal(dimmed(spectrum([5.4e14, 5.5e14])) + dimmed(spectrum([2e14, 2.4e19]), {}), "");
});

Deno.test("a poor fit names the few points that cause it, also one that drags the fit to itself", async () => {
  const points = noisy(40, 0.1),
    poorOf = async (own) =>
      (await fitted([{ name: "V", data: lightCurve(own) }])).warnings.find((warning) => /fit is poor/.test(warning));
  const spiked = points.with(6, { flux: 2.5, error: 0.1 }).with(30, { flux: 0.1, error: 0.1 });
  const [, left] = /2 points cause this: V at MJD 60007, MJD 60031\. .* about (\S+) for 37 /.exec(await poorOf(spiked));
  near(
    Number(left),
    (await fitted([{ data: lightCurve(points.filter((_, i) => i !== 6 && i !== 30)) }])).chiSquared,
    0.03,
  );
  assert.match(await poorOf(points.with(9, { flux: 1.3, error: 0.003 })), /One point causes this: V at MJD 60010\./);
  assert.match(await poorOf(noisy(40, 0.1, 0.25)), /spread over many points/);
  assert.equal(await poorOf(points), undefined);
});

Deno.test("limits that constrain nothing add no degrees of freedom, and neither hide a poor fit nor make one", async () => {
  const many = (count, point) => ({ data: lightCurve(new Array(count).fill(point)) });
  const poor = { data: lightCurve(noisy(60, 0.1, 0.15)) }, good = { data: lightCurve(noisy(20, 0.1)) };
  const idle = [
    { ...many(26, { flux: 3, error: 0.3 }), limits: true },
    many(26, { flux: 50, upperLimit: true }),
    many(26, { flux: 50, upperLimit: true, estimate: 5, error: 20 }),
  ];
  const hidden = await fitted([poor, ...idle]);
  assert.deepEqual([hidden.points, hidden.degreesOfFreedom, hidden.idleLimits.points], [138, 59, 78]);
  assert.match(hidden.warnings.join(), /The fit is poor: χ² is \S+ for 59 /);
  // Each of these adds −2 ln 0.95.
  const crowded = await fitted([good, many(600, { flux: 1e5, upperLimit: true })]);
  near(crowded.idleLimits.chiSquared, -1200 * Math.log(0.95), 1e-3);
  assert.doesNotMatch(crowded.warnings.join(), /poor/);
  const active = await fitted([good, many(3, { flux: 1.1, upperLimit: true })]);
  assert.deepEqual([active.degreesOfFreedom, active.idleLimits], [22, undefined]);
  // Thirty estimates of 2.5σ are light that the model lacks.
  const missed = await fitted([good, many(30, { flux: 4145, upperLimit: true, estimate: 2500 })]);
  assert.match(missed.warnings.join(), /The fit is poor: χ² is \S+ for 49 /);
});

Deno.test("the bias of a systematic share is given with its size", async () => {
  const scattered = Random.of(5, 0, 0).normals(2000).map((noise) => ({
    flux: Math.exp(0.2 * noise - 0.02),
    error: 0.01,
  }));
  const { parameters, warnings } = await fitted([{ data: lightCurve(scattered), systematic: 0.2 }]);
  const [, percent] = /systematic biases the model low by about (\S+)% for/.exec(warnings.join());
  const mean = scattered.reduce((sum, { flux }) => sum + flux, 0) / scattered.length;
  near(Number(percent), 100 - parameters[DENSITY].best / mean, 0.05);
  const two = await fitted(
    ["V", "R"].map((name) => ({ name, data: lightCurve(scattered.slice(0, 300)), systematic: 0.2 })),
  );
  assert.match(
    two.warnings.filter((warning) => /biases/.test(warning)).join("\n"),
    /^[^\n]*% for V [^\n]*% for R [^\n]*$/,
  );
  assert.deepEqual((await fitted([{ data: lightCurve(noisy(50, 0.01)), systematic: 0.2 }])).warnings, []);
});

Deno.test("a poor fit with a parameter at its bound is not first blamed on the model", async () => {
  const narrow = planned([{ name: "V", data: lightCurve(noisy(30, 0.1)) }], { [DENSITY]: { from: 1, to: 70 } });
  narrow.blob = { ...narrow.blob, electrons: { ...narrow.blob.electrons, density: 50 } };
  assert.match((await fit(narrow, QUICKLY)).warnings.join("\n"), /The fit is poor.*Widen that bound before/);
});
