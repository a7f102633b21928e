// @ts-nocheck: tests carry no type annotations
// Runs each page's fenced blocks in order, in a folder that holds the sample data. The README's run in a clone.
import { cpSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { QUANTITIES } from "../../lib/scenario/quantities.ts";
import { example, loadScenario, parseScenario } from "../../mod.ts";
import { parseYaml } from "../../lib/data/formats/yaml.ts";
import { assert } from "../support/deps.ts";
import { CLI, copyProject, execute, findPython, inTemporaryFolder, ROOT, succeeds } from "../support/helpers.ts";

const python = await findPython();
const PAGES = [
  "README.md",
  ...[...Deno.readDirSync(`${ROOT}docs`)].map(({ name }) => `docs/${name}`).filter((name) => name.endsWith(".md")),
];
const read = (path) => Deno.readTextFileSync(ROOT + path);
const blocksOf = (text) => [...text.matchAll(/^```(\w*)\n([^]*?)^```/gm)];
/** Deno has already compiled the project where it lies, which saves seconds over a clone. */
const importingProject = (code) => code.replaceAll("./flarewake/", pathToFileURL(ROOT).href);

/** Stand-ins for the installed command, for npx fetching this very Deno, and for Slurm running an array's tasks. */
const PROGRAMS = {
  flarewake: `exec "$DENO" ${CLI.map((word) => `'${word}'`).join(" ")} "$@"`,
  deno: 'exec "$DENO" "$@"',
  npx: 'shift 2; exec "$DENO" "$@"',
  sbatch:
    'for job; do :; done; for id in $(seq "$(sed -n "s/.*--array=1-//p" "$job")"); do SLURM_ARRAY_TASK_ID=$id sh "$job" || exit; done',
};

async function runBlock(language, code, folder, cwd) {
  const env = {
    DENO: Deno.execPath(),
    PYTHONPATH: `${ROOT}examples`,
    PYTHONDONTWRITEBYTECODE: "1",
    DENO_INSTALL_ROOT: `${folder}/installed`,
    PATH: `${folder}/bin${delimiter}${Deno.env.get("PATH")}`,
  };
  if (language === "sh") {
    // The test command cannot run inside itself. The CI script runs it, and so both of its parts.
    for (const line of code.split("\n").filter((line) => /task test/.test(line))) {
      assert.ok(read(".ci/run").includes(line.split(" #")[0].trim().replace(/:(quick|slow)$/, "")));
    }
    await succeeds(execute("sh", ["-ec", code.replace(/.*task test.*/g, "")], { cwd, env }));
  } else if (language === "ts") {
    await Deno.writeTextFile(`${folder}/snippet.ts`, importingProject(code));
    await succeeds(execute(Deno.execPath(), ["run", "--allow-read", "--allow-write", "snippet.ts"], { cwd: folder }));
  } else if (language === "yaml") {
    // A block that starts with a file's name is that file. Any other is a part of a scenario.
    const [, name] = /^# (\S+\.yaml)/.exec(code) ?? [];
    if (!name) return void parseScenario(JSON.stringify({ ...example("fading-blob"), ...parseYaml(code) }));
    await Deno.writeTextFile(`${folder}/${name}`, code);
    if (/^source:/m.test(code)) await loadScenario(`${folder}/${name}`);
  } else if (language === "python") {
    if (python) await succeeds(execute(python, ["-c", code], { cwd, env }));
  } else assert.equal(language, "text");
}

for (const page of PAGES) {
  Deno.test(`${page}: its commands and snippets run, and its links lead somewhere`, {
    ignore: Deno.build.os === "windows",
  }, () =>
    inTemporaryFolder(async (folder) => {
      const text = read(page);
      for (const [, target] of text.matchAll(/\]\(([^):#]+)[#)]/g)) Deno.statSync(`${dirname(ROOT + page)}/${target}`);
      if (page === "README.md") copyProject(`${folder}/flarewake`);
      cpSync(`${ROOT}fixtures/data`, folder, { recursive: true });
      await Deno.mkdir(`${folder}/bin`);
      for (const [name, script] of Object.entries(PROGRAMS)) {
        await Deno.writeTextFile(`${folder}/bin/${name}`, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
      }
      for (const [, language, code] of blocksOf(text)) {
        await runBlock(language, code, folder, page === "README.md" ? `${folder}/flarewake` : folder);
      }
    }));
}

Deno.test("the docs' snippets pass the type check", () =>
  inTemporaryFolder(async (folder) => {
    const snippets = PAGES.flatMap((page) => blocksOf(read(page))).filter(([, language]) => language === "ts");
    snippets.forEach(([, , code], i) => Deno.writeTextFileSync(`${folder}/${i}.ts`, importingProject(code)));
    await succeeds(execute(Deno.execPath(), ["check", ...snippets.map((_, i) => `${i}.ts`)], { cwd: folder }));
  }));

Deno.test("the docs name every numeric scenario key and every flag", async () => {
  const all = PAGES.map(read).join("\n");
  for (const key of Object.keys(QUANTITIES)) assert.match(all, new RegExp(`[\`. ]${key}[\`,: ]`), key);
  for (const [, command] of (await execute(Deno.execPath(), CLI)).out.matchAll(/^ {2}(\w+)/gm)) {
    for (
      const [flag] of (await execute(Deno.execPath(), [...CLI, command, "--help"])).out.matchAll(
        /(?<=^ {2})--(?!radio-)[\w-]+/gm,
      )
    ) assert.ok(all.includes(flag), flag);
  }
});
