// @ts-nocheck: tests carry no type annotations
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../../mod.ts";
import { assert } from "./deps.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** Written out here, so that a wrong constant in the library does not cancel. */
export const c = 2.99792458e10, m = 9.1093837e-28, e = 4.80320471e-10, h = 6.62607015e-27, sigmaT = 6.6524587e-25;
export const mc2 = m * c * c, DAY = 86400;
export const synchrotronRate = (B) => sigmaT * B * B / (6 * Math.PI * m * c);
export const volumeOf = (R) => 4 / 3 * Math.PI * R ** 3;

export function near(found, expected, tolerance, label = "") {
  const error = found / expected - 1;
  assert.ok(
    Math.abs(error) <= tolerance,
    `${label}: found ${found}, expected ${expected}, off by ${(100 * error).toFixed(3)}%`,
  );
}

export const powerLaw = (index, gammaMin, gammaMax) => ({ shape: "powerLaw", index, gammaMin, gammaMax });

/** A blob of 1e16 cm and 1 G. Compton cooling is off unless a stage says otherwise. */
export function scenarioOf(stages, blob = {}, rest = {}) {
  return {
    source: { redshift: 0.1, doppler: 10 },
    blob: { radius: 1e16, magneticField: 1, ...blob },
    stages: [stages].flat().map((stage) => ({ samples: 20, cooling: { compton: false }, ...stage })),
    ...rest,
  };
}

/** The midpoint rule in ln x. */
export function integral(f, from, to, count = 2000) {
  const step = Math.log(to / from) / count;
  let sum = 0;
  for (let i = 0.5; i < count; i++) sum += f(from * Math.exp(i * step)) * from * Math.exp(i * step) * step;
  return sum;
}

export function densityAt({ gamma, density }, g) {
  const i = gamma.findIndex((value) => value > g);
  if (i < 1) return 0;
  return density[i - 1] *
    (density[i] / density[i - 1]) ** (Math.log(g / gamma[i - 1]) / Math.log(gamma[i] / gamma[i - 1]));
}

/** ∫ n γ^power dγ. */
export function moment({ gamma, density }, power) {
  const y = density.map((n, i) => n * gamma[i] ** (power + 1));
  return y.reduce((sum, value, i) => i && sum + Math.log(gamma[i] / gamma[i - 1]) * (value + y[i - 1]) / 2, 0);
}

export async function refuses(attempt, pattern) {
  await assert.rejects(async () => await attempt(), (error) => {
    assert.ok(error instanceof InputError, `not an InputError: ${error.stack}`);
    assert.match(error.message, pattern);
    return true;
  });
}

export async function inTemporaryFolder(work) {
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "flarewake-" }));
  try {
    return await work(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

export async function execute(program, args, options = {}) {
  const { code, stdout, stderr } = await new Deno.Command(program, {
    args: args.map(String),
    ...options,
    env: { NO_COLOR: "1", ...options.env },
  }).output();
  return { code, out: new TextDecoder().decode(stdout), err: new TextDecoder().decode(stderr) };
}

export const CLI = ["run", "--quiet", "--allow-read", "--allow-write", `${ROOT}cli.ts`];

/** Runs the command line with the least permissions that the README gives. */
export const cli = (cwd, ...args) => execute(Deno.execPath(), [...CLI, ...args], { cwd });

export async function succeeds(running) {
  const answer = await running;
  assert.equal(answer.code, 0, answer.err + answer.out);
  return answer;
}

/** The first of the programs that runs these arguments. If none does the caller's tests are skipped, except in CI. */
export async function findProgram(programs, args, what) {
  for (const program of programs) {
    if (program && (await execute(program, args).catch(() => ({}))).code === 0) return program;
  }
  if (Deno.env.get("FLAREWAKE_REQUIRE_TOOLS")) throw new Error(`${what} is missing.`);
  console.warn(`Skipping the tests that need ${what}: it is not installed.`);
}

export function csvColumns(text) {
  const [names, ...rows] = text.trim().split("\n").map((line) => line.split(","));
  return Object.fromEntries(names.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

/** A seeded generator of numbers from 0 to 1. */
export function randomNumbers(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const utf16 = (text, little = true) => {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), little);
  return new Uint8Array(view.buffer);
};

/** A name that would break out of a script, an attribute or a comment. */
export const HOSTILE = `</script><img src=x onerror="alert('&')"><!--`;

/** Copies what a user of the project needs. */
export function copyProject(folder) {
  for (
    const name of ["deno.json", "deno.lock", "mod.ts", "cli.ts", "lib", "reports", "examples", "README.md", "LICENSE"]
  ) {
    cpSync(ROOT + name, `${folder}/${name}`, { recursive: true });
  }
}

export function findPython() {
  return findProgram(
    [Deno.env.get("PYTHON"), "python3", "/usr/bin/python3"],
    ["-c", "import astropy, emcee"],
    "Python with astropy and emcee",
  );
}
