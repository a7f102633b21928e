// @ts-nocheck: tests carry no type annotations
import { flickersOf } from "../../lib/scenario/flicker.ts";
import { resolveScenario } from "../../lib/scenario/resolve.ts";
import { simulate, withChanges } from "../../mod.ts";
import { responsesOf } from "../../reports/fit/responses.ts";
import { assert } from "../support/deps.ts";
import { CROSSING, ESCAPE, escapingZone } from "../support/escaping-zone.ts";
import { DAY, near } from "../support/helpers.ts";

/** It rests at zero, so that each driver's mean is the scenario's own value. */
const flicker = { step: "500 d", values: [0, 0] };

function responses(given, ...frequencies) {
  const scenario = resolveScenario(given), bands = frequencies.map((at) => ({ band: { at }, measure: "energyFlux" }));
  return responsesOf(scenario, flickersOf(scenario), bands);
}

Deno.test("light follows an injection by the escape time and R/c, on either clock", () => {
  for (const [clock, duration] of [["obs", "20 d"], ["blob", "400 d"]]) {
    const [{ bands: [optical, ssc] }] = responses({ ...escapingZone({ flicker }, duration), clock }, 1e14, 1e21);
    near(optical.meanLag, ESCAPE + CROSSING, 0.01);
    near(optical.sensitivity, 1, 0.01);
    near(ssc.sensitivity, 2, 0.01);
    assert.equal(optical.cutOff, false);
  }
  const [{ bands: [short] }] = responses(escapingZone({ flicker }, "1.5 d"), 1e14);
  assert.equal(short.cutOff, true);
});

Deno.test("the field and δ change a power law's light by their known powers, and the field acts over 2 R/c", () => {
  const [field, doppler] = responses(
    withChanges(escapingZone(), {
      "source.lorentzFactor": 30,
      "stages.0.magneticField": { profile: { flicker } },
      "stages.0.doppler": { profile: { flicker } },
    }),
    1e13,
  ).map(({ bands }) => bands[0]);
  near(field.sensitivity, (2.2 + 1) / 2, 0.02);
  near(field.meanLag, CROSSING, 0.02);
  // A sphere's slices weigh 1 − z², which is at half its peak at z = ±1/√2.
  near(field.width, Math.SQRT2 * CROSSING, 0.02);
  near(doppler.sensitivity, 3 + (2.2 - 1) / 2, 0.03);
});

Deno.test("a stream's response to its rate is one blob's light curve, and a steady band has none", async () => {
  const blob = withChanges(escapingZone(undefined, "8 d"), {
    "blob.electrons": null,
    "stages.0.injection.stop": "1 d",
  });
  const stream = { interval: "1 d", duration: "5 d", profile: { flicker } };
  const [{ lags, bands: [optical, dark] }] = responses({ ...blob, stream }, 1e14, 1e30);
  const times = lags.filter((lag) => lag > 0 && lag < 7 * DAY);
  const { flux } = (await simulate(blob)).lightCurve({ at: 1e14, times, lightCrossing: true }),
    peak = Math.max(...flux);
  times.forEach((lag, i) => assert.ok(Math.abs(optical.change[lags.indexOf(lag)] - flux[i] / peak) < 0.015));
  near(optical.meanLag, DAY / 2 + ESCAPE + CROSSING, 0.01);
  near(optical.sensitivity, 1, 0.01);
  assert.deepEqual(dark.change, []);
});
