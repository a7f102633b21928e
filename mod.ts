/**
 * Blazar flares in time: electrons are accelerated, escape into a blob, cool and shine, and the blob expands until a
 * radio flare follows the gamma-ray one.
 *
 * @example
 * ```ts
 * import { example, simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate(example("flare-and-expansion"));
 * const { time, flux } = result.lightCurve({ at: "10 GHz", measure: "jansky" });
 * ```
 *
 * @module
 */
export { InputError } from "./lib/errors.ts";
export { VERSION } from "./lib/version.ts";

export { example, type ExampleName } from "./lib/io/examples.ts";
export { loadScenario, parseScenario } from "./lib/io/scenario-file.ts";
export { withChanges } from "./lib/scenario/changes.ts";
export { type BlobSetup, describeSetup, type Setup } from "./lib/observables/setup.ts";
export type { Entry } from "./lib/scenario/parameters.ts";
export type * from "./lib/scenario/types.ts";
export type * from "./lib/scenario/resolved.ts";

export { type Progress, resume, type RunOptions, simulate } from "./lib/observables/simulate.ts";
export type { Result } from "./lib/observables/result.ts";
export type * from "./lib/observables/types.ts";
export type { Ledger } from "./lib/history/ledger.ts";
export type { Frame } from "./lib/physics/frames.ts";
export { decodeSnapshot, encodeSnapshot, loadSnapshot, saveSnapshot } from "./lib/io/snapshot.ts";

export { loadData, parseData } from "./lib/io/observed/load.ts";
export { selectData } from "./lib/scenario/select-data.ts";
export type {
  DataSelection,
  DateRange,
  Measurement,
  Observation,
  ObservedData,
  ObservedLightCurve,
  ObservedSpectrum,
  ReadDataOptions,
  ResolvedObservation,
} from "./lib/scenario/observed.ts";

export { type MeasuredError, type Verification, verify } from "./lib/analysis/verify.ts";
export { type BandFlare, describeFlares, type FlareOptions } from "./lib/analysis/flares.ts";
export { type DelayOptions, fitDelay } from "./lib/analysis/observed-delay.ts";
export { fitModelDelay, type FlareTimes, type ModelDelay, type ModelDelayOptions } from "./lib/analysis/model-delay.ts";
export type { ResponseFit, ResponseParameters } from "./lib/analysis/response-fit.ts";
export { sweep, type SweepOptions, type Variations } from "./lib/analysis/sweep.ts";
export type { SweepRow } from "./lib/analysis/sweep-point.ts";

export { fit } from "./lib/analysis/fit/fit.ts";
export {
  type FreeParameter,
  type Likelihood,
  likelihood,
  type LikelihoodValue,
} from "./lib/analysis/fit/likelihood.ts";
export type * from "./lib/analysis/fit/types.ts";

export { type ChartOptions, renderChart, renderReport } from "./reports/render.ts";
export type { ChartSettings } from "./reports/charts/lens.ts";
