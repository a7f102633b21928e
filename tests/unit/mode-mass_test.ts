// @ts-nocheck: tests carry no type annotations
// A mode's mass, against exact integrals.
import { PRIOR_CURVATURE } from "../../lib/inference/descent.ts";
import { logMassOf } from "../../lib/inference/mode-mass.ts";
import { contenders, distinctModes, modesToSample, sharesOf, sharesOfDraws } from "../../lib/inference/modes.ts";
import { unsampledWarnings } from "../../lib/inference/warnings.ts";
import { inverse } from "../../lib/numerics/matrices.ts";
import { Random } from "../../lib/numerics/random.ts";
import { assert } from "../support/deps.ts";
import { near } from "../support/helpers.ts";

const massOf = (position, precision, slopes, cost = 0) =>
  Math.exp(logMassOf({ position, cost, slopes, covariance: inverse(precision, PRIOR_CURVATURE) }));

Deno.test("the mass of a Gaussian, of half of one, of a slope at a bound and of a parameter without data", () => {
  const root = Math.sqrt(2 * Math.PI);
  near(massOf([0.3], [[1e4]], [0], 6), Math.exp(-3) * root / 100, 1e-3);
  near(massOf([0.3], [[1e18]]), root / 1e9, 1e-3);
  near(massOf([1], [[1e4]]), root / 200, 1e-3);
  near(massOf([0], [[0]], [1e4]), 1e-4, 1e-3);
  near(massOf([0.02], [[0]]), 1, 1e-3);
  near(massOf([0.4, 0.7], [[2e4, 1.9e4], [1.9e4, 2e4]]), root ** 2 / Math.sqrt(4e8 - 1.9e4 ** 2), 1e-3);
});

Deno.test("the mass of a ridge that the bounds cut is within a quarter of a sum over a grid", () => {
  for (
    const [position, cross, slope] of [[[0.5, 0.5], -1, 0], [[0, 0.6], 1, 0], [[0, 0.6], 0.99, 30], [[0, 0], 0.9, 0]]
  ) {
    let sum = 0;
    for (let x = 1 / 800 - position[0]; x < 1 - position[0]; x += 1 / 400) {
      for (let y = 1 / 800 - position[1]; y < 1 - position[1]; y += 1 / 400) {
        sum += Math.exp(-slope * x - 900 * (x * x + 2 * cross * x * y + y * y) / 2) / 400 ** 2;
      }
    }
    const ratio = massOf(position, [[900, 900 * cross], [900 * cross, 900]], [slope, 0]) / sum;
    assert.ok(Math.abs(Math.log(ratio)) < 0.25, `${position}, ${cross}: ${ratio}`);
  }
});

Deno.test("a wide mode that holds the mass is kept far above a narrow one inside it, and a narrow one there is not", () => {
  const modeAt = (x, cost, sigma) => ({
    position: [x, x, x, x],
    cost,
    covariance: inverse([0, 1, 2, 3].map((i) => [0, 1, 2, 3].map((k) => (i === k) / sigma ** 2)), PRIOR_CURVATURE),
  });
  const [narrow, other, wide] = [modeAt(0.45, 0, 1e-5), modeAt(0.9, 59, 1e-5), modeAt(0.5, 60, 0.04)];
  const swaps = { count: () => 1 }, all = distinctModes([wide, other, narrow, modeAt(0.52, 60.2, 0.04)]);
  assert.deepEqual(all, [narrow, other, wide]);
  assert.deepEqual(contenders(swaps, all, 25), [narrow, wide]);
  assert.deepEqual(contenders(swaps, all, 100, 2), [narrow, wide]);
  const ratio = Math.exp(-30) * 4000 ** 4;
  near(sharesOf(swaps, [narrow, wide])[1], ratio / (1 + ratio), 1e-3);
});

Deno.test("a narrow mode within a wide one keeps its own draws", () => {
  const mode = (sigma, cost) => ({ position: [0.5, 0.5], cost, covariance: [[sigma ** 2, 0], [0, sigma ** 2]] });
  const random = Random.of(1, 0, 0);
  const drawn = (sigma, length) => Array.from({ length }, () => random.normals(2).map((z) => 0.5 + sigma * z));
  const points = [...drawn(1e-4, 300), ...drawn(0.1, 700)];
  const [narrow, wide] = sharesOfDraws([mode(1e-4, 0), mode(0.1, 26)], points);
  near(narrow, 0.3, 0.01);
  near(wide, 0.7, 0.01);
});

Deno.test("a mode's copies with swapped pulses count toward its being sampled", () => {
  const modes = [[0.3, 0], [0.7, 18]].map(([at, cost]) => ({ position: [at], cost, covariance: [[1e-4]] }));
  assert.deepEqual(modesToSample({ count: () => 1 }, modes), [modes[0]]);
  assert.deepEqual(modesToSample({ count: ([at]) => at > 0.5 ? 6 : 1 }, modes), modes);
});

Deno.test("a fit warns of modes that hold mass but are too many to sample", () => {
  const modes = [0.1, 0.3, 0.5, 0.7, 0.9].map((at) => ({ position: [at], cost: 0, covariance: [[1e-6]] }));
  const swaps = { count: () => 1 };
  assert.match(unsampledWarnings(swaps, modes).join(), /Only 4 of the 5 modes.* about 20% of the posterior/);
  assert.deepEqual(unsampledWarnings(swaps, modes.slice(1)), []);
});
