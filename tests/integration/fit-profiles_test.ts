// @ts-nocheck: tests carry no type annotations
// Refitting with one parameter held: the check of the curvature's ranges, and the profiles that a user asks for.
import { ONE_SIGMA } from "../../lib/inference/diagnostics.ts";
import { fit, likelihood, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots, LUMINOSITY } from "../support/few-knots.ts";
import { DENSITY, FIELD, lightCurve, planned, QUICKLY, spectrum } from "../support/frozen-fit.ts";
import { cli, inTemporaryFolder, near, refuses, succeeds } from "../support/helpers.ts";

const steady = (count, flux, error) => lightCurve(new Array(count).fill({ flux, error }));
const SCALE = "observations.V.scale";
/** V measures scale × density to 5%, and R the density alone to 10%. */
const TWO_BANDS = planned([{ name: "V", data: steady(4, 1, 0.1) }, { name: "R", data: steady(4, 1, 0.2) }], {
  [DENSITY]: { from: 40, to: 250 },
  [SCALE]: { from: 0.2, to: 5 },
});

Deno.test("a plateau beside the best fit widens the range to the exact posterior's, and the derived figures' too", async () => {
  // No light at all costs only χ² = 4, and a log prior has many decades of it.
  const found = await fit(planned([{ data: steady(1, 1, 0.5) }], { [DENSITY]: { from: 1e-4, to: 1e4 } }), QUICKLY);
  const logs = Array.from({ length: 8000 }, (_, i) => -4 + (i + 0.5) / 1000);
  let total = 0;
  const sums = logs.map((log) => total += Math.exp(-(((10 ** log / 100 - 1) / 0.5) ** 2) / 2));
  const exact = logs[sums.findIndex((sum) => sum > ONE_SIGMA[0] * total)];
  const { low, widened } = found.parameters[DENSITY];
  assert.ok(widened && Math.abs(Math.log10(low) - exact) < 0.5, `${low}, not ${10 ** exact}`);
  const energy = found.derived["electron energy density"];
  near(energy.low / energy.best, low / found.parameters[DENSITY].best, 0.01);
  assert.match(found.warnings.join("\n"), /too tight a range for blob.electrons.density/);
});

Deno.test("parameters that the data cannot separate are named, and no bound is blamed", async () => {
  const scenario = planned([{ name: "V", data: spectrum([1e13, 1e14, 1e15, 1e16, 1e17]) }], {
    [FIELD]: { from: 0.02, to: 2 },
    [DENSITY]: { from: 1, to: 1e4 },
    [SCALE]: { from: 0.1, to: 10 },
  });
  const text = (await fit(scenario, QUICKLY)).warnings.join("\n");
  assert.match(text, /cannot separate blob.electrons.density and observations.V.scale:/);
  assert.doesNotMatch(text, /Widen|unconstrained/);
  assert.deepEqual((await fit(TWO_BANDS, QUICKLY)).warnings, []);
});

Deno.test("a bound that is its key's own limit is not to be widened", async () => {
  const observations = [{ name: "V", data: lightCurve(new Array(20).fill({ flux: 1.2, error: 0.05 }), 2e17) }];
  const warningsFrom = async (from) => {
    const scenario = planned(observations, { "observations.V.columnDensity": { from, to: 1e21, prior: "uniform" } });
    return (await fit(scenario, QUICKLY)).warnings.join("\n");
  };
  assert.match(await warningsFrom(1e19), /Widen that bound[^]*Widen the bound/);
  assert.match(await warningsFrom(0), /is at its lower bound, 0 .*\. Quote/);
  assert.doesNotMatch(await warningsFrom(0), /Widen/);
});

Deno.test("a profile runs from bound to bound, and is the analytic one on any number of workers", async () => {
  const { profiles } = await fit(TWO_BANDS, { ...QUICKLY, profile: DENSITY });
  const { values, rise, chiSquared } = profiles[DENSITY], densities = values[DENSITY];
  assert.deepEqual([densities[0], densities.at(-1)], [40, 250]);
  assert.ok(rise.filter((own) => own < 9).length >= 9);
  densities.forEach((density, i) => {
    const exact = ((density - 100) / 10) ** 2;
    for (const own of [rise[i], chiSquared[i]]) {
      assert.ok(Math.abs(own - exact) < 0.05 + 0.01 * exact, `${own}, not ${exact}`);
    }
    near(values[SCALE][i], 100 / density, 0.01);
  });
  assert.deepEqual((await fit(TWO_BANDS, { starts: 2, workers: 2, profile: [DENSITY] })).profiles, profiles);
  await refuses(() => fit(TWO_BANDS, { profile: "blob.electrons.densty" }), /not a free parameter. Did you mean/);
  await refuses(() => fit(TWO_BANDS, { profile: [3] }), /profile: expected a path/);
});

Deno.test("with knots and scatter, a profile's rise is that of the likelihood", async () => {
  const scenario = withChanges(fewKnots("zone", [0.6, -0.7, 0.3], { count: 4 }), {
    accuracy: "draft",
    "observations.optical.scatter": { rms: 0.05 },
    "fit.free.observations.optical.scale": { from: 0.5, to: 2 },
  });
  const found = await fit(scenario, { starts: 1, workers: 1, profile: LUMINOSITY }), at = likelihood(scenario);
  const { values, rise } = found.profiles[LUMINOSITY];
  const costs = rise.map((_, i) => -2 * at(Object.values(values).map((own) => own[i])).logLikelihood);
  assert.ok(rise.length > 10 && Math.max(...rise) > 9);
  rise.forEach((own, i) => {
    const exact = costs[i] - costs[rise.indexOf(0)];
    assert.ok(Math.abs(own - exact) < 0.2 + 0.05 * exact, `${own}, not ${exact}`);
  });
});

Deno.test("the command prints and writes a profile, resumes it, and clears it at a restart", () =>
  inTemporaryFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/two.json`, JSON.stringify(TWO_BANDS));
    const run = (...words) => succeeds(cli(folder, "fit", ...words, "--workers", 1));
    const { out } = await run("two.json", "--starts", 1, "--profile", SCALE),
      read = (name) => Deno.readTextFileSync(`${folder}/two-fit/${name}`);
    assert.match(out, /refitted to minimise χ²[^]*observations.V.scale +χ² +Δχ²/);
    assert.match(read("report.html"), /id="profile-1"/);
    const table = read("profile.ecsv"),
      station = `${folder}/two-fit/work/profile-1-1-0-0.json`,
      { mtime } = Deno.statSync(station);
    assert.match(table, /^profile chiSquared rise blob.electrons.density observations.V.scale$/m);
    await run("two-fit", "--no-report");
    assert.deepEqual([read("profile.ecsv"), Deno.statSync(station).mtime], [table, mtime]);
    await run("two.json", "--starts", 1, "--restart", "--no-report");
    for (const path of [station, `${folder}/two-fit/profile.ecsv`]) assert.throws(() => Deno.statSync(path));
  }));
