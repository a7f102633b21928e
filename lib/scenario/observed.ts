/** Measurements as a scenario carries them: plain JSON in fixed units. */
import type { Quantity } from "./quantities.ts";

/** One measured flux. */
export interface Measurement {
  /** The flux, or the limit if `upperLimit` is set. */
  flux: number;
  /** The error toward lower flux, where the file gives one. */
  errorLow?: number;
  /** The error toward higher flux, where the file gives one. */
  errorHigh?: number;
  /** Whether `flux` is an upper limit. */
  upperLimit: boolean;
  /** The best-fit flux of an upper limit, where the file gives both. The errors belong to it. */
  estimate?: number;
  /** The instrument or data set, where the file names one. */
  instrument?: string;
}

/** An observed spectrum: ν F_ν in erg cm⁻² s⁻¹ by rising observed frequency in Hz. */
export interface ObservedSpectrum {
  /** Tells it from a light curve. */
  kind: "spectrum";
  /** The measurements. A frequency may repeat. */
  points: (Measurement & { frequency: number })[];
  /** What the reader dropped or assumed. */
  notes: string[];
}

/** An observed light curve by rising time in MJD. */
export interface ObservedLightCurve {
  /** Tells it from a spectrum. */
  kind: "lightCurve";
  /** erg cm⁻² s⁻¹, photons cm⁻² s⁻¹ or Jy. Absent when neither the file nor the caller says. */
  measure?: "energyFlux" | "photonFlux" | "jansky";
  /** The observed frequency in Hz, where the file says. */
  at?: number;
  /** The band's lower edge in Hz, where the file says. */
  from?: number;
  /** The band's upper edge in Hz, where the file says. */
  to?: number;
  /** The measurements. */
  points: (Measurement & { time: number })[];
  /** What the reader dropped or assumed. */
  notes: string[];
}

/** What a data file holds. */
export type ObservedData = ObservedSpectrum | ObservedLightCurve;

/** Settles what a data file leaves open. Each is also a flag of the `data` command. */
export interface ReadDataOptions {
  /** The name of the time column, or its number from 1. Makes the file a light curve. */
  timeColumn?: string;
  /** The name or number of the frequency or energy column. Makes the file a spectrum. */
  frequencyColumn?: string;
  /** The name or number of the flux column. */
  fluxColumn?: string;
  /** The name or number of the flux error's column. */
  errorColumn?: string;
  /** How times are written. */
  timeFormat?: "mjd" | "jd" | "met" | "iso";
  /** The unit of the frequency column, such as `GHz` or `keV`. */
  frequencyUnit?: string;
  /** The unit of the flux column, such as `mJy`, `erg cm-2 s-1` or `cm-2 s-1`. */
  fluxUnit?: string;
  /** The decimal mark, where `1,234` could be read either way. */
  decimal?: "point" | "comma";
  /** The file's encoding, such as `windows-1252`, when it is neither UTF-8 nor UTF-16. */
  encoding?: string;
}

export const DATA_OPTIONS: readonly (keyof ReadDataOptions)[] = [
  "timeColumn",
  "frequencyColumn",
  "fluxColumn",
  "errorColumn",
  "timeFormat",
  "frequencyUnit",
  "fluxUnit",
  "decimal",
  "encoding",
];

/** Measurements to lay over the model. */
export interface Observation extends ReadDataOptions {
  /** Default: the file's name. */
  name?: string;
  /** Read by `loadScenario`, relative to the scenario's file. */
  file?: string;
  /** The file's content, as `loadData` gives it. */
  data?: ObservedData;
  /** For a light curve: its one frequency, where the file does not say. */
  at?: Quantity;
  /** For a light curve: its band's lower edge, where the file does not say. */
  from?: Quantity;
  /** For a light curve: its band's upper edge, where the file does not say. */
  to?: Quantity;
  /** For a spectrum: when it was taken, in MJD. Default: it is compared with the model's mean over the run. */
  date?: Quantity;
}

/** An observation with its file's content. */
export type ResolvedObservation = {
  name: string;
  file?: string;
  data: ObservedData;
  at?: number;
  from?: number;
  to?: number;
  date?: number;
};
