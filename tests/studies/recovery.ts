// @ts-nocheck: tests carry no type annotations
/** Fits the cases with known answers from their poor starts: `deno task recovery [SEEDS] [WORKERS] [CASE …]`. */
import { fit, loadScenario } from "../../mod.ts";
import { ROOT } from "../support/helpers.ts";

const [seeds = 10, workers] = Deno.args.slice(0, 2).map(Number);
const names = Deno.args.length > 2 ? Deno.args.slice(2) : ["flare", "echo", "flicker", "stream"];

/** The share of the true knots that lie within their 68% ranges, and within twice those. */
async function knotsHeld(folder, flickers) {
  const truth = await loadScenario(`${folder}/truth.yaml`), [[path, { best, low, high }]] = Object.entries(flickers);
  const { values } = path.split(".").reduce((group, key) => group[key], truth);
  const pulls = values.map((x, k) => (x - best[k]) / (x > best[k] ? high[k] - best[k] : low[k] - best[k]));
  const [one, two] = [1, 2].map((most) => Math.round(100 * pulls.filter((pull) => pull <= most).length / pulls.length));
  return `, ${one}% of the knots within 1σ and ${two}% within 2σ`;
}

for (let seed = 1; seed <= seeds; seed++) {
  for (const name of names) {
    const folder = `${ROOT}fixtures/fit/${name}`, truth = JSON.parse(await Deno.readTextFile(`${folder}/truth.json`));
    const started = performance.now(), found = await fit(await loadScenario(`${folder}/fit.yaml`), { seed, workers });
    const pulls = Object.entries(truth.parameters).map(([path, value]) => {
      const { best, low, high } = found.parameters[path], centre = Math.max(low, Math.min(high, best));
      return (value - centre) / (value > centre ? high - centre : low - centre);
    });
    console.log(
      `${name}, seed ${seed}: χ² ${found.chiSquared.toFixed(2)} (the truth's is ${truth.chiSquared}), ` +
        `the truth within ${Math.max(...pulls).toFixed(2)}σ${
          found.flickers ? await knotsHeld(folder, found.flickers) : ""
        }, ` +
        `${found.evaluations} evaluations in ${((performance.now() - started) / 1000).toFixed(0)} s, ` +
        `${found.search.agreeing} of ${found.search.starts} starts agree`,
    );
  }
}
