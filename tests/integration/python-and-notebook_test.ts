// @ts-nocheck: tests carry no type annotations
import { likelihood, simulate } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { DENSITY, FROZEN, lightAt, lightCurve, planned, spectrum } from "../support/frozen-fit.ts";
import {
  CLI,
  execute,
  findProgram,
  findPython,
  HOSTILE,
  inTemporaryFolder,
  near,
  ROOT,
  succeeds,
} from "../support/helpers.ts";

const python = await findPython();
const jupyter = await findProgram(
  [Deno.env.get("PYTHON"), "python3", "/usr/bin/python3"],
  ["-c", "import nbclient"],
  "Python with nbclient",
);

Deno.test(
  "emcee draws the right posterior through the Python example, whose tables have units",
  { ignore: !python },
  () =>
    inTemporaryFolder(async (folder) => {
      const scenario = planned(
        [{ name: "sed", data: spectrum([1e13], 0.1) }, { name: "curve", data: lightCurve([{ flux: 1, error: 0.1 }]) }],
        { [DENSITY]: { from: 1, to: 399, prior: "uniform" } },
      );
      await Deno.writeTextFile(`${folder}/s.json`, JSON.stringify(scenario));
      const { out } = await succeeds(
        execute(python, ["-B", `${ROOT}tests/support/drive_likelihood.py`, Deno.execPath(), ...CLI], {
          cwd: folder,
          env: { PYTHONPATH: `${ROOT}examples` },
        }),
      );
      const found = JSON.parse(out), light = lightAt(1e14);
      // The chain has about 100 independent draws, so these are three standard errors.
      near(found.mean, 100, 0.021);
      near(found.sigma, 10 / Math.SQRT2, 0.21);
      [/tim: unknown option/, /outside the bounds/, /has stopped/].forEach((pattern, i) =>
        assert.match(found.refusals[i], pattern)
      );
      assert.deepEqual([found.outside, found.times], ["-inf", [null, 60001]]);
      assert.equal(found.integrand, likelihood(scenario)({ cube: [0.5] }).logIntegrand);
      near(found.models[1], light, 1e-3);
      near(found.spectrum[1], 1e-3 * lightAt(1e15), 1e-3);
      near(found.curve[1], light / 1e14 * 1e26, 1e-3);
      assert.deepEqual(found.band, ["time", "flux", "blob"]);
      near(found.middle, 200e6, 1e-9);
    }),
);

const RUN_NOTEBOOK = `import json, sys, nbclient, nbformat
notebook = nbclient.execute(nbformat.read(sys.argv[1], 4), timeout=300)
print(json.dumps([cell.outputs for cell in notebook.cells if cell.cell_type == "code"]))`;

Deno.test(
  "the notebook runs, and shows a result, a chart and a fit",
  { ignore: !jupyter },
  () =>
    inTemporaryFolder(async (folder) => {
      await Deno.mkdir(`${folder}/kernels/deno`, { recursive: true });
      const argv = [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"];
      await Deno.writeTextFile(
        `${folder}/kernels/deno/kernel.json`,
        JSON.stringify({ argv, display_name: "Deno", language: "typescript" }),
      );
      const { out } = await succeeds(
        execute(jupyter, ["-c", RUN_NOTEBOOK, "flare-and-fit.ipynb"], {
          cwd: `${ROOT}examples`,
          env: { JUPYTER_PATH: folder, JUPYTER_RUNTIME_DIR: folder },
        }),
      );
      const [result, chart, fit, estimate] = JSON.parse(out).map((outputs) => outputs.at(-1).data);
      for (const shown of [result, fit]) assert.match(shown["text/html"], /<table>.*<img [^>]*src="data:image\/svg/s);
      assert.match(chart["image/svg+xml"], /^<svg/);
      assert.match(fit["text/html"], /χ² 3\d\.\d for 42 degrees of freedom.*shortest variability time/s);
      assert.match(estimate["text/plain"], /best/);
    }),
);

Deno.test("a frozen result's display keeps its name as text, and stays out of copies", async () => {
  const key = Symbol.for("Jupyter.display"), result = await simulate({ ...FROZEN, name: HOSTILE });
  const { "text/html": html } = await result[key]();
  assert.ok(html.includes("&#60;img src=x") && !html.includes("<img src=x"));
  assert.match(html, /<table>.*<img alt/s);
  assert.ok(!(key in { ...result }));
});
