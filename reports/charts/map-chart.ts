/** The light by time and frequency. */
import { range } from "../../lib/deps/arrays.ts";
import { intervalOf } from "../../lib/numerics/grids.ts";
import { interpolateLogLog } from "../../lib/numerics/interpolation.ts";
import { largest } from "../../lib/numerics/vectors.ts";
import type { RunView } from "./energy-charts.ts";
import { rampColor, RAMPS } from "./format.ts";
import { along, type Axis, axisTitle, type ChartSpec } from "./spec.ts";

const COLUMNS = 150, ROWS = 90, DECADES = 7;

export function mapChart({ run, lens }: RunView): ChartSpec {
  const { frequency, spectra } = run.allLight ?? run.zones[0],
    scale = lens.fluxFactor(),
    x = lens.timeAxis(),
    label = axisTitle(lens.spectrumAxis);
  const brightest = frequency.map((_, j) => largest(spectra.map(({ total }) => total[j]))), top = largest(brightest);
  const lit = frequency.filter((_, j) => brightest[j] >= top / 10 ** DECADES), ends = [lit[0] / 2, 2 * lit.at(-1)!];
  const y: Axis = { ...lens.frequencyAxis, domain: [lens.frequency(ends[0]), lens.frequency(ends[1])] };
  const times = Float64Array.from(run.moments, ({ time }) => lens.time(time)),
    frequencies = new Float64Array(frequency);
  const values = range(ROWS).flatMap((row) => {
    const nu = along(y, ends as [number, number], (row + 0.5) / ROWS),
      curve = spectra.map(({ total }) => interpolateLogLog(frequencies, total, nu));
    return range(COLUMNS).map((column) => {
      const time = along(x, x.domain!, (column + 0.5) / COLUMNS),
        k = intervalOf(times, time),
        share = (time - times[k]) / (times[k + 1] - times[k]);
      return scale *
        (curve[k] && curve[k + 1]
          ? curve[k] ** (1 - share) * curve[k + 1] ** share
          : curve[k] * (1 - share) + curve[k + 1] * share);
    });
  });
  const highest = Math.ceil(2 * Math.log10(top * scale)) / 2, first = Math.ceil(highest - DECADES);
  const levels = range(first, highest, 0.5).map((
    level,
    i,
    all,
  ): [number, string] => [10 ** level, rampColor(RAMPS.map, i / (all.length - 1))]);
  const [{ conditions, streams }] = run.profiles;
  const opaque = streams ? [] : conditions.filter(({ selfAbsorptionFrequency }) => selfAbsorptionFrequency);
  const turnover = {
    x: opaque.map(({ time }) => lens.time(time)),
    y: opaque.map((moment) => lens.frequency(moment.selfAbsorptionFrequency!)),
  };
  return {
    id: "map",
    title: `${run.allLight ? "All the" : "The blob's"} light by time and frequency`,
    caption: `The colours give ${label}, in steps of half a decade.${
      streams ? "" : ` The ${run.allLight ? "main " : ""}blob is opaque below the line.`
    }${run.flickering ? ` Only the slider's ${times.length} times are drawn, so faster flicker does not show.` : ""}`,
    x,
    y,
    field: top > 0 ? { label, columns: COLUMNS, values, levels } : undefined,
    lines: streams ? [] : [{ label: "self-absorption frequency", ...turnover, color: "#ff7f50", width: 2.2 }],
    marks: lens.marks,
  };
}
