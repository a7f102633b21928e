/**
 * The scenario's types. Most take a parameter `Q`, the type of a quantity: users may write a number or a string with
 * a unit, and a resolved scenario holds numbers only.
 */
import type { Observation, ReadDataOptions } from "./observed.ts";
import type { Quantity } from "./quantities.ts";

export type { Quantity };

/** A time as a quantity, or with an `epoch` a date such as `MJD 57786.4` or `2017-02-02T09:36`. */
export type Moment = Quantity;

/** The frame of the times and durations in `stages`: the blob's or the observer's. */
export type Clock = "blob" | "obs";

/**
 * Marks a key's other form, such as a list of injections, so that a program typed for the plain form `T` can still
 * read and spread the key without narrowing it. The other form has none of these keys when it runs.
 */
// deno-lint-ignore no-explicit-any
export type Lacking<T> = { [Key in keyof T]?: any };

/** How close to the converged answer a run comes: within 5%, 1% or 0.3%. */
export type Accuracy = "draft" | "standard" | "fine";

/** The radiating blob, or the accelerator whose electrons escape into it. */
export type Zone = "blob" | "accelerator";

/** The shape of an electron spectrum, zero outside `gammaMin` to `gammaMax`. Equal limits give one energy. */
export type ElectronSpectrum<Q = Quantity> =
  | (
    & { gammaMin: Q; gammaMax: Q; index: Q }
    & (
      | { shape: "powerLaw" }
      | { shape: "cutoffPowerLaw"; gammaCut: Q; sharpness?: Q }
      | { shape: "brokenPowerLaw"; highIndex: Q; gammaBreak: Q }
      | { shape: "logParabola" | "powerLawLogParabola"; curvature: Q; gammaPivot: Q }
    )
  )
  | { shape: "table"; points: [gamma: Q, density: Q][]; gammaMin?: Q; gammaMax?: Q };

/** A Gaussian of a `width`, or 2 / (exp((time − t)/rise) + exp((t − time)/decay)), times `height` (default 1). */
export type Pulse = { time: Moment; height?: Quantity } & ({ width: Quantity } | { rise: Quantity; decay: Quantity });

/**
 * Random variation by the factor exp(x). x is linear between knots a `step` apart, and the knots are Gaussian red noise
 * with the power spectrum (1 + (2π f timescale)²)^(−slope/2). A run draws them, and a fit infers them.
 */
export interface Flicker {
  /** The standard deviation of x. Needed unless `values` are given. */
  rms?: Quantity;
  /** In s. Needed unless `values` are given. */
  timescale?: Quantity;
  /** In s. Default: a tenth of `timescale`, as far as that makes 20 to 1,000 steps. */
  step?: Quantity;
  /** From 0 to 4. Default: 2, the damped random walk. */
  slope?: Quantity;
  /** Default: the lowest number from 1 on that no other flicker has. */
  seed?: Quantity;
  /** x at each knot, in place of drawn or inferred ones. */
  values?: Quantity[];
}

/**
 * A factor that scales a term: `[time, factor]` points, linear between them; pulses on a `base`, times any `flicker`;
 * or a function of stage time in s. `base` is 1 unless given, but 0 under pulses of injection, acceleration or a stream.
 */
export type Profile =
  | [time: Moment, factor: Quantity][]
  | { base?: Quantity; pulses: Pulse[]; flicker?: Flicker }
  | ({ base?: Quantity; flicker: Flicker } & Lacking<{ pulses: Pulse[] }>)
  | ((time: number) => number);

/**
 * Identical blobs that leave one after another, at the rate factor / interval, and each live through the stages. All its
 * times are observed ones since the blob's `start`, whatever the scenario's clock.
 */
export interface Stream {
  /** The time between two blobs at a factor of 1, in s. */
  interval: Quantity;
  /** For how long the stream is followed, in s. */
  duration: Quantity;
  /** The factor. Before time zero it keeps its value then. Default: 1 throughout. */
  profile?: Profile;
}

/** When a term acts, from the stage's start on the scenario's clock. */
export interface Schedule {
  /** Default: 0. */
  start?: Moment;
  /** Default: the stage's end. */
  stop?: Moment;
  /** Default: 1 throughout. */
  profile?: Profile;
}

/** Fresh electrons. They enter the accelerator if the stage has one, else the blob. */
export interface Injection extends Schedule {
  /** The name by which a path refers to it in a list of injections. Default there: `injection 1`, `injection 2`, … */
  name?: string;
  /** m c² ∫ γ Q dγ, in erg/s in the blob's frame. */
  luminosity: Quantity;
  /** Their spectrum. */
  spectrum: ElectronSpectrum;
}

/** A gain term, γ^index / time. */
export interface Gain<Q = Quantity> {
  /** In s. */
  time: Q;
  /** Default: 1 for the systematic gain, 2 for diffusion. */
  index?: Q;
}

/** Escape after crossings · (size / c) · γ^index. */
export interface Escape<Q = Quantity> {
  /** Light-crossing times of the accelerator's width or the blob's present radius. */
  crossings: Q;
  /** Default: 0. */
  index?: Q;
}

/** The zone in which electrons gain energy before they escape into the blob. */
export interface Accelerator extends Schedule {
  /** The disc's thickness, in cm. */
  width: Quantity;
  /** In G. Default: the blob's field at the stage's start, times the stage's profile of it. */
  magneticField?: Quantity;
  /** Systematic gain, A. */
  systematic?: Gain;
  /** Momentum diffusion, D. */
  diffusion?: Gain;
  /** Escape into the blob. Default: none. */
  escape?: Escape;
  /** Acceleration stops for good once it has given the electrons this many erg. */
  energyBudget?: Quantity;
  /** Nothing accelerates above the Lorentz factor whose gyroradius is `maxScale`; D is constant above a fraction of it. */
  turbulence?: { maxScale: Quantity; coherenceFraction?: Quantity };
}

/** A span of time with one set of processes. Times count from its start, on the scenario's clock. */
export interface Stage {
  /** Default: `stage 1`, `stage 2`, … */
  name?: string;
  /** In s. */
  duration: Quantity;
  /**
   * How many of the stage's times the output tables list by default. Default: 200, or four for each step of a flicker.
   */
  samples?: Quantity;
  /** Even spacing, or even in the logarithm over the last four decades of the duration. Default: `linear`. */
  sampling?: "linear" | "log";
  /** The least number of time steps. The engine adds more where the accuracy needs them. */
  steps?: Quantity;
  /** One injection or several. Default: none. */
  injection?: Injection | (Injection[] & Lacking<Injection>);
  /** Default: none. */
  accelerator?: Accelerator;
  /** Escape from the blob. Default: none. */
  escape?: Escape;
  /** The radius grows at `speed`, in c, from `start` (default 0); B falls as R^−fieldIndex (default 1). */
  expansion?: { start?: Moment; speed: Quantity; fieldIndex?: Quantity };
  /** Multiplies the field, on top of expansion, within this stage alone. */
  magneticField?: { profile: Profile };
  /** Multiplies δ at fixed Γ: the jet turns. */
  doppler?: { profile: Profile };
  /** Which losses act. Default: all. */
  cooling?: { synchrotron?: boolean; compton?: boolean; adiabatic?: boolean };
}

/** A named cosmology, or a flat one without radiation, with `H0` in km/s/Mpc. */
export type Cosmology<Q = Quantity> = "Planck13" | "Planck15" | "Planck18" | { H0: Q; omegaMatter: Q };

/** Where the source is and how its jet points. Give `doppler` alone, or any two of the three jet keys. */
export interface Source {
  /** z. */
  redshift: Quantity;
  /** δ. Given alone, Γ = δ. */
  doppler?: Quantity;
  /** Γ. */
  lorentzFactor?: Quantity;
  /** In degrees. */
  viewingAngle?: Quantity;
  /** Default: Planck18. */
  cosmology?: Cosmology;
  /** In cm. Overrides the cosmology; needed at z = 0. */
  luminosityDistance?: Quantity;
}

/** Electrons of a density, in cm⁻³, and a spectrum. */
export interface GivenElectrons<Q = Quantity> {
  /** In cm⁻³. */
  density: Q;
  /** Their spectrum. */
  spectrum: ElectronSpectrum<Q>;
}

/** The radiating sphere at the start of the run. */
export interface Blob {
  /** In cm. */
  radius: Quantity;
  /** In G. */
  magneticField: Quantity;
  /** Distance from the black hole, in cm. Default: 1e17. */
  position?: Quantity;
  /** Keeps the position fixed, as for a standing shock. Beaming is unchanged. Default: false. */
  standing?: boolean;
  /**
   * Electrons present at the start, or `steady` for the steady state of the first stage's initial conditions. Default:
   * none.
   */
  electrons?: GivenElectrons | ("steady" & Lacking<GivenElectrons>);
}

/** A further blob. It shares the redshift, the external fields and the absorption, and sees no other blob's light. */
export interface OtherBlob {
  /** Its component's name. Default: `blob 2`, `blob 3`, … */
  name?: string;
  /** Default: the main blob's beaming. */
  source?: Pick<Source, "doppler" | "lorentzFactor" | "viewingAngle">;
  /** The observed time of its first stage's start. Default: 0. */
  start?: Moment;
  /** The blob then. */
  blob: Blob;
  /** Left out for a frozen blob. */
  stages?: Stage[];
  /** Repeats the blob. Default: it leaves once. */
  stream?: Stream;
}

/** One frequency, or a band between two. Frequencies are in Hz, or strings such as `15 GHz` and `100 MeV`. */
export type Band<Q = Quantity> = { at: Q } | { from: Q; to: Q };

/**
 * What a light curve measures: `energyFlux` is ∫ F_ν dν over a band and ν F_ν at one frequency; `photonFlux` is
 * ∫ F_ν / hν dν over a band; `fluxDensity` and `jansky` are F_ν at one frequency, in cgs and in Jy.
 * `photonIndex` is Γ of the power law dN/dE ∝ E^−Γ that best fits a band, evenly in ln ν.
 */
export type Measure = "energyFlux" | "photonFlux" | "fluxDensity" | "jansky" | "photonIndex";

/** A light curve that `run` writes and the report shows, at observed frequencies. */
export type NamedBand = Band & { name?: string; measure?: Measure };

/**
 * Light from outside the jet. A `shell`, a `ring` and the scenario's `disc` shine from where they are. Any other field
 * is isotropic in the galaxy's frame, and with a `radius` its energy density at a distance r from the black hole is
 * divided by 1 + (r / radius)^falloff.
 */
export type ExternalField<Q = Quantity> =
  & { name?: string }
  & (
    | { kind: "line"; frequency: Q; energyDensity: Q; radius?: Q; falloff?: Q }
    | { kind: "blackbody"; temperature: Q; energyDensity: Q; radius?: Q; falloff?: Q }
    | {
      kind: "broadLineRegion";
      discLuminosity?: Q;
      coveringFraction?: Q;
      frequency?: Q;
      radius?: Q;
      falloff?: Q;
      geometry?: "isotropic" | "shell";
    }
    | {
      kind: "dustTorus";
      discLuminosity?: Q;
      coveringFraction?: Q;
      temperature?: Q;
      radius?: Q;
      falloff?: Q;
      geometry?: "isotropic" | "ring";
    }
    | { kind: "disc" }
    | { kind: "cmb" }
  );

/** The accretion disc: a thin disc whose hottest ring has `temperature` (default 3e4 K). */
export interface Disc<Q = Quantity> {
  /** In erg/s. The default `discLuminosity` of the broad-line region and the torus. */
  luminosity: Q;
  /** In K. */
  temperature?: Q;
}

/** A steady observed spectrum under the flare: a file, or `[Hz, erg cm⁻² s⁻¹]` points of ν F_ν. */
export interface Background<Q = Quantity> extends ReadDataOptions {
  /** Read by `loadScenario`, relative to the scenario's file. */
  file?: string;
  /** The file's content. */
  points?: [frequency: Q, flux: Q][];
  /** The data reader's notes on the file. A run repeats those that start with `Warning: `. */
  notes?: string[];
}

/** Optical depth of the extragalactic background light, by observed energy and redshift. */
export interface EblTable {
  /** Observed photon energies as frequencies, in Hz, rising. */
  frequencies: number[];
  /** Rising. Absent in a table made for the source's own redshift. */
  redshifts?: number[];
  /** One row per frequency, one value per redshift. */
  opticalDepths: number[][];
}

/** A published model of the extragalactic background light. `flarewake ebl NAME` downloads its table. */
export type EblName = "franceschini2008" | "finke2010" | "dominguez2011" | "franceschini2017" | "saldana-lopez2021";

/** Absorption by the extragalactic background light. `loadScenario` reads the table of a `name` or a `file`. */
export interface Ebl extends Pick<ReadDataOptions, "decimal" | "encoding"> {
  /** A published model. */
  name?: EblName;
  /** A table of optical depths, relative to the scenario's file. With a `name`, it must be that model's file. */
  file?: string;
  /** The unit of the file's energies, if it names none. */
  energyUnit?: string;
  /** The file's content. */
  table?: EblTable;
  /** Multiplies the optical depth. Default: 1. */
  scale?: Quantity;
}

/** Which gamma-ray absorption applies. Default: none. */
export interface Absorption {
  /** Pair production on the blob's own synchrotron photons. */
  internal?: boolean;
  /** Pair production on the external fields, from the blob's position outward. */
  external?: boolean;
  /** Extragalactic background light. In a scenario's file, a model's name alone stands for `{ name }`. */
  ebl?: Ebl;
}

/** A model to run. docs/scenario.md describes every key. */
export interface Scenario {
  /** The title. */
  name?: string;
  /** Distance and beaming. */
  source: Source;
  /** The blob at the start. */
  blob: Blob;
  /** What happens, in order. Without any the blob is frozen: see {@link FrozenScenario}. */
  stages: Stage[];
  /** Repeats the blob. Default: it leaves once. */
  stream?: Stream;
  /** Default: `blob`. */
  clock?: Clock;
  /** `kinetic` gives each zone a photon field that evolves, with Compton light of every order and pairs. Default: `instant`. */
  photons?: "instant" | "kinetic";
  /** Default: none. */
  otherBlobs?: OtherBlob[];
  /** Default: six from radio to TeV. */
  lightCurves?: NamedBand[];
  /** Default: `standard`. */
  accuracy?: Accuracy;
  /** Limits on the electrons' Lorentz factor, and the number of cells between them, in place of the engine's own. */
  grid?: { gammaMin?: Quantity; gammaMax?: Quantity; points?: Quantity };
  /** Photon fields that the electrons scatter. */
  externalFields?: ExternalField[];
  /** Adds the disc's own light. */
  disc?: Disc;
  /** Adds a steady spectrum. */
  background?: Background;
  /** Gamma-ray absorption. */
  absorption?: Absorption;
  /** Data for the report. */
  observations?: Observation[];
  /** The MJD at which the observer's time is zero. Needed for dates, and to compare with dated observations. */
  epoch?: Quantity;
  /** What `fit` varies. A run ignores it. */
  fit?: FitPlan;
}

/** The numbers that a fit varies, by their paths in the scenario. */
export interface FitPlan {
  /**
   * Each free number's bounds. Its `prior` is by default `log` if `from` is positive and `to` is ten times it or more.
   * `mean` and `sigma` multiply the prior by a Gaussian, which is one in the logarithm if `sigma` is like `0.3 dex`.
   */
  free: Record<string, { from: Moment; to: Moment; prior?: "uniform" | "log"; mean?: Moment; sigma?: Quantity }>;
  /** Numbers that take the value at another path, or that value times a factor. */
  tied?: Record<string, string | { follows: string; factor?: number }>;
  /** Bounds and Gaussian factors on derived figures, by their names in a fit's `derived`. */
  derived?: Record<string, { from?: Quantity; to?: Quantity; mean?: Quantity; sigma?: Quantity }>;
  /** Data that the fit hides from itself, and then predicts. */
  holdOut?: HoldOut[];
}

/** An observation by its name or index, some dates of all observations, or some dates of one. */
export interface HoldOut {
  /** Default: all. */
  observation?: string | number;
  /** Ranges of dates. A bin that overlaps one is hidden. Default: all. */
  dates?: [from: Quantity, to: Quantity][];
}

/** A scenario without stages: the blob's given electrons shine at all times, as in a static one-zone model. */
export type FrozenScenario = Omit<Scenario, "stages">;

/**
 * More stages for a finished run. The run keeps its own `source`, `blob`, `externalFields`, `disc`, `photons`,
 * `accuracy` and `grid`; any other key given here replaces the run's.
 */
export type Continuation = Pick<Scenario, "stages"> & Partial<Scenario>;
