/** All the light of a finished run in given exposures, at the run's own accuracy. */
import { evolutionOf } from "../engines/adaptive/history/evolution.ts";
import { ALL_THE_LIGHT, coverageOf, Telescope } from "../observer/telescope.ts";
import { type Coverage, covers, type Exposure } from "../observer/exposures.ts";
import { type Result, runOf } from "./result.ts";

/** The observed times between which a run's light is complete. */
export function coverageOfResult(result: Result): Coverage {
  return coverageOf(runOf(result).map(({ model }) => model));
}

/** The flux in each exposure, with light crossing. It is undefined where the exposure's windows lie outside `coverage`. */
export function fullFluxes(
  result: Result,
  exposures: Exposure[],
  coverage: Coverage = coverageOfResult(result),
): (number | undefined)[] {
  const fluxes = new Array<number | undefined>(exposures.length).fill(undefined);
  const covered = [...exposures.keys()].filter((i) => covers(coverage, exposures[i].windows));
  const receiver = { ...ALL_THE_LIGHT, incomplete: coverage.to > coverageOfResult(result).to };
  new Telescope(covered.map((i) => exposures[i])).fluxes(runOf(result).map(evolutionOf), receiver)
    .forEach((flux, k) => fluxes[covered[k]] = flux);
  return fluxes;
}
