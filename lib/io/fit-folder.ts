/** A fit's folder: its plan, its finished pieces of work, and its results. docs/fit.md describes the files. */
import { isAbsolute, join, relative, resolve } from "node:path";
import type { Fit } from "../analysis/fit/types.ts";
import type { Store } from "../analysis/fit/workshop.ts";
import { InputError, printable } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { withoutFileContents } from "../scenario/file-contents.ts";
import type { Scenario } from "../scenario/types.ts";
import { GENERATOR } from "../version.ts";
import { checkReplaceable, peek, readFile, writeFile } from "./files.ts";
import { formatTable, type Table } from "./table.ts";
import { ecsvUnit } from "./sweep-table.ts";
import { formatYaml } from "./yaml.ts";

/** What a fit's numbers depend on, and how a job array was told to run it. */
export interface FitFolderPlan {
  /** With its data. */
  scenario: Scenario;
  seed: number;
  /** The folder that the scenario's paths count from, as seen from the fit's own. */
  paths: string;
  options: { sample?: boolean; starts?: number; chains?: number; budget?: number };
}

const PLAN = "fit-plan.json", WORK = "work";
const STAMP = { generator: GENERATOR, formatVersion: 1 };

async function readStamped<T>(path: string): Promise<T | undefined> {
  if (await peek(path) === undefined) return undefined;
  await checkReplaceable(path);
  const text = new TextDecoder().decode(await readFile(path, LIMITS.snapshotBytes));
  let stored: typeof STAMP & { value: T };
  try {
    stored = JSON.parse(text);
  } catch {
    throw new InputError(`${printable(path)} is corrupt. Remove it, and its work is done again.`);
  }
  if (stored.formatVersion !== STAMP.formatVersion) {
    throw new InputError(`${printable(path)} is from a newer Flarewake.`);
  }
  return stored.value;
}

function writeStamped(path: string, value: unknown): Promise<void> {
  return writeFile(path, JSON.stringify({ ...STAMP, value }));
}

/** The folder's plan, or undefined if it holds no fit. */
export function readFitPlan(folder: string): Promise<FitFolderPlan | undefined> {
  return readStamped(join(folder, PLAN));
}

/** Each finished piece of work is a file of its own, written whole or not at all, so many processes can share a folder. */
export function storeIn(folder: string): Store {
  const pathOf = (name: string): string => join(folder, WORK, `${name}.json`);
  return { load: (name) => readStamped(pathOf(name)), save: (name, value) => writeStamped(pathOf(name), value) };
}

/** The files of a finished fit. */
export function resultFiles(
  folder: string,
): Record<"summary" | "scenario" | "snapshot" | "samples" | "report", string> {
  const names = {
    summary: "fit.json",
    scenario: "best.yaml",
    snapshot: "model.npz",
    samples: "samples.ecsv",
    report: "report.html",
  };
  return Object.fromEntries(Object.entries(names).map(([key, name]) => [key, join(folder, name)])) as typeof names;
}

/** Removes an earlier fit's work and results, each only if Flarewake wrote it. */
async function clear(folder: string): Promise<void> {
  const work = await Array.fromAsync(Deno.readDir(join(folder, WORK)), ({ name }) => join(folder, WORK, name)).catch(
    () => [],
  );
  const paths = [...work.filter((path) => path.endsWith(".json")), ...Object.values(resultFiles(folder))];
  for (const path of paths) await checkReplaceable(path);
  for (const path of paths) if (await peek(path) !== undefined) await Deno.remove(path);
}

/** Writes the plan. A folder that holds a fit of another scenario or seed is refused, or with `restart` cleared. */
export async function claimFitFolder(
  folder: string,
  plan: FitFolderPlan,
  restart = false,
): Promise<{ resumed: boolean }> {
  const present = await readFitPlan(folder),
    essence = ({ scenario, seed }: FitFolderPlan): string => JSON.stringify([scenario, seed]);
  if (present && !restart && essence(present) !== essence(plan)) {
    throw new InputError(
      `${
        printable(folder)
      } holds a fit of another scenario, other data or another seed. Choose another --out, or replace it with --restart.`,
    );
  }
  // Work without a plan belongs to no known scenario.
  if (restart || (!present && await Deno.stat(join(folder, WORK)).catch(() => undefined))) await clear(folder);
  if (JSON.stringify(present) !== JSON.stringify(plan)) await writeStamped(join(folder, PLAN), plan);
  return { resumed: present !== undefined && !restart };
}

/** How the folder of a scenario's files is reached from a fit's. */
export async function pathsFrom(folder: string, scenarioFolder: string): Promise<string> {
  await Deno.mkdir(folder, { recursive: true }).catch(() => {});
  const real = (path: string): Promise<string> => Deno.realPath(path).catch(() => resolve(path));
  return relative(await real(folder), await real(scenarioFolder));
}

/** The best scenario as YAML that names its files from the fit's folder. */
export function bestScenarioText({ scenario, chiSquared, points }: Fit, paths: string): string {
  const moved = withoutFileContents(scenario, (file) => isAbsolute(file) ? file : join(paths, file));
  return `# generator: ${GENERATOR}\n# The best fit: χ² ${chiSquared.toFixed(2)} for ${points} points.\n${
    formatYaml(moved)
  }`;
}

export function summaryText({ scenario: _scenario, result: _result, samples: _samples, ...summary }: Fit): string {
  return `${JSON.stringify({ generator: GENERATOR, ...summary }, null, 2)}\n`;
}

export function samplesText({ samples, parameters, result, seed }: Fit): string {
  const { chain, values, logLikelihood, logPrior } = samples!;
  const columns: Table["columns"] = [
    { name: "chain", values: chain },
    ...Object.entries(values).map(([name, values]) => ({ name, unit: ecsvUnit(parameters[name].unit), values })),
    { name: "logLikelihood", values: logLikelihood },
    { name: "logPrior", values: logPrior },
  ];
  return formatTable({ columns, meta: { run: result.scenario.name, seed } }, "ecsv");
}
