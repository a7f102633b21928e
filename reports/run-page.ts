/** One run's report. */
import { flareCells } from "../lib/analysis/flares.ts";
import { formatYaml } from "../lib/io/yaml.ts";
import { ledgerEntries } from "../lib/observables/ledger-entries.ts";
import type { Result } from "../lib/observables/result.ts";
import { describeSetup } from "../lib/observables/setup.ts";
import { type Entry, entryCells } from "../lib/scenario/parameters.ts";
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import { scientific } from "./charts/format.ts";
import { brightestTravel, sectionCharts, type SectionName, SECTIONS } from "./charts/run-charts.ts";
import { type Html, list, markup, table } from "./html.ts";
import { runData } from "./run-data.ts";
import { page, section } from "./shell.ts";
import { figures } from "./svg.ts";

function entryTable(title: string, entries: Entry[]): Html {
  return markup`<div><h3>${title}</h3>${table([["name", "value", "unit"], ...entries.map(entryCells)])}</div>`;
}

/** The scenario as its author would keep it: data that came from a file are named, not listed. */
function withoutFileContents({ observations, background, absorption, ...rest }: ResolvedScenario): unknown {
  const named = <T extends { file?: string }>(item: T | undefined, key: string): T | undefined =>
    item?.file ? { ...item, [key]: undefined } : item;
  return {
    ...rest,
    background: named(background, "points"),
    absorption: absorption && { ...absorption, ebl: named(absorption.ebl, "table") },
    observations: observations?.map((observation) => named(observation, "data")),
  };
}

export function runPage(result: Result): string {
  const { scenario, warnings } = result, run = runData(result), setup = describeSetup(scenario);
  const scene = { saved: run, settings: {}, travel: brightestTravel(run) }, [doppler] = setup.figures;
  const lead: Partial<Record<SectionName, Html>> = {
    summary: markup`<div id="flares">${table(flareCells(run.flares))}</div>
<p class="hint">Observed times. Rise and decay are between the peak and 1/e of it; a dash is a figure that the run does not contain.</p>
<div id="warnings">${list(warnings, "warnings")}</div>`,
  };
  const sections = (Object.keys(SECTIONS) as SectionName[]).map((name) =>
    section(SECTIONS[name], lead[name], figures(name, sectionCharts(name, scene)))
  );
  const record = section(
    "The saved run",
    markup`<h3>Warnings</h3>${
      warnings.length ? list(warnings, "warnings") : markup`<p class="hint">None.</p>`
    }<div class="columns">`,
    entryTable("Ledger, in the blob's frame", ledgerEntries(result.ledger())),
    entryTable("Source", setup.figures),
    setup.stages.map(({ name, figures }) => entryTable(`Stage "${name}", in the blob's frame`, figures)),
    markup`</div>`,
    entryTable("Parameters", setup.parameters),
    markup`<h3>Scenario</h3><p class="hint">Save this as scenario.yaml, and <code>flarewake run scenario.yaml</code> reproduces the run.</p>
<pre id="scenario" tabindex="0">${formatYaml(withoutFileContents(scenario))}</pre>`,
  );
  const { radius, magneticField } = scenario.blob;
  const subtitle =
    `z = ${scenario.source.redshift} · δ = ${scientific(doppler.value as number)} · R = ${scientific(radius)} cm · ` +
    `B = ${scientific(magneticField)} G · ${scenario.accuracy} accuracy`;
  return page(scenario.name, subtitle, [...sections, record], { run, scenario });
}
