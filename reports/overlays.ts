/** A scenario's observations beside the model's values at the same times and frequencies. */
import { lastArrival } from "../lib/analysis/flares.ts";
import { logGrid } from "../lib/numerics/grids.ts";
import type { Result } from "../lib/observables/result.ts";
import { DAY } from "../lib/physics/constants.ts";
import { checkBand } from "../lib/scenario/bands.ts";
import { observedBand } from "../lib/scenario/observed-points.ts";
import type { Measurement, ResolvedObservation } from "../lib/scenario/observed.ts";
import { type BandCurve, curveOf, rounded } from "./curve-data.ts";

/** A measurement at an observed time in s or a frequency in Hz, with the model's value there. */
export type Compared = Measurement & { at: number; model?: number };

export type Overlay =
  & { name: string; points: Compared[]; note: string }
  & ({ curve: BandCurve } | { spectrum: { frequency: number[]; flux: number[] } });

function overlayOf(result: Result, observation: ResolvedObservation): Overlay {
  const { name, data, date } = observation, { epoch = 0 } = result.scenario, end = result.sampleTimes().at(-1)!;
  if (data.kind === "lightCurve") {
    const query = { name, ...checkBand(name, observedBand(observation)), measure: data.measure },
      last = lastArrival(result);
    const points = data.points.map(({ time, ...point }) => ({ ...point, at: (time - epoch) * DAY })).filter(({ at }) =>
      at >= 0 && at <= last
    );
    const model = points.length
      ? result.lightCurve({ ...query, lightCrossing: true, times: points.map(({ at }) => at) }).flux
      : [];
    const note = `Time zero is MJD ${epoch}. ${points.length} of ${data.points.length} points fall within the run.`;
    return {
      name,
      note,
      curve: curveOf(result, query),
      points: points.map((point, i) => ({ ...point, model: model[i] })),
    };
  }
  const time = date === undefined ? undefined : (date - epoch) * DAY,
    points = data.points.map(({ frequency, ...point }) => ({ ...point, at: frequency }));
  if (time !== undefined && (time < 0 || time > end)) {
    return {
      name,
      points,
      note: `MJD ${date} is outside the run, so there is no model to compare with.`,
      spectrum: { frequency: [], flux: [] },
    };
  }
  const window = time === undefined ? { time: 0, until: end } : { time }, measured = points.map(({ at }) => at);
  const frequency = logGrid(Math.max(1, measured[0] / 3), Math.min(1e36, 3 * measured.at(-1)!), 150);
  const model = result.spectrum({ ...window, frequencies: measured }).total;
  return {
    name,
    note: time === undefined ? "The model is its mean over the run." : `The model is at MJD ${date}.`,
    spectrum: {
      frequency: rounded(frequency, 6),
      flux: rounded(result.spectrum({ ...window, frequencies: frequency }).total, 4),
    },
    points: points.map((point, i) => ({ ...point, model: model[i] })),
  };
}

export function overlaysOf(result: Result): Overlay[] {
  return (result.scenario.observations ?? []).map((observation) => overlayOf(result, observation));
}
