/** Rules that tie scenario keys together. */
import { describeValue } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import { solveBeaming } from "../physics/beaming.ts";
import { formatNumber } from "../physics/units.ts";
import { checkBand } from "./bands.ts";
import { gammaRange } from "./electron-spectrum.ts";
import { photonFields } from "./fields.ts";
import { need } from "./need.ts";
import { checkObservations } from "./observation-checks.ts";
import type { ResolvedScenario, ResolvedStage } from "./resolved.ts";
import type { ElectronSpectrum } from "./types.ts";

/** Names that tables and ledgers use for something else than an external field. */
const RESERVED_NAMES = [
  ...["synchrotron", "ssc", "externalCompton", "disc", "torus", "background"],
  ...["total", "flux", "frequency", "time", "blobTime", "radius", "generator", "meta", "units", "__proto__"],
];

function needRising(values: number[], where: string, what: string, strictly = true): void {
  const i = values.findIndex((value, i) => i > 0 && (strictly ? value <= values[i - 1] : value < values[i - 1]));
  need(i < 0, `${where}[${i}]`, `expected rising ${what}; found ${values[i]} after ${values[i - 1]}`);
}

function needDistinctNames(items: { name: string }[], where: string): void {
  items.forEach(({ name }, i) => {
    need(name.trim(), `${where}[${i}].name`, "expected a name; found empty text");
    const first = items.findIndex((item) => item.name === name);
    need(first === i, `${where}[${i}].name`, `${describeValue(name)} is also the name of ${where}[${first}]`);
  });
}

function checkSpectrum(spectrum: ElectronSpectrum<number>, where: string, { grid }: ResolvedScenario): void {
  if (spectrum.shape === "table") {
    needRising(spectrum.points.map(([gamma]) => gamma), `${where}.points`, "Lorentz factors");
    need(spectrum.points.some(([, density]) => density > 0), `${where}.points`, "every density is zero");
  }
  const [low, high] = gammaRange(spectrum);
  need(
    low <= high,
    `${where}.gammaMin`,
    spectrum.shape === "table" ? "gammaMin to gammaMax leaves none of the table" : `${low} is above gammaMax, ${high}`,
  );
  need(low >= (grid?.gammaMin ?? 1), "grid.gammaMin", `${grid?.gammaMin} cuts off ${where}, which starts at ${low}`);
  need(high <= (grid?.gammaMax ?? high), "grid.gammaMax", `${grid?.gammaMax} cuts off ${where}, which ends at ${high}`);
}

function checkStage(stage: ResolvedStage, where: string, scenario: ResolvedScenario): void {
  for (const key of ["injection", "accelerator", "expansion"] as const) {
    const term = stage[key];
    if (!term) continue;
    need(
      term.start < stage.duration,
      `${where}.${key}.start`,
      `${formatNumber(term.start, 8)} s is not before the stage's end at ${formatNumber(stage.duration, 8)} s. ` +
        "Times count from the stage's own start",
    );
    if (!("stop" in term)) continue;
    need(term.stop >= term.start, `${where}.${key}.stop`, `${term.stop} s is before the start at ${term.start} s`);
    needRising((term.profile ?? []).map(([time]) => time), `${where}.${key}.profile`, "times", false);
  }
  if (stage.injection) checkSpectrum(stage.injection.spectrum, `${where}.injection.spectrum`, scenario);
}

function checkSurroundings(scenario: ResolvedScenario): void {
  const { externalFields = [], absorption, background, source } = scenario;
  needDistinctNames(externalFields, "externalFields");
  photonFields(scenario).forEach((field, i) => {
    const where = `externalFields[${i}]`;
    need(!RESERVED_NAMES.includes(field.name), `${where}.name`, `"${field.name}" is taken by another column`);
    need(field.radius || !("falloff" in externalFields[i]), `${where}.falloff`, "needs a radius");
    need(
      field.radius || field.kind === "cmb" || !absorption?.external,
      `${where}.radius`,
      "needed for absorption.external, because a field without end is opaque",
    );
  });
  const unread = "give a file and read the scenario with loadScenario, or give";
  if (background) {
    need(background.points, "background", `${unread} points`);
    needRising(background.points.map(([frequency]) => frequency), "background.points", "frequencies");
  }
  if (absorption?.ebl) {
    const where = "absorption.ebl.table";
    need(absorption.ebl.table, "absorption.ebl", `${unread} a table`);
    const { frequencies, redshifts = [source.redshift], opticalDepths } = absorption.ebl.table;
    needRising(frequencies, `${where}.frequencies`, "frequencies");
    needRising(redshifts, `${where}.redshifts`, "redshifts");
    need(
      opticalDepths.length === frequencies.length && opticalDepths.every((row) => row.length === redshifts.length),
      `${where}.opticalDepths`,
      `expected ${frequencies.length} rows of ${redshifts.length}`,
    );
    const [low, high] = [redshifts[0], redshifts.at(-1)!];
    need(
      source.redshift >= low * (1 - 1e-3) && source.redshift <= high * (1 + 1e-3),
      "source.redshift",
      `the EBL table covers redshift ${low === high ? low : `${low} to ${high}`}; found ${source.redshift}`,
    );
  }
}

/** Throws for the first rule that the scenario breaks. */
export function checkScenario(scenario: ResolvedScenario): void {
  const { source, blob, stages, grid } = scenario;
  solveBeaming(source);
  need(
    source.redshift >= 1e-12 || source.luminosityDistance,
    "source.luminosityDistance",
    `needed at redshift ${source.redshift}, where the cosmology gives no distance`,
  );
  const { gammaMin = 1, gammaMax = Infinity } = grid ?? {};
  need(gammaMax >= 2 * gammaMin, "grid.gammaMax", `expected at least twice gammaMin, ${gammaMin}; found ${gammaMax}`);
  if (blob.electrons) checkSpectrum(blob.electrons.spectrum, "blob.electrons.spectrum", scenario);
  stages.forEach((stage, i) => checkStage(stage, `stages[${i}]`, scenario));
  const samples = stages.reduce((sum, stage) => sum + stage.samples, 0);
  need(samples <= LIMITS.samples, "stages", `${samples} samples in all is past the limit of ${LIMITS.samples}`);
  scenario.lightCurves.forEach((curve, i) => checkBand(`lightCurves[${i}]`, curve, curve.measure));
  needDistinctNames(scenario.lightCurves, "lightCurves");
  checkSurroundings(scenario);
  checkObservations(scenario);
}
