/** A scenario's observations beside the model that a fit compares them with: all the light, as a telescope reads it. */
import { blobEnds } from "../lib/results/flares.ts";
import { plainNotes } from "../lib/scenario/observed-summary.ts";
import { distinct, linearGrid, logGrid } from "../lib/numerics/grids.ts";
import { type Coverage, covers, type Exposure, type Windows } from "../lib/observer/exposures.ts";
import { type Foreground, LYMAN_LIMIT } from "../lib/observer/foreground.ts";
import { type Datum, Readout } from "../lib/observer/readout.ts";
import { coverageOfResult, fullFluxes } from "../lib/results/full-light.ts";
import type { Result } from "../lib/results/result.ts";
import { DAY } from "../lib/physics/constants.ts";
import { formatNumber } from "../lib/physics/units.ts";
import { type Calibration, calibrationOf, gainOf, offsetUnit } from "../lib/scenario/observation-calibration.ts";
import { bandLabel } from "../lib/scenario/bands.ts";
import { fluxOfFlatSpectrum, groupByBand, scaled } from "../lib/scenario/observed-bands.ts";
import { type ObservedPoint, observedPoints } from "../lib/scenario/observed-points.ts";
import type { Measurement, ResolvedObservation } from "../lib/scenario/observed.ts";
import { datesLabel, joinDates } from "../lib/scenario/select-data.ts";
import type { Band, Measure } from "../lib/scenario/types.ts";
import { curveTimes, FLICKER_TIMES, isFlickering, lastEnd, RECEIVED, rounded } from "./curve-data.ts";
import { spectrumBands } from "./spectrum-bands.ts";

/** A measurement at an observed time in s or a frequency in Hz, with its bin there and the model's value. */
export type Compared = Measurement & {
  at: number;
  bin?: [from: number, to: number];
  model?: number;
  /** In MJD, for a point of a spectrum that has one. */
  date?: number;
  /** Its place among the points of all the observations. */
  row: number;
  /** Whether a fit's `holdOut` hid it. */
  hidden?: boolean;
};

/** Where the model's line is drawn: a light curve's band at some times, or a spectrum's mean at some frequencies. */
export type Course =
  & { at: number[]; measure: Measure; deabsorbed?: boolean; foreground?: Foreground }
  & ({ band: Band<number> } | { windows: Windows });

export interface Overlay {
  name: string;
  /** Its observation's place in the scenario. Several spectra together have none. */
  set?: number;
  note: string;
  /** That of data which are only proportional to the measure. */
  unit?: string;
  /** Whether the offset belongs to each bin's flux, and so has no place on a line of ν F_ν. */
  binned?: boolean;
  points: Compared[];
  course: Course;
  /** The calibrated model along the course. */
  line: number[];
}

/** An observation and all or some of its points, with the calibrated model at each that the run covers. */
interface Reading {
  observation: ResolvedObservation;
  /** The observation's place in the scenario. */
  set: number;
  /** What was done to its points. */
  note?: string;
  points: (ObservedPoint & { row: number; model?: number })[];
}

type Layout = Pick<Overlay, "unit" | "binned" | "points" | "course"> & { notes: string[] };

/** A light curve's line has this many even steps, and at most as many more where the run kept its states. */
const STEPS = 110;
/** A spectrum's line has this many frequencies, and reaches this factor beyond the data. */
const FREQUENCIES = 150, MARGIN = 3;

/** A photon index above this means that the model's spectrum has ended within the band, and is not drawn. */
const STEEPEST = 10;

/** A fit's bands and sliders read each course many times. */
const readouts = new WeakMap<Course, Readout>();

function readoutAlong(course: Course): Readout {
  const { measure, deabsorbed, foreground } = course;
  const datumAt = (at: number): Datum =>
    "band" in course
      ? { band: course.band, measure, deabsorbed, windows: [[at, at]] }
      : { band: { at }, measure, deabsorbed, windows: course.windows };
  return readouts.get(course) ?? readouts.set(course, new Readout(course.at.map(datumAt), foreground)).get(course)!;
}

/** What the model's line needs. There may be several for each of its points. */
export function exposuresAlong(course: Course): Exposure[] {
  return readoutAlong(course).exposures;
}

/** What absorbs an observation's light on its way, or is left out. */
function absorptionOf(
  { deabsorbed, reddening, columnDensity }: ResolvedObservation,
): Pick<Course, "deabsorbed" | "foreground"> {
  return { deabsorbed, ...(reddening ?? columnDensity) !== undefined && { foreground: { reddening, columnDensity } } };
}

/** The times that a page draws. They reach past those that have all the light, to the end of the last blob's run. */
function shownTimes(result: Result): Coverage {
  return { ...coverageOfResult(result), to: lastEnd(blobEnds(result, RECEIVED), Infinity) };
}

/** The light in each exposure within those times. Once a blob's run has ended, it is the light of the others. */
function shownFluxes(result: Result, exposures: Exposure[]): (number | undefined)[] {
  const fluxes = fullFluxes(result, exposures);
  // An exposure without dates is a mean over the times that have all the light, and gains nothing from later ones.
  const later = [...fluxes.keys()].filter((i) => fluxes[i] === undefined && exposures[i].windows.length);
  fullFluxes(result, later.map((i) => exposures[i]), shownTimes(result)).forEach((flux, k) => fluxes[later[k]] = flux);
  return fluxes;
}

/** The model's light along an overlay's course, as its telescope reads it. `fluxes` are those of `exposuresAlong`. */
export function calibratedLine(
  { binned, course }: Pick<Overlay, "binned" | "course">,
  fluxes: ArrayLike<number>,
  by: Calibration,
): number[] {
  const gain = gainOf(by), offset = binned ? 0 : by.offset;
  return readoutAlong(course).values(fluxes, by).map((flux) => gain * flux + offset);
}

/** A point as χ² weighs it: with its systematic share and scatter in its errors, and as a limit where the observation says so. */
function compared(
  point: Reading["points"][number],
  { systematic = 0, scatter, limits = false }: ResolvedObservation,
  at: number,
  bin: Compared["bin"],
): Compared {
  const { flux, estimate, instrument, model, row } = point;
  const [errorLow, errorHigh] = [point.errorLow || point.errorHigh, point.errorHigh || point.errorLow].map((error) =>
    Math.hypot(error ?? 0, systematic * flux, (scatter?.rms ?? 0) * (model ?? 0)) || undefined
  );
  return {
    at,
    bin,
    flux,
    errorLow,
    errorHigh,
    upperLimit: point.upperLimit || limits,
    estimate,
    instrument,
    model,
    row,
  };
}

/** The factor on the measurements that brings them closest to the model, by weighted least squares. */
function matchingFactor(points: Compared[]): number {
  const measured = points.filter(({ upperLimit }) => !upperLimit),
    weighted = measured.every(({ errorHigh }) => errorHigh);
  const sum = (term: (point: Compared) => number): number =>
    measured.reduce((total, point) => total + term(point) / (weighted ? point.errorHigh! ** 2 : 1), 0);
  return sum(({ model }) => model! ** 2) / sum(({ model, flux }) => model! * flux);
}

function curveLayout({ observation, points: all }: Reading, epoch: number, times: number[]): Layout {
  const { data, scale } = observation, { band, measure } = all[0];
  let points = all.filter(({ model }) => model !== undefined).map((point) => {
    const [window] = point.windows;
    return compared(point, observation, (point.time! - epoch) * DAY, window[0] < window[1] ? window : undefined);
  });
  const notes = points.length < all.length
    ? [
      `${points.length} of ${all.length} points fall within the run, and the rest are left out. Time zero is MJD ${epoch}.`,
    ]
    : [];
  if (points.some(({ bin }) => bin)) notes.push("Each point is compared with the mean over its bin.");
  const relative = data.kind === "lightCurve" && !data.measure;
  if (relative && scale === undefined) {
    const factor = matchingFactor(points), found = factor > 0 && factor < Infinity;
    points = found ? points.map((point) => scaled(point, factor)) : [];
    notes.push(
      `The data have no measure, ${
        found
          ? `and are multiplied by ${formatNumber(factor, 3)} to match the model`
          : "and no factor matches them to the model"
      }.`,
    );
  }
  const unit = relative && scale !== undefined ? data.unit ?? "as read" : undefined;
  return { notes, unit, points, course: { at: times, band, measure, ...absorptionOf(observation) } };
}

function spectrumLayout({ observation, points: all }: Reading, epoch: number, frozen: boolean): Layout {
  const { data, offset } = observation, integrated = data.kind === "spectrum" ? data.integrated : undefined;
  const points = all.map((point) => {
    const { frequency, frequencyMin: low, frequencyMax: high, model } = point;
    const flat = integrated ? fluxOfFlatSpectrum(integrated, low!, high!) : 1;
    const own = { ...scaled(point, 1 / flat), model: model && model / flat };
    return { ...compared(own, observation, frequency!, low && high ? [low, high] : undefined), date: point.time };
  });
  const label = (windows: Windows): string =>
    datesLabel(joinDates(windows.map(([from, to]) => [epoch + from / DAY, epoch + to / DAY])));
  const covered = all.filter(({ model }) => model !== undefined), measure = "energyFlux";
  if (!covered.length) {
    const dates = label(all.flatMap(({ windows }) => windows)) || "any time";
    const notes = [`The run does not cover ${dates}, so there is no model to compare with.`];
    return { notes, points, course: { at: [], measure, windows: [] } };
  }
  const shared = all.every(({ windows }) => String(windows) === String(all[0].windows)),
    joined = joinDates(covered.flatMap(({ windows }) => windows));
  const windows: Windows = shared ? all[0].windows : [[joined[0][0], joined.at(-1)![1]]];
  // The dust's curve ends at the Lyman limit, so the line of reddened data below it ends just short of there.
  const last = points.at(-1)!.at, end = 0.99 * LYMAN_LIMIT, top = observation.reddening && last < end ? end : 1e36;
  const at = logGrid(Math.max(1, points[0].at / MARGIN), Math.min(top, MARGIN * last), FREQUENCIES);
  const notes = [
    !shared
      ? `The line is the mean over ${
        label(windows)
      }. The ${covered.length} points within the run are each compared at their own times.`
      : windows.length
      ? `The model is ${windows.every(([from, to]) => from === to) ? "at" : "its mean over"} ${label(windows)}.`
      : "The model is its mean over the run.",
    ...integrated && offset ? ["The offset is added to each bin's flux, and is not in the line."] : [],
  ];
  return {
    notes: notes.slice(frozen ? 1 : 0),
    points,
    binned: Boolean(integrated),
    course: { at: rounded(at, 6), measure, windows, ...absorptionOf(observation) },
  };
}

function calibrationNotes(observation: ResolvedObservation): string[] {
  const { scale, offset, extinction, reddening, columnDensity, systematic, scatter } = calibrationOf(observation),
    shown = (n: number) => formatNumber(n);
  const parts = [
    reddening && `a reddening of E(B−V) = ${shown(reddening)}`,
    columnDensity && `a column density of ${shown(columnDensity)} cm⁻²`,
    scale !== 1 && `a scale of ${shown(scale)}`,
    extinction && `an extinction of ${shown(extinction)} mag`,
    offset && `an offset of ${shown(offset)} ${offsetUnit(observation)}`.trim(),
  ].filter(Boolean);
  return [
    parts.length && `The model includes ${parts.join(" and ")}.`,
    systematic && `The errors include ${formatNumber(100 * systematic, 3)}% of each flux.`,
    scatter?.rms && `The errors include a scatter of ${formatNumber(100 * scatter.rms, 3)}% of the model` +
      (scatter.timescale ? `, correlated over ${formatNumber(scatter.timescale / DAY, 3)} d.` : "."),
    observation.deabsorbed && "Data and model are without the extragalactic absorption.",
  ].filter((note) => typeof note === "string");
}

/** The calibrated model at each of some points that the run covers. */
function modelsAt(result: Result, observation: ResolvedObservation, points: ObservedPoint[]): (number | undefined)[] {
  const { deabsorbed } = observation, calibration = calibrationOf(observation), gain = gainOf(calibration);
  const readout = new Readout(points.map((point) => ({ ...point, deabsorbed })), observation);
  const fluxes = shownFluxes(result, readout.exposures);
  return readout.values(fluxes.map((flux) => flux ?? 0), calibration)
    .map((value, i) => fluxes[readout.starts[i]] === undefined ? undefined : gain * value + calibration.offset);
}

function readingsOf(result: Result): Reading[] {
  const { observations = [], epoch } = result.scenario;
  let row = 0;
  return observations.map((observation, set) => {
    const points = observedPoints(observation, epoch), models = modelsAt(result, observation, points);
    return { observation, set, points: points.map((point, i) => ({ ...point, row: row++, model: models[i] })) };
  });
}

/** The light curves within a spectrum of many dates. Each point moves to its curve's band, and keeps its ratio to the model. */
function curvesWithin(result: Result, spectrum: Reading): Reading[] {
  return spectrumBands(spectrum.points).map(({ middle: { band }, points }) => {
    const models = modelsAt(result, spectrum.observation, points.map((point) => ({ ...point, band })));
    const moved = points.filter((point) => bandLabel(point.band) !== bandLabel(band)).length;
    return {
      ...spectrum,
      note: moved
        ? `${moved} of the points are from neighbouring energies, and are moved to this one along the model's spectrum.`
        : undefined,
      points: points.map((point, i) => {
        const factor = models[i]! / point.model!;
        return { ...scaled(point, factor > 0 && factor < Infinity ? factor : 1), band, model: models[i] };
      }),
    };
  });
}

/** The times of the light curves' lines: across all their data, and with `wholeRun` across the run too. */
function lineTimes(result: Result, coverage: Coverage, curves: Reading[], wholeRun: boolean): number[] {
  const kept = curveTimes(result);
  const ends = distinct([
    ...curves.flatMap(({ points }) => points.flatMap(({ windows }) => covers(coverage, windows) ? windows.flat() : [])),
    ...wholeRun ? [0, kept.at(-1)!] : [],
  ]);
  const from = Math.max(coverage.from, ends[0]), to = Math.min(coverage.to, ends.at(-1)!);
  if (!(from < to)) return from === to ? [from] : [];
  const steps = isFlickering(result.scenario) ? FLICKER_TIMES : STEPS;
  const within = kept.filter((time) => time > from && time < to), stride = Math.ceil(within.length / STEPS);
  return distinct([...within.filter((_, i) => i % stride === 0), ...linearGrid(from, to, steps + 1)]);
}

/** One frequency of a spectrum is a light curve. */
function isSpectrum({ observation: { data, at }, points }: Reading): boolean {
  return data.kind === "spectrum" && (at === undefined || points.every(({ time }) => time === undefined));
}

/**
 * One for each spectrum, one for each band of a light curve, and then the light curves within spectra of many dates.
 * `refined` may change the times of the light curves' lines.
 */
export function overlaysOf(
  result: Result,
  wholeRun = true,
  refined = (times: number[], _curves: number): number[] => times,
): Overlay[] {
  const readings = readingsOf(result), { epoch = 0 } = result.scenario;
  if (!readings.length) return [];
  const coverage = shownTimes(result), complete = coverageOfResult(result), frozen = coverage.to === Infinity;
  const spectra = readings.filter(isSpectrum);
  const parts = [
    ...readings.flatMap((reading) =>
      spectra.includes(reading)
        ? [reading]
        : groupByBand(reading.points.filter(({ time }) => time !== undefined)).map((points) => ({ ...reading, points }))
    ),
    ...frozen ? [] : spectra.flatMap((spectrum) => curvesWithin(result, spectrum)),
  ];
  const curves = parts.filter((part) => !spectra.includes(part));
  const times = refined(lineTimes(result, coverage, curves, wholeRun), curves.length);
  return parts.map((part) => {
    const { observation, set, note, points } = part;
    const { notes, ...layout } = spectra.includes(part)
      ? spectrumLayout(part, epoch, frozen)
      : curveLayout(part, epoch, times);
    const { course } = layout, fluxes = shownFluxes(result, exposuresAlong(course)) as number[];
    const line = calibratedLine(layout, fluxes, calibrationOf(observation));
    const isDrawn = (_: number, i: number): boolean => course.measure !== "photonIndex" || line[i] < STEEPEST;
    const late = points.filter(({ model, windows }) => model !== undefined && !covers(complete, windows));
    if (late.length) {
      notes.push(
        `For ${late.length} of the points the model lacks the light of a blob whose run has ended. A fit needs that run lengthened.`,
      );
    }
    return {
      name: observation.name,
      set,
      note: [...note ? [note] : [], ...notes, ...calibrationNotes(observation), ...plainNotes(observation.data)]
        .join(" "),
      ...layout,
      course: { ...course, at: course.at.filter(isDrawn) },
      line: rounded(line.filter(isDrawn), 6),
    };
  });
}
