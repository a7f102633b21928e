/** A run's page: the clock, the switches and the live model, and the scene that they change. */
import { flareCells } from "../../lib/analysis/flares.ts";
import { parseQuantity } from "../../lib/physics/units.ts";
import { checkBand } from "../../lib/scenario/bands.ts";
import { withChanges } from "../../lib/scenario/changes.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";
import type { NamedBand, Scenario } from "../../lib/scenario/types.ts";
import { type ChartSettings, defaultTimeScale } from "../charts/lens.ts";
import { brightestTravel, type Scene, sectionCharts, type SectionName, viewOf } from "../charts/run-charts.ts";
import { list, table } from "../html.ts";
import type { Reply, Request } from "../payload.ts";
import type { RunData } from "../run-data.ts";
import { clock, switches } from "./controls.ts";
import { download, element, sidePanel, startWorker } from "./dom.ts";
import { Gallery } from "./gallery.ts";
import { knobControl, knobsOf } from "./knobs.ts";

/** A band from text such as `86 GHz` or `2 keV to 10 keV`. */
function parseBand(text: string): NamedBand {
  const edges = text.split(/\s*(?:\bto\b|–|\s-\s|\.\.)\s*/).map((edge) =>
    parseQuantity("frequency", edge, "frequency")
  );
  return checkBand("band", edges.length === 1 ? { at: edges[0] } : { from: edges[0], to: edges[1] });
}

export function explore(run: RunData, scenario: ResolvedScenario): void {
  const settings: Required<ChartSettings> = {
    frame: "obs",
    timeScale: defaultTimeScale(run),
    fluxScale: "linear",
    electronPower: 2,
    frequencyUnit: "Hz",
    softBand: run.hardnessPair[0].name,
    hardBand: run.hardnessPair[1].name,
  };
  const scene: Scene = { saved: run, settings, travel: brightestTravel(run) }, bands: NamedBand[] = [];
  const gallery = new Gallery((section) => sectionCharts(section as SectionName, scene));
  const time = clock(run.moments.length, scene.travel, (travel) => (scene.travel = travel, refresh()));
  const status = element("p", { id: "status", role: "status" }),
    bandStatus = element("p", { className: "error", role: "status" });
  const menus = element("div", { className: "menus" }, ...switches(run, settings, refresh));
  /** The keys changed; the newest request's id; and that of the last one made before a reset. */
  let changes: Record<string, unknown> = {}, newest = 0, discarded = 0;

  function refresh(): void {
    const { lens, run, stop } = viewOf(scene);
    time.show(lens.timeText(run.moments[stop].time));
    gallery.refresh();
  }
  function say(state: string, text: string): void {
    Object.assign(status, { textContent: text, className: state === "error" ? "error" : "hint" }).dataset.state = state;
  }
  function summarise({ flares, warnings }: RunData): void {
    document.getElementById("flares")!.innerHTML = table(flareCells(flares)).text;
    document.getElementById("warnings")!.innerHTML = list(warnings, "warnings").text;
  }

  const worker = startWorker();
  const changed = (): Scenario => withChanges(scenario, changes);
  const ask = (kind: Request["kind"]): void => {
    if (kind === "live") say("running", "Running…");
    worker.postMessage(
      {
        id: kind === "live" ? ++newest : newest,
        kind,
        scenario: kind === "live" ? changed() : scenario,
        bands,
      } satisfies Request,
    );
  };
  worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
    if (reply.kind === "saved") {
      if ("curves" in reply) scene.saved = { ...scene.saved, ...reply.curves };
      else bands.pop();
      menus.replaceChildren(...switches(scene.saved, settings, refresh));
      bandStatus.textContent = "error" in reply ? reply.error : "";
    } else if (reply.id <= discarded) return;
    else if ("error" in reply) say("error", `${reply.error} The charts show the last run that worked.`);
    else if ("curves" in reply) {
      scene.liveCurves = reply.curves;
      say(
        reply.draft ? "draft" : "curves",
        reply.draft ? "Draft light curves; refining…" : "Light curves done; spectra follow…",
      );
    } else {
      summarise(scene.live = reply.run);
      if (reply.id === newest) say("done", `Live, at ${scenario.accuracy} accuracy. The saved run is faint.`);
    }
    refresh();
  };

  const knobs = knobsOf(scenario).map((knob) =>
    knobControl(knob, (value) => (Object.assign(changes, knob.also, { [knob.path]: value }), ask("live")))
  );
  const reset = (): void => {
    [changes, discarded, scene.live, scene.liveCurves] = [{}, newest, undefined, undefined];
    for (const knob of knobs) knob.reset();
    say("saved", "The saved run.");
    summarise(run);
    refresh();
  };
  const band = element("input", {
    type: "text",
    name: "band",
    placeholder: "86 GHz, or 2 keV to 10 keV",
    ariaLabel: "Frequency or band",
  });
  const addBand = (event: Event): void => {
    event.preventDefault();
    try {
      bands.push(parseBand(band.value));
    } catch (error) {
      return void (bandStatus.textContent = (error as Error).message);
    }
    [band.value, bandStatus.textContent] = ["", "Adding it to the light curves…"];
    ask("saved");
    if (Object.keys(changes).length) ask("live");
  };
  const save = (): void => download("scenario.json", "application/json", `${JSON.stringify(changed(), null, 2)}\n`);
  const heading = (text: string): HTMLElement => element("h3", {}, text);
  const rescaled = scenario.absorption || scenario.disc || scenario.background || scenario.externalFields;
  const panel = sidePanel(
    refresh,
    heading("Live model"),
    status,
    ...knobs.map(({ node }) => node),
    element(
      "p",
      {},
      element("button", { onclick: reset }, "Reset"),
      " ",
      element("button", { onclick: save }, "Download scenario"),
    ),
    heading("View"),
    menus,
    ...rescaled
      ? [
        element(
          "p",
          { className: "hint" },
          "Other frames rescale the observed light, absorption and steady parts included.",
        ),
      ]
      : [],
    heading("Add a light curve"),
    element("form", { onsubmit: addBand }, band, element("button", {}, "Add")),
    bandStatus,
  );
  document.querySelector(".subtitle")!.after(...run.frozen ? [] : [time.node], panel);
  reset();
  ask("warm");
}
