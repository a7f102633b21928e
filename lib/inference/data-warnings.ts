/** Warnings about the data and how they are weighed, which can be given before a fit searches. */
import { interpolateLogLog } from "../numerics/interpolation.ts";
import { Random } from "../numerics/random.ts";
import { ELECTRON_VOLT, PLANCK } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { bandCentre, frequencyLabel } from "../scenario/bands.ts";
import { flickersOf } from "../scenario/flicker.ts";
import { groupByBand, SAME_BAND } from "../scenario/observed-bands.ts";
import type { ObservedPoint } from "../scenario/observed-points.ts";
import { readerWarnings } from "../scenario/observed-summary.ts";
import { resolveScenario } from "../scenario/resolve.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import type { DataSet } from "./data-set.ts";
import { quantile } from "./diagnostics.ts";
import { priorWarnings } from "./prior-statements.ts";
import { type Problem, unlessImpossible } from "./problem.ts";

/** What a user can do about a grey `extinction`. */
const DUST_ADVICE =
  "In its place give reddening, which is E(B−V), and for the gas that absorbs X-rays give columnDensity.";

/** A point is compared with this many neighbours on each side, so that a run of five bad ones is still outnumbered. */
const NEIGHBOURS = 5;
/**
 * An error is absurd if it is this many times smaller than its neighbours', as a share of the flux too: the point then
 * outweighs 2,500 of them. One that is small only because its flux is must be set apart by the second factor.
 */
const ABSURD = 50, ABSURD_GAP = 100;
/** Within this factor in frequency, a spectrum's errors are of one instrument or of similar ones. */
const NEARBY = 5;
/** A warning lists at most this many points. */
const MOST_LISTED = 10;
/** The free parameters reach a data set if they can move its residuals by this much in all, which is 0.1 σ. */
const REACHED = 0.01;
/** After each parameter's two bounds, so many random values are tried. Every other set is a corner of the prior. */
const RANDOM_PROBES = 32;
/** Inferred knots are tried at this value, which is small enough to be possible for a flickering δ too. */
const PROBED_KNOT = -0.3;
/** The frequencies, in Hz, between which dust dims light as `extinction` is meant to: 30 µm to the Lyman limit. */
const DUST = [1e13, 3.3e15];
/** Where the extragalactic background starts to absorb 10%, by redshift: a rounded mean of the five named models. */
const EBL_ONSET = {
  redshifts: Float64Array.of(0.003, 0.01, 0.03, 0.1, 0.3, 1, 2),
  frequencies: [10_000, 1200, 420, 210, 110, 42, 21].map((gev) => gev * 1e9 * ELECTRON_VOLT / PLANCK),
};

function median(values: number[]): number {
  return quantile(Float64Array.from(values).sort(), 0.5);
}

/** A point with its index in its data set, its error and its frequency. */
interface Weighed {
  index: number;
  flux: number;
  error: number;
  frequency: number;
  isLimit: boolean;
}

/** By what factor a point's error lies below its neighbours' usual one, if that is absurd. */
function absurdity(point: Weighed, neighbours: Weighed[]): number | undefined {
  if (neighbours.length < 2) return undefined;
  const factor = median(neighbours.map(({ error }) => error)) / point.error;
  const significance = ({ flux, error }: Weighed): number => Math.abs(flux) / error;
  if (factor > ABSURD && significance(point) > ABSURD * Math.max(1, median(neighbours.map(significance)))) {
    return factor;
  }
  // Errors that follow the flux down a steep slope fall step by step, and leave no gap.
  const near = neighbours.filter(({ frequency }) => Math.abs(Math.log(frequency / point.frequency)) < Math.log(NEARBY));
  if (near.length < 2) return undefined;
  const errors = near.map(({ error }) => error).sort((a, b) => a - b).slice(0, (near.length >> 1) + 1);
  const steps = [point.error, ...errors.filter((error) => error > point.error)];
  return steps.some((error, k) => k && error > ABSURD_GAP * steps[k - 1]) ? errors.at(-1)! / point.error : undefined;
}

/**
 * The points whose errors are absurdly small beside those of their neighbours in time, or in a spectrum in frequency.
 */
function overweightPoints(dataSet: DataSet, systematic: number): { index: number; factor: number }[] {
  const { points, statistics, observation: { data } } = dataSet;
  const all = points.map((point, index) => {
    const { flux } = statistics[index], error = statistics[index].meanError(systematic);
    const weighed = { index, flux, error, frequency: bandCentre(point.band), isLimit: point.upperLimit };
    return { ...point, weighed };
  });
  return (data.kind === "spectrum" ? [all] : groupByBand(all)).flatMap((group) => {
    const series = group.map(({ weighed }) => weighed), measured = series.filter(({ isLimit }) => !isLimit);
    return [measured, series].flatMap((among) =>
      among.flatMap((point, k) => {
        // Loose limits do not make a measurement's error absurd, so only a limit is judged among all points.
        if (point.isLimit !== (among === series)) return [];
        const neighbours = among.slice(Math.max(0, k - NEIGHBOURS), k + NEIGHBOURS + 1).filter((own) => own !== point);
        const factor = absurdity(point, neighbours);
        return factor ? [{ index: point.index, factor }] : [];
      })
    );
  });
}

function weightWarnings(dataSet: DataSet, systematic: number): string[] {
  const found = overweightPoints(dataSet, systematic), { length } = found;
  if (!length) return [];
  const listed = found.slice(0, MOST_LISTED).map(({ index }) => dataSet.label(index)).join(", ");
  const least = formatNumber(found.reduce((low, { factor }) => Math.min(low, factor), Infinity), 2);
  const subject = length > 1
    ? `${length} points have errors at least ${least} times smaller than their neighbours', so their weight`
    : `one point has an error ${least} times smaller than its neighbours', so its weight`;
  return [
    `${dataSet.observation.name}: ${subject} can decide the whole fit: ${listed}${
      length > MOST_LISTED ? ", …" : ""
    }. ` +
    `Check ${length > 1 ? "them" : "it"} in the file. To leave rows out, give the observation a drop condition.`,
  ];
}

/** Values at each parameter's bounds and across the prior. They are the same for every seed. */
function* probesOf(problem: Problem): Generator<number[]> {
  const { parameters } = problem, start = parameters.map(({ start }) => start), random = Random.of(0, 0, 0);
  yield start;
  if (problem.drivers.size) yield [...start, ...new Array(problem.drivers.size).fill(PROBED_KNOT)];
  for (const [k, { from, to }] of parameters.entries()) yield* [start.with(k, from), start.with(k, to)];
  for (let probe = 0; probe < RANDOM_PROBES; probe++) {
    yield problem.valuesAt(parameters.map(() => probe % 2 ? random.below(2) : random.uniform()));
  }
}

/**
 * The data sets whose residuals no free parameter moves. `systematics` are held, since a wider error moves no model.
 */
function reachWarnings(problem: Problem, systematics: number[]): string[] {
  const brightest = new Map(problem.dataSets.filter(({ points }) => points.length).map((dataSet) => [dataSet, 0]));
  let reference: Float64Array | undefined, possible = 0;
  for (const values of probesOf(problem)) {
    if (!brightest.size) break;
    const fluxes = unlessImpossible(() => problem.fluxesAt(values, 0));
    if (!fluxes) continue;
    const residuals = new Float64Array(problem.pointCount), calibrations = problem.calibrationsAt(values);
    const before = reference ??= residuals;
    possible++;
    problem.dataSets.forEach((dataSet, set) => {
      if (!brightest.has(dataSet)) return;
      const { first, points } = dataSet, models = dataSet.calibrated(fluxes, calibrations[set]);
      dataSet.residuals(fluxes, { ...calibrations[set], systematic: systematics[set], scatter: undefined }, residuals);
      const moved = points.reduce((sum, _, i) => sum + (residuals[first + i] - before[first + i]) ** 2, 0);
      const share = points.reduce((most, { flux }, i) => flux > 0 ? Math.max(most, models[i] / flux) : most, 0);
      if (moved > REACHED) brightest.delete(dataSet);
      else brightest.set(dataSet, Math.max(brightest.get(dataSet)!, share));
    });
  }
  if (possible < 2) return [];
  return [...brightest].map(([{ observation: { name }, points, statistics }, share]) => {
    const start = `${name}: no free parameter can reach these data, so they have no say in the fit.`;
    const tried = `At all ${possible} sets of values tried within the bounds, the model`;
    if (share >= 1 / 2) return `${start} ${tried} is the same there. Free a parameter that changes it, if one should.`;
    const level = share ? `is at most ${formatNumber(share, 2)} of them` : "has no light there";
    return points.every(({ upperLimit }, i) => upperLimit || statistics[i].oneSided)
      ? `${start} They are upper limits. ${tried} ${level}.`
      : `${start} ${tried} ${level}. Check their unit, band and dates, and that the model shines there.`;
  });
}

function dustWarnings({ points, observation: { name } }: DataSet): string[] {
  const edges = points.flatMap(({ band }) => "at" in band ? [band.at] : [band.from, band.to]);
  const [lowest, highest] = [Math.min, Math.max].map((pick) => edges.reduce((a, b) => pick(a, b)));
  const centres = points.map(({ band }) => bandCentre(band));
  const oneBand = centres.every((centre) => Math.abs(Math.log(centre / centres[0])) < 2 * SAME_BAND);
  if (oneBand && centres[0] >= DUST[0] && centres[0] <= DUST[1]) return [];
  const range = lowest === highest
    ? `at ${frequencyLabel(lowest)}`
    : `from ${frequencyLabel(lowest)} to ${frequencyLabel(highest)}`;
  return [
    `${name}: extinction is grey, which means the same at all frequencies, and here it dims data ${range}. ` +
    `Real dust dims blue light more than red, and its magnitudes do not hold for radio, X-rays or gamma rays. ${DUST_ADVICE}`,
  ];
}

/** A warning that names the data sets whose gamma rays the extragalactic background absorbs, if the model has none. */
function missingEblWarnings({ dataSets, hiddenSets }: Problem, { absorption, source }: ResolvedScenario): string[] {
  const { redshifts, frequencies } = EBL_ONSET, { redshift } = source;
  if (absorption?.ebl || redshift < redshifts[0]) return [];
  const onset = interpolateLogLog(redshifts, frequencies, Math.min(redshift, redshifts.at(-1)!));
  // At a photon index of 2, half of a wide band's photons lie below twice its lower edge.
  const isAbsorbed = ({ band, measure }: ObservedPoint): boolean =>
    Math.min(bandCentre(band), "from" in band && measure === "photonFlux" ? 2 * band.from : Infinity) > onset;
  const names = new Set(
    [...dataSets, ...hiddenSets].filter(({ observation, points }) => !observation.deabsorbed && points.some(isAbsorbed))
      .map(({ observation }) => observation.name),
  );
  return !names.size ? [] : [
    `${[...names].join(", ")}: at redshift ${formatNumber(redshift)} the extragalactic background light absorbs over ` +
    `10% of the gamma rays above about ${frequencyLabel(onset)}, and the model has no such absorption. ` +
    "Give absorption: { ebl: dominguez2011 }, or give deabsorbed: true to data that are already corrected.",
  ];
}

function givenKnotWarnings({ parameters }: Problem, scenario: ResolvedScenario): string[] {
  return flickersOf(scenario).flatMap(({ flicker, keys, path }) =>
    flicker.values && parameters.some((parameter) => parameter.keys.slice(0, -1).join() === keys.join())
      ? [
        `${path} has values, so its knots are held, and its free keys have no effect. Leave values out to infer the knots.`,
      ]
      : []
  );
}

/** What can be said against a problem's data before any search. */
export function dataWarnings(problem: Problem): string[] {
  const { parameters, dataSets } = problem, scenario = resolveScenario(problem.start);
  const [starts, lowest, highest] = (["start", "from", "to"] as const).map((key) =>
    problem.calibrationsAt(parameters.map((parameter) => parameter[key]))
  );
  // A free share that starts at 0 would leave points with no error of their own without one.
  const systematics = dataSets.map(({ statistics }, set) =>
    statistics.every((own) => own.meanError(starts[set].systematic) > 0)
      ? starts[set].systematic
      : Math.hypot(highest[set].systematic, highest[set].scatter?.rms ?? 0)
  );
  return [
    ...readerWarnings(scenario),
    ...priorWarnings(parameters),
    ...givenKnotWarnings(problem, scenario),
    ...missingEblWarnings(problem, scenario),
    ...dataSets.flatMap((dataSet, set) => weightWarnings(dataSet, systematics[set])),
    ...reachWarnings(problem, systematics),
    ...dataSets.flatMap((dataSet, set) =>
      dataSet.points.length && (lowest[set].extinction || highest[set].extinction) ? dustWarnings(dataSet) : []
    ),
  ];
}
