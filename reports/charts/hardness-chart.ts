/** Hardness against flux for a pair of bands, and the sense of its loop. */
import { largest } from "../../lib/numerics/vectors.ts";
import { bandCentre } from "../../lib/scenario/bands.ts";
import type { BandCurve, CurveData } from "../curve-data.ts";
import { seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import type { ChartSpec, Line } from "./spec.ts";
import { asBackdrop } from "./time-charts.ts";

/** Observers measure a hardness only while the soft band has this share of its peak. */
const BRIGHT = 0.02;
/** A track that encloses less than this share of its bounding box, or spans less than this in hardness, is no loop. */
const OPEN = 0.02, FLAT = 0.003;

/** The curves that a reader may pair, by rising frequency. */
export function hardnessChoices({ curves, hardnessPair }: CurveData): BandCurve[] {
  const more = hardnessPair.filter(({ name }) => !curves.some((curve) => curve.name === name));
  return [...curves, ...more].sort((a, b) => bandCentre(a.band) - bandCentre(b.band));
}

function pairOf({ data, hardnessBands }: Lens): BandCurve[] {
  const choices = hardnessChoices(data);
  return data.hardnessPair.map((usual, i) => choices.find(({ name }) => name === hardnessBands[i]) ?? usual);
}

function trackOf(lens: Lens): Line {
  const [softBand, hardBand] = pairOf(lens), [soft, hard] = [softBand, hardBand].map((c) => c.crossed.flux);
  const faint = BRIGHT * largest(soft), bright = soft.map((_, i) => i).filter((i) => soft[i] > faint);
  const [softScale, hardScale] = [softBand, hardBand].map(({ measure }) => lens.fluxFactor(measure));
  return {
    label: "hardness",
    x: bright.map((i) => soft[i] * softScale),
    y: bright.map((i) => hard[i] * hardScale / (soft[i] * softScale)),
    ...seriesStyle(0),
    width: lens.data.flickering ? 0.8 : 2,
    arrows: true,
  };
}

/** Which way a track turns, by the sign of the area that it encloses. Undefined if it makes no loop. */
function senseOf({ x, y }: Pick<Line, "x" | "y">): "clockwise" | "anticlockwise" | undefined {
  const area = x.reduce((sum, at, i) => sum + (x.at(i - 1)! - at) * (y.at(i - 1)! + y[i] - 2 * y[0]) / 2, 0);
  const [width, height] = [x, y].map((values) => largest(values) - Math.min(...values));
  if (!(Math.abs(area) > OPEN * width * height && height > FLAT * largest(y))) return undefined;
  return area > 0 ? "anticlockwise" : "clockwise";
}

const READINGS = {
  clockwise: "The loop runs clockwise: the hard band leads and the soft one lags, as when cooling sets the pace.",
  anticlockwise:
    "The loop runs anticlockwise: the soft band leads and the hard one lags, as when acceleration sets the pace.",
  none: "The track makes no loop: neither band lags.",
};

export function hardnessChart(lens: Lens, saved?: Lens): ChartSpec {
  const [soft, hard] = pairOf(lens), track = trackOf(lens), flux = lens.fluxAxis(soft);
  const swapped = bandCentre(soft.band) > bandCentre(hard.band), sense = senseOf(track);
  return {
    id: "hardness",
    title: `Hardness against flux: ${hard.name} over ${soft.name}`,
    caption: `All the light, with light crossing; arrows follow time. ${
      lens.data.flickering
        ? "The light flickers, so the track makes many loops. The lags are under Variability."
        : lens.data.ends.length > 1
        ? "Several blobs change, so the sense of a loop does not tell which band lags."
        : swapped && sense
        ? `The loop runs ${sense}.`
        : READINGS[sense ?? "none"]
    }`,
    small: true,
    aspect: 0.62,
    x: { ...flux, label: `${flux.label}, ${soft.name}` },
    y: { label: "Hardness ratio", unit: soft.measure === hard.measure ? undefined : "mixed units", fromZero: false },
    lines: [track, ...saved ? [{ ...asBackdrop(trackOf(saved)), arrows: false }] : []],
  };
}
