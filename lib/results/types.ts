/** Questions to a result, and its answers. */
import type { Frame } from "../physics/frames.ts";
import type { Band, Measure, Moment, Quantity, Zone } from "../scenario/types.ts";

/** Which zone's light or electrons are asked for, and in which frame. */
export interface View {
  /** Governs the times and frequencies given and returned. Default: `obs`. */
  frame?: Frame;
  /**
   * `all` is what a telescope gets: every zone of every blob, and the steady light.
   * Only `all` gives a stream; the other zones are those of the one blob that leaves at its start. Default: `blob`.
   */
  zone?: Zone | "all";
  /** The name of one of `otherBlobs`, whose zones are then meant. Default: the main blob, or with `all` every blob. */
  blob?: string;
}

/** Asks about one time. */
export interface MomentQuery extends View {
  /** In s from the start of the first stage, or a date. */
  time: Moment;
}

/** Electrons at one time. The trapezoid rule in ln γ on these points gives their number and energy. */
export interface Electrons {
  /** In s. */
  time: number;
  /** Lorentz factors in the blob's frame, rising. */
  gamma: Float64Array;
  /** In cm⁻³ per unit γ. */
  density: Float64Array;
}

/** Asks for one spectrum. */
export interface SpectrumQuery extends View {
  /** In s from the start of the first stage, or a date. */
  time: Moment;
  /** Gives the mean from `time` to this time. */
  until?: Moment;
  /** Spreads the light over the delays across each zone. Default: false. */
  lightCrossing?: boolean;
  /** Default: ten a decade over all that the run emits. */
  frequencies?: ArrayLike<Quantity>;
}

/** Asks for spectra at many times. */
export interface SpectraQuery extends View {
  /** Default: the samples' times. */
  times?: ArrayLike<Moment>;
  /** Gives the mean from each time to the one at the same place here. */
  until?: ArrayLike<Moment>;
  /** Spreads the light over the delays across each zone. Default: false. */
  lightCrossing?: boolean;
  /** Default: ten a decade over all that the run emits. */
  frequencies?: ArrayLike<Quantity>;
}

/** What every answer about light carries. */
export interface Light<Values = Float64Array> {
  /**
   * The parts that add up to the total: `synchrotron`, `ssc`, one per external field under its name, and the steady
   * `disc`, `torus` and `background` where the scenario has them. With `zone: all` they are `blob`, `accelerator`,
   * each other blob under its name, and the steady ones.
   */
  components: Record<string, Values>;
  /** The sum of the external fields' components, where the scenario has any. */
  externalCompton?: Values;
  /** The unit of the values, as astropy spells it. */
  unit: string;
  /**
   * The time from which the flux is incomplete, because it lacks what would be emitted after the run's end. Absent if
   * every blob asked about is frozen.
   */
  completeUntil?: number;
  /** What to know about these values, such as frequencies above the EBL table. */
  warnings: string[];
}

/** ν F_ν in the observer's frame, ν L_ν in the others. */
export interface Spectrum extends Light {
  /** In Hz. */
  frequency: Float64Array;
  /** All components together. */
  total: Float64Array;
}

/** Spectra with one row per time. */
export interface Spectra extends Light<Float64Array[]> {
  /** In s. */
  time: Float64Array;
  /** In Hz. */
  frequency: Float64Array;
  /** All components together. */
  total: Float64Array[];
}

/** Asks for a light curve. */
export type LightCurveQuery = Band & View & {
  /** Default: `energyFlux`. */
  measure?: Measure;
  /** Spreads the light over the delays across the zone. Default: false. */
  lightCrossing?: boolean;
  /** An even time step, in place of the samples' times. */
  step?: Quantity;
  /** These times, in place of the samples'. */
  times?: ArrayLike<Moment>;
  /** Gives the mean from each time to the one at the same place here, as for the bins of observed data. */
  until?: ArrayLike<Moment>;
};

/** One continuous curve across all stages. */
export interface LightCurve extends Light {
  /** In s from the start of the first stage. */
  time: Float64Array;
  /** All components together, or their photon index, which has no components. */
  flux: Float64Array;
  /** The time in the blob's frame, in s. In a stream it is that of the blob that leaves at the start. */
  blobTime: Float64Array;
  /** The blob's radius then, in cm. */
  radius: Float64Array;
}

/** The state of the model at one time. Every duration but `time` is in the blob's frame. */
export interface Conditions {
  /** In s, in the frame asked for. */
  time: number;
  /** In s. */
  blobTime: number;
  /** The stage's index. A time between two stages belongs to the earlier. */
  stage: number;
  /** The blob's radius, in cm. */
  radius: number;
  /** The zone's field, in G. */
  magneticField: number;
  /** δ. */
  doppler: number;
  /** Distance from the black hole, in cm. */
  position: number;
  /** Whether the blob is expanding. */
  expanding: boolean;
  /** The injected power, in erg/s. */
  injection: number;
  /** The factor on the gain terms: 0 when acceleration is off. */
  acceleration: number;
  /** Where the zone's self-absorption depth 2αR is 1, in Hz in the frame asked for; absent if it is thin throughout. */
  selfAbsorptionFrequency?: number;
}

/** The figures that papers tabulate, for one zone at one time. Energy densities are in erg cm⁻³ in the blob's frame. */
export interface Energetics {
  /** With the rest mass. */
  electronEnergyDensity: number;
  /** B² / 8π. */
  magneticEnergyDensity: number;
  /** The electrons' energy density divided by the magnetic one. Absent without a field. */
  equipartition?: number;
  /**
   * Of one jet in the galaxy's frame, in erg/s: π R² Γ² β c times each energy density. There is one cold proton for
   * each electron, and the radiation's density is the electrons' radiative power over 4π R² c. For a stream they
   * are Γ times one blob's energy, times the mean rate at which blobs leave, without its flicker.
   */
  jetPower: { electrons: number; magneticField: number; protons: number; radiation: number };
  /** R (1 + z) / (δ c), in observed s. */
  variabilityTime: number;
}

/** How long each process takes to change an electron's energy, in s in the blob's frame. Only those that act appear,
 * with `Infinity` at energies where they do not. */
export interface Timescales {
  /** Lorentz factors. */
  gamma: Float64Array;
  /** γ / |γ̇| for losses and the systematic gain, γ² / D for diffusion, and the escape time. */
  times: Partial<
    Record<
      "synchrotron" | "ssc" | "externalCompton" | "adiabatic" | "systematic" | "diffusion" | "escape",
      Float64Array
    >
  >;
}
