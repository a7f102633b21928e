import { shellWord } from "../data/formats/options.ts";
import { checkSweep, gridSize, sweep as runSweep, sweptZone } from "../sweep/sweep.ts";
import { InputError, oneOf } from "../errors.ts";
import { checkReplaceable } from "../io/files.ts";
import { claimFolder, finishedRows, openJournal, type Plan, readPlan, type Shard } from "../io/sweep-folder.ts";
import { ZONES } from "../results/viewpoint.ts";
import { readerWarnings } from "../scenario/observed-summary.ts";
import { type Command, command, NO_REPORT_FLAG, tell, warn, ZONE_FLAG } from "./command.ts";
import { parseCount, parseShard, WORKERS_FLAG } from "./counts.ts";
import { mergedFiles, mergeSweep } from "./merge.ts";
import { withProgress } from "./progress.ts";
import { defaultFolder, readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";
import { writeJobs } from "./slurm.ts";
import { parseVariations } from "./vary.ts";

/** Runs the shard's points that no journal has yet. */
async function runShard(folder: string, plan: Plan, shard: Shard, workers?: number): Promise<void> {
  const due = new Uint8Array(gridSize(plan.vary)).map((_, index) => index % shard.count === shard.number - 1 ? 1 : 0);
  const total = due.reduce((a, b) => a + b, 0), record = await openJournal(folder, shard);
  for await (const { index } of finishedRows(folder, plan)) due[index] = 0;
  let done = total - due.reduce((a, b) => a + b, 0);
  if (done) tell(`resuming: ${done} of ${total} points are done`);
  await withProgress(async (show) => {
    const options = {
      workers,
      lightCrossing: plan.lightCrossing,
      zone: plan.zone ?? "blob",
      include: (index: number): boolean => due[index] === 1,
    };
    for await (const row of runSweep(plan.scenario, plan.vary, options)) {
      await record(row);
      show(++done / total, `${done} of ${total} points`);
    }
  });
}

function newPlan(scenario: Plan["scenario"], vary: Plan["vary"], lightCrossing: boolean, named: Plan["zone"]): Plan {
  const zone = named ?? sweptZone(scenario, vary);
  return { scenario, vary, lightCrossing, zone: zone === "blob" ? undefined : zone };
}

const sweep: Command = command({
  usage: "sweep SCENARIO --vary PATH=VALUES …  |  sweep DIR",
  arguments: [1, 1],
  flags: {
    vary: {
      value: "PATH=VALUES",
      repeats: true,
      help: "A,B,C or FROM:TO:COUNT or FROM:TO:COUNT:log; several make a grid",
    },
    set: SET_FLAG,
    "light-crossing": { help: "measure the flares with light crossing" },
    zone: ZONE_FLAG,
    out: { value: "DIR", help: "where to write, and to resume from; default SCENARIO-sweep" },
    workers: WORKERS_FLAG,
    shard: { value: "K/N", help: "run only the Kth of N parts; `merge` joins them" },
    slurm: { value: "N", help: "run nothing, but write a Slurm job array of N shards" },
    "no-report": NO_REPORT_FLAG,
  },
  async run([argument], flags): Promise<void> {
    const { vary, set, out, "light-crossing": lightCrossing = false } = flags, shard = parseShard(flags.shard ?? "1/1");
    const workers = parseCount("--workers", flags.workers, 1024);
    if (flags.slurm && flags.shard) throw new InputError("Give --slurm or --shard, not both.");
    const named = flags.zone === undefined ? undefined : oneOf("--zone", flags.zone, ZONES);
    const folder = vary ? out ?? defaultFolder(argument, "sweep") : argument;
    const plan = vary
      ? newPlan(await readScenarioArgument(argument, set), parseVariations(vary), lightCrossing, named)
      : await Deno.stat(folder).then(({ isDirectory }) => isDirectory ? readPlan(folder) : undefined, () => undefined);
    if (!plan) {
      throw new InputError("Give --vary PATH=VALUES with a scenario, or name the folder of a sweep to resume.");
    }
    if (!vary && (set || out || lightCrossing || (named && named !== (plan.zone ?? "blob")))) {
      throw new InputError("A sweep's folder fixes --set, --out, --zone and --light-crossing.");
    }
    checkSweep(plan.scenario, plan.vary);
    // No figure of a sweep depends on its observations.
    warn(readerWarnings({ background: plan.scenario.background }));
    const shards = parseCount("--slurm", flags.slurm, gridSize(plan.vary));
    for (const path of mergedFiles(folder, flags["no-report"])) await checkReplaceable(path);
    await claimFolder(folder, plan);
    if (shards) await writeJobs("sweep", folder, shards);
    else await runShard(folder, plan, shard, workers);
    if (shards || flags.shard) tell(`When all shards have ended: flarewake merge ${shellWord(folder)}`);
    else await mergeSweep(folder, plan, flags["no-report"]);
  },
});
export default sweep;
