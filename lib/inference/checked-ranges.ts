/**
 * Checks the ranges that the curvature gives against the cost itself. Each parameter is moved out to both sides with the
 * others refitted, and exp(−rise / 2) along that profile is taken as a second estimate of its posterior.
 */
import { CostProfile } from "./cost-profile.ts";
import type { LocalFit } from "./descent.ts";
import { ONE_SIGMA, quantile } from "./diagnostics.ts";
import { addTallies, type Tally } from "./objective.ts";
import type { Found } from "./search.ts";
import type { TaskRunner } from "./task-runner.ts";

/** One parameter's distribution by its profile, where that is wider than by the curvature. */
export interface WiderRange {
  /** The coordinate below which a share of it lies. */
  quantile(share: number): number;
  /** The points of the profile at those ends of its 68% range that lie beyond the curvature's. */
  ends: number[][];
}

export interface CheckedRanges {
  /** By parameter. */
  wider: (WiderRange | undefined)[];
  /** The lowest station of all, or the best fit. */
  lowest: LocalFit;
  tally: Tally;
}

/** The share of a Gaussian beyond 3σ on one side. */
const THREE_SIGMA = 0.00135;
/** A walk ends where a plateau out to the bound would add under this share to the mass, but not below a rise of 2σ. */
const NEGLIGIBLE = 0.1, LEAST_RISE = 4;
/** The first station lies this many times as far out as the curvature needs for that, so that it is mostly the only one. */
const MARGIN = 1.15;
/** A walk has at most so many stations. Each step is twice the last, so they reach a thousand times as far as the first. */
const MOST_STATIONS = 10;
/**
 * A step over which the rise's root grows by this many times what the first should is too long to tell a wall from a
 * bend in the valley. It is halved, until it is the second number's share of the way.
 */
const STEEP = 1.5, SHORTEST = 0.2;
/** An end moves only if the profile's lies this share of the range beyond it, which is 0.3σ. */
const TOLERANCE = 0.15;
/** The density between two stations is summed in so many cells. */
const CELLS = 100;

/** The stations on one side, from the best fit outward. `sorted` are the parameter's draws by the curvature. */
async function walk(profile: CostProfile, side: number, sorted: Float64Array): Promise<LocalFit[]> {
  const { best } = profile, centre = profile.coordinateOf(best), room = side < 0 ? centre : 1 - centre;
  const width = quantile(sorted, ONE_SIGMA[1]) - quantile(sorted, ONE_SIGMA[0]);
  const enough = (distance: number): number =>
    Math.max(LEAST_RISE, 2 * Math.log((room - distance) / (NEGLIGIBLE * width)));
  const rootOf = ({ cost }: LocalFit): number => Math.sqrt(Math.max(0, cost - best.cost));
  const sigma = Math.max(width / 4, side * (quantile(sorted, 0.5 + side * (0.5 - THREE_SIGMA)) - centre) / 3);
  const sigmas = MARGIN * Math.sqrt(enough(0)), stations: LocalFit[] = [best];
  let distance = 0, step = sigmas * sigma, wall: LocalFit | undefined;
  for (let made = 0; made < MOST_STATIONS && room - distance > NEGLIGIBLE * width; made++) {
    step = Math.min(step, room - distance);
    const last = stations.at(-1)!, coordinate = Math.max(0, Math.min(1, centre + side * (distance + step)));
    const station = await profile.stationAt(coordinate, last, stations.at(-2));
    if (!station || rootOf(station) - rootOf(last) > STEEP * sigmas) {
      wall = station ?? { ...last, position: last.position.with(profile.index, coordinate), cost: Number.MAX_VALUE };
      if (step <= SHORTEST * Math.max(distance, width)) break;
      step /= 2;
      continue;
    }
    stations.push(station);
    distance += step;
    if (rootOf(station) ** 2 > enough(distance)) break;
    const toWall = wall ? side * (profile.coordinateOf(wall) - coordinate) : 0;
    // A wall is tried again from nearby, and is gone once a station stands on it.
    if (toWall < SHORTEST * step) [wall, step] = [undefined, Math.max(2 * step, distance)];
    else step = Math.min(2 * step, toWall);
  }
  return wall ? [...stations, wall] : stations;
}

/** A short stretch of a profile. */
interface Cell {
  mass: number;
  point: number[];
}

/**
 * One side's cells. The rise's root is linear between stations, as it is for a Gaussian, and goes on so to the bound. From
 * a best fit that a `slope` presses against the other bound, the rise itself starts linearly.
 */
function cellsOf({ best, index }: CostProfile, stations: LocalFit[], slope: number): Cell[] {
  return stations.slice(1).flatMap((far, s) => {
    const near = stations[s], way = far.position.map((value, k) => value - near.position[k]);
    const [inner, outer] = [near, far].map(({ cost }) => Math.max(0, cost - best.cost)), length = Math.abs(way[index]);
    const linear = s ? 0 : Math.min(outer, 2 * Math.abs(slope) * length);
    const room = Math.abs(Number(way[index] > 0) - near.position[index]) / length;
    const reach = s === stations.length - 2 ? Math.min(room, outer > inner ? 2 : room) : 1;
    return Array.from({ length: CELLS }, (_, i) => {
      const share = reach * (i + 0.5) / CELLS;
      const root = Math.sqrt(inner) +
        (Math.sqrt(outer - linear) - Math.sqrt(inner)) * (outer > inner ? share : Math.min(1, share));
      return {
        mass: reach * length / CELLS * Math.exp(-(linear * share + root ** 2) / 2),
        point: near.position.map((value, k) => Math.max(0, Math.min(1, value + share * way[k]))),
      };
    });
  });
}

/** `cells` are in order of the parameter's coordinate. */
function widerRange(cells: Cell[], index: number, sorted: Float64Array): WiderRange | undefined {
  const total = cells.reduce((sum, { mass }) => sum + mass, 0);
  if (!total) return undefined;
  const pointAt = (share: number): number[] => {
    let left = share * total;
    return (cells.find(({ mass }) => (left -= mass) <= 0) ?? cells.at(-1)!).point;
  };
  const [low, high] = ONE_SIGMA.map((share) => quantile(sorted, share)), allowed = TOLERANCE * (high - low);
  const ends = ONE_SIGMA.map(pointAt).filter((point, end) =>
    (end ? point[index] - high : low - point[index]) > allowed
  );
  return ends.length ? { quantile: (share) => pointAt(share)[index], ends } : undefined;
}

/** `points` are the draws by the curvature. */
export async function checkRanges(
  runner: TaskRunner,
  { modes: [best], setting, starts }: Pick<Found, "modes" | "setting" | "starts">,
  points: number[][],
): Promise<CheckedRanges> {
  let done = 0;
  const all = await Promise.all(best.position.map(async (_, index) => {
    const sorted = Float64Array.from(points, (point) => point[index]).sort();
    const [below, above] = await Promise.all([-1, 1].map(async (side, s) => {
      const profile = new CostProfile(runner, setting, best, index, {
        name: `range-${starts}-${index}-${s}`,
        thorough: false,
      });
      const stations = await walk(profile, side, sorted);
      return { stations, cells: cellsOf(profile, stations, best.slopes?.[index] ?? 0), tallies: profile.tallies };
    }));
    const { length } = best.position;
    runner.report({ phase: "check", fraction: ++done / length, message: `${done} of ${length} ranges` });
    return {
      wider: widerRange([...below.cells.reverse(), ...above.cells], index, sorted),
      stations: [...below.stations, ...above.stations],
      tallies: [...below.tallies, ...above.tallies],
    };
  }));
  return {
    wider: all.map(({ wider }) => wider),
    lowest: all.flatMap(({ stations }) => stations).reduce((a, b) => b.cost < a.cost ? b : a),
    tally: addTallies(...all.flatMap(({ tallies }) => tallies)),
  };
}
