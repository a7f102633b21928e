/** What `fit` and `merge` write and print when a fit has ended. */
import { afterSearch, searchName } from "../analysis/fit/course.ts";
import { dateName } from "../analysis/fit/derived.ts";
import { Problem } from "../analysis/fit/problem.ts";
import { chainName, type ChainRecord, sample } from "../analysis/fit/sampling.ts";
import { finishFit } from "../analysis/fit/summary.ts";
import type { Estimate, Fit } from "../analysis/fit/types.ts";
import { InputError, printable } from "../errors.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import {
  bestScenarioText,
  type FitFolderPlan,
  resultFiles,
  samplesText,
  storeIn,
  summaryText,
} from "../io/fit-folder.ts";
import { saveSnapshot } from "../io/snapshot.ts";
import { formatNumber } from "../physics/units.ts";
import { aligned, print, tell, warn } from "./command.ts";
import { shellWord } from "./slurm.ts";
import { writeReport } from "./write-report.ts";

/** Refuses a folder in which a result would replace a file that Flarewake did not write. */
export async function checkResultFiles(folder: string, noReport?: boolean): Promise<void> {
  const { report, ...files } = resultFiles(folder);
  for (const path of [...Object.values(files), ...noReport ? [] : [report]]) await checkReplaceable(path);
}

function estimateCells(path: string, { best, low, high, unit, rHat, effectiveSamples }: Estimate): string[] {
  // Enough digits to tell the range's ends from the best value.
  const digits = Math.max(3, Math.min(12, 2 + Math.ceil(Math.log10(Math.abs(best) / (high - low)) || 0)));
  const [value, from, to] = [best, low, high].map((number) => formatNumber(number, digits));
  return [path, value, `${from} to ${to}`, unit, ...rHat ? [rHat.toFixed(3), String(effectiveSamples)] : []];
}

export async function writeFit(folder: string, plan: FitFolderPlan, fit: Fit, noReport?: boolean): Promise<void> {
  const files = resultFiles(folder), { chiSquared, degreesOfFreedom, parameters, dataSets, samples } = fit;
  const texts = [
    [files.scenario, bestScenarioText(fit, plan.paths)],
    ...samples ? [[files.samples, samplesText(fit)]] : [],
    [files.summary, summaryText(fit)],
  ];
  await saveSnapshot(files.snapshot, fit.result);
  for (const [path, text] of texts) await writeFile(path, text);
  for (const path of [files.snapshot, ...texts.map(([path]) => path)]) tell(`wrote ${path}`);
  if (!noReport) await writeReport(files.report, (pages) => pages.fitPage(fit));
  const header = ["parameter", "best", "68% range", "unit", ...samples ? ["R̂", "effective samples"] : []];
  print(`χ² ${chiSquared.toFixed(1)} for ${degreesOfFreedom} degrees of freedom\n`);
  print(
    aligned([
      ["data", "points", "χ²"],
      ...dataSets.map((set) => [set.name, String(set.points), set.chiSquared.toFixed(1)]),
    ]),
  );
  const rows = Object.entries(parameters).flatMap(([path, estimate]) => {
    const date = fit.derived[dateName(path)];
    return [estimateCells(path, estimate), ...date ? [estimateCells("  its date", date)] : []];
  });
  print(`\n${aligned([header, ...rows])}`);
  warn(fit.warnings);
}

/** Joins the chains that a job array drew. A chain that is missing is an error that names it. */
export async function mergeFit(folder: string, plan: FitFolderPlan, noReport?: boolean): Promise<void> {
  const store = storeIn(folder),
    problem = new Problem(plan.scenario),
    again = `flarewake fit ${shellWord(printable(folder))}`;
  if (!await store.load(searchName(plan.options.starts))) {
    throw new InputError(`No shard has found the best fit yet. Run the shards, or finish here with: ${again}`);
  }
  await checkResultFiles(folder, noReport);
  const fit = await afterSearch(
    problem,
    { ...plan.options, seed: plan.seed },
    store,
    async (workshop, found, sampling) => {
      if (!plan.options.sample) return await finishFit(problem, found, undefined, plan.seed);
      const records = await Promise.all(
        Array.from({ length: sampling.chains }, (_, c) => store.load<ChainRecord>(chainName(found, c))),
      );
      const missing = records.flatMap((record, c) => record?.draws.length ? [] : [c + 1]);
      if (missing.length) {
        throw new InputError(
          `${missing.length} of ${sampling.chains} chains are missing: ${
            missing.join(", ")
          }. Of N shards, shard K draws the chains K, K + N and so on. ` +
            `Run those shards again, or finish here with: ${again}`,
        );
      }
      return await finishFit(
        problem,
        found,
        await sample(workshop, found, sampling, records as ChainRecord[]),
        plan.seed,
      );
    },
  );
  await writeFit(folder, plan, fit, noReport);
  if (!fit.converged) tell(`To draw more here: ${again}`);
}
