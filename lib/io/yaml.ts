/** YAML, and so JSON, within limits. It builds plain data and never runs code. */
import { CORE_SCHEMA, dump, loadAll, mergeTag, type YAMLException } from "../deps/yaml.ts";
import { InputError, printable } from "../errors.ts";
import { LIMITS } from "../limits.ts";

const SCHEMA = CORE_SCHEMA.withTags(mergeTag);

/** Refuses a document whose aliases stand for too many values, or for itself. They are counted, not expanded. */
function checkAliases(document: unknown): void {
  const sizes = new Map<object, number>();
  let repeated = 0;
  const sizeOf = (value: unknown): number => {
    if (typeof value !== "object" || value === null) return 1;
    const known = sizes.get(value);
    if ((repeated += known ?? 0) > LIMITS.aliasedValues) {
      throw new InputError(`aliases expand past the limit of ${LIMITS.aliasedValues} values.`);
    }
    if (known) return known;
    sizes.set(value, Infinity);
    return sizes.set(value, Object.values(value).reduce((sum: number, inner) => sum + sizeOf(inner), 1)).get(value)!;
  };
  sizeOf(document);
}

/** The document as plain data. Errors give the line and column. */
export function parseYaml(text: string): unknown {
  // YAML forbids tabs as indentation, but a file that uses nothing else there is not ambiguous.
  const tabbed = !/^ +[^\s#]/m.test(text),
    spaced = tabbed ? text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length)) : text;
  let documents: unknown[];
  try {
    documents = loadAll(spaced.replace(/[\u00a0\u202f]|(?<=:)\t/g, " "), { schema: SCHEMA }).filter((document) =>
      document !== null
    );
  } catch (error) {
    const { reason, message, mark } = error as YAMLException,
      line = mark && spaced.split("\n")[mark.line]?.trim().slice(0, 60);
    const where = mark ? ` at line ${mark.line + 1}, column ${mark.column + 1}${line ? `: ${line}` : ""}` : "";
    throw new InputError(`not valid YAML or JSON: ${printable((reason ?? message) + where)}`);
  }
  if (documents.length > 1) throw new InputError(`expected one YAML document; found ${documents.length}.`);
  checkAliases(documents[0]);
  return documents[0];
}

export function formatYaml(value: unknown): string {
  return dump(JSON.parse(JSON.stringify(value)), { lineWidth: -1, flowLevel: 4 });
}
