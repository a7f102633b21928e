/** What the model is compared with: an observation's selected points, each with its band, measure and times. */
import { DAY, ELECTRON_VOLT, PLANCK } from "../physics/constants.ts";
import { checkBand } from "./bands.ts";
import { need } from "./need.ts";
import { type DataPoint, fluxOfFlatSpectrum, scaled } from "./observed-bands.ts";
import type { DateRange, ObservedData, ResolvedObservation } from "./observed.ts";
import { selectResolved } from "./select-data.ts";
import type { Band } from "./types.ts";

/** A flux above a threshold of 10 MeV or more counts up to 100 TeV, beyond which no blazar's light reaches us. */
const GAMMA_RAYS = 1e7 * ELECTRON_VOLT / PLANCK, OPEN_TOP = 1e14 * ELECTRON_VOLT / PLANCK;

/** A measurement in the file's own measure, and the question to the model that it answers. */
export type ObservedPoint = DataPoint & {
  /** In observed Hz. */
  band: Band<number>;
  measure: "energyFlux" | "photonFlux" | "jansky" | "photonIndex";
  /**
   * The model is its mean over these spans, in observed s from time zero, each weighted by its length. Equal ends are
   * an instant. With none, it is the mean over the whole run. They may lie outside the run.
   */
  windows: [from: number, to: number][];
};

/** The confidence that an observation states overrides its file's. */
function withConfidence<Data extends ObservedData>(data: Data, confidence?: number): Data {
  if (confidence === undefined) return data;
  const points = data.points.map((point) =>
    point.upperLimit || point.limit !== undefined ? { ...point, confidence } : point
  );
  return { ...data, points };
}

/** `epoch` is the MJD of time zero. Without it the dates of a spectrum's file are not used. Errors start with `where`. */
export function observedPoints(
  observation: ResolvedObservation,
  epoch?: number,
  where: string = observation.name,
): ObservedPoint[] {
  const data = withConfidence(selectResolved(observation.data, observation, where), observation.confidence);
  const windowsOf = (dates: DateRange[] = []): ObservedPoint["windows"] =>
    epoch === undefined ? [] : dates.map(([from, to]) => [(from - epoch) * DAY, (to - epoch) * DAY]);
  const ownWindow = ({ time, timeMin, timeMax }: DataPoint): ObservedPoint["windows"] => {
    need(
      timeMin === timeMax || timeMin! < timeMax!,
      where,
      `the point at MJD ${time} needs a timeMin before its timeMax`,
    );
    return windowsOf([[timeMin ?? time!, timeMax ?? time!]]);
  };
  if (data.kind === "spectrum") {
    const { integrated, dates, points } = data, shared = windowsOf(dates);
    // A date that the observation states overrides a single time that the file gives for all its points.
    const restated = observation.date !== undefined &&
      new Set(observation.data.points.map(({ time }) => time)).size === 1;
    return points.map((point) => {
      const windows = restated || (point.time ?? point.timeMin) === undefined ? shared : ownWindow(point);
      if (!integrated) return { ...point, band: { at: point.frequency }, measure: "energyFlux", windows };
      const { frequencyMin: from, frequencyMax: to } = point, band = checkBand(where, { from, to }, integrated);
      return { ...scaled(point, fluxOfFlatSpectrum(integrated, from!, to!)), band, measure: integrated, windows };
    });
  }
  const measure = data.measure ?? observation.measure;
  need(
    measure,
    `${where}.${data.unit ? "measure" : "fluxUnit"}`,
    data.unit
      ? `needed, because the file is in ${data.unit}. Say what that is proportional to: photonFlux, energyFlux or jansky`
      : "needed, because the file gives no unit. Give Jy, cm-2 s-1 or erg cm-2 s-1; or give measure, if the flux is only proportional to one",
  );
  return data.points.map((point) => {
    const { frequency: at = data.at, frequencyMin: from = data.from } = point;
    // An index weighs all of its band alike, so its top must be known.
    const open = from! >= GAMMA_RAYS && measure !== "photonIndex";
    const to = point.frequencyMax ?? data.to ?? (open ? Math.max(OPEN_TOP, 10 * from!) : undefined);
    need(
      at ?? (from && to),
      where,
      `the file does not give its whole band. Give ${
        from ? "to" : measure === "photonIndex" ? "from and to" : "at, or from and to"
      }`,
    );
    return { ...point, band: checkBand(where, { at, from, to }, measure), measure, windows: ownWindow(point) };
  });
}
