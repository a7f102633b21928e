/** A scenario's blobs, the main one and the others, in one form. */
import { type Beaming, solveBeaming } from "../physics/beaming.ts";
import type { ResolvedInjection, ResolvedOtherBlob, ResolvedScenario, ResolvedStage } from "./resolved.ts";

/** One blob with its stages. */
export interface BlobPlan extends Omit<ResolvedOtherBlob, "source"> {
  /** What stands before its keys in a path: nothing, or `otherBlobs[0].`. */
  prefix: string;
  beaming: Beaming;
}

/** The main blob's name among the components of all the light. */
export const MAIN_BLOB = "blob";

/** Γ alone keeps the main blob's angle, and an angle alone its Γ. δ alone sets Γ = δ, as it does for the main blob. */
function beamingOf(own: Partial<Beaming> = {}, main: Beaming, prefix: string): Beaming {
  if (own.doppler !== undefined) return solveBeaming(own, prefix);
  if (own.lorentzFactor === undefined && own.viewingAngle === undefined) return main;
  const { lorentzFactor = main.lorentzFactor, viewingAngle = main.viewingAngle } = own;
  return solveBeaming({ lorentzFactor, viewingAngle }, prefix);
}

/** The main blob first. */
export function blobsOf({ source, blob, stages, stream, otherBlobs = [] }: ResolvedScenario): BlobPlan[] {
  const beaming = solveBeaming(source);
  return [
    { name: MAIN_BLOB, prefix: "", beaming, start: 0, blob, stages, stream },
    ...otherBlobs.map(({ name, source, start, blob, stages, stream }, i) => {
      const prefix = `otherBlobs[${i}].`;
      return { name, prefix, beaming: beamingOf(source, beaming, prefix), start, blob, stages, stream };
    }),
  ];
}

/** A stage's injections, each with its path from the stage. */
export function injectionsOf({ injection }: Pick<ResolvedStage, "injection">): [string, ResolvedInjection][] {
  if (Array.isArray(injection)) return injection.map((item, i) => [`injection[${i}]`, item]);
  return injection ? [["injection", injection]] : [];
}
