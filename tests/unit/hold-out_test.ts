// @ts-nocheck: tests carry no type annotations
import { parseHoldOut } from "../../lib/commands/hold-out-flag.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { fit, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { fewKnots } from "../support/few-knots.ts";
import { DENSITY, lightAt, lightCurve, planned, QUICKLY } from "../support/frozen-fit.ts";
import { near, refuses } from "../support/helpers.ts";

const hiding = (scenario, ...holdOut) => withChanges(scenario, { "fit.holdOut": holdOut });

Deno.test("--hold-out names an observation, dates, or both", async () => {
  assert.deepEqual(parseHoldOut("15 GHz"), { observation: "15 GHz" });
  assert.deepEqual(parseHoldOut("55000..55300.5"), { dates: [[55000, 55300.5]] });
  assert.deepEqual(parseHoldOut("a:b:MJD 1..2, 3..4"), { observation: "a:b", dates: [[1, 2], [3, 4]] });
  assert.deepEqual(parseHoldOut("x.csv:2000-01-01T12:00..2000-01-02T06:00:00"), {
    observation: "x.csv",
    dates: [[51544.5, 51545.25]],
  });
  assert.deepEqual(parseHoldOut("LAT30:1..2"), { observation: "LAT30", dates: [[1, 2]] });
  assert.deepEqual(parseHoldOut("2000-01-01 12:00..2000-01-02T08:00+02:00"), { dates: [[51544.5, 51545.25]] });
  await refuses(() => parseHoldOut("radio:1..2..3"), /--hold-out "radio:1..2..3": expected FROM..TO/);
  await refuses(() => parseHoldOut("radio:soon..2"), /--hold-out "radio:soon..2": expected/);
});

Deno.test("hidden points leave the fit, and a hidden observation's calibration is held", async () => {
  const scenario = withChanges(fewKnots("stream", [0, 0, 0, 0, 0]), {
    "fit.free.observations.optical.scale": { from: 0.5, to: 2 },
  });
  const counts = (sets) => sets.map(({ points }) => points.length);
  const byDate = new Problem(hiding(scenario, { dates: [[60001, 60002]] }));
  assert.deepEqual([counts(byDate.dataSets), counts(byDate.hiddenSets), byDate.parameters.length], [[6, 6], [2, 2], 2]);
  const byName = new Problem(hiding(scenario, { observation: "optical" }, { observation: 0, dates: [[60003, 60005]] }));
  assert.deepEqual([counts(byName.dataSets), counts(byName.hiddenSets), byName.parameters.length], [[6, 0], [2, 8], 1]);
  for (
    const [items, pattern] of [
      [[{ observation: "opticle" }], /^fit.holdOut\[0\].observation: .*optical/],
      [[{}], /^fit.holdOut\[0\]: expected an observation, dates, or both/],
      [[{ dates: [[50000, 50001]] }], /^fit.holdOut\[0\]: no point lies within these dates/],
      [[{ dates: [[60002, 60001]] }], /^fit.holdOut\[0\].dates\[0\]: MJD 60001 is before MJD 60002/],
      [[{ observation: 0 }, { observation: 1 }], /^fit.holdOut: every point is hidden/],
      [[{ band: "optical" }], /^fit.holdOut\[0\].band: unknown key/],
    ]
  ) await refuses(() => new Problem(hiding(scenario, ...items)), pattern);
});

Deno.test("a constant model predicts the mean of the fitted points, and its score and χ² are exact", async () => {
  const fluxes = [1, 1.2, 0.8, 1, 1.5, 1.1, 1.3], light = lightAt(1e14);
  const data = lightCurve(fluxes.map((flux, i) => ({ time: 60001 + i, flux, error: 0.1 })));
  const found = await fit(hiding(planned([{ name: "infrared", data }]), { dates: [[60004.5, 60010]] }), QUICKLY);
  const [{ name, points, score, miss, variation, chiSquared }] = found.heldOut;
  assert.deepEqual([name, points, found.points, found.degreesOfFreedom], ["infrared", 3, 4, 3]);
  near(found.parameters[DENSITY].best, 100, 1e-3);
  near(miss, light * Math.sqrt(0.35 / 3), 1e-3);
  near(variation, light * Math.sqrt(0.08 / 3), 1e-3);
  near(score, 1 - 0.35 / 0.08, 1e-2);
  // The mean of four points has a quarter of one's variance.
  near(chiSquared, 0.35 / (0.01 * 1.25), 0.03);
  assert.match(found.warnings.join("\n"), /infrared: the fit predicts the hidden points no better than their own mean/);
});
