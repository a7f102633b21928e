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
export { type BlobSetup, describeSetup, type Setup } from "./lib/results/setup.ts";
export type { Entry } from "./lib/scenario/parameters.ts";
export type * from "./lib/scenario/types.ts";
export type * from "./lib/scenario/resolved.ts";

export { type Progress, resume, type RunOptions, simulate } from "./lib/results/simulate.ts";
export type { Result } from "./lib/results/result.ts";
export type * from "./lib/results/types.ts";
export type { Ledger } from "./lib/engines/adaptive/history/ledger.ts";
export type { Frame } from "./lib/physics/frames.ts";
export { decodeSnapshot, encodeSnapshot, loadSnapshot, saveSnapshot } from "./lib/io/snapshot.ts";

export { loadData, parseData } from "./lib/io/data-file.ts";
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
  Scatter,
} from "./lib/scenario/observed.ts";

export { type MeasuredError, type Verification, verify } from "./lib/results/verify.ts";
export { type BandFlare, describeFlares, type FlareOptions } from "./lib/results/flares.ts";
export { describeStreams } from "./lib/results/streams.ts";
export type { StreamBand } from "./lib/diagnostics/streams.ts";
export { type DelayOptions, fitDelay } from "./lib/delay/observed-delay.ts";
export { fitModelDelay, type FlareTimes, type ModelDelay, type ModelDelayOptions } from "./lib/delay/model-delay.ts";
export type { ResponseFit, ResponseParameters } from "./lib/delay/response-fit.ts";
export { sweep, type SweepOptions, type Variations } from "./lib/sweep/sweep.ts";
export type { SweepRow } from "./lib/sweep/sweep-point.ts";

export { fit } from "./lib/inference/fit.ts";
export {
  type FreeParameter,
  type Likelihood,
  likelihood,
  type LikelihoodAnswer,
  type LikelihoodValue,
} from "./lib/inference/likelihood.ts";
export type { LikelihoodRequest, ModelPoint } from "./lib/inference/likelihood-request.ts";
export type * from "./lib/inference/types.ts";
export { compare } from "./lib/io/compare.ts";
export type * from "./lib/inference/ranking/types.ts";

export { chart, type ChartOptions, renderChart, renderReport } from "./reports/render.ts";
export type { ChartSettings } from "./reports/charts/lens.ts";
