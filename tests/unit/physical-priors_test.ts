// @ts-nocheck: tests carry no type annotations
import { GridRun } from "../../lib/engines/grid/run.ts";
import { priorOf } from "../../lib/inference/parameter-prior.ts";
import { logMeanOf, logPriorMass } from "../../lib/inference/prior-mass.ts";
import { derivedPriorStatement, priorStatement, priorWarnings } from "../../lib/inference/prior-statements.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { Random } from "../../lib/numerics/random.ts";
import { likelihood, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots } from "../support/few-knots.ts";
import { DENSITY, FIELD, lightCurve, planned } from "../support/frozen-fit.ts";
import { c, near, refuses } from "../support/helpers.ts";

const TIME = "shortest variability time", BALANCE = "electron over magnetic energy density", RADIUS = "blob.radius";
const OBSERVATIONS = [{ name: "one", data: lightCurve([{ flux: 1, error: 0.1 }]) }];
const withPlan = (fit) => ({ ...planned(OBSERVATIONS), fit: { free: { [RADIUS]: { from: 1e15, to: 1e17 } }, ...fit } });
/** The variability time of the blob of 1e16 cm. */
const CROSSING = 1e16 / c * 1.1 / 10;

Deno.test("a bound on a derived figure is as steep as the manual says, and a Gaussian may be in the logarithm", () => {
  const plain = likelihood(withPlan({}));
  const factorOf = (prior) => {
    const at = likelihood(withPlan({ derived: { [TIME]: prior } }));
    return (radius) => Math.exp(at([radius]).logPrior - plain([radius]).logPrior);
  };
  const upper = factorOf({ to: `${CROSSING / 3600} h` }), lower = factorOf({ from: CROSSING });
  for (const [factor, sign] of [[upper, 1], [lower, -1]]) {
    near(factor(1e16), 0.5, 1e-6);
    assert.ok(factor(1e16 * 0.97 ** sign) > 0.99);
    assert.ok(factor(1e16 * 1.023 ** sign) < 0.01);
    assert.ok(factor(1e16 * 1.05 ** sign) < 1e-7);
  }
  near(factorOf({ mean: CROSSING / 10, sigma: "0.5 dex" })(1e16), Math.exp(-2), 1e-6);
  near(factorOf({ mean: CROSSING, sigma: CROSSING / 2 })(2e16), Math.exp(-2), 1e-6);
});

Deno.test("the figures come from the likelihood's own run, and no engine or knot changes them", () => {
  const derived = { "fit.derived": { [BALANCE]: { to: 10 } } };
  for (const [kind, runs] of [["stream", 1], ["zone", 2]]) {
    const scenario = withChanges(fewKnots(kind, [0, 0, 0]), derived), values = [2e41, 0.5, -1, 1];
    const problem = new Problem(scenario), original = GridRun.of;
    let count = 0, figures;
    GridRun.of = (...given) => (count++, original(...given));
    try {
      problem.fluxesAt(values, 0);
      figures = problem.priorFiguresAt(values);
    } finally {
      GridRun.of = original;
    }
    assert.equal(count, runs);
    const other = new Problem(scenario);
    other.fluxesAt([2e41], 1);
    assert.deepEqual(other.priorFiguresAt([2e41]), figures);
  }
});

Deno.test("a factor's mean over the cube is right within its error, however little of the cube it leaves", () => {
  for (const [sigma, count] of [[0.15, 1], [1e-3, 1], [0.004, 3]]) {
    const logFactor = (point) => -point.slice(0, count).reduce((sum, x) => sum + ((x - 0.5) / sigma) ** 2, 0) / 2;
    const { value, error } = logMeanOf(logFactor, 8, Random.of(1, 0, 0));
    const exact = count * Math.log(sigma * Math.sqrt(2 * Math.PI));
    assert.ok(Math.abs(value - exact) < 3 * error && error < 0.5, `${value} ± ${error} for ${exact}`);
  }
});

Deno.test("the prior's mass counts a derived bound under the parameters' Gaussians, and no impossible model", () => {
  const free = { [RADIUS]: { from: 1e14, to: 1e18, mean: 1e15 * 10 ** 0.85, sigma: "0.3 dex" } };
  const { value, error } = logPriorMass(new Problem(withPlan({ free, derived: { [TIME]: { from: CROSSING } } })));
  const exact = Math.log(0.3 * Math.sqrt(2 * Math.PI) / 4 * 0.308538);
  assert.ok(Math.abs(value - exact) < 3 * error && error < 0.1, `${value} ± ${error} for ${exact}`);
  // A third of this range lies above gammaMax.
  const wide = {
    free: { "blob.electrons.spectrum.gammaMin": { from: 10, to: 1e7 } },
    derived: { [TIME]: { to: 1e9 } },
  };
  assert.deepEqual(logPriorMass(new Problem(withPlan(wide))), { value: 0, error: 0 });
});

Deno.test("the integrand over the cube has the normalised factor of a derived prior", () => {
  const at = likelihood(withPlan({ derived: { [TIME]: { to: CROSSING } } })), inside = at({ cube: [0.45] });
  near(Math.exp(inside.logIntegrand - inside.normalisedLogLikelihood), 2, 0.1);
  const outside = at({ cube: [0.52] });
  assert.ok(outside.logIntegrand < outside.normalisedLogLikelihood - 40);
});

Deno.test("ties multiply their factors along a chain, and a systematic share keeps its range", () => {
  const spectrum = "blob.electrons.spectrum";
  const problem = new Problem(withChanges(withPlan({ free: { [DENSITY]: { from: 10, to: 400 } } }), {
    [`fit.tied.${spectrum}.gammaMax`]: { follows: `${spectrum}.gammaMin`, factor: 7 },
    [`fit.tied.${spectrum}.gammaMax.factor`]: 50,
    [`fit.tied.${spectrum}.gammaMin`]: "source.doppler",
    "fit.tied.observations.one.systematic": { follows: "source.doppler", factor: 0.01 },
    "fit.free.source.doppler": { from: 5, to: 50 },
    "fit.tied.source.lorentzFactor": { follows: `${spectrum}.gammaMax`, factor: 0.015 },
  }));
  const { blob, source } = problem.scenarioAt([100, 20]);
  assert.deepEqual([blob.electrons.spectrum.gammaMin, blob.electrons.spectrum.gammaMax], [20, 1000]);
  assert.deepEqual([source.lorentzFactor, problem.start.source.lorentzFactor], [15, 7.5]);
  // At the least share, the term for the errors' size is the root of the number of points.
  near(problem.termsOf(problem.fluxesAt([100, 5], 0), [100, 5]).errorTerms[0], 1, 1e-9);
});

Deno.test("each prior is stated as it is in effect, and a default log prior that moves the median is warned of", () => {
  const parameterOf = (range) => new Problem(withPlan({ free: { [FIELD]: range } })).parameters[0];
  const wide = { from: "1 mG", to: 10 }, gaussian = { ...wide, mean: 0.3, sigma: 0.2 };
  assert.equal(
    priorStatement(parameterOf(wide)),
    "log-uniform from 0.001 G to 10 G; median 0.1 G, 68% from 0.00431 G to 2.32 G",
  );
  assert.equal(
    priorStatement(parameterOf({ ...wide, prior: "uniform", mean: 2, sigma: 0.25 })),
    "uniform from 0.001 G to 10 G, times a Gaussian of 2 G ± 0.25 G; median 2 G, 68% from 1.75 G to 2.25 G",
  );
  near(priorOf(parameterOf({ ...wide, mean: 0.1, sigma: "0.3 dex" })).quantile(0.8413447), 0.1 * 10 ** 0.3, 1e-6);
  // The median of exp(−(B − 0.3)² / 0.08) / B, by the midpoint rule in ln B.
  const fields = Array.from({ length: 1e4 }, (_, k) => 1e-3 * 1e4 ** ((k + 0.5) / 1e4));
  let sum = 0;
  const below = fields.map((field) => sum += Math.exp(-((field - 0.3) ** 2) / 0.08));
  near(priorOf(parameterOf(gaussian)).quantile(0.5), fields[below.findIndex((own) => own > sum / 2)], 1e-3);
  assert.match(
    likelihood(withPlan({ free: { [FIELD]: gaussian } })).warnings.join(),
    /fit.free.blob.magneticField: .* median is 0.\d+ G, although its mean is given as 0.3 G. Give prior: uniform/,
  );
  const quiet = [{ prior: "log" }, { prior: "uniform" }, { sigma: 0.02 }, { sigma: "1 dex" }];
  assert.deepEqual(priorWarnings(quiet.map((keys) => parameterOf({ ...gaussian, ...keys }))), []);
  const derived = { [TIME]: { from: "1 min", to: "1 h", mean: 600, sigma: "1 dex" } };
  assert.equal(
    derivedPriorStatement(new Problem(withPlan({ derived })).derivedPriors[0]),
    "at least 60 s and at most 3600 s, times a Gaussian in the logarithm, of 600 s ± 1 dex",
  );
});

Deno.test("a faulty prior or tie is refused by name", async () => {
  const index = "blob.electrons.spectrum.index", tied = (tie) => ({ tied: { "source.lorentzFactor": tie } });
  for (
    const [plan, pattern] of [
      [{ derived: { "variability time": { to: 1 } } }, /fit.derived.variability time.*Did you mean "shortest var/],
      [{ derived: { [TIME]: {} } }, /expected from, to, or mean and sigma/],
      [{ derived: { [TIME]: { to: "1 G" } } }, /time.to: expected a number in s/],
      [{ derived: { [TIME]: { from: 0 } } }, /time.from: expected more than 0/],
      [{ derived: { [TIME]: { from: "2 h", to: "1 h" } } }, /expected from below to/],
      [{ derived: { [BALANCE]: { mean: 1 } } }, /both mean and sigma/],
      [{ derived: { [BALANCE]: { mean: 1, sigma: "0 dex" } } }, /sigma: expected more than 0/],
      [{ free: { [index]: { from: -1, to: 3, mean: 2, sigma: "1 dex" } } }, /dex needs a positive from/],
      [tied({ follows: "source.doppler", factor: 0 }), /factor: expected a number other than 0/],
      [tied({ follows: "source.doppler", factor: -1 }), /fit.tied.source.lorentzFactor: expected/],
      [tied({ factor: 2 }), /follows: required/],
    ]
  ) await refuses(() => new Problem(withPlan(plan)), pattern);
});
