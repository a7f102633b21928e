/** One parameter's whole prior, its Gaussian factor included, as a distribution. */
import { integrate } from "../numerics/quadrature.ts";
import { boundary } from "../numerics/roots.ts";
import { sigmasFrom, valueSigmasAway } from "./gaussian-factor.ts";
import { coordinateOf, type Parameter, valueOf } from "./parameters.ts";

export interface ParameterPrior {
  /** The logarithm of the Gaussian factor's mean over the uniform or log-uniform prior. */
  logMass: number;
  /** The value below which a share of the prior lies. */
  quantile(share: number): number;
}

/** A Gaussian factor is integrated to this many σ from its mean or from the nearer bound, in this many panels. */
const REACH = 10, PANELS = 200;

export function priorOf(parameter: Parameter): ParameterPrior {
  const { gaussian, from, to } = parameter;
  if (!gaussian) return { logMass: 0, quantile: (share) => valueOf(parameter, share) };
  const within = (value: number): number => Math.max(from, Math.min(to, value));
  const nearest = sigmasFrom(gaussian, within(gaussian.mean));
  // Where the factor has fallen as far as it does at REACH σ from a mean that lies within the bounds.
  const [start, end] = [-1, 1].map((side) =>
    coordinateOf(parameter, within(valueSigmasAway(gaussian, side * Math.hypot(nearest, REACH))))
  );
  const edge = (panel: number): number => start + (end - start) * panel / PANELS;
  const density = (at: number): number =>
    Math.exp((nearest ** 2 - sigmasFrom(gaussian, valueOf(parameter, at)) ** 2) / 2);
  const below = [0];
  for (let k = 0; k < PANELS; k++) below.push(below[k] + integrate(density, edge(k), edge(k + 1)));
  return {
    logMass: Math.log(below[PANELS]) - nearest ** 2 / 2,
    quantile(share): number {
      const mass = share * below[PANELS], k = Math.max(0, below.findIndex((sum) => sum >= mass) - 1);
      const isShort = (at: number): boolean => below[k] + integrate(density, edge(k), at) < mass;
      return valueOf(parameter, boundary(isShort, edge(k), edge(k + 1)));
    },
  };
}
