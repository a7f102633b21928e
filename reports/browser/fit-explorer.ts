/** A fit's page: the sliders of the free parameters, the zoom, and the buttons that copy its table and save its corner plot. */
import { readQuantity } from "../../lib/physics/units.ts";
import type { Scenario } from "../../lib/scenario/types.ts";
import { allDates, fitCharts, type FitSection } from "../charts/fit-charts.ts";
import type { Range } from "../charts/zoom.ts";
import type { FitData, FittedParameter, Trial } from "../fit/fit-data.ts";
import { boxText, verdictOn } from "../fit/trial-text.ts";
import type { TrialReply, TrialRequest } from "../payload.ts";
import { addDateZoom } from "./date-zoom.ts";
import { download, element, sidePanel, startWorker } from "./dom.ts";
import { Gallery } from "./gallery.ts";
import { type Slider, slider } from "./slider.ts";

/** A slider spans this many 68% ranges on each side of the best fit, since χ² is far off the charts beyond. */
const REACH = 5, STOPS = 400;
const HELD_KNOTS =
  "The sliders hold the knots at their best values. The fit lets them adjust, so χ² rises faster here " +
  "than the ranges imply, and may also fall a little. A flicker's rms, timescale and slope would change nothing, and have no slider.";

/** `change` gets a number in the key's default unit, or text for the scenario's rules to read. */
function parameterControl(parameter: FittedParameter, change: (entry: number | string) => void): Slider {
  const { path, sign, unit, size, from, to, log, best, low, high } = parameter;
  const [there, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const reach = REACH * (there(high) - there(low)) || Infinity;
  return slider({
    path,
    heading: [element("i", {}, sign.letter), element("sub", {}, sign.subscript), unit && ` (${unit})`],
    label: path,
    range: [Math.max(from, back(there(best) - reach)), Math.min(to, back(there(best) + reach))],
    bounds: [from, to],
    log,
    stops: STOPS,
    written: (value) => boxText(parameter, value),
    change(entry): void {
      // A typed number without a unit is in the box's.
      const bare = typeof entry === "string" && readQuantity(entry, "number");
      change(typeof bare === "number" ? bare * size : entry);
    },
  });
}

function equipButtons(): void {
  const copy = document.getElementById("copy")!, latex = document.getElementById("latex")!;
  copy.hidden = document.querySelector<HTMLElement>("#corner .downloads")!.hidden = false;
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(latex.textContent!);
      copy.textContent = "Copied";
    } catch {
      latex.closest("details")!.open = true;
      getSelection()!.selectAllChildren(latex);
      copy.textContent = "The browser refused. The text is selected below.";
    }
  };
  copy.onblur = () => copy.textContent = "Copy as LaTeX";
  document.querySelector<HTMLElement>("#corner [data-save]")!.onclick = () =>
    download(
      "corner.svg",
      "image/svg+xml",
      new XMLSerializer().serializeToString(document.querySelector("#corner svg")!),
    );
}

export function exploreFit(fit: FitData, scenario: Scenario): void {
  const { bestLight, parameters, modes, drivers } = fit, best = bestLight.values;
  const status = element("p", { id: "status", role: "status" });
  /** What the boxes ask for; the model on show; the newest request's id; and that of the last one before a reset. */
  let entries: (number | string)[] = best, trial: Trial | undefined, newest = 0, discarded = 0;
  let dates: Range | undefined = allDates(fit);
  const gallery = new Gallery((section) => fitCharts(section as FitSection, fit, { trial, dates })),
    worker = startWorker();
  if (dates) {
    const figures = [
      ...document.querySelectorAll("[data-section=curves] figure"),
      ...drivers.flatMap(({ repeats }, d) => repeats ? [] : [document.getElementById(`driver-${d + 1}`)!]),
    ];
    addDateZoom(document.getElementById("dated")!, figures, dates, (chosen) => (dates = chosen, gallery.refresh()));
  }
  const say = (state: string, text: string): void => {
    Object.assign(status, { textContent: text, className: state === "error" ? "error" : "" }).dataset.state = state;
  };
  const send = (request: TrialRequest): void => worker.postMessage(request);
  const ask = (): void => {
    status.dataset.state = "running";
    send({ kind: "trial", id: ++newest, entries });
  };
  worker.onmessage = ({ data: reply }: MessageEvent<TrialReply>) => {
    if (reply.id <= discarded) return;
    if ("trial" in reply) trial = reply.trial;
    if (reply.id === newest) moveTo(trial?.values ?? best);
    if ("trial" in reply) say(reply.id === newest ? "done" : "running", verdictOn(reply.trial, fit.best));
    else say("error", `${reply.error} The boxes and the charts keep the last values that worked.`);
    gallery.refresh();
  };
  const controls = parameters.map((parameter, k) =>
    parameterControl(parameter, (entry) => (entries = entries.with(k, entry), ask()))
  );
  const moveTo = (values: number[]): void => {
    entries = values;
    values.forEach((value, k) => controls[k].show(value));
  };
  const reset = (): void => {
    [trial, discarded] = [undefined, newest];
    moveTo(best);
    say("saved", `χ² ${fit.best.chiSquared.toFixed(1)}, the best fit.`);
    gallery.refresh();
  };
  const buttons = [
    element("button", { onclick: reset }, "Best fit"),
    // Another mode has knots of its own, which the page does not hold.
    ...modes.slice(1, drivers.length ? 1 : undefined).map((mode, m) =>
      element("button", { onclick: () => (moveTo(mode), ask()) }, `Mode ${m + 2}`)
    ),
  ];
  document.querySelector(".subtitle")!.after(
    sidePanel(
      () => gallery.refresh(),
      status,
      ...drivers.length ? [element("p", { className: "hint" }, HELD_KNOTS)] : [],
      ...controls.flatMap(({ node }, k) => parameters[k].ofKnots ? [] : [node]),
      element("p", {}, ...buttons.flatMap((button) => [button, " "])),
    ),
  );
  equipButtons();
  reset();
  const overlays = fit.overlays.map(({ set, binned, course }) => ({ set, binned, course }));
  send({ kind: "fit", id: 0, scenario, parameters, overlays, bestLight });
}
