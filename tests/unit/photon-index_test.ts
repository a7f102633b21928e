// @ts-nocheck: tests carry no type annotations
// The photon index of a band: its definition, its light curve, its column in a file, and its place in a fit.
import { DataTerm } from "../../lib/inference/knots/data-term.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { observedTable } from "../../lib/io/result-tables.ts";
import { formatTable } from "../../lib/io/table.ts";
import { foregroundTransmission } from "../../lib/observer/foreground.ts";
import { Readout } from "../../lib/observer/readout.ts";
import { describeFlares, describeSetup, parseData, simulate } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { near } from "../support/helpers.ts";

const KEV = 2.417989242e17, X_RAYS = { from: 0.3 * KEV, to: 10 * KEV }, measure = "photonIndex";

/** Frequencies that are even in ln ν across the X-ray band. */
const EVEN = Array.from({ length: 2000 }, (_, i) => X_RAYS.from * (X_RAYS.to / X_RAYS.from) ** ((i + 0.5) / 2000));
/** The index of a straight line through ν F_ν at those frequencies. */
function regressed(spectrum) {
  const x = EVEN.map((nu) => Math.log(nu / Math.sqrt(X_RAYS.from * X_RAYS.to)));
  return 2 -
    x.reduce((sum, own, i) => sum + own * Math.log(spectrum[i]), 0) / x.reduce((sum, own) => sum + own ** 2, 0);
}

Deno.test("the index is that of the best power law, evenly in ln ν, also behind gas", () => {
  const readout = new Readout([{ band: X_RAYS, measure, windows: [] }]);
  const indexOf = (spectrum, foreground = {}) =>
    readout.values(readout.exposures.map(({ band: { at } }) => spectrum(at) / at), foreground)[0];
  near(indexOf((nu) => nu ** -0.7), 2.7, 1e-12);
  // A log-parabola has the slope that it has at the band's centre.
  near(indexOf((nu) => Math.exp(-0.2 * Math.log(nu / KEV) ** 2)), 2 + 0.4 * Math.log(Math.sqrt(3)), 1e-12);
  const twoHumps = (nu) => (nu / KEV) ** -1.5 * Math.exp(-nu / KEV / 3) + 0.1 * (nu / KEV) ** 0.4,
    gas = { columnDensity: 1e21 };
  near(indexOf(twoHumps), regressed(EVEN.map(twoHumps)), 2e-4);
  near(indexOf(twoHumps, gas), regressed(EVEN.map((nu) => twoHumps(nu) * foregroundTransmission(gas, nu))), 3e-4);
  for (const ended of [() => 0, (nu) => Number(nu < KEV)]) assert.ok(indexOf(ended) > 10 && indexOf(ended) <= 100);
});

const FLARE = {
  clock: "obs",
  epoch: 60000,
  accuracy: "draft",
  source: { redshift: 0.05, doppler: 20 },
  blob: { radius: 1e16, magneticField: 0.1 },
  stages: [{
    duration: "2 d",
    injection: {
      luminosity: 1e39,
      stop: "1 d",
      spectrum: { shape: "cutoffPowerLaw", index: 2.2, gammaMin: 1e3, gammaCut: 3e5, gammaMax: 5e6 },
    },
  }],
  lightCurves: [{ ...X_RAYS, measure }, X_RAYS],
};

Deno.test("a light curve of indices follows the spectra, and leaves out times without light", async () => {
  const result = await simulate(FLARE), [asked] = result.scenario.lightCurves, times = ["0.2 d", "1.5 d"];
  const { flux, unit, components } = result.lightCurve({ ...asked, times });
  times.forEach((time, i) => near(flux[i], regressed(result.spectrum({ time, frequencies: EVEN }).total), 2e-3));
  assert.ok(flux[1] > flux[0] + 0.3, "cooling softens the spectrum");
  assert.deepEqual([unit, components], ["", {}]);
  const whole = result.lightCurve(asked);
  assert.ok(whole.time[0] > 0 && whole.flux.length === whole.time.length && whole.flux.every(Number.isFinite));
  assert.match(whole.warnings.join(), /no photon index, at 1 of the \d+ times.* left out/);
  assert.throws(() => result.lightCurve({ ...asked, times: [0] }), /no light, and so no photon index/);
  assert.throws(() => result.lightCurve({ at: KEV, measure }), /photonIndex needs a band/);
  assert.deepEqual(describeFlares(result).map(({ name }) => name), ["0.3 keV to 10 keV"]);
});

const REPOSITORY = `MET,TS,Photon Flux [0.1-100 GeV](photons cm-2 s-1),Photon Flux Error,Photon Index,Photon Index Error
300000001,120,2e-7,3e-8,-1.8,0.1
300604801,1,< 9e-8,-,-,-
301209601,90,1e-7,2e-8,-2.1,0.2
301814401,80,1e-7,2e-8,-2,-
`;
const indicesIn = async (text, options = { measure }) =>
  (await parseData(text, options)).points.map(({ flux, errorLow, errorHigh }) =>
    [flux, errorLow, errorHigh].map((value) => Number(value.toFixed(4)))
  );

Deno.test("the index is read from Fermi's and Swift's files, with its sign, errors and band", async () => {
  const data = await parseData(REPOSITORY, { measure }), right = [[1.8, 0.1, 0.1], [2.1, 0.2, 0.2]];
  assert.deepEqual(await indicesIn(REPOSITORY), right);
  assert.deepEqual(await indicesIn(REPOSITORY, { fluxColumn: "Photon Index" }), right);
  assert.deepEqual([data.measure, Math.round(data.from / KEV), Math.round(data.to / KEV)], [measure, 1e5, 1e8]);
  assert.match(data.notes.join(), /is negative.* 1 row without a photon index.* 1 row whose index has no error/);
  assert.doesNotMatch(data.notes.join(), /Warning/);
  const again = await parseData(formatTable(observedTable(data), "ecsv"));
  assert.deepEqual({ ...again, notes: [] }, { ...data, notes: [] });

  const json = (interval) =>
    JSON.stringify({
      flux: [[3e8, 2e-7], [3.1e8, 1e-7]],
      flux_upper_limits: [],
      photon_index: [[3e8, 2.2], [3.1e8, 2.2]],
      photon_index_interval: [[3e8, ...interval], [3.1e8, ...interval]],
    });
  assert.deepEqual((await indicesIn(json([2.5, 2.1])))[0], [2.2, 0.1, 0.3]);
  assert.match(
    (await parseData(json([2.2, 2.2]), { measure })).notes.join(),
    /Warning: .* 2.2 in every row, with no error, so the index was held fixed/,
  );

  const swift =
    "MJD flux flux_err Gamma Gamma_neg Gamma_pos\n57000 1e-11 1e-12 2.4 -0.1 0.2\n57001 2e-11 1e-12 2.2 -0.1 0.1";
  assert.deepEqual((await indicesIn(swift))[0], [2.4, 0.1, 0.2]);
  assert.deepEqual(await indicesIn("mjd,index,index_errn,index_errp\n57000,-3.5,0.1,0.3"), [[3.5, 0.3, 0.1]]);
  assert.deepEqual(await indicesIn("mjd,PhoIndex,PhoIndex err (90%)\n57000,2,0.16449"), [[2, 0.1, 0.1]]);
  await assert.rejects(indicesIn("index,mjd,flux,error\n1,57000,3,1\n2,57001,4,1"), /is clearly the photon index/);
  const energyIndex = await parseData("mjd,spectral_index,spectral_index_err\n57000,0.6,0.1", { measure });
  assert.match(energyIndex.notes.join(), /Warning: .* not the index of F_ν/);
});

const indices = (points) => ({ kind: "lightCurve", measure, ...X_RAYS, points });

Deno.test("a scale on an index, and an index of data that are fluxes, are refused", () => {
  const data = indices([{ time: 60000, flux: 2 }]), setup = (own) => describeSetup({ ...FLARE, observations: [own] });
  assert.throws(() => setup({ data, scale: 2 }), /scale: has no effect on a photon index/);
  assert.throws(() => setup({ data: { ...data, measure: "energyFlux" }, measure }), /measure: photonIndex needs/);
});

Deno.test("the search for a flicker's knots gets the true slopes of indices and dimmed fluxes", () => {
  const points = (flux) => [0.5, 1].map((day) => ({ time: 60000 + day, flux, errorLow: flux / 20 }));
  const problem = new Problem({
    ...FLARE,
    observations: [
      { data: indices(points(2)), scatter: { rms: 0.02, timescale: "1 d" } },
      { data: { ...indices(points(1e-11)), measure: "energyFlux" }, columnDensity: 1e21, scale: 2 },
      { data: { kind: "lightCurve", measure: "jansky", at: 5e14, points: points(1e-3) }, reddening: 0.2 },
    ],
    fit: { free: { "blob.magneticField": { from: 0.01, to: 1 } } },
  });
  const fluxes = problem.fluxesAt([0.1], 0), calibrations = problem.calibrationsAt([0.1]);
  const termsAt = (light) => problem.dataSets.map((dataSet, set) => new DataTerm(dataSet, light, calibrations[set]));
  const costAt = (light) => termsAt(light).reduce((sum, { cost }) => sum + cost, 0);
  const slopes = new Float64Array(fluxes.length);
  for (const term of termsAt(fluxes)) term.writeSlopes(slopes);
  fluxes.forEach((flux, k) => {
    const [up, down] = [1.001, 0.999].map((factor) => costAt(fluxes.with(k, flux * factor)));
    assert.ok(Math.abs(slopes[k] * flux - (up - down) / 0.004) < 1e-3 * Math.abs(slopes[k] * flux) + 1e-6, `${k}`);
  });
});
