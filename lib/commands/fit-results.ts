/** What `fit` and `merge` write and print when a fit has ended. */
import { isAbsolute, join } from "node:path";
import { shellWord } from "../data/formats/options.ts";
import { afterSearch, searchName } from "../inference/run-fit.ts";
import { dateName } from "../inference/derived.ts";
import { evidenceText } from "../inference/evidence.ts";
import { idleLimitsNote, knotsNote } from "../inference/goodness.ts";
import { Problem } from "../inference/problem.ts";
import { addProfiles, profiledIn, profileNote } from "../inference/profiles.ts";
import { type ChainRecord, type Posterior, sample, storedChain } from "../inference/sampling.ts";
import { finishFit, workingsOf } from "../inference/summary.ts";
import type { Estimate, Fit, ParameterProfile, Prediction } from "../inference/types.ts";
import { InputError, printable } from "../errors.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import { bestScenarioText, flickerText, profileText, resultFiles, samplesText, summaryText } from "../io/fit-files.ts";
import { type FitFolderPlan, type OpenFitFolder, openFitFolder } from "../io/fit-folder.ts";
import { changedFiles } from "../io/fit-inputs.ts";
import { saveSnapshot } from "../io/snapshot.ts";
import { formatNumber } from "../physics/units.ts";
import { aligned, print, tell, warn } from "./command.ts";
import { writeReport } from "./write-report.ts";

export function note(text: string): void {
  warn([], [text]);
}

/** Says which of a stored fit's data files are no longer what it holds. Gives the warnings, which it has printed. */
export async function checkDataFiles({ path, plan }: OpenFitFolder): Promise<string[]> {
  const real = await Deno.realPath(path), folder = isAbsolute(plan.paths) ? plan.paths : join(real, plan.paths);
  const { changed, missing } = await changedFiles(plan.scenario, folder);
  const warnings = changed.map((file) =>
    `${file} has changed since this fit began, or is now read differently. The fit uses the data that its folder holds. ` +
    "To fit the file as it is now, name the scenario and give --restart."
  );
  warn(warnings, missing.map((file) => `${file} is no longer there. The fit uses the data that its folder holds.`));
  return warnings;
}

/** Refuses a folder in which a result would replace a file that Flarewake did not write. */
export async function checkResultFiles(folder: string, noReport?: boolean): Promise<void> {
  const { report, ...files } = resultFiles(folder);
  for (const path of [...Object.values(files), ...noReport ? [] : [report]]) await checkReplaceable(path);
}

/** Enough digits to tell the range's ends from the best value. */
function digitsOf({ best, low, high }: Estimate): number {
  return Math.max(3, Math.min(12, 2 + Math.ceil(Math.log10(Math.abs(best) / (high - low)) || 0)));
}

function estimateCells(path: string, estimate: Estimate): string[] {
  const { best, low, high, unit, limit, rHat, effectiveSamples } = estimate, digits = digitsOf(estimate);
  const [value, from, to] = [best, low, high].map((number) => formatNumber(number, digits));
  const range = limit
    ? `${limit.side === "upper" ? "<" : ">"} ${formatNumber(limit.value, digits)} (95% limit)`
    : `${from} to ${to}`;
  return [path, value, range, unit, ...rHat ? [rHat.toFixed(3), String(effectiveSamples)] : []];
}

function predictionCells({ name, points, chiSquared, score, miss, variation, unit }: Prediction): string[] {
  const scored = score === undefined
    ? []
    : [score.toFixed(2), formatNumber(miss!, 3), formatNumber(variation!, 3), unit!];
  return [name, String(points), chiSquared.toFixed(1), ...scored];
}

/** The modes side by side, with a star on each value that is at a bound. */
function modesText({ modes, parameters, samples }: Fit, costIsChiSquared: boolean): string {
  const rows = [
    ["mode", ...modes.map((_, m) => String(m + 1))],
    ["χ²", ...modes.map(({ chiSquared }) => chiSquared.toFixed(1))],
    ...costIsChiSquared ? [] : [["rise of the cost", ...modes.map(({ rise }) => rise.toFixed(1))]],
    [samples ? "share" : "estimated share", ...modes.map(({ share }) => `${(100 * share!).toFixed(1)}%`)],
    ...Object.entries(parameters).map(([path, estimate]) => [
      path,
      ...modes.map(({ values, atBound }) =>
        formatNumber(values[path], digitsOf(estimate)) + (atBound?.includes(path) ? " *" : "")
      ),
    ]),
  ];
  return aligned(rows) + (modes.some(({ atBound }) => atBound) ? "  * at a bound\n" : "");
}

function profileTable(path: string, estimate: Estimate, profile: ParameterProfile, costIsChiSquared: boolean): string {
  const { values, chiSquared, rise } = profile, { unit } = estimate;
  return aligned([
    [unit ? `${path} (${unit})` : path, "χ²", costIsChiSquared ? "Δχ²" : "rise of the cost"],
    ...values[path].map((
      value,
      i,
    ) => [formatNumber(value, digitsOf(estimate) + 1), chiSquared[i].toFixed(1), rise[i].toFixed(2)]),
  ]);
}

/** `said` are the warnings that were printed before the search, and are not repeated. */
export async function writeFit(
  folder: OpenFitFolder,
  fit: Fit,
  noReport?: boolean,
  said: string[] = [],
): Promise<void> {
  const files = resultFiles(folder.path), { chiSquared, degreesOfFreedom, parameters, dataSets, samples } = fit;
  const texts = [
    [files.scenario, bestScenarioText(fit, folder.plan.paths)],
    ...samples ? [[files.samples, samplesText(fit)]] : [],
    ...fit.flickers ? [[files.flicker, flickerText(fit)]] : [],
    ...fit.profiles ? [[files.profile, profileText(fit)]] : [],
    [files.summary, summaryText(fit)],
  ];
  await folder.checkStillOurs();
  await saveSnapshot(files.snapshot, fit.result);
  for (const [path, text] of texts) await writeFile(path, text);
  for (const path of [files.snapshot, ...texts.map(([path]) => path)]) tell(`wrote ${path}`);
  if (!noReport) await writeReport(files.report, (pages) => pages.fitPage(fit), folder.checkStillOurs);
  const header = ["parameter", "best", "68% range", "unit", ...samples ? ["R̂", "effective samples"] : []];
  print(`χ² ${chiSquared.toFixed(1)} for ${degreesOfFreedom} degrees of freedom\n`);
  if (fit.logEvidence !== undefined) print(`${evidenceText(fit)}\n`);
  if (fit.knots) print(`${knotsNote(fit)}\n`);
  if (fit.idleLimits) print(`${idleLimitsNote(fit)}\n`);
  print(
    aligned([
      ["data", "points", "χ²"],
      ...dataSets.filter(({ points }) => points).map((
        set,
      ) => [set.name, String(set.points), set.chiSquared.toFixed(1)]),
    ]),
  );
  if (fit.heldOut) {
    print(
      `\n${
        aligned([
          ["hidden data", "points", "χ²", "score", "rms miss", "rms variation", "unit"],
          ...fit.heldOut.map(predictionCells),
        ])
      }`,
    );
  }
  const rows = Object.entries(parameters).flatMap(([path, estimate]) => {
    const date = fit.derived[dateName(path)];
    return [estimateCells(path, estimate), ...date ? [estimateCells("  its date", date)] : []];
  });
  print(`\n${aligned([header, ...rows])}`);
  const { problem } = workingsOf(fit), { costIsChiSquared } = problem;
  if (fit.modes.length > 1) print(`\n${modesText(fit, costIsChiSquared)}`);
  if (fit.profiles) print(`\n${profileNote(problem)}\n`);
  for (const [path, profile] of Object.entries(fit.profiles ?? {})) {
    print(`\n${profileTable(path, parameters[path], profile, costIsChiSquared)}`);
  }
  warn(fit.warnings.filter((warning) => !said.includes(warning)));
}

/** Joins the chains that a job array drew. A chain that is missing is an error that names it. */
export async function mergeFit(folder: string, plan: FitFolderPlan, noReport?: boolean): Promise<void> {
  const opened = await openFitFolder(folder, plan, note), { store } = opened;
  const problem = new Problem(plan.scenario),
    again = `flarewake fit ${shellWord(printable(folder))}`;
  if (!await store.load(searchName(plan.options.starts))) {
    throw new InputError(`No shard has found the best fit yet. Run the shards, or finish here with: ${again}`);
  }
  await checkResultFiles(folder, noReport);
  const changed = await checkDataFiles(opened);
  const fit = await afterSearch(
    problem,
    { ...plan.options, seed: plan.seed },
    store,
    async ({ runner, found, plan: sampling, warnings }) => {
      const finish = async (posterior?: Posterior): Promise<Fit> => {
        const fit = await finishFit(runner, found, posterior, plan.seed, warnings);
        return await addProfiles(runner, found, fit, profiledIn(problem, plan.options.profile));
      };
      if (!plan.options.sample) return await finish();
      const records = await Promise.all(
        Array.from({ length: sampling.chains }, (_, c) => storedChain(runner, found, c)),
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
      return await finish(await sample(runner, found, sampling, records as ChainRecord[]));
    },
  );
  fit.warnings.unshift(...changed);
  await writeFit(opened, fit, noReport, changed);
  if (!fit.converged) tell(`To draw more here: ${again}`);
}
