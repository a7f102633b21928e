// @ts-nocheck: tests carry no type annotations
// A mode's mass, against exact integrals.
import { PRIOR_CURVATURE } from "../../lib/inference/descent.ts";
import { logMassOf } from "../../lib/inference/mode-mass.ts";
import { inverse } from "../../lib/numerics/matrices.ts";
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
