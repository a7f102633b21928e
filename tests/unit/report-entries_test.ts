// @ts-nocheck: tests carry no type annotations
/** What a page makes of typed entries, and what its boxes, pointer and downloads say. */
import { formatTable } from "../../lib/io/table.ts";
import { parseBand } from "../../lib/scenario/bands.ts";
import { parseHTML } from "../../lib/deps/dom.ts";
import { fit, likelihood, renderReport, simulate, withChanges } from "../../mod.ts";
import { pointSets } from "../../reports/charts/measurements.ts";
import { fileStem, readingOf } from "../../reports/charts/reading.ts";
import { chartRows, chartTable } from "../../reports/charts/spec.ts";
import { fitData } from "../../reports/fit/fit-data.ts";
import { verdictOn } from "../../reports/fit/trial-text.ts";
import { trialsOf } from "../../reports/fit/trials.ts";
import { spanFor } from "../../reports/slider-span.ts";
import { valuesInUse } from "../../reports/values-in-use.ts";
import { assert } from "../support/deps.ts";
import { DAY, near, refuses } from "../support/helpers.ts";
import { TWO_FLARES } from "../support/two-flares.ts";

const KEV = 2.417989242e17, PULSE = "stages.0.injection.profile.pulses.0.time";

Deno.test("a typed band's first number shares the unit of the second", async () => {
  const alike = [
    "2 to 10 keV",
    "2-10 keV",
    "2–10keV",
    "2 - 10 keV",
    "2..10 keV",
    "2keV-10keV",
    "2to10keV",
    "2000 eV to 1e-2 MeV",
    "2e-3-1e-2 MeV",
    " 2 TO 10 keV ",
  ];
  for (const text of alike) {
    const { from, to } = parseBand(text);
    near(from, 2 * KEV, 1e-9);
    near(to, 10 * KEV, 1e-9);
  }
  assert.deepEqual(["86 GHz", "5e14", "1e14-1e15"].map(parseBand), [{ at: 86e9 }, { at: 5e14 }, {
    from: 1e14,
    to: 1e15,
  }]);
  for (const text of ["", "2 keV to 10", "1-2-3 keV", "2 to"]) await refuses(() => parseBand(text), /such as 86 GHz/);
  await refuses(() => parseBand("10-2 keV"), /from low to high/);
  await refuses(() => parseBand("2-10 Jy"), /unit of flux density/);
});

Deno.test("the boxes' values are those in use: an inherited δ, and a date as its time", () => {
  const paths = ["source.doppler", "otherBlobs[0].source.doppler", PULSE];
  const used = (changes) => Object.values(valuesInUse(withChanges(TWO_FLARES, changes), paths));
  assert.deepEqual(used({ "source.doppler": "30", [PULSE]: "MJD 60001.5" }), [30, 30, 1.5 * DAY]);
  assert.deepEqual(used({ "otherBlobs.0.source.doppler": 5, [PULSE]: "2023-02-27" }), [20, 5, 2 * DAY]);
});

Deno.test("a slider's span moves to a value outside it, within the bounds", () => {
  const linear = { range: [4, 6], bounds: [0, 20], log: false }, log = { range: [1, 100], bounds: [0, 1e6], log: true };
  assert.deepEqual([5.5, 12, 19.5].map((value) => spanFor(linear, value)), [[4, 6], [11, 13], [18.5, 20]]);
  assert.deepEqual([1e4, 0].map((value) => spanFor(log, value)), [[1e3, 1e5], [1, 100]]);
});

Deno.test("the pointer gives errors and bins, calls a limit a limit, and tells close dates apart", () => {
  const readings = (x, times, half) => {
    const [a, b, c] = times.map((at) => ({ at, flux: 2, bin: half && [at - half, at + half] }));
    const points = [{ ...a, errorLow: 0.1, errorHigh: 0.1 }, { ...b, errorLow: 0.1, errorHigh: 0.3 }, {
      ...c,
      errorHigh: 1,
      upperLimit: true,
    }];
    const spec = { x, y: { label: "Fν", unit: "Jy" }, lines: [], points: pointSets("data", points, Number) };
    return chartRows(spec).map((row, _, rows) => readingOf(spec, rows, row).slice(1));
  };
  const dates = { label: "Date", unit: "MJD" };
  assert.deepEqual(readings(dates, [53944.0012, 53944.0026, 53944.004], 0.0007), [
    ["Date: 53944.0012 MJD", "Bin: 53944.0005 to 53944.0019 MJD", "Fν: 2 ± 0.1 Jy"],
    ["Date: 53944.0026 MJD", "Bin: 53944.0019 to 53944.0033 MJD", "Fν: 2 +0.3 −0.1 Jy"],
    ["Date: 53944.004 MJD", "Bin: 53944.0033 to 53944.0047 MJD", "Fν, upper limit: < 2 Jy"],
  ]);
  for (const [x, start] of [[dates, 60000], [{ label: "Observed time", unit: "d" }, 300]]) {
    assert.equal(new Set(readings(x, [1, 2, 3].map((seconds) => start + seconds / DAY)).map(([when]) => when)).size, 3);
  }
});

Deno.test("a download names its band, in its file name and in its table", () => {
  const axis = { label: "x" }, lines = [{ label: "model", x: [1], y: [2] }];
  const spec = { id: "light-curve-2", title: "../soft: 0.3 keV to 2 keV", x: axis, y: axis, lines };
  assert.equal(fileStem(spec), "light-curve-2-soft-0.3-keV-to-2-keV");
  assert.equal(fileStem({ id: "a", title: "R: 4.68×10¹⁴ Hz" }), "a-R-4.68e14-Hz");
  assert.match(formatTable(chartTable(spec), "csv"), /^model,"..\/soft: 0.3 keV to 2 keV",1,2$/m);
});

Deno.test("a data page gives fluxes that are integrated over their bins their own unit", async () => {
  const points = [{ frequency: 2e23, frequencyMin: 1e23, frequencyMax: 4e23, flux: 1e-7, time: 60000.5 }];
  const { document } = parseHTML(await renderReport({ kind: "spectrum", integrated: "photonFlux", points, notes: [] }));
  const [chart] = JSON.parse(document.querySelector("#payload").textContent).charts[0], rows = chartRows(chart);
  assert.deepEqual(readingOf(chart, rows, rows[0]).slice(-2), ["Date: 60000.5 MJD", "Flux in each bin: 10⁻⁷ cm⁻² s⁻¹"]);
});

Deno.test("a fit's boxes take dates and flux units, and wider errors do not pass for a better fit", async () => {
  const model = withChanges(TWO_FLARES, { otherBlobs: null }), band = { at: 5e14, measure: "jansky" };
  const days = [0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6];
  const { flux } = (await simulate(model)).lightCurve({
    ...band,
    lightCrossing: true,
    times: days.map((d) => d * DAY),
  });
  const points = days.map((day, i) => (
    { time: 60000 + day, flux: (flux[i] + 1e-3) * (i % 2 ? 1.1 : 0.9), errorLow: 2e-5, errorHigh: 2e-5 }
  ));
  const found = await fit({
    ...model,
    observations: [{ data: { kind: "lightCurve", ...band, points }, offset: "1 mJy", systematic: 0.1 }],
    fit: {
      free: {
        [PULSE]: { from: "0.8 d", to: "1.3 d" },
        "observations.0.offset": { from: 0, to: "3 mJy" },
        "observations.0.systematic": { from: 0.01, to: 1 },
      },
    },
  }, { starts: 1, workers: 1 });
  const data = fitData(found), trialAt = trialsOf({ ...data, scenario: found.scenario }), best = data.bestLight.values;
  trialAt(["MJD 60001.25", "2 mJy", 0.1]).values.forEach((value, k) => near(value, [1.25 * DAY, 2e-3, 0.1][k], 1e-9));
  near(trialAt(best.with(0, "2023-02-26T03:00")).values[0], 1.125 * DAY, 1e-9);
  await refuses(() => trialAt(best.with(0, "MJD 60002")), /expected 0.8 to 1.3 d; found 2/);
  await refuses(() => trialAt(best.with(1, "2 keV")), /unit of frequency/);

  const wide = trialAt(best.with(2, 0.5)), at = likelihood(found.scenario);
  assert.ok(wide.chiSquared < found.chiSquared / 5);
  near(wide.cost - data.best.cost, 2 * (at(best).logLikelihood - at(wide.values).logLikelihood), 0.02);
  assert.match(verdictOn(wide, data.best), /worse than the best fit by \d\d\.\d/);
  assert.match(verdictOn(trialAt(best), data.best), /0.0 above the best fit's/);
});
