/** A run's page: the clock, the switches and the live model, and the scene that they change. */
import { parseQuantity } from "../../lib/physics/units.ts";
import { checkBand } from "../../lib/scenario/bands.ts";
import { withChanges } from "../../lib/scenario/changes.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";
import type { NamedBand, Scenario } from "../../lib/scenario/types.ts";
import { type ChartSettings, defaultTimeScale } from "../charts/lens.ts";
import { brightestTravel, type Scene, sectionCharts, type SectionName, viewOf } from "../charts/run-charts.ts";
import { flareTable } from "../flare-table.ts";
import { list } from "../html.ts";
import type { Reply, Request } from "../payload.ts";
import type { RunData } from "../run-data.ts";
import { clock, switches } from "./controls.ts";
import { download, element, sidePanel, startWorker } from "./dom.ts";
import { Gallery } from "./gallery.ts";
import { knobControl, knobsOf } from "./knobs.ts";

/** A pause in the sliders' moves this long, in ms, starts the full run. */
const SETTLE = 120;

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
  let settling: ReturnType<typeof setTimeout> | undefined;

  function refresh(): void {
    const { lens, run, stop } = viewOf(scene);
    time.show(lens.timeText(run.moments[stop].time));
    gallery.refresh();
  }
  function say(state: string, text: string): void {
    Object.assign(status, { textContent: text, className: state === "error" ? "error" : "hint" }).dataset.state = state;
  }
  function summarise(shown: RunData): void {
    document.getElementById("flares")!.innerHTML = flareTable(shown).text;
    document.getElementById("warnings")!.innerHTML = list(shown.warnings, "warnings").text;
  }

  const quick = startWorker(), thorough = startWorker();
  const changed = (): Scenario => withChanges(scenario, changes);
  const ask = (kind: Request["kind"]): void => {
    if (kind === "first") {
      clearTimeout(settling);
      say("running", "Running…");
      newest++;
    }
    const own = kind === "first" || kind === "full" ? changed() : scenario;
    // Only the full run is compared with the data, which may be large.
    const sent = kind === "full" ? own : { ...own, observations: undefined };
    (kind === "first" || kind === "warm" ? quick : thorough).postMessage(
      { id: newest, kind, scenario: sent, bands } satisfies Request,
    );
  };
  quick.onmessage = thorough.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
    const current = reply.id === newest;
    if (reply.kind === "saved") {
      if ("curves" in reply) scene.saved = { ...scene.saved, ...reply.curves };
      else bands.pop();
      menus.replaceChildren(...switches(scene.saved, settings, refresh));
      bandStatus.textContent = "error" in reply ? reply.error : "";
    } else if (reply.id <= discarded || (!current && (reply.kind === "full" || "error" in reply))) return;
    else if ("error" in reply) say("error", `${reply.error} The charts show the last run that worked.`);
    else if ("run" in reply) {
      summarise(scene.live = reply.run);
      say("done", `Live, at ${scenario.accuracy} accuracy. The saved run is faint.`);
    } else {
      // First curves are never dropped, so they keep up while a slider is dragged.
      scene.liveCurves = reply.curves;
      if (reply.kind === "full") say("curves", "Light curves done; spectra follow…");
      else say("draft", "Draft light curves; refining…");
      if (reply.kind === "first" && current) settling = setTimeout(() => ask("full"), SETTLE);
    }
    refresh();
  };

  const knobs = knobsOf(scenario).map((knob) =>
    knobControl(knob, (value) => (Object.assign(changes, knob.also, { [knob.path]: value }), ask("first")))
  );
  const reset = (): void => {
    [changes, discarded, scene.live, scene.liveCurves] = [{}, newest, undefined, undefined];
    clearTimeout(settling);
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
    if (Object.keys(changes).length) ask("first");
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
