/** Questions to a result, and its answers. */
import type { Frame } from "../physics/frames.ts";
import type { Band, Measure, Quantity, Zone } from "../scenario/types.ts";

/** Whose light or electrons, seen from where. */
export interface View {
  /** Governs the times and frequencies given and returned. Default: `obs`. */
  frame?: Frame;
  /** Default: `blob`. */
  zone?: Zone;
}

/** Asks about one time. */
export interface MomentQuery extends View {
  /** In s from the start of the first stage. */
  time: Quantity;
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
  /** In s from the start of the first stage. */
  time: Quantity;
  /** Gives the mean from `time` to this time. */
  until?: Quantity;
  /** Default: ten a decade over all that the run emits. */
  frequencies?: ArrayLike<Quantity>;
}

/** Asks for spectra at many times. */
export interface SpectraQuery extends View {
  /** Default: the samples' times. */
  times?: ArrayLike<Quantity>;
  /** Default: ten a decade over all that the run emits. */
  frequencies?: ArrayLike<Quantity>;
}

/** What every answer about light carries. */
export interface Light<Values = Float64Array> {
  /**
   * The parts that add up to the total: `synchrotron`, `ssc`, one per external field under its name, and the steady
   * `disc`, `torus` and `background` where the scenario has them.
   */
  components: Record<string, Values>;
  /** The sum of the external fields' components, where the scenario has any. */
  externalCompton?: Values;
  /** The unit of the values, as astropy spells it. */
  unit: string;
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
  times?: ArrayLike<Quantity>;
};

/** One continuous curve across all stages. */
export interface LightCurve extends Light {
  /** In s from the start of the first stage. */
  time: Float64Array;
  /** All components together. */
  flux: Float64Array;
  /** The time in the blob's frame, in s. */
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
