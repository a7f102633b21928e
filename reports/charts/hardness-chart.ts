/** Hardness against flux as the ratio of two bands or as a photon index, and the sense of its loop. */
import { largest } from "../../lib/numerics/vectors.ts";
import { bandCentre, bandLabel } from "../../lib/scenario/bands.ts";
import type { BandCurve, CurveData, IndexCurve } from "../curve-data.ts";
import { seriesStyle } from "./format.ts";
import type { Lens } from "./lens.ts";
import { type ChartSpec, INDEX_AXIS, type Line } from "./spec.ts";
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

/** A harder spectrum has a lower index, so an index's loop runs against a hardness ratio's. */
const INDEX_READINGS = {
  anticlockwise: "the spectrum is harder on the rise than on the decay, as when cooling sets the pace.",
  clockwise: "the spectrum is softer on the rise than on the decay, as when acceleration sets the pace.",
};

/** `reading` is what the loop of one blob's single flare tells. */
function loopCaption({ data }: Lens, reading: string): string {
  return `All the light, with light crossing; arrows follow time. ${
    data.flickering
      ? "The light flickers, so the track makes many loops. The lags are under Variability."
      : data.ends.length > 1
      ? "Several blobs change, so the sense of a loop does not tell which band lags."
      : reading
  }`;
}

export function hardnessChart(lens: Lens, saved?: Lens): ChartSpec {
  const [soft, hard] = pairOf(lens), track = trackOf(lens), flux = lens.fluxAxis(soft);
  const swapped = bandCentre(soft.band) > bandCentre(hard.band), sense = senseOf(track);
  return {
    id: "hardness",
    title: `Hardness against flux: ${hard.name} over ${soft.name}`,
    caption: loopCaption(lens, swapped && sense ? `The loop runs ${sense}.` : READINGS[sense ?? "none"]),
    small: true,
    aspect: 0.62,
    x: { ...flux, label: `${flux.label}, ${soft.name}` },
    y: { label: "Hardness ratio", unit: soft.measure === hard.measure ? undefined : "mixed units", fromZero: false },
    lines: [track, ...saved ? [{ ...asBackdrop(trackOf(saved)), arrows: false }] : []],
  };
}

/** A photon index against time and against its band's flux, while that band is bright. */
function indexLines(lens: Lens, { time, flux, index }: IndexCurve): [inTime: Line, loop: Line] {
  const faint = BRIGHT * largest(flux), bright = [...flux.keys()].filter((i) => flux[i] > faint);
  const line = { label: "photon index", y: bright.map((i) => index[i]), ...seriesStyle(0), width: 2 };
  return [
    { ...line, x: bright.map((i) => lens.time(time[i])) },
    { ...line, x: bright.map((i) => flux[i] * lens.fluxFactor()), arrows: true },
  ];
}

/** Those two charts for each photon index among the scenario's light curves. */
export function indexCharts(lens: Lens, saved?: Lens): [inTime: ChartSpec, loop: ChartSpec][] {
  return lens.data.indexCurves.map((curve, i) => {
    const [inTime, loop] = indexLines(lens, curve), old = saved?.data.indexCurves[i];
    const backdrops = old ? indexLines(saved!, old).map((line) => [{ ...asBackdrop(line), arrows: false }]) : [[], []];
    const flux = lens.fluxAxis({ band: curve.band, measure: "energyFlux" }), band = bandLabel(curve.band);
    const sense = senseOf(loop), shared = { small: true, y: INDEX_AXIS };
    return [{
      id: `photon-index-${i + 1}`,
      title: `Photon index, ${band}`,
      caption: `All the light, with light crossing, while the band has over ${100 * BRIGHT}% of its highest flux.`,
      x: lens.timeAxis(),
      lines: [inTime, ...backdrops[0]],
      ...shared,
    }, {
      id: `index-against-flux-${i + 1}`,
      title: `Photon index against flux, ${band}`,
      caption: loopCaption(lens, sense ? `The loop runs ${sense}: ${INDEX_READINGS[sense]}` : READINGS.none),
      aspect: 0.62,
      x: flux,
      lines: [loop, ...backdrops[1]],
      ...shared,
    }];
  });
}
