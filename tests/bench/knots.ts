// @ts-nocheck: tests carry no type annotations
/**
 * Times an evaluation with inferred knots, for the two cases in `fixtures/fit` at their true values, and for the same
 * data repeated over ten times the span. The bench runs this, and it also runs alone.
 */
import { Marginal, THOROUGH } from "../../lib/inference/knots/marginal.ts";
import { coordinateOf } from "../../lib/inference/parameters.ts";
import { Problem } from "../../lib/inference/problem.ts";
import { loadScenario, withChanges } from "../../mod.ts";
import { ROOT } from "../support/helpers.ts";

const CASES = { flicker: ["stages.0.duration", 30], stream: ["stream.duration", 1500] };

function repeated(scenario, path, days, times) {
  const observations = scenario.observations.map((observation) => {
    const { data } = observation,
      later = (point, k) =>
        ["time", "timeMin", "timeMax"].reduce(
          (own, key) => key in own ? { ...own, [key]: own[key] + k * days } : own,
          point,
        );
    if (data.kind === "spectrum") return observation;
    const points = Array.from({ length: times }, (_, k) => data.points.map((point) => later(point, k))).flat();
    return { ...observation, data: { ...data, points } };
  });
  return withChanges({ ...scenario, observations }, { [path]: `${times * days} d` });
}

/** The median time in ms, once the code is compiled. */
function timed(work, count) {
  const times = Array.from({ length: 2 * count }, (_, k) => {
    const start = performance.now();
    work(k + 1);
    return performance.now() - start;
  });
  return times.slice(count).sort((a, b) => a - b)[count >> 1];
}

for (const [name, [path, days]] of Object.entries(CASES)) {
  const { parameters } = JSON.parse(await Deno.readTextFile(`${ROOT}fixtures/fit/${name}/truth.json`));
  const scenario = withChanges(await loadScenario(`${ROOT}fixtures/fit/${name}/fit.yaml`), parameters);
  for (const times of [1, 10]) {
    const problem = new Problem(repeated(scenario, path, days, times)), marginal = new Marginal(problem, { engine: 0 });
    const centre = problem.parameters.map((own) => coordinateOf(own, own.start));
    // About 1σ of the field to either side, and never the same twice.
    const near = (k) => centre.with(0, centre[0] + 0.003 * (k % 2 ? 1 : -1) * (1 + k / 1000));
    marginal.moveTo(centre, THOROUGH);
    marginal.renewTrends();
    const { anchors } = marginal, inFit = timed((k) => marginal.at(near(k)), times > 1 ? 7 : 41);
    const alone = timed((k) => {
      const own = new Marginal(problem, { engine: 0, anchors });
      own.moveTo(near(k), THOROUGH);
      own.at(near(k));
    }, times > 1 ? 1 : 5);
    console.log(
      `knots: ${name}, ${problem.drivers.size} knots and ${problem.pointCount} points`.padEnd(54),
      `${inFit.toFixed(1)} ms in a fit, ${alone.toFixed(0)} ms from likelihood`,
    );
  }
}
