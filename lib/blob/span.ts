/**
 * A span is a part of a stage in which nothing is switched on or off, so all that the scenario prescribes is
 * continuous.
 */
import { distinct } from "../numerics/grids.ts";
import { SPEED_OF_LIGHT } from "../physics/constants.ts";
import { injectionsOf } from "../scenario/blobs.ts";
import { SHELL_THICKNESS } from "../scenario/fields.ts";
import { constantFactor, extremeOf, type Factor, type PulseScale } from "../scenario/profile.ts";
import type { ResolvedInjection, ResolvedProfile, ResolvedSchedule } from "../scenario/resolved.ts";
import type { Zone } from "../scenario/types.ts";
import { type Gains, gainsOf } from "./gains.ts";
import type { PlacedStage } from "./stage.ts";

/** A zone at one time: it radiates as its volume filled with independent spheres of this radius. */
export interface Geometry {
  radius: number;
  volume: number;
  magneticField: number;
}

export function sphereVolume(radius: number): number {
  return 4 / 3 * Math.PI * radius * radius * radius;
}

/** Two kinks of the profiles count as one if their times differ by less than this share. */
const ROUNDING = 1e-9;

/**
 * A span's times are in the blob's frame, in s. They count from its own start, which keeps their precision late in a
 * run.
 */
export class Span {
  readonly duration: number;
  /** The blob time at which it starts. */
  readonly offset: number;
  readonly zones: Zone[];
  readonly expanding: boolean;
  /** The injections that act, each with the factor on its luminosity. */
  readonly injections: { injection: ResolvedInjection; factor: Factor }[];
  /** The factor on the gains, if they act. */
  readonly acceleration: Factor | undefined;
  /** The factors on the field and on δ. */
  readonly fieldFactor: Factor;
  readonly dopplerFactor: Factor;
  /** All the span's factors that are not constant. */
  readonly changing: Factor[];
  /** The pulses of its factors, and each crossing of a broad-line shell. No time step may skip one. */
  readonly pulses: PulseScale[];
  /** The gains, if they are constant because no change of the field moves γ_turb. */
  readonly #fixedGains: Gains | undefined;

  /** `start` and `end` are blob times since the stage's start. `exhausted` says that the energy budget is spent. */
  constructor(readonly stage: PlacedStage, readonly start: number, readonly end: number, readonly exhausted = false) {
    const { given, expansion } = stage, { accelerator } = given;
    this.duration = end - start;
    this.offset = stage.offset + start;
    this.zones = accelerator ? ["blob", "accelerator"] : ["blob"];
    this.expanding = expansion !== undefined && expansion.speed > 0 && start >= expansion.start;
    this.fieldFactor = this.#factorOf(given.magneticField?.profile);
    this.dopplerFactor = this.#factorOf(given.doppler?.profile);
    this.injections = injectionsOf(given).flatMap(([, injection]) => {
      const factor = injection.luminosity ? this.#scheduled(injection) : undefined;
      return factor ? [{ injection, factor }] : [];
    });
    const follows = accelerator?.turbulence && accelerator.magneticField === undefined;
    if (!follows || this.fieldFactor.constant !== undefined) this.#fixedGains = this.gains(0);
    const gaining = (accelerator?.systematic || accelerator?.diffusion) && this.widestGains.turbulent > stage.floor;
    this.acceleration = gaining && !exhausted ? this.#scheduled(accelerator) : undefined;
    this.changing = [
      ...this.injections.map(({ factor }) => factor),
      this.acceleration,
      this.fieldFactor,
      this.dopplerFactor,
    ]
      .filter((factor): factor is Factor => factor !== undefined && factor.constant === undefined);
    const crossings = stage.speed ? stage.shells : [];
    this.pulses = this.changing.flatMap(({ pulses }) => pulses).concat(crossings.map((radius) => (
      { time: (radius - this.position(0)) / stage.speed, scale: SHELL_THICKNESS * radius / stage.speed }
    )));
  }

  #written(stageTime: number): number {
    return this.stage.switches.get(stageTime) ?? this.stage.clock.writtenTime(stageTime);
  }

  /** A profile against the span's own time. */
  #factorOf(profile: ResolvedProfile | undefined): Factor {
    const { start, stage: { clock, profiles } } = this, from = this.#written(start);
    const factor = profiles.get(profile)!(from, this.#written(this.end));
    if (factor.constant !== undefined) return constantFactor(Math.max(0, factor.constant));
    const pace = clock.writtenTime(1), proportional = clock.even || clock.writesBlobTime;
    const written = (time: number): number => proportional ? time * pace : clock.writtenTime(start + time) - from;
    const own = (time: number): number => proportional ? time / pace : clock.blobTimeOfWritten(from + time) - start;
    return {
      at: (time) => Math.max(0, factor.at(written(time))),
      corners: factor.corners.map(own),
      knotPhase: factor.knotPhase && ((time) => factor.knotPhase!(written(time))),
      pulses: factor.pulses.map(({ time, scale, steepening }) => (
        {
          time: own(time),
          steepening,
          scale: proportional ? scale / pace : (own(time + scale) - own(time - scale)) / 2,
        }
      )),
    };
  }

  /** A schedule's factor. Undefined if it is zero throughout. */
  #scheduled({ start, stop, profile }: ResolvedSchedule): Factor | undefined {
    if (this.#written(this.start) < start || this.#written(this.end) > stop) return undefined;
    const factor = this.#factorOf(profile);
    return factor.constant === 0 ? undefined : factor;
  }

  /** The times at which a factor's slope jumps, and the span's end. Steps land on them. */
  get breakpoints(): number[] {
    const inside = distinct(this.changing.flatMap(({ corners }) => corners))
      .filter((time, i, all) => time > (all[i - 1] ?? 0) * (1 + ROUNDING) && time < this.duration * (1 - ROUNDING));
    return [...inside, this.duration];
  }

  /** The blob's radius, in cm. */
  radius(time: number): number {
    const { radius, expansion } = this.stage;
    return this.expanding
      ? radius + expansion!.speed * SPEED_OF_LIGHT * (this.start - expansion!.start + time)
      : radius;
  }

  /** dR/dt, in c. */
  get expansionSpeed(): number {
    return this.expanding ? this.stage.expansion!.speed : 0;
  }

  /** The blob's field before the stage's profile acts on it, in G. The next stage starts from this. */
  carriedField(time: number): number {
    const { radius, magneticField, expansion } = this.stage;
    return this.expanding ? magneticField * (radius / this.radius(time)) ** expansion!.fieldIndex : magneticField;
  }

  /** A stage without an accelerator has an empty one the size of the blob. */
  geometry(zone: Zone, time: number): Geometry {
    const { stage } = this, { accelerator } = stage.given;
    if (zone === "accelerator" && accelerator) {
      const { width, magneticField = stage.magneticField * this.fieldFactor.at(time) } = accelerator;
      return { radius: width / 2, volume: Math.PI * stage.radius ** 2 * width, magneticField };
    }
    const radius = this.radius(time);
    return { radius, volume: sphereVolume(radius), magneticField: this.carriedField(time) * this.fieldFactor.at(time) };
  }

  doppler(time: number): number {
    return this.stage.doppler * this.dopplerFactor.at(time);
  }

  /** The distance from the black hole, in cm. */
  position(time: number): number {
    return this.stage.position + this.stage.speed * (this.start + time);
  }

  /** The injected power, in erg/s. */
  injectedPower(time: number): number {
    return this.injections.reduce((sum, { injection, factor }) => sum + injection.luminosity * factor.at(time), 0);
  }

  gains(time: number): Gains {
    return this.#fixedGains ?? gainsOf(this.stage.given.accelerator, this.geometry("accelerator", time).magneticField);
  }

  /** The gains when γ_turb is highest. */
  get widestGains(): Gains {
    return this.#fixedGains ?? this.gains(extremeOf(this.fieldFactor, this.duration, -1).time);
  }

  /** 1 / t_esc at γ = 1. At other energies it is γ^−escapeIndex times this. */
  escapeRate(zone: Zone, time: number): number {
    const { escape, accelerator } = this.stage.given;
    if (zone === "blob") return escape ? SPEED_OF_LIGHT / (escape.crossings * this.radius(time)) : 0;
    return accelerator?.escape ? SPEED_OF_LIGHT / (accelerator.escape.crossings * accelerator.width) : 0;
  }

  escapeIndex(zone: Zone): number {
    const { escape, accelerator } = this.stage.given;
    return (zone === "blob" ? escape : accelerator?.escape)?.index ?? 0;
  }
}
