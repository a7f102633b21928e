// @ts-nocheck: tests carry no type annotations
// EBL tables as XSPEC table models, by name and scaled, and a fit's warning if it has none.
import { parseEbl } from "../../lib/io/ebl.ts";
import { withoutFileContents } from "../../lib/scenario/file-contents.ts";
import { checkSweep } from "../../lib/sweep/sweep.ts";
import { likelihood, loadScenario, simulate, withChanges } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { inTemporaryFolder } from "../support/helpers.ts";

const TEV = 2.417989242e26;
/** A made-up optical depth, at an energy in TeV. */
const depth = (energy, z) => 8 * z * (1 + z) * energy ** 0.8;

/** A FITS file of binary tables, each given as its columns of single-precision numbers or arrays. */
function fitsOf(...tables) {
  const padded = (bytes, fill) =>
    [...bytes, ...new Array(-bytes.length % 2880 + 2880).fill(fill)].slice(0, Math.ceil(bytes.length / 2880) * 2880);
  const header = (cards) => {
    const lines = cards.map(([key, value]) =>
      `${key.padEnd(8)}= ${typeof value === "string" && value !== "T" ? `'${value}'` : value}`
    );
    return padded(new TextEncoder().encode([...lines, "END"].map((line) => line.padEnd(80)).join("")), 32);
  };
  const extension = (table) => {
    const columns = Object.values(table), rows = columns[0].map((_, row) => columns.flatMap((own) => own[row]));
    const view = new DataView(new ArrayBuffer(4 * rows.flat().length));
    rows.flat().forEach((value, i) => view.setFloat32(4 * i, value));
    const shape = { XTENSION: "BINTABLE", BITPIX: 8, NAXIS: 2, NAXIS1: 4 * rows[0].length, NAXIS2: rows.length };
    const fields = Object.keys(table).flatMap((
      name,
      k,
    ) => [[`TTYPE${k + 1}`, name], [`TFORM${k + 1}`, `${[columns[k][0]].flat().length}E`]]);
    return [
      ...header([...Object.entries(shape), ["TFIELDS", columns.length], ...fields]),
      ...padded(new Uint8Array(view.buffer), 0),
    ];
  };
  return Uint8Array.from([...header([["SIMPLE", "T"], ["BITPIX", 8], ["NAXIS", 0]]), ...tables.flatMap(extension)]);
}

const ENERGIES = Array.from({ length: 40 }, (_, i) => 0.01 * 1.25 ** i);
function tableModel(redshifts, share = (energy, z) => Math.exp(-depth(energy, z))) {
  return fitsOf(
    { ENERG_LO: ENERGIES.map((energy) => 1e9 * energy / 1.1), ENERG_HI: ENERGIES.map((energy) => 1.1e9 * energy) },
    { PARAMVAL: redshifts, INTPSPEC: redshifts.map((z) => ENERGIES.map((energy) => share(energy, z))) },
  );
}
const REDSHIFTS = Array.from({ length: 100 }, (_, k) => 0.01 * (k + 1));

const BLOB = {
  source: { redshift: 0.234, doppler: 20 },
  blob: {
    radius: 1e16,
    magneticField: 0.1,
    electrons: { density: 100, spectrum: { shape: "powerLaw", index: 2.4, gammaMin: 100, gammaMax: 1e6 } },
  },
};
const TESTED = [0.05, 0.3, 2], frequencies = TESTED.map((energy) => energy * TEV);
const lightOf = async (scenario) => (await simulate(scenario)).spectrum({ time: 0, frequencies }).total;

Deno.test("a table model is read as a file, thinned without loss, and scaled", async () => {
  await inTemporaryFolder(async (folder) => {
    // The last row repeats a redshift, and the deepest shares are zero in single precision.
    await Deno.writeFile(`${folder}/own.fits`, tableModel([...REDSHIFTS, 0.5]));
    await Deno.writeTextFile(
      `${folder}/a.json`,
      JSON.stringify({ ...BLOB, absorption: { ebl: { file: "own.fits" } } }),
    );
    const scenario = await loadScenario(`${folder}/a.json`), { table } = scenario.absorption.ebl;
    assert.ok(table.redshifts.length < 50 && table.opticalDepths.flat().every(Number.isFinite));
    const bare = await lightOf(BLOB);
    for (const scale of [undefined, 0, 1.7]) {
      const absorbed = await lightOf(withChanges(scenario, { "absorption.ebl.scale": scale }));
      TESTED.forEach((energy, i) => {
        const right = (scale ?? 1) * depth(energy, 0.234);
        assert.ok(Math.abs(Math.log(bare[i] / absorbed[i]) - right) < 0.004 * (1 + right), `${energy} TeV`);
      });
    }
  });
  await assert.rejects(parseEbl(tableModel([0.1, 0.2], depth)), /row 1 of SPECTRA: .* shares e\^−τ from 0 to 1/);
  await assert.rejects(parseEbl(tableModel([[0.1, 1], [0.2, 1]], () => 1)), /one parameter, the redshift/);
});

Deno.test("a named table must be the published file, and its short form takes changes", async () => {
  await inTemporaryFolder(async (folder) => {
    const load = async (ebl) => {
      await Deno.writeTextFile(`${folder}/a.json`, JSON.stringify({ ...BLOB, absorption: { ebl } }));
      return await loadScenario(`${folder}/a.json`);
    };
    await Deno.writeFile(`${folder}/frd_abs.fits.gz`, tableModel([0.1, 0.3]));
    await assert.rejects(load("finke2010"), /frd_abs.fits.gz is not the published .* SHA-256/);
    await assert.rejects(load("dominguez11"), /absorption.ebl: expected one of .* Did you mean "?dominguez2011/);
  });
  const named = withChanges({ ...BLOB, absorption: { ebl: "finke2010" } }, { "absorption.ebl.scale": 2 });
  assert.deepEqual(named.absorption.ebl, { name: "finke2010", scale: 2 });
  await assert.rejects(
    simulate(named),
    /absorption.ebl: give a name or a file and read the scenario with loadScenario/,
  );
  const read = withChanges(named, { "absorption.ebl.table": await parseEbl(tableModel([0.1, 0.3])) });
  assert.equal(withoutFileContents(read).absorption.ebl.table, undefined);
  assert.throws(() => checkSweep(read, { "absorption.ebl.name": ["dominguez2011"] }), /reads its EBL table once/);
  checkSweep(read, { "absorption.ebl.scale": [0.5, 1] });
});

Deno.test("a likelihood finds the EBL's scale, and warns of gamma rays that need a table and have none", async () => {
  const absorption = { ebl: { table: await parseEbl(tableModel(REDSHIFTS)) } }, bare = await lightOf(BLOB);
  const points = TESTED.map((energy, i) => {
    const flux = bare[i] * Math.exp(-1.3 * depth(energy, 0.234));
    return { frequency: frequencies[i], flux, errorLow: flux / 50, errorHigh: flux / 50 };
  });
  const seen = { name: "TeV", data: { kind: "spectrum", points } };
  const free = { "absorption.ebl.scale": { from: 0, to: 3 } },
    scenario = { ...BLOB, absorption, observations: [seen], fit: { free } };
  const at = likelihood(scenario);
  assert.equal(at.parameters[0].start, 1);
  assert.ok(at([1.3]).chiSquared < 1 && at([1.25]).chiSquared > 20);
  assert.doesNotMatch(at.warnings.join(), /extragalactic/);

  const warningsOf = (observation, redshift = 0.234) =>
    likelihood({
      ...BLOB,
      source: { ...BLOB.source, redshift },
      epoch: 60000,
      observations: [observation],
      fit: { free: { "blob.electrons.density": { from: 1, to: 1e4 } } },
    }).warnings.join();
  const above = (from) => ({
    data: {
      kind: "lightCurve",
      measure: "photonFlux",
      from,
      to: 10 * TEV,
      points: [{ time: 60000, flux: 1e-9, errorLow: 1e-10 }],
    },
  });
  assert.match(warningsOf(seen), /^TeV: at redshift 0.234 .* above about 127 GeV.* ebl: dominguez2011/);
  assert.match(warningsOf(above(0.2 * TEV)), /extragalactic/);
  const quiet = [warningsOf({ ...seen, deabsorbed: true }), warningsOf(seen, 0.004), warningsOf(above(1e-4 * TEV))];
  assert.doesNotMatch(quiet.join(), /extragalactic/);
});
