// @ts-nocheck: tests carry no type annotations
// The likelihood's lattice against the general engine. `deno task lattice` is the long form.
import { BeyondLattice } from "../lib/evolution/lattice/march.ts";
import { QuickLight } from "../lib/observables/quick-light.ts";
import { LATTICE_LEVELS } from "../lib/scenario/resolution.ts";
import { resolveScenario } from "../lib/scenario/resolve.ts";
import { example, loadScenario, simulate, withChanges } from "../mod.ts";
import { assert, fc } from "./support/deps.ts";
import { near, powerLaw, ROOT, scenarioOf } from "./support/helpers.ts";
import { observedSets, worstOfLattice } from "./support/lattice-scoring.ts";
import { scenarios } from "./support/random-scenarios.ts";

const FEED = { luminosity: 1e39, spectrum: powerLaw(2, 5, 10) },
  WIDE = { luminosity: 1e42, spectrum: powerLaw(2.2, 100, 1e5) };
const ACCELERATOR = { width: 1e15, systematic: { time: 4e4 }, diffusion: { time: 2e5 }, escape: { crossings: 2 } };
const GIVEN = { electrons: { density: 100, spectrum: powerLaw(2, 10, 1e6) } };
const CASES = {
  "a flare on a quiet state": example("steady-flare"),
  "a changing field and δ": await loadScenario(`${ROOT}fixtures/reference/field-and-doppler.yaml`),
  "fields with a direction": example("quasar-flare"),
  "an accelerator": scenarioOf({ duration: 3e6, injection: FEED, accelerator: ACCELERATOR, escape: { crossings: 2 } }),
  "an accelerator that nothing feeds": scenarioOf({ duration: 3e6, accelerator: ACCELERATOR }, GIVEN),
  "electrons that cool in a flash": scenarioOf({ duration: 3e6 }, { ...GIVEN, magneticField: 30 }),
  "a second blob and a later stage": scenarioOf(
    [{ duration: 2e6, injection: WIDE }, { duration: 2e7, expansion: { speed: 0.05 } }],
    {},
    { otherBlobs: [{ name: "core", blob: { radius: 1e17, magneticField: 0.01, ...GIVEN } }] },
  ),
};

for (const [name, scenario] of Object.entries(CASES)) {
  Deno.test(`${name}: the second lattice is within 1% of the general engine`, async () => {
    const result = await simulate(scenario), found = worstOfLattice(result, observedSets(result), 1);
    assert.ok(Math.abs(found.error) < 0.01, JSON.stringify(found));
  });
}

Deno.test("the lattice's pair depth has no spike at its threshold", () => {
  const scenario = resolveScenario({ ...example("steady-flare"), absorption: { internal: true } });
  const exposures = Array.from(
    { length: 600 },
    (_, i) => ({ band: { at: 1e20 * 1.01 ** i }, measure: "jansky", windows: [[1e5, 1.3e5]] }),
  );
  const [absorbed, clear] = [scenario, { ...scenario, absorption: undefined }].map((own) =>
    new QuickLight(exposures, LATTICE_LEVELS[0]).fluxes(own)
  );
  absorbed.forEach((flux, i) => near(flux, clear[i], 1e-3));
});

Deno.test("a spent energy budget hands the run to the general engine", async () => {
  const result = await simulate(
    withChanges(CASES["an accelerator"], { "stages.0.accelerator.energyBudget": 1e46, accuracy: "draft" }),
  );
  assert.throws(() => worstOfLattice(result, observedSets(result), 0), BeyondLattice);
});

Deno.test("on random scenarios the lattice gives finite light, and for most some level is within 2%", async () => {
  const count = 8;
  let agreeing = 0;
  for (const scenario of await fc.sample(scenarios, { seed: 2, numRuns: count })) {
    const result = await simulate(scenario), sets = observedSets(result);
    agreeing += [0, 1, 2].some((level) => {
      const { error } = worstOfLattice(result, sets, level);
      assert.ok(Number.isFinite(error));
      return Math.abs(error) < 0.02;
    });
  }
  assert.ok(agreeing >= 0.75 * count, `${agreeing} of ${count}`);
});
