import { resolve } from "node:path";
import { describeValue, InputError, oneOf } from "../errors.ts";
import {
  cacheFolder,
  downloadModel,
  EBL_LICENCE,
  EBL_MODELS,
  EBL_SOURCE,
  isFile,
  NO_CACHE,
  readModel,
} from "../io/ebl-models.ts";
import { EBL_NAMES } from "../scenario/ebl-name.ts";
import { type Command, command, print, section } from "./command.ts";

const TERMS = "Give credit, make no commercial use, and share copies under the same licence.";

/** Every table, and whether a folder has it. */
async function listing(folder?: string): Promise<string> {
  const rows = await Promise.all(EBL_NAMES.map(async (name) => {
    const { file, citation } = EBL_MODELS[name];
    return [name, file, folder ? await isFile(resolve(folder, file)) ? "downloaded" : "not downloaded" : "", citation];
  }));
  return section(`Tables of the extragalactic background light${folder ? `, kept in ${folder}` : ""}`, rows) +
    `\nThey come from ${EBL_SOURCE}\nTheir licence is ${EBL_LICENCE}\nDownload one with: flarewake ebl NAME\n`;
}

const ebl: Command = command({
  usage: `ebl [${EBL_NAMES.join("|")}]`,
  arguments: [0, 1],
  flags: {
    out: { value: "DIR", help: "keep the table here, such as beside a scenario; default the cache folder" },
    mirror: { value: "URL", help: "download from this copy of gammapy-data's folder ebl" },
  },
  async run([given], { out, mirror = EBL_SOURCE }): Promise<void> {
    const name = given === undefined ? undefined : oneOf("NAME", given, EBL_NAMES), folder = out ?? await cacheFolder();
    if (!name) return print(await listing(folder));
    if (!/^https?:$/.test(URL.parse(mirror)?.protocol ?? "")) {
      throw new InputError(`--mirror: expected an http or https address; found ${describeValue(mirror)}.`);
    }
    if (!folder) throw new InputError(`${NO_CACHE}, or give the scenario's folder as --out.`);
    const model = EBL_MODELS[name], path = resolve(folder, model.file), present = await isFile(path);
    await (present ? readModel(model, path) : downloadModel(model, mirror, path));
    print(section(`${name} ${present ? "was already" : "is"} downloaded, and its hash is right`, [
      ["File", path],
      ["Use it as", `absorption: { ebl: ${name} }`],
      ["Cite", model.citation],
      ["Licence", EBL_LICENCE],
      ["", TERMS],
    ]));
  },
});
export default ebl;
