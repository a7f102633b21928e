// @ts-nocheck: tests carry no type annotations
import { DataTerm } from "../../lib/inference/knots/data-term.ts";
import { Marginal, THOROUGH } from "../../lib/inference/knots/marginal.ts";
import { ZoneProbe } from "../../lib/inference/knots/zone-probe.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { dot, eigen, gram, inverse, solverFor, times } from "../../lib/numerics/matrices.ts";
import { Random } from "../../lib/numerics/random.ts";
import { NormalFactor } from "../../lib/numerics/sparse.ts";
import { likelihood, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots, LUMINOSITY, PATHS } from "../support/few-knots.ts";
import { DAY, near, refuses } from "../support/helpers.ts";

const dense = ({ first, values }, size) => Array.from({ length: size }, (_, k) => values[k - first] ?? 0);
const productsOf = (rows, size) => gram(Array.from({ length: size }, (_, k) => rows.map((row) => dense(row, size)[k])));
const logDeterminantOf = (matrix) => eigen(matrix).reduce((sum, { value }) => sum + Math.log(value), 0);

function close(found, expected, tolerance, label) {
  const worst = Math.max(...Array.from(expected, (value, k) => Math.abs(found[k] - value)));
  assert.ok(worst <= tolerance * Math.max(...Array.from(expected, Math.abs)), `${label}: off by ${worst}`);
}

Deno.test("the factor of sparse rows gives the dense matrix's determinant and solutions", () => {
  const random = Random.of(1, 0, 0), size = 17;
  const rows = Array.from({ length: 40 }, (_, i) => {
    const first = i < size ? i : random.below(size),
      length = i < size ? 1 : random.below(Math.min(7, size - first + 1));
    return { first, values: Float64Array.from(random.normals(length)) };
  });
  const matrix = productsOf(rows, size),
    factor = new NormalFactor(rows, size),
    right = Float64Array.from(random.normals(size));
  near(factor.logDeterminant, logDeterminantOf(matrix), 1e-9);
  close(factor.solveUpper(factor.solveLower(right)), solverFor(matrix)(right), 1e-9, "solution");
});

Deno.test("a data set's cost, slopes and curvature are those of its likelihood, for every kind of point", () => {
  const random = Random.of(2, 0, 0), size = 9;
  const plain = Array.from({ length: size }, (_, i) => (
    {
      time: 60000 + [0.1, 0.2, 0.2, 0.5, 1.4, 1.5, 1.6, 1.7, 1.9][i],
      flux: 1 + random.uniform(),
      errorLow: 0.1 + 0.02 * i,
    }
  ));
  const mixed = plain.with(3, { ...plain[3], errorHigh: 0.4 }).with(5, { time: 60001.5, flux: 1.2, upperLimit: true });
  const base = fewKnots("zone", [0, 0, 0]), fluxes = Float64Array.from(plain, () => 1 + random.uniform());
  for (const scatter of [undefined, { rms: 0.3 }, { rms: 0.3, timescale: 0.5 * DAY }]) {
    const termsOf = (points) => {
      const data = { kind: "lightCurve", measure: "energyFlux", at: 1e14, points };
      const problem = new Problem({ ...base, observations: [{ data, scatter, scale: 1.1, offset: 0.1 }] });
      return [problem, (own) => new DataTerm(problem.dataSets[0], own, problem.calibrationsAt([1e41])[0])];
    };
    const [problem, termAt] = termsOf(mixed), exact = (own) => -2 * problem.termsOf(own, [1e41]).logLikelihood;
    near(termAt(fluxes).cost, exact(fluxes), 1e-10, "cost");
    const slopes = new Float64Array(size), moved = (i, step) => exact(fluxes.with(i, fluxes[i] + step));
    termAt(fluxes).writeSlopes(slopes);
    close(slopes, fluxes.map((_, i) => (moved(i, 1e-5) - moved(i, -1e-5)) / 4e-5), 1e-5, "slopes");

    const spreads = Array.from(fluxes, (flux) => (scatter?.rms ?? 0) * (1.1 * flux + 0.1));
    const covariance = plain.map((a, i) =>
      plain.map((b, k) => {
        const memory = scatter?.timescale ? Math.exp(-Math.abs(a.time - b.time) / 0.5) : Number(i === k);
        return (spreads[i] * spreads[k] * memory + (i === k ? a.errorLow ** 2 : 0)) / 1.1 ** 2;
      })
    );
    const rows = termsOf(plain)[1](fluxes).curvatureRows(
      plain.map((_, first) => ({ first, values: Float64Array.of(1) })),
      size,
    );
    close(productsOf(rows, size).flat(), inverse(covariance).flat(), 1e-4, "curvature");
  }
});

Deno.test("the knots' prior has the damped random walk's covariance, with two flickers interleaved", () => {
  const scenario = withChanges(fewKnots("zone", [0, 0, 0, 0]), {
    "stages.0.magneticField": { profile: { flicker: { rms: 0.2, timescale: "1 d", step: "0.75 d" } } },
  });
  const { drivers } = new Problem(scenario), prior = new Problem(scenario).knotPriorAt([1e41]);
  const expected = Array.from({ length: drivers.size }, () => new Array(drivers.size).fill(0));
  for (const { places, flicker: { rms, timescale, step } } of drivers.all) {
    places.forEach((a, i) =>
      places.forEach((b, k) => expected[a][b] = rms ** 2 * Math.exp(-Math.abs(i - k) * step / timescale))
    );
  }
  assert.equal(drivers.size, 9);
  close(inverse(productsOf(prior.rows, drivers.size)).flat(), expected.flat(), 1e-7, "covariance");
  near(prior.logDeterminant, logDeterminantOf(expected), 1e-7);
});

Deno.test("one run gives a stream's light at any knots, and its gradients", () => {
  const random = Random.of(3, 0, 0), problem = new Problem(fewKnots("stream", random.normals(7).map((x) => x / 2)));
  const marginal = new Marginal(problem, { engine: 0 }), knots = Float64Array.from(random.normals(7));
  marginal.moveTo([0.5], THOROUGH);
  const { light } = marginal.at([0.5]).posterior,
    here = light.at(knots),
    run = (own) => problem.fluxesAt([1e41, ...own], 0);
  close(here.fluxes, run(knots), 1e-9, "light");
  const columns = Array.from(
    knots,
    (x, k) => run(knots.with(k, x + 1e-6)).map((flux, i) => (flux - here.fluxes[i]) / 1e-6),
  );
  close(
    here.gradients().flatMap((row) => dense(row, 7)),
    [...here.fluxes].flatMap((_, i) => columns.map((own) => own[i])),
    1e-4,
    "rows",
  );
  const weights = Float64Array.from(random.normals(here.fluxes.length)), sum = new Float64Array(7);
  here.addGradient(sum, weights);
  close(sum, times(columns, weights), 1e-4, "weighted sum");
});

Deno.test("knots that move together give a zone's response to each, in far fewer runs, for long windows too", () => {
  const knots = Random.of(4, 0, 0).normals(41).map((x) => x / 4), scenario = fewKnots("zone", knots, { step: 0.5 });
  const points = [{ frequency: 1e14, flux: 1e-11, errorLow: 1e-12 }];
  scenario.observations.push({ data: { kind: "spectrum", points, dates: [[60002, 60018]] } });
  const problem = new Problem(scenario), values = [1e41, ...knots], fluxes = problem.fluxesAt(values, 0);
  const { slopes, strides } = new ZoneProbe(problem).responseAt(values, [2], Infinity);
  assert.ok(strides[0] <= 16, `${strides}`);
  const columns = knots.map((x, k) => problem.fluxesAt(values.with(k + 1, x + 1e-4), 0));
  slopes.get(0).forEach((row, i) =>
    close(dense(row, 41), columns.map((own) => (own[i] / fluxes[i] - 1) / 1e-4), 0.01, `point ${i}`)
  );
});

for (const kind of ["zone", "stream"]) {
  Deno.test(`likelihood integrates out a ${kind}'s two knots as a sum over a grid of them does`, () => {
    const scenario = withChanges(fewKnots(kind, [0.4, -0.3], { step: 2, count: 3, error: 0.15 }), {
      accuracy: "draft",
      "observations.optical.scatter": { rms: 0.1, timescale: "1 d" },
      [`fit.free.${PATHS[kind]}.rms`]: { from: 0.1, to: 1 },
    });
    const problem = new Problem(scenario), at = likelihood(scenario), spacing = 0.12, correlation = Math.exp(-1);
    const grid = Array.from({ length: 21 }, (_, k) => (k - 10) * spacing).flatMap((a, _, all) =>
      all.map((b) => [a, b])
    );
    const lights = grid.map((knots) => problem.fluxesAt([1e41, 0.5, ...knots], 0));
    for (const [luminosity, rms] of [[1e41, 0.5], [1.3e41, 0.25]]) {
      const precision = inverse(
        [[1, correlation], [correlation, 1]].map((row) => row.map((value) => value * rms * rms)),
      );
      // Without Compton losses the light is proportional to the luminosity.
      const sum = grid.reduce((total, knots, g) => {
        const { logLikelihood } = problem.termsOf(lights[g].map((flux) => flux * luminosity / 1e41), [luminosity, rms]);
        return total + Math.exp(logLikelihood - dot(knots, times(precision, knots)) / 2);
      }, 0);
      const expected = Math.log(sum * spacing ** 2 / (2 * Math.PI * rms * rms * Math.sqrt(1 - correlation ** 2)));
      const found = at([luminosity, rms]).logLikelihood;
      assert.ok(Math.abs(found - expected) < 0.15, `${found}, not ${expected}`);
    }
  });
}

Deno.test("a fit refuses to vary the number of knots, and warns of free keys that given values make idle", async () => {
  const [zone, stream] = ["zone", "stream"].map((kind) => fewKnots(kind, [0, 0, 0])),
    range = { from: "0.5 d", to: "3 d" };
  for (
    const [scenario, path] of [[zone, `${PATHS.zone}.step`], [zone, "stages.0.duration"], [stream, "stream.duration"]]
  ) {
    await refuses(
      () => new Problem(withChanges(scenario, { [`fit.free.${path}`]: range })),
      new RegExp(`^fit.free.${path}: this sets the number of knots`),
    );
  }
  const given = withChanges(stream, {
    [`${PATHS.stream}.values`]: [0, 0, 0],
    [`fit.free.${PATHS.stream}.timescale`]: range,
  });
  assert.match(likelihood(given).warnings.join("\n"), /stream.profile.flicker has values, so its knots are held/);
  const unstepped = withChanges(zone, { [`${PATHS.zone}.step`]: null, [`fit.free.${LUMINOSITY}.to`]: 1e43 });
  assert.equal(new Problem(unstepped).start.stages[0].injection.profile.flicker.step, 0.1 * DAY);
});
