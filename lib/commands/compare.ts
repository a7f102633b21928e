import { join } from "node:path";
import { chiSquaredRows, predictionRows, rankingLatex, rankingRows } from "../../reports/ranking/tables.ts";
import { printable } from "../errors.ts";
import { compare } from "../io/compare.ts";
import { checkReplaceable, writeFile } from "../io/files.ts";
import { GENERATOR } from "../version.ts";
import { aligned, type Command, command, print, tell, warn } from "./command.ts";
import { writeReport } from "./write-report.ts";

const compareFits: Command = command({
  usage: "compare DIR DIR [DIR …]",
  arguments: [2, Infinity],
  flags: {
    out: { value: "DIR", help: "where to write ranking.json, ranking.tex and ranking.html; default ranking-out" },
    "no-report": { help: "skip ranking.html" },
  },
  async run(folders, { out = "ranking-out", "no-report": noReport }): Promise<void> {
    const ranking = await compare(folders), page = join(out, "ranking.html");
    const texts = new Map([
      [join(out, "ranking.json"), JSON.stringify({ generator: GENERATOR, ...ranking }, null, 2)],
      [join(out, "ranking.tex"), `% generator: ${GENERATOR}\n${rankingLatex(ranking)}`],
    ]);
    for (const path of [...texts.keys(), ...noReport ? [] : [page]]) await checkReplaceable(path);
    for (const [path, text] of texts) {
      await writeFile(path, `${text}\n`);
      tell(`wrote ${path}`);
    }
    if (!noReport) await writeReport(page, (pages) => pages.rankingPage(ranking));
    for (const rows of [rankingRows(ranking), chiSquaredRows(ranking), predictionRows(ranking)]) {
      if (rows) print(`${aligned(rows)}\n`);
    }
    print(`${printable(ranking.verdict)}\n`);
    warn(ranking.warnings);
  },
});
export default compareFits;
