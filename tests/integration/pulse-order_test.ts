// @ts-nocheck: tests carry no type annotations
// A stored search or chain may have two like pulses in either order.
import { Problem } from "../../lib/inference/problem.ts";
import { perform } from "../../lib/inference/tasks.ts";
import { assert } from "../support/deps.ts";
import { pulse, pulseFit, PULSES } from "../support/pulse-fit.ts";

Deno.test("a chain samples a mode whose pulses are not in order of time, and so does a stored one", () => {
  const pulses = [pulse(1.8, 0.15, 0.15), pulse(0.8, 0.15, 0.15)], time = { from: 0, to: "2.5 d" };
  const problem = new Problem(pulseFit(pulses, pulses, { [`${PULSES}.0.time`]: time, [`${PULSES}.1.time`]: time }));
  const task = (request) => perform(problem, { engine: 0 }, request).found;
  const mode = task({ kind: "polish", start: [1 / 3, 0.72, 0.32] });
  const { ordered, ...stored } = task({ kind: "warmUp", seed: 1, chain: 0, modes: [mode] });
  assert.equal(ordered, false);
  const { draws } = task({ kind: "draw", state: stored, count: 20 });
  assert.ok(new Set(draws.map(String)).size > 10);
  assert.ok(draws.every(([, late, early]) => Math.abs(late - 0.72) < 0.03 && Math.abs(early - 0.32) < 0.03));
});
