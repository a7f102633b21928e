/** The relation δ = 1 / (Γ (1 − β cos θ)), solved for whichever is missing. */
import { InputError } from "../errors.ts";
import { formatNumber } from "./units.ts";

/** A jet's speed and direction. The angle is in degrees. */
export interface Beaming {
  doppler: number;
  lorentzFactor: number;
  viewingAngle: number;
}

const RADIAN = 180 / Math.PI;

/** β Γ. */
export function properSpeed(lorentzFactor: number): number {
  return Math.sqrt(lorentzFactor ** 2 - 1);
}

/** The highest δ that a Γ can give, head on. The lowest is its inverse. */
export function dopplerReach(lorentzFactor: number): number {
  return lorentzFactor + properSpeed(lorentzFactor);
}

/** 1 − cos θ of the angle at which a Γ gives a δ within its reach. */
export function versineFor(doppler: number, lorentzFactor: number): number {
  const speed = properSpeed(lorentzFactor);
  return speed > 0 ? Math.max(0, Math.min(2, (1 / doppler - 1 / dopplerReach(lorentzFactor)) / speed)) : 0;
}

function dopplerFactor(lorentzFactor: number, angle: number): number {
  const speed = properSpeed(lorentzFactor);
  return 1 / (1 / (lorentzFactor + speed) + 2 * speed * Math.sin(angle / RADIAN / 2) ** 2);
}

function angleFor(doppler: number, lorentzFactor: number, source: string): number {
  const most = dopplerReach(lorentzFactor);
  if (Math.abs(Math.log(doppler)) > Math.log(most) + 1e-12) {
    throw new InputError(
      `${source}.doppler: a lorentzFactor of ${lorentzFactor} reaches ${formatNumber(1 / most)} to ${
        formatNumber(most, 6)
      }; found ${doppler}.`,
    );
  }
  return 2 * RADIAN * Math.asin(Math.sqrt(versineFor(doppler, lorentzFactor) / 2));
}

/** Two speeds can give one δ at one angle. This is the slower. */
function lorentzFactorFor(doppler: number, angle: number, source: string): number {
  const sine = Math.sin(angle / RADIAN), cosine = Math.cos(angle / RADIAN);
  const root = Math.abs(cosine) * Math.sqrt(Math.max(0, 1 - (doppler * sine) ** 2));
  const found = [(1 + (doppler * cosine) ** 2) / (doppler * (1 + root)), (1 + root) / (doppler * sine ** 2)]
    .map((candidate) => Math.max(1, candidate))
    .find((candidate) => Math.abs(dopplerFactor(candidate, angle) / doppler - 1) < 1e-6);
  if (found === undefined) {
    const reach = angle === 0 ? "at least 1" : `at most ${formatNumber(angle < 90 ? 1 / sine : 1, 6)}`;
    throw new InputError(`${source}.doppler: at a viewingAngle of ${angle}° it is ${reach}; found ${doppler}.`);
  }
  return found;
}

/** All three from δ alone (then Γ = δ) or from any two. `prefix` stands before `source` in errors. */
export function solveBeaming({ doppler, lorentzFactor, viewingAngle }: Partial<Beaming>, prefix = ""): Beaming {
  const source = `${prefix}source`;
  if (lorentzFactor !== undefined && viewingAngle !== undefined) {
    const implied = dopplerFactor(lorentzFactor, viewingAngle);
    if (doppler !== undefined && Math.abs(doppler / implied - 1) > 1e-3) {
      throw new InputError(
        `${source}.doppler: lorentzFactor and viewingAngle give ${formatNumber(implied, 6)}; found ${doppler}. ` +
          "Give two of the three.",
      );
    }
    return { doppler: implied, lorentzFactor, viewingAngle };
  }
  if (doppler === undefined) {
    throw new InputError(`${source}: expected doppler, or any two of doppler, lorentzFactor and viewingAngle.`);
  }
  if (viewingAngle !== undefined) {
    return { doppler, viewingAngle, lorentzFactor: lorentzFactorFor(doppler, viewingAngle, source) };
  }
  if (lorentzFactor === undefined && doppler < 1) {
    throw new InputError(
      `${source}.doppler: ${doppler} is below 1, so Γ = δ cannot hold. Add ${source}.lorentzFactor.`,
    );
  }
  lorentzFactor ??= doppler;
  return { doppler, lorentzFactor, viewingAngle: angleFor(doppler, lorentzFactor, source) };
}
