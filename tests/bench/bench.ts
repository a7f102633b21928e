/** Prints the figures of docs/performance.md. Each is the median of five runs. Run it on a quiet machine. */
import { fileURLToPath } from "node:url";
import { example, simulate } from "../../mod.ts";
import { timeSlider } from "./slider.ts";
import { pulseTrain, withProfile } from "../support/many-pulses.ts";
import { answers, errors, worst } from "../support/scoring.ts";

const MAIN = "flare-and-expansion", RUNS = 5;
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
/** Makes a process print its peak memory, in kB, as it ends. Linux's `maxRSS` would count the parent's too. */
const PEAK = `data:text/javascript,${
  encodeURIComponent(
    Deno.build.os === "linux"
      ? 'onunload = () => console.error("peak", /VmHWM:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[1])'
      : 'onunload = () => console.error("peak", process.resourceUsage().maxRSS)',
  )
}`;

async function timeProcess(label: string, args: string[], runs = RUNS): Promise<void> {
  const measured = [];
  for (let i = 0; i < runs; i++) {
    const start = performance.now();
    const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "--preload", PEAK, ...args],
    }).output();
    const seconds = (performance.now() - start) / 1000,
      [out, err] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
    if (!success) throw new Error(err);
    measured.push({
      seconds,
      megabytes: Number(/peak (\d+)/.exec(err)?.[1]) / 1024,
      laps: out.startsWith("{") ? `${out.trim()} ms` : "",
    });
  }
  const { seconds, megabytes, laps } = measured.find((run, _, all) =>
    run.seconds === median(all.map((other) => other.seconds))
  )!;
  console.log(
    `${label.padEnd(44)} ${seconds.toFixed(2).padStart(6)} s ${megabytes.toFixed(0).padStart(5)} MB  ${laps}`,
  );
}

/** The median time of a re-run with three light curves once the code is compiled, in ms. */
async function timeWarm(accuracy: "draft" | "standard" | "fine"): Promise<number> {
  const times = [];
  for (let i = 0; i < (accuracy === "draft" ? 20 : 8); i++) {
    const start = performance.now(), result = await simulate({ ...example(MAIN), accuracy });
    for (const band of result.scenario.lightCurves) result.lightCurve(band);
    times.push(performance.now() - start);
  }
  return median(times.slice(-RUNS));
}

const folder = await Deno.makeTempDir(), cli = here("../../cli.ts"), snapshot = `${folder}/main/model.npz`;
const job = (label: string, name: string, changes = {}): Promise<void> =>
  timeProcess(label, [here("job.ts"), name, JSON.stringify(changes)]);
await job("main job", MAIN);
await job("  ten times the samples", MAIN, { "stages.0.samples": 5000, "stages.1.samples": 50000 });
await job("  ten times the energy points", MAIN, { "grid.points": 4600 });
await job("  expansion at 0.001 c for 2e9 s", MAIN, { "stages.1.expansion.speed": 0.001, "stages.1.duration": 2e9 });
await job("quasar-flare, the same questions", "quasar-flare");
await job("compact-flare, the same questions", "compact-flare");
await timeProcess("run flare-and-expansion", [cli, "run", MAIN, "--out", `${folder}/main`]);
await timeProcess("run compton-dominated --no-report", [
  cli,
  "run",
  "compton-dominated",
  "--no-report",
  "--out",
  `${folder}/compton`,
]);
await timeProcess("sed", [cli, "sed", snapshot, "--time", "1e4"]);
await timeProcess("lightcurve, one frequency", [cli, "lightcurve", snapshot, "--at", "10GHz"]);
await timeProcess("lightcurve, a band with light crossing", [
  cli,
  "lightcurve",
  snapshot,
  "--from",
  "100MeV",
  "--to",
  "300GeV",
  "--light-crossing",
]);
for (const [kind, scale] of [["overlapping", 1e4], ["narrow", 10]] as const) {
  const path = `${folder}/${kind}.json`;
  await Deno.writeTextFile(path, JSON.stringify(withProfile(1000, { pulses: pulseTrain(1000, scale) })));
  await timeProcess(`show with 1,000 ${kind} pulses`, [cli, "show", path]);
}
await timeProcess("sweep of 100 points (one run)", [
  cli,
  "sweep",
  MAIN,
  "--vary",
  "blob.magneticField=0.1:0.4:100",
  "--out",
  `${folder}/sweep`,
], 1);
for (const name of ["flare", "echo"]) {
  const args = [cli, "fit", here(`../../fixtures/fit/${name}/fit.yaml`), "--restart", "--out", `${folder}/${name}`];
  await timeProcess(`fit ${name} (one run)`, args, 1);
  await timeProcess("  with --sample (one run)", [...args, "--sample"], 1);
}
await Deno.remove(folder, { recursive: true });
await import("./likelihoods.ts");
await import("./knots.ts");
for (const name of [MAIN, "steady-flare", "quasar-flare"] as const) {
  const { median } = await timeSlider(name);
  console.log(`live slider: ${name}`.padEnd(54), median.toFixed(0).padStart(6), "ms");
}

const reference = JSON.parse(await Deno.readTextFile(here(`../../fixtures/reference/${MAIN}.json`)));
for (const accuracy of ["draft", "standard", "fine"] as const) {
  const milliseconds = await timeWarm(accuracy),
    { error } = worst(errors(reference, answers(await simulate({ ...example(MAIN), accuracy }), reference)));
  console.log(
    `warm ${accuracy.padEnd(39)} ${milliseconds.toFixed(0).padStart(6)} ms, worst error ${
      Math.abs(100 * error).toFixed(2)
    }%`,
  );
}
