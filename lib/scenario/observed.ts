/** Measurements as a scenario carries them: plain JSON in fixed units. */
import type { Quantity } from "./quantities.ts";

/** The first and the last MJD of a span of time. */
export type DateRange = [from: number, to: number];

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
  /** The upper limit of a point that counts as a measurement, where the file gives both. */
  limit?: number;
  /** The confidence of the upper limit, between 0.5 and 1, where the file says. */
  confidence?: number;
  /**
   * The likelihood profile, where the file gives one: pairs of a flux, in the unit of `flux` and rising, and
   * −2 ln L there less its least value.
   */
  profile?: [flux: number, deltaChiSquared: number][];
  /** The start of its time bin in MJD, where the file gives a bin. */
  timeMin?: number;
  /** The end of its time bin in MJD. */
  timeMax?: number;
  /** The lower edge of its energy bin or band in Hz, where the file gives one for each point. */
  frequencyMin?: number;
  /** The upper edge in Hz. A flux above a threshold has none. */
  frequencyMax?: number;
  /** The instrument or data set, where the file names one. */
  instrument?: string;
}

/** An observed spectrum: ν F_ν in erg cm⁻² s⁻¹ by rising observed frequency in Hz. */
export interface ObservedSpectrum {
  /** Tells it from a light curve. */
  kind: "spectrum";
  /** The measurements. A frequency may repeat. `time` is in MJD, where the file gives one for the point. */
  points: (Measurement & { frequency: number; time?: number })[];
  /** When it was taken, where the file's header says. */
  dates?: DateRange[];
  /** What the file holds, if it holds the flux in each bin. ν F_ν is then that of a spectrum flat within the bin. */
  integrated?: "energyFlux" | "photonFlux";
  /** What the reader dropped, assumed or left unused. One that needs the user's attention starts with `Warning: `. */
  notes: string[];
}

/** An observed light curve by rising time in MJD. A table of several bands keeps the band in each point. */
export interface ObservedLightCurve {
  /** Tells it from a spectrum. */
  kind: "lightCurve";
  /**
   * erg cm⁻² s⁻¹, photons cm⁻² s⁻¹, Jy, or a photon index in each `flux`. Absent when neither the file nor the caller
   * says.
   */
  measure?: "energyFlux" | "photonFlux" | "jansky" | "photonIndex";
  /** The unit of a flux that has no measure, such as `Crab` or `count / s`. */
  unit?: string;
  /** The observed frequency in Hz, where the file says. */
  at?: number;
  /** The band's lower edge in Hz, where the file says. */
  from?: number;
  /** The band's upper edge in Hz, where the file says. */
  to?: number;
  /** The measurements. `frequency` is in Hz, where it differs from point to point. */
  points: (Measurement & { time: number; frequency?: number })[];
  /** What the reader dropped, assumed or left unused. One that needs the user's attention starts with `Warning: `. */
  notes: string[];
}

/** What a data file holds. */
export type ObservedData = ObservedSpectrum | ObservedLightCurve;

/** Says what a data file leaves ambiguous. Each option is also a flag of the `data` command. */
export interface ReadDataOptions {
  /** The name of the time column, or its number from 1. Makes the file a light curve. */
  timeColumn?: string;
  /** The name or number of the frequency or energy column. Makes the file a spectrum. */
  frequencyColumn?: string;
  /** The name or number of the flux column. */
  fluxColumn?: string;
  /** Reads a light curve's photon index in place of its flux. */
  measure?: "photonIndex";
  /** The name or number of the flux error's column. */
  errorColumn?: string;
  /** What a column is, as in `dF=error` or `t_exp=exposure in s`, or a list of those. docs/data.md lists the roles. */
  column?: string | string[];
  /** Keeps the rows that meet a condition such as `source=Mrk 421` or `ts>25`, or a list of conditions. */
  keep?: string | string[];
  /** Drops the rows that meet a condition such as `quality!=0`, or any of a list. */
  drop?: string | string[];
  /** Which table of a file that holds several, by its number from 1. Default: the first that has a flux. */
  table?: number | string;
  /** How times are written. `dmy` and `mdy` are dates with the day or the month first; `jyear` is in Julian years. */
  timeFormat?: "mjd" | "jd" | "met" | "iso" | "dmy" | "mdy" | "year" | "jyear";
  /** The unit of the frequency column, such as `GHz` or `keV`. */
  frequencyUnit?: string;
  /** The unit of the flux column, such as `mJy`, `erg cm-2 s-1` or `cm-2 s-1`. */
  fluxUnit?: string;
  /** The filter or named band whose rows to keep, such as `V`; or that of magnitudes, where the file names none. */
  filter?: string;
  /** The system of magnitudes. Default: what the file states, or else the filter's usual one. */
  magnitudeSystem?: "vega" | "ab";
  /** The least TS, or significance squared, at which a row with a flux and a limit is a measurement. Default: 9. */
  minTs?: number | string;
  /** The decimal mark, where `1,234` could be read either way. */
  decimal?: "point" | "comma";
  /** The file's encoding, such as `windows-1252`, when it is neither UTF-8 nor UTF-16. */
  encoding?: string;
}

export const DATA_OPTIONS: readonly (keyof ReadDataOptions)[] = [
  "timeColumn",
  "frequencyColumn",
  "fluxColumn",
  "measure",
  "errorColumn",
  "column",
  "keep",
  "drop",
  "table",
  "timeFormat",
  "frequencyUnit",
  "fluxUnit",
  "filter",
  "magnitudeSystem",
  "minTs",
  "decimal",
  "encoding",
];

/** The options that take a list as well as one value. */
export const LIST_OPTIONS: readonly (keyof ReadDataOptions)[] = ["column", "keep", "drop"];

/** How a note starts if the numbers may be wrong until the user acts on it. */
export const WARNING = "Warning: ";

/** Which of the data to keep. */
export interface DataSelection {
  /** Keeps the points at this frequency, within 5%, or whose band holds it. For a light curve of one band, states it. */
  at?: Quantity;
  /** Keeps the points, or a light curve's bands, above this frequency. For a light curve of one band, its lower edge. */
  from?: Quantity;
  /** Keeps those below this frequency. For a light curve of one band or above thresholds, its upper edge. */
  to?: Quantity;
  /** Keeps the points in these windows of MJD. A spectrum with no times of its own is the mean over them. */
  dates?: [from: Quantity, to: Quantity][];
}

/** Variability of a real source that the model lacks. It is a fraction of the model flux, correlated in time. */
export interface Scatter<Q = Quantity> {
  /** Its standard deviation, as a share of the model. */
  rms: Q;
  /** The observed time over which its correlation falls by e. Without it the points are independent. */
  timescale?: Q;
}

/** Measurements to lay over the model. */
export interface Observation extends Omit<ReadDataOptions, "measure">, DataSelection {
  /** Default: the file's name. */
  name?: string;
  /** Read by `loadScenario`, relative to the scenario's file. */
  file?: string;
  /** The file's content, as `loadData` gives it. */
  data?: ObservedData;
  /**
   * For a light curve in Crab units, counts or no unit: the measure that it is proportional to. `photonIndex`
   * reads the file's photon index in place of its flux.
   */
  measure?: "energyFlux" | "photonFlux" | "jansky" | "photonIndex";
  /**
   * For a spectrum: when it was taken, as an MJD or a date. Of a table of several times, it keeps the points of that date.
   * Default: the file's own dates, or else the model's mean over the run.
   */
  date?: Quantity;
  /** A share of each flux, added to its error in quadrature. Default: 0. */
  systematic?: Quantity;
  /** How far the source may stray from the model, beyond the errors. Default: not at all. */
  scatter?: Scatter;
  /** The data are compared with scale · 10^(−0.4 extinction) · model + offset. Default: 1. */
  scale?: Quantity;
  /** In the data's unit, or with one such as `2 mJy`: a host galaxy or the larger jet. Default: 0. */
  offset?: Quantity;
  /** In magnitudes, the same at all frequencies. Default: 0. */
  extinction?: Quantity;
  /** E(B−V) of the Milky Way's dust, for data that are not corrected for it. Default: 0. */
  reddening?: Quantity;
  /** N_H of the Milky Way's gas in cm⁻², for X-ray data that are not corrected for its absorption. Default: 0. */
  columnDensity?: Quantity;
  /** Makes every point an upper limit, as for radio fluxes that come mostly from the extended jet. Default: false. */
  limits?: boolean;
  /**
   * The confidence of its upper limits, such as 0.99, `99%` or `3 sigma`. Default: what the file states, or else 0.95.
   */
  confidence?: Quantity;
  /** Says that the data are already corrected for the extragalactic background. Default: false. */
  deabsorbed?: boolean;
}

/** An observation with its file's content. */
export type ResolvedObservation = {
  name: string;
  file?: string;
  data: ObservedData;
  measure?: "energyFlux" | "photonFlux" | "jansky" | "photonIndex";
  at?: number;
  from?: number;
  to?: number;
  date?: number;
  dates?: DateRange[];
  systematic?: number;
  scatter?: Scatter<number>;
  scale?: number;
  offset?: number;
  extinction?: number;
  reddening?: number;
  columnDensity?: number;
  limits?: boolean;
  confidence?: number;
  deabsorbed?: boolean;
};
