/** A fit's report. */
import { profileNote } from "../lib/inference/profiles.ts";
import { evidenceText } from "../lib/inference/evidence.ts";
import { workingsOf } from "../lib/inference/summary.ts";
import type { Fit } from "../lib/inference/types.ts";
import { costWords } from "../lib/inference/warnings.ts";
import { formatYaml } from "../lib/data/formats/yaml.ts";
import { withoutFileContents } from "../lib/scenario/file-contents.ts";
import { withValue } from "../lib/scenario/changes.ts";
import { flickersOf } from "../lib/scenario/flicker.ts";
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import { fitCharts, type FitSection } from "./charts/fit-charts.ts";
import { coarsened } from "./charts/zoom.ts";
import { drawCorner } from "./fit/corner.ts";
import { type FitData, fitData } from "./fit/fit-data.ts";
import { modeTable, profileTable } from "./fit/mode-tables.ts";
import { dataSetTable, estimateRows, estimateTable, latexTable, rangeNote } from "./fit/tables.ts";
import { predictionTable, responseTable } from "./fit/variability-tables.ts";
import { hint, Html, list, markup } from "./html.ts";
import { page, section } from "./shell.ts";
import { figures, svgText } from "./svg.ts";

/** The corner plot shrinks with the screen to this share of its size, at which its labels still read, and then scrolls. */
const LEAST_SCALE = 0.7;
/** The scenario's text lists up to this many knots of a flicker, which fill about a line. */
const LISTED_KNOTS = 12;

function warnings(fit: Fit): Html {
  const text = fit.warnings.length ? list(fit.warnings, "warnings") : markup`<p>None.</p>`;
  const source = !fit.samples &&
    markup`<p id="curvature">The posterior was not sampled. The ranges, the bands and the corner plot come from the curvature at the best fit, and hold only where the posterior is Gaussian. Only the ranges are checked against χ² itself. <code>--sample</code> draws it.</p>`;
  return section("Warnings", text, source);
}

/** The page's script draws the charts again with every point, so those of the file need only fill their pixels. */
function charts(name: FitSection, data: FitData): Html | undefined {
  const specs = fitCharts(name, data);
  return specs.length
    ? figures(name, name === "traces" || name === "profiles" ? specs : specs.map(coarsened))
    : undefined;
}

function chartNote({ samples, heldOut, result }: Fit, { bands: { used } }: FitData): Html {
  const scatters = result.scenario.observations!.flatMap(({ scatter }) => scatter ?? []);
  const bands = !used
    ? "There are no bands, because the model is impossible at the draws."
    : samples
    ? `The bands hold 68% and 95% of the models of ${used} draws from the posterior.`
    : `The bands hold 68% and 95% by the curvature, from ${used} draws of the model made linear about the best fit.`;
  return hint(
    `The line is the best fit: all the light, with light crossing. ${bands}`,
    "Residuals are (data − model) / σ. Arrows are upper limits, whose residual is the root of their term of χ².",
    scatters.length > 0 && "Any scatter is part of σ and of the error bars, and not of the bands.",
    scatters.some(({ timescale }) => timescale) &&
      "Where it is correlated in time, a residual is only the part of data − model that the earlier points do not " +
        "predict, over the error of that part. The data can then stay on one side of the line while the residuals do not.",
    heldOut &&
      "Rings are points that were hidden from the fit, so the line and bands there are a prediction. Their σ includes " +
        "the prediction's uncertainty, and their residuals are drawn only for the best fit.",
  );
}

function driverSection({ samples }: Fit, data: FitData): Html {
  const note = hint(
    "The flicker that the fit infers, as the factor exp(x) on its profile. The line joins the best knots.",
    `The bands hold 68% and 95% of each knot ${samples ? "in the posterior" : "by the curvature"}.`,
    "Part of that width is shared by all knots, because a free luminosity, field or interval can make up for their mean.",
    "Where no data constrain it, the line returns to 1 and the bands widen to the flicker's rms.",
  );
  return section(data.drivers.length > 1 ? "The drivers" : "The driver", note, charts("drivers", data));
}

function responseSection(data: FitData): Html {
  const note = hint(
    "How each band's light changes after a brief, small rise of a driver that otherwise rests at its mean, at the best fit.",
    data.drivers.some(({ path }) => /(^|\.)stream\./.test(path)) &&
      "For the launch rate of a stream, that is the light curve of one blob.",
    "The mean lag weighs each lag by the size of the change, and the width is the full one at half the peak.",
    "The sensitivity is the percentage by which the band's flux, without any offset, changes if the driver is 1% higher at all times.",
  );
  const parts = data.responses.map((response, d) =>
    response
      ? [charts(`responses-${d}`, data), responseTable(response)]
      : markup`<p>The response to the ${
        data.drivers[d].name
      } could not be measured, because the grid engine cannot run this scenario with that driver at rest.</p>`
  );
  return section("Each band's response", note, parts);
}

/** A long list of knots is replaced by words, so that a copy of the text is refused and does not draw other knots. */
function scenarioSection(scenario: ResolvedScenario): Html {
  const long = flickersOf(scenario).filter(({ flicker: { values = [] } }) => values.length > LISTED_KNOTS);
  const short = long.reduce(
    (changed, { keys, flicker }) => withValue(changed, [...keys, "values"], `${flicker.values!.length} knots left out`),
    scenario,
  );
  return section(
    "The best fit's scenario",
    hint(long.length ? "Without its observations and its knots, which best.yaml has." : "Without its observations."),
    markup`<pre id="scenario" tabindex="0">${
      formatYaml(withoutFileContents({ ...short, observations: undefined }))
    }</pre>`,
  );
}

function corner(fit: Fit, { parameters }: FitData): Html {
  const { draws } = workingsOf(fit), svg = svgText((document) => drawCorner(parameters, draws, document));
  const least = Math.floor(LEAST_SCALE * Number(/ width="([\d.]+)"/.exec(svg)![1]));
  const source = fit.samples
    ? `${draws.length} draws from the posterior`
    : "the Gaussian of the curvature, within the bounds";
  return markup`<figure id="corner"><header><h3>From ${source}</h3>
<span class="downloads" hidden><button data-save="svg">SVG</button></span></header>
<div class="table" tabindex="0"><div class="plot" style="min-width:${least}px">${new Html(
    svg,
  )}</div></div>
<figcaption>${
    parameters.length > 1 && "Contours hold 68% and 95% of each pair. "
  }Dashed lines bound the 68% range, and orange marks the best fit. A parameter with a log prior has a log axis.</figcaption></figure>`;
}

function modes(fit: Fit, data: FitData): Html {
  const { modes: [{ atBound }, ...others], search: { starts, agreeing } } = fit;
  const found = others.length
    ? `${others.length + 1} distinct modes that fit nearly as well as the best or hold part of the posterior`
    : `one mode${atBound ? `, which lies at a bound of ${atBound.join(", ")}` : ""}`;
  return section(
    "Modes",
    markup`<p>The search found ${found}. ${agreeing} of its ${starts} starts reached the best fit.</p>`,
    others.length > 0 && [
      modeTable(fit, data),
      hint(
        `The modes are ranked by ${costWords(workingsOf(fit).problem)}.`,
        !fit.samples && "A share is estimated from the mode's height and width, as if it were Gaussian.",
      ),
    ],
  );
}

function profiles(fit: Fit, data: FitData): Html {
  return section(
    "Profiles",
    hint(profileNote(workingsOf(fit).problem), "The dashed lines are at rises of 1, 4 and 9."),
    charts("profiles", data),
    data.profiles.map(({ parameter }) =>
      markup`<details><summary>The table for ${data.parameters[parameter].path}</summary>${
        profileTable(fit, data, parameter)
      }</details>`
    ),
  );
}

export function fitPage(fit: Fit): string {
  const data = fitData(fit), { scenario } = fit.result;
  const rows = estimateRows(fit, workingsOf(fit).problem.parameters, data.parameters);
  const [curves, spectra, traces] = (["curves", "spectra", "traces"] as const).map((name) => charts(name, data));
  const note = chartNote(fit, data), { knots, heldOut } = fit;
  const content = [
    warnings(fit),
    heldOut && section("Hidden data", predictionTable(heldOut)),
    markup`<div id="dated">${curves && section("Light curves", note, curves)}${
      knots && driverSection(fit, data)
    }</div>`,
    knots && responseSection(data),
    spectra && section("Spectra", !curves && note, spectra),
    section("χ² by data set", dataSetTable(fit)),
    section(
      "Parameters",
      hint(`${rangeNote(fit)}${fit.samples ? " R̂ is rank-normalised and split; samples are the effective ones." : ""}`),
      estimateTable(rows[0]),
      markup`<h3>Derived figures, with the main blob at its brightest</h3>`,
      estimateTable(rows[1]),
      markup`<p><button id="copy" hidden>Copy as LaTeX</button></p>
<details><summary>LaTeX</summary><pre id="latex" tabindex="0">${latexTable(fit, rows)}</pre></details>`,
    ),
    modes(fit, data),
    fit.profiles && profiles(fit, data),
    section("Corner plot", corner(fit, data)),
    traces &&
    section(
      "Traces",
      hint(`Evenly spaced draws of ${data.traces.length} chains after their warm-up, each in its colour.`),
      traces,
    ),
    scenarioSection(scenario),
  ].filter((part) => part !== undefined);
  const count = (number: number, what: string): string => `${number} ${what}${number === 1 ? "" : "s"}`;
  const subtitle = [
    `χ² ${fit.chiSquared.toFixed(1)} for ${count(fit.degreesOfFreedom, "degree")} of freedom`,
    count(fit.points, "point"),
    count(data.parameters.length, "free parameter"),
    ...knots ? [`${knots.count} knots, of which the data fix ${Math.round(knots.fixed)}`] : [],
    ...fit.logEvidence === undefined ? [] : [evidenceText(fit)],
    fit.converged ? "converged" : "not converged",
    `${scenario.accuracy} accuracy`,
    `seed ${fit.seed}`,
  ].join(" · ");
  return page(scenario.name, subtitle, content, { fit: data, scenario: fit.scenario });
}
