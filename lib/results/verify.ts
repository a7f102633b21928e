/**
 * A run's measured error: its difference from the same run at the next accuracy, by the measure of docs/validation.md.
 */
import { countAtMost, decadeGrid } from "../numerics/grids.ts";
import { largest } from "../numerics/vectors.ts";
import { type Result, resultOf, runOf } from "./result.ts";
import { evolveBlobs, type RunOptions } from "./simulate.ts";
import { Passband } from "../observer/passband.ts";
import { STEADY_COMPONENTS } from "../observer/steady-light.ts";
import type { View } from "./types.ts";
import { zonesOf } from "../observer/zone-view.ts";
import { formatNumber } from "../physics/units.ts";
import { processesOf } from "../processes/list.ts";
import { fluxBehind } from "../scenario/bands.ts";
import { ERROR_FLOORS, finerResolution } from "../scenario/resolution.ts";
import type { Band } from "../scenario/types.ts";

/** The worst difference in one light curve, or in one component of the spectra. */
export interface MeasuredError {
  /** The light curve's name, or the component's. */
  name: string;
  /** The zone or `stream`, after the blob's name if it is not the main one. */
  zone: string;
  /**
   * (this run − the finer run) / the finer run. Where the flux is faint, the divisor is the floor of
   * docs/validation.md.
   */
  error: number;
  /** The observed time of that difference, in s. */
  time: number;
}

/** What repeating a run at the next accuracy shows. */
export interface Verification {
  /** The accuracy of the repeat. Beyond `fine` it is `finer`, which only this check uses. */
  against: string;
  /** The error that the run's own accuracy aims to stay within. */
  target: number;
  /** The largest size of any error below. */
  worst: number;
  /** Each of the scenario's light curves at every sample, with and without light crossing. */
  lightCurves: (MeasuredError & { lightCrossing: boolean })[];
  /** Each component of the spectra, at up to 200 of the samples and five frequencies a decade. `frequency` is in Hz. */
  spectra: (MeasuredError & { frequency: number })[];
}

/** Synchrotron light counts however faint it is from this frequency, in Hz, to its peak. */
const RADIO = 1e9;
/** A band that stays below this share of its component's peak is in a far tail, and is judged against that level. */
const TAIL = 1e-3;
/**
 * Light below this share of the run's brightest, in any zone and component, has faded, and is judged against that
 * level.
 */
const FADED = 1e-7;
const MOST_MOMENTS = 200;

function relative(found: number, right: number, floor: number): number {
  return found === right ? 0 : (found - right) / Math.max(right, floor);
}

function worstOf<T extends { error: number }>(all: T[]): T {
  return all.reduce((a, b) => Math.abs(b.error) > Math.abs(a.error) ? b : a);
}

/** One zone's spectra in both runs, by component: a row for each time, at the same frequencies. */
interface ZoneSpectra {
  times: Float64Array;
  frequencies: Float64Array;
  components: { name: string; risesFromRadio: boolean; found: Float64Array[]; right: Float64Array[] }[];
}

/** `zone` is its name in the results. */
interface Zone {
  view: View;
  zone: string;
  spectra: ZoneSpectra;
}

function spectraOf(pair: Result[], view: View): ZoneSpectra {
  const samples = pair[0].sampleTimes(view), stride = Math.ceil(samples.length / MOST_MOMENTS);
  const times = samples.filter((_, i) => i % stride === 0 || i === samples.length - 1);
  const { frequency: all } = pair[1].spectrum({ ...view, time: times[0] }),
    frequencies = decadeGrid(all[0], all.at(-1)!, 5);
  const [found, right] = pair.map((result) => result.spectra({ ...view, times, frequencies }).components);
  const names = Object.keys(right).filter((name) => !STEADY_COMPONENTS.includes(name));
  const fromRadio = new Set(
    processesOf(runOf(pair[0])[0].model).flatMap(({ name, risesFromRadio }) => risesFromRadio ? [name] : []),
  );
  return {
    times,
    frequencies,
    components: names.map((name) => ({
      name,
      risesFromRadio: fromRadio.has(name),
      found: found[name],
      right: right[name],
    })),
  };
}

/**
 * The ν F_ν below which a band is in a far tail: a share of the peak of the component that is brightest there, and
 * never less than `faded`. The rising side of a component is no tail, and the radio light on it counts however faint it
 * is.
 */
function tailLevel({ frequencies, components }: ZoneSpectra, band: Band<number>, faded: number): number {
  const lowest = "at" in band ? band.at : band.from,
    j = Math.min(countAtMost(frequencies, lowest), frequencies.length - 1);
  const envelopes = components.map(({ right }) => frequencies.map((_, k) => largest(right.map((row) => row[k]))));
  const own = envelopes.reduce((a, b) => b[j] > a[j] ? b : a, envelopes[0] ?? frequencies.map(() => 0));
  const peak = largest(own), radio = lowest >= RADIO && j <= own.indexOf(peak) && peak > faded;
  return radio && components[envelopes.indexOf(own)]?.risesFromRadio
    ? 0
    : Math.max(faded, TAIL * largest(own.subarray(0, j + 1)));
}

function curveErrors(pair: Result[], { view, zone, spectra }: Zone, faded: number): Verification["lightCurves"] {
  const times = pair[0].sampleTimes(view);
  return pair[0].scenario.lightCurves.flatMap((asked) => {
    const band = { ...asked, measure: fluxBehind(asked.measure) };
    const tail = tailLevel(spectra, band, faded) * new Passband(band, band.measure).fluxOfFlatSpectrum();
    return [false, true].map((lightCrossing) => {
      const [found, right] = pair.map((result) => result.lightCurve({ ...band, ...view, lightCrossing, times }).flux);
      const floor = largest(right) < tail ? tail : ERROR_FLOORS.lightCurve * (largest(right) || largest(found));
      const errors = Array.from(times, (time, i) => ({ error: relative(found[i], right[i], floor), time }));
      return { name: band.name, zone, lightCrossing, ...worstOf(errors) };
    });
  });
}

function spectrumErrors(
  { zone, spectra: { times, frequencies, components } }: Zone,
  faded: number,
): Verification["spectra"] {
  return components.map(({ name, risesFromRadio, found, right }) => {
    const errors = right.map((row, k) => {
      const peak = largest(row), top = risesFromRadio && peak > faded ? row.indexOf(peak) : 0;
      return worstOf(Array.from(frequencies, (frequency, j) => {
        const floor = j < top && frequency >= RADIO && row[j] > 0 ? 0 : Math.max(faded, ERROR_FLOORS.spectrum * peak);
        return { error: relative(found[k][j], row[j], floor), time: times[k], frequency };
      }));
    });
    return { name, zone, ...worstOf(errors) };
  });
}

function fadedLevel(zones: Zone[]): number {
  const components = zones.flatMap(({ spectra }) => spectra.components);
  const [coarse, fine] = (["found", "right"] as const).map((key) =>
    largest(components.flatMap((own) => own[key].map(largest)))
  );
  return FADED * (fine || coarse);
}

/**
 * Repeats a run at the next accuracy, and measures the error of each light curve and of the spectra, in every zone and
 * stream.
 *
 * @example
 * ```ts
 * import { example, simulate, verify } from "@flarewake/flarewake";
 *
 * const { against, worst } = await verify(await simulate(example("fading-blob")));
 * console.log(`Within ${(100 * worst).toFixed(2)}% of the ${against} run.`);
 * ```
 */
export async function verify(result: Result, options: RunOptions = {}): Promise<Verification> {
  const run = runOf(result), { scenario, resolution: { target } } = run[0].model;
  const { name: against, resolution } = finerResolution(scenario);
  const pair = [result, resultOf(await evolveBlobs(scenario, options, { resolution }))];
  const zones = run.flatMap((history, i) =>
    [...zonesOf(history), ...history.model.plan.stream ? ["all" as const] : []].map((zone): Zone => {
      const blob = history.model.plan.name, view = { zone, blob }, name = zone === "all" ? "stream" : zone;
      return { view, zone: i ? `${blob}: ${name}` : name, spectra: spectraOf(pair, view) };
    })
  );
  // A stream may be far brighter or fainter than any single blob.
  const ofBlobs = fadedLevel(zones.filter(({ view }) => view.zone !== "all"));
  const faded = (zone: Zone): number => zone.view.zone === "all" ? fadedLevel([zone]) : ofBlobs;
  const lightCurves = zones.flatMap((zone) => curveErrors(pair, zone, faded(zone)));
  const spectra = zones.flatMap((zone) => spectrumErrors(zone, faded(zone)));
  return { against, target, worst: Math.abs(worstOf([...lightCurves, ...spectra]).error), lightCurves, spectra };
}

/** The errors as a header and rows of text. */
export function verificationCells({ lightCurves, spectra }: Verification): string[][] {
  const cells = (what: string, { zone, error, time }: MeasuredError, where = ""): string[] => [
    what,
    zone,
    `${formatNumber(100 * Math.abs(error), 2)}%`,
    error ? `${formatNumber(time)} s${where}` : "–",
  ];
  return [
    ["what", "zone", "error", "worst at"],
    ...lightCurves.map((curve) =>
      cells(`light curve ${curve.name}${curve.lightCrossing ? ", light crossing" : ""}`, curve)
    ),
    ...spectra.map((part) => cells(`spectra, ${part.name}`, part, `, ${formatNumber(part.frequency, 2)} Hz`)),
  ];
}
