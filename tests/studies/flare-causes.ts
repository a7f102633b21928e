// @ts-nocheck: tests carry no type annotations
/**
 * Whether `compare` picks the true cause of made-up flares, or says that it cannot: `deno task causes [DRAWS] [WORKERS]`.
 * Each cause is observed with small errors and with large ones, in each draw of the noise.
 */
import { CAUSES, observeFlare, rankCauses } from "../support/flare-causes.ts";

const [draws = 2, workers] = Deno.args.map(Number);
let seed = 0;
for (const error of [0.05, 0.3]) {
  const counts = { right: 0, undecided: 0, wrong: 0 };
  for (const cause of CAUSES) {
    for (let draw = 0; draw < draws; draw++) {
      const observations = await observeFlare(cause, error, ++seed);
      const { preferred, verdict } = await rankCauses(observations, { sample: true, starts: 3, seed, workers });
      counts[preferred === cause ? "right" : preferred ? "wrong" : "undecided"]++;
      console.log(`${cause}, ${100 * error}% errors: ${verdict}`);
    }
  }
  console.log(`${100 * error}% errors:`, counts);
}
