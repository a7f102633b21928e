/** One timed job in a fresh process: `job.ts EXAMPLE CHANGES_JSON`. It evolves, then asks for every spectrum and light curve. */
import { example, type ExampleName, simulate, withChanges } from "../../mod.ts";

const laps: Record<string, number> = {};
let last = 0;
function lap(name: string): void {
  laps[name] = Math.round(-last + (last = performance.now()));
}

lap("start");
const result = await simulate(withChanges(example(Deno.args[0] as ExampleName), JSON.parse(Deno.args[1])));
lap("evolve");
result.spectra({ frequencies: Array.from({ length: 200 }, (_, i) => 10 ** (8 + 20 * i / 199)) });
lap("spectra");
for (const lightCrossing of [false, true]) {
  for (const band of result.scenario.lightCurves) result.lightCurve({ ...band, lightCrossing });
}
lap("lightCurves");
console.log(JSON.stringify(laps));
