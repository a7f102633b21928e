import { join } from "node:path";
import { describeFlares, flareCells } from "../results/flares.ts";
import { InputError, oneOf } from "../errors.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import { lightCurveTable } from "../io/result-tables.ts";
import { loadSnapshot, saveSnapshot } from "../io/snapshot.ts";
import { formatTable } from "../io/table.ts";
import type { Result } from "../results/result.ts";
import { resume, type RunOptions, simulate } from "../results/simulate.ts";
import { describeStreams, streamCells } from "../results/streams.ts";
import { ZONES } from "../results/viewpoint.ts";
import { formatNumber } from "../physics/units.ts";
import { readerWarnings } from "../scenario/observed-summary.ts";
import { continueScenario, resolveScenario } from "../scenario/resolve.ts";
import { usualZone } from "../scenario/stream.ts";
import { aligned, type Command, command, NO_REPORT_FLAG, print, section, tell, warn, ZONE_FLAG } from "./command.ts";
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

function watched<T>(work: (options: RunOptions) => Promise<T>): Promise<T> {
  return withProgress((show) => work({ onProgress: ({ fraction, stage }) => show(fraction, stage) }));
}

async function printVerification(result: Result): Promise<void> {
  const { verificationCells, verify } = await import("../results/verify.ts");
  const found = await watched((options) => verify(result, options)), { accuracy } = result.scenario;
  const [worst, target] = [found.worst, found.target].map((share) => `${formatNumber(100 * share, 2)}%`);
  const title = `Measured error of ${accuracy} accuracy against ${found.against}: at most ${worst}`;
  print(`\n${section(title, verificationCells(found))}`);
  if (found.worst > found.target) {
    warn([`The measured error, ${worst}, is above the ${target} that ${accuracy} aims at.`]);
  }
}

const run: Command = command({
  usage: "run SCENARIO",
  arguments: [1, 1],
  flags: {
    out: { value: "DIR", help: "where to write; default SCENARIO-out" },
    from: { value: "SNAPSHOT", help: "continue this run with the scenario's stages" },
    set: SET_FLAG,
    zone: ZONE_FLAG,
    verify: { help: "repeat the run at the next accuracy, and print the measured errors" },
    "no-report": NO_REPORT_FLAG,
  },
  async run([argument], flags): Promise<void> {
    const { out = defaultFolder(argument, "out"), from, set, "no-report": noReport } = flags;
    const named = flags.zone === undefined ? undefined : oneOf("--zone", flags.zone, ZONES);
    const scenario = await readScenarioArgument(argument, set), earlier = from ? await loadSnapshot(from) : undefined;
    const resolved = resolveScenario(
      earlier ? continueScenario(earlier.scenario, scenario).scenario : scenario,
    );
    const { lightCurves, stages } = resolved, zone = named ?? usualZone(resolved);
    if (zone === "accelerator" && !stages.some((stage) => stage.accelerator)) {
      throw new InputError("--zone: this scenario has no accelerator.");
    }
    const [snapshot, report, ...tables] = ["model.npz", "report.html", ...curveFiles(lightCurves)].map((f) =>
      join(out, f)
    );
    for (const path of [snapshot, ...tables, ...noReport ? [] : [report]]) await checkReplaceable(path);

    const result = await watched((options) =>
      earlier ? resume(earlier, scenario, options) : simulate(scenario, options)
    );
    await saveSnapshot(snapshot, result);
    for (const [i, band] of lightCurves.entries()) {
      const table = lightCurveTable(result.lightCurve({ ...band, zone }), {
        run: result.scenario.name,
        ...band,
        frame: "obs",
        zone,
      });
      await writeFile(tables[i], formatTable(table, "ecsv"));
    }
    for (const path of [snapshot, ...tables]) tell(`wrote ${path}`);
    if (!noReport) await writeReport(report, (pages) => pages.runPage(result));
    const alone = result.scenario.otherBlobs?.length && !named && zone === "blob";
    warn([...result.warnings, ...readerWarnings(result.scenario)], [
      ...alone ? ["The tables and flares are the main blob's alone. --zone all adds the other blobs."] : [],
      ...result.notes,
    ]);
    print(aligned(flareCells(describeFlares(result, { zone }))));
    const streams = describeStreams(result);
    if (streams.length) print(`\n${aligned(streamCells(streams))}`);
    if (flags.verify) await printVerification(result);
  },
});
export default run;
