/** The charts of what a fit has inferred of a flicker: its course in time, and each band's response to it. */
import { DAY } from "../../lib/physics/constants.ts";
import type { Edges } from "../fit/bands.ts";
import type { FitData } from "../fit/fit-data.ts";
import type { Response } from "../fit/responses.ts";
import { figureUnit, INK, scientific, seriesStyle, timeUnit, typesetWords } from "./format.ts";
import type { ChartSpec, Shading } from "./spec.ts";
import { type Range, zoomed } from "./zoom.ts";

/** A response counts as over once it stays below this share of its peak. */
const FADED = 0.02;
/** The lags get a log axis if one band's response lasts this many times as long as another's. */
const UNLIKE = 10;

export function shadings(x: number[], edges: Edges): Shading[] {
  const { color } = seriesStyle(0);
  return [
    { label: "68%", x, low: edges[0], high: edges[1], color, opacity: 0.45 },
    { label: "95%", x, low: edges[2], high: edges[3], color, opacity: 0.2 },
  ];
}

/** `dates` are those of the light curves, if there are any. */
export function driverCharts({ drivers, epoch }: FitData, dates?: Range): ChartSpec[] {
  return drivers.map(({ path, name, repeats, at, factor, edges }, d) => {
    const dated = dates && !repeats, [unit, size] = dated ? ["MJD", DAY] : timeUnit(at.at(-1)!);
    const x = at.map((time) => (dated ? epoch : 0) + time / size);
    const step = (at.at(-1)! - at[0]) / (at.length - 1), [stepUnit, stepSize] = figureUnit(step);
    const spec: ChartSpec = {
      id: `driver-${d + 1}`,
      title: `The ${name}`,
      caption: `${path}: ${at.length} knots, ${scientific(step / stepSize)} ${stepUnit} apart.`,
      aspect: 0.2,
      x: { label: dated ? "Date" : repeats ? "Time since each blob left" : "Observed time", unit },
      y: { label: "Factor, exp(x)", log: true },
      lines: [{ label: "best fit", x, y: factor, color: INK, width: 1.2 }],
      bands: shadings(x, edges).map((band) => ({ ...band, whole: true })),
      residuals: [],
    };
    return zoomed(spec, dated ? dates : [x[0], x.at(-1)!]);
  });
}

/** The unit in which a response's lags read best. */
export function lagUnit({ bands }: Response): [name: string, size: number] {
  return figureUnit(Math.max(...bands.map(({ meanLag }) => meanLag)));
}

export function responseCharts({ drivers, responses }: FitData, d: number): ChartSpec[] {
  const response = responses[d], bands = response?.bands.filter(({ change }) => change.length);
  if (!response || !bands?.length) return [];
  const [unit, size] = lagUnit(response), x = response.lags.map((lag) => lag / size);
  const seen = (share: number): boolean => Math.abs(share) > FADED;
  const ends = bands.map(({ change }) => x[Math.min(x.length - 1, change.findLastIndex(seen) + 1)]);
  const end = Math.max(...ends), log = end > UNLIKE * Math.min(...ends);
  const start = Math.min(...bands.map(({ change }) => x[Math.max(0, change.findIndex(seen) - 1)]));
  return [zoomed({
    id: `response-${d + 1}`,
    title: `After a brief rise of the ${drivers[d].name}`,
    aspect: 0.3,
    x: { label: "Observed lag", unit, log },
    y: { label: "Change of the flux / its peak" },
    lines: bands.map(({ name, change }, b) => ({ label: typesetWords(name), x, y: change, ...seriesStyle(b) })),
    // One line alone has no legend.
    caption: bands.length > 1 ? undefined : `At ${typesetWords(bands[0].name)}.`,
  }, [log ? Math.max(start, x.find((lag) => lag > 1e-6 * -x[0])!) : Math.min(0, start), end])];
}
