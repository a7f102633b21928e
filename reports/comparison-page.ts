/** Several runs in shared charts. Each shows all its light, on its own dates. */
import { brightestState } from "../lib/results/energetics.ts";
import { referenceBand } from "../lib/results/flares.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import { DAY } from "../lib/physics/constants.ts";
import { formatNumber } from "../lib/physics/units.ts";
import { fluxBands } from "../lib/scenario/bands.ts";
import { valueAt } from "../lib/scenario/changes.ts";
import { entryCells, parametersOf } from "../lib/scenario/parameters.ts";
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import { usualZone } from "../lib/scenario/stream.ts";
import { GAMMA_AXIS, weighted } from "./charts/energy-charts.ts";
import { partLabel, seriesStyle } from "./charts/format.ts";
import { defaultTimeScale, Lens } from "./charts/lens.ts";
import type { Axis, ChartSpec, Line } from "./charts/spec.ts";
import { curveTitle } from "./charts/time-charts.ts";
import { ALL_LIGHT, type BandCurve, type CurveData, curveData, curveOf, rounded } from "./curve-data.ts";
import { fixedPage } from "./fixed-page.ts";
import { type FlareSummary, summariseFlares } from "./flare-summary.ts";
import { flareTable } from "./flare-table.ts";
import { hint, type Html, list, markup, table } from "./html.ts";
import { electronsAt, shinesAt } from "./run-data.ts";

type Bands = ResolvedScenario["lightCurves"];

interface Run {
  result: Result;
  letter: string;
  label: string;
  data: CurveData;
  flares: FlareSummary;
  /** In the bands of all the runs. */
  curves: BandCurve[];
}

/** A time axis that the runs share, and a run's observed time on it. */
interface SharedTime {
  axis: Axis;
  place(run: Run, time: number): number;
}

/** Light curves whose highest fluxes differ by more than this factor get a log axis. */
const WIDE = 20;

function differences(runs: Run[]): Html {
  const scenarios = runs.map(({ result }) => result.scenario);
  const byRun = scenarios.map((scenario) => new Map(parametersOf(scenario).map((entry) => [entry.name, entry])));
  const rows = [...new Set(byRun.flatMap((entries) => [...entries.keys()]))].flatMap((name) => {
    // An entry gives only the length of a long list, so the values themselves are compared.
    const values = scenarios.map((scenario) => JSON.stringify(valueAt(scenario, name.match(/[^.[\]]+/g)!)));
    const kinds = [...new Set(values)], entries = byRun.map((own) => own.get(name));
    if (kinds.length === 1) return [];
    const cells = entries.map((entry) => entry ? entryCells(entry)[1] : "–");
    const told = cells.map((cell, i) =>
      cells.some((other, k) => other === cell && values[k] !== values[i])
        ? typeof entries[i]?.value === "number" ? values[i] : `${cell}, variant ${kinds.indexOf(values[i]) + 1}`
        : cell
    );
    return [[name, ...told, entries.find(Boolean)!.unit]];
  });
  return rows.length
    ? table([["parameter", ...runs.map(({ letter }) => letter), "unit"], ...rows])
    : markup`<p>The runs have the same parameters.</p>`;
}

/** The bands of all the runs, each once. Different ones of one name are told apart by their frequencies. */
function bandsOf(results: Result[]): Bands {
  const all = results.flatMap(({ scenario }) => fluxBands(scenario.lightCurves));
  const bands = [...Map.groupBy(all, ({ name: _, ...band }) => JSON.stringify(band)).values()].map(([band]) => band);
  return bands.map((band) => {
    const shared = bands.some((other) => other !== band && other.name === band.name);
    return shared ? { ...band, name: curveTitle({ name: band.name, band }) } : band;
  });
}

/** Dates where every run has them. Times since each run's own time zero, unless the dates show just the same. */
function sharedTimes(living: Run[]): SharedTime[] {
  const { data: longest } = living.reduce((a, b) => b.data.end > a.data.end ? b : a);
  const log = defaultTimeScale(longest) === "log", lens = new Lens(longest, { timeScale: log ? "log" : "linear" });
  const since: SharedTime = {
    axis: { ...lens.timeAxis(), label: "Time since each run's time zero" },
    place: (_, time) => lens.time(time),
  };
  const epochs = living.flatMap(({ data }) => data.epoch ?? []);
  if (epochs.length < living.length) return [since];
  const place = ({ data }: Run, time: number): number => data.epoch! + time / DAY;
  const domain: Axis["domain"] = [Math.min(...epochs), Math.max(...living.map((run) => place(run, run.data.end)))];
  const dates: SharedTime = { axis: { label: "Date", unit: "MJD", domain }, place };
  return new Set(epochs).size > 1 ? [dates, since] : [log ? since : dates];
}

function curveCharts(runs: Run[], lens: Lens): ChartSpec[] {
  const living = runs.filter(({ data }) => !data.frozen), times = living.length ? sharedTimes(living) : [];
  return runs[0].curves.flatMap((band, b) =>
    times.map(({ axis, place }, k): ChartSpec => {
      const lines = runs.map((run, i): Line => {
        const { time, flux } = run.curves[b], style = { label: run.label, ...seriesStyle(i) };
        return run.data.frozen
          ? { x: axis.domain!, y: [flux[0], flux[0]], ...style }
          : { x: time.map((t) => place(run, t)), y: flux, ...style };
      });
      const peaks = lines.map(({ y }) => Math.max(...y)).filter(Boolean),
        spread = Math.max(...peaks) / Math.min(...peaks);
      return {
        id: `light-curve-${b + 1}${k ? "-aligned" : ""}`,
        title: `${curveTitle(band)}${k ? ", aligned at time zero" : ""}`,
        small: true,
        x: axis,
        y: { ...lens.fluxAxis(band), ...spread > WIDE && { log: true, decades: 3 + Math.log10(spread) } },
        lines,
      };
    })
  );
}

/** All the light and each blob's electrons, with each run at its own time. A run that has none is shown at its end. */
function momentCharts(
  runs: Run[],
  lens: Lens,
  id: string,
  when: string,
  timeOf: (run: Run) => number | undefined,
): ChartSpec[] {
  const times = runs.map((run) => timeOf(run) ?? run.data.end);
  const caption = runs.map((run, i) => {
    const { frozen, epoch } = run.data, days = times[i] / DAY;
    if (frozen) return `${run.letter} is frozen.`;
    const date = epoch === undefined ? "" : `, MJD ${formatNumber(epoch + days, 9)}`;
    return `${run.letter} ${timeOf(run) === undefined ? "has no peak, and is at its end, " : "at "}${
      formatNumber(days)
    } d${date}.`;
  }).join(" ");
  const spectra = runs.map(({ result, label }, i): Line => {
    const { frequency, total } = result.spectrum({ time: times[i], ...ALL_LIGHT });
    return { label, x: rounded(frequency, 6), y: rounded(total, 4), ...seriesStyle(i) };
  });
  const electrons = runs.flatMap(({ result, label, letter }, i) =>
    runOf(result).flatMap((history, k, all): Line[] => {
      const { timeline, plan: { name: blob, stream } } = history.model, brightest = stream && brightestState(history);
      const time = brightest ? timeline.observedTime(brightest.span.offset + brightest.time) : times[i];
      return shinesAt(result, blob, time)
        ? [{
          label: all.length > 1 ? `${letter}: ${partLabel(blob)}` : label,
          ...weighted(electronsAt(result, time, { blob }), 2),
          color: seriesStyle(i).color,
          dash: k ? `${8 / k} 3` : undefined,
        }]
        : [];
    })
  );
  const both = { caption, small: true };
  return [
    {
      id: `spectra-${id}`,
      title: `Spectra ${when}`,
      ...both,
      x: lens.frequencyAxis,
      y: lens.spectrumAxis,
      lines: spectra,
    },
    {
      id: `electrons-${id}`,
      title: `Electrons ${when}`,
      ...both,
      x: GAMMA_AXIS,
      y: lens.electronAxis,
      lines: electrons,
    },
  ];
}

/** `sources` tell runs of one name apart, as their files' paths do. */
export function comparisonPage(results: Result[], sources: string[] = []): string {
  const names = results.map(({ scenario }) => scenario.name), bands = bandsOf(results);
  const runs = results.map((result, i): Run => {
    const letter = String.fromCharCode(65 + i % 26);
    return {
      result,
      letter,
      label: `${letter}: ${new Set(names).size < names.length ? sources[i] ?? names[i] : names[i]}`,
      data: curveData(result),
      flares: summariseFlares(result, bands),
      curves: bands.map((band) => curveOf(result, band)),
    };
  });
  const lens = new Lens(runs[0].data, {}), frozen = runs.every(({ data }) => data.frozen);
  const reference = referenceBand(bands), curves = curveCharts(runs, lens);
  const peakTime = ({ flares }: Run): number | undefined => flares.lights[0].flares[reference].peakTime;
  const moments = [
    ...frozen || !bands.length
      ? []
      : momentCharts(runs, lens, "peak", `at each run's peak of ${bands[reference].name}`, peakTime),
    ...momentCharts(runs, lens, "end", frozen ? "of each run" : "at each run's end", ({ data }) => data.end),
  ];
  const warnings = runs.flatMap(({ result, letter }) => result.warnings.map((text) => `${letter}: ${text}`));
  const flares = flareTable(runs.map(({ flares }) => flares), frozen, runs.map(({ letter }) => letter));
  return fixedPage(`${results.length} runs compared`, runs.map(({ label }) => label).join(" · "), [
    { title: "What differs", text: differences(runs) },
    { title: "What happened", text: [flares, list(warnings, "warnings")] },
    ...curves.length
      ? [{
        title: "Light curves",
        text: hint("All the light of each run, without light crossing. Observations are on each run's own page."),
        charts: curves,
      }]
      : [],
    {
      title: "Spectra and electrons",
      text: hint(
        "The spectra are of all the light. The electrons are those in each blob, without its accelerator.",
        results.some(({ scenario }) => usualZone(scenario) === "all") &&
          "Those of a stream are one blob's at its brightest.",
      ),
      charts: moments,
    },
  ]);
}
