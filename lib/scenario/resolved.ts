/** The types of a checked scenario: defaults filled in, quantities as cgs numbers, plain JSON. */
import type { ResolvedObservation } from "./observed.ts";
import type {
  Accuracy,
  Background,
  Band,
  Clock,
  Cosmology,
  Disc,
  EblName,
  EblTable,
  ElectronSpectrum,
  Escape,
  ExternalField,
  Gain,
  GivenElectrons,
  Lacking,
  Measure,
} from "./types.ts";

/** A pulse with its default height filled in. */
export type ResolvedPulse = { time: number; height: number } & ({ width: number } | { rise: number; decay: number });

/** A flicker with its defaults filled in. It has `values`, or else `rms`, `timescale` and `seed`. */
export type ResolvedFlicker = {
  rms?: number;
  timescale?: number;
  step: number;
  slope: number;
  seed?: number;
  values?: number[];
};

/** A profile with its defaults filled in. A function has become points. */
export type ResolvedProfile =
  | [time: number, factor: number][]
  | { base: number; pulses: ResolvedPulse[]; flicker?: ResolvedFlicker };

/** A stream with its defaults filled in. */
export type ResolvedStream = { interval: number; duration: number; profile?: ResolvedProfile };

/** A schedule with its defaults filled in. Dates have become times since the stage's start. */
export type ResolvedSchedule = { start: number; stop: number; profile?: ResolvedProfile };

/** An injection with its defaults filled in. */
export type ResolvedInjection = ResolvedSchedule & {
  name?: string;
  luminosity: number;
  spectrum: ElectronSpectrum<number>;
};

/** An accelerator with its defaults filled in. Without `magneticField` it has the blob's, less any expansion. */
export type ResolvedAccelerator = ResolvedSchedule & {
  width: number;
  magneticField?: number;
  systematic?: Required<Gain<number>>;
  diffusion?: Required<Gain<number>>;
  escape?: Required<Escape<number>>;
  energyBudget?: number;
  turbulence?: { maxScale: number; coherenceFraction: number };
};

/** A stage with its defaults filled in. */
export type ResolvedStage = {
  name: string;
  duration: number;
  samples: number;
  sampling: "linear" | "log";
  steps?: number;
  injection?: ResolvedInjection | ((ResolvedInjection & { name: string })[] & Lacking<ResolvedInjection>);
  accelerator?: ResolvedAccelerator;
  escape?: Required<Escape<number>>;
  expansion?: { start: number; speed: number; fieldIndex: number };
  magneticField?: { profile: ResolvedProfile };
  doppler?: { profile: ResolvedProfile };
  cooling: { synchrotron: boolean; compton: boolean; adiabatic: boolean };
};

/** A blob with its defaults filled in. */
export type ResolvedBlob = {
  radius: number;
  magneticField: number;
  position: number;
  standing?: boolean;
  electrons?: GivenElectrons<number> | ("steady" & Lacking<GivenElectrons>);
};

/** Another blob with its defaults filled in. */
export type ResolvedOtherBlob = {
  name: string;
  source?: { doppler?: number; lorentzFactor?: number; viewingAngle?: number };
  start: number;
  blob: ResolvedBlob;
  stages: ResolvedStage[];
  stream?: ResolvedStream;
};

/**
 * A checked scenario in cgs numbers. It is plain JSON and itself a valid `Scenario`. Values that follow from others,
 * such as Γ from δ, are not filled in, so a changed copy stays consistent; `describeSetup` gives those.
 */
export type ResolvedScenario = {
  name: string;
  source: {
    redshift: number;
    doppler?: number;
    lorentzFactor?: number;
    viewingAngle?: number;
    cosmology: Cosmology<number>;
    luminosityDistance?: number;
  };
  clock?: Clock;
  photons?: "instant" | "kinetic";
  blob: ResolvedBlob;
  /** Empty for a frozen blob. */
  stages: ResolvedStage[];
  stream?: ResolvedStream;
  otherBlobs?: ResolvedOtherBlob[];
  lightCurves: (Band<number> & { name: string; measure: Measure })[];
  accuracy: Accuracy;
  grid?: { gammaMin?: number; gammaMax?: number; points?: number };
  externalFields?: (ExternalField<number> & { name: string })[];
  disc?: Required<Disc<number>>;
  background?: Background<number>;
  absorption?: {
    internal: boolean;
    external: boolean;
    ebl?: { name?: EblName; file?: string; table: EblTable; scale?: number };
  };
  observations?: ResolvedObservation[];
  epoch?: number;
};
