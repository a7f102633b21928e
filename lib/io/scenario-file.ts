/** Scenario files, and the data files that they name. */
import { describeValue, InputError, naming } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { withStages } from "../scenario/changes.ts";
import { withEblGroup } from "../scenario/ebl-name.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import { isGroup } from "../scenario/schema-parts.ts";
import type { Scenario } from "../scenario/types.ts";
import { folderOf, pathFrom, paths, peek, readFile } from "./files.ts";
import { loadBackground, loadObservation } from "./data-file.ts";
import { decodeText } from "../data/formats/text.ts";
import { parseYaml } from "../data/formats/yaml.ts";

type Group = Record<string, unknown>;

function parseGroup(content: string | Uint8Array): Group {
  const parsed = parseYaml(decodeText(content, "Save the file as UTF-8."));
  if (isGroup(parsed)) return parsed;
  throw new InputError(`expected a scenario with the keys source, blob and stages; found ${describeValue(parsed)}.`);
}

/** A scenario file's keys as written, with the file's name as the default title. Nothing is checked yet. */
export async function readScenarioFile(path: string): Promise<Scenario> {
  const refuseZip = (head?: string): void => {
    if (head?.startsWith("PK\x03\x04")) {
      throw new InputError(`${path} is a snapshot or another zip file, not a scenario.`);
    }
  };
  // A snapshot may be past a scenario's size, so its start is looked at first. A pipe shows its start only when read.
  refuseZip(await peek(path));
  const bytes = await readFile(path, LIMITS.scenarioBytes);
  refuseZip(String.fromCharCode(...bytes.subarray(0, 4)));
  const { basename } = await paths();
  return { name: basename(path).replace(/\.[^.]*$/, ""), ...await naming(path, () => parseGroup(bytes)) } as Scenario;
}

/**
 * A copy in which each `file`, and a named EBL table, has its content beside it. Paths count from `folder`; content
 * already there stays.
 */
export async function attachFiles(scenario: Scenario, folder: string): Promise<Scenario> {
  /** The group with the keys that `read` gives, unless it has the content's `key` already. */
  const attach = async (
    group: unknown,
    key: string,
    read: (path: string, group: Group) => Promise<object>,
  ): Promise<unknown> => {
    if (!isGroup(group) || typeof group.file !== "string" || key in group) return group;
    return { ...group, ...await read(await pathFrom(folder, group.file), group) };
  };
  const { observations, background, absorption } = withEblGroup(scenario), attached: Group = { ...scenario };
  if (!observations && !background && !absorption?.ebl) return scenario;
  if (Array.isArray(observations)) {
    attached.observations = await Promise.all(
      observations.map((item) =>
        attach(item, "data", async (path, own) => ({ data: await loadObservation(path, own) }))
      ),
    );
  }
  if (background) attached.background = await attach(background, "points", loadBackground);
  if (isGroup(absorption?.ebl) && !("table" in absorption.ebl)) {
    const { withEblTable } = await import("./ebl.ts");
    attached.absorption = { ...absorption, ebl: await withEblTable(absorption.ebl, folder) };
  }
  return attached as unknown as Scenario;
}

/**
 * A checked scenario from YAML or JSON. It reads no other file.
 *
 * @example
 * ```ts
 * import { parseScenario } from "@flarewake/flarewake";
 *
 * const scenario = parseScenario(`
 * source: { redshift: 0.03, doppler: 30 }
 * blob: { radius: 0.01 pc, magneticField: 200 mG }
 * stages: [{ duration: 10 d }]
 * `);
 * ```
 */
export function parseScenario(content: string | Uint8Array): Scenario {
  const scenario = parseGroup(content);
  resolveScenario(scenario);
  return withStages(scenario as unknown as Scenario);
}

/** A checked scenario from a YAML or JSON file, with the content of every data file that it names. */
export async function loadScenario(path: string): Promise<Scenario> {
  const scenario = await attachFiles(await readScenarioFile(path), await folderOf(path));
  await naming(path, () => resolveScenario(scenario));
  return withStages(scenario);
}
