/** What follows from a scenario's streams without running it. */
import { distinct } from "../numerics/grids.ts";
import { areaOf, type Factor, indexProfile, jumpsOf } from "./profile.ts";
import type { ResolvedStream } from "./resolved.ts";

/** The zone that commands and summaries show unless another is named: all the light if any blob streams. */
export function usualZone(scenario: { stream?: unknown; otherBlobs?: { stream?: unknown }[] }): "blob" | "all" {
  return [scenario, ...scenario.otherBlobs ?? []].some(({ stream }) => stream) ? "all" : "blob";
}

/** A stream's factor between each of its jumps and the next. */
export function stretchesOf({ duration, profile }: ResolvedStream): { from: number; length: number; factor: Factor }[] {
  const ends = distinct([0, ...jumpsOf(profile).filter((time) => time < duration), duration]);
  const factorOver = indexProfile(profile);
  return ends.slice(1).map((to, i) => ({ from: ends[i], length: to - ends[i], factor: factorOver(ends[i], to) }));
}

/**
 * Figures that stand for a whole stream leave out its flicker, so that they depend neither on a seed nor on a fit's
 * knots.
 */
export function withoutFlicker(stream: ResolvedStream): ResolvedStream {
  const { profile } = stream;
  return !profile || Array.isArray(profile) ? stream : { ...stream, profile: { ...profile, flicker: undefined } };
}

/** The mean number of blobs in an observed second, without the flicker. */
export function meanRate(stream: ResolvedStream): number {
  const area = stretchesOf(withoutFlicker(stream)).reduce((sum, { factor, length }) => sum + areaOf(factor, length), 0);
  return area / stream.duration / stream.interval;
}
