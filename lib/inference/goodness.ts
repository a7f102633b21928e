/** How well a best fit agrees with its data, and which points are to blame if it does not. */
import { dot, gram, solverFor } from "../numerics/matrices.ts";
import { chiSquaredSigmas } from "../numerics/normal.ts";
import { joined } from "../numerics/vectors.ts";
import { formatNumber } from "../physics/units.ts";
import { type DataSet, POOR } from "./data-set.ts";
import { PRIOR_CURVATURE } from "./descent.ts";
import { biasWarnings, scatterWarnings, stepWarnings } from "./misfit-warnings.ts";
import type { Problem } from "./problem.ts";
import type { FitSummary } from "./types.ts";

/** A few points are at most this many, and at most this share of all. */
const FEW = 10, FEW_SHARE = 0.2;
/**
 * A point is an outlier if leaving it out lowers χ² by this many times the others' χ² per degree of freedom, which is
 * 4σ.
 */
const OUTLYING = 16;

/** Some points' χ², and how many they are. */
interface Share {
  chiSquared: number;
  points: number;
}

export interface Goodness {
  degreesOfFreedom: number;
  /** The upper limits that constrain nothing. They count neither as degrees of freedom nor against the fit. */
  idleLimits: Share;
  warnings: string[];
}

/** The sentence that goes with a χ² of which some comes from limits that do not count. Empty if there are none. */
export function idleLimitsNote({ idleLimits }: Pick<FitSummary, "idleLimits">): string {
  if (!idleLimits) return "";
  const { points, chiSquared } = idleLimits, added = chiSquared.toFixed(1);
  return points > 1
    ? `${points} upper limits lie too far above the model to constrain it. They add ${added} to χ², and no degrees of freedom.`
    : `One upper limit lies too far above the model to constrain it. It adds ${added} to χ², and no degree of freedom.`;
}

/** The sentence that goes with the degrees of freedom of a fit that infers knots. Empty for any other. */
export function knotsNote({ knots }: Pick<FitSummary, "knots">): string {
  return knots
    ? `The data effectively fix ${Math.round(knots.fixed)} of the ${knots.count} knots, which count as free parameters.`
    : "";
}

function isPoor(chiSquared: number, degreesOfFreedom: number): boolean {
  return chiSquaredSigmas(chiSquared, degreesOfFreedom) > POOR;
}

/**
 * The points whose removal lowers χ² most, one after another, each with the χ² that is then left. The linear model is
 * refitted each time, so a point that drags the fit to itself is found although its own residual is small.
 */
function removals(
  residuals: Float64Array,
  jacobian: Float64Array[],
  rows: number[],
  points: number,
  count: number,
): [number, number][] {
  const removed: [row: number, left: number][] = [], left = new Set(rows);
  const [rest, ...columns] = [residuals, ...jacobian].map((values) => values.slice());
  // The rows of the errors' sizes, the priors and the knots follow the points', and stay.
  for (let row = 0; row < points; row++) if (!left.has(row)) rest[row] = 0;
  while (true) {
    const solve = solverFor(gram(columns), PRIOR_CURVATURE), step = solve(columns.map((column) => dot(rest, column)));
    let chiSquared = 0, worst = -1, largestGain = -1;
    for (const row of left) {
      const slopes = columns.map((column) => column[row]), residual = rest[row] - dot(slopes, step);
      const gain = residual ** 2 / Math.max(Number.EPSILON, 1 - dot(slopes, solve(slopes)));
      chiSquared += residual ** 2;
      if (gain > largestGain) [worst, largestGain] = [row, gain];
    }
    if (removed.length) removed.at(-1)![1] = chiSquared;
    if (removed.length === count) return removed;
    removed.push([worst, chiSquared]);
    left.delete(worst);
    for (const values of [rest, ...columns]) values[worst] = 0;
  }
}

/** A sentence that names the few points which cause most of a poor χ², if a few do. */
function outlierSentence(
  dataSets: DataSet[],
  removed: [row: number, left: number][],
  chiSquared: number,
  degreesOfFreedom: number,
): string | undefined {
  const count = 1 +
    removed.findLastIndex(([, left], k) =>
      (removed[k - 1]?.[1] ?? chiSquared) - left > OUTLYING * Math.max(1, left / (degreesOfFreedom - k - 1))
    );
  if (!count) return undefined;
  const [, left] = removed[count - 1], remaining = degreesOfFreedom - count, cured = !isPoor(left, remaining);
  if (!cured && left - remaining > (chiSquared - degreesOfFreedom) / 2) return undefined;
  const rows = removed.slice(0, count).map(([row]) => row).sort((a, b) => a - b);
  const listed = [...Map.groupBy(rows, (row) => dataSets.findLast(({ first }) => first <= row)!)].map(([set, own]) =>
    `${set.observation.name} at ${own.map((row) => set.label(row - set.first)).join(", ")}`
  );
  const [subject, them] = count > 1 ? [`${count} points cause`, "them"] : ["One point causes", "it"];
  return `${subject} ${cured ? "this" : "most of this"}: ${listed.join("; ")}. Without ${them}, χ² would be about ${
    formatNumber(left, 3)
  } for ${remaining} degrees of freedom. Check ${them} in the file before you change the model.`;
}

/** The objective near the best fit. */
export interface NearBest {
  /** Its residuals that follow the points'. */
  others: Float64Array;
  /** The slopes of all its residuals by each parameter that is not at a bound. */
  jacobian: Float64Array[];
  /** How many knots the data effectively fix. */
  fixedKnots: number;
  /** Whether some parameter is at a bound that could be widened to any effect. */
  atMovableBound: boolean;
}

/** `fluxes` is the light at the best `values`. `dataWarnings` are those given before the search. */
export function goodnessOf(
  problem: Problem,
  fluxes: Float64Array,
  values: number[],
  { others, jacobian, fixedKnots, atMovableBound }: NearBest,
  dataWarnings: string[],
): Goodness {
  const { dataSets } = problem, calibrations = problem.calibrationsAt(values);
  const { residuals } = problem.termsOf(fluxes, values);
  const shareOf = (rows: number[]): Share => (
    { chiSquared: rows.reduce((sum, row) => sum + residuals[row] ** 2, 0), points: rows.length }
  );
  const sets = dataSets.map((dataSet, set) => {
    const { first, points, observation: { name } } = dataSet;
    const idle = new Set(dataSet.idleLimits(fluxes, calibrations[set]).map((i) => first + i));
    const rows = points.map((_, i) => first + i).filter((row) => !idle.has(row));
    return { name, rows, idle: [...idle], ...shareOf(rows) };
  });
  const rows = sets.flatMap(({ rows }) => rows), { chiSquared, points } = shareOf(rows);
  const degreesOfFreedom = Math.max(0, points - problem.parameters.length - Math.round(fixedKnots)),
    idleLimits = shareOf(sets.flatMap(({ idle }) => idle));

  const poorFitWarnings = (): string[] => {
    if (!degreesOfFreedom) {
      return ["No more points constrain the model than it has free parameters, so χ² says nothing of the model."];
    }
    const sorted = sets.filter(({ points }) => points).toSorted((a, b) =>
      b.chiSquared - b.points - (a.chiSquared - a.points)
    );
    const poor = sorted.filter((set) => isPoor(set.chiSquared, set.points)),
      overall = isPoor(chiSquared, degreesOfFreedom);
    if (!overall && !poor.length) return [];
    const listed = (poor.length ? poor : sorted.slice(0, 1))
      .map((set) => `${set.name} (χ² ${formatNumber(set.chiSquared)} for ${set.points} points)`).join(", ");
    const few = Math.min(FEW, Math.ceil(FEW_SHARE * points), degreesOfFreedom - 1);
    const outliers = outlierSentence(
      dataSets,
      removals(joined([residuals, others], Float64Array), jacobian, rows, residuals.length, few),
      chiSquared,
      degreesOfFreedom,
    );
    if (!overall) return [`The fit is poor for ${listed}.${outliers ? ` ${outliers}` : ""}`];
    const suspect = poor.some(({ name }) => dataWarnings.some((warning) => warning.startsWith(`${name}: `)));
    const advice = outliers ??
      (suspect
        ? "First settle the other warnings about those data."
        : atMovableBound
        ? "A parameter is at its bound, which may be the cause. Widen that bound before you change the model."
        : "The misfit is spread over many points. Change the model, or allow for what it misses with scatter.");
    const without = idleLimits.points ? ", leaving out the upper limits that constrain nothing" : "";
    const source = sets.length > 1 ? ` It comes mostly from ${listed}.` : "";
    return [
      `The fit is poor: χ² is ${formatNumber(chiSquared)} for ${degreesOfFreedom} degrees of freedom${without}.` +
      `${source} The errors assume that the model is right, so they are too small. ${advice}`,
    ];
  };
  const warnings = [
    ...poorFitWarnings(),
    ...biasWarnings(dataSets, fluxes, calibrations),
    ...dataSets.flatMap((dataSet, set) => scatterWarnings(dataSet, fluxes, calibrations[set])),
    ...stepWarnings(problem, fluxes, values),
  ];
  return { degreesOfFreedom, idleLimits, warnings };
}
