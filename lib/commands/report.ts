import { dirname, join } from "node:path";
import { loadSnapshot } from "../io/snapshot.ts";
import { type Command, command } from "./command.ts";
import { writeReport } from "./write-report.ts";

const report: Command = command({
  usage: "report SNAPSHOT [SNAPSHOT …]",
  arguments: [1, 8],
  flags: { out: { value: "FILE", help: "default report.html beside one snapshot, or comparison.html for several" } },
  async run(
    paths,
    { out = paths.length > 1 ? "comparison.html" : join(dirname(paths[0]), "report.html") },
  ): Promise<void> {
    const results = await Promise.all(paths.map(loadSnapshot));
    await writeReport(
      out,
      (pages) => results.length > 1 ? pages.comparisonPage(results, paths) : pages.runPage(results[0]),
    );
  },
});
export default report;
