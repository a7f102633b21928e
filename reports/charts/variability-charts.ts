/** A flickering run's drivers, its power spectra and the correlations between its bands. */
import type { VariabilityData } from "../variability-data.ts";
import { GREY, INK, seriesStyle, timeUnit } from "./format.ts";
import type { Lens } from "./lens.ts";
import type { ChartSpec, Line } from "./spec.ts";

/** Drivers are neutral, so that colour is left to the bands. */
function driverStyle(index: number): Pick<Line, "color" | "dash"> {
  return { color: index % 2 ? GREY : INK, dash: [undefined, "6 3", "2 2"][Math.floor(index / 2) % 3] };
}

export function driverChart(lens: Lens, { drivers }: VariabilityData): ChartSpec {
  return {
    id: "driver",
    title: "The flicker that drives the light",
    caption: "The factor exp(x) by which each flicker multiplies its profile.",
    aspect: 0.26,
    x: lens.timeAxis(),
    y: { label: "Factor", log: true },
    lines: drivers.map(({ name, time, factor }, i) => (
      { label: name, x: time.map((t) => lens.time(t)), y: factor, width: 1, ...driverStyle(i) }
    )),
  };
}

export function powerChart(lens: Lens, { frequency, drivers, bands }: VariabilityData): ChartSpec {
  const [unit, size] = timeUnit(lens.factor("time") / Math.sqrt(frequency[0] * frequency.at(-1)!));
  const scale = lens.factor("time") / size, x = frequency.map((value) => value / scale);
  const line = (label: string, power: number[] | undefined, style: Omit<Line, "label" | "x" | "y">): Line[] =>
    power ? [{ label, x, y: power.map((value) => value * scale), ...style }] : [];
  return {
    id: "power-spectra",
    title: "Power spectra",
    caption: "The variance of each flux over its mean, per unit frequency, up to half a cycle a step. A band falls " +
      "below its driver where the source responds too slowly. One run's spectra scatter about their expected values.",
    small: true,
    aspect: 0.8,
    x: { label: "Frequency of the variations", unit: `${unit}⁻¹`, log: true },
    y: { label: "Power", unit, log: true, decades: 8 },
    lines: [
      ...drivers.flatMap(({ name, power }, i) => line(`driver: ${name}`, power, { width: 3, ...driverStyle(i) })),
      ...bands.flatMap(({ name, power }, i) => line(name, power, seriesStyle(i))),
    ],
  };
}

export function correlationCharts(lens: Lens, { lags, bands, reference }: VariabilityData): ChartSpec[] {
  if (!lags.length) return [];
  const [unit, size] = timeUnit(lens.factor("time") * (lags.at(-1)! - lags[0])), scale = lens.factor("time") / size;
  const x = lags.map((lag) => lag * scale);
  return [{
    id: "correlations",
    title: `Correlation with ${reference}`,
    caption: `A dot marks each band's lag. At a positive lag the band follows "${reference}".`,
    small: true,
    aspect: 0.8,
    x: { label: "Lag", unit },
    y: { label: "Correlation coefficient", fromZero: false },
    lines: bands.flatMap(({ name, correlation, lag, peak }, i): Line[] => [
      ...correlation ? [{ label: name, x, y: correlation, ...seriesStyle(i) }] : [],
      ...lag === undefined
        ? []
        : [{ label: `${name}, peak`, x: [lag * scale], y: [peak!], dots: true, unlisted: true, ...seriesStyle(i) }],
    ]),
    marks: [{ x: 0, label: "" }],
  }];
}
