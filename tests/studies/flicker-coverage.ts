// @ts-nocheck: tests carry no type annotations
/**
 * How often the 68% ranges hold the truth, over draws of the driver and the noise for `flicker-fit` or `stream-fit`:
 * `deno task coverage:flicker EXAMPLE [DRAWS] [WORKERS]`. Each draw is fitted from the example's poor start, and judged by
 * the curvature's ranges and by the posterior's.
 */
import { Problem } from "../../lib/inference/problem.ts";
import { fitInStore } from "../../lib/inference/run-fit.ts";
import { ERRORS, mockCampaign, TRUTHS } from "../support/mock-campaigns.ts";

const [name] = Deno.args, [draws = 40, workers] = Deno.args.slice(1).map(Number), truths = Object.entries(TRUTHS[name]);
const methods = ["curvature", "posterior"].map((label) => ({ label, held: truths.map(() => 0), knots: 0 }));
console.log(truths.map(([path]) => path).join(", "));
// The examples' own data have seeds below 100.
for (let draw = 1; draw <= draws; draw++) {
  const { scenario, path, knots } = await mockCampaign(name, 100 + draw, ERRORS[name]), work = new Map();
  const store = {
    load: (key) => Promise.resolve(work.get(key)),
    save: (key, value) => Promise.resolve(void work.set(key, value)),
  };
  for (const method of methods) {
    const options = { sample: method.label === "posterior", seed: draw, starts: 2, chains: 2, workers };
    const { parameters, flickers, converged } = await fitInStore(new Problem(scenario), options, store);
    truths.forEach(([own, value], k) =>
      method.held[k] += parameters[own].low <= value && value <= parameters[own].high
    );
    const { low, high } = flickers[path];
    method.knots += knots.filter((x, k) => low[k] <= x && x <= high[k]).length / knots.length;
    const percent = (share) => `${(100 * share / draw).toFixed(1)}%`;
    console.log(
      `${draw} draws, ${method.label}: ${method.held.join(", ")} held, ` +
        `${percent(method.held.reduce((a, b) => a + b) / truths.length)}; knots ${percent(method.knots)}` +
        (converged ? "" : "; not converged"),
    );
  }
}
