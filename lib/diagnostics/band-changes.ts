/**
 * How much a change of the scenario would change the total flux in each of a run's bands. Both versions are run on the
 * grid engine.
 */
import { GRID_LEVELS } from "../engines/grid/levels.ts";
import { BeyondGrid } from "../engines/grid/march.ts";
import { GridRun } from "../engines/grid/run.ts";
import { InputError } from "../errors.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { decadeGrid, distinct, linearGrid } from "../numerics/grids.ts";
import { scratch } from "../numerics/pool.ts";
import { allFinite } from "../numerics/vectors.ts";
import type { Exposure, Windows } from "../observer/exposures.ts";
import { Passband } from "../observer/passband.ts";
import { ALL_THE_LIGHT, coverageOf, Telescope, viewsOf } from "../observer/telescope.ts";
import { bandCentre } from "../scenario/bands.ts";
import { withValue } from "../scenario/changes.ts";
import { bandsOfInterest } from "../scenario/bands-of-interest.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";

/** Both runs use the same grid level, so that most of its error cancels in their ratio. */
const LEVEL = GRID_LEVELS[0];
/** Each light curve has at most this many time bins. They follow the grid's states, which crowd where the light changes. */
const BINS = 40;
/**
 * A run with more states, such as one of a hundred pulses, is compared only up to this many, so that its warnings take
 * under a second.
 */
const MOST_STATES = 800;
/** A band is dark if its ν F_ν is under this share of the highest at lower frequencies, as beyond a cut-off. Radio bands never are. */
const DARK = 1e-7;
/** The frequencies of the spectrum that decides that, one to a decade. */
const SPECTRUM = decadeGrid(1e8, 1e28, 1);

export interface BandChange {
  name: string;
  /** The changed scenario's fluence divided by the original one's. */
  ratio: number;
  /** The largest difference between the two light curves, as a share of the higher peak. */
  largestDifference: number;
}

/** The scenario with each accelerator stopped when the run spent its energy budget, which the grid engine cannot foresee. */
function withBudgetsSpent(run: History[]): ResolvedScenario {
  return run.reduce((scenario, { segments }, b) => {
    for (const { span: { stage, start, exhausted } } of segments.toReversed()) {
      const { accelerator } = stage.given,
        path = [...b ? ["otherBlobs", b - 1] : [], "stages", stage.index, "accelerator"];
      if (accelerator?.energyBudget === undefined) continue;
      scenario = withValue(scenario, [...path, "energyBudget"], undefined);
      if (exhausted) {
        scenario = withValue(scenario, [...path, "stop"], Math.min(accelerator.stop, stage.clock.writtenTime(start)));
      }
    }
    return scenario;
  }, run[0].model.scenario);
}

/**
 * Bins of observed time from zero until the last blob's light is complete, or for `MOST_STATES` if that is sooner. Frozen
 * blobs have one instant, and a stream has even bins.
 */
function timeBins(runs: GridRun[]): { bins: Windows; whole: boolean } {
  const ends = runs.flatMap(({ model }) =>
    viewsOf([model], ALL_THE_LIGHT).map(({ completeUntil }) =>
      model.plan.stream ? coverageOf([model]).to : completeUntil
    )
  );
  const last = Math.max(0, ...ends.filter(Number.isFinite));
  const all = distinct(
    runs.flatMap(({ model: { timeline, plan: { start, stream } }, times }) =>
      stream
        ? [...linearGrid(start, start + stream.duration, 2 * BINS)]
        : timeline.spans.flatMap(({ offset }, s) =>
          Array.from(times[s], (time) => timeline.observedTime(offset + time))
        )
    ),
  ).filter((time) => time > 0 && time < last);
  const times = all.slice(0, MOST_STATES), stride = Math.max(2, Math.ceil(times.length / BINS));
  const edges = [0, ...times.filter((_, i) => (i + 1) % stride === 0), all[MOST_STATES] ?? last];
  return { bins: edges.slice(1).map((to, i) => [edges[i], to]), whole: all.length <= MOST_STATES };
}

/** The answer of `work`, or undefined if the grid engine cannot give it. */
function onGrid<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof BeyondGrid || error instanceof InputError) return undefined;
    throw error;
  }
}

export interface Comparison {
  /** What a change of the scenario does to each band. Undefined if the grid engine cannot run the changed one. */
  effectOf(change: (scenario: ResolvedScenario) => ResolvedScenario): BandChange[] | undefined;
  /** The observed time up to which the runs are compared, if that is not the whole run. */
  until?: number;
}

/**
 * Prepares comparisons with a run, in those bands of its light curves and observations that are not dark. Undefined if
 * the grid engine cannot repeat the run.
 */
export function comparisonWith(run: History[]): Comparison | undefined {
  const scenario = withBudgetsSpent(run), bands = bandsOfInterest(scenario);
  const { bins, whole } = onGrid(() => timeBins(GridRun.of(scenario, LEVEL))) ?? {};
  if (!bins) return undefined;
  const end = bins.at(-1)![1],
    telescope = new Telescope([
      ...bands.flatMap(({ band, measure }) => bins.map((bin): Exposure => ({ band, measure, windows: [bin] }))),
      ...Array.from(SPECTRUM, (at): Exposure => ({ band: { at }, measure: "energyFlux", windows: [[0, end]] })),
    ]);
  const fluxesOf = (own: ResolvedScenario): Float64Array | undefined => {
    const fluxes = onGrid(() =>
      scratch.inArena(() => telescope.fluxes(GridRun.of(own, LEVEL), { ...ALL_THE_LIGHT, incomplete: true }))
    );
    return fluxes && allFinite(fluxes) ? fluxes : undefined;
  };
  const before = fluxesOf(scenario);
  if (!before) return undefined;
  const spectrum = before.subarray(-SPECTRUM.length);
  const meanOf = (curve: Float64Array): number =>
    end ? bins.reduce((sum, [from, to], k) => sum + curve[k] * (to - from) / end, 0) : curve[0];
  const effectOf: Comparison["effectOf"] = (change) => {
    const after = fluxesOf(change(scenario));
    return after && bands.flatMap(({ name, band, measure }, b) => {
      const [old, changed] = [before, after].map((fluxes) => fluxes.subarray(b * bins.length, (b + 1) * bins.length));
      const level = Math.max(0, ...spectrum.filter((_, k) => SPECTRUM[k] < bandCentre(band)));
      const dark = DARK * level * new Passband(band, measure).fluxOfFlatSpectrum();
      if (!(Math.max(meanOf(old), meanOf(changed)) > dark)) return [];
      const largestDifference = Math.max(...old.map((flux, k) => Math.abs(changed[k] - flux))) /
        Math.max(...old, ...changed);
      return [{ name, ratio: meanOf(changed) / meanOf(old), largestDifference }];
    });
  };
  return { effectOf, until: whole ? undefined : end };
}
