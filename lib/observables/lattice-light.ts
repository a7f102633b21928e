/** The light of one zone of a lattice run, between its states too. */
import type { LatticeRun } from "../evolution/lattice/lattice-run.ts";
import { intervalOf } from "../numerics/grids.ts";
import { scratch } from "../numerics/pool.ts";
import { GAUSS_NODES, GAUSS_WEIGHTS } from "../numerics/quadrature.ts";
import { joined } from "../numerics/vectors.ts";
import { processesOf } from "../processes/list.ts";
import type { Collector } from "./arrival.ts";
import type { ZoneView } from "./zone-view.ts";

/** Some frequencies of the view's frame, each with the weight of its ν F_ν in a flux. */
export interface Passband {
  frequencies: Float64Array;
  weights: Float64Array;
}

/** A flux counts as at least this share of the highest of the four around it, so that its logarithm is tame beside a zero. */
const PEDESTAL = 0.003;

/** Numbers kept for each collected moment: its first state, the four states' weights in its cubic, and its own weight. */
const STRIDE = 6;

/**
 * Between states the logarithm of a flux is a cubic in time, which is exact for a Gaussian or an exponential. Whatever
 * is received over a window, with light crossing, is a weighted sum over a few moments. This collects those once for
 * all passbands, and keeps each state's flux in each passband once it is computed.
 */
export class LatticeLight implements Collector {
  readonly #run: LatticeRun;
  readonly #view: ZoneView;
  readonly #passbands: Passband[];
  /** Where each span's states start among all, and each state's span. */
  readonly #firsts: number[] = [];
  readonly #spans: number[] = [];
  /** The collected moments, and the weight of time zero, which needs no cubic. */
  #moments = scratch.doubles(64 * STRIDE);
  #used = 0;
  #atStart = 0;
  readonly #spectra: ((frequency: number) => number)[] = [];
  /** For each passband: each state's flux, and from each state on the four logarithms and their pedestal. NaN until known. */
  readonly #fluxes: Float64Array[] = [];
  readonly #logs: Float64Array[] = [];

  constructor(run: LatticeRun, view: ZoneView, passbands: Passband[]) {
    [this.#run, this.#view, this.#passbands] = [run, view, passbands];
    run.times.forEach((times, s) => {
      this.#firsts.push(this.#spans.length);
      for (let k = 0; k < times.length; k++) this.#spans.push(s);
    });
  }

  /** Collects a time within a span's interval. */
  #collect(span: number, interval: number, time: number, weight: number): void {
    const times = this.#run.times[span], first = Math.max(0, interval - 1);
    if (this.#used === this.#moments.length) this.#moments = joined([this.#moments, this.#moments], Float64Array);
    const moments = this.#moments, at = (this.#used += STRIDE) - STRIDE;
    const t0 = times[first], t1 = times[first + 1], t2 = times[first + 2], t3 = times[first + 3];
    const a = time - t0, b = time - t1, c = time - t2, d = time - t3;
    const t01 = t1 - t0, t02 = t2 - t0, t03 = t3 - t0, t12 = t2 - t1, t13 = t3 - t1, t23 = t3 - t2;
    moments[at] = this.#firsts[span] + first;
    moments[at + 1] = -b * c * d / (t01 * t02 * t03);
    moments[at + 2] = a * c * d / (t01 * t12 * t13);
    moments[at + 3] = -a * b * d / (t02 * t12 * t23);
    moments[at + 4] = a * b * c / (t03 * t13 * t23);
    moments[at + 5] = weight;
  }

  moment(time: number, weight: number): void {
    if (time === 0) return void (this.#atStart += weight);
    const { timeline } = this.#run.model, s = timeline.spanIndex(time), { offset, duration } = timeline.spans[s];
    const local = Math.max(0, Math.min(duration, time - offset));
    this.#collect(s, intervalOf(this.#run.times[s], local), local, weight);
  }

  stretch(from: number, to: number, density: (time: number) => number): void {
    const { timeline } = this.#run.model, { spans } = timeline;
    for (let s = timeline.spanIndex(from); s < spans.length && spans[s].offset < to; s++) {
      const { offset, duration } = spans[s], times = this.#run.times[s], end = Math.min(duration, to - offset);
      for (let i = intervalOf(times, from - offset); times[i] < end; i++) {
        const start = Math.max(times[i], from - offset), size = Math.min(times[i + 1], end) - start;
        for (let k = 0; k < 3 && size > 0; k++) {
          const time = start + GAUSS_NODES[k] * size;
          this.#collect(s, i, time, GAUSS_WEIGHTS[k] * size * density(offset + time));
        }
      }
    }
  }

  /** All the processes' light together at a state, after absorption. */
  #spectrumAt(index: number): (frequency: number) => number {
    const view = this.#view, { model, zone } = view, s = this.#spans[index], span = model.timeline.spans[s];
    if (!span.zones.includes(zone)) return () => 0;
    const k = index - this.#firsts[s], moment = { span, zone, time: this.#run.times[s][k] };
    const emitter = this.#run.state(s, k).emitters[span.zones.indexOf(zone)],
      { frequency: shift, power } = view.factors(moment);
    const curves = processesOf(model).map((process) => process.light(moment, emitter)),
      transmission = view.transmission(moment, emitter);
    return (frequency) => {
      const own = frequency / shift;
      let sum = 0;
      for (const curve of curves) if (own < curve.highest) sum += curve.at(own);
      return sum * power * (sum && transmission ? transmission(own) : 1);
    };
  }

  #fluxAt(state: number, passband: number): number {
    const known = this.#fluxes[passband] ??= scratch.doubles(this.#spans.length).fill(NaN);
    if (!Number.isNaN(known[state])) return known[state];
    const spectrum = this.#spectra[state] ??= this.#spectrumAt(state),
      { frequencies, weights } = this.#passbands[passband];
    let sum = 0;
    for (let j = 0; j < frequencies.length; j++) sum += weights[j] * spectrum(frequencies[j]);
    return known[state] = sum < 0 ? 0 : sum;
  }

  /** The flux in a passband, over what was collected. */
  flux(passband: number): number {
    let sum = this.#atStart && this.#atStart * this.#fluxAt(0, passband);
    if (!this.#used) return sum;
    const moments = this.#moments, logs = this.#logs[passband] ??= scratch.doubles(5 * this.#spans.length).fill(NaN);
    for (let at = 0; at < this.#used; at += STRIDE) {
      const first = moments[at], k = 5 * first;
      if (Number.isNaN(logs[k + 4])) {
        for (let j = 0; j < 4; j++) logs[k + j] = this.#fluxAt(first + j, passband);
        logs[k + 4] = PEDESTAL * Math.max(logs[k], logs[k + 1], logs[k + 2], logs[k + 3]);
        for (let j = 0; j < 4; j++) logs[k + j] = Math.log(logs[k + j] + logs[k + 4]);
      }
      if (logs[k + 4] === 0) continue;
      const log = moments[at + 1] * logs[k] + moments[at + 2] * logs[k + 1] + moments[at + 3] * logs[k + 2] +
        moments[at + 4] * logs[k + 3];
      sum += moments[at + 5] * (Math.exp(log) - logs[k + 4]);
    }
    return sum;
  }

  /** Forgets what was collected, for the next window. */
  clear(): void {
    this.#used = this.#atStart = 0;
  }
}
