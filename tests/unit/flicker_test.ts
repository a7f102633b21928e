// @ts-nocheck: tests carry no type annotations
import { buildModels } from "../../lib/blob/model.ts";
import { roomCheck } from "../../lib/engines/adaptive/controller/room.ts";
import { GRID_LEVELS } from "../../lib/engines/grid/levels.ts";
import { GridRun } from "../../lib/engines/grid/run.ts";
import { crossCorrelation, periodogram } from "../../lib/numerics/fourier.ts";
import { redNoise } from "../../lib/numerics/red-noise.ts";
import { Telescope } from "../../lib/observer/telescope.ts";
import { flickersOf, knotValues } from "../../lib/scenario/flicker.ts";
import { indexProfile } from "../../lib/scenario/profile.ts";
import { resolveScenario } from "../../lib/scenario/resolve.ts";
import { withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { integral, near, powerLaw, randomNumbers, refuses, scenarioOf } from "../support/helpers.ts";

const injection = { luminosity: 1e40, spectrum: powerLaw(2, 100, 1e4) };
const flickering = (flicker, profile = {}) =>
  scenarioOf({ duration: 1e7, samples: undefined, injection: { ...injection, profile: { ...profile, flicker } } });

/** The exact covariance of the knots that `redNoise` draws. It is linear in its independent numbers. */
function covarianceOf(count, timescale, slope) {
  const columns = Array.from(
    { length: count },
    (_, j) => redNoise(Array.from({ length: count }, (_, i) => Number(i === j)), timescale, slope),
  );
  return (i, k) => columns.reduce((sum, column) => sum + column[i] * column[k], 0);
}

Deno.test("at slope 2 the knots' covariance is exp(−|Δt| / timescale), from the first knot on", () => {
  for (const timescale of [0.3, 10, 1e4]) {
    const covariance = covarianceOf(12, timescale, 2);
    for (const [i, k] of [[0, 0], [0, 1], [3, 7], [11, 11], [11, 9]]) {
      near(covariance(i, k), Math.exp(-Math.abs(i - k) / timescale), 1e-7, `${timescale}: ${i}, ${k}`);
    }
  }
});

Deno.test("at any slope the knots' covariance is the transform of their power spectrum", () => {
  for (const slope of [0, 0.5, 1, 3, 4]) {
    for (const timescale of [0.3, 10, 300]) {
      const a = Math.exp(-1 / timescale), covariance = covarianceOf(16, timescale, slope);
      const power = (omega) => (1 + a * a - 2 * a * Math.cos(omega)) ** (-slope / 2);
      const over = (weight) => integral((omega) => power(omega) * weight(omega), 1e-8, Math.PI, 4000);
      const variance = over(() => 1);
      near(covariance(15, 15), 1, 1e-6);
      // The mean squared difference of two knots tests a steep spectrum's high frequencies too.
      for (const lag of [1, 4, 15]) {
        const expected = over((omega) => 1 - Math.cos(lag * omega)) / variance;
        near(1 - covariance(15, 15 - lag), expected, 1e-3, `slope ${slope}, timescale ${timescale}, lag ${lag}`);
      }
    }
  }
});

Deno.test("the periodogram of drawn knots is (1 + (2π f timescale)²)^(−slope/2), with the variance rms²", () => {
  const count = 16384, timescale = 10;
  for (const slope of [0, 1, 2, 4]) {
    const knots = knotValues({ rms: 0.5, timescale, step: 1, slope, seed: 5 }, count - 1);
    const power = periodogram(knots, 1), shape = (f) => (1 + (2 * Math.PI * f * timescale) ** 2) ** (-slope / 2);
    const level = (from, to) =>
      power.slice(from, to).reduce((sum, value, k) => sum + value / shape((from + k + 1) / count), 0) / (to - from);
    near(level(0, 600), level(600, 1400), 0.2, `slope ${slope}`);
    near(power.reduce((a, b) => a + b) / count, 0.25, 0.2, `variance at slope ${slope}`);
  }
});

Deno.test("a seed draws the same knots for ever, because a snapshot stores only the seed", () => {
  const pinned = [
    [1, 2, [-0.6942440790847466, -0.1999684208126578, -0.5376749336752972, -0.5364556676965422]],
    [1, 1, [-0.6942440790847466, 0.4641708447085062, -0.5768296669394696, -0.3590994684411668]],
    [1, 3.5, [-0.6942440790847466, -0.5580229746996954, -0.5432555964504221, -0.5265002399988706]],
    [2 ** 40 + 7, 2, [-0.15484095955882993, -0.43647095929417046, -1.0430971423804556, -0.9917166083830432]],
  ];
  for (const [seed, slope, expected] of pinned) {
    for (const duration of [3, 500]) {
      const knots = knotValues({ rms: 2, timescale: 10, step: 1, slope, seed }, duration);
      expected.forEach((value, k) => near(knots[k], 2 * value, 1e-10, `seed ${seed}, slope ${slope}`));
    }
  }
});

Deno.test("a flicker multiplies base and pulses by exp(x), with x linear between the knots", () => {
  const flicker = { step: 4e6, values: [0, 1, -1, 3] };
  const factorOf = (profile) =>
    indexProfile(resolveScenario(flickering(flicker, profile)).stages[0].injection.profile)(0, 1e7).at;
  near(factorOf({})(1e6), Math.exp(0.25), 1e-12);
  near(factorOf({})(1e7), Math.E, 1e-12);
  near(factorOf({ pulses: [{ time: 7e6, width: 1e5, height: 2 }] })(7e6), 2 * Math.exp(-0.5), 1e-12);
  near(factorOf({ base: 3, pulses: [{ time: 7e6, width: 1e5 }] })(7e6), 4 * Math.exp(-0.5), 1e-12);
});

Deno.test("each flicker gets a step, a seed of its own, and samples that resolve its knots", () => {
  const both = withChanges(flickering({ rms: 1, timescale: 1e6 }), {
    "stages.0.magneticField": { profile: { flicker: { rms: 0.1, timescale: 1e9, seed: 1 } } },
  });
  const resolved = resolveScenario(both);
  assert.deepEqual(flickersOf(resolved).map(({ flicker }) => [flicker.step, flicker.seed]), [[1e5, 2], [5e5, 1]]);
  assert.equal(resolved.stages[0].samples, 400);
  assert.equal(resolveScenario(withChanges(both, { "stages.0.samples": 7 })).stages[0].samples, 7);
});

Deno.test("a bad flicker's error names its key", async () => {
  const good = { rms: 1, timescale: 1e6 };
  const cases = [
    [{ timescale: 1e6 }, "rms: required"],
    [{ rms: 1 }, "timescale: required"],
    [{ ...good, rms: -1 }, "rms: "],
    [{ ...good, timescale: "3 GHz" }, "timescale: "],
    [{ ...good, slope: 5 }, "slope: "],
    [{ ...good, seed: 1.5 }, "seed: "],
    [{ ...good, step: 0 }, "step: "],
    [{ ...good, step: 100 }, "step: .*100001 knots.*limit of 20000"],
    [{ ...good, sigma: 1 }, "sigma: unknown key"],
    [{ values: [0, 1] }, "step: required with values"],
    [{ values: [0, 1], step: 1e6 }, "values: expected 11 values"],
    [{ values: [0, "x"], step: 1e7 }, "values\\[1\\]: "],
  ];
  for (const [flicker, problem] of cases) {
    const pattern = new RegExp(`^stages\\[0\\]\\.injection\\.profile\\.flicker\\.${problem}`);
    await refuses(() => resolveScenario(flickering(flicker)), pattern);
  }
  const turning = scenarioOf({ duration: 1e7, injection, doppler: { profile: { flicker: { ...good, rms: 3 } } } });
  await refuses(() => resolveScenario(turning), /stages\[0\]\.doppler\.profile: δ would be/);
});

Deno.test("a zone that cannot keep its flicker's states is refused early, by the flicker's step", async () => {
  const [model] = buildModels(resolveScenario(flickering({ rms: 1, timescale: 1e4, step: 1000 })));
  const check = roomCheck(model, model.timeline.spans[0]), afterKnots = (count) => ({ time: 1000 * count });
  check(afterKnots(400), 400 * 9, 400 * 9 * 500, 0);
  const named = /^stages\[0\]\.injection\.profile\.flicker\.step: following 10001 knots/;
  await refuses(() => check(afterKnots(400), 400 * 20, 0, 0), named);
  await refuses(() => check(afterKnots(400), 400 * 9, 400 * 9 * 2000, 0), named);
});

/** The light of a grid run of a steady blob whose field flickers, at times from 0 to 1e6 s in the observer's frame. */
function gridLight(level, times, stage = {}) {
  const profile = { flicker: { step: 2e5, values: [0, 0.4, -0.3, 0.2, 0.1, -0.4] }, ...stage.profile };
  const scenario = scenarioOf(
    {
      duration: 1e6,
      injection,
      escape: { crossings: 1 },
      magneticField: { profile },
      cooling: { compton: false, synchrotron: false },
    },
    { electrons: "steady" },
    { clock: "obs" },
  );
  const telescope = new Telescope(times.map((t) => ({ band: { at: 1e13 }, measure: "energyFlux", windows: [[t, t]] })));
  return telescope.fluxes(GridRun.of(resolveScenario(scenario), level), { zone: "all", lightCrossing: false });
}

Deno.test("the grid engine keeps the kinks at the knots: electrons that do not cool shine as B^((p + 1) / 2)", () => {
  const times = [0, 1e5, 1.8e5, 2.3e5, 3.9e5, 5e5, 9.7e5], x = [0, 0.2, 0.36, 0.295, -0.265, -0.05, -0.325];
  for (const level of GRID_LEVELS.slice(0, 3)) {
    const light = gridLight(level, times);
    // The injection's index is 2, and the frequency lies far from both of its ends.
    times.forEach((time, i) => near(light[i] / light[0], Math.exp(1.5 * x[i]), 0.01, `at ${time} s`));
  }
});

Deno.test("the grid engine's flickering light is continuous while its states move across the knots", () => {
  const lightAt = (time) =>
    gridLight(GRID_LEVELS[0], [3.9e5, 4.1e5, 6.1e5], { profile: { pulses: [{ time, width: 6e4, height: 1e-6 }] } });
  // The pulse is too faint to show, but the states follow it. Halving the worst interval would keep any jump whole.
  let [from, to] = [3e5, 4e5], first;
  for (let round = 0; round < 4; round++) {
    const places = Array.from({ length: 9 }, (_, k) => from + (to - from) * k / 8), lights = places.map(lightAt);
    const changes = lights.slice(1).map((light, k) => Math.max(...light.map((f, i) => Math.abs(f / lights[k][i] - 1))));
    const worst = Math.max(...changes), k = changes.indexOf(worst);
    [from, to, first] = [places[k], places[k + 1], first ?? worst];
    assert.ok(worst <= 4 * first / 8 ** round, `round ${round}: ${worst} after ${first}`);
  }
});

Deno.test("a cross-correlation is Pearson's coefficient of the overlap", () => {
  const random = randomNumbers(3),
    [x, y] = [0, 1].map(() => Float64Array.from({ length: 32 }, (_, i) => random() + i / 9));
  const centred = (values) => values.map((value) => value - values.reduce((a, b) => a + b) / values.length);
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  crossCorrelation(x, y, 8).forEach((found, i) => {
    const [early, late] = [Math.max(0, 8 - i), Math.max(0, i - 8)];
    const [a, b] = [x.slice(early, 32 - late), y.slice(late, 32 - early)].map(centred);
    near(found, dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)), 1e-10, `lag ${i - 8}`);
  });
});

Deno.test("a date is placed by the very knots of δ that the run has, with a default seed and step too", async () => {
  const dated = (flicker) =>
    withChanges(scenarioOf({ duration: 1e7, injection: { ...injection, start: "MJD 60002" } }), {
      epoch: 60000,
      "stages.0.doppler": { profile: { flicker: { rms: 0.1, timescale: 2e6, ...flicker } } },
    });
  for (const flicker of [{}, { step: 1e6 }, { seed: 3 }]) {
    const scenario = resolveScenario(dated(flicker)), [{ timeline }] = buildModels(scenario);
    near(timeline.observedTime(scenario.stages[0].injection.start), 2 * 86400, 1e-6);
  }
  await refuses(() => resolveScenario(dated({ step: 1e-3 })), /^stages\[0\].doppler.profile.flicker.step: .*limit/);
  await refuses(() => resolveScenario(dated({ rms: 5 })), /δ would be .* that the flicker's seed draws/);
});
