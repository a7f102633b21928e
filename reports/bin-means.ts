/** The model's mean over the spans of time in which points were measured. */
import { lastArrival, resolvingTimes } from "../lib/analysis/flares.ts";
import { distinct, linearGrid } from "../lib/numerics/grids.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../lib/numerics/quadrature.ts";
import type { Result } from "../lib/observables/result.ts";
import type { ObservedPoint } from "../lib/scenario/observed-points.ts";

export type Windows = ObservedPoint["windows"];

/** The kept states resolve the light as emitted. This many even panels more resolve it as light crossing delays it. */
const EVEN_PANELS = 400;
/** Dates are rounded in files, so a window may overhang the run by this share of it. */
const OVERHANG = 1e-6;

/** The windows, if all lie between time zero and `end`. With none, the whole of that time. */
export function windowsWithin(windows: Windows, end: number): Windows | undefined {
  if (!windows.length) return [[0, end]];
  const inside = windows.every(([from, to]) => from >= -OVERHANG * end && to <= end * (1 + OVERHANG));
  return inside
    ? windows.map((window) => window.map((time) => Math.max(0, Math.min(end, time)))) as Windows
    : undefined;
}

/** Each window's share of a mean: by its length, or equal if all are instants. */
function sharesOf(windows: Windows): number[] {
  const total = windows.reduce((sum, [from, to]) => sum + to - from, 0);
  return windows.map(([from, to]) => total > 0 ? (to - from) / total : 1 / windows.length);
}

/** ν F_ν at some frequencies, as its mean over the windows. */
export function meanSpectrum(result: Result, windows: Windows, frequencies: ArrayLike<number>): number[] {
  const shares = sharesOf(windows),
    spectra = windows.map(([time, until]) => result.spectrum({ time, until, frequencies }).total);
  return Array.from(frequencies, (_, j) => spectra.reduce((sum, total, i) => sum + shares[i] * total[j], 0));
}

/** The mean in each point's band, measure and windows. Undefined for a point that the run does not cover. */
export function meanFluxes(result: Result, points: ObservedPoint[], lightCrossing: boolean): (number | undefined)[] {
  const end = lightCrossing ? lastArrival(result) : result.sampleTimes().at(-1)!,
    means = new Map<ObservedPoint, number>();
  const breaks = distinct([...resolvingTimes(result), ...linearGrid(0, end, EVEN_PANELS + 1)]);
  const nodesOf = (windows: Windows): [time: number, weight: number][] =>
    sharesOf(windows).flatMap((share, i) => {
      const [from, to] = windows[i];
      if (from === to) return [[from, share]];
      const edges = [from, ...breaks.filter((time) => time > from && time < to), to];
      return edges.slice(1).flatMap((right, panel) => {
        const width = right - edges[panel];
        return GAUSS_NODES.map((
          node,
          k,
        ): [number, number] => [edges[panel] + node * width, share * GAUSS_WEIGHTS[k] * width / (to - from)]);
      });
    });
  const covered = points.filter(({ windows }) => windowsWithin(windows, end));
  for (const own of Map.groupBy(covered, ({ band, measure }) => JSON.stringify([band, measure])).values()) {
    const { band, measure } = own[0];
    for (const point of own) {
      const nodes = nodesOf(windowsWithin(point.windows, end)!);
      const { flux } = result.lightCurve({ ...band, measure, lightCrossing, times: nodes.map(([time]) => time) });
      means.set(point, nodes.reduce((sum, [, weight], i) => sum + weight * flux[i], 0));
    }
  }
  return points.map((point) => means.get(point));
}
