/** Rules for one blob and its stages. */
import { LIMITS } from "../limits.ts";
import { formatNumber } from "../physics/units.ts";
import { type BlobPlan, injectionsOf } from "./blobs.ts";
import { gammaRange } from "./electron-spectrum.ts";
import { need, needDistinctNames, needRising } from "./need.ts";
import { checkFactors, checkNotNegative } from "./profile-checks.ts";
import type { ResolvedScenario, ResolvedStage } from "./resolved.ts";
import type { ElectronSpectrum } from "./types.ts";

type Grid = ResolvedScenario["grid"];

function checkSpectrum(spectrum: ElectronSpectrum<number>, where: string, grid: Grid): void {
  if (spectrum.shape === "table") {
    needRising(spectrum.points.map(([gamma]) => gamma), `${where}.points`, "Lorentz factors");
    need(spectrum.points.some(([, density]) => density > 0), `${where}.points`, "every density is zero");
  }
  const [low, high] = gammaRange(spectrum);
  need(
    low <= high,
    `${where}.gammaMin`,
    spectrum.shape === "table"
      ? "no part of the table lies between gammaMin and gammaMax"
      : `${low} is above gammaMax, ${high}`,
  );
  need(low >= (grid?.gammaMin ?? 1), "grid.gammaMin", `${grid?.gammaMin} cuts off ${where}, which starts at ${low}`);
  need(high <= (grid?.gammaMax ?? high), "grid.gammaMax", `${grid?.gammaMax} cuts off ${where}, which ends at ${high}`);
}

function checkStage(stage: ResolvedStage, where: string, { beaming }: BlobPlan, grid: Grid): void {
  const injections = injectionsOf(stage);
  const terms: [string, { start: number; stop?: number } | undefined][] = [
    ...injections,
    ["accelerator", stage.accelerator],
    ["expansion", stage.expansion],
  ];
  for (const [key, term] of terms) {
    if (!term) continue;
    const { start, stop = start } = term;
    need(
      start < stage.duration,
      `${where}.${key}.start`,
      () =>
        `${formatNumber(start, 8)} s is not before the stage's end at ${formatNumber(stage.duration, 8)} s. ` +
        "Times count from the stage's own start",
    );
    need(stop >= start, `${where}.${key}.stop`, () => `${stop} s is before the start at ${start} s`);
  }
  checkFactors(stage, where, beaming);
  for (const [key, { spectrum }] of injections) checkSpectrum(spectrum, `${where}.${key}.spectrum`, grid);
  if (Array.isArray(stage.injection)) needDistinctNames(stage.injection, `${where}.injection`);
}

/** A steady state needs escape: electrons that are injected for ever and never leave pile up without limit. */
function checkSteadyState({ prefix, stages: [first] }: BlobPlan): void {
  const where = `${prefix}blob.electrons`, stage = `${prefix}stages[0]`;
  need(first, where, "steady needs a first stage, whose injection and escape set that state");
  need(first.escape, where, `there is no steady state without escape from the blob. Give ${stage}.escape`);
  need(
    !first.accelerator || first.accelerator.escape,
    where,
    `there is no steady state without escape from the accelerator. Give ${stage}.accelerator.escape`,
  );
}

/** A stream adds up its blobs' whole lives, so each must have a start and an end. */
function checkStream({ prefix, stream, stages, blob }: BlobPlan): void {
  if (!stream) return;
  const where = `${prefix}stream`;
  need(stages.length, where, `a frozen blob shines for ever, so it cannot stream. Give ${prefix}stages`);
  need(
    blob.electrons !== "steady",
    where,
    `a steady blob has shone for ever, so it cannot stream. Leave out ${prefix}blob.electrons, or give their density`,
  );
  if (stream.profile) checkNotNegative(stream.profile, `${where}.profile`, 0, stream.duration, "stream");
}

/** Throws for the first rule that a blob or one of its stages breaks. */
export function checkBlob(plan: BlobPlan, grid: Grid): void {
  const { prefix, blob: { electrons }, stages } = plan;
  if (electrons === "steady") checkSteadyState(plan);
  else if (electrons) checkSpectrum(electrons.spectrum, `${prefix}blob.electrons.spectrum`, grid);
  need(
    stages.length || electrons,
    `${prefix}stages`,
    `expected a list of 1 to ${LIMITS.stages} stages. A blob without any is frozen, and needs ${prefix}blob.electrons`,
  );
  checkStream(plan);
  stages.forEach((stage, i) => checkStage(stage, `${prefix}stages[${i}]`, plan, grid));
  const samples = stages.reduce((sum, stage) => sum + stage.samples, 0);
  need(
    samples <= LIMITS.samples,
    `${prefix}stages`,
    `${samples} samples in all is past the limit of ${LIMITS.samples}`,
  );
}
