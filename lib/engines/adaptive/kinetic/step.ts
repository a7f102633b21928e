/** A step of the electrons and the photons together. */
import { absorbedThrough, lossesThrough } from "../history/between.ts";
import { State } from "../history/state.ts";
import { lasting } from "../../../numerics/pool.ts";
import type { Zone } from "../../../scenario/types.ts";
import type { CoupledZones, Zones } from "../solvers/coupled-zones.ts";
import { advancePhotons, type PhotonTerms, termsAt } from "../solvers/photons.ts";
import { lossesOscillate, type Trial } from "../controller/feedback.ts";
import { type Guess, iteratePhotons, type Outcome, photonsAlone } from "./agreement.ts";
import { ITERATION } from "../tuning.ts";

/** The state at `time` after the last of `states`, whose electrons and photons are `zones`. */
export function tryKineticStep(
  solver: CoupledZones,
  states: State[],
  zones: Zones,
  time: number,
  steps: number,
): Trial {
  const { model, span } = solver, recent = states.slice(lossesOscillate(states) ? -1 : -3), last = recent.at(-1)!;
  const interval = { from: last.time, to: time, steps, opaque: last.opaque }, times = recent.map((state) => state.time);
  const photonsFor = (zone: Zone, terms: PhotonTerms): Float64Array =>
    lasting.copy(
      advancePhotons(zones.photons![zone], [...times, time], [...recent.map((state) => state.balance(zone)), terms]),
    );
  const attempt = (guess: Guess): Outcome => {
    const light = photonsAlone(solver, time, guess), known = [...recent, light];
    const next = solver.advance(zones, interval, lossesThrough(known), absorbedThrough(known));
    const state = State.of(model, span, time, { ...next, photons: light.packed.photons });
    return { state, zones: next, implied: span.zones.map((zone) => photonsFor(zone, state.balance(zone))) };
  };
  const earlier = states.slice(recent.length > 1 ? -4 : -1);
  states.at(-5)?.forgetBalances();
  const predicted = span.zones.map((zone) =>
    photonsFor(zone, termsAt(earlier.map((state) => state.time), earlier.map((state) => state.balance(zone)), time))
  );
  return iteratePhotons(attempt, predicted, ITERATION.photonTolerance * model.resolution.target);
}
