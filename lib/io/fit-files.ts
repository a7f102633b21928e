/** The files that hold a finished fit's results. */
import { isAbsolute, join } from "node:path";
import type { Fit, InferredFlicker } from "../inference/types.ts";
import { joined } from "../numerics/vectors.ts";
import { withoutFileContents } from "../scenario/file-contents.ts";
import { GENERATOR } from "../version.ts";
import { formatTable, type Table } from "./table.ts";
import { ecsvUnit } from "./sweep-table.ts";
import { formatYaml } from "../data/formats/yaml.ts";

export function resultFiles(
  folder: string,
): Record<"summary" | "scenario" | "snapshot" | "samples" | "flicker" | "profile" | "report", string> {
  const names = {
    summary: "fit.json",
    scenario: "best.yaml",
    snapshot: "model.npz",
    samples: "samples.ecsv",
    flicker: "flicker.ecsv",
    profile: "profile.ecsv",
    report: "report.html",
  };
  return Object.fromEntries(Object.entries(names).map(([key, name]) => [key, join(folder, name)])) as typeof names;
}

/** The best scenario as YAML that names its files from the fit's folder. */
export function bestScenarioText({ scenario, chiSquared, points }: Fit, paths: string): string {
  const moved = withoutFileContents(scenario, (file) => isAbsolute(file) ? file : join(paths, file));
  return `# generator: ${GENERATOR}\n# The best fit: χ² ${chiSquared.toFixed(2)} for ${points} points.\n${
    formatYaml(moved)
  }`;
}

export function summaryText(
  { scenario: _scenario, result: _result, samples: _samples, flickers: _flickers, ...summary }: Fit,
): string {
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

export function flickerText({ flickers, result, seed }: Fit): string {
  const all = Object.entries(flickers!),
    column = (key: keyof InferredFlicker): Float64Array =>
      joined(all.map(([, flicker]) => flicker[key]!), Float64Array);
  const columns: Table["columns"] = [
    { name: "path", values: all.flatMap(([path, { time }]) => Array.from(time, () => path)) },
    { name: "time", unit: "s", values: column("time") },
    ...(["best", "low", "high"] as const).map((name) => ({ name, values: column(name) })),
    ...all[0][1].date ? [{ name: "mjd", unit: "d", values: column("date") }] : [],
  ];
  return formatTable({ columns, meta: { run: result.scenario.name, seed } }, "ecsv");
}

export function profileText({ profiles, parameters, result, seed }: Fit): string {
  const all = Object.entries(profiles!);
  const columns: Table["columns"] = [
    { name: "profile", values: all.flatMap(([path, { rise }]) => rise.map(() => path)) },
    ...(["chiSquared", "rise"] as const).map((name) => ({ name, values: all.flatMap(([, own]) => own[name]) })),
    ...Object.entries(parameters).map(([name, { unit }]) => (
      { name, unit: ecsvUnit(unit), values: all.flatMap(([, { values }]) => values[name]) }
    )),
  ];
  return formatTable({ columns, meta: { run: result.scenario.name, seed } }, "ecsv");
}
