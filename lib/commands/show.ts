import { InputError } from "../errors.ts";
import { readPlan } from "../inference/parameters.ts";
import {
  derivedPriorStatement,
  JOINT_PRIOR_NOTE,
  priorStatement,
  priorWarnings,
} from "../inference/prior-statements.ts";
import { peek } from "../io/files.ts";
import { loadSnapshot } from "../io/snapshot.ts";
import { peakEnergetics } from "../results/energetics.ts";
import { ledgerEntries } from "../results/ledger-entries.ts";
import { runOf } from "../results/result.ts";
import { type BlobSetup, describeSetup } from "../results/setup.ts";
import { describeStreams, streamCells } from "../results/streams.ts";
import type { Timescales } from "../results/types.ts";
import { formatNumber } from "../physics/units.ts";
import { type Entry, entryCells } from "../scenario/parameters.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { Scenario } from "../scenario/types.ts";
import { type Command, command, print, section, warn } from "./command.ts";
import { namesFile, readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";

function entrySection(title: string, entries: Entry[]): string {
  return section(
    title,
    entries.map((entry) => {
      const [name, value, unit] = entryCells(entry);
      return [name, `${value} ${unit}`];
    }),
  );
}

function timescaleRows({ gamma, times }: Timescales): string[][] {
  const columns = [gamma, ...Object.values(times)];
  return [
    ["γ", ...Object.keys(times)],
    ...Array.from(gamma, (_, i) => columns.map((values) => formatNumber(values[i], 5))),
  ];
}

/** `peak` has the figures at the brightest moment of a run, if that is not its start. */
function blobSections(prefix: string, { figures, energetics, stages }: BlobSetup, peak?: Entry[]): string[] {
  return [
    entrySection(`${prefix}Source`, figures),
    entrySection(`${prefix}Energetics at the start`, energetics),
    ...peak ? [entrySection(`${prefix}Energetics at the brightest moment`, peak)] : [],
    ...stages.flatMap(({ name, figures, timescales }) => [
      entrySection(`${prefix}Stage "${name}", in the blob's frame`, figures),
      ...Object.entries(timescales).map(([zone, t]) =>
        section(`${prefix}Stage "${name}", ${zone}: timescales in s`, timescaleRows(t))
      ),
    ]),
  ];
}

/** The section on a scenario's priors. A fault in `fit` is only a warning, since the rest can be shown without it. */
function priorSections(scenario: Scenario): string[] {
  if (!scenario.fit) return [];
  try {
    const { parameters, derivedPriors } = readPlan(scenario, resolveScenario(scenario));
    warn(priorWarnings(parameters), derivedPriors.length ? [JOINT_PRIOR_NOTE] : []);
    return [section("Priors", [
      ...parameters.map((parameter) => [parameter.path, priorStatement(parameter)]),
      ...derivedPriors.map((prior) => [prior.name, derivedPriorStatement(prior)]),
    ])];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn([error.message]);
    return [];
  }
}

const show: Command = command({
  usage: "show SCENARIO|SNAPSHOT",
  arguments: [1, 1],
  flags: { set: SET_FLAG },
  async run([argument], { set }): Promise<void> {
    const saved = await namesFile(argument) &&
      (argument.endsWith(".npz") || (await peek(argument))?.startsWith("PK\x03"));
    if (saved && set) throw new InputError("--set changes a scenario; a snapshot is already run.");
    const result = saved ? await loadSnapshot(argument) : undefined;
    const scenario = result?.scenario ?? await readScenarioArgument(argument, set), setup = describeSetup(scenario);
    const peaks = result && runOf(result).map(peakEnergetics);
    const streams = result ? describeStreams(result) : [];
    const sections = [
      entrySection("Parameters", setup.parameters),
      ...priorSections(scenario),
      ...blobSections("", setup, peaks?.[0]),
      ...setup.otherBlobs?.flatMap((other, i) => blobSections(`Blob "${other.name}". `, other, peaks?.[i + 1])) ?? [],
      ...streams.length ? [section("Blobs of the stream", streamCells(streams))] : [],
      ...result ? [entrySection("Ledger, in the blob's frame", ledgerEntries(result.ledger()))] : [],
    ];
    warn(result?.warnings ?? [], result?.notes);
    print(sections.join("\n"));
  },
});
export default show;
