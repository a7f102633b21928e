/** The shapes of electron spectra, and their counts in cells of ln γ. */
import { InputError } from "../errors.ts";
import type { Cells } from "../numerics/cells.ts";
import { distinct, linearGrid } from "../numerics/grids.ts";
import { interpolateLogLog } from "../numerics/interpolation.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../numerics/quadrature.ts";
import type { ElectronSpectrum } from "./types.ts";

/** The width in ln γ of a spectrum of one energy. */
export const NARROWEST = 1e-6;

/** The Lorentz factors between which the spectrum is defined. */
export function gammaRange(spectrum: ElectronSpectrum<number>): [number, number] {
  if (spectrum.shape !== "table") return [spectrum.gammaMin, spectrum.gammaMax];
  const { points, gammaMin = 1, gammaMax = Infinity } = spectrum;
  return [Math.max(gammaMin, points[0][0]), Math.min(gammaMax, points.at(-1)![0])];
}

/** The logarithm of the unscaled number per unit γ, against ln γ. Logarithms keep steep shapes from overflowing. */
export function logShape(spectrum: ElectronSpectrum<number>): (lnGamma: number) => number {
  switch (spectrum.shape) {
    case "powerLaw":
      return (x) => -spectrum.index * x;
    case "cutoffPowerLaw": {
      const { index, gammaCut, sharpness = 1 } = spectrum;
      return (x) => -index * x - (Math.exp(x) / gammaCut) ** sharpness / sharpness;
    }
    case "brokenPowerLaw": {
      const knee = Math.log(spectrum.gammaBreak);
      return (x) => -(x < knee ? spectrum.index : spectrum.highIndex) * (x - knee);
    }
    case "table": {
      const gammas = Float64Array.from(spectrum.points, ([gamma]) => gamma),
        densities = spectrum.points.map(([, density]) => density);
      return (x) => Math.log(interpolateLogLog(gammas, densities, Math.exp(x)));
    }
    default: {
      const { shape, index, curvature, gammaPivot } = spectrum, pivot = Math.log(gammaPivot);
      return (x) =>
        -(index + (shape === "logParabola" || x > pivot ? curvature * (x - pivot) / Math.LN10 : 0)) * (x - pivot);
    }
  }
}

/** The Lorentz factors at which the spectrum's slope jumps. */
export function kinksOf(spectrum: ElectronSpectrum<number>): number[] {
  if (spectrum.shape === "table") return spectrum.points.map(([gamma]) => gamma);
  return spectrum.shape === "brokenPowerLaw" ? [spectrum.gammaBreak] : [];
}

export function noElectrons({ shape }: ElectronSpectrum<number>): InputError {
  return new InputError(`The ${shape} spectrum holds no electrons between its gammaMin and gammaMax.`);
}

/** The spectrum as cells no wider than `width`, narrower where it is steep, that hold one electron in all. */
export function spectrumCells(spectrum: ElectronSpectrum<number>, width: number): Cells {
  const [low, high] = gammaRange(spectrum).map(Math.log);
  if (high - low < NARROWEST) return { edges: Float64Array.of(low, low + NARROWEST), counts: Float64Array.of(1) };
  const shape = logShape(spectrum), step = Math.min(width, (high - low) / 6);
  const kinks = kinksOf(spectrum).map(Math.log).filter((x) => x > low + 1e-9 && x < high - 1e-9);
  const knots = distinct([low, ...kinks, high]), even = [low];
  for (let i = 1; i < knots.length; i++) {
    const grid = linearGrid(knots[i - 1], knots[i], Math.ceil((knots[i] - knots[i - 1]) / step) + 1);
    for (const x of grid.subarray(1)) even.push(x);
  }

  const heights = even.map((x) => shape(x) + x), top = heights.reduce((a, b) => Math.max(a, b));
  const edges = [low];
  const divide = (a: number, b: number, atA: number, atB: number): void => {
    const middle = (a + b) / 2, change = Math.abs(atA - atB), highest = Math.max(atA, atB);
    const allowed = 8 * width * (1 + (top - highest) / 4);
    if (!(change > allowed && change < Infinity) || highest < top - 40 || b - a < NARROWEST) return void edges.push(b);
    divide(a, middle, atA, shape(middle) + middle);
    divide(middle, b, shape(middle) + middle, atB);
  };
  for (let i = 1; i < even.length; i++) divide(even[i - 1], even[i], heights[i - 1], heights[i]);

  const counts = new Float64Array(edges.length - 1).map((_, i) => {
    const span = edges[i + 1] - edges[i];
    return GAUSS_NODES.reduce((sum, node, k) => {
      const x = edges[i] + node * span;
      return sum + GAUSS_WEIGHTS[k] * span * Math.exp(shape(x) + x - top);
    }, 0);
  });
  const total = counts.reduce((sum, count) => sum + count);
  if (!(total > 0 && total < Infinity)) throw noElectrons(spectrum);
  return { edges: Float64Array.from(edges), counts: counts.map((count) => count / total) };
}
