/** One run's report. */
import { formatYaml } from "../lib/data/formats/yaml.ts";
import { peakEnergetics } from "../lib/results/energetics.ts";
import { ledgerEntries } from "../lib/results/ledger-entries.ts";
import { type Result, runOf } from "../lib/results/result.ts";
import { type BlobSetup, describeSetup } from "../lib/results/setup.ts";
import { withoutFileContents } from "../lib/scenario/file-contents.ts";
import { type Entry, entryCells } from "../lib/scenario/parameters.ts";
import { scientific } from "./charts/format.ts";
import { brightestTravel, sectionCharts, type SectionName, SECTIONS } from "./charts/run-charts.ts";
import { flareTable } from "./flare-table.ts";
import { type Html, list, markup, table } from "./html.ts";
import { runData } from "./run-data.ts";
import { page, section } from "./shell.ts";
import { figures } from "./svg.ts";
import { variabilityTables } from "./variability-table.ts";

function entryTable(title: string, entries: Entry[]): Html {
  return markup`<div><h3>${title}</h3>${table([["name", "value", "unit"], ...entries.map(entryCells)])}</div>`;
}

function blobTables(prefix: string, { figures, energetics, stages }: BlobSetup, peak?: Entry[]): Html[] {
  return [
    entryTable(`${prefix}Source`, figures),
    entryTable(`${prefix}Energetics at the start`, energetics),
    ...peak ? [entryTable(`${prefix}Energetics at the brightest moment`, peak)] : [],
    ...stages.map(({ name, figures }) => entryTable(`${prefix}Stage "${name}", in the blob's frame`, figures)),
  ];
}

export function runPage(result: Result): string {
  const { scenario, warnings } = result, run = runData(result), setup = describeSetup(scenario);
  const scene = { saved: run, settings: {}, travel: brightestTravel(run) }, [doppler] = setup.figures;
  const lead: Partial<Record<SectionName, Html>> = {
    summary: markup`<div id="flares">${flareTable([run.flares], run.frozen)}</div>
<div id="warnings">${list(warnings, "warnings")}</div>`,
    variability: run.variability || run.streams.length
      ? markup`<div id="variability">${variabilityTables(run)}</div>`
      : undefined,
  };
  const sections = (Object.keys(SECTIONS) as SectionName[]).flatMap((name) => {
    const charts = sectionCharts(name, scene);
    return charts.length || lead[name] ? [section(SECTIONS[name], lead[name], figures(name, charts))] : [];
  });
  const peaks = runOf(result).map(peakEnergetics);
  const record = section(
    "The saved run",
    markup`<h3>Warnings</h3>${
      warnings.length ? list(warnings, "warnings") : markup`<p class="hint">None.</p>`
    }<div class="columns">`,
    entryTable("Ledger, in the blob's frame", ledgerEntries(result.ledger())),
    blobTables(setup.otherBlobs ? "Main blob. " : "", setup, peaks[0]),
    setup.otherBlobs?.map((other, i) => blobTables(`Blob "${other.name}". `, other, peaks[i + 1])),
    markup`</div>`,
    entryTable("Parameters", setup.parameters),
    markup`<h3>Scenario</h3><p class="hint">Save this as scenario.yaml, and <code>flarewake run scenario.yaml</code> reproduces the run.</p>
<pre id="scenario" tabindex="0">${formatYaml(withoutFileContents(scenario))}</pre>`,
  );
  const { radius, magneticField } = scenario.blob;
  const others = scenario.otherBlobs?.length;
  const subtitle =
    `z = ${scenario.source.redshift} · ${others ? `${others + 1} blobs, the main one with ` : ""}δ = ${
      scientific(doppler.value as number)
    } · R = ${scientific(radius)} cm · ` +
    `B = ${scientific(magneticField)} G · ${
      scenario.stream ? "a stream of blobs · " : ""
    }${scenario.accuracy} accuracy`;
  return page(scenario.name, subtitle, [...sections, record], { run, scenario });
}
