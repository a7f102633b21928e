/** Converts the dates that a scenario gives into times within its stages. */
import { InputError } from "../errors.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { blobsOf } from "./blobs.ts";
import { type PathKeys, valueAt } from "./changes.ts";
import { StageClock } from "./clock.ts";
import { need } from "./need.ts";
import { checkFactors } from "./profile-checks.ts";
import type { ResolvedScenario, ResolvedStage } from "./resolved.ts";

/** In s. An MJD in double precision is good to a microsecond, and an ISO date to a millisecond. */
const DATE_PRECISION = 1e-3;
const FUNCTION_WITH_DATES =
  "dates cannot be converted to the blob's time while δ is a function. Give points, pulses or clock: obs";

/** A date that is not yet converted to a time. The schema leaves these in place of the times. */
export class DatedMoment {
  constructor(readonly mjd: number) {}
}

/** The observed time of a date, in s. Errors start with `where`. */
export function secondsSinceEpoch(where: string, mjd: number, epoch: number | undefined): number {
  if (epoch !== undefined) return (mjd - epoch) * DAY;
  throw new InputError(
    `${where}: a date needs the scenario's epoch, the MJD of time zero. Give epoch, or a time in s.`,
  );
}

function holdsDate(value: unknown): boolean {
  return value instanceof DatedMoment || (typeof value === "object" && Object.values(value ?? {}).some(holdsDate));
}

/** A copy with each date replaced by what `place` makes of it. */
function placed<T>(value: T, where: string, place: (where: string, mjd: number) => number): T {
  if (value instanceof DatedMoment) return place(where, value.mjd) as T;
  if (!holdsDate(value)) return value;
  if (Array.isArray(value)) return value.map((item, i) => placed(item, `${where}[${i}]`, place)) as T;
  const entries = Object.entries(value as object).map(([key, inner]) => [key, placed(inner, `${where}.${key}`, place)]);
  return Object.fromEntries(entries);
}

/** A copy in which every date has become a time since its stage's start, on the scenario's clock. */
export function placeDates(scenario: ResolvedScenario): ResolvedScenario {
  if (!holdsDate([scenario.stages, scenario.stream, scenario.otherBlobs])) return scenario;
  const { epoch, clock = "blob", source: { redshift } } = scenario;
  const observed = (where: string, mjd: number): number => secondsSinceEpoch(where, mjd, epoch);
  /** The observed time of a date since a stage or a stream started. Only a pulse may be centred before that. */
  const since = (start: number, part: string, path: string, mjd: number): number => {
    const time = observed(path, mjd) - start, starts = formatNumber(epoch! + start / DAY, 11);
    if (path.includes(".pulses[")) return time;
    need(time > -DATE_PRECISION, path, `MJD ${formatNumber(mjd, 11)} is before the ${part}'s start, MJD ${starts}`);
    return Math.max(0, time);
  };
  const [main, ...others] = blobsOf(scenario).map(({ prefix, beaming, stages, stream, start: given }) => {
    const start = placed(given, `${prefix}start`, observed);
    let stageStart = start;
    const placeStage = (stage: ResolvedStage, i: number): ResolvedStage => {
      const where = `${prefix}stages[${i}]`, { duration, doppler } = stage;
      let written = (time: number): number => time, length = duration;
      if (clock === "blob") {
        need(
          !holdsDate(doppler),
          `${where}.doppler.profile`,
          "dates here need clock: obs, because converting them to the blob's time needs δ itself",
        );
        if (typeof doppler?.profile === "function") need(false, `${where}.doppler.profile`, FUNCTION_WITH_DATES);
        checkFactors({ duration, doppler }, where, beaming);
        const stageClock = new StageClock(stage, clock, (1 + redshift) / beaming.doppler);
        [written, length] = [(time) => stageClock.blobTime(time), stageClock.observedTime(duration)];
      }
      const done = placed(stage, where, (path, mjd) => written(since(stageStart, "stage", path, mjd)));
      stageStart += length;
      return done;
    };
    return {
      start,
      stages: stages.map(placeStage),
      stream: placed(stream, `${prefix}stream`, (path, mjd) => since(start, "stream", path, mjd)),
    };
  });
  const otherBlobs = scenario.otherBlobs?.map((other, i) => ({ ...other, ...others[i] }));
  return { ...scenario, stages: main.stages, stream: main.stream, otherBlobs };
}

/** The MJD of the moment at a path: a time in a stage or a stream, or another blob's start. */
export function dateOfMoment(scenario: ResolvedScenario, keys: PathKeys): number {
  const { epoch, clock = "blob", source: { redshift } } = scenario, other = keys[0] === "otherBlobs";
  const { beaming, stages, start } = blobsOf(scenario)[other ? (keys[1] as number) + 1 : 0];
  if (keys[other ? 2 : 0] === "stream") return epoch! + (start + (valueAt(scenario, keys) as number)) / DAY;
  const place = keys[other ? 3 : 1] as number | undefined;
  const spans = stages.slice(0, place === undefined ? 0 : place + 1).map((stage, i) => {
    const written = i === place ? valueAt(scenario, keys) as number : stage.duration;
    return clock === "obs"
      ? written
      : new StageClock(stage, clock, (1 + redshift) / beaming.doppler).observedTime(written);
  });
  return epoch! + spans.reduce((sum, span) => sum + span, start) / DAY;
}
