/** What a run's streams are made of, band by band. */
import { cutOffText, type StreamBand, streamBands } from "../diagnostics/streams.ts";
import { DAY } from "../physics/constants.ts";
import { formatNumber } from "../physics/units.ts";
import { MAIN_BLOB } from "../scenario/blobs.ts";
import { type Result, runOf } from "./result.ts";

/**
 * How many blobs of each stream shine at once in each band of the scenario's light curves and observations, and how
 * much of their light the end of the stages cuts off. Dark bands are left out, and a run without a stream has none.
 *
 * @example
 * ```ts
 * import { describeStreams, example, simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate({ ...example("radio-lags"), stream: { interval: "2 d", duration: "1000 d" } });
 * for (const { name, blobsAtOnce } of describeStreams(result)) console.log(name, blobsAtOnce);
 * ```
 */
export function describeStreams(result: Result): StreamBand[] {
  return runOf(result).flatMap(streamBands).map((band) => ({ ...band }));
}

/** The figures as a header and rows of text. */
export function streamCells(bands: StreamBand[]): string[][] {
  const named = bands.some(({ blob }) => blob !== MAIN_BLOB);
  return [
    ["band", ...named ? ["stream of"] : [], "blobs at once", "a blob shines for (d)", "fluence cut off"],
    ...bands.map((band) => [
      band.name,
      ...named ? [band.blob] : [],
      formatNumber(band.blobsAtOnce, 3),
      formatNumber(band.shiningTime / DAY, 3),
      cutOffText(band),
    ]),
  ];
}
