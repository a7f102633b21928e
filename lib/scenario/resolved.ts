/** The types of a checked scenario: defaults filled in, quantities as cgs numbers, plain JSON. */
import type { ResolvedObservation } from "./observed.ts";
import type {
  Accuracy,
  Background,
  Band,
  Cosmology,
  Disc,
  EblTable,
  ElectronSpectrum,
  Escape,
  ExternalField,
  Gain,
  Measure,
} from "./types.ts";

/** A schedule with its defaults filled in. A function given as the profile has become points. */
export type ResolvedSchedule = { start: number; stop: number; profile?: [time: number, factor: number][] };

/** An accelerator with its defaults filled in. Without `magneticField` it follows the blob's at the stage's start. */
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
  injection?: ResolvedSchedule & { luminosity: number; spectrum: ElectronSpectrum<number> };
  accelerator?: ResolvedAccelerator;
  escape?: Required<Escape<number>>;
  expansion?: { start: number; speed: number; fieldIndex: number };
  cooling: { synchrotron: boolean; compton: boolean; adiabatic: boolean };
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
  blob: {
    radius: number;
    magneticField: number;
    position: number;
    electrons?: { density: number; spectrum: ElectronSpectrum<number> };
  };
  stages: ResolvedStage[];
  lightCurves: (Band<number> & { name: string; measure: Measure })[];
  accuracy: Accuracy;
  grid?: { gammaMin?: number; gammaMax?: number; points?: number };
  externalFields?: (ExternalField<number> & { name: string })[];
  disc?: Required<Disc<number>>;
  background?: Background<number>;
  absorption?: { internal: boolean; external: boolean; ebl?: { file?: string; table: EblTable } };
  observations?: ResolvedObservation[];
  epoch?: number;
};
