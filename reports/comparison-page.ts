/** Several runs in shared charts. */
import { describeFlares, flareCells, referenceBand } from "../lib/analysis/flares.ts";
import type { Result } from "../lib/observables/result.ts";
import { entryCells, parametersOf } from "../lib/scenario/parameters.ts";
import { GAMMA_AXIS, weighted } from "./charts/energy-charts.ts";
import { seriesStyle } from "./charts/format.ts";
import { Lens } from "./charts/lens.ts";
import type { ChartSpec, Line } from "./charts/spec.ts";
import { axisFor, curveLines, curveTitle } from "./charts/time-charts.ts";
import { curveData, curveOf, rounded } from "./curve-data.ts";
import { fixedPage } from "./fixed-page.ts";
import { type Html, list, markup, table } from "./html.ts";
import { electronsAt } from "./run-data.ts";

function differences(results: Result[], labels: string[]): Html {
  const byRun = results.map(({ scenario }) => new Map(parametersOf(scenario).map((entry) => [entry.name, entry])));
  const rows = [...new Set(byRun.flatMap((entries) => [...entries.keys()]))].flatMap((name) => {
    const entries = byRun.map((own) => own.get(name));
    if (new Set(entries.map((entry) => entry?.value)).size === 1) return [];
    return [[name, ...entries.map((entry) => entry ? entryCells(entry)[1] : "–"), entries.find(Boolean)!.unit]];
  });
  return rows.length
    ? table([["parameter", ...labels, "unit"], ...rows])
    : markup`<p>The runs have the same parameters.</p>`;
}

/** `sources` tell runs of one name apart, as their files' paths do. */
export function comparisonPage(results: Result[], sources: string[] = []): string {
  const names = results.map(({ scenario }) => scenario.name),
    letters = results.map((_, i) => String.fromCharCode(65 + i % 26));
  const labels = names.map((name, i) =>
    `${letters[i]}: ${new Set(names).size < names.length ? sources[i] ?? name : name}`
  );
  const all = results.flatMap(({ scenario }) => scenario.lightCurves);
  const bands = [...new Map(all.map((band) => [JSON.stringify({ ...band, name: 0 }), band])).values()];
  const runs = results.map((result) => curveData(result)), longest = runs.reduce((a, b) => b.end > a.end ? b : a);
  const lens = new Lens(longest, {}), flares = results.map((result) => describeFlares(result, { bands }));
  const styled = (line: Pick<Line, "x" | "y">, i: number): Line => ({ ...line, label: labels[i], ...seriesStyle(i) });

  const curves = bands.map((band, b): ChartSpec => {
    const own = results.map((result) => curveOf(result, band)),
      lines = own.map((curve, i) => styled(curveLines(lens, curve, i)[0], i));
    const peaks = flares.map((run) => run[b].peakFlux).filter(Boolean),
      log = Math.max(...peaks) > 20 * Math.min(...peaks);
    const y = { ...lens.fluxAxis(own[0]), log, decades: 3 + Math.log10(Math.max(...peaks) / Math.min(...peaks)) };
    return { id: `light-curve-${b + 1}`, title: curveTitle(own[0]), small: true, x: axisFor(lens, lines), y, lines };
  });
  const moments = ([["peak", "at each run's gamma-ray peak"], ["end", "at each run's end"]] as const).flatMap(
    ([id, when]): ChartSpec[] => {
      const times = runs.map(({ end }, i) => id === "end" ? end : flares[i][referenceBand(bands)]?.peakTime ?? end);
      const spectra = results.map((result, i) => result.spectrum({ time: times[i] }));
      return [{
        id: `spectra-${id}`,
        title: `Spectra ${when}`,
        small: true,
        x: lens.frequencyAxis,
        y: lens.spectrumAxis,
        lines: spectra.map(({ frequency, total }, i) => styled({ x: rounded(frequency, 6), y: rounded(total, 4) }, i)),
      }, {
        id: `electrons-${id}`,
        title: `Electrons ${when}`,
        small: true,
        x: GAMMA_AXIS,
        y: lens.electronAxis,
        lines: results.map((result, i) => styled(weighted(electronsAt(result, times[i]), 2), i)),
      }];
    },
  );
  const cells = flares.map(flareCells),
    warnings = results.flatMap((result, i) => result.warnings.map((text) => `${letters[i]}: ${text}`));
  const flareRows = bands.flatMap((_, b) => cells.map((rows, i) => rows[b + 1].toSpliced(1, 0, letters[i])));
  return fixedPage(`${results.length} runs compared`, labels.join(" · "), [
    { title: "What differs", text: differences(results, letters) },
    {
      title: "What happened",
      text: [table([cells[0][0].toSpliced(1, 0, "run"), ...flareRows]), list(warnings, "warnings")],
    },
    { title: "Light curves", charts: curves },
    { title: "Spectra and electrons", charts: moments },
  ]);
}
