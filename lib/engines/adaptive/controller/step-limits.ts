/** Limits on time steps that are known before a step is taken. */
import type { Model } from "../../../blob/model.ts";
import type { Span } from "../../../blob/span.ts";
import type { State } from "../history/state.ts";
import { countsBetween } from "../../../numerics/cells.ts";
import { linearGrid } from "../../../numerics/grids.ts";
import { SPEED_OF_LIGHT } from "../../../physics/constants.ts";
import { processesOf } from "../../../processes/list.ts";
import { coolingSpeed } from "../../../processes/rates.ts";
import { extremeOf, type Factor, stepNearPulses } from "../../../scenario/profile.ts";
import { hasSharpTop, significantRange } from "../solvers/characteristics/mesh.ts";
import type { CoupledZones } from "../solvers/coupled-zones.ts";
import { FIRST_STEP, OUTFLOW, PROBES, SUBSTEPS } from "../tuning.ts";

/** The shortest first step, as a share of the span. */
const SHORTEST = 1e-18;

function relativeChange(a: number, b: number, floor: number): number {
  return Math.abs(a - b) / (Math.max(a, b) + floor) || 0;
}

/** A quantity that the scenario gives in time, and the level below which it has faded and its changes do not count. */
type Prescribed = { at(time: number): number; floor: number };

export class StepLimits {
  readonly #model: Model;
  readonly #span: Span;
  /** The prescribed quantities that set the rates and the light, each with the power of it that they follow. */
  readonly #drivers: (Prescribed & { power: number })[];
  /** The profiles that are not linear in blob time between breakpoints. */
  readonly #curved: Prescribed[];
  /** The longest step from a time that cannot pass over a pulse. */
  readonly longestStep: (time: number) => number;

  constructor({ model, span }: CoupledZones) {
    [this.#model, this.#span] = [model, span];
    this.longestStep = stepNearPulses(span.pulses);
    const withFloor = (factor: Factor): Prescribed => (
      { at: factor.at, floor: PROBES.faded * extremeOf(factor, span.duration, -1).value }
    );
    const changing = (factor: Factor | undefined, power: number): (Prescribed & { power: number })[] =>
      factor && factor.constant === undefined ? [{ ...withFloor(factor), power }] : [];
    this.#drivers = [
      ...changing(span.acceleration, 1),
      // Losses go as B², and the observed light at least as δ⁴, which the states must follow and the solver need not.
      ...changing(span.fieldFactor, 2),
      ...changing(span.dopplerFactor, 2),
      ...processesOf(model).flatMap(({ strength }) =>
        strength
          ? [{ at: (time: number) => strength(span, time), floor: PROBES.faded * strength(span, 0), power: 1 }]
          : []
      ),
    ];
    const { clock } = span.stage, warped = !clock.even && !clock.writesBlobTime;
    this.#curved = span.changing.filter((factor) => factor.pulses.length || factor.knotPhase || warped).map(withFloor);
  }

  /** The largest change of a logarithm that the timeline itself makes in a rate between two times. */
  imposedChange(from: number, to: number): number {
    const span = this.#span, growth = Math.log(span.radius(to) / span.radius(from));
    return this.#drivers.reduce(
      (most, { at, floor, power }) => Math.max(most, power * relativeChange(at(from), at(to), floor)),
      growth * Math.max(1, 2 * (span.stage.expansion?.fieldIndex ?? 0)),
    );
  }

  /** How many substeps an interval needs, so that straight lines follow each curved profile. */
  stepsForCurves(from: number, to: number): number {
    let bend = 0;
    for (const { at, floor } of this.#curved) {
      const values = [0, 0.25, 0.5, 0.75, 1].map((share) => at(from + share * (to - from)));
      // Measuring each half's bend, a quarter of the whole interval's, also finds a curve that has an inflection.
      for (const i of [1, 3]) {
        bend = Math.max(bend, 2 * Math.abs(values[i - 1] - 2 * values[i] + values[i + 1]) / (values[i] + floor) || 0);
      }
    }
    return Math.sqrt(bend / (SUBSTEPS.bend * this.#model.resolution.target));
  }

  /** The longest first step, up to `most`, in which the prescribed conditions change by less than `change`. */
  #quietStep(most: number, change: number): number {
    const span = this.#span;
    let step = Math.min(most, this.longestStep(0) / 4);
    while (step > SHORTEST * span.duration && this.imposedChange(0, step) > change) step /= 2;
    return step;
  }

  /** A span's first step: short against every process, because the first few states cannot be checked. */
  firstStep(state: State, injected: CoupledZones["injected"]): number {
    const span = this.#span, { target } = this.#model.resolution, gains = span.gains(0);
    if (span.offset === 0 && this.#model.timeline.shoneBefore && !span.expanding) {
      // The processes balance, so only the timeline can change anything.
      let step = this.#quietStep(target * span.duration, target / 4);
      const power = (time: number): number => span.injectedPower(time);
      while (step > SHORTEST * span.duration && relativeChange(power(0), power(step), 0) > target / 40) step /= 2;
      return Math.min(step, FIRST_STEP.filling * span.duration * (span.injections.length ? 5 : target));
    }
    const energies = [...injected, ...span.zones.map((zone) => state.cells(zone))]
      .flatMap(({ edges }) => edges.length ? [edges[0], edges.at(-1)!] : []);
    // Kinetic photons respond to a switch within their escape time.
    const crossings = state.packed.photons
      ? span.zones.map((zone) => SPEED_OF_LIGHT / span.geometry(zone, 0).radius)
      : [];
    let fastest = FIRST_STEP.photonEscapeWeight * Math.max(0, ...crossings);
    for (const zone of span.zones) {
      const rates = state.rates(zone);
      for (const x of energies) {
        const escape = span.escapeRate(zone, 0) * Math.exp(-span.escapeIndex(zone) * x);
        const gain = rates.gain * (gains.systematic(x) + FIRST_STEP.diffusionWeight * gains.diffusion(x));
        fastest = Math.max(fastest, coolingSpeed(rates, x, Math.exp(x)), escape, gain);
      }
    }
    // An outflow starts to fill the blob only at a stage's start. In later spans it just continues.
    const filling = span.injections.length || (span.start === 0 && state.cells("accelerator").counts.length);
    const share = filling ? FIRST_STEP.filling : 1;
    const step = this.#quietStep(Math.min(share * target * span.duration, 2 * target / fastest), 2 * target);
    return Math.max(step, SHORTEST * span.duration);
  }
}

/** The largest share of the blob's electrons in any bin that the present outflow would have supplied since the span began. */
function suppliedShare(state: State): number {
  const { span } = state, cells = state.cells("accelerator");
  const [first, end] = significantRange(cells, OUTFLOW.significant);
  const top = cells.edges[end], bins = Math.ceil((top - cells.edges[first]) / OUTFLOW.bin);
  const bounds = linearGrid(top - bins * OUTFLOW.bin, top, bins + 1), held = countsBetween(state.cells("blob"), bounds);
  const escaped = span.escapeRate("accelerator", 0) * state.time, index = span.escapeIndex("accelerator");
  return countsBetween(cells, bounds).reduce(
    (most, count, i) => Math.max(most, count && count * escaped * Math.exp(-index * bounds[i + 1]) / held[i]),
    0,
  );
}

/**
 * How many substeps an interval needs, in which the accelerator changes by `change` e-folds. Simpson's rule carries a
 * large change into the blob, unless the blob cools or empties so fast that it shows only the latest outflow.
 */
export function stepsForOutflow(earlier: State, state: State, change: number): number {
  const { span, time } = state, { stepChange } = state.model.resolution, cells = state.cells("accelerator");
  const { accelerator } = span.stage.given, duration = time - earlier.time;
  if (!cells.counts.length || !accelerator?.escape) return change / (OUTFLOW.change.smooth * stepChange);
  const rates = state.rates("blob"), index = span.escapeIndex("blob");
  const response = significantRange(cells, OUTFLOW.significant).map((i) => cells.edges[i]).map((x) =>
    OUTFLOW.lightPerCooling * coolingSpeed(rates, x, Math.exp(x)) + span.escapeRate("blob", time) * Math.exp(-index * x)
  );
  const shift = Math.abs(cells.edges.at(-1)! - (earlier.cells("accelerator").edges.at(-1) ?? 0));
  // Once diffusion has stopped, cooling sharpens what it had smoothed.
  const smooth = accelerator.diffusion && (span.acceleration || !hasSharpTop(cells));
  // A sharp outflow's error goes as the square of the step, and as the share that it supplies.
  const weight = smooth ? 0 : Math.sqrt(Math.min(1, suppliedShare(state)));
  return Math.max(
    change / OUTFLOW.change.smooth / stepChange,
    Math.min(change, Math.max(...response) * duration / OUTFLOW.responseTimes) / (smooth ? OUTFLOW.smoothSlack : 1) /
      stepChange,
    weight * change / OUTFLOW.change.sharp / stepChange,
    weight * Math.min(OUTFLOW.edge.mostSteps, shift / (OUTFLOW.edge.shift * stepChange)),
  );
}
