/** A run's page: the clock, the switches and the live model, and the scene that they change. */
import { withChanges } from "../../lib/scenario/changes.ts";
import type { ResolvedScenario } from "../../lib/scenario/resolved.ts";
import type { Scenario } from "../../lib/scenario/types.ts";
import { type ChartSettings, defaultTimeScale } from "../charts/lens.ts";
import { brightestTravel, type Scene, sectionCharts, type SectionName, viewOf } from "../charts/run-charts.ts";
import { flareTable } from "../flare-table.ts";
import { list } from "../html.ts";
import type { Reply, Request } from "../payload.ts";
import type { RunData } from "../run-data.ts";
import { variabilityTables } from "../variability-table.ts";
import { bandForm } from "./added-bands.ts";
import { clock, switches } from "./controls.ts";
import { download, element, sidePanel, startWorker } from "./dom.ts";
import { Gallery } from "./gallery.ts";
import { knobControl, knobsOf } from "./knobs.ts";

/** A pause in the sliders' moves this long, in ms, starts the full run. */
const SETTLE = 120;

/** Some keys' entries in the live model, and the value in use that they give each slider. */
interface Model {
  changes: Record<string, unknown>;
  values: Record<string, number>;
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
  const scene: Scene = { saved: run, settings, travel: brightestTravel(run) };
  const gallery = new Gallery((section) => sectionCharts(section as SectionName, scene));
  const time = clock(run.moments.length, scene.travel, (travel) => (scene.travel = travel, refresh()));
  const status = element("p", { id: "status", role: "status" });
  const menus = element("div", { className: "menus" });
  const knobs = knobsOf(scenario), paths = knobs.map(({ path }) => path);
  const unchanged: Model = { changes: {}, values: Object.fromEntries(knobs.map(({ path, value }) => [path, value])) };
  /** The last models whose first curves and whose full run worked. A refused entry goes back to one of them. */
  let drafted = unchanged, complete = unchanged;
  /** What the boxes ask for, and why the last entry was refused, if it was. */
  let changes = unchanged.changes, refusal = "";
  /** The light curves asked for, and those of the saved run on show. */
  let lightCurves = scenario.lightCurves, savedCurves = lightCurves;
  /** The id of the newest live request, of the last one before a reset, and of the newest for the saved run. */
  let newest = 0, discarded = 0, newestSaved = 0;
  let settling: ReturnType<typeof setTimeout> | undefined;
  /** What the menus' choices were made for. */
  let offered: { saved: RunData; oneDoppler: boolean } | undefined;

  function refresh(): void {
    // A live δ may part two blobs that shared a frame.
    const { saved, liveCurves = saved } = scene, oneDoppler = saved.oneDoppler && liveCurves.oneDoppler;
    if (offered?.saved !== saved || offered.oneDoppler !== oneDoppler) {
      offered = { saved, oneDoppler };
      menus.replaceChildren(...switches({ ...saved, oneDoppler }, settings, refresh));
    }
    const { lens, run, stop } = viewOf(scene);
    time.show(lens.timeText(run.moments[stop].time));
    gallery.refresh();
  }
  /** A refusal stays in view until the next entry, whatever the runs say meanwhile. */
  function say(progress: string, text: string): void {
    Object.assign(status, { textContent: refusal || text, className: refusal ? "error" : "hint" });
    status.dataset.state = refusal ? "error" : progress;
  }
  function summarise(): void {
    const shown = scene.live ?? scene.saved, { flares, frozen, warnings } = shown;
    const variability = document.getElementById("variability");
    if (variability) variability.innerHTML = variabilityTables(shown).text;
    document.getElementById("flares")!.innerHTML = flareTable([flares], frozen).text;
    document.getElementById("warnings")!.innerHTML = list(warnings, "warnings").text;
  }
  function showValues({ values }: Model): void {
    controls.forEach((control, k) => control.show(values[paths[k]]));
  }

  const quick = startWorker(), thorough = startWorker();
  const changed = (): Scenario => withChanges({ ...scenario, lightCurves: savedCurves }, changes);
  const ask = (kind: Request["kind"]): void => {
    if (kind === "first") {
      clearTimeout(settling);
      say("running", "Running…");
      newest++;
    }
    const own = kind === "saved" ? { ...scenario, lightCurves } : changed(),
      first = kind === "first" || kind === "warm";
    // Only a full run is compared with the data, which may be large.
    const sent = first ? { ...own, observations: undefined } : own, id = kind === "saved" ? ++newestSaved : newest;
    (first ? quick : thorough).postMessage({ id, kind, scenario: sent, paths } satisfies Request);
  };
  /** Goes back to a model that worked, in the boxes and in the charts. */
  const returnTo = (model: Model): void => {
    changes = (drafted = model).changes;
    showValues(model);
    if (model !== unchanged) return ask("first");
    [complete, discarded, scene.live, scene.liveCurves] = [unchanged, newest, undefined, undefined];
    clearTimeout(settling);
    say("saved", "The saved run.");
    summarise();
    refresh();
  };
  const takeSaved = (reply: Reply): void => {
    if (reply.id !== newestSaved) return;
    if ("run" in reply) [scene.saved, savedCurves] = [reply.run, lightCurves];
    bands.show(lightCurves = savedCurves, "error" in reply ? reply.error : "");
    if (changes !== unchanged.changes) ask("first");
    summarise();
    refresh();
  };
  quick.onmessage = thorough.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
    if (reply.kind === "saved") return takeSaved(reply);
    const current = reply.id === newest;
    if (reply.id <= discarded || (!current && (reply.kind === "full" || "error" in reply))) return;
    if ("error" in reply) {
      refusal = `${reply.error} The boxes and the charts keep the last values that worked.`;
      const worked = reply.kind === "first" ? drafted : complete;
      return returnTo(worked.changes === changes ? unchanged : worked);
    }
    if ("run" in reply) {
      [scene.live, complete] = [reply.run, drafted];
      summarise();
      say("done", `Live, at ${scenario.accuracy} accuracy. The saved run is faint.`);
    } else {
      // First curves are never dropped, so they keep up while a slider is dragged.
      scene.liveCurves = reply.curves;
      if (current) showValues(drafted = { changes, values: reply.values });
      if (reply.kind === "full") say("curves", "Light curves done; spectra follow…");
      else say("draft", "Draft light curves; refining…");
      if (reply.kind === "first" && current) settling = setTimeout(() => ask("full"), SETTLE);
    }
    refresh();
  };

  const controls = knobs.map((knob) =>
    knobControl(knob, (entry) => {
      [changes, refusal] = [{ ...changes, ...knob.also, [knob.path]: entry }, ""];
      ask("first");
    })
  );
  const reset = (): void => (refusal = "", returnTo(unchanged));
  // A live run keeps the saved run's bands until a new list is known to work.
  const bands = bandForm(scenario.lightCurves, (wanted) => (lightCurves = wanted, ask("saved")));
  const save = (): void =>
    download("scenario.json", "application/json", `${JSON.stringify({ ...changed(), lightCurves }, null, 2)}\n`);
  const heading = (text: string): HTMLElement => element("h3", {}, text);
  const rescaled = scenario.absorption || scenario.disc || scenario.background || scenario.externalFields;
  const panel = sidePanel(
    refresh,
    heading("Live model"),
    status,
    ...controls.map(({ node }) => node),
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
    ...bands.nodes,
  );
  document.querySelector(".subtitle")!.after(...run.frozen ? [] : [time.node], panel);
  reset();
  ask("warm");
}
