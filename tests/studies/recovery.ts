// @ts-nocheck: tests carry no type annotations
/** Fits the cases with known answers from their poor starts: `deno task recovery [SEEDS] [WORKERS]`. */
import { fit, loadScenario } from "../../mod.ts";
import { ROOT } from "../support/helpers.ts";

const [seeds = 10, workers] = Deno.args.map(Number);
for (let seed = 1; seed <= seeds; seed++) {
  for (const name of ["flare", "echo"]) {
    const truth = JSON.parse(await Deno.readTextFile(`${ROOT}fixtures/fit/${name}/truth.json`));
    const found = await fit(await loadScenario(`${ROOT}fixtures/fit/${name}/fit.yaml`), { seed, workers });
    const pulls = Object.entries(truth.parameters).map(([path, value]) => {
      const { best, low, high } = found.parameters[path];
      return (value - best) / (value > best ? high - best : low - best);
    });
    console.log(
      `${name}, seed ${seed}: χ² ${found.chiSquared.toFixed(2)} (the truth's is ${truth.chiSquared}), ` +
        `the truth within ${Math.max(...pulls).toFixed(2)}σ, ${found.evaluations} evaluations, ` +
        `${found.search.agreeing} of ${found.search.starts} starts agree`,
    );
  }
}
