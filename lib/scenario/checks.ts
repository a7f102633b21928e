/** Rules that tie scenario keys together. */
import { checkBand } from "./bands.ts";
import { blobsOf, MAIN_BLOB } from "./blobs.ts";
import { photonFields } from "./fields.ts";
import { need, needDistinctNames, needRising } from "./need.ts";
import { checkObservations } from "./observation-checks.ts";
import type { ResolvedScenario } from "./resolved.ts";
import { checkBlob } from "./stage-checks.ts";

/** Names that tables and ledgers use for something else than an external field or another blob. */
const RESERVED_NAMES = [
  ...["synchrotron", "ssc", "externalCompton", "disc", "torus", "background"],
  ...["total", "flux", "frequency", "time", "blobTime", "radius", "generator", "meta", "units", "__proto__"],
];

function checkSurroundings(scenario: ResolvedScenario): void {
  const { externalFields = [], absorption, background, source } = scenario;
  needDistinctNames(externalFields, "externalFields");
  photonFields(scenario).forEach((field, i) => {
    const where = `externalFields[${i}]`;
    need(!RESERVED_NAMES.includes(field.name), `${where}.name`, `"${field.name}" is taken by another column`);
    need(field.radius || !("falloff" in externalFields[i]), `${where}.falloff`, "needs a radius");
    need(
      field.radius || field.kind === "cmb" || field.kind === "disc" || !absorption?.external,
      `${where}.radius`,
      "needed for absorption.external, because a field that extends to infinity has an infinite optical depth",
    );
  });
  if (background) {
    need(background.points, "background", "give a file and read the scenario with loadScenario, or give points");
    needRising(background.points.map(([frequency]) => frequency), "background.points", "frequencies");
  }
  if (absorption?.ebl) {
    const where = "absorption.ebl.table";
    need(
      absorption.ebl.table,
      "absorption.ebl",
      "give a name or a file and read the scenario with loadScenario, or give a table",
    );
    const { frequencies, redshifts = [source.redshift], opticalDepths } = absorption.ebl.table;
    needRising(frequencies, `${where}.frequencies`, "frequencies");
    needRising(redshifts, `${where}.redshifts`, "redshifts");
    need(
      opticalDepths.length === frequencies.length && opticalDepths.every((row) => row.length === redshifts.length),
      `${where}.opticalDepths`,
      `expected ${frequencies.length} rows of ${redshifts.length}`,
    );
    // A table of several redshifts reaches down to 0, where there is no depth. One of a single redshift is for that source.
    const [low, high] = [redshifts.length > 1 ? 0 : redshifts[0], redshifts.at(-1)!];
    need(
      source.redshift >= low * (1 - 1e-3) && source.redshift <= high * (1 + 1e-3),
      "source.redshift",
      `the EBL table covers redshift ${low === high ? low : `${low} to ${high}`}; found ${source.redshift}`,
    );
  }
}

/** Throws for the first rule that the scenario breaks, its observations aside. */
export function checkModel(scenario: ResolvedScenario): void {
  const { source, grid, otherBlobs = [] } = scenario, blobs = blobsOf(scenario);
  need(
    source.redshift >= 1e-12 || source.luminosityDistance,
    "source.luminosityDistance",
    `needed at redshift ${source.redshift}, where the cosmology gives no distance`,
  );
  const { gammaMin = 1, gammaMax = Infinity } = grid ?? {};
  need(gammaMax >= 2 * gammaMin, "grid.gammaMax", `expected at least twice gammaMin, ${gammaMin}; found ${gammaMax}`);
  for (const blob of blobs) checkBlob(blob, grid);
  needDistinctNames(otherBlobs, "otherBlobs");
  otherBlobs.forEach(({ name }, i) => {
    const taken = [...RESERVED_NAMES, MAIN_BLOB, "accelerator", "all"].includes(name);
    need(!taken, `otherBlobs[${i}].name`, `"${name}" is taken by another column`);
  });
  scenario.lightCurves.forEach((curve, i) => checkBand(`lightCurves[${i}]`, curve, curve.measure));
  needDistinctNames(scenario.lightCurves, "lightCurves");
  checkSurroundings(scenario);
}

/** Throws for the first rule that the scenario breaks. */
export function checkScenario(scenario: ResolvedScenario): void {
  checkModel(scenario);
  checkObservations(scenario);
}
