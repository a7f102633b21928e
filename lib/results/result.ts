/** A finished run and the questions it answers. */
import { describeValue, InputError } from "../errors.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { type Ledger, ledgerOf } from "../engines/adaptive/history/ledger.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { absorbedEnergy } from "./absorbed.ts";
import { conditionsOf, timescalesOf } from "./conditions.ts";
import { displayable } from "./display.ts";
import { electronsOf } from "./electrons.ts";
import { energeticsOf } from "./energetics.ts";
import { LightCurves } from "./light-curves.ts";
import { review } from "../diagnostics/review.ts";
import { spectraOf, spectrumOf } from "./spectra.ts";
import type * as Q from "./types.ts";
import { Viewpoint } from "./viewpoint.ts";

/**
 * A finished run. It is a value: no question changes it, and every answer is a new array. Times count from the start
 * of the first stage and are the observer's unless a question names another frame.
 *
 * @example
 * ```ts
 * import { example, simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate(example("one-zone-cooling"));
 * const { frequency, total } = result.spectrum({ time: "4 h" });
 * const { time, flux } = result.lightCurve({ from: "2 keV", to: "10 keV", lightCrossing: true });
 * ```
 */
export interface Result {
  /** The scenario that was run, with every stage of a continued run. */
  readonly scenario: ResolvedScenario;
  /** What to know before trusting the numbers. */
  readonly warnings: readonly string[];
  /**
   * Remarks on effects too small for a warning, such as how much `photons: kinetic` would change a band, if under 20%.
   */
  readonly notes: readonly string[];
  /** The samples' times, in s. The last is the run's end. */
  sampleTimes(view?: Q.View): Float64Array;
  /** A zone's electrons at any time. */
  electrons(query: Q.MomentQuery): Q.Electrons;
  /** The spectrum at any time, or its mean between two. */
  spectrum(query: Q.SpectrumQuery): Q.Spectrum;
  /** Spectra at many times; far quicker than one at a time. */
  spectra(query?: Q.SpectraQuery): Q.Spectra;
  /** The light in a band or at one frequency. An entry of the scenario's `lightCurves` is a valid question. */
  lightCurve(query: Q.LightCurveQuery): Q.LightCurve;
  /** Radius, field, position, injection and the self-absorption frequency at any time. */
  conditions(query: Q.MomentQuery): Q.Conditions;
  /** Cooling, acceleration and escape times by energy, at any time. */
  timescales(query: Q.MomentQuery): Q.Timescales;
  /** Energy densities, jet powers and the shortest variability time, at any time. */
  energetics(query: Q.MomentQuery): Q.Energetics;
  /** Where the electrons and their energy went. */
  ledger(): Ledger;
}

const runs = new WeakMap<Result, History[]>();

function fullLedger(history: History): Ledger {
  const absorbed = absorbedEnergy(history);
  return { ...ledgerOf(history), ...absorbed && { absorbed } };
}

/** `run` has every blob's history, the main one first. */
export function resultOf(run: History[]): Result {
  const curves = new LightCurves(run), [main, ...others] = run;
  let remarks: ReturnType<typeof review> | undefined;
  const result: Result = Object.freeze(displayable<Result>({
    scenario: main.model.scenario,
    get warnings(): readonly string[] {
      return (remarks ??= review(run)).warnings;
    },
    get notes(): readonly string[] {
      return (remarks ??= review(run)).notes;
    },
    sampleTimes: (view = {}) => new Viewpoint(run, view, []).sampleTimes(),
    electrons: (query) => electronsOf(run, query),
    spectrum: (query) => spectrumOf(run, query),
    spectra: (query = {}) => spectraOf(run, query),
    lightCurve: (query) => curves.answer(query),
    conditions: (query) => conditionsOf(run, query),
    timescales: (query) => timescalesOf(run, query),
    energetics: (query) => energeticsOf(run, query),
    ledger(): Ledger {
      const otherBlobs = Object.fromEntries(others.map((other) => [other.model.plan.name, fullLedger(other)]));
      return { ...fullLedger(main), ...others.length > 0 && { otherBlobs } };
    },
  }));
  runs.set(result, run);
  return result;
}

/** The kept states behind a result, blob by blob. They stay out of the public API. */
export function runOf(result: Result): History[] {
  const run = runs.get(result);
  if (run) return run;
  const found = result instanceof Promise ? "a promise; add await" : describeValue(result);
  throw new InputError(`Expected a result of simulate or loadSnapshot; found ${found}.`);
}
