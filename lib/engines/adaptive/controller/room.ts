/** Stops a run that would keep more states, or more of their cells, than the limits allow. */
import type { Model } from "../../../blob/model.ts";
import type { Span } from "../../../blob/span.ts";
import { InputError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import { flickersOf, knotCount } from "../../../scenario/flicker.ts";
import type { State } from "../history/state.ts";

/**
 * After this many knots a flicker's need of states is known to about a tenth. A run is refused then, and not minutes
 * later, if at that pace it would pass a limit by the second factor.
 */
const TELLING_KNOTS = 300, CLEARLY = 1.25;

/** Gives the check of each new state of a span, given the span's states and cells so far, and earlier spans' cells. */
export function roomCheck(
  { scenario }: Model,
  { stage, changing, duration }: Span,
): (state: State, states: number, cells: number, earlierCells: number) => void {
  const phases = changing.flatMap(({ knotPhase }) => knotPhase ?? []);
  const knotsUntil = (time: number): number => phases.reduce((sum, phaseAt) => sum + phaseAt(time) - phaseAt(0), 0);
  const knots = knotsUntil(duration);
  return ({ time }, states, cells, earlierCells) => {
    const passed = knotsUntil(time), growth = passed > TELLING_KNOTS ? Math.max(1, knots / passed / CLEARLY) : 1;
    const manyStates = growth * states > LIMITS.states;
    if (!manyStates && earlierCells + growth * cells <= LIMITS.storedCells) return;
    const limit = manyStates ? `${LIMITS.states} states` : `${LIMITS.storedCells} stored cells`;
    const [finest] = flickersOf(scenario).filter(({ where }) => where.startsWith(`${stage.path}.`))
      .sort((a, b) => a.flicker.step - b.flicker.step);
    if (finest) {
      throw new InputError(
        `${finest.where}.step: following ${knotCount(finest.flicker, finest.duration)} knots would take the run past ` +
          `its limit of ${limit}. Lengthen the step, shorten the stage, or lower the accuracy.`,
      );
    }
    throw new InputError(
      manyStates
        ? `${stage.path} varies too fast to follow with ${limit}.`
        : `The run needs more than ${limit}. Lower grid.points or the accuracy.`,
    );
  };
}
