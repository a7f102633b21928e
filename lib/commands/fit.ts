import { shellWord } from "../data/formats/options.ts";
import { afterSearch, COUNTS, fitInStore } from "../inference/run-fit.ts";
import { dataWarnings } from "../inference/data-warnings.ts";
import { Problem } from "../inference/problem.ts";
import { profiledIn } from "../inference/profiles.ts";
import { sampleAlone } from "../inference/sampling.ts";
import type { FitOptions, FitProgress } from "../inference/types.ts";
import { InputError, printable } from "../errors.ts";
import { folderOf } from "../io/files.ts";
import { type FitFolderPlan, openFitFolder, pathsFrom, readFitPlan, scenarioToResume } from "../io/fit-folder.ts";
import { plainNotes } from "../scenario/observed-summary.ts";
import { type Command, command, NO_REPORT_FLAG, tell, warn } from "./command.ts";
import { parseCount, parseShard, WORKERS_FLAG } from "./counts.ts";
import { checkDataFiles, checkResultFiles, note, writeFit } from "./fit-results.ts";
import { parseHoldOut, withHoldOut } from "./hold-out-flag.ts";
import { withProgress } from "./progress.ts";
import { defaultFolder, namesFile, readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";
import { writeJobs } from "./slurm.ts";

/** In a log, where there is no bar, a line of progress comes at most this often, in ms. */
const LOG_INTERVAL = 5000;

/**
 * Runs `work` with a bar on a terminal, and elsewhere with a line now and then and at each new phase. `said` gets the
 * warnings printed.
 */
function watched<T>(work: (onProgress: FitOptions["onProgress"]) => Promise<T>, said: string[] = []): Promise<T> {
  let due = 0, last: FitProgress["phase"] | undefined;
  return withProgress((show) =>
    work(({ phase, fraction, message, warnings }) => {
      if (warnings) {
        said.push(...warnings);
        return warn(warnings);
      }
      show(fraction, `${phase}: ${message}`);
      if (Deno.stderr.isTerminal() || (phase === last && performance.now() < due)) return;
      [last, due] = [phase, performance.now() + LOG_INTERVAL];
      tell(`${phase}: ${message}`);
    })
  );
}

const fit: Command = command({
  usage: "fit SCENARIO  |  fit DIR",
  arguments: [1, 1],
  flags: {
    sample: { help: "draw the posterior too" },
    seed: { value: "N", help: "default 1; one seed gives one result on any number of workers" },
    starts: { value: "N", help: "how many starts the search makes; default from 12 on, until three agree" },
    chains: { value: "N", help: "default 4, or one for each shard if those are more" },
    budget: { value: "N", help: "the evaluations after which the chains stop, converged or not; default 2e5" },
    profile: { value: "PATH", repeats: true, help: "χ² along a free parameter, with the others refitted" },
    "hold-out": {
      value: "NAME:FROM..TO",
      repeats: true,
      help: "hide an observation, some dates, or some dates of one, and score the fit's prediction of them",
    },
    set: SET_FLAG,
    out: { value: "DIR", help: "where to write, and to resume from; default SCENARIO-fit, or SCENARIO-hold-out" },
    restart: { help: "replace the fit that the folder holds" },
    workers: WORKERS_FLAG,
    shard: { value: "K/N", help: "draw only the Kth of N shares of the chains; `merge` joins them" },
    slurm: { value: "N", help: "run nothing, but write a Slurm job array of N shards" },
    "no-report": NO_REPORT_FLAG,
  },
  async run([argument], flags): Promise<void> {
    const [seed, starts, chains, budget] = (["seed", "starts", "chains", "budget"] as const).map((name) =>
      parseCount(`--${name}`, flags[name], COUNTS[name][1], COUNTS[name][0])
    );
    const workers = parseCount("--workers", flags.workers, 1024),
      shard = flags.shard ? parseShard(flags.shard) : undefined;
    const shards = parseCount("--slurm", flags.slurm, COUNTS.chains[1]) ?? shard?.count;
    if (flags.slurm && shard) throw new InputError("Give --slurm or --shard, not both.");
    if (flags.restart && shard) {
      throw new InputError("--restart would remove the other shards' work. Give it once, before them.");
    }
    const isFolder = await namesFile(argument) &&
      await Deno.stat(argument).then(({ isDirectory }) => isDirectory, () => false);
    const stored = isFolder ? await readFitPlan(argument) : undefined;
    if (isFolder && !stored) {
      throw new InputError(`${printable(argument)} is a folder that holds no fit. Name a scenario.`);
    }
    const hidden = flags["hold-out"]?.map(parseHoldOut);
    if (stored && (flags.set || flags.out || hidden)) {
      throw new InputError("A fit's folder fixes --set and --out, and --hold-out too.");
    }

    const folder = stored ? argument : flags.out ?? defaultFolder(argument, hidden ? "hold-out" : "fit");
    const asked = stored?.scenario ?? withHoldOut(await readScenarioArgument(argument, flags.set), hidden);
    const base = await namesFile(argument) ? await folderOf(argument) : ".";
    const scenario = stored || flags.restart ? asked : await scenarioToResume(folder, asked, base);
    const problem = new Problem(scenario);
    // A fit that goes on keeps what was asked of it before, so a plain `fit` does not discard its posterior.
    const earlier = stored ?? (flags.restart ? undefined : await readFitPlan(folder));
    const options: FitFolderPlan["options"] = {
      sample: flags.sample || shards !== undefined || earlier?.options.sample,
      starts: starts ?? earlier?.options.starts,
      chains: chains ?? Math.max(earlier?.options.chains ?? COUNTS.chains[2], shards ?? 0),
      budget: budget ?? earlier?.options.budget,
      profile: flags.profile ?? earlier?.options.profile,
    };
    profiledIn(problem, options.profile);
    if (shards && shards > options.chains!) {
      throw new InputError(`--chains: ${shards} shards need at least as many chains; found ${chains}.`);
    }
    if (!options.sample && (chains ?? budget) !== undefined) {
      warn(["--chains and --budget concern the posterior, which only --sample draws."]);
    }
    if (!flags.restart) await checkResultFiles(folder, flags["no-report"]);
    const paths = stored?.paths ?? await pathsFrom(folder, base);
    const plan = { scenario, seed: seed ?? stored?.seed ?? COUNTS.seed[2], paths, options };
    const opened = await openFitFolder(folder, plan, note, flags.restart), { store } = opened;
    const resumed = earlier && !flags.restart, all = { ...options, seed: plan.seed, workers };
    if (resumed && !shards) tell(`resuming from ${folder}`);
    for (const { observation: { name, data } } of resumed ? [] : problem.dataSets) {
      for (const text of plainNotes(data)) tell(`${name}: ${text}`);
    }
    const changed = stored || scenario !== asked ? await checkDataFiles(opened) : [];

    if (flags.slurm) {
      warn(dataWarnings(problem));
      await writeJobs("fit", folder, shards!);
    } else if (shard) {
      const own = Array.from({ length: options.chains! }, (_, c) => c).filter((c) =>
        c % shard.count === shard.number - 1
      );
      await watched((onProgress) =>
        afterSearch(
          problem,
          { ...all, onProgress },
          store,
          ({ runner, found, plan }) => sampleAlone(runner, found, plan, own),
        )
      );
    } else {
      const said = [...changed];
      const found = await watched((onProgress) => fitInStore(problem, { ...all, onProgress }, store), said);
      found.warnings.unshift(...changed);
      await writeFit(opened, found, flags["no-report"], said);
    }
    if (shards) tell(`When all shards have ended: flarewake merge ${shellWord(folder)}`);
  },
});
export default fit;
