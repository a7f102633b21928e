/** A scenario's observations beside the model's means over the same times, at the same frequencies. */
import { logGrid } from "../lib/numerics/grids.ts";
import type { Result } from "../lib/observables/result.ts";
import { DAY } from "../lib/physics/constants.ts";
import { formatNumber } from "../lib/physics/units.ts";
import { fluxOfFlatSpectrum, groupByBand, scaled } from "../lib/scenario/observed-bands.ts";
import { type ObservedPoint, observedPoints } from "../lib/scenario/observed-points.ts";
import type { Measurement, ObservedSpectrum, ResolvedObservation } from "../lib/scenario/observed.ts";
import { datesLabel, joinDates } from "../lib/scenario/select-data.ts";
import { meanFluxes, meanSpectrum, type Windows, windowsWithin } from "./bin-means.ts";
import { type BandCurve, curveOf, rounded } from "./curve-data.ts";

/** A measurement at an observed time in s or a frequency in Hz, with its bin there and the model's value. */
export type Compared = Measurement & { at: number; bin?: [from: number, to: number]; model?: number };

export type Overlay =
  & { name: string; points: Compared[]; note: string }
  & ({ curve: BandCurve } | { spectrum: { frequency: number[]; flux: number[] } });

function compared(point: ObservedPoint, at: number, bin: Compared["bin"], model?: number): Compared {
  const { flux, errorLow, errorHigh, upperLimit, estimate, instrument } = point;
  return { at, bin, flux, errorLow, errorHigh, upperLimit, estimate, instrument, model };
}

/** The factor on the measurements that brings them closest to the model, by weighted least squares. */
function matchingFactor(points: Compared[]): number {
  const measured = points.filter(({ upperLimit }) => !upperLimit),
    weighted = measured.every(({ errorHigh }) => errorHigh);
  const sum = (term: (point: Compared) => number): number =>
    measured.reduce((total, point) => total + term(point) / (weighted ? point.errorHigh! ** 2 : 1), 0);
  return sum(({ model }) => model! ** 2) / sum(({ model, flux }) => model! * flux);
}

function curveOverlay(result: Result, { name, data }: ResolvedObservation, all: ObservedPoint[]): Overlay {
  const { epoch = 0 } = result.scenario, models = meanFluxes(result, all, true), { band, measure } = all[0];
  let points = all.map((point, i) => {
    const [window] = point.windows;
    return compared(point, (point.time! - epoch) * DAY, window[0] < window[1] ? window : undefined, models[i]);
  }).filter(({ model }) => model !== undefined);
  const notes = [`Time zero is MJD ${epoch}. ${points.length} of ${all.length} points fall within the run.`];
  if (points.some(({ bin }) => bin)) notes.push("Each is compared with the mean over its bin.");
  if (data.kind === "lightCurve" && !data.measure) {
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
  return { name, note: notes.join(" "), curve: curveOf(result, { name, ...band, measure }), points };
}

function spectrumOverlay(
  result: Result,
  name: string,
  { integrated }: ObservedSpectrum,
  all: ObservedPoint[],
): Overlay {
  const { epoch = 0 } = result.scenario,
    end = result.sampleTimes().at(-1)!,
    models = new Map<ObservedPoint, number | undefined>();
  const groups = [...Map.groupBy(all, ({ windows }) => String(windows)).values()], inRun: Windows = [];
  for (const own of groups) {
    const windows = windowsWithin(own[0].windows, end);
    if (!windows) continue;
    inRun.push(...windows);
    const means = integrated
      ? meanFluxes(result, own, false)
      : meanSpectrum(result, windows, own.map(({ frequency }) => frequency!));
    own.forEach((point, i) => models.set(point, means[i]));
  }
  const points = all.map((point) => {
    const { frequency, frequencyMin: low, frequencyMax: high } = point, model = models.get(point);
    const flat = integrated ? fluxOfFlatSpectrum(integrated, low!, high!) : 1;
    return compared(scaled(point, 1 / flat), frequency!, low && high ? [low, high] : undefined, model && model / flat);
  });
  const label = (windows: Windows): string =>
    datesLabel(joinDates(windows.map(([from, to]) => [epoch + from / DAY, epoch + to / DAY])));
  if (!inRun.length) {
    const note = `The run does not cover ${
      label(groups.flatMap(([{ windows }]) => windows))
    }, so there is no model to compare with.`;
    return { name, points, note, spectrum: { frequency: [], flux: [] } };
  }
  const joined = joinDates(inRun), drawn: Windows = groups.length > 1 ? [[joined[0][0], joined.at(-1)![1]]] : joined;
  const frequency = logGrid(Math.max(1, points[0].at / 3), Math.min(1e36, 3 * points.at(-1)!.at), 150);
  const note = groups.length > 1
    ? `The line is the mean over ${
      label(drawn)
    }. The ${models.size} points within the run are each compared at their own times.`
    : !all[0].windows.length
    ? "The model is its mean over the run."
    : `The model is ${drawn.every(([from, to]) => from === to) ? "at" : "its mean over"} ${label(drawn)}.`;
  return {
    name,
    note,
    points,
    spectrum: { frequency: rounded(frequency, 6), flux: rounded(meanSpectrum(result, drawn, frequency), 4) },
  };
}

/** One for each spectrum, and one for each band of a light curve. One frequency of a spectrum is a light curve. */
export function overlaysOf(result: Result): Overlay[] {
  const { observations = [], epoch } = result.scenario;
  return observations.flatMap((observation) => {
    const { name, data, at } = observation, points = observedPoints(observation, epoch);
    const timed = points.filter(({ time }) => time !== undefined);
    const overlays = data.kind === "spectrum" && (at === undefined || !timed.length)
      ? [spectrumOverlay(result, name, data, points)]
      : groupByBand(timed).map((own) => curveOverlay(result, observation, own));
    return overlays.map((overlay) => ({ ...overlay, note: [overlay.note, ...data.notes].join(" ") }));
  });
}
