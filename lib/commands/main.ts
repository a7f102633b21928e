/** Finds the command, runs it, and turns its failure into a message and an exit code. */
import { InputError, printable, suggestion } from "../errors.ts";
import { VERSION } from "../version.ts";
import { aligned, type Command, print, tell } from "./command.ts";

/** Each command is imported only when it runs, which keeps the start quick. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ default: Command }>]> = {
  run: ["evolve a scenario; write its snapshot, report and light curves", () => import("./run.ts")],
  init: ["print a commented scenario to start from", () => import("./init.ts")],
  show: ["print parameters, derived figures and timescales, and a snapshot's ledger", () => import("./show.ts")],
  report: ["write a snapshot's report again, or one page for several", () => import("./report.ts")],
  electrons: ["print the electrons at a time", () => import("./electrons.ts")],
  sed: ["print the spectrum at a time", () => import("./sed.ts")],
  lightcurve: ["print a light curve", () => import("./lightcurve.ts")],
  data: ["print what is understood of an observed spectrum or light curve", () => import("./data.ts")],
  ebl: ["download a table of the extragalactic background light, or list them", () => import("./ebl.ts")],
  delay: ["fit the radio response to gamma rays, in a snapshot or in observations", () => import("./delay.ts")],
  sweep: ["run a scenario over a grid of values and tabulate peaks and lags", () => import("./sweep.ts")],
  fit: ["fit a scenario to its observations, and draw the posterior", () => import("./fit.ts")],
  compare: ["rank finished fits of the same data by their evidence", () => import("./compare.ts")],
  likelihood: [
    "answer lines of parameter values with their likelihood, for other samplers",
    () => import("./likelihood.ts"),
  ],
  merge: ["join the shards of a sweep or a fit into its results", () => import("./merge.ts")],
};

function overview(): string {
  const rows = Object.entries(COMMANDS).map(([name, [summary]]) => [name, summary]);
  return `Flarewake ${VERSION}: blazar flares in time\n\nUsage: flarewake COMMAND [--help]\n\n${aligned(rows)}` +
    "\nTry: flarewake run flare-and-expansion\n";
}

/** Runs the command line and gives its exit code: 0 on success, 2 on bad input, 1 otherwise. */
export async function main([name, ...words]: string[]): Promise<number> {
  try {
    if (name === "help" && words.length) return await main([words[0], "--help"]);
    if (name === undefined || ["help", "--help", "-h"].includes(name)) print(overview());
    else if (name === "--version") print(`${VERSION}\n`);
    else if (Object.hasOwn(COMMANDS, name)) await (await COMMANDS[name][1]()).default(words);
    else {
      const names = Object.keys(COMMANDS);
      throw new InputError(
        `Unknown command "${printable(name)}".${suggestion(name, names)} Commands: ${names.join(", ")}.`,
      );
    }
    return 0;
  } catch (error) {
    if (error instanceof Deno.errors.BrokenPipe) return 0;
    const message = error instanceof Error ? error.message : String(error);
    `error: ${message}`.split("\n").forEach((line) => tell(line));
    return error instanceof InputError ? 2 : 1;
  }
}
