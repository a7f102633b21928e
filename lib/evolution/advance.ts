/** From one state to a later one, with Compton losses that agree with the light they lead to. */
import { packCells } from "../numerics/cells.ts";
import { lagrangeWeights } from "../numerics/interpolation.ts";
import { weightedSum } from "../numerics/vectors.ts";
import type { Zone } from "../scenario/types.ts";
import { State, type Zones } from "./history.ts";
import { coolingSpeed } from "./rates.ts";
import type { Span } from "./span.ts";
import type { OwnLosses, Stepper } from "./stepper.ts";

/** Losses known at one time. */
type Known = Pick<State, "time" | "ownLosses">;

const MOST_PASSES = 8;

export function stateOf(span: Span, time: number, { blob, accelerator }: Zones): State {
  return new State(span, time, { blob: packCells(blob), accelerator: packCells(accelerator) });
}

/** The polynomial in time through the known losses. */
export function lossesThrough(known: Known[]): OwnLosses {
  const times = known.map(({ time }) => time);
  return (zone, time) =>
    known[0].ownLosses(zone) && weightedSum(known.map((k) => k.ownLosses(zone)!), lagrangeWeights(times, time));
}

/**
 * The difference between two tables of losses at each energy that a zone fills, over all its cooling. Cooling too
 * slow to act within the run does not count.
 */
function lossDifferences(state: State, zone: Zone, a: Float64Array, b: Float64Array): number[] {
  const { span } = state, { edges } = state.cells(zone), rates = span.rates(zone, state.time, state.ownLosses(zone));
  const differences = new Array<number>(a.length).fill(0);
  for (let i = Math.floor(edges[0] / rates.spacing); i * rates.spacing < edges.at(-1)! && i < a.length; i++) {
    const x = i * rates.spacing, gamma = Math.exp(x);
    differences[i] = (gamma - 1 / gamma) * (a[i] - b[i]) / (coolingSpeed(rates, x, gamma) + 1 / span.stage.duration);
  }
  return differences;
}

function largestSize(values: number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** The largest relative change that the zones' own Compton losses make to their cooling between two states. */
export function lossChange(earlier: State, later: State): number {
  if (!later.span.stage.cooling.compton) return 0;
  return largestSize(
    later.span.zones.flatMap((z) => lossDifferences(later, z, later.ownLosses(z)!, earlier.ownLosses(z)!)),
  );
}

/**
 * The state at `time` after the last of `states`, whose electrons are `zones`. The losses at `time` are first
 * extrapolated, then corrected with Aitken's relaxation, which also converges where the light cools its own source
 * at once. `settled` is false if they still disagree.
 */
export function advance(
  stepper: Stepper,
  states: State[],
  zones: Zones,
  time: number,
  steps: number,
): { state: State; zones: Zones; settled: boolean } {
  const { span } = stepper, predicted = lossesThrough(states.slice(-3));
  const guess = {
    blob: predicted("blob", time),
    accelerator: span.stage.accelerator && predicted("accelerator", time),
  };
  let relaxation = 0.8, before: number[] | undefined;
  for (let pass = 1;; pass++) {
    const losses = lossesThrough([...states.slice(-3), { time, ownLosses: (zone) => guess[zone] }]);
    const next = stepper.advance(zones, states.at(-1)!, time, steps, losses), state = stateOf(span, time, next);
    if (!guess.blob) return { state, zones: next, settled: true };
    const misses = span.zones.flatMap((zone) => lossDifferences(state, zone, state.ownLosses(zone)!, guess[zone]!));
    const settled = largestSize(misses) <= 1.25 * span.model.resolution.tolerance;
    if (settled || pass === MOST_PASSES) return { state, zones: next, settled };
    if (before) {
      let along = 0, squared = 0;
      before.forEach((miss, i) => {
        along += miss * (miss - misses[i]);
        squared += (miss - misses[i]) ** 2;
      });
      relaxation = Math.max(0.2, Math.min(1, relaxation * along / squared || 0));
    }
    before = misses;
    for (const zone of span.zones) {
      guess[zone] = weightedSum([guess[zone]!, state.ownLosses(zone)!], [1 - relaxation, relaxation]);
    }
  }
}
