/** What to warn about in a finished run. */
import type { PlacedStage } from "../blob/stage.ts";
import { approximationRemarks } from "./approximations.ts";
import type { History, KeptState } from "../engines/adaptive/history/history.ts";
import { ledgerOf } from "../engines/adaptive/history/ledger.ts";
import { Series } from "../engines/adaptive/history/series.ts";
import { intervalOf } from "../numerics/grids.ts";
import { formatNumber } from "../physics/units.ts";
import { bandsOfInterest } from "../scenario/bands-of-interest.ts";
import { flickersOf } from "../scenario/flicker.ts";
import type { ResolvedScenario } from "../scenario/resolved.ts";
import { levelOf } from "../scenario/resolution.ts";
import { eblWarnings } from "./absorption-warnings.ts";
import { densityWarnings, ofBlob } from "./dense-zones.ts";
import { streamWarnings } from "./streams.ts";
import { totalRadiated } from "../engines/adaptive/history/powers.ts";

function percent(share: number): string {
  return `${formatNumber(100 * Math.abs(share), 2)}%`;
}

function gridWarnings({ model: { scenario, resolution, floor }, segments }: History): string[] {
  const warnings: string[] = [], needed = levelOf(scenario.accuracy).cellWidth;
  if (resolution.cellWidth > 1.25 * needed) {
    const { points = 0 } = scenario.grid!, enough = Math.ceil(points * resolution.cellWidth / needed);
    warnings.push(
      `grid.points: ${points} is too coarse for ${scenario.accuracy} accuracy. Use ${enough} or more, or remove it.`,
    );
  }
  const piledUp = floor > 0 && segments.some(({ span, states }) =>
    span.zones.some((zone) => {
      const { edges, counts } = states.at(-1)!.cells(zone), total = counts.reduce((a, b) => a + b, 0);
      return counts.some((count, i) => edges[i + 1] < floor + 1e-4 && count > 1e-3 * total);
    })
  );
  if (piledUp) {
    warnings.push(`grid.gammaMin: electrons cool to ${scenario.grid!.gammaMin} and pile up there. Lower or remove it.`);
  }
  return warnings;
}

function ledgerWarnings(history: History): string[] {
  const { electrons, energy } = ledgerOf(history), allowed = history.model.resolution.target / 2;
  const worst = Math.max(Math.abs(electrons.imbalance), Math.abs(energy.imbalance));
  return worst <= Math.max(allowed, 0.002) ? [] : [
    `The ledger${ofBlob(history)} conserves electrons and energy only to ${percent(worst)}, ` +
    "so the run may miss its accuracy.",
  ];
}

/** The radiated power, with the changes that a profile of δ makes to it for the observer. */
function seenPower({ powers, span, time }: KeptState): number {
  return totalRadiated(powers) * span.dopplerFactor.at(time) ** 4;
}

/** Straight lines between the samples should follow the radiated power to a fifth of its peak. */
function samplingWarnings({ model, segments }: History): string[] {
  const times = model.timeline.sampleTimes(), out = new Float64Array(1);
  const series = Series.ofKept(segments, 1, (state) => Float64Array.of(seenPower(state)));
  const powerAt = (time: number): number => (series.at(time, out), out[0]);
  const misses = new Map<PlacedStage, number>();
  let peak = 0;
  for (const { span, states } of segments) {
    for (const state of states) {
      const { time: local } = state, time = span.offset + local, i = intervalOf(times, time), power = seenPower(state);
      const [early, late] = [powerAt(times[i]), powerAt(times[i + 1])];
      const line = early + (late - early) * (time - times[i]) / (times[i + 1] - times[i]);
      if (local > 0) misses.set(span.stage, Math.max(misses.get(span.stage) ?? 0, Math.abs(line - power)));
      peak = Math.max(peak, power);
    }
  }
  return [...misses].filter(([, miss]) => miss > 0.2 * peak).map(([{ path, given }, miss]) =>
    `${path}.samples: ${given.samples} is too coarse; the light changes between two samples by ` +
    `${percent(miss / peak)} of its peak. Each listed value is right, but a table on the samples misses that change.`
  );
}

/** Flickers with one seed draw the same random numbers, which a user may want but must know. */
function seedWarnings(scenario: ResolvedScenario): string[] {
  const drawn = flickersOf(scenario).filter(({ flicker }) => !flicker.values);
  return [...Map.groupBy(drawn, ({ flicker }) => flicker.seed)].filter(([, { length }]) => length > 1).map((
    [seed, own],
  ) =>
    `${
      own.map(({ where }) => where).join(" and ")
    } have the same seed, ${seed}, so they draw the same random numbers ` +
    "and are not independent. Give each its own seed, or leave the seeds out."
  );
}

/** `run` has every blob's history, the main one first. A note is a remark that also holds for many ordinary sources. */
export function review(run: History[]): { warnings: readonly string[]; notes: readonly string[] } {
  const [{ model }] = run, { warnings, notes } = approximationRemarks(run);
  const highest = Math.max(0, ...bandsOfInterest(model.scenario).map(({ band }) => "at" in band ? band.at : band.to));
  const found = run.flatMap((history) => [
    ...history.warnings,
    ...gridWarnings(history),
    ...ledgerWarnings(history),
    // A stream's tables have samples of their own.
    ...history.model.plan.stream ? [] : samplingWarnings(history),
    ...densityWarnings(history),
    ...streamWarnings(history),
  ]);
  return {
    warnings: Object.freeze([
      ...new Set(found),
      ...seedWarnings(model.scenario),
      ...warnings,
      ...eblWarnings(model, highest),
    ]),
    notes: Object.freeze(notes),
  };
}
