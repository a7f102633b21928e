/** Measurements as a scenario carries them: plain JSON in fixed units. */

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

/** Settles what a data file leaves open. */
export interface ReadDataOptions {
  /** The unit of the flux column. */
  fluxUnit?: string;
}
