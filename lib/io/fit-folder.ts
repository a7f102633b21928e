/** A fit's folder: its plan and its finished pieces of work. docs/fit.md describes the files. */
import { join, relative, resolve } from "node:path";
import { checksumOf, type Store } from "../inference/task-runner.ts";
import { InputError, printable } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Scenario } from "../scenario/types.ts";
import { GENERATOR } from "../version.ts";
import { checkReplaceable, peek, readFile, writeFile } from "./files.ts";
import { hasSameFiles, sameScenario } from "./fit-inputs.ts";
import { resultFiles } from "./fit-files.ts";

/** What a fit's numbers depend on, and how a job array was told to run it. */
export interface FitFolderPlan {
  /** With its data. */
  scenario: Scenario;
  seed: number;
  /** The folder that the scenario's paths count from, as seen from the fit's own. */
  paths: string;
  options: { sample?: boolean; starts?: number; chains?: number; budget?: number; profile?: string[] };
}

/** A folder that this process works in. */
export interface OpenFitFolder {
  path: string;
  plan: FitFolderPlan;
  store: Store;
  /** Throws if another process has since replaced the folder's fit. */
  checkStillOurs(): Promise<void>;
}

/** What stands around the value in each of the folder's files. Format 1 has only `formatVersion`. */
interface Envelope<T> {
  formatVersion: number;
  /** Names the plan, and so ties each piece of work to it. Every `--restart` makes a new one. */
  planId?: string;
  /** In a plan: whether the folder began in format 1, whose work names no plan. */
  hasFormat1Work?: boolean;
  /** Of the file's name and its value. */
  checksum?: string;
  value: T;
}

const PLAN = "fit-plan.json", WORK = "work", FORMAT_VERSION = 2;
/** The names of the pieces of work. */
const WORK_FILE =
  /^(engine|search|(search|start|scan|lead|range|profile|polish|pass|chain|figures|evidence)(-\d+)+)\.json$/;

/** A file's content: undefined if there is no such file, and `damaged` if it is not whole. */
async function readEnvelope<T>(folder: string, name: string): Promise<Envelope<T> | "damaged" | undefined> {
  const path = join(folder, name);
  if (await peek(path) === undefined) return undefined;
  const text = new TextDecoder().decode(await readFile(path, LIMITS.snapshotBytes));
  let stored: Envelope<T> | null;
  try {
    stored = JSON.parse(text);
  } catch {
    return "damaged";
  }
  if (stored && stored.formatVersion > FORMAT_VERSION) {
    throw new InputError(`${printable(path)} is from a newer Flarewake.`);
  }
  if (!stored?.value || typeof stored.value !== "object") return "damaged";
  return stored.formatVersion === 1 || stored.checksum === await checksumOf([name, stored.value]) ? stored : "damaged";
}

async function writeEnvelope<T>(
  folder: string,
  name: string,
  { value, ...marks }: Omit<Envelope<T>, "formatVersion">,
): Promise<void> {
  const stamp = { generator: GENERATOR, formatVersion: FORMAT_VERSION, ...marks };
  await writeFile(join(folder, name), JSON.stringify({ ...stamp, checksum: await checksumOf([name, value]), value }));
}

async function readPlanEnvelope(folder: string): Promise<Envelope<FitFolderPlan> | undefined> {
  const stored = await readEnvelope<FitFolderPlan>(folder, PLAN);
  if (!stored || (stored !== "damaged" && stored.value.scenario && stored.value.options)) return stored;
  throw new InputError(
    `${printable(join(folder, PLAN))} is damaged, so the fit in that folder cannot go on. ` +
      `Start it again with: flarewake fit SCENARIO --out ${printable(folder)} --restart`,
  );
}

/** The folder's plan, or undefined if it holds no fit. */
export async function readFitPlan(folder: string): Promise<FitFolderPlan | undefined> {
  return (await readPlanEnvelope(folder))?.value;
}

/**
 * The scenario to go on with in a folder. A fit of format 1 keeps its own data where the files are untouched, because
 * today's reader may take more from them, such as a column of exposures. The scenario's paths count from `base`.
 */
export async function scenarioToResume(folder: string, asked: Scenario, base: string): Promise<Scenario> {
  const present = await readPlanEnvelope(folder);
  if (!present || (present.formatVersion > 1 && !present.hasFormat1Work)) return asked;
  const { scenario } = present.value, { mtime: time } = await Deno.stat(join(folder, PLAN));
  const keepsOwn = time && !sameScenario(asked, scenario) && await hasSameFiles(asked, base, { scenario, time });
  return keepsOwn ? scenario : asked;
}

/** Whether a folder is a fit's, even one whose plan is damaged or lost. */
export async function holdsFit(folder: string): Promise<boolean> {
  return await peek(join(folder, PLAN)) !== undefined || await peek(resultFiles(folder).summary) !== undefined;
}

/** Removes a file that Flarewake wrote, unless another process just has. */
async function remove(path: string): Promise<void> {
  await Deno.remove(path).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}

/**
 * Removes an earlier fit's work and results. A damaged file may have lost the mark by which Flarewake knows its own,
 * so the plan and the work are known by their names. A result must have that mark, or be blank.
 */
async function clear(folder: string): Promise<void> {
  const names = await Array.fromAsync(Deno.readDir(join(folder, WORK)), ({ name }) => name).catch(() => []);
  const work = names.filter((name) => WORK_FILE.test(name)).map((name) => join(folder, WORK, name));
  const plan = join(folder, PLAN), results = Object.values(resultFiles(folder));
  for (const path of work.length ? results : [plan, ...results]) {
    if ((await peek(path))?.replaceAll("\0", "")) await checkReplaceable(path);
  }
  for (const path of [...work, ...results]) await remove(path);
  // A plan that has its mark stays until the new one replaces it, since it may hold the only copy of the scenario.
  await checkReplaceable(plan).catch(() => remove(plan));
}

/**
 * Each finished piece of work is a file of its own, written whole or not at all, so many processes can share a folder.
 */
function storeIn(
  folder: string,
  { planId, hasFormat1Work }: Omit<Envelope<unknown>, "formatVersion" | "value">,
  checkStillOurs: () => Promise<void>,
  note: (text: string) => void,
): Store {
  const fileOf = (name: string): string => `${WORK}/${name}.json`, noted = new Set<string>();
  const noteOnce = (text: string): void => {
    if (!noted.has(text)) note(text);
    noted.add(text);
  };
  return {
    async load<T>(name: string): Promise<T | undefined> {
      const path = join(folder, fileOf(name)), stored = await readEnvelope<T>(folder, fileOf(name));
      if (!stored) return undefined;
      if (stored !== "damaged" && (stored.planId ? stored.planId === planId : hasFormat1Work)) return stored.value;
      await checkStillOurs();
      noteOnce(`${path} ${stored === "damaged" ? "is damaged" : "belongs to another fit"}, so its work is done again.`);
      await remove(path);
      return undefined;
    },
    async save(name, value): Promise<void> {
      await checkStillOurs();
      await writeEnvelope(folder, fileOf(name), { planId, value });
    },
    onOutdated: () =>
      noteOnce(
        `Some work in ${folder} does not give the χ² that this version of Flarewake gives, so it is done again.`,
      ),
  };
}

/**
 * Writes the plan, and gives the folder's store. A folder that holds a fit of another scenario or seed is refused, or
 * with `restart` cleared. `note` is told of work that cannot be used.
 */
export async function openFitFolder(
  folder: string,
  plan: FitFolderPlan,
  note: (text: string) => void,
  restart = false,
): Promise<OpenFitFolder> {
  const present = restart ? undefined : await readPlanEnvelope(folder);
  if (present && !(present.value.seed === plan.seed && sameScenario(present.value.scenario, plan.scenario))) {
    throw new InputError(
      `${printable(folder)} holds a fit of another scenario, other data or another seed. ` +
        "Choose another --out, or replace it with --restart. To go on with that fit, name the folder and not the scenario.",
    );
  }
  // A finished fit that has lost its plan belongs to no known scenario.
  const orphaned = !present && await peek(resultFiles(folder).summary) !== undefined &&
    await Deno.stat(join(folder, WORK)).catch(() => undefined);
  if (restart || orphaned) await clear(folder);
  // Shards that start together in a new folder must arrive at the same name for their plan.
  const planId = present?.planId ?? (restart ? crypto.randomUUID() : await checksumOf([plan.scenario, plan.seed]));
  const marks = { planId, hasFormat1Work: present?.formatVersion === 1 || present?.hasFormat1Work || undefined };
  if (!present?.planId || JSON.stringify(present.value) !== JSON.stringify(plan)) {
    await writeEnvelope(folder, PLAN, { ...marks, value: plan });
  }
  const checkStillOurs = async (): Promise<void> => {
    if ((await peek(join(folder, PLAN)))?.includes(planId)) return;
    throw new InputError(
      `Another fit has replaced this one in ${printable(folder)}, so this one stops and writes nothing.`,
    );
  };
  return { path: folder, plan, store: storeIn(folder, marks, checkStillOurs, note), checkStillOurs };
}

/** How the folder of a scenario's files is reached from a fit's. */
export async function pathsFrom(folder: string, scenarioFolder: string): Promise<string> {
  await Deno.mkdir(folder, { recursive: true }).catch(() => {});
  const real = (path: string): Promise<string> => Deno.realPath(path).catch(() => resolve(path));
  return relative(await real(folder), await real(scenarioFolder));
}
