/** The flickers that a fit has inferred, as its page shows them, and the times at which a line resolves any flicker. */
import type { Model } from "../../lib/blob/model.ts";
import { type Driver, observedKnotTimes } from "../../lib/inference/knots/drivers.ts";
import type { Workings } from "../../lib/inference/summary.ts";
import { distinct } from "../../lib/numerics/grids.ts";
import { valueAt } from "../../lib/scenario/changes.ts";
import { flickersOf, type PlacedFlicker } from "../../lib/scenario/flicker.ts";
import { rounded } from "../curve-data.ts";
import { type Edges, edgesOf, thinned } from "./bands.ts";

export interface DriverData {
  path: string;
  /** What flickers, in words. */
  name: string;
  /** Whether it lies in a stage of a stream's blob, so that each blob repeats it and it has no dates. */
  repeats: boolean;
  /** The knots' observed times in s: from time zero, or if it `repeats` from each blob's start. */
  at: number[];
  /** exp(x) at each knot. */
  factor: number[];
  edges: Edges;
}

/** By the key that holds the profile. Any other is an injection. */
const QUANTITIES = new Map([
  ["stream", "launch rate of blobs"],
  ["magneticField", "magnetic field"],
  ["doppler", "Doppler factor"],
  ["accelerator", "acceleration rate"],
]);

/** A line has up to this many times from one knot to the next, while all the light curves' lines stay within the second number. */
const PARTS = 4, ALL_TIMES = 6000;
/** A line takes the knots up to this number. Beside them it keeps the second number of its other times, which follow any pulses. */
const MOST_KNOTS = 6000, OTHER_TIMES = 200;

function repeats({ blob, stage }: PlacedFlicker, models: Model[]): boolean {
  return stage !== undefined && Boolean(models[blob].plan.stream);
}

/** The quantity, with its injection, stage and blob where there are several. */
function nameOf({ keys, blob, stage }: Driver, models: Model[]): string {
  const { scenario, plan } = models[blob], owner = keys.slice(0, -2), last = owner.at(-1)!;
  const places = [
    typeof last === "number" && valueAt(scenario, [...owner, "name"]),
    stage !== undefined && plan.stages.length > 1 && plan.stages[stage].name,
    blob > 0 && `blob ${plan.name}`,
  ].filter(Boolean);
  return `${QUANTITIES.get(String(last)) ?? "injected luminosity"}${places.length ? ` (${places.join(", ")})` : ""}`;
}

/** `models` are those of the best fit. */
export function driverData({ problem, best, modelDraws }: Workings, models: Model[]): DriverData[] {
  return problem.drivers.all.map((driver) => {
    const factors = (values: number[]): number[] =>
      Array.from(driver.places, (place) => Math.exp(values[problem.parameters.length + place]));
    const repeated = repeats(driver, models), origin = repeated ? models[driver.blob].plan.start : 0;
    return {
      path: driver.path,
      name: nameOf(driver, models),
      repeats: repeated,
      at: rounded(observedKnotTimes(driver, models).map((time) => time - origin), 9),
      factor: rounded(factors(best), 4),
      edges: edgesOf(modelDraws.map(factors), 4),
    };
  });
}

/** The rising `times` of some light curves' lines, refined so that they resolve the knots of every flicker. */
export function resolvingKnots(times: number[], curves: number, models: Model[]): number[] {
  const inside = (time: number): boolean => time > times[0] && time < times.at(-1)!;
  const all = flickersOf(models[0].scenario).filter((flicker) => !repeats(flicker, models))
    .flatMap((flicker) => [...observedKnotTimes(flicker, models)]);
  const knots = thinned(distinct(rounded(all, 9)).filter(inside), MOST_KNOTS);
  if (!knots.length) return times;
  const parts = Math.max(1, Math.min(PARTS, Math.floor(ALL_TIMES / curves / knots.length)));
  const fine = [times[0], ...knots].flatMap((from, k) =>
    Array.from({ length: parts }, (_, part) => from + ((knots[k] ?? times.at(-1)!) - from) * part / parts)
  );
  const others = thinned(times, Math.max(OTHER_TIMES, times.length - fine.length));
  return distinct([times[0], ...rounded([...fine, ...others], 9).filter(inside), times.at(-1)!]);
}
