/** How a reader looks at a run: the frame, the axes and the units, and the scaling that these ask of the data. */
import { largest } from "../../lib/numerics/vectors.ts";
import { DAY, ELECTRON_VOLT, JANSKY, PLANCK } from "../../lib/physics/constants.ts";
import type { Frame, FrameFactors } from "../../lib/physics/frames.ts";
import type { Measure } from "../../lib/scenario/types.ts";
import type { BandCurve, CurveData } from "../curve-data.ts";
import { scientific, timeUnit } from "./format.ts";
import { type Axis, type ChartSpec, INDEX_AXIS } from "./spec.ts";

/** The switches of a report's charts. */
export interface ChartSettings {
  /** Other frames rescale the observed light. Default: `obs`. */
  frame?: Frame;
  /** `mjd` needs an epoch and the observer's frame. Default: `log` where a flare is too short to see otherwise, else `mjd` if it can be. */
  timeScale?: "linear" | "log" | "mjd";
  /** For light curves. Default: `linear`. */
  fluxScale?: "linear" | "log";
  /** Electrons are shown as γ to this power times n. Default: 2. */
  electronPower?: 0 | 2 | 3;
  /** Default: `Hz`. */
  frequencyUnit?: "Hz" | "eV";
  /** The light curves whose ratio is the hardness, by name. Default: the two closest, or 0.3 to 2 and 2 to 10 keV. */
  softBand?: string;
  /** The other of those two. */
  hardBand?: string;
}

/** The time from which a curve first has a twentieth of its peak, and to which it last has half. */
function brightSpan({ time, varying }: BandCurve): [number, number] {
  const peak = largest(varying);
  return [
    time[varying.findIndex((value) => value > peak / 20)],
    time[varying.findLastIndex((value) => value > peak / 2)],
  ];
}

export function defaultTimeScale({ curves, story, end, epoch, flickering }: CurveData): "linear" | "log" | "mjd" {
  if (!flickering && story.some((i) => brightSpan(curves[i])[1] < end / 100)) return "log";
  return epoch === undefined ? "linear" : "mjd";
}

export class Lens {
  readonly frame: Frame;
  readonly #settings: ChartSettings;
  readonly #timeUnit: [string, number];
  readonly #earliest: number;

  /** The units come from `reference`, so that the saved run and a live one share them. */
  constructor(readonly data: CurveData, settings: ChartSettings, readonly reference: CurveData = data) {
    this.frame = settings.frame ?? "obs";
    this.#settings = { ...settings, timeScale: settings.timeScale ?? defaultTimeScale(reference) };
    this.#timeUnit = timeUnit(reference.end * reference.factors[this.frame].time / reference.factors.obs.time);
    const starts = reference.curves.map((curve) => brightSpan(curve)[0] / 2 || brightSpan(curve)[1] / 30).filter(
      Boolean,
    );
    this.#earliest = Math.max(1e-7 * reference.end, Math.min(reference.end / 300, ...starts));
  }

  /** The same view of another run. */
  on(data: CurveData): Lens {
    return new Lens(data, this.#settings, this.reference);
  }

  /** What takes an observed time, frequency or ν F_ν to this frame. */
  factor(kind: keyof FrameFactors): number {
    return this.data.factors[this.frame][kind] / this.data.factors.obs[kind];
  }

  /** The MJD of time zero, if times are shown as dates. */
  get #epoch(): number | undefined {
    return this.#settings.timeScale === "mjd" && this.frame === "obs" ? this.reference.epoch : undefined;
  }

  get hardnessBands(): (string | undefined)[] {
    return [this.#settings.softBand, this.#settings.hardBand];
  }

  time(observed: number): number {
    if (this.#epoch !== undefined) return this.#epoch + observed / DAY;
    return observed * this.factor("time") / this.#timeUnit[1];
  }

  timeText(observed: number): string {
    if (this.data.frozen) return "any time";
    // Enough decimals to tell a thousandth of the run.
    const decimals = Math.max(0, Math.min(8, Math.ceil(3 - Math.log10(this.reference.end / DAY))));
    if (this.#epoch !== undefined) return `MJD ${this.time(observed).toFixed(decimals)}`;
    return `${scientific(this.time(observed))} ${this.#timeUnit[0]}`;
  }

  /** An observed time since a blob of a stream left, with its unit. */
  ageText(observed: number): string {
    const age = observed * this.factor("time"), [unit, size] = timeUnit(age);
    return `${scientific(age / size)} ${unit}`;
  }

  /** `end` is in this frame's units. */
  timeAxis(end: number = this.time(this.data.end)): Axis {
    if (this.#epoch !== undefined) return { label: "Date", unit: "MJD", domain: [this.#epoch, end] };
    const log = this.#settings.timeScale === "log",
      label = { obs: "Observed time", src: "Source time", blob: "Blob time" }[this.frame];
    return {
      label,
      unit: this.#timeUnit[0],
      log,
      domain: [log ? Math.min(this.time(this.#earliest), end / 10) : 0, end],
    };
  }

  get marks(): ChartSpec["marks"] {
    return this.data.marks.map(({ time, label }) => ({ x: this.time(time), label }));
  }

  frequency(observed: number): number {
    return observed * this.factor("frequency") * (this.#settings.frequencyUnit === "eV" ? PLANCK / ELECTRON_VOLT : 1);
  }

  get frequencyAxis(): Axis {
    return this.#settings.frequencyUnit === "eV"
      ? { label: "Photon energy", unit: "eV", log: true }
      : { label: "Frequency", unit: "Hz", log: true };
  }

  /** What takes an observed flux of a measure to this frame. */
  fluxFactor(measure: Measure = "energyFlux"): number {
    if (measure === "photonIndex") return 1;
    if (this.frame === "obs" || measure === "energyFlux") return this.factor("power");
    return this.factor("power") / this.factor("frequency") * (measure === "jansky" ? JANSKY : 1);
  }

  get spectrumAxis(): Axis {
    return { ...this.fluxAxis({ band: { at: 1 }, measure: "energyFlux" }), log: true, decades: 7 };
  }

  fluxAxis({ band, measure }: Pick<BandCurve, "band" | "measure">): Axis {
    if (measure === "photonIndex") return INDEX_AXIS;
    const observed = this.frame === "obs", letter = observed ? "F" : "L", area = observed ? " cm⁻²" : "";
    const axis = {
      energyFlux: { label: "at" in band ? `ν ${letter}ν` : observed ? "Flux" : "Luminosity", unit: `erg${area} s⁻¹` },
      photonFlux: { label: "Photons", unit: `${area} s⁻¹`.trim() },
      fluxDensity: { label: `${letter}ν`, unit: `erg${area} s⁻¹ Hz⁻¹` },
      jansky: { label: `${letter}ν`, unit: observed ? "Jy" : "erg s⁻¹ Hz⁻¹" },
    }[measure];
    return { ...axis, ...this.fluxScale };
  }

  get fluxScale(): Pick<Axis, "log" | "decades"> {
    return { log: this.#settings.fluxScale === "log", decades: 4 };
  }

  get electronPower(): number {
    return this.#settings.electronPower ?? 2;
  }

  get electronAxis(): Axis {
    const power = this.electronPower;
    return { label: ["n", "", "γ² n", "γ³ n"][power], unit: "cm⁻³", log: true, decades: [14, 0, 7, 10][power] };
  }
}
