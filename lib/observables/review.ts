/** What to warn about in a finished run. */
import type { History } from "../evolution/history.ts";
import { ledgerOf } from "../evolution/ledger.ts";
import { POWERS } from "../evolution/powers.ts";
import { Series } from "../evolution/series.ts";
import { intervalOf } from "../numerics/grids.ts";
import { frameFactors } from "../physics/frames.ts";
import { formatNumber } from "../physics/units.ts";
import { sampleTimes } from "../scenario/model.ts";
import { levelOf } from "../scenario/resolution.ts";
import { eblWarnings, opacityWarnings } from "./absorption.ts";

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
  const piled = floor > 0 && segments.some(({ span, states }) =>
    span.zones.some((zone) => {
      const { edges, counts } = states.at(-1)!.cells(zone), total = counts.reduce((a, b) => a + b, 0);
      return counts.some((count, i) => edges[i + 1] < floor + 1e-4 && count > 1e-3 * total);
    })
  );
  if (piled) {
    warnings.push(`grid.gammaMin: electrons cool to ${scenario.grid!.gammaMin} and pile up there. Lower or remove it.`);
  }
  return warnings;
}

function ledgerWarnings(history: History): string[] {
  const { electrons, energy } = ledgerOf(history), allowed = history.model.resolution.promise / 2;
  const worst = Math.max(Math.abs(electrons.imbalance), Math.abs(energy.imbalance));
  return worst <= Math.max(allowed, 0.002)
    ? []
    : [`The ledger closes only to ${percent(worst)}, so the run may miss its accuracy.`];
}

/** Straight lines between the samples should follow the synchrotron power to a fifth of its peak. */
function samplingWarnings({ model, segments }: History): string[] {
  const times = sampleTimes(model), out = new Float64Array(1);
  const series = new Series(segments, 1, ({ powers }) => Float64Array.of(powers[POWERS.synchrotron]));
  const powerAt = (time: number): number => (series.at(time, out), out[0]);
  const misses = new Map<number, number>();
  let peak = 0;
  for (const { span, states } of segments) {
    for (const { time: local, powers } of states) {
      const time = span.offset + local, i = intervalOf(times, time), power = powers[POWERS.synchrotron];
      const [early, late] = [powerAt(times[i]), powerAt(times[i + 1])];
      const line = early + (late - early) * (time - times[i]) / (times[i + 1] - times[i]);
      if (local > 0) misses.set(span.stage.index, Math.max(misses.get(span.stage.index) ?? 0, Math.abs(line - power)));
      peak = Math.max(peak, power);
    }
  }
  return [...misses].filter(([, miss]) => miss > 0.2 * peak).map(([index, miss]) =>
    `stages[${index}].samples: ${
      model.stages[index].samples
    } is too coarse; the light changes between two samples by ` +
    `${percent(miss / peak)} of its peak. Each listed value is right, but a table on the samples misses that change.`
  );
}

export function review(history: History): string[] {
  const { model } = history, shift = frameFactors("obs", model).frequency;
  const tops = model.scenario.lightCurves.map((curve) => ({
    name: curve.name,
    top: "at" in curve ? curve.at : curve.to,
  }));
  return [
    ...history.warnings,
    ...gridWarnings(history),
    ...ledgerWarnings(history),
    ...samplingWarnings(history),
    ...tops.flatMap(({ name, top }) => opacityWarnings(history, top / shift, `in the band "${name}"`)),
    ...eblWarnings(model, Math.max(0, ...tops.map(({ top }) => top))),
  ];
}
