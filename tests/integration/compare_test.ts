// @ts-nocheck: tests carry no type annotations
import { cpSync } from "node:fs";
import { compare, fit, renderReport } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { observeFlare, rankCauses } from "../support/flare-causes.ts";
import { DENSITY, lightCurve, planned, QUICKLY, spectrum } from "../support/frozen-fit.ts";
import { cli, HOSTILE, inTemporaryFolder, near, refuses, ROOT, succeeds } from "../support/helpers.ts";

const read = Deno.readTextFileSync, STORED = `${ROOT}fixtures/compatibility`;
const chartsOf = (page) => Object.values(JSON.parse(/id="payload">(.*)<\/script>/.exec(page)[1]).charts).flat();

Deno.test("the field is picked as the cause of a flare that it made, and the page shows every model", async () => {
  const observations = await observeFlare("magneticField", 0.05, 1);
  const ranking = await rankCauses(observations, { sample: true, starts: 2, chains: 2, workers: 1 });
  assert.deepEqual([ranking.rankedBy, ranking.preferred], ["evidence", "magneticField"]);
  assert.match(ranking.verdict, /strongly/);
  const charts = chartsOf(await renderReport(ranking));
  assert.equal(charts.length, 3);
  charts.forEach(({ lines, residuals }, set) => {
    assert.equal(new Set(lines.map(({ color }) => color)).size, 3);
    for (const { name, dataSets } of ranking.fits) {
      const [line, { color, points }] = [lines, residuals].map((all) => all.find(({ label }) => label === name));
      assert.equal(color, line.color);
      near(points.reduce((sum, { y }) => sum + y * y, 0), dataSets[set].chiSquared, 1e-4);
    }
  });
});

Deno.test("a prior that is narrowed by the stated factor brings its fit level", async () => {
  const observations = [{ data: lightCurve([0.9, 1.1, 1, 1].map((flux) => ({ flux, error: 0.02 }))) }];
  const within = (decades) =>
    fit(planned(observations, { [DENSITY]: { from: 100 / 10 ** decades, to: 100 * 10 ** decades, prior: "log" } }), {
      ...QUICKLY,
      sample: true,
    });
  const { fits: [narrow, wide], warnings } = await compare({ wide: await within(4), narrow: await within(0.04) });
  assert.equal(narrow.name, "narrow");
  near(wide.priorFactors.narrowed, 100, 0.2);
  assert.match(warnings.join(), /rests on a prior's width.*wide's prior on blob.electrons.density were about/);
});

Deno.test("the page has the files' own errors and the hidden points, and names stay text", async () => {
  const points = [0.9, 1.1, 1.2, 0.8].map((flux) => ({ flux, error: 0.1 })), curve = lightCurve(points);
  const fitted = (rest) => {
    const scenario = planned([{ name: HOSTILE, data: curve, ...rest }, { data: spectrum([1e13, 1e15]) }]);
    return fit({ ...scenario, fit: { ...scenario.fit, holdOut: [{ dates: [[60002.5, 60005]] }] } }, QUICKLY);
  };
  const noisy = await fitted({ systematic: 0.3, scatter: { rms: 0.2 } });
  const page = await renderReport(await compare({ [HOSTILE]: noisy, "50% & more": await fitted() }));
  assert.ok(!page.includes("<img src=x"));
  assert.match(page, /<h2>Hidden data[^]*score [^]*score /);
  assert.match(page, /50\\% \\&#38; more/);
  const [{ points: [shown, hidden], residuals }, sed] = chartsOf(page);
  near(shown.points[0].high - shown.points[0].y, curve.points[0].errorHigh, 1e-6);
  assert.deepEqual([hidden.points.length, residuals[0].points.length, sed.lines.length], [2, 2, 2]);
});

Deno.test("compare ranks folders of both formats, changes neither, and explains those that it cannot read", () =>
  inTemporaryFolder(async (folder) => {
    const [old, fresh] = ["old", "new"].map((name) => `${folder}/${name}`);
    cpSync(`${STORED}/fit-format-1-finished`, old, { recursive: true });
    cpSync(`${STORED}/fit-format-1`, fresh, { recursive: true });
    await refuses(() => compare([old, fresh]), /new has not finished. Finish it with: flarewake fit /);
    await refuses(() => compare([old, folder]), /is not the folder of a fit/);
    await succeeds(cli(folder, "fit", "new", "--no-report", "--workers", 1));
    const { out, err } = await succeeds(cli(folder, "compare", "old", "new/"));
    assert.match(out, /cannot tell (old and new|new and old) apart/);
    assert.match(err, /by BIC, because there is no evidence for old/);
    assert.doesNotMatch(err, /recorded/);
    const { generator: _, ...stored } = JSON.parse(read(`${folder}/ranking-out/ranking.json`));
    assert.deepEqual(stored, JSON.parse(JSON.stringify(await compare([old, fresh]))));
    near(stored.fits[0].bic, stored.fits[1].bic, 1e-4);
    assert.match(read(`${folder}/ranking-out/ranking.tex`), /^free parameters & 2 & 2 \\\\$/m);
    assert.equal(chartsOf(read(`${folder}/ranking-out/ranking.html`))[0].lines.length, 2);
    await succeeds(cli(folder, "compare", "old", "new", "--no-report"));
    assert.equal(read(`${old}/fit-plan.json`), read(`${STORED}/fit-format-1-finished/fit-plan.json`));

    const summary = JSON.parse(read(`${old}/fit.json`));
    Deno.writeTextFileSync(`${old}/fit.json`, JSON.stringify({ ...summary, chiSquared: 9 }));
    assert.match((await compare([old, fresh])).warnings[0], /old recorded χ² 9.0, but its run now gives 0.0/);
    Deno.writeTextFileSync(`${old}/fit.json`, JSON.stringify({ ...summary, logLikelihood: null }));
    await refuses(() => compare([old, fresh]), /fit.json is damaged/);
  }));
