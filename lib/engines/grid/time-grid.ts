/**
 * The times of a grid run's states. They follow from the timeline alone, and move continuously with every parameter:
 * each step is a continuous function of the time, and the last ones pass the span's end and do not land on it.
 */
import type { Model } from "../../blob/model.ts";
import type { Span } from "../../blob/span.ts";
import { IntervalIndex } from "../../numerics/interval-index.ts";
import { SPEED_OF_LIGHT } from "../../physics/constants.ts";
import { coolingSpeed, ratesAt } from "../../processes/rates.ts";
import type { PulseScale } from "../../scenario/profile.ts";
import { STEP_SHARES as STEP } from "./levels.ts";
import { BeyondGrid } from "./march.ts";

/**
 * A pulse's core extends `CORE` of its timescales to either side of its centre. A Gaussian's timescale is
 * `GAUSSIAN_SCALE` times its width.
 */
const CORE = 2, GAUSSIAN_SCALE = 0.68;
/** Accelerated electrons reach all energies within this many acceleration times, in each of which γ grows by e. */
const FRONT = 10;
/** A cubic needs this many states past a time to be centred on it, and one more if it may start at a flicker's knot. */
const BEYOND = 2;
/** More states than this would take a likelihood over a second. */
const MOST_STATES = 20_000;
/** A profile with more points than this traces a smooth curve, and needs no state at each of them. */
const FEW_CORNERS = 8;
/** Each round of the search for a step that ends on a knot leaves under half of the miss, if δ changes less than 2-fold. */
const PHASE_ROUNDS = 4;

/** What bounds a run's fastest cooling. */
export interface Fastest {
  /** The electrons' highest ln γ. */
  top: number;
  /** The ratio of the initial electrons' Compton losses to their synchrotron losses, in the Thomson limit. */
  dominance: number;
}

/** How large a jump the timeline makes at a span's start, from 0 for none to 1 for a term that is switched on or off. */
function jumpAt(span: Span, before: Span | undefined, { timeline, plan }: Model): number {
  if (!before && timeline.shoneBefore) return 0;
  if (before ? before.stage !== span.stage : plan.blob.electrons) return 1;
  const end = before?.duration ?? 0,
    change = (a: number, b: number, most = Math.max(a, b)): number => Math.abs(a - b) / most || 0;
  // A jump in a pulse's far tail counts as small, even if the profile was zero before it.
  const peak = span.pulses.reduce(
    (most, { time }) => Math.max(most, span.injectedPower(Math.max(0, time))),
    span.injectedPower(0),
  );
  const supplied = before?.injectedPower(end) ?? 0;
  return Math.max(
    change(span.injectedPower(0), supplied, Math.max(peak, supplied)),
    before && before.injections.length !== span.injections.length ? 1 : 0,
    before ? change(span.acceleration?.at(0) ?? 0, before.acceleration?.at(end) ?? 0) : 0,
    before ? change(span.fieldFactor.at(0), before.fieldFactor.at(end)) : 0,
    before ? change(span.doppler(0), before.doppler(end)) : 0,
  );
}

/**
 * The cooling time of the fastest electrons, if the span starts with electrons that have not yet cooled at this rate,
 * and so give a brief flash.
 */
function flashAt(span: Span, before: Span | undefined, model: Model, { top, dominance }: Fastest): number {
  const rateOf = (own: Span, time: number): number =>
    coolingSpeed(ratesAt(model, { span: own, zone: "blob", time }), top, Math.exp(top));
  if (!before) {
    return model.plan.blob.electrons && !model.timeline.shoneBefore ? 1 / rateOf(span, 0) / (1 + dominance) : Infinity;
  }
  if (before.stage === span.stage) return Infinity;
  // An accelerator that ends hands its electrons to the blob.
  const handed = before.zones.length > span.zones.length;
  return 1 / Math.max(0, rateOf(span, 0) - (handed ? 0 : rateOf(before, before.duration)));
}

/** Each point of a piecewise linear profile as a pulse, whose timescale is a share of the time to the next point. */
function cornersAsPulses({ changing, duration }: Span): PulseScale[] {
  return changing.filter(({ pulses, knotPhase }) => !pulses.length && !knotPhase).flatMap(({ corners }) => {
    const times = [0, ...corners, duration];
    const smooth = corners.length > FEW_CORNERS, least = smooth ? duration / 100 : 0;
    return times.map((time, i) => {
      const gap = Math.min(time - (times[i - 1] ?? -Infinity), (times[i + 1] ?? Infinity) - time);
      return { time, scale: Math.max(least, smooth ? gap : gap / 8) };
    });
  });
}

/** The longest step from each time in a span, at a pace of 1. `age` is the time since the last switch, at the span's start. */
function stepsIn({ fields }: Model, span: Span, age: number): (time: number) => number {
  const { duration, stage: { speed }, acceleration } = span, gains = span.gains(0);
  const injected = new Set(span.injections.flatMap(({ factor }) => factor.pulses));
  const pulses = new IntervalIndex(
    [...span.changing.flatMap(({ pulses }) => pulses), ...cornersAsPulses(span)],
    ({ time, scale }) => [time - CORE * scale, time + CORE * scale],
  );
  const gainRate = acceleration ? Math.max(...[0, 5].map((x) => gains.systematic(x) + 4 * gains.diffusion(x))) : 0;
  const scaleOf = ({ scale, steepening }: PulseScale): number => steepening ? GAUSSIAN_SCALE * scale : scale;
  return (time) => {
    let step = pulses.least(time, STEP.afterPulse, (pulse) => {
      const distance = Math.abs(time - pulse.time) - (pulse.steepening ? CORE * pulse.scale : 0);
      return Math.max(
        STEP.inPulse * scaleOf(pulse),
        (time > pulse.time ? STEP.afterPulse : STEP.beforePulse) * distance,
      );
    }, Math.min(STEP.ofSpan * duration, STEP.afterSwitch * (age + time)));
    const gainTime = gainRate ? 1 / (gainRate * acceleration!.at(time)) : Infinity;
    if (gainTime < Infinity) {
      // A change in the injection takes a while to be accelerated to the highest energies, and is no sharper when it
      // gets there.
      const behindFront = (since: number, scale: number): number =>
        Math.max(STEP.gaining * gainTime, STEP.inPulse * scale) +
        STEP.afterSwitch * Math.max(0, since - FRONT * gainTime);
      // Only a pulse of injection shows in the light with its own timescale. Any other pulse changes rates, on which
      // the light depends exponentially.
      step = pulses.least(
        time,
        STEP.gaining / FRONT,
        (pulse) =>
          STEP.beforePulse * Math.max(0, pulse.time - CORE * pulse.scale - time) +
          behindFront(time - pulse.time, injected.has(pulse) ? scaleOf(pulse) : 0),
        Math.min(step, behindFront(age + time, 0)),
      );
    }
    if (span.expanding) {
      step = Math.min(step, STEP.expanding * span.radius(time) / (span.expansionSpeed * SPEED_OF_LIGHT));
    }
    for (const { radius, geometry } of speed ? fields : []) {
      const edge = geometry === "shell" ? STEP.shellEdge : STEP.fieldEdge;
      if (radius) step = Math.min(step, STEP.moving * (Math.abs(span.position(time) - radius) + edge * radius) / speed);
    }
    return step;
  };
}

/**
 * The longest step from each time that a span's flicker allows. Each step of the finest flicker is cut into equal
 * parts. A state that lies off those parts' ends is drawn toward them, so that the states come to lie on the knots and
 * still move continuously. The knots of a flicker with another step lie between the states, and take as many parts
 * again.
 */
function flickerSteps({ changing, duration }: Span, pace: number): (time: number) => number {
  const phases = changing.flatMap(({ knotPhase }) => knotPhase ?? []);
  if (!phases.length) return () => Infinity;
  const parts = Math.ceil(new Set(phases.map((phaseAt) => phaseAt(duration))).size / pace);
  const phaseAt = phases.reduce((a, b) => b(duration) - b(0) > a(duration) - a(0) ? b : a);
  let step = duration / (parts * (phaseAt(duration) - phaseAt(0)));
  return (time) => {
    const phase = parts * phaseAt(time), advance = 1 - Math.sin(2 * Math.PI * phase) / (2 * Math.PI);
    // The phase is linear in the blob's time unless δ changes, and even then nearly so over a step.
    for (let round = 0; round < PHASE_ROUNDS; round++) step *= advance / (parts * phaseAt(time + step) - phase);
    return step;
  };
}

/** For each span, its states' times from its start. `pace` scales every step. */
export function timeGrid(model: Model, pace: number, fastest: Fastest): Float64Array[] {
  let age = Infinity;
  return model.timeline.spans.map((span, s, spans) => {
    const before: Span | undefined = spans[s - 1];
    const crossing = Math.min(...span.zones.map((zone) => span.geometry(zone, 0).radius)) / SPEED_OF_LIGHT;
    // With light crossing, the error from what happens within the first step is of first order in that step. So it
    // shrinks as the cube of the pace: twice here, and once more as every step does.
    const firstStep = STEP.atSwitch * pace * pace * crossing / Math.sqrt(jumpAt(span, before, model));
    age = Math.min(age + (before?.duration ?? 0), firstStep / STEP.afterSwitch, flashAt(span, before, model, fastest));
    const times = [0], stepAt = stepsIn(model, span, age), toKnot = flickerSteps(span, pace);
    const beyond = BEYOND + Number(span.changing.some(({ knotPhase }) => knotPhase));
    while (times.length < 4 || times.at(-beyond)! <= span.duration) {
      const time = times.at(-1)!;
      if (times.push(time + Math.min(pace * stepAt(time), toKnot(time))) > MOST_STATES) {
        throw new BeyondGrid(`${span.stage.path} varies too fast to follow with ${MOST_STATES} states`);
      }
    }
    return new Float64Array(times);
  });
}
