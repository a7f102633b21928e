/**
 * How a blob's light responds to the knots of the flickers in its stages, by finite differences. A zone forgets within a
 * few escape and light-crossing times, so knots that lie further apart than that are moved together in one run, and each
 * datum's change is put down to the last of them before it. How long the zone remembers is read off the differences
 * themselves.
 */
import { buildModels } from "../../blob/model.ts";
import { countAtMost } from "../../numerics/grids.ts";
import { RowBuilder, type SparseRow } from "../../numerics/sparse.ts";
import { type Exposure, sharedWindows } from "../../observer/exposures.ts";
import { ALL_THE_LIGHT, coverageOf, totalOf } from "../../observer/telescope.ts";
import { ForwardModel } from "../../results/forward-model.ts";
import type { Problem } from "../problem.ts";
import { type Driver, observedKnotTimes, observedStep } from "./drivers.ts";

/**
 * A knot is moved by this much, up and down in turn. The differences then err by about 1% to either side, and the grid
 * engine's small jumps, of 1e-4 of the light, by less.
 */
const DIFFERENCE = 0.02;
/** A window that spans more than this many steps is measured in pieces, so that it needs no more runs than an instant. */
const PIECE_STEPS = 4;
/** The cubics between states let a knot act on the light of up to this many steps before it. */
const LOOKAHEAD = 2;
/**
 * A knot is forgotten once its effect is below the first share of the strongest knot's, or moves all the light by less
 * than the second number times its own change.
 */
const FORGOTTEN = 0.01, UNSEEN = 1e-4;
/** This many more knots than are remembered lie between two that move together, which shows that they are enough. */
const SPARE = 2;

export interface ZoneResponse {
  /** For each blob that has such a flicker, by its index: ∂ ln flux / ∂ knots in each exposure. */
  slopes: Map<number, SparseRow[]>;
  /** For each flicker: how many knots apart those were that moved together, and how many would have been enough. */
  strides: number[];
  enough: number[];
}

/** A part of an exposure's windows. */
interface Piece {
  exposure: number;
  window: [from: number, to: number];
  share: number;
}

/** The slopes of one flicker: for each piece, by the knots from `first` on. */
type PieceSlopes = { first: number; values: number[] }[];

export class ZoneProbe {
  readonly #problem: Problem;
  readonly #pieces: Piece[];
  readonly #model: ForwardModel;

  constructor(problem: Problem) {
    const { drivers, exposures, parameters } = this.#problem = problem;
    const start = problem.scenarioAt(parameters.map(({ start }) => start)), models = buildModels(start);
    const longest = PIECE_STEPS * Math.min(...drivers.inZones.map((driver) => observedStep(driver, models)));
    const coverage = coverageOf(models);
    this.#pieces = exposures.flatMap(({ windows }, exposure) =>
      sharedWindows(windows, coverage).flatMap(([from, to, share]) => {
        // Before time zero nothing changes, so all of that is one piece.
        const begin = Math.max(from, Math.min(to, 0)), count = Math.max(1, Math.ceil((to - begin) / longest));
        const edges = Array.from({ length: count + 1 }, (_, k) => k ? begin + (to - begin) * k / count : from);
        return edges.slice(1).map((end, k): Piece => (
          { exposure, window: [edges[k], end], share: share * (to > from ? (end - edges[k]) / (to - from) : 1) }
        ));
      })
    );
    const pieces = this.#pieces.map(({ exposure, window }): Exposure => ({
      ...exposures[exposure],
      windows: [window],
    }));
    this.#model = new ForwardModel(pieces, problem.epoch, { ...ALL_THE_LIGHT, incomplete: true });
  }

  /** The response at some values with their knots. With `longest`, a stride grows until it is enough or that long. */
  responseAt(values: number[], strides: number[], longest?: number): ZoneResponse {
    const problem = this.#problem, { drivers, exposures, parameters } = problem, pieces = this.#pieces;
    const scenario = problem.scenarioAt(values), models = buildModels(scenario);
    // The coarsest level serves for any, because an error of the slopes changes the best knots' χ² only in second order.
    const light = this.#model.light(scenario, 0), total = totalOf(light);
    const delay = this.#model.delayOf(scenario);

    const slopesOf = ({ blob, places }: Driver, lasts: number[], stride: number): PieceSlopes => {
      const slopes = lasts.map((last) => ({ first: Math.max(0, last - stride + 1), values: [] as number[] }));
      for (let group = 0; group < stride; group++) {
        const moved = values.slice(), step = group % 2 ? DIFFERENCE : -DIFFERENCE;
        for (let k = group; k < places.length; k += stride) moved[parameters.length + places[k]] += step;
        const { fluxes } = this.#model.light(problem.scenarioAt(moved), 0).blobs[blob];
        slopes.forEach(({ first, values }, p) => {
          const offset = (group - first % stride + stride) % stride;
          if (first + offset <= lasts[p]) values[offset] = (fluxes[p] - light.blobs[blob].fluxes[p]) / step;
        });
      }
      return slopes;
    };
    const memoryOf = (slopes: PieceSlopes): number =>
      slopes.reduce((most, { values }, p) => {
        const strongest = values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
        const oldest = values.findIndex((slope) =>
          Math.abs(slope) > Math.max(FORGOTTEN * strongest, UNSEEN * total[p])
        );
        return oldest < 0 ? most : Math.max(most, values.length - oldest);
      }, 1);

    const measured = drivers.inZones.map((driver, d) => {
      const { length } = driver.places, times = observedKnotTimes(driver, models);
      // Every blob of a stream repeats its stages' flicker, so every datum depends on all its knots.
      const streams = Boolean(models[driver.blob].plan.stream),
        most = streams ? length : Math.min(length, longest ?? strides[d]);
      const lasts = pieces.map(({ window: [, to] }) =>
        streams ? length - 1 : Math.min(length - 1, countAtMost(times, to - delay) - 1 + LOOKAHEAD)
      );
      for (let stride = streams ? length : Math.min(most, strides[d]);; stride = Math.min(most, 2 * stride)) {
        const slopes = slopesOf(driver, lasts, stride), memory = memoryOf(slopes);
        if (memory < stride || stride === most) return { driver, slopes, stride, enough: memory + SPARE };
      }
    });

    const row = new RowBuilder(drivers.size), piecesOf = Map.groupBy(pieces.keys(), (p) => pieces[p].exposure);
    const slopes = [...Map.groupBy(measured, ({ driver }) => driver.blob)].map(([blob, own]): [number, SparseRow[]] => [
      blob,
      exposures.map((_, exposure) => {
        const parts = piecesOf.get(exposure)!;
        const flux = parts.reduce((sum, p) => sum + pieces[p].share * light.blobs[blob].fluxes[p], 0);
        for (const { driver: { places }, slopes } of flux > 0 ? own : []) {
          for (const p of parts) {
            slopes[p].values.forEach((slope, k) =>
              row.add(places[slopes[p].first + k], pieces[p].share * slope / flux)
            );
          }
        }
        return row.take();
      }),
    ]);
    return {
      slopes: new Map(slopes),
      strides: measured.map(({ stride }) => stride),
      enough: measured.map(({ enough }) => enough),
    };
  }
}
