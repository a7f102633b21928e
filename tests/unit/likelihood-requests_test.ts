// @ts-nocheck: tests carry no type annotations
import { likelihood } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DENSITY, FIELD, lightAt, lightCurve, planned } from "../support/frozen-fit.ts";
import { near, refuses } from "../support/helpers.ts";

const OBSERVATIONS = [{ name: "infrared", data: lightCurve([{ flux: 1.1, error: 0.1 }, { flux: 0.9, error: 0.2 }]) }];
const withFree = (free) => likelihood(planned(OBSERVATIONS, free));
const at = withFree({ [DENSITY]: { from: 1, to: 1e4 }, [FIELD]: { from: 0.1, to: 0.5 } });

Deno.test("values by name give what a list gives, with the normalised likelihood and the model at each datum", () => {
  const answer = at({ values: { [FIELD]: 0.2, [DENSITY]: 100 }, points: true }), light = lightAt(1e14);
  const { chiSquared, logLikelihood, logPrior, points } = answer;
  assert.deepEqual({ chiSquared, logLikelihood, logPrior }, at([100, 0.2]));
  near(answer.normalisedLogLikelihood, -chiSquared / 2 - Math.log(2 * Math.PI * 0.02 * light ** 2), 1e-9);
  assert.deepEqual(
    points.map(({ observation, time, frequency, unit }) => [observation, time, frequency, unit]),
    [60001, 60002].map((time) => ["infrared", time, 1e14, "erg / (cm2 s)"]),
  );
  points.forEach(({ model, residual }, i) => {
    near(model, light, 1e-3);
    near(residual, [1, -0.5][i], 0.02);
  });
  const outside = at({ values: [1e5, 0.2], points: true });
  assert.deepEqual([outside.normalisedLogLikelihood, outside.points], [null, undefined]);
});

Deno.test("a request gets any spectrum or light curve at its values", () => {
  const { spectra, lightCurves } = at({
    values: [200, 0.2],
    spectra: [{ time: "MJD 60001", frequencies: [1e14, "1 keV"] }],
    lightCurves: [{ at: 1e15, times: [0, "1 d"] }],
  });
  near(spectra[0].total[0], 2 * lightAt(1e14), 1e-3);
  near(lightCurves[0].flux[1], 2 * lightAt(1e15), 1e-3);
});

Deno.test("the unit cube maps each whole prior, and the integral over it is the evidence", () => {
  assert.deepEqual(at({ cube: [0.5, 0.25] }).values, { [DENSITY]: 100, [FIELD]: 0.2 });
  const gaussian = withFree({ [DENSITY]: { from: 1, to: 1e4, prior: "uniform", mean: 90, sigma: 12 } });
  near(gaussian({ cube: [0.841344746] }).values[DENSITY], 102, 1e-8);
  const count = 200, light = lightAt(1e14);
  let evidence = 0;
  for (let k = 0.5; k < count; k++) evidence += Math.exp(gaussian({ cube: [k / count] }).logIntegrand) / count;
  // The two fluxes are jointly normal about 0.9, with the prior's variance shared between them.
  const shared = 0.12 ** 2, [a, b] = [0.1 ** 2 + shared, 0.2 ** 2 + shared], determinant = a * b - shared ** 2;
  const exact = Math.exp(-(0.2 ** 2) * b / determinant / 2) / (2 * Math.PI * Math.sqrt(determinant) * light ** 2);
  near(evidence, exact, 0.01);
});

Deno.test("a faulty request is refused by name", async () => {
  const values = [100, 0.2];
  for (
    const [request, pattern] of [
      [{}, /either values or cube/],
      [{ values, cube: [0, 0] }, /either values or cube/],
      [{ value: values }, /value: unknown option.*values/],
      [{ values: { [DENSITY]: 100 } }, /values: expected 2 numbers.*for blob.magneticField/],
      [{ values: { [DENSITY]: 100, "blob.magneticFeld": 1 } }, /blob.magneticFeld: unknown.*blob.magneticField/],
      [{ cube: [0.5, 1.5] }, /cube: expected 0 to 1; found 1.5 for blob.magneticField/],
      [{ values, points: "yes" }, /points: expected true or false/],
      [{ values, spectra: { time: 0 } }, /spectra: expected a list/],
      [{ values, lightCurves: [{ at: "1 cm2" }] }, /at: expected/],
    ]
  ) await refuses(() => at(request), pattern);
});
