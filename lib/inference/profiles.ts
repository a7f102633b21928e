/** The profiles that a user asks for: χ² along a parameter from bound to bound, with the others refitted. */
import { describeValue, InputError, printable, suggestion } from "../errors.ts";
import { CostProfile } from "./cost-profile.ts";
import type { LocalFit } from "./descent.ts";
import { chiSquaredAbove } from "./mode-summary.ts";
import type { Problem } from "./problem.ts";
import type { Found } from "./search.ts";
import type { TaskRunner } from "./task-runner.ts";
import type { Fit, ParameterProfile } from "./types.ts";
import { betterFitWarnings, costWords } from "./warnings.ts";

/** The first step is this many σ of the curvature, and later ones aim to raise the rise's root by as much. */
const STEP = 0.5;
/** A step is at most this many times the last, and at most the second number's share of the prior. */
const GROWTH = 2, LONGEST = 1 / 16;
/** Beyond this rise, which is 4σ, every step grows, up to the second number's share of the prior. */
const FAR = 16, LONGEST_FAR = 1 / 6;
/** A side with this many stations has only growing steps left, so that a rough cost cannot hold the walk up. */
const MANY = 24;

/** The indices of the parameters that the option `profile` names. */
export function profiledIn({ parameters }: Problem, given: unknown = []): number[] {
  const paths = parameters.map(({ path }) => path);
  return [...new Set([given].flat())].map((path) => {
    if (typeof path !== "string") {
      throw new InputError(`profile: expected a path of fit.free, or a list of them; found ${describeValue(path)}.`);
    }
    if (paths.includes(path)) return paths.indexOf(path);
    throw new InputError(
      `profile: ${printable(path)} is not a free parameter.${suggestion(path, paths)} Spell it as fit.free does.`,
    );
  });
}

/** What a profile is, in words. */
export function profileNote(problem: Problem): string {
  const knots = problem.drivers.size ? " The knots are integrated out, and χ² is that of the best ones." : "";
  return `At each value of a profile, the other parameters are refitted to minimise ${costWords(problem)}.${knots}`;
}

/** The stations from the best fit to the bound on one side, without the best fit. */
async function walk(profile: CostProfile, side: number, others: LocalFit[], told: () => void): Promise<LocalFit[]> {
  const { best, index } = profile, stations: LocalFit[] = [best], bound = Number(side > 0);
  const rootOf = ({ cost }: LocalFit): number => Math.sqrt(Math.max(0, cost - best.cost));
  const pressed = STEP ** 2 / 2 / Math.abs(best.slopes?.[index] ?? 0);
  let at = profile.coordinateOf(best),
    step = Math.min(LONGEST, pressed, STEP * Math.sqrt(best.covariance[index][index]));
  while (at !== bound) {
    // No step is left to be a sliver, from which the next could not go straight on.
    at = Math.abs(bound - at) < (1 + STEP) * step ? bound : at + side * step;
    const last = stations.at(-1)!, station = await profile.stationAt(at, last, stations.at(-2));
    const far = !station || rootOf(station) ** 2 > FAR || stations.length > MANY;
    const growth = far ? GROWTH : STEP / Math.abs(rootOf(station) - rootOf(last));
    step = Math.min(far ? LONGEST_FAR : LONGEST, step * Math.max(1 / GROWTH, Math.min(GROWTH, growth)));
    if (station) stations.push(station);
    told();
  }
  // The walk keeps to one valley. Another mode, or a station that fell into another valley, may lower its neighbours.
  const beyond = others.filter((mode) => side * (profile.coordinateOf(mode) - profile.coordinateOf(best)) > 0);
  const all = [
    ...stations.filter((own) => beyond.every((mode) => mode.position[index] !== own.position[index])),
    ...beyond,
  ]
    .sort((a, b) => side * (profile.coordinateOf(a) - profile.coordinateOf(b)));
  const sources = new Set<LocalFit>([...beyond, ...all.filter((own, i) => i && own.cost < all[i - 1].cost)]);
  const spread = async (from: number, to: number): Promise<void> => {
    if (!sources.has(all[from])) return;
    const again = await profile.stationAt(profile.coordinateOf(all[to]), all[from]);
    if (again && rootOf(all[to]) - rootOf(again) > STEP ** 2) sources.add(all[to] = again);
    told();
  };
  for (let i = all.length - 1; i > 1; i--) await spread(i, i - 1);
  for (let i = 1; i < all.length - 1; i++) if (all[i + 1].cost > all[i].cost) await spread(i, i + 1);
  return all.slice(1);
}

/** Gives a finished fit its `profiles`, for the parameters with some indices. */
export async function addProfiles(runner: TaskRunner, found: Found, fit: Fit, indices: number[]): Promise<Fit> {
  if (!indices.length) return fit;
  const { problem } = runner, { parameters } = problem, { modes: [best, ...others], setting, starts } = found;
  let done = 0;
  const told = (): void =>
    runner.report({
      phase: "profile",
      fraction: Math.min(1, ++done / (2 * MANY * indices.length)),
      message: `${done} refitted`,
    });
  const all = await Promise.all(indices.map(async (index) => {
    const [below, above] = await Promise.all([-1, 1].map((side, s) => {
      const name = `profile-${starts}-${index}-${s}`;
      return walk(new CostProfile(runner, setting, best, index, { name, thorough: true }), side, others, told);
    }));
    return [...below.reverse(), best, ...above];
  }));
  const tableOf = (stations: LocalFit[]): ParameterProfile => {
    const rows = stations.map(({ position }) => problem.valuesAt(position));
    return {
      values: Object.fromEntries(parameters.map(({ path }, k) => [path, rows.map((values) => values[k])])),
      chiSquared: chiSquaredAbove(problem, setting, best, stations).map((above) => fit.chiSquared + above),
      rise: stations.map(({ cost }) => cost - best.cost),
    };
  };
  fit.profiles = Object.fromEntries(indices.map((index, i) => [parameters[index].path, tableOf(all[i])]));
  const lowest = all.flat().reduce((a, b) => b.cost < a.cost ? b : a);
  fit.warnings.unshift(...betterFitWarnings(problem, best, lowest, "A profile"));
  return fit;
}
