// @ts-nocheck: tests carry no type annotations
// Which pulses can swap places, and the points that their swaps give.
import { Problem } from "../../lib/inference/problem.ts";
import { swapsOf } from "../../lib/inference/swaps.ts";
import { assert } from "../support/deps.ts";
import { FROZEN, lightCurve } from "../support/frozen-fit.ts";
import { near, powerLaw } from "../support/helpers.ts";

const PULSES = "stages.0.injection.profile.pulses", TIME = { from: 0, to: 4e5 }, HEIGHT = { from: 0.1, to: 10 };

/** `free` has each pulse's free keys, and `fixed` what it has beside the usual. */
function problemWith(free, { fixed = [], tied } = {}) {
  const pulses = free.map((_, p) => ({ time: 1.5e5, width: 3e4, ...fixed[p] }));
  const injection = { luminosity: 1e40, spectrum: powerLaw(2.2, 100, 1e5), profile: { pulses } };
  const paths = free.flatMap((keys, p) => Object.entries(keys).map(([key, range]) => [`${PULSES}.${p}.${key}`, range]));
  return new Problem({
    ...FROZEN,
    clock: "obs",
    stages: [{ duration: "5 d", cooling: { compton: false }, injection }],
    observations: [{ data: lightCurve([1, 2, 3].map((flux) => ({ flux, error: 0.1 }))) }],
    fit: { free: Object.fromEntries(paths), tied },
  });
}

Deno.test("three like pulses have six orders with the same light, and one canonical order", () => {
  const problem = problemWith(new Array(3).fill({ height: HEIGHT, time: TIME })), swaps = swapsOf(problem);
  const point = [0.2, 0.7, 0.9, 0.1, 0.5, 0.4], all = swaps.all(point);
  assert.deepEqual([new Set(all.map(String)).size, swaps.count(point)], [6, 6]);
  const light = problem.fluxesAt(problem.valuesAt(point), 0);
  for (const other of all) {
    problem.fluxesAt(problem.valuesAt(other), 0).forEach((flux, i) => near(flux, light[i], 1e-6));
    swaps.canonical(other).forEach((x, k) => near(x, [0.9, 0.1, 0.5, 0.4, 0.2, 0.7][k], 1e-12));
  }
});

Deno.test("pulses with different bounds swap only where both stay within them", () => {
  const swaps = swapsOf(problemWith([{ time: TIME }, { time: { from: 1e5, to: 3e5 } }]));
  assert.deepEqual(swaps.all([0.625, 0.25]), [[0.375, 0.75], [0.625, 0.25]]);
  assert.deepEqual([swaps.canonical([0.9, 0.25]), swaps.count([0.9, 0.25])], [[0.9, 0.25], 1]);
});

Deno.test("a fixed key, a prior or a tie that tells two pulses apart forbids their swap, and a shared width does not", () => {
  const count = (...plan) => {
    const problem = problemWith(...plan);
    return swapsOf(problem).count(problem.parameters.map((_, k) => 0.3 + k / 10));
  };
  const both = [{ time: TIME }, { time: TIME }], width = { from: 1e4, to: 1e5 };
  assert.equal(count(both, { fixed: [{ height: 1 }] }), 2);
  assert.equal(count(both, { fixed: [{ height: 2 }] }), 1);
  assert.equal(count([{ time: TIME }, { time: { ...TIME, mean: 1e5, sigma: 1e4 } }]), 1);
  assert.equal(count(both, { tied: { "stages.0.injection.start": `${PULSES}.0.time` } }), 1);
  assert.equal(count([{ time: TIME, width }, { time: TIME }]), 1);
  assert.equal(
    count([{ time: TIME, width }, { time: TIME }], { tied: { [`${PULSES}.1.width`]: `${PULSES}.0.width` } }),
    2,
  );
});
