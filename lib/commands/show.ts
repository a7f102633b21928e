import { InputError } from "../errors.ts";
import { peek } from "../io/files.ts";
import { loadSnapshot } from "../io/snapshot.ts";
import { ledgerEntries } from "../observables/ledger-entries.ts";
import { describeSetup } from "../observables/setup.ts";
import type { Timescales } from "../observables/types.ts";
import { formatNumber } from "../physics/units.ts";
import { type Entry, entryCells } from "../scenario/parameters.ts";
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

const show: Command = command({
  usage: "show SCENARIO|SNAPSHOT",
  arguments: [1, 1],
  flags: { set: SET_FLAG },
  async run([argument], { set }): Promise<void> {
    const saved = await namesFile(argument) &&
      (argument.endsWith(".npz") || (await peek(argument))?.startsWith("PK\x03"));
    if (saved && set) throw new InputError("--set changes a scenario; a snapshot is already run.");
    const result = saved ? await loadSnapshot(argument) : undefined;
    const { parameters, figures, stages } = describeSetup(
      result?.scenario ?? await readScenarioArgument(argument, set),
    );
    const sections = [
      entrySection("Parameters", parameters),
      entrySection("Source", figures),
      ...stages.flatMap(({ name, figures, timescales }) => [
        entrySection(`Stage "${name}", in the blob's frame`, figures),
        ...Object.entries(timescales).map(([zone, t]) =>
          section(`Stage "${name}", ${zone}: timescales in s`, timescaleRows(t))
        ),
      ]),
      ...result ? [entrySection("Ledger, in the blob's frame", ledgerEntries(result.ledger()))] : [],
    ];
    warn(result?.warnings ?? []);
    print(sections.join("\n"));
  },
});
export default show;
