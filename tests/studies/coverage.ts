// @ts-nocheck: tests carry no type annotations
/** How often the posterior's 68% ranges hold the truth, over draws of the noise: `deno task coverage [DRAWS] [WORKERS]`. */
import { fit } from "../../mod.ts";
import { smallFit, TRUTH } from "../support/small-fit.ts";

const [draws = 100, workers] = Deno.args.map(Number), held = Object.keys(TRUTH).map(() => 0);
for (let draw = 1; draw <= draws; draw++) {
  const { parameters, converged } = await fit(await smallFit(draw), { sample: true, seed: draw, starts: 3, workers });
  Object.entries(TRUTH).forEach(([path, value], k) => {
    if (parameters[path].low <= value && value <= parameters[path].high) held[k]++;
  });
  const share = held.reduce((a, b) => a + b) / held.length / draw;
  console.log(
    `${draw} draws: ${held.join(", ")} held, ${(100 * share).toFixed(1)}%${converged ? "" : ", not converged"}`,
  );
}
