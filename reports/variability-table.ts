/** The tables of a run's flicker and streams. */
import { DAY } from "../lib/physics/constants.ts";
import { formatNumber } from "../lib/physics/units.ts";
import { streamCells } from "../lib/results/streams.ts";
import { hint, type Html, markup, table } from "./html.ts";
import type { RunData } from "./run-data.ts";
import type { VariabilityData } from "./variability-data.ts";

function lagTable({ bands, reference }: VariabilityData): Html {
  const figure = (value: number | undefined, unit = 1): string =>
    value === undefined ? "–" : formatNumber(value / unit, 3);
  return markup`${
    table([
      ["band", "rms over mean", "lag (d)", "correlation"],
      ...bands.map(({ name, rms, lag, peak }) => [name, figure(rms), figure(lag, DAY), figure(peak)]),
    ])
  }${
    hint(
      "All the light, with light crossing and without the galaxy's steady light.",
      `The lag is the peak of the cross-correlation with the band "${reference}", in the observer's days.`,
      "A dash is a band that does not vary, or has no such peak within a quarter of the time that flickers.",
    )
  }`;
}

export function variabilityTables({ variability, streams }: RunData): Html {
  return markup`${Boolean(variability?.bands.length) && lagTable(variability!)}${
    streams.length > 0 && [
      table(streamCells(streams)),
      hint(
        "A stream's light is a mean over its blobs. Blobs that left at random would make it scatter by one over the root " +
          "of the number that shine at once. The fluence cut off is an estimate of what would follow the last stage.",
      ),
    ]
  }`;
}
