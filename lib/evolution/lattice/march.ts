/** One span of a lattice run, state by state, with the losses on the zones' own light corrected a fixed number of times. */
import type { Span } from "../../blob/span.ts";
import { Emitter } from "../../emission/emitter.ts";
import { scratch } from "../../numerics/pool.ts";
import { addScaled } from "../../numerics/vectors.ts";
import { REST_ENERGY } from "../../physics/constants.ts";
import { processesOf } from "../../processes/list.ts";
import type { LatticeLevel } from "../../scenario/resolution.ts";
import type { LatticeElectrons, LatticeZones, Tables } from "../../solvers/lattice/lattice-zones.ts";
import { parcelNodes } from "../../solvers/lattice/parcels.ts";

/** The light of each of a span's zones at one time. */
export interface LatticeState {
  emitters: Emitter[];
}

/** The run is one that only the general engine can do. */
export class BeyondLattice extends Error {}

interface Marched extends LatticeState {
  time: number;
  electrons: LatticeElectrons;
  /** The losses on each zone's own light, and with the prescribed ones, where there are any. */
  own?: Float64Array[];
  tables?: Tables;
}

/** A steady state's losses are settled to this share, below which their jumps do not show in χ². */
const SETTLED = 1e-6, MOST_PASSES = 40;
/** The lattice only estimates the energy gained, so it gives way once that is this share of a budget. */
const NEAR_BUDGET = 0.7;
/** Electrons have reached the top of the grid once it has this share of the accelerator's largest γ² weight. */
const REACHED = 1e-5;

function emittersOf({ model, span, lattice }: LatticeZones, electrons: LatticeElectrons, time: number): Emitter[] {
  return span.zones.map((zone, z) => {
    const nodes = Array.isArray(electrons)
      ? lattice.nodes(electrons[z])
      : z
      ? lattice.nodes(new Float64Array())
      : parcelNodes(electrons);
    return new Emitter(nodes, span.geometry(zone, time), model.resolution.seedSpacing);
  });
}

/** Each zone's losses on its own light at the lattice's edges, if the stage has any on. */
function ownLosses(solver: LatticeZones, emitters: Emitter[]): Float64Array[] | undefined {
  const acting = processesOf(solver.model).filter((process) =>
    process.ownLoss && process.cools(solver.span.stage.given.cooling)
  );
  if (!acting.length) return undefined;
  return emitters.map((emitter) => {
    const sum = scratch.doubles(solver.cells + 1);
    for (const process of acting) solver.addAtEdges(sum, process.ownLoss!(emitter), 1);
    return sum;
  });
}

function tablesOf(time: number, own?: Float64Array[], prescribed?: Float64Array[]): Tables | undefined {
  if (!own || !prescribed) return (own ?? prescribed) && { time, losses: (own ?? prescribed)! };
  const losses = own.map((table) => scratch.copy(table));
  losses.forEach((sum, z) => addScaled(sum, prescribed[z], 1));
  return { time, losses };
}

/**
 * Newton's step from the losses `guessed` toward those `found`. Stronger losses weaken the light that causes them, by
 * the share of the cooling that is theirs, in the electrons that cool within the time `settling`. The step is in the
 * logarithm where that share is large, and there takes the geometric mean.
 */
function corrected(
  solver: LatticeZones,
  state: Marched,
  guessed: Float64Array[],
  found: Float64Array[],
  settling: number,
): Float64Array[] {
  const { span, cells, lattice: { floor, width } } = solver;
  return guessed.map((guess, z) => {
    const { lnGamma, inverse, counts } = state.emitters[z].nodes.points,
      all = state.tables!.losses[z],
      uniform = solver.uniformLoss(z, state.time);
    const slow = 1 / settling + span.escapeRate(span.zones[z], state.time), better = scratch.doubles(cells + 1);
    let power = 0, response = 0;
    for (let k = 0; k < counts.length; k++) {
      const at = Math.max(0, (lnGamma[k] - floor) / width), i = Math.min(at | 0, cells - 1), u = inverse[k];
      const mix = (table: Float64Array): number => table[i] + (at - i) * (table[i + 1] - table[i]);
      const weight = Math.abs(counts[k]) / (u * u), guessed = mix(guess), own = (guessed + mix(found[z])) / 2;
      power += weight;
      response += weight * own / (Math.abs(mix(all) - guessed) + own + uniform + slow * u);
    }
    const share = response / power || 0;
    for (let i = 0; i <= cells; i++) {
      const from = guess[i], to = Math.max(0, found[z][i]), mean = Math.sqrt(from * to);
      better[i] = to + 2 * share / (1 + share) * (mean - to);
    }
    return better;
  });
}

export class SpanMarch {
  /** An estimate of the energy that the stage's accelerator has given so far, in erg. */
  gained: number;
  readonly #solver: LatticeZones;
  readonly #times: Float64Array;
  readonly #level: LatticeLevel;
  readonly #states: Marched[];

  constructor(
    solver: LatticeZones,
    times: Float64Array,
    level: LatticeLevel,
    electrons: LatticeElectrons,
    gained: number,
  ) {
    [this.#solver, this.#times, this.#level, this.gained] = [solver, times, level, gained];
    const emitters = emittersOf(solver, electrons, 0), own = ownLosses(solver, emitters);
    this.#states = [{ time: 0, electrons, emitters, own, tables: tablesOf(0, own, solver.prescribedLosses(0)) }];
  }

  /** The moments that a held span keeps for ever. */
  static steady(solver: LatticeZones): Float64Array[] {
    const prescribed = solver.prescribedLosses(0);
    for (let pass = 0, own: Float64Array[] | undefined;; pass++) {
      const tables = tablesOf(0, own, prescribed), moments = solver.steady(tables ? [tables] : []);
      const emitters = emittersOf(solver, moments, 0), found = ownLosses(solver, emitters), guessed = own;
      const near = (table: Float64Array, z: number): boolean =>
        table.every((loss, i) => Math.abs(loss - found![z][i]) <= SETTLED * loss);
      if (!found || pass === MOST_PASSES || guessed?.every(near)) return moments;
      own = guessed
        ? corrected(solver, { time: 0, electrons: moments, emitters, tables }, guessed, found, Infinity)
        : found;
    }
  }

  get span(): Span {
    return this.#solver.span;
  }

  /** The last two states' tables and a later one, for the losses in between. */
  #through(last: number, later?: Tables): Tables[] {
    return later ? [...this.#states.slice(Math.max(0, last - 1), last + 1).map(({ tables }) => tables!), later] : [];
  }

  /** The losses at a time if they go on as over the last step, which a rise follows as an exponential up to a factor of 3. */
  #extrapolated(time: number): Float64Array[] | undefined {
    const last = this.#states.at(-1)!,
      before = this.#states.at(-2) ?? last,
      ratio = (time - last.time) / (last.time - before.time || 1);
    return last.own?.map((now, z) => {
      const guess = scratch.doubles(now.length), earlier = before.own![z];
      for (let i = 0; i < guess.length; i++) {
        const change = Math.max(-1, Math.min(1, 2 * ratio * (now[i] - earlier[i]) / (now[i] + earlier[i]) || 0));
        guess[i] = now[i] * (2 + change) / (2 - change);
      }
      return guess;
    });
  }

  /** Hands the run to the general engine if the accelerator nears its budget or the top of the grid. */
  #watch({ electrons, time }: Marched, step: number): void {
    if (!Array.isArray(electrons)) return;
    const [, moments] = electrons;
    const { span, model, cells, lattice: { edges, excess, width } } = this.#solver, gains = span.gains(time);
    const { energyBudget = Infinity, diffusion } = span.stage.given.accelerator!;
    let power = 0, heaviest = 0;
    for (let i = 0; i < cells; i++) heaviest = Math.max(heaviest, moments[2 * i] * excess[i + 1] ** 2);
    for (let i = 0; energyBudget < Infinity && i < cells; i++) {
      const x = edges[i] + width / 2;
      power += moments[2 * i] * Math.exp(x) *
        (gains.systematic(x) + (2 + (diffusion?.index ?? 0)) * gains.diffusion(x));
    }
    this.gained += REST_ENERGY * power * span.acceleration!.at(time) * step;
    const top = Math.floor((model.ceiling - edges[0]) / width) - 1;
    if (this.gained >= NEAR_BUDGET * energyBudget || moments[2 * top] * excess[top] ** 2 > REACHED * heaviest) {
      throw new BeyondLattice();
    }
  }

  #step(): void {
    const solver = this.#solver, states = this.#states, last = states.at(-1)!, time = this.#times[states.length];
    const prescribed = solver.prescribedLosses(time), { steps, passes } = this.#level;
    let own = this.#extrapolated(time), state: Marched;
    for (let pass = 1;; pass++) {
      const tables = tablesOf(time, own, prescribed);
      const electrons = solver.advance(
        last.electrons,
        last.time,
        time,
        steps,
        this.#through(states.length - 1, tables),
      );
      state = { time, electrons, emitters: emittersOf(solver, electrons, time), tables };
      if (!own) break;
      // The losses at a step's end act on about a third of it.
      own = corrected(solver, state, own, ownLosses(solver, state.emitters)!, (time - last.time) / 3);
      if (pass === passes) break;
    }
    states.push({ ...state, own, tables: tablesOf(time, own, prescribed) });
    if (solver.span.acceleration && last.time < solver.span.duration) {
      this.#watch(state, Math.min(time, solver.span.duration) - last.time);
    }
  }

  state(index: number): LatticeState {
    while (this.#states.length <= index) this.#step();
    return this.#states[index];
  }

  /** The electrons at the span's end, which lies between two states. */
  atEnd(): LatticeElectrons {
    const { duration } = this.span, last = this.#times.findLastIndex((time) => time <= duration);
    this.state(last + 1);
    const { electrons, time } = this.#states[last], tables = this.#through(last, this.#states[last + 1].tables);
    return this.#solver.advance(electrons, time, duration, this.#level.steps, tables);
  }
}
