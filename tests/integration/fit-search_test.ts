// @ts-nocheck: tests carry no type annotations
// What the search finds: narrow pulses, pulses that can swap places, and modes by their mass.
import { fit, renderReport } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DAY, near } from "../support/helpers.ts";
import { freePulse, pulse, pulseFit, PULSES } from "../support/pulse-fit.ts";

const dayOf = ({ parameters }, index) => parameters[`${PULSES}.${index}.time`].best / DAY;

Deno.test("a narrow pulse is found from one start at which it is absent, far away and too wide", async () => {
  const free = { ...freePulse(0), [`${PULSES}.0.width`]: { from: "0.05 d", to: "0.5 d" } };
  const found = await fit(pulseFit([pulse(2.1, 0.08)], [pulse(0.4, 0, 0.2)], free), { starts: 1, workers: 1 });
  near(dayOf(found, 0), 2.1, 0.02);
  assert.ok(found.chiSquared < 45, String(found.chiSquared));
});

Deno.test("two like pulses are both found, as one mode and in order of time", async () => {
  const scenario = pulseFit([pulse(0.7, 0.2), pulse(2.1, 0.12)], [pulse(2.1, 0.1), pulse(1.4, 0.1)], {
    ...freePulse(0),
    ...freePulse(1),
  });
  const found = await fit(scenario, { starts: 2, workers: 1 });
  [0.7, 2.1].forEach((day, index) => near(dayOf(found, index), day, 0.02));
  assert.deepEqual(found.modes.map(({ share }) => share), [1]);
});

Deno.test("one pulse for two like flares gives two modes with shares, and marks the one at a bound", async () => {
  const free = { [`${PULSES}.0.time`]: { from: "0.7 d", to: "2.5 d", mean: "3 d", sigma: "10 d" } };
  const found = await fit(pulseFit([pulse(0.68, 0.1), pulse(2.1, 0.1)], [pulse(2.1, 0.1)], free), {
    starts: 1,
    workers: 1,
  });
  const [early, late] = found.modes.slice(0, 2).sort((a, b) =>
    a.values[`${PULSES}.0.time`] - b.values[`${PULSES}.0.time`]
  );
  assert.deepEqual([early.atBound, late.atBound], [[`${PULSES}.0.time`], undefined]);
  near(found.modes.reduce((sum, { share }) => sum + share, 0), 1, 1e-9);
  const priorTerm = ({ values }) => ((values[`${PULSES}.0.time`] / DAY - 3) / 10) ** 2;
  near(early.rise - late.rise, early.chiSquared + priorTerm(early) - late.chiSquared - priorTerm(late), 1e-6);
  assert.match(found.warnings.join("\n"), /higher in the cost, which is χ² plus.*holds about \d+%/);
  assert.match(await renderReport(found), /estimated share[^]*\(at a bound\)/);
});
