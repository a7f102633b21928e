/** The Gaussian by which `mean` and `sigma` multiply a prior. */
import { parseQuantity } from "../physics/units.ts";
import { need } from "../scenario/need.ts";

/** A Gaussian in a number, or with `dex` in its decimal logarithm, of which `sigma` is then the width. */
export interface Gaussian {
  mean: number;
  sigma: number;
  dex?: boolean;
}

/** Reads a value that was written for some key. Errors start with `where`. */
export type Reader = (value: unknown, where: string) => number;

/** `readSpread` is for a difference of two values. */
export function readGaussian(
  given: { mean?: unknown; sigma?: unknown },
  where: string,
  read: Reader,
  readSpread: Reader = read,
): Gaussian | undefined {
  need((given.mean === undefined) === (given.sigma === undefined), where, "expected both mean and sigma, or neither");
  if (given.mean === undefined) return undefined;
  const mean = read(given.mean, `${where}.mean`), [, decades] = /^(.*)dex\s*$/.exec(String(given.sigma)) ?? [];
  const dex = decades !== undefined, name = `${where}.sigma`;
  const sigma = dex ? parseQuantity(name, decades, "number") : readSpread(given.sigma, name);
  need(sigma > 0, name, `expected more than 0; found ${sigma}`);
  need(!dex || mean > 0, `${where}.mean`, `a sigma in dex needs a positive mean; found ${mean}`);
  return { mean, sigma, dex };
}

/** How many σ a value lies above the mean. */
export function sigmasFrom({ mean, sigma, dex }: Gaussian, value: number): number {
  return (dex ? Math.log10(value / mean) : value - mean) / sigma;
}

export function valueSigmasAway({ mean, sigma, dex }: Gaussian, sigmas: number): number {
  return dex ? mean * 10 ** (sigmas * sigma) : mean + sigmas * sigma;
}
