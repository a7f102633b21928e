// @ts-nocheck: tests carry no type annotations
// Fits of data behind dust and gas and of photon indices: frozen, flickering, held out, and on their pages.
import { foregroundTransmission } from "../../lib/observer/foreground.ts";
import { fit, simulate, withChanges } from "../../mod.ts";
import { curveData } from "../../reports/curve-data.ts";
import { fitData } from "../../reports/fit/fit-data.ts";
import { trialsOf } from "../../reports/fit/trials.ts";
import { overlaysOf } from "../../reports/overlays.ts";
import { quickCurves } from "../../reports/quick-curves.ts";
import { assert } from "../support/deps.ts";
import { near } from "../support/helpers.ts";

const KEV = 2.417989242e17, X_RAYS = { from: 0.3 * KEV, to: 10 * KEV }, QUICKLY = { workers: 1, starts: 2 };
const SOURCE = { epoch: 60000, source: { redshift: 0.05, doppler: 20 } };
const spectrum = { shape: "powerLaw", index: 2.6, gammaMin: 100, gammaMax: 1e8 };
const measured = (flux, error = flux / 100) => ({ flux, errorLow: error, errorHigh: error });
const curve = (measure, points) => ({ kind: "lightCurve", measure, ...X_RAYS, points });

/** The X-ray band in even steps of ln ν, and the energy flux of ν F_ν at those steps behind a foreground. */
const STEP = Math.log(X_RAYS.to / X_RAYS.from) / 500;
const frequencies = Array.from({ length: 500 }, (_, i) => X_RAYS.from * Math.exp((i + 0.5) * STEP));
const dimmedFlux = (light, foreground) =>
  light.reduce((sum, own, i) => sum + STEP * own * foregroundTransmission(foreground, frequencies[i]), 0);

Deno.test("a fit finds the reddening, a tied column density and the electrons' slope, and its page agrees", async () => {
  const frozen = { ...SOURCE, blob: { radius: 1e16, magneticField: 0.1, electrons: { density: 1, spectrum } } };
  const result = await simulate(frozen), truth = { reddening: 0.15, columnDensity: 8e20 };
  const lightAt = (frequencies) => result.spectrum({ time: 0, frequencies }).total;
  const points = [2e14, 5e14, 1.4e15, KEV].map((frequency) => ({
    frequency,
    ...measured(lightAt([frequency])[0] * foregroundTransmission(truth, frequency)),
  }));
  // Thin synchrotron light has Γ = (p + 1) / 2.
  const indices = curve("photonIndex", [0, 1, 2].map((day) => ({ time: 60000 + day, ...measured(1.8) })));
  const found = await fit({
    ...withChanges(frozen, { "blob.electrons.spectrum.index": 2.3 }),
    observations: [
      { name: "index", data: indices },
      {
        name: "band",
        data: curve("energyFlux", [{ time: 60000, ...measured(dimmedFlux(lightAt(frequencies), truth)) }]),
      },
      { name: "sed", data: { kind: "spectrum", points } },
    ],
    fit: {
      free: {
        "blob.electrons.spectrum.index": { from: 2, to: 3 },
        "observations.sed.reddening": { from: 0, to: 1 },
        "observations.sed.columnDensity": { from: "1e19 cm-2", to: 1e22 },
      },
      tied: { "observations.band.columnDensity": "observations.sed.columnDensity" },
      holdOut: [{ observation: "index", dates: [[60000.5, 60003]] }],
    },
  }, QUICKLY);
  const best = Object.values(found.parameters).map(({ best }) => best), [predicted] = found.heldOut;
  best.forEach((value, k) => near(value, [2.6, 0.15, 8e20][k], 0.005));
  assert.ok(found.chiSquared < 0.05 && predicted.points === 2 && predicted.chiSquared < 0.01);

  for (const { points } of overlaysOf(found.result)) for (const { model, flux } of points) near(model, flux, 0.003);
  const page = fitData(found), trial = trialsOf({ ...page, scenario: found.scenario });
  const band = page.overlays.findIndex(({ name }) => name === "band"), same = trial(best);
  page.overlays.forEach(({ line }, k) =>
    line.forEach((value, i) => assert.ok(Math.abs(same.lines[k][i] - value) <= 1e-4 * value))
  );
  assert.deepEqual(page.overlays.flatMap(({ points }) => points.map(({ row }) => row)), [0, 6, 7, 1, 2, 3, 4, 5]);
  const thicker = dimmedFlux(lightAt(frequencies), { columnDensity: 5e21 });
  near(trial(best.with(2, 5e21)).lines[band][0], thicker, 0.005);
});

const LIVING = { ...SOURCE, clock: "obs", accuracy: "draft" }, flicker = { rms: 0.4, timescale: "2 d", step: "1 d" };
const injection = {
  luminosity: 1e39,
  spectrum: { shape: "cutoffPowerLaw", index: 2.2, gammaMin: 1e3, gammaCut: 2e5, gammaMax: 3e6 },
};
const KNOTS = [0, 0.5, -0.4, 0.3, 0.6, -0.2, 0];
const FLICKERING = {
  zone: (flicker) => ({
    blob: { radius: 3e15, magneticField: 0.1, electrons: "steady" },
    stages: [{ duration: "6 d", escape: { crossings: 10 }, injection: { ...injection, profile: { flicker } } }],
  }),
  stream: (flicker) => ({
    blob: { radius: 3e15, magneticField: 0.1 },
    stages: [{ duration: "2 d", injection: { ...injection, stop: "0.3 d" } }],
    stream: { duration: "6 d", interval: "0.2 d", profile: { flicker } },
  }),
};

for (const [kind, keysOf] of Object.entries(FLICKERING)) {
  Deno.test(`the knots of a flickering ${kind} that absorbed fluxes give predict its photon indices`, async () => {
    const truth = await simulate({ ...LIVING, ...keysOf({ ...flicker, values: KNOTS }), lightCurves: [] });
    const days = Array.from({ length: 14 }, (_, i) => 0.3 + 0.4 * i), gas = { columnDensity: 1e21 };
    const view = { zone: "all", lightCrossing: true, times: days.map((day) => 86400 * day) };
    const dated = (values, error) => days.map((day, i) => ({ time: 60000 + day, ...measured(values[i], error) }));
    const fluxes = truth.spectra({ ...view, frequencies }).total.map((light) => dimmedFlux(light, gas));
    const indices = truth.lightCurve({ ...view, ...X_RAYS, measure: "photonIndex" }).flux;
    const found = await fit({
      ...LIVING,
      ...keysOf(flicker),
      observations: [
        { name: "index", data: curve("photonIndex", dated(indices, 0.005)) },
        { name: "flux", data: curve("energyFlux", dated(fluxes)), ...gas },
      ],
      fit: {
        free: { "blob.magneticField": { from: 0.05, to: 0.3 } },
        holdOut: [{ observation: "index", dates: [[60002, 60006]] }],
      },
    }, { ...QUICKLY, starts: 1 });
    near(found.parameters["blob.magneticField"].best, 0.1, 0.03);
    assert.ok(found.chiSquared < 3 && found.heldOut[0].score > 0.95, `${found.chiSquared} ${found.heldOut[0].score}`);
    assert.ok(fitData(found).bands.edges.flat(2).every(Number.isFinite));
  });
}

Deno.test("a run's page has the photon index that a light curve gives, also from the sliders' grid", async () => {
  const asked = { ...X_RAYS, measure: "photonIndex" }, blob = { radius: 3e15, magneticField: 0.1 };
  const scenario = { ...LIVING, blob, stages: [{ duration: "2 d", injection }], lightCurves: [asked] };
  const result = await simulate(scenario);
  for (const { curves, indexCurves: [{ time, index }] } of [curveData(result), quickCurves(scenario)]) {
    const k = time.length >> 1;
    near(index[k], result.lightCurve({ ...asked, lightCrossing: true, times: [time[k]] }).flux[0], 0.01);
    assert.deepEqual(curves, []);
  }
});
