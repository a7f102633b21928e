import { join } from "node:path";
import { describeFlares, flareCells } from "../analysis/flares.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import { lightCurveTable } from "../io/result-tables.ts";
import { loadSnapshot, saveSnapshot } from "../io/snapshot.ts";
import { formatTable } from "../io/table.ts";
import { type Progress, resume, simulate } from "../observables/simulate.ts";
import { continueScenario, resolveScenario } from "../scenario/resolve.ts";
import { aligned, type Command, command, NO_REPORT_FLAG, print, tell, warn } from "./command.ts";
import { withProgress } from "./progress.ts";
import { defaultFolder, readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";
import { writeReport } from "./write-report.ts";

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
    "no-report": NO_REPORT_FLAG,
  },
  async run([argument], { out = defaultFolder(argument, "out"), from, set, "no-report": noReport }): Promise<void> {
    const scenario = await readScenarioArgument(argument, set), earlier = from ? await loadSnapshot(from) : undefined;
    const { lightCurves } = resolveScenario(earlier ? continueScenario(earlier.scenario, scenario).scenario : scenario);
    const [snapshot, report, ...tables] = ["model.npz", "report.html", ...curveFiles(lightCurves)].map((f) =>
      join(out, f)
    );
    for (const path of [snapshot, ...tables, ...noReport ? [] : [report]]) await checkReplaceable(path);

    const result = await withProgress((show) => {
      const options = { onProgress: ({ fraction, stage }: Progress): void => show(fraction, stage) };
      return earlier ? resume(earlier, scenario, options) : simulate(scenario, options);
    });
    await saveSnapshot(snapshot, result);
    for (const [i, band] of lightCurves.entries()) {
      const table = lightCurveTable(result.lightCurve(band), { run: result.scenario.name, ...band, frame: "obs" });
      await writeFile(tables[i], formatTable(table, "ecsv"));
    }
    for (const path of [snapshot, ...tables]) tell(`wrote ${path}`);
    if (!noReport) await writeReport(report, (pages) => pages.runPage(result));
    warn(result.warnings);
    print(aligned(flareCells(describeFlares(result))));
  },
});
export default run;
