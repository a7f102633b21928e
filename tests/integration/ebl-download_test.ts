// @ts-nocheck: tests carry no type annotations
// Downloading an EBL table, from servers on this machine only.
import { createHash } from "node:crypto";
import { downloadModel, readModel } from "../../lib/io/ebl-models.ts";
import { assert } from "../support/deps.ts";
import { CLI, execute, inTemporaryFolder, succeeds } from "../support/helpers.ts";

const CONTENT = "a made-up table";
const MODEL = { file: "own.fits.gz", sha256: createHash("sha256").update(CONTENT).digest("hex") };

/** Runs `work` with the address of a server that has that content under /ebl. */
async function withServer(work) {
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => url.includes("/ebl/") ? new Response(CONTENT) : new Response("", { status: 404 }),
  );
  try {
    await inTemporaryFolder((folder) => work(`http://127.0.0.1:${server.addr.port}`, folder));
  } finally {
    await server.shutdown();
  }
}

/** The command line with a cache in `folder`, and with more permissions than reading and writing. */
const flarewake = (folder, permissions, ...args) =>
  execute(Deno.execPath(), [...CLI.toSpliced(1, 0, ...permissions), ...args], {
    cwd: folder,
    env: { XDG_CACHE_HOME: folder, LOCALAPPDATA: folder, DENO_DIR, NO_PROXY: "127.0.0.1" },
  });
// Deno's own cache would move with the other one.
const DENO_DIR = JSON.parse((await execute(Deno.execPath(), ["info", "--json"])).out).denoDir;
const ALLOWED = ["--allow-env", "--allow-net=127.0.0.1"];

Deno.test("a table is kept only if its hash is right", () =>
  withServer(async (address, folder) => {
    const path = `${folder}/new/own.fits.gz`;
    await assert.rejects(downloadModel(MODEL, `${address}/other`, path), /status 404/);
    await assert.rejects(downloadModel({ ...MODEL, sha256: "0" }, `${address}/ebl`, path), /its SHA-256 is \w{64}/);
    assert.deepEqual([...Deno.readDirSync(folder)], []);
    await downloadModel(MODEL, `${address}/ebl/`, path);
    assert.equal(new TextDecoder().decode(await readModel(MODEL, path)), CONTENT);
  }));

Deno.test("without a connection or a permission, the command says which file to put where", () =>
  withServer(async (address, folder) => {
    const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const hangingUp = (async () => {
      for await (const connection of listener) connection.close();
    })();
    const broken = await flarewake(
      folder,
      ALLOWED,
      "ebl",
      "finke2010",
      "--mirror",
      `http://127.0.0.1:${listener.addr.port}`,
    );
    listener.close();
    await hangingUp;
    assert.equal(broken.code, 1);
    assert.match(broken.err, /no connection[^]*Get frd_abs.fits.gz .* at .*flarewake.frd_abs.fits.gz\n$/);
    const mirror = ["ebl", "finke2010", "--mirror", `${address}/ebl`];
    assert.match((await flarewake(folder, [], ...mirror)).err, /--allow-env, or give the scenario's folder as --out/);
    assert.match((await flarewake(folder, [], ...mirror, "--out", ".")).err, /run Deno with --allow-net=127.0.0.1:\d+/);
    assert.match((await flarewake(folder, ALLOWED, ...mirror)).err, /not the published table/);
    assert.deepEqual([...Deno.readDirSync(folder)], []);
  }));

Deno.test("the tables are listed with their licence, and a scenario says how to get the one that it lacks", () =>
  inTemporaryFolder(async (folder) => {
    const { out } = await succeeds(flarewake(folder, ["--allow-env"], "ebl"));
    assert.match(out, /dominguez2011 +ebl_dominguez11.fits.gz +not downloaded +Domínguez[^]*CC BY-NC-SA 4.0/);
    const show = ["show", "one-zone-cooling", "--set", "absorption.ebl=dominguez2011"];
    const missing = await flarewake(folder, ["--allow-env"], ...show);
    assert.equal(missing.code, 2);
    assert.match(missing.err, /not at .*flarewake.ebl_dominguez11.fits.gz .* with: flarewake ebl dominguez2011\n/);
    await Deno.mkdir(`${folder}/flarewake`);
    await Deno.writeTextFile(`${folder}/flarewake/ebl_dominguez11.fits.gz`, CONTENT);
    assert.match((await flarewake(folder, ["--allow-env"], ...show)).err, /is not the published/);
  }));
