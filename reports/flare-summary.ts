/** A run's flares as plain data: those of all the light, and those of each of its parts where there are several. */
import { type BandFlare, blobEnds, describeFlares, referenceBand } from "../lib/results/flares.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import type { View } from "../lib/results/types.ts";
import { DAY } from "../lib/physics/constants.ts";
import { formatNumber } from "../lib/physics/units.ts";
import { fluxBands } from "../lib/scenario/bands.ts";
import { blobsOf, MAIN_BLOB } from "../lib/scenario/blobs.ts";
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import { partLabel } from "./charts/format.ts";
import { ALL_LIGHT, isFlickering } from "./curve-data.ts";

export interface FlareSummary {
  /** Each has a flare for every band. All the light comes first. */
  lights: { label: string; flares: BandFlare[] }[];
  /** The name of the band from whose peak the lags count. */
  reference?: string;
  /** Whether the light flickers, so that its lags are those of the best correlation. */
  flickering: boolean;
  /** The MJD of time zero. */
  epoch?: number;
  /** Sentences on light that the figures and the charts leave out. */
  omissions: string[];
}

/** Light from before time zero, and light that a blob would have given had its run been as long as the others'. */
function omissionsOf(result: Result): string[] {
  const ends = blobEnds(result, ALL_LIGHT), last = Math.max(...ends.map(({ time }) => time));
  const days = (time: number): string => `${formatNumber(time / DAY, 4)} d`;
  const named = (blob: string): string => blob === MAIN_BLOB ? "the main blob" : `"${blob}"`;
  const streams = (blob: string): boolean =>
    blobsOf(result.scenario).some(({ name, stream }) => name === blob && stream);
  return [
    ...blobsOf(result.scenario).filter(({ start, stages }) => start < 0 && stages.length).map(({ name, start }) =>
      `The run of ${named(name)} starts ${
        days(-start)
      } before time zero, and only its light from time zero on is shown.`
    ),
    // Runs that are meant to end together differ by rounding.
    ...ends.filter(({ time }) => time < last * (1 - 1e-6)).map(({ blob, time }) =>
      `The run of ${named(blob)} ends at ${days(time)}, so its light is missing from then on. Lengthen its ${
        streams(blob) ? "stream" : "last stage"
      } to keep it.`
    ),
  ];
}

export function summariseFlares(
  result: Result,
  bands: ResolvedScenario["lightCurves"] = fluxBands(result.scenario.lightCurves),
): FlareSummary {
  const [main, ...others] = runOf(result).map(({ model }) => model.plan);
  const gone = blobEnds(result, ALL_LIGHT).flatMap(({ blob, time }) => time > 0 ? [] : [blob]);
  const parts: [string, View][] = [
    ...main.stream && others.length ? [["main stream", { ...ALL_LIGHT, blob: main.name }] as [string, View]] : [],
    [main.stream ? "one blob" : partLabel(main.name), { zone: "blob" }],
    ...main.stages.some((stage) => stage.accelerator)
      ? [[main.stream ? "one accelerator" : "accelerator", { zone: "accelerator" }] as [string, View]]
      : [],
    ...others.filter(({ name }) => !gone.includes(name)).map((
      { name },
    ): [string, View] => [name, { ...ALL_LIGHT, blob: name }]),
  ];
  const light = (label: string, view: View): FlareSummary["lights"][number] => (
    { label, flares: describeFlares(result, { bands, ...view }) }
  );
  return {
    lights: [
      light("all", ALL_LIGHT),
      ...parts.length > 1 || main.stream ? parts.map(([name, view]) => light(`${name} alone`, view)) : [],
    ],
    reference: bands[referenceBand(bands)]?.name,
    flickering: isFlickering(result.scenario),
    epoch: result.scenario.epoch,
    omissions: omissionsOf(result),
  };
}
