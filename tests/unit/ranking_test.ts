// @ts-nocheck: tests carry no type annotations
import { narrowing, priorWidths, widening } from "../../lib/inference/ranking/prior-widths.ts";
import { matchData } from "../../lib/inference/ranking/same-data.ts";
import { judge } from "../../lib/inference/ranking/verdict.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { compare, fit } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DENSITY, lightAt, lightCurve, planned, QUICKLY, spectrum } from "../support/frozen-fit.ts";
import { near, refuses } from "../support/helpers.ts";

const POINTS = [0.8, 1.1, 1.3, 0.8].map((flux) => ({ flux, error: 0.1 }));
const curve = (points = POINTS, rest = {}) => ({ name: "optical", data: lightCurve(points), ...rest });
const SED = { name: "sed", data: spectrum([1e13, 1e15]) };
const holding = (scenario, holdOut) => ({ ...scenario, fit: { ...scenario.fit, holdOut } });
const match = (...scenarios) => matchData(scenarios.map((own, k) => ({ name: "ab"[k], problem: new Problem(own) })));

Deno.test("AIC and BIC keep the noise terms, so a free systematic error is ranked by its exact likelihood", async () => {
  const free = { [DENSITY]: { from: 1, to: 1e4 }, "observations.0.systematic": { from: 0.01, to: 1 } };
  const plain = await fit(planned([curve()]), QUICKLY), noisy = await fit(planned([curve()], free), QUICKLY);
  const { fits, rankedBy, preferred, warnings, points } = await compare({ plain, noisy });
  const logLikelihood = ({ parameters }) =>
    POINTS.reduce((sum, { flux, error }) => {
      const sigma = Math.hypot(error, flux * (parameters["observations.0.systematic"]?.best ?? 0));
      return sum - ((flux - parameters[DENSITY].best / 100) / sigma) ** 2 / 2 -
        Math.log(Math.sqrt(2 * Math.PI) * sigma * lightAt(1e14));
    }, 0);
  assert.deepEqual([rankedBy, preferred, points, fits.map(({ name }) => name)], ["bic", "noisy", 4, [
    "noisy",
    "plain",
  ]]);
  for (const [row, found, k] of [[fits[0], noisy, 2], [fits[1], plain, 1]]) {
    near(row.aic, 2 * k - 2 * logLikelihood(found), 1e-4);
    near(row.bic, k * Math.log(4) - 2 * logLikelihood(found), 1e-4);
  }
  near(fits[1].chiSquared, 18, 1e-3);
  near(fits[1].logOdds, (fits[1].bic - fits[0].bic) / 2, 1e-9);
  assert.match(warnings[0], /by BIC, because there is no evidence for noisy and plain/);
  await refuses(() => compare([plain]), /at least two fits/);
  await refuses(() => compare(plain), /at least two fits/);
  await refuses(() => compare([plain, { ...plain }]), /what fit gave/);
});

Deno.test("observations may be renamed, reordered, split, recalibrated and dated from another epoch", async () => {
  const hidden = [{ dates: [[60002.5, 60004.5]] }];
  const first = await fit(holding(planned([curve(), SED]), hidden), QUICKLY);
  const renamed = [{ ...SED, name: "spectrum" }, curve(POINTS, { name: "V" })];
  const second = await fit(holding({ ...planned(renamed), epoch: 59990.3 }, hidden), QUICKLY);
  const { fits, preferred, verdict } = await compare([first, second]);
  assert.equal(preferred, undefined);
  assert.match(verdict, /cannot tell/);
  assert.equal(new Set(fits.map(({ name }) => name)).size, 2);
  for (const { dataSets, heldOut } of fits) {
    assert.deepEqual([...dataSets, ...heldOut].map(({ name }) => name), ["optical", "sed", "optical"]);
    dataSets.forEach(({ chiSquared }, set) => near(chiSquared, first.dataSets[set].chiSquared, 0.01));
    near(heldOut[0].score, first.heldOut[0].score, 0.01);
  }
  const rounded = POINTS.map(({ flux, error }) => ({ flux: flux * (1 + 3e-12), error }));
  const halves = [[60002.5, 60005], [60000, 60002.5]].map((dates) =>
    curve(rounded, { dates: [dates], scale: 2, systematic: 0.1, scatter: { rms: 0.1 } })
  );
  assert.deepEqual(match(planned([curve()]), planned(halves))[1].map(({ residual }) => residual), [2, 3, 0, 1]);
});

Deno.test("fits of different data are refused, and the difference is named", async () => {
  const changed = (change) => planned([curve(POINTS.with(2, { ...POINTS[2], ...change }))]);
  for (
    const [other, pattern] of [
      [planned([curve(POINTS.slice(0, 3))]), /4 and 3 points. Only a has the point of optical at .* on MJD 60004/],
      [planned([curve(), SED]), /4 and 6 points. Only b has the point of sed/],
      [changed({ flux: 1.3001 }), /on MJD 60003: its flux is \S+ in a and \S+ in b\.$/],
      [changed({ errorHigh: 0.2 }), /its error is \S+ in a and \S+ and \S+ in b\.$/],
      [changed({ time: 60003.001 }), /its date is 60003 in a and 60003.001 in b\.$/],
      [changed({ timeMin: 60002.9, timeMax: 60003.1 }), /60002.9 to 60003.1 in b\.$/],
      [planned([{ data: { ...lightCurve(POINTS), at: 2e14 } }]), /its band is 1e14 in a and 2e14 in b\.$/],
      [planned([curve(POINTS, { limits: true })]), /a measurement in a and as an upper limit in b\.$/],
      [holding(planned([curve()]), [{ dates: [[60002.5, 60003.5]] }]), /it is fitted in a and hidden in b\.$/],
    ]
  ) await refuses(() => match(planned([curve()]), other), pattern);
});

Deno.test("only priors that two fits do not share can change their ranking, and none narrows past its posterior", () => {
  const prior = (path, ratio) => ({ path, identity: path, excess: Math.log(ratio) }), shared = prior("shared", 1e3);
  const winner = [shared, prior("a", 50), prior("b", 50), prior("loose", 1.2)];
  const loser = [shared, prior("c", 2), prior("d", 100)];
  near(narrowing(winner, loser, Math.log(3)).factor, Math.sqrt(3), 1e-12);
  near(narrowing(winner, loser, Math.log(60)).factor, 30, 1e-12);
  assert.equal(narrowing(winner, loser, Math.log(201)), undefined);
  near(widening(winner, loser, Math.log(100)).factor, 10, 1e-12);
  assert.deepEqual(widening(winner, loser, 1).paths, ["a", "b"]);
  assert.equal(widening([shared], loser, 1), undefined);
});

Deno.test("the width of a prior with a sigma in dex is that of its logarithm", () => {
  const problem = new Problem(planned([curve()], { [DENSITY]: { from: 1e-2, to: 1e6, mean: 100, sigma: "0.5 dex" } }));
  const summary = { parameters: { [DENSITY]: { low: 10 ** 1.95, high: 10 ** 2.05 } } };
  near(priorWidths({ problem, summary }, (set) => set)[0].excess, Math.log(10), 1e-6);
});

Deno.test("the verdict weighs the lead against its error, and says what undermines it", () => {
  const summary = { chiSquared: 10, degreesOfFreedom: 10, parameters: {} };
  const standing = (name, logOdds, row, rest) => ({
    row: { name, logOdds, logOddsError: 0.1, logEvidence: -logOdds, bic: logOdds, converged: true, ...row },
    summary,
    ...rest,
  });
  const said = (...rivals) => {
    const { preferred, verdict, warnings } = judge([standing("a", 0), ...rivals], true);
    return [preferred, verdict, ...warnings].join("|");
  };
  assert.equal(said(standing("b", 6)), "a|The data strongly prefer a, which leads b by 6.00 ± 0.10 in ln Z.");
  assert.match(said(standing("b", 4)), /^a\|The data moderately prefer a/);
  assert.match(said(standing("b", 2), standing("c", 9)), /^\|.*cannot tell a and b apart.*disfavour c\.$/);
  assert.match(said(standing("b", 6, { logOddsError: 4 })), /^\|.*cannot tell.*within its error/);
  assert.match(said(standing("b", 6, { converged: false })), /provisional.*\|b has not converged/);
  assert.match(said(standing("b", 6, { bic: -1 })), /BIC would put b first/);
  const widened = (factor) => ({ widened: { paths: ["x", "y"], factor } });
  assert.match(said(standing("b", 4, {}, widened(7.4))), /depends on.*a's priors on x and y were each about 7.4 times/);
  assert.doesNotMatch(said(standing("b", 12, {}, widened(400))), /prior/);
  const poor = standing("a", 0, { chiSquared: 90 }, { summary: { ...summary, chiSquared: 90 } });
  assert.match(judge([poor, standing("b", 6)], true).warnings[0], /Even a fits poorly/);
});
