// @ts-nocheck: tests carry no type annotations
// Observations in a scenario: what is selected, and what the model is compared with.
import { datesIn } from "../../lib/commands/data-flags.ts";
import { observedPoints } from "../../lib/scenario/observed-points.ts";
import { resolveScenario } from "../../lib/scenario/resolve.ts";
import {
  decodeSnapshot,
  describeSetup,
  encodeSnapshot,
  example,
  loadData,
  loadScenario,
  parseData,
  simulate,
  withChanges,
} from "../../mod.ts";
import { overlaysOf } from "../../reports/overlays.ts";
import { assert } from "../support/deps.ts";
import { DAY, near, refuses, ROOT } from "../support/helpers.ts";

const FOLDER = `${ROOT}fixtures/formats`, weekly = await loadScenario(`${FOLDER}/weekly-bin.yaml`);
const [both, crab, dated, binned] = await Promise.all(
  ["two-frequencies.csv", "crab.ecsv", "flag-column.csv", "integrated-energy-flux.ecsv"].map((name) =>
    loadData(`${FOLDER}/${name}`)
  ),
);
const undated = await parseData("nu (Hz),nuFnu,error\n1e10,1e-13,1e-14\n1e15,1e-11,1e-12\n1e18,1e-11,1e-12");

function pointsOf(observation, epoch) {
  const scenario = resolveScenario({ ...example("fading-blob"), epoch, observations: [observation] });
  return observedPoints(scenario.observations[0], epoch);
}
const daysOf = (points) => points.map(({ windows }) => windows.map((window) => window.map((time) => time / DAY)));

Deno.test("each point comes with its band, its measure and its windows", () => {
  const picked = pointsOf({ data: both, at: "230 GHz", dates: [[58005, 58020]] }, 58000);
  assert.deepEqual(picked.map(({ flux, band, measure }) => [flux, band, measure]), [[6, { at: 230e9 }, "jansky"]]);
  assert.deepEqual(daysOf(picked), [[[10, 10]]]);
  assert.deepEqual(pointsOf({ data: both, date: 58000.2 }, 58000).map(({ band }) => band.at), [5e9, 230e9]);
  assert.deepEqual(pointsOf({ data: dated, date: 56010 }, 56000).map(({ frequency }) => frequency), [2e17]);
  assert.deepEqual(pointsOf({ data: undated, from: 1e12, to: "1 keV" }).map(({ band }) => band), [{ at: 1e15 }]);
  assert.equal(
    pointsOf({ data: crab, measure: "photonFlux", from: "1 TeV", to: "9 TeV" }, 51000)[0].measure,
    "photonFlux",
  );
  const [{ flux, band, measure }] = pointsOf({ data: binned });
  near(flux, 4.60517018598809e-12, 1e-12);
  assert.deepEqual([measure, Object.keys(band)], ["energyFlux", ["from", "to"]]);
});

Deno.test("a spectrum is the mean over the scenario's dates, or else its file's, or else the run", () => {
  const own = { ...undated, dates: [[55001, 55002]] }, windows = (...args) => daysOf(pointsOf(...args))[0];
  assert.deepEqual(windows({ data: own }, 55000), [[1, 2]]);
  assert.deepEqual(windows({ data: own, dates: [[55007, 55008], [55003, 55005], [55004, 55006]] }, 55000), [[3, 6], [
    7,
    8,
  ]]);
  assert.deepEqual(windows({ data: own, date: 55003 }, 55000), [[3, 3]]);
  assert.deepEqual([windows({ data: own }), windows({ data: undated }, 55000)], [[], []]);
});

Deno.test("a flux above a threshold that varies is compared above each night's own", async () => {
  const data = await parseData("mjd,e_min (GeV),flux (cm-2 s-1)\n55000,200,1e-11\n55001,400,1e-11");
  const [low, high] = pointsOf({ data, to: "30 TeV" }, 55000).map(({ band }) => band);
  near(high.from / low.from, 2, 1e-12);
  near(high.to / low.from, 150, 1e-12);
  const [open] = pointsOf({ data }, 55000);
  near(open.band.to / open.band.from, 500, 1e-12, "up to 100 TeV by default");
  const xRays = await parseData("mjd,e_min (keV),flux (cm-2 s-1)\n55000,2,1e-3\n55001,2,1e-3");
  await refuses(() => pointsOf({ data: xRays }, 55000), /whole band. Give to/);
});

Deno.test("keys that do not suit the data are refused", async () => {
  const cases = [
    [{ data: crab, at: 1e26 }, /observations\[0\].measure: needed.*Crab.*proportional/],
    [{ data: both, measure: "photonFlux" }, /the file holds jansky/],
    [{ data: both, dates: [[58010, 58000]] }, /dates\[0\]: expected the earlier MJD first/],
    [{ data: undated, date: 1, dates: [[1, 2]] }, /either date or dates/],
    [{ data: undated, from: 1e20 }, /keep no point/],
    [{ data: undated, at: 1e15 }, /spectrum with no times/],
  ];
  for (const [observation, pattern] of cases) await refuses(() => pointsOf(observation, 58000), pattern);
  await refuses(() => pointsOf({ data: undated, dates: [[1, 2]] }), /epoch: needed/);
});

Deno.test("the report compares with the mean over each bin, also from a snapshot", async () => {
  const counts = await parseData(
    "tstart,tstop,rate,error\n55001,55001.5,2,0.1\n55001.5,55002,3,0.1\n55006,55009,1,0.1",
  );
  const others = [
    { data: undated, dates: [[55001, 55001.5], [55001.7, 55002.7]] },
    { data: counts, measure: "energyFlux", from: "2 keV", to: "10 keV" },
    { data: binned },
  ];
  const result = await decodeSnapshot(
    await encodeSnapshot(await simulate({ ...weekly, observations: [...weekly.observations, ...others] })),
  );
  const [week, spectrum, relative, integrated] = overlaysOf(result);
  near(week.points[0].model, 2.70e-8, 5e-3);
  const mean = (from, to) =>
    result.spectrum({ time: from * DAY, until: to * DAY, frequencies: [1e15], zone: "all", lightCrossing: true })
      .total[0];
  near(spectrum.points[1].model, (0.5 * mean(1, 1.5) + mean(1.7, 2.7)) / 1.5, 1e-6);
  assert.match(relative.note, /2 of 3 points.*no measure, and are multiplied by/);
  near(relative.points[0].flux + relative.points[1].flux, relative.points[0].model + relative.points[1].model, 0.05);
  near(integrated.points[0].flux, 1e-11, 1e-9);
});

Deno.test("an EBL table is applied at the source's redshift, and refused for another", async () => {
  const scenario = await loadScenario(`${FOLDER}/tev.yaml`),
    { parseEbl, withEblTable } = await import("../../lib/io/ebl.ts");
  const fluxWith = async (name, redshift = 0.03) => {
    const absorption = name && { ebl: await withEblTable({ file: name }, FOLDER) };
    return (await simulate(withChanges(scenario, { absorption, "source.redshift": redshift }))).lightCurve({
      at: "1 TeV",
    }).flux[0];
  };
  const clear = await fluxWith();
  for (const name of ["ebl-first-row.dat", "ebl-redshifts-label.dat", "ebl-log-energy.dat"]) {
    near(await fluxWith(name) / clear, Math.exp(-0.3), 1e-6, name);
  }
  await refuses(() => fluxWith("ebl-wrong-redshift.csv"), /covers redshift 0.5; found 0.03/);
  await refuses(() => fluxWith("ebl-intensity.dat"), /optical depths do not fall with energy/);
  const misprinted = { ebl: { table: await parseEbl("E (TeV),tau\n0.1,10.07\n0.2,1.71\n2,30") } };
  const { warnings } = (await simulate(withChanges(scenario, { absorption: misprinted }))).lightCurve({ at: "1 TeV" });
  assert.match(warnings.join(), /drops from 10.07 to 1.71 at 200 GeV/);
  // The table starts at z = 0.01, with a depth of 0.1.
  near(await fluxWith("ebl-log-energy.dat", 0.0043) / await fluxWith(undefined, 0.0043), Math.exp(-0.043), 1e-6);
});

Deno.test("an observation's dates may be written as dates, in a scenario and in a flag", () => {
  const observation = (keys) =>
    resolveScenario({ ...weekly, observations: [{ data: undated, ...keys }] }).observations[0];
  assert.deepEqual(observation({ dates: [["MJD 57786.25", "2017-02-02T12:00"]] }).dates, [[57786.25, 57786.5]]);
  assert.equal(observation({ date: "2017-02-02" }).date, 57786);
  assert.deepEqual(datesIn("2017-02-02T06:00:2017-02-03,MJD57790:2017-02-07T12:00:00,57795:57796"), [
    [57786.25, 57787],
    [57790, 57791.5],
    [57795, 57796],
  ]);
});

Deno.test("an offset is listed with the unit of its data", () => {
  const { parameters } = describeSetup({ ...weekly, observations: [{ data: undated, offset: 1e-13 }] });
  assert.equal(parameters.find(({ name }) => name === "observations[0].offset").unit, "erg/cm2/s");
});
