/** From what a user wrote to a checked scenario in numbers. */
import { describeValue, InputError, printable } from "../errors.ts";
import { bandLabel } from "./bands.ts";
import { injectionsOf } from "./blobs.ts";
import { defaultFieldName } from "./changes.ts";
import { checkScenario } from "./checks.ts";
import { safeParse } from "../deps/schema.ts";
import { checkFlickers, completeFlickers, flickersOf, knotCount } from "./flicker.ts";
import { placeDates } from "./moments.ts";
import { need } from "./need.ts";
import { readCalibration } from "./observation-calibration.ts";
import { tabulateProfile } from "./profile-function.ts";
import type { ResolvedScenario, ResolvedStage, ResolvedStream } from "./resolved.ts";
import { SCENARIO } from "./schema.ts";
import { isGroup, type Schema } from "./schema-parts.ts";

const MOST_PROBLEMS = 8;

/** The keys read and their plain defaults filled in. Dates are not yet placed. */
export function validate(input: unknown, schema: Schema = SCENARIO): ResolvedScenario {
  const { issues, output } = safeParse(schema, input);
  if (!issues) return output as ResolvedScenario;
  const lines = issues.slice(0, MOST_PROBLEMS).map(({ path = [], message }) => {
    const where = path.map(({ key }) => typeof key === "number" ? `[${key}]` : `.${String(key).slice(0, 100)}`).join(
      "",
    );
    return `${printable(where.slice(1)) || "scenario"}: ${message}${message.endsWith("?") ? "" : "."}`;
  });
  if (issues.length > MOST_PROBLEMS) lines.push(`… and ${issues.length - MOST_PROBLEMS} more.`);
  throw new InputError(lines.join("\n"));
}

function completeStage(stage: ResolvedStage, index: number, prefix: string): void {
  const { duration, injection } = stage;
  stage.name ??= `stage ${index + 1}`;
  if (Array.isArray(injection)) injection.forEach((item, i) => item.name ??= `injection ${i + 1}`);
  const terms: [string, { start?: number; stop?: number; profile?: unknown } | undefined][] = [
    ...injectionsOf(stage),
    ...(["accelerator", "magneticField", "doppler"] as const).map((
      key,
    ): [string, ResolvedStage[typeof key]] => [key, stage[key]]),
  ];
  for (const [key, term] of terms) {
    if (term?.start !== undefined) term.stop ??= Math.max(duration, term.start);
    if (typeof term?.profile !== "function") continue;
    const { start = 0, stop = duration } = term, where = `${prefix}stages[${index}].${key}.profile`;
    term.profile = tabulateProfile(term.profile as (time: number) => number, start, Math.min(stop, duration), where);
  }
}

function completeStream(stream: ResolvedStream | undefined, prefix: string): void {
  if (typeof stream?.profile !== "function") return;
  stream.profile = tabulateProfile(stream.profile, 0, stream.duration, `${prefix}stream.profile`);
}

/**
 * By default a stage has the first number of samples, or the second for each step of its finest flicker if that is
 * more.
 */
const SAMPLES = 200, SAMPLES_PER_STEP = 4;

function completeSamples(scenario: ResolvedScenario): void {
  const flickers = Map.groupBy(flickersOf(scenario), ({ blob, stage }) => `${blob} ${stage}`);
  [scenario, ...scenario.otherBlobs ?? []].forEach(({ stages }, b) =>
    stages.forEach((stage, s) => {
      const knots = flickers.get(`${b} ${s}`)?.map(({ flicker, duration }) => knotCount(flicker, duration)) ?? [];
      stage.samples ??= Math.max(SAMPLES, ...knots.map((count) => SAMPLES_PER_STEP * (count - 1)));
    })
  );
}

/** Fills in the defaults that depend on other keys. */
function complete(scenario: ResolvedScenario): void {
  scenario.stages.forEach((stage, i) => completeStage(stage, i, ""));
  completeStream(scenario.stream, "");
  scenario.otherBlobs?.forEach((other, b) => {
    completeStream(other.stream, `otherBlobs[${b}].`);
    other.name ??= `blob ${b + 2}`;
    other.stages.forEach((stage, i) => completeStage(stage, i, `otherBlobs[${b}].`));
  });
  for (const curve of scenario.lightCurves) {
    curve.name ??= `${curve.measure === "photonIndex" ? "photon index, " : ""}${bandLabel(curve)}`;
  }
  scenario.externalFields?.forEach((field, _, fields) => field.name ??= defaultFieldName(fields, field));
  scenario.observations?.forEach((observation, i) => {
    observation.name ??= observation.file?.split(/[\\/]/).at(-1) ?? `data ${i + 1}`;
    for (const key of ["offset", "columnDensity"] as const) {
      if (observation[key] === undefined || !observation.data) continue;
      observation[key] = readCalibration(`observations[${i}].${key}`, key, observation[key], observation);
    }
  });
}

/** A frozen copy without undefined values, with each `name` first. */
function frozenCopy(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? 0 : value;
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy));
  const entries = Object.entries({ name: undefined, ...value }).filter(([, inner]) => inner !== undefined);
  return Object.freeze(Object.fromEntries(entries.map(([key, inner]) => [key, frozenCopy(inner)])));
}

/**
 * What `validate` gave, with its dates as times. Its flickers are completed and checked first, because the blob's time
 * at a date depends on the knots of any flicker of δ.
 */
export function withDatesPlaced(read: ResolvedScenario): ResolvedScenario {
  completeFlickers(read);
  checkFlickers(read);
  return placeDates(read);
}

/** Checks a scenario and fills in its defaults. The answer is frozen and shares nothing with the input. */
export function resolveScenario(input: unknown): ResolvedScenario {
  const scenario = withDatesPlaced(validate(input));
  complete(scenario);
  completeSamples(scenario);
  checkScenario(scenario);
  return frozenCopy(scenario) as ResolvedScenario;
}

/** The keys that the stages already run depend on. */
const SETTLED = ["source", "blob", "externalFields", "disc", "photons", "accuracy", "grid"] as const;

/** A run's scenario with more stages, and a warning for each key of `next` that cannot take effect. */
export function continueScenario(saved: ResolvedScenario, next: unknown): { scenario: unknown; warnings: string[] } {
  if (!isGroup(next)) throw new InputError(`Expected a scenario with stages; found ${describeValue(next)}.`);
  const alone = validate({ ...saved, ...next, stages: next.stages }), { clock = "blob" } = saved;
  need(alone.stages.length, "stages", "expected the stages that continue the run; found none");
  need((alone.clock ?? "blob") === clock, "clock", `the run being continued has the ${clock} clock, and keeps it`);
  complete(alone);
  const changed = SETTLED.filter((key) => JSON.stringify(frozenCopy(alone[key])) !== JSON.stringify(saved[key]));
  const settled = Object.fromEntries(SETTLED.map((key) => [key, saved[key]]));
  return {
    scenario: { ...saved, ...next, ...settled, stages: [...saved.stages, ...next.stages as unknown[]] },
    warnings: changed.map((key) => `${key} differs from that of the run being continued, which keeps its own.`),
  };
}
