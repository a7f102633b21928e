// @ts-nocheck: tests carry no type annotations
// The chains on distributions whose moments and integrals are known, and the diagnostics on chains whose faults are known.
import { Bridge } from "../../lib/inference/bridge.ts";
import { Chain } from "../../lib/inference/chain.ts";
import { polish } from "../../lib/inference/descent.ts";
import { distinctModes } from "../../lib/inference/modes.ts";
import { diagnose } from "../../lib/inference/diagnostics.ts";
import { warmUp } from "../../lib/inference/warm-up.ts";
import { logNormalCdf, normalQuantile } from "../../lib/numerics/normal.ts";
import { Random } from "../../lib/numerics/random.ts";
import { assert } from "../support/deps.ts";
import { near } from "../support/helpers.ts";

/** Four chains on exp(−|terms|²/2) in the unit cube, after the optimiser has found the modes from `starts`. */
function chainsOn(terms, starts, length = 1500) {
  const exact = (point) => Float64Array.from(terms(point));
  const modes = distinctModes(
    starts.map((start) => polish({ size: start.length, exact, differenceStep: 1e-6 }, start)),
  );
  const chains = [0, 1, 2, 3].map((c) =>
    new Chain(exact, warmUp(exact, modes, c % modes.length, Random.of(1, 0, c))).draw(length).draws
  );
  return Object.assign(chains, { terms });
}

/** The evidence is within four of its own errors of the exact integral, and that error is under 0.05. */
function integralIs(chains, exact) {
  const bridge = new Bridge(chains, Random.of(1, 1, 0));
  for (const point of bridge.propose(1200)) bridge.add(point, chains.terms(point).reduce((sum, x) => sum + x * x, 0));
  const { value, error } = bridge.integral;
  assert.ok(
    error < 0.05 && Math.abs(value - Math.log(exact)) < 4 * error,
    `${value} ± ${error}, not ${Math.log(exact)}`,
  );
}

const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** The mean of a function of the draws lies within four of its own standard errors of the exact one. */
function meanIs(chains, of, exact, label) {
  const values = chains.map((draws) => draws.map(of)),
    all = values.flat(),
    { rHat, effectiveSamples } = diagnose(values);
  const mean = all.reduce((a, b) => a + b) / all.length;
  const error = Math.sqrt(all.reduce((sum, x) => sum + (x - mean) ** 2, 0) / all.length / effectiveSamples);
  assert.ok(effectiveSamples > 400 && rHat < 1.02, `${label}: R̂ ${rHat}, ${effectiveSamples} samples`);
  assert.ok(Math.abs(mean - exact) < 4 * error, `${label}: ${mean} ± ${error}, not ${exact}`);
}

Deno.test("a Gaussian with correlations of 0.99", () => {
  const rho = 0.99, z = (point) => point.slice(0, 5).map((x) => (x - 0.5) / 0.02);
  const chains = chainsOn(
    (point) => z(point).map((x, k, all) => k ? (x - rho * all[k - 1]) / Math.sqrt(1 - rho * rho) : x),
    [[0.4, 0.6, 0.4, 0.6, 0.4]],
  );
  meanIs(chains, (draw) => z(draw)[2], 0, "mean");
  meanIs(chains, (draw) => z(draw)[4] ** 2, 1, "variance");
  meanIs(chains, (draw) => (z(draw)[0] - z(draw)[4]) ** 2, 2 * (1 - rho ** 4), "across the ridge");
  integralIs(chains, (0.02 * ROOT_TWO_PI) ** 5 * (1 - rho * rho) ** 2);
});

Deno.test("a narrow curved ridge, which no polynomial follows exactly", () => {
  const along = ([x]) => (x - 0.5) / 0.08, across = (point) => (point[1] - 0.5 - 0.1 * Math.cos(along(point))) / 0.005;
  const chains = chainsOn((point) => [along(point), across(point)], [[0.3, 0.3]], 3000);
  meanIs(chains, (draw) => along(draw) ** 2, 1, "along");
  meanIs(chains, (draw) => across(draw) ** 2, 1, "across");
  meanIs(chains, ([, y]) => y, 0.5 + 0.1 * Math.exp(-0.5), "height");
  integralIs(chains, 2 * Math.PI * 0.08 * 0.005);
});

Deno.test("a thin ring, which closes on itself, is covered by many regions", () => {
  const radius = ([x, y]) => Math.hypot(x - 0.5, y - 0.5), cosine = (point) => (point[0] - 0.5) / radius(point);
  const terms = (point) => [(radius(point) - 0.35) / 0.004, (point[2] - 0.5 - 0.2 * cosine(point) ** 3) / 0.005];
  const chains = chainsOn(terms, [[0.9, 0.5, 0.5]], 1000);
  meanIs(chains, cosine, 0, "side");
  meanIs(chains, ([, y]) => y, 0.5, "other side");
  meanIs(chains, (draw) => cosine(draw) ** 2, 0.5, "spread");
  integralIs(chains, 2 * Math.PI * 0.35 * 2 * Math.PI * 0.004 * 0.005);
});

Deno.test("two far modes of unequal widths and heights get their own shares", () => {
  // The second has twice the width in each of two directions, and 1/e of the height.
  const terms = ([x, y]) =>
    x < 0.5 ? [(x - 0.2) / 0.01, (y - 0.3) / 0.01, 0] : [(x - 0.8) / 0.02, (y - 0.6) / 0.02, Math.SQRT2];
  const chains = chainsOn(terms, [[0.1, 0.1], [0.9, 0.9]], 2500);
  meanIs(chains, ([x]) => x, (0.2 + 0.8 * 4 / Math.E) / (1 + 4 / Math.E), "shares");
  integralIs(chains, 2 * Math.PI * 1e-4 * (1 + 4 / Math.E));
});

Deno.test("a wide mode that is far higher in χ² gets most of the draws if it has most of the mass", () => {
  // The wide one is 16 higher, and 14 times as wide in each of four directions.
  const terms = (point) =>
    point[0] < 0.2 ? [...point.map((x) => (x - 0.1) / 0.005), 0] : [...point.map((x) => (x - 0.6) / 0.07), 4];
  const chains = chainsOn(terms, [[0.1, 0.1, 0.1, 0.1], [0.6, 0.6, 0.6, 0.6]], 1000), ratio = 14 ** 4 * Math.exp(-8);
  meanIs(chains, ([x]) => x, (0.1 + 0.6 * ratio) / (1 + ratio), "shares");
  integralIs(chains, (0.005 * ROOT_TWO_PI) ** 4 * (1 + ratio));
});

Deno.test("a mode on a bound is a half Gaussian, and a parameter without data is its prior", () => {
  const chains = chainsOn(([x]) => [x / 0.1], [[0.5, 0.3]]);
  meanIs(chains, ([x]) => x, 0.1 * Math.sqrt(2 / Math.PI), "at the bound");
  meanIs(chains, ([, y]) => (y - 0.5) ** 2, 1 / 12, "free");
  integralIs(chains, 0.1 * ROOT_TWO_PI / 2);
});

Deno.test("R̂ sees chains that differ in position or in width, and the effective samples follow the autocorrelation", () => {
  const random = Random.of(2, 0, 0), noise = () => [0, 1, 2, 3].map(() => random.normals(4000));
  assert.ok(diagnose(noise()).rHat < 1.002);
  assert.ok(diagnose(noise().map((chain, c) => chain.map((x) => x + (c ? 0 : 0.6)))).rHat > 1.02);
  assert.ok(diagnose(noise().map((chain, c) => chain.map((x) => x * (c ? 1 : 2)))).rHat > 1.02);
  const rho = 0.8,
    sticky = noise().map((chain) => {
      let x = 0;
      return chain.map((kick) => x = rho * x + kick);
    });
  near(diagnose(sticky).effectiveSamples, 16000 * (1 - rho) / (1 + rho), 0.15);
});

Deno.test("the normal distribution, far into its tails", () => {
  near(normalQuantile(0.95), 1.6448536270, 1e-7);
  near(logNormalCdf(-1), Math.log(0.15865525393), 1e-7);
  near(logNormalCdf(-40), -804.6084420138, 1e-7);
});
