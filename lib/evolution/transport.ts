/**
 * One step of a zone without diffusion, by characteristics. The cells' edges move with the electrons, so fronts and
 * pile-ups stay sharp, and no cooling or escape time limits the step.
 */
import { type Cells, cellsBelow, countsBetween, NO_CELLS } from "../numerics/cells.ts";
import { countAtMost, merged } from "../numerics/grids.ts";
import { brief } from "../numerics/pool.ts";
import { boundary } from "../numerics/roots.ts";
import { addScaled, joined } from "../numerics/vectors.ts";
import type { Model } from "../scenario/model.ts";
import { type Feed, Flow, survivingTimes } from "./flow.ts";
import { meshThrough, sharpEdges, thinned } from "./mesh.ts";
import { partPrompt } from "./prompt.ts";
import { blend, coolingSpeed, type Gains, type Rates, sameRates } from "./rates.ts";

/** A value at a step's start and at its end. It is linear in time between them. */
export type Ends<T> = readonly [start: T, end: T];

/** Electrons per second: `cells` times a factor. */
export interface Source {
  cells: Cells;
  factor: Ends<number>;
}

export interface Step {
  duration: number;
  rates: Ends<Rates>;
  /** Given while the zone accelerates. */
  gains?: Gains;
  /** The escape rate at γ = 1. */
  escape: Ends<number>;
  escapeIndex: number;
  /** Their sum feeds the zone. */
  sources: Source[];
}

/** The energies at which gain below meets loss above. Electrons pile up there. */
function restingPoints(speed: (x: number) => number, from: number, to: number): number[] {
  const points: number[] = [], rising = (x: number): boolean => speed(x) > 0;
  for (let x = from, below = rising(x); x < to; x += 0.1) {
    const above = rising(x + 0.1);
    if (below && !above) points.push(boundary(rising, x, x + 0.1, 36));
    below = above;
  }
  return points;
}

/** Edges that close in on a point where the speed vanishes, so that electrons approach it exponentially. */
function edgesAround(x: number, { resolution: { flowWidth } }: Model): number[] {
  const edges = [x], ratio = 1 - 7.5 * flowWidth;
  for (let gap = 0.12; gap > 2e-5; gap *= gap > 1e-3 ? ratio : 0.6) edges.push(x - gap, x + gap);
  return edges;
}

/** An even lattice over a range of ln γ, with `extra` edges added. */
function flowGrid(model: Model, [bottom, top]: Ends<number>, extra: number[]): Float64Array {
  const { floor, resolution: { flowWidth } } = model, count = Math.ceil((top - floor) / flowWidth) + 1;
  const sorted = brief.copy(bottom < 0.5 ? extra.concat(edgesAround(0, model)) : extra).sort();
  const first = Math.max(0, Math.floor((bottom - floor) / flowWidth) - 1);
  const edges = brief.doubles(count + 1 - first + sorted.length);
  let used = 0, next = 0;
  for (let i = first; i <= count; i++) {
    const x = floor + i * flowWidth;
    for (; next < sorted.length && sorted[next] < x - 1e-10; next++) {
      if (used && sorted[next] > edges[used - 1] + 1e-10) edges[used++] = sorted[next];
    }
    edges[used++] = x;
  }
  return edges.subarray(0, used);
}

/** A bound on how far down an electron at x cools in a step. The Klein-Nishina decline makes γ = 1 the worst case. */
function lowestReach(ends: Ends<Rates>, x: number, duration: number): number {
  const fastest = ends.map((r) =>
    (Math.abs(r.synchrotron) + Math.abs(r.compton?.[0] ?? 0)) * Math.exp(x) + r.adiabatic
  );
  return x - 2 * Math.max(...fastest) * duration;
}

function coolingFlow(model: Model, { rates, duration }: Step, [bottom, top]: Ends<number>, sharp: number[]): Flow {
  const edges = flowGrid(model, [lowestReach(rates, bottom, duration), top], sharp);
  const [early, late] = rates, start = brief.doubles(edges.length - 1);
  const end = sameRates(early, late) ? start : brief.doubles(start.length);
  for (let k = 0; k < start.length; k++) {
    const x = (edges[k] + edges[k + 1]) / 2, gamma = Math.exp(x);
    start[k] = -Math.max(0, coolingSpeed(early, x, gamma));
    if (end !== start) end[k] = -Math.max(0, coolingSpeed(late, x, gamma));
  }
  return new Flow(edges, start, end, duration);
}

/**
 * With gain the speed changes sign, so it is held constant through the step: at its middle value in a short step,
 * and nearer its last in one so long that the pile-up follows the balance point.
 */
function gainingFlow(model: Model, step: Step, gains: Gains, top: number, sharp: number[]): [Flow, number[]] {
  const speedWith = (rates: Rates) => (x: number): number =>
    (x < model.ceiling ? rates.gain * gains.systematic(x) : 0) - coolingSpeed(rates, x, Math.exp(x));
  const reach = Math.min(gains.turbulent, model.ceiling) + 0.1, last = step.rates[1];
  const [balance = model.floor] = restingPoints(speedWith(last), model.floor, reach);
  const stiffness = last.gain * gains.systematic(balance - 1e-6) * step.duration;
  const lag = Math.min(0.5, 1 / stiffness);
  const speed = speedWith(blend([...step.rates], [lag, 1 - lag]));
  const resting = restingPoints(speed, model.floor, reach);
  const extra = [...sharp, gains.turbulent, ...resting.flatMap((x) => edgesAround(x, model))];
  const edges = flowGrid(model, [model.floor, Math.max(top, ...resting)], extra);
  const speeds = edges.slice(1).map((high, k) => speed((edges[k] + high) / 2));
  return [new Flow(edges, speeds, speeds, step.duration), resting];
}

/** The new cells' edges: where the old ones went, and where the source's sharp edges leave their marks. */
function nextEdges(
  model: Model,
  cells: Cells,
  flow: Flow,
  step: Step,
  sharp: number[],
  resting: number[],
): Float64Array {
  const marks = [...sharp];
  for (const x of sharp) {
    const lifetime = Math.exp(step.escapeIndex * x) / step.escape[1];
    for (let age = step.duration;; age = Math.min(age / 1.4, 8 * lifetime)) {
      flow.trace(x, 1, step.duration - age);
      marks.push(flow.position);
      if (age < lifetime / 4 || Math.abs(flow.position - x) < 1e-5) break;
    }
  }
  const moved = brief.copy(cells.edges);
  for (let i = 0; i < moved.length; i++) {
    flow.trace(moved[i], 1);
    moved[i] = i && moved[i - 1] > flow.position ? moved[i - 1] : flow.position;
  }
  const low = marks.reduce((a, b) => Math.min(a, b), moved[0] ?? Infinity);
  const high = marks.reduce((a, b) => Math.max(a, b), moved.at(-1) ?? -Infinity);
  for (const x of [model.floor, ...resting]) {
    // A point named twice gets a cell of its own, for the electrons that come to rest there.
    if (x >= low - 1e-9 && x <= high + 1e-9) marks.push(x, x);
    if (sharp.length && x > low - 0.2) {
      marks.push(...edgesAround(x, model).slice(1).filter((near) => near > low && near < high));
    }
  }
  return meshThrough(merged(moved, brief.copy(marks).sort()), model.resolution.cellWidth, model.floor);
}

/** The sum of the sources in each cell. */
function feedOn(edges: Float64Array, sources: Source[]): Feed {
  const start = brief.doubles(edges.length - 1), end = brief.doubles(edges.length - 1);
  for (const { cells, factor } of sources) {
    const counts = countsBetween(cells, edges);
    addScaled(start, counts, factor[0]);
    addScaled(end, counts, factor[1]);
  }
  return notNegative({ start, end });
}

/** Where the feed would pass through zero, it keeps its mean and starts or ends at zero. */
function notNegative({ start, end }: Feed): Feed {
  for (let k = 0; k < end.length; k++) {
    const sum = start[k] + end[k];
    end[k] = Math.max(0, Math.min(end[k], sum));
    start[k] = Math.max(0, sum - end[k]);
  }
  return { start, end };
}

/** The old cells, without the electrons that will escape during the step. */
function survivors(cells: Cells, flow: Flow, { duration, escape: [early, late], escapeIndex }: Step): Cells {
  if (late === 0) return cells;
  const { edges } = cells,
    counts = brief.copy(cells.counts),
    rate = (early + late) / 2,
    share = Math.exp(-rate * duration);
  for (let i = 0; i < counts.length; i++) {
    const centre = (edges[i] + edges[i + 1]) / 2;
    if (escapeIndex !== 0) flow.trace(centre, 1);
    counts[i] *= escapeIndex === 0 ? share : Math.exp(-rate * flow.exposure(centre, escapeIndex));
  }
  return { edges, counts };
}

/**
 * Each new cell holds what lay between its edges' origins, less escapes, and what was fed between their paths. Both
 * are sums over exact paths, so no electron is made or lost, whatever the edges.
 */
function fill(edges: Float64Array, cells: Cells, flow: Flow, step: Step, feed?: Feed): Float64Array {
  const { duration, escape: [early, late], escapeIndex } = step, n = edges.length - 1;
  const varies = escapeIndex !== 0 && late > 0;
  // Fed electrons feel the escape rate of their own mean age.
  const rateFor = (energyFactor: number): number =>
    energyFactor * (late + (early - late) / (3 + late * energyFactor * duration));
  const rates = brief.doubles(n).fill(rateFor(1));
  if (varies) {
    for (let i = 0; i < n; i++) {
      rates[i] = rateFor(Math.exp(-escapeIndex * (edges[i] + edges[i + 1]) / 2));
    }
  }

  const origins = brief.doubles(n + 1), fed = brief.doubles(n);
  origins[0] = -Infinity;
  origins[n] = Infinity;
  for (let i = 1; i < n; i++) {
    flow.trace(edges[i], -1);
    origins[i] = Math.max(flow.position, origins[i - 1]);
    if (!feed) continue;
    fed[i] = flow.fedAlong(feed, rates[i]);
    fed[i - 1] -= varies ? flow.fedAlong(feed, rates[i - 1]) : fed[i];
  }
  if (feed) {
    const flat = brief.doubles(feed.end.length);
    const start = countsBetween({ edges: flow.edges, counts: feed.start }, origins, flat);
    const end = countsBetween({ edges: flow.edges, counts: feed.end }, origins, flat);
    let times = survivingTimes(rates[0], duration);
    for (let i = 0; i < n; i++) {
      if (varies) times = survivingTimes(rates[i], duration);
      fed[i] = Math.max(0, fed[i] + times[0] * start[i] + times[1] * end[i]);
    }
  }

  const counts = countsBetween(survivors(cells, flow, step), origins);
  for (let i = 0; i < n; i++) {
    if (varies && fed[i] > 0) {
      flow.trace((edges[i] + edges[i + 1]) / 2, -1);
      fed[i] *= flow.survivalRatio(escapeIndex, rates[i], feed!);
    }
    counts[i] += fed[i];
  }
  return counts;
}

/** The electrons after the step. */
export function transport(model: Model, cells: Cells, step: Step): Cells {
  const sharp = step.sources.flatMap((source) => sharpEdges(source.cells, model.resolution.flowWidth));
  if (!cells.counts.length && !sharp.length) return NO_CELLS;
  const top = sharp.reduce((a, b) => Math.max(a, b), cells.edges.at(-1) ?? 0);
  const bottom = sharp.reduce((a, b) => Math.min(a, b), cells.edges[0] ?? top);
  const [flow, resting] = step.gains
    ? gainingFlow(model, step, step.gains, top, sharp)
    : [coolingFlow(model, step, [bottom, top], sharp), []];
  const feed = sharp.length ? feedOn(flow.edges, step.sources) : undefined;
  const parted = feed && !step.gains && partPrompt(cells, flow, feed, step.escape, step.escapeIndex);
  if (!parted) {
    const edges = nextEdges(model, cells, flow, step, sharp, resting);
    return thinned({ edges, counts: fill(edges, cells, flow, step, feed) }, model.resolution.cellWidth);
  }
  const { prompt } = parted, [parting] = prompt.edges, rest = cellsBelow(cells, parting);
  const marks = [...sharp.filter((x) => x < parting - 1e-6), parted.flow.edges.at(-1)!];
  const lower = nextEdges(model, rest, parted.flow, step, marks, []), kept = countAtMost(lower, parting - 1e-5);
  // The last of these cells ends at the parting, and holds the electrons in the gate above it too.
  const edges = joined([lower.subarray(0, kept), prompt.edges], Float64Array);
  const counts = fill(edges.subarray(0, kept + 1), rest, parted.flow, step, notNegative(parted.feed));
  return thinned({ edges, counts: joined([counts, prompt.counts], Float64Array) }, model.resolution.cellWidth);
}
