import { basename } from "node:path";
import { oneOf } from "../errors.ts";
import { loadData } from "../io/observed/load.ts";
import { observedTable } from "../io/result-tables.ts";
import { formatTable, TABLE_FORMATS } from "../io/table.ts";
import { type Command, command, FORMAT_FLAG, print, REPORT_FLAG, tell } from "./command.ts";
import { DATA_FLAGS, dataOptions } from "./data-flags.ts";
import { writeReport } from "./write-report.ts";

const data: Command = command({
  usage: "data FILE",
  arguments: [1, 1],
  flags: { format: FORMAT_FLAG, report: REPORT_FLAG, ...DATA_FLAGS },
  async run([path], flags): Promise<void> {
    const format = oneOf("--format", flags.format ?? "ecsv", TABLE_FORMATS),
      read = await loadData(path, dataOptions(flags));
    const limits = read.points.filter(({ upperLimit }) => upperLimit).length;
    tell(
      `${
        read.kind === "spectrum" ? "A spectrum" : "A light curve"
      } of ${read.points.length} points, ${limits} of them upper limits.`,
    );
    for (const note of read.notes) tell(`note: ${note}`);
    if (flags.report) await writeReport(flags.report, (pages) => pages.dataPage(read, basename(path)));
    print(formatTable(observedTable(read), format));
  },
});
export default data;
