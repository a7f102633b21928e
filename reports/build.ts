/**
 * Bundles the page's script and its worker into `generated/`. They are kept in the repository so that a module
 * imported by URL can write reports. With `--check` it writes nothing, and fails if they are stale.
 */
import { fileURLToPath } from "node:url";

const NOTICES = {
  page: "Observable Plot (© Observable, Inc.) and D3 (© Mike Bostock), under the ISC licence",
  worker: "Valibot (© Fabian Hiller), under the MIT licence",
};

for (const [name, notice] of Object.entries(NOTICES)) {
  const args = ["bundle", "--quiet", "--platform=browser", "--format=iife", "--minify", `browser/${name}.ts`];
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args, cwd, stderr: "inherit" }).output();
  if (!success) Deno.exit(1);
  // The script stands inline in a page, where these would end it or hide its end.
  const code = new TextDecoder().decode(stdout).replace(/<(?=\/script|!--|script)/gi, "\\x3c");
  const text = `// Built by \`deno task bundle\`. Includes ${notice}.\n${code}`,
    path = new URL(`generated/${name}.js.txt`, import.meta.url);
  if (!Deno.args.includes("--check")) await Deno.writeTextFile(path, text);
  else if (text !== await Deno.readTextFile(path)) {
    console.error(`reports/generated/${name}.js.txt is stale. Run: deno task bundle`);
    Deno.exit(1);
  }
}
