/** The bands in which a spectrum that was measured at many dates also makes light curves. */
import { centreOf, groupByBand } from "../lib/scenario/observed-bands.ts";
import type { ObservedPoint } from "../lib/scenario/observed-points.ts";

/** A band needs this many dates to show a rise and a fall, and one observation gets at most the second number of charts. */
const FEWEST_DATES = 3, MOST_CURVES = 8;
/** The range of frequencies that share a chart starts at this width in ln ν, and grows by the second factor. */
const NARROWEST = 0.1, WIDENING = 1.2;

/** Bands by rising frequency, of which each joins the group before it if it lies within `width` in ln ν of its start. */
function joined<Point extends ObservedPoint>(bands: Point[][], width: number): Point[][] {
  const groups: Point[][][] = [];
  for (const band of bands) {
    const last = groups.at(-1);
    if (last && Math.log(centreOf(band[0]) / centreOf(last[0][0])) < width) last.push(band);
    else groups.push([band]);
  }
  return groups.map((group) => group.flat());
}

/** The points of each light curve in order of time, and the one of them whose band is the middle one. */
export function spectrumBands<Point extends ObservedPoint>(all: Point[]): { middle: Point; points: Point[] }[] {
  const dated = all.filter(({ time, windows }) => time !== undefined && windows.length === 1);
  const bands = groupByBand(dated).filter((own) =>
    new Set(own.map(({ windows }) => String(windows))).size >= FEWEST_DATES
  );
  let groups = bands;
  for (let width = NARROWEST; groups.length > MOST_CURVES; width *= WIDENING) groups = joined(bands, width);
  return groups.map((points) => ({
    middle: points.toSorted((a, b) => centreOf(a) - centreOf(b))[points.length >> 1],
    points: points.toSorted((a, b) => a.time! - b.time!),
  }));
}
