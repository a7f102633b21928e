/** The data that a fit hides from itself, so that it can be judged by how it predicts them. */
import * as v from "../deps/schema.ts";
import { describeValue } from "../errors.ts";
import { DAY } from "../physics/constants.ts";
import { locatePath } from "../scenario/changes.ts";
import { need } from "../scenario/need.ts";
import { selection } from "../scenario/observation-schema.ts";
import type { ObservedPoint } from "../scenario/observed-points.ts";
import type { ResolvedObservation } from "../scenario/observed.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { group, list, name, type Schema } from "../scenario/schema-parts.ts";

/** As many as a scenario may have observations. */
const MOST_ITEMS = 200;

export const HOLD_OUT: Schema = v.optional(
  list(group({ observation: name, dates: selection.dates }), "observations or ranges of dates", 0, MOST_ITEMS),
  [],
);

/** An item of `fit.holdOut`, with its dates as MJD. */
export interface ReadHoldOut {
  observation?: string;
  dates?: [from: number, to: number][];
}

/** An observation goes by its whole name, or as a path names it. */
function indexOf(name: string, observations: ResolvedObservation[], where: string): number {
  const same = [...observations.keys()].filter((i) => observations[i].name === name);
  if (same.length === 1) return same[0];
  const [index, ...rest] = locatePath(observations, name, where);
  need(!rest.length, where, `no observation is named ${describeValue(name)}`);
  return index as number;
}

/** For each observation's points, whether they are hidden. A bin is hidden if any part of it is. */
export function hiddenPoints(items: ReadHoldOut[], scenario: ResolvedScenario, points: ObservedPoint[][]): boolean[][] {
  const hidden = points.map((own) => own.map(() => false)), { epoch, observations } = scenario;
  items.forEach(({ observation, dates }, i) => {
    const where = `fit.holdOut[${i}]`;
    need(observation ?? dates, where, "expected an observation, dates, or both");
    need(!dates || epoch !== undefined, `${where}.dates`, "dates need the scenario's epoch");
    dates?.forEach(([from, to], k) => need(from <= to, `${where}.dates[${k}]`, `MJD ${to} is before MJD ${from}`));
    const only = observation === undefined ? -1 : indexOf(observation, observations!, `${where}.observation`);
    const overlaps = ([start, end]: [number, number]): boolean =>
      dates!.some(([from, to]) => start <= (to - epoch!) * DAY && end >= (from - epoch!) * DAY);
    let count = 0;
    points.forEach((own, set) =>
      own.forEach(({ windows }, k) => {
        if ((only !== -1 && set !== only) || (dates && !windows.some(overlaps))) return;
        hidden[set][k] = true;
        count++;
      })
    );
    need(count, where, "no point lies within these dates, so nothing would be hidden");
  });
  need(hidden.flat().includes(false), "fit.holdOut", "every point is hidden, so nothing is left to fit");
  return hidden;
}
