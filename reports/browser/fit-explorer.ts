/** A fit's page: the sliders of the free parameters, and the buttons that copy its table and save its corner plot. */
import { formatNumber, readQuantity } from "../../lib/physics/units.ts";
import { dimensionOf } from "../../lib/scenario/parameters.ts";
import type { Scenario } from "../../lib/scenario/types.ts";
import { fitCharts, type FitSection } from "../charts/fit-charts.ts";
import { along } from "../charts/spec.ts";
import type { FitData, FittedParameter, Trial } from "../fit/fit-data.ts";
import type { TrialReply, TrialRequest } from "../payload.ts";
import { download, element, sidePanel, startWorker } from "./dom.ts";
import { Gallery } from "./gallery.ts";

/** A slider spans this many 68% ranges on each side of the best fit, since χ² is far off the charts beyond. */
const REACH = 5, STOPS = 400;

/** A slider with a box for an exact value. `change` gets a value within the bounds, or the reason why it is not one. */
function parameterControl(
  { path, sign, unit, size, from, to, log, best, low, high }: FittedParameter,
  change: (value: number | { problem: string }) => void,
): { node: HTMLElement; show(value: number): void } {
  const [there, back] = log ? [Math.log, Math.exp] : [Number, Number];
  const reach = REACH * (there(high) - there(low)) || Infinity;
  const ends: [number, number] = [Math.max(from, back(there(best) - reach)), Math.min(to, back(there(best) + reach))];
  const slider = element("input", { type: "range", min: "0", max: String(STOPS), name: path, ariaLabel: path });
  const box = element("input", { type: "text", name: path, ariaLabel: `${path}, exact value`, spellcheck: false });
  const written = (value: number): string => formatNumber(value / size, unit === "MJD" ? 10 : 6);
  const show = (value: number): void => {
    slider.valueAsNumber = Math.round(STOPS * (there(value) - there(ends[0])) / (there(ends[1]) - there(ends[0])));
    slider.ariaValueText = box.value = written(value);
  };
  slider.oninput = () => {
    const value = Math.max(from, Math.min(to, along({ label: path, log }, ends, slider.valueAsNumber / STOPS)));
    slider.ariaValueText = box.value = written(value);
    change(value);
  };
  box.onchange = () => {
    const bare = readQuantity(box.value, "number");
    const value = typeof bare === "number" ? bare * size : readQuantity(box.value, dimensionOf(path) ?? "number");
    if (typeof value !== "number") return change(value);
    if (value < from || value > to) {
      return change({ problem: `expected ${written(from)} to ${written(to)} ${unit}`.trim() });
    }
    show(value);
    change(value);
  };
  const symbol = [element("i", {}, sign.letter), element("sub", {}, sign.subscript), unit && ` (${unit})`];
  return {
    node: element("div", { className: "knob", title: path }, element("span", {}, ...symbol), box, slider),
    show,
  };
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
  const { anchor, parameters, modes } = fit, status = element("p", { id: "status", role: "status" });
  /** The sliders' values and model; the newest request's id; and that of the last one made before a reset. */
  let values = anchor.best, trial: Trial | undefined, newest = 0, discarded = 0;
  const gallery = new Gallery((section) => fitCharts(section as FitSection, fit, trial)), worker = startWorker();
  const say = (state: string, text: string): void => {
    Object.assign(status, { textContent: text, className: state === "error" ? "error" : "" }).dataset.state = state;
  };
  const send = (request: TrialRequest): void => worker.postMessage(request);
  const ask = (): void => {
    status.dataset.state = "running";
    send({ kind: "trial", id: ++newest, values });
  };
  worker.onmessage = ({ data: reply }: MessageEvent<TrialReply>) => {
    if (reply.id <= discarded) return;
    if ("error" in reply) return say("error", `${reply.error} The charts show the last model that worked.`);
    trial = reply.trial;
    const excess = trial.chiSquared - fit.best.chiSquared, size = Math.abs(excess).toFixed(1);
    say(
      reply.id === newest ? "done" : "running",
      `χ² ${trial.chiSquared.toFixed(1)}, which is ${size} ${
        excess < 0 && Number(size) ? "below" : "above"
      } the best fit's.`,
    );
    gallery.refresh();
  };
  const controls = parameters.map((parameter, k) =>
    parameterControl(parameter, (value) => {
      if (typeof value !== "number") {
        discarded = newest;
        return say("error", `${parameter.path}: ${value.problem}.`);
      }
      values = values.with(k, value);
      ask();
    })
  );
  const moveTo = (chosen: number[]): void => (values = chosen).forEach((value, k) => controls[k].show(value));
  const reset = (): void => {
    [trial, discarded] = [undefined, newest];
    moveTo(anchor.best);
    say("saved", `χ² ${fit.best.chiSquared.toFixed(1)}, the best fit.`);
    gallery.refresh();
  };
  const buttons = [
    element("button", { onclick: reset }, "Best fit"),
    ...modes.slice(1).map((mode, m) => element("button", { onclick: () => (moveTo(mode), ask()) }, `Mode ${m + 2}`)),
  ];
  document.querySelector(".subtitle")!.after(
    sidePanel(
      () => gallery.refresh(),
      status,
      ...controls.map(({ node }) => node),
      element("p", {}, ...buttons.flatMap((button) => [button, " "])),
    ),
  );
  equipButtons();
  reset();
  const overlays = fit.overlays.map(({ set, binned, course }) => ({ set, binned, course }));
  send({ kind: "fit", id: 0, scenario, overlays, anchor });
}
