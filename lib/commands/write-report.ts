/** Writing a report from a command. */
import { writeFile } from "../io/files.ts";
import { tell } from "./command.ts";

/** Writes the page that `draw` makes. The chart libraries are slow to load, so only this loads them. */
export async function writeReport(
  path: string,
  draw: (pages: typeof import("../../reports/pages.ts")) => string,
): Promise<void> {
  await writeFile(path, draw(await import("../../reports/pages.ts")));
  tell(`wrote ${path}`);
}
