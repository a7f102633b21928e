/** A fit's model along the overlays' courses, and its 68% and 95% bands. */
import { ONE_SIGMA, quantile } from "../../lib/inference/diagnostics.ts";
import type { FitLight } from "../../lib/inference/fit-light.ts";
import { type Calibration, CALIBRATION_DEFAULTS } from "../../lib/scenario/observation-calibration.ts";
import { rounded } from "../curve-data.ts";
import { calibratedLine, exposuresAlong, type Overlay } from "../overlays.ts";

/** Along an overlay's course: the lower and upper edge of the central 68%, and of the central 95%. */
export type Edges = [low68: number[], high68: number[], low95: number[], high95: number[]];

const SHARES = [...ONE_SIGMA, 0.025, 0.975];

/** Evenly spaced ones among some items, at most `count`. */
export function thinned<T>(items: T[], count: number): T[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, i) => items[Math.floor((i + 0.5) * items.length / length)]);
}

/** The bands of some draws of a curve. */
export function edgesOf(curves: number[][], digits: number): Edges {
  const sorted = curves[0].map((_, i) => new Float64Array(curves.map((curve) => curve[i])).sort());
  return SHARES.map((share) => rounded(sorted.map((own) => quantile(own, share)), digits)) as Edges;
}

/** Each overlay's calibrated line, from the light along their courses laid end to end. */
export function linesOf(
  overlays: Pick<Overlay, "set" | "binned" | "course">[],
  fluxes: Float64Array,
  calibrations: Calibration[],
): number[][] {
  let end = 0;
  return overlays.map((overlay) =>
    calibratedLine(
      overlay,
      fluxes.subarray(end, end += exposuresAlong(overlay.course).length),
      calibrations[overlay.set ?? -1] ?? CALIBRATION_DEFAULTS,
    )
  );
}

/** `light` covers the overlays' courses. `used` counts the draws at which the model is possible. */
export function bandsOf(
  light: FitLight,
  overlays: Overlay[],
  draws: number[][],
  linearised: boolean,
): { edges?: Edges[]; used: number } {
  const models = light.atDraws(
    draws,
    linearised,
    (fluxes, values) => linesOf(overlays, fluxes, light.problem.calibrationsAt(values)).flat(),
  );
  if (models.length < 2) return { used: 0 };
  let place = 0;
  const edges = overlays.map(({ line }) => {
    const from = place, to = place += line.length;
    return edgesOf(models.map((model) => model.slice(from, to)), 5);
  });
  return { edges, used: models.length };
}
