import { basename, join } from "node:path";
import { describeFlares, flareCells } from "../analysis/flares.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import { lightCurveTable } from "../io/result-tables.ts";
import { loadSnapshot, saveSnapshot } from "../io/snapshot.ts";
import { formatTable } from "../io/table.ts";
import { type Progress, resume, simulate } from "../observables/simulate.ts";
import { continueScenario, resolveScenario } from "../scenario/resolve.ts";
import { aligned, type Command, command, print, tell, warn } from "./command.ts";
import { withProgress } from "./progress.ts";
import { readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";

/** The default output folder: the scenario's own name and a suffix, in the working folder. */
export function defaultFolder(argument: string, suffix: string): string {
  return `${basename(argument).replace(/\.[^.]*$/, "")}-${suffix}`;
}

/** A safe file name for each light curve, distinct even where letter case is ignored. */
function curveFiles(curves: { name: string }[]): string[] {
  const taken = new Set<string>();
  return curves.map(({ name }) => {
    const stem = `lightcurve-${
      name.replace(/[^\p{L}\p{N}.]+/gu, "-").replace(/^[-.]+|[-.]+$/g, "").slice(0, 50).toWellFormed()
    }`;
    let file = stem;
    for (let n = 2; taken.has(file.toLowerCase()); n++) file = `${stem}-${n}`;
    taken.add(file.toLowerCase());
    return `${file}.ecsv`;
  });
}

const run: Command = command({
  usage: "run SCENARIO",
  arguments: [1, 1],
  flags: {
    out: { value: "DIR", help: "where to write; default SCENARIO-out" },
    from: { value: "SNAPSHOT", help: "continue this run with the scenario's stages" },
    set: SET_FLAG,
    "no-report": { help: "skip report.html" },
  },
  async run([argument], { out = defaultFolder(argument, "out"), from, set, "no-report": noReport }): Promise<void> {
    const scenario = await readScenarioArgument(argument, set), earlier = from ? await loadSnapshot(from) : undefined;
    const { lightCurves } = resolveScenario(earlier ? continueScenario(earlier.scenario, scenario).scenario : scenario);
    const [snapshot, report, ...tables] = ["model.npz", "report.html", ...curveFiles(lightCurves)].map((f) =>
      join(out, f)
    );
    const paths = [snapshot, ...tables, ...noReport ? [] : [report]];
    for (const path of paths) await checkReplaceable(path);

    const result = await withProgress((show) => {
      const options = { onProgress: ({ fraction, stage }: Progress): void => show(fraction, stage) };
      return earlier ? resume(earlier, scenario, options) : simulate(scenario, options);
    });
    await saveSnapshot(snapshot, result);
    for (const [i, band] of lightCurves.entries()) {
      const table = lightCurveTable(result.lightCurve(band), { run: result.scenario.name, ...band, frame: "obs" });
      await writeFile(tables[i], formatTable(table, "ecsv"));
    }
    if (!noReport) await writeFile(report, (await import("../../reports/run-page.ts")).runPage(result));
    warn(result.warnings);
    for (const path of paths) tell(`wrote ${path}`);
    print(aligned(flareCells(describeFlares(result))));
  },
});
export default run;
