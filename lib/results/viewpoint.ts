/** Reading a question: its frame, the zones that it asks about, and its times. */
import { InputError, oneOf } from "../errors.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { distinct } from "../numerics/grids.ts";
import { type Frame, FRAMES } from "../physics/frames.ts";
import { looksLikeDate } from "../physics/dates.ts";
import { formatNumber, parseQuantity } from "../physics/units.ts";
import { readMjd } from "../scenario/moment-schema.ts";
import { secondsSinceEpoch } from "../scenario/moments.ts";
import type { Zone } from "../scenario/types.ts";
import { lastStageOf } from "../observer/exposures.ts";
import { checkKeys, parseList } from "./options.ts";
import { StreamView } from "./stream-view.ts";
import type { Light, View } from "./types.ts";
import { zonesOf, ZoneView } from "../observer/zone-view.ts";

/** A time this close to the run's end, relative to its length, is the end. It allows for six printed digits. */
const ROUNDING = 1e-5;

export const ZONES = ["blob", "accelerator", "all"] as const;

/** A zone with its blob's history, and the component that its light goes to when all the light is asked for. */
export interface Part {
  name: string;
  history: History;
  view: ZoneView;
  /**
   * Where all the light of a blob that streams is asked for. `view` stays that of the blob that leaves at the start.
   */
  stream?: StreamView;
}

/** Whether a part shone before its start as it does at its start. */
export function shoneBefore({ history, stream }: Part): boolean {
  return history.model.timeline.shoneBefore || stream !== undefined;
}

export class Viewpoint {
  readonly frame: Frame;
  readonly zone: Zone | "all";
  /** The first is the zone asked about, or the main blob. */
  readonly parts: Part[];
  /** Whether the galaxy's steady light belongs to the answer. */
  readonly steadyLight: boolean;
  /** Whether the question names no zone, and so gets one blob of a stream. */
  readonly #missesStream: boolean;

  /** `run` has every blob's history, the main one first. `keys` are the question's own, beside those of a view. */
  constructor(run: History[], query: View & { lightCrossing?: boolean }, keys: string[]) {
    checkKeys(query, [...keys, "frame", "zone", "blob"]);
    const frame = this.frame = oneOf("frame", query.frame ?? "obs", FRAMES), names = run.map((h) => h.model.plan.name);
    const zone = this.zone = oneOf("zone", query.zone ?? "blob", ZONES);
    const chosen = run[names.indexOf(oneOf("blob", query.blob ?? names[0], names))];
    const histories = zone === "all" && query.blob === undefined ? run : [chosen];
    if (zone === "accelerator" && !zonesOf(chosen).includes(zone)) {
      throw new InputError(`zone: ${chosen === run[0] ? "this run" : "this blob"} has no accelerator.`);
    }
    if (frame === "blob" && histories.length > 1) {
      throw new InputError(
        "frame: each blob has a frame of its own. Ask for all the light in obs or src, or name a blob.",
      );
    }
    if (frame === "blob" && zone === "all" && chosen.model.plan.stream) {
      throw new InputError(
        "frame: each blob of a stream has a frame of its own. Ask for the stream in obs or src, or for the zone blob.",
      );
    }
    const lightCrossing = Boolean(query.lightCrossing);
    this.parts = histories.flatMap((history) =>
      (zone === "all" ? zonesOf(history) : [zone]).map((own) => {
        const { name, stream } = history.model.plan, view = new ZoneView(history.model, own, frame, lightCrossing);
        return {
          name: history === chosen && own === "accelerator" ? own : name,
          history,
          view,
          stream: stream && zone === "all" ? new StreamView(history, view, lightCrossing) : undefined,
        };
      })
    );
    this.#missesStream = query.zone === undefined && frame !== "blob" && chosen.model.plan.stream !== undefined;
    this.steadyLight = chosen === run[0] && zone !== "accelerator" && frame !== "blob";
  }

  /** The zone of a question that only one can answer. */
  get only(): Part {
    if (this.zone === "all") {
      throw new InputError("zone: all is only for spectra and light curves. Choose blob or accelerator.");
    }
    return this.parts[0];
  }

  /** The parts that change in time, or the first if none does. */
  get living(): Part[] {
    const living = this.parts.filter(({ history }) => !history.model.timeline.frozen);
    return living.length ? living : this.parts.slice(0, 1);
  }

  /** When the last light arrives, in this frame. */
  get end(): number {
    return Math.max(...this.living.map(({ view, stream }) => stream?.end ?? view.time(view.arrival.end)));
  }

  /** Until when each part's light is complete. */
  #ends(): number[] {
    return this.parts.map(({ view, stream }) => stream?.end ?? view.completeUntil);
  }

  /**
   * The time from which the light is incomplete, because some would be emitted after the run's end. Undefined if all
   * the blobs are frozen.
   */
  get completeUntil(): number | undefined {
    const ends = this.#ends();
    return ends.some(Number.isFinite) ? Math.min(...ends) : undefined;
  }

  /**
   * An answer's `completeUntil` and `warnings`. It adds a warning if the light is incomplete at some of these times.
   */
  coverage(times: Float64Array, given: string[]): Pick<Light, "completeUntil" | "warnings"> {
    const { completeUntil } = this;
    const warnings = this.#missesStream
      ? [...given, "This is one blob's light. The zone all gives the stream's."]
      : given;
    if (completeUntil === undefined) return { warnings };
    if (times.every((time) => time <= completeUntil + ROUNDING * Math.abs(completeUntil))) {
      return { completeUntil, warnings };
    }
    const { history, stream } = this.parts[this.#ends().indexOf(completeUntil)];
    const missing =
      `From ${formatNumber(completeUntil, 7)} s on, light is missing that would be emitted after the run's end. ` +
      `Lengthen ${lastStageOf(history.model.plan.prefix, stream !== undefined)} to follow the source further.`;
    return { completeUntil, warnings: [...warnings, missing] };
  }

  /** The samples' times of every blob in view, in this frame. */
  sampleTimes(): Float64Array {
    const blobs = this.living.filter((part, i, all) => all.findIndex(({ history }) => history === part.history) === i);
    const times = blobs.map(({ history, view, stream }) =>
      stream?.sampleTimes() ?? history.model.timeline.sampleTimes().map((time) => view.time(time))
    );
    return times.length > 1 ? new Float64Array(distinct(times.flatMap((own) => [...own]))) : times[0];
  }

  /** A date's time in this frame. */
  #timeOfDate(name: string, value: unknown): number {
    const mjd = readMjd(value), [{ history: { model }, view }] = this.parts;
    if (typeof mjd !== "number") throw new InputError(`${name}: ${mjd.problem}.`);
    const observed = secondsSinceEpoch(name, mjd, model.scenario.epoch);
    return this.frame === "obs" ? observed : view.time(model.timeline.blobTime(observed));
  }

  /** Reads times of this frame or dates, which must lie within what the run covers. */
  timeReader(name: string): (value: unknown) => number {
    const frozen = this.parts.every(({ history }) => history.model.timeline.frozen), end = frozen ? Infinity : this.end;
    const start = shoneBefore(this.parts[0]) ? -Infinity : Math.min(0, ...this.living.map(({ view }) => view.time(0)));
    return (value) => {
      const time = looksLikeDate(value) ? this.#timeOfDate(name, value) : parseQuantity(name, value, "time");
      if (time >= start && time <= end + ROUNDING * Math.abs(end)) return Math.min(time, end);
      const single = this.zone !== "all" && this.parts[0].history.model.plan.stream
        ? " That is the life of one blob. Only the light of the zone all follows the stream."
        : "";
      const range = start > -Infinity ? `spans ${formatNumber(start, 8)} to` : "ends at";
      throw new InputError(
        `${name}: ${formatNumber(time, 8)} s is outside the run, which ${range} ${
          formatNumber(end, 8)
        } s in the ${this.frame} frame.${single}`,
      );
    };
  }

  /** The ends of the windows that start at `times`. Without any, each window is an instant. */
  windowEnds(times: Float64Array, until: ArrayLike<unknown> | undefined): Float64Array {
    if (until === undefined) return times;
    const ends = parseList("until", until, this.timeReader("until")),
      early = ends.findIndex((end, i) => end < times[i]);
    if (ends.length !== times.length) {
      throw new InputError(`until: expected one for each of the ${times.length} times; found ${ends.length}.`);
    }
    if (early >= 0) {
      throw new InputError(
        `until: ${formatNumber(ends[early], 8)} s is before the time, ${formatNumber(times[early], 8)} s.`,
      );
    }
    return ends;
  }

  /** For a question about one zone's state: the time asked for, and the blob time within its run that answers it. */
  moment(value: unknown): { time: number; blobTime: number } {
    const { view, history: { model: { timeline, plan } } } = this.only, time = this.timeReader("time")(value);
    const blobTime = view.blobTime(time);
    if (blobTime < -ROUNDING * timeline.duration && !timeline.shoneBefore) {
      throw new InputError(`time: ${formatNumber(time, 8)} s is before the start of ${plan.prefix.slice(0, -1)}.`);
    }
    return { time, blobTime: Math.max(0, Math.min(timeline.duration, blobTime)) };
  }

  /** The unit of ν F_ν or ν L_ν in this frame. */
  get powerUnit(): string {
    return this.frame === "obs" ? "erg / (cm2 s)" : "erg / s";
  }
}
