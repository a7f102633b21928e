/** Reading the results that a fit left in its folder. Nothing is run, and nothing is written. */
import { shellWord } from "../data/formats/options.ts";
import { InputError, naming, printable } from "../errors.ts";
import { Problem } from "../inference/problem.ts";
import type { FinishedFit } from "../inference/ranking/finished-fit.ts";
import type { FitSummary } from "../inference/types.ts";
import { LIMITS } from "../limits.ts";
import { peek, readFile } from "./files.ts";
import { resultFiles } from "./fit-files.ts";
import { readFitPlan } from "./fit-folder.ts";
import { loadSnapshot } from "./snapshot.ts";

/** The summary in a text, if it has every figure that a ranking reads and belongs to the problem. */
function parseSummary(text: string, { parameters, pointCount }: Problem): FitSummary | undefined {
  try {
    const summary: FitSummary = JSON.parse(text), { logEvidence, logEvidenceError } = summary;
    const figures = [
      summary.chiSquared,
      summary.logLikelihood,
      summary.degreesOfFreedom,
      ...logEvidence === undefined ? [] : [logEvidence, logEvidenceError!],
      ...parameters.map(({ path }) => summary.parameters[path]).flatMap(({ best, low, high }) => [best, low, high]),
    ];
    const belongs = summary.points === pointCount && Object.keys(summary.parameters).length === parameters.length;
    return belongs && figures.every(Number.isFinite) && Array.isArray(summary.warnings) ? summary : undefined;
  } catch {
    return undefined;
  }
}

export async function loadFinishedFit(folder: string): Promise<Omit<FinishedFit, "name">> {
  const plan = await readFitPlan(folder), files = resultFiles(folder), shown = printable(folder);
  if (!plan) throw new InputError(`${shown} is not the folder of a fit: it has no fit-plan.json.`);
  const again = `flarewake fit ${shellWord(shown)}`;
  if (await peek(files.summary) === undefined || await peek(files.snapshot) === undefined) {
    throw new InputError(`The fit in ${shown} has not finished. Finish it with: ${again}`);
  }
  const problem = await naming(folder, () => new Problem(plan.scenario));
  const summary = parseSummary(new TextDecoder().decode(await readFile(files.summary, LIMITS.snapshotBytes)), problem);
  if (!summary) {
    throw new InputError(
      `${printable(files.summary)} is damaged, or belongs to another fit. Remove it, and write it again with: ${again}`,
    );
  }
  return { summary, problem, result: await loadSnapshot(files.snapshot) };
}
