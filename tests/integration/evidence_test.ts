// @ts-nocheck: tests carry no type annotations
// Whole fits whose evidence can be summed directly, from the normalised densities of the data and the priors.
import { Problem } from "../../lib/inference/problem.ts";
import { fit, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots, LUMINOSITY } from "../support/few-knots.ts";
import { DENSITY, lightAt, lightCurve, planned } from "../support/frozen-fit.ts";
import { DAY, integral } from "../support/helpers.ts";

const SAMPLED = { sample: true, starts: 2, workers: 1 };
const normal = (offset, sigma) => Math.exp(-0.5 * (offset / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
const midpoints = (from, to, count) => Array.from({ length: count }, (_, k) => from + (to - from) * (k + 0.5) / count);
const meanOf = (values) => values.reduce((a, b) => a + b) / values.length;

function evidenceIs({ logEvidence, logEvidenceError }, expected) {
  const miss = Math.abs(logEvidence - Math.log(expected));
  assert.ok(logEvidenceError < 0.1 && miss < 0.2, `${logEvidence} ± ${logEvidenceError}, not ${Math.log(expected)}`);
}

/** The density of the data's fluxes about a model's, each with its own error. */
const densityOf = (problem, models) =>
  problem.dataSets.flatMap(({ points }) => points)
    .reduce((product, { flux, errorLow }, i) => product * normal(flux - models[i], errorLow), 1);

Deno.test("the evidence keeps the likelihood's σ terms and a normalised prior, so noise models compare", async () => {
  const fluxes = [0.7, 1.3, 1.1, 0.8, 1.2],
    light = lightAt(1e14),
    data = lightCurve(fluxes.map((flux) => ({ flux, error: 0.1 })));
  const likelihood = (density, rms = 0) =>
    fluxes.reduce(
      (product, flux) => product * normal(light * (flux - density / 100), light * Math.hypot(0.1, rms * density / 100)),
      1,
    );

  const prior = (density) => normal(density - 120, 20) / density, priorMass = integral(prior, 10, 1000);
  const plain = await fit(planned([{ data }], { [DENSITY]: { from: 10, to: 1000, mean: 120, sigma: 20 } }), SAMPLED);
  evidenceIs(plain, integral((density) => likelihood(density) * prior(density), 10, 1000) / priorMass);

  const free = { [DENSITY]: { from: 50, to: 200 }, "observations.0.scatter.rms": { from: 0, to: 1 } };
  const scattered = await fit(planned([{ data, scatter: { rms: 0.1 } }], free), SAMPLED);
  evidenceIs(
    scattered,
    meanOf(midpoints(50, 200, 150).flatMap((own) => midpoints(0, 1, 100).map((rms) => likelihood(own, rms)))),
  );
});

Deno.test("the evidence of a stream integrates its knots exactly, where they are far from Gaussian", async () => {
  const scenario = {
    ...fewKnots("stream", [0.8, -0.8], { step: 2, count: 2, error: 0.4, flicker: { slope: 0, rms: 1 } }),
    accuracy: "draft",
  };
  const problem = new Problem(scenario),
    knots = midpoints(-4, 4, 20),
    scales = midpoints(-1, 1, 40).map((power) => 10 ** power);
  // Without Compton losses the light is proportional to the luminosity.
  const terms = knots.flatMap((a) =>
    knots.map((b) => {
      const light = problem.fluxesAt([1e41, a, b], 0);
      return normal(a, 1) * normal(b, 1) *
        meanOf(scales.map((scale) => densityOf(problem, light.map((flux) => scale * flux))));
    })
  );
  evidenceIs(await fit(scenario, SAMPLED), 64 * meanOf(terms));
});

Deno.test("two pulses that can swap places count in both orders", async () => {
  const times = [0, 1].map((k) => `stages.0.injection.profile.pulses.${k}.time`), range = { from: 0, to: 4 * DAY };
  const scenario = withChanges(fewKnots("zone", [0, 0, 0, 0, 0]), {
    accuracy: "draft",
    "stages.0.injection.profile": { base: 1, pulses: [1, 2.5].map((day) => ({ time: day * DAY, width: "0.3 d" })) },
    [`fit.free.${LUMINOSITY}`]: null,
    ...Object.fromEntries(times.map((path) => [`fit.free.${path}`, range])),
  });
  const truth = new Problem(scenario).fluxesAt([DAY, 2.5 * DAY], 1);
  scenario.observations.flatMap(({ data }) => data.points).forEach((point, i) =>
    Object.assign(point, { flux: truth[i], errorLow: 0.06 * truth[i] })
  );
  // One order lies within 0.3 d of the truth, and the other has as much.
  const problem = new Problem(scenario), near = midpoints(-0.3 * DAY, 0.3 * DAY, 12);
  const one = meanOf(
    near.flatMap((a) => near.map((b) => densityOf(problem, problem.fluxesAt([DAY + a, 2.5 * DAY + b], 0)))),
  );
  evidenceIs(await fit(scenario, { ...SAMPLED, starts: 4 }), 2 * one * (0.6 / 4) ** 2);
});
