/** YAML, and so JSON, within limits. It builds plain data and never runs code. */
import { parseDocument, stringify } from "npm:yaml@2.9.1";
import { InputError, printable } from "../errors.ts";
import { LIMITS } from "../limits.ts";

/** The document as plain data. Errors give the line and column. */
export function parseYaml(text: string): unknown {
  // YAML forbids tabs as indentation, but a file that uses nothing else there is not ambiguous.
  const spaced = /^ +\S/m.test(text.replace(/^ *#.*/gm, ""))
    ? text
    : text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
  try {
    const document = parseDocument(spaced.replace(/[\u00a0\u202f]/g, " "), { merge: true, logLevel: "silent" });
    const [problem] = document.errors;
    if (!problem) return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    const line = spaced.split("\n")[(problem.linePos?.[0].line ?? 0) - 1]?.trim().slice(0, 60);
    const what = problem.message.split("\n")[0].replace(/:$/, "").replace("Map keys must be unique", "Duplicate key");
    throw new Error(line ? `${what}: ${line}` : what);
  } catch (error) {
    const { message } = error as Error;
    if (/alias count/.test(message)) throw new InputError(`aliases expand past the limit of ${LIMITS.yamlAliases}.`);
    throw new InputError(`not valid YAML or JSON. ${printable(message)}`);
  }
}

export function formatYaml(value: unknown): string {
  return stringify(value, { aliasDuplicateObjects: false, lineWidth: 0 });
}
