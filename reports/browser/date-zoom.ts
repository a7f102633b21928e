/** One range of dates for all the charts in a part of the page: by dragging across any of them, or from a bar above them. */
import type { Range } from "../charts/zoom.ts";
import { element } from "./dom.ts";

/** A drag of fewer pixels than this is a click or a tap, which reads a value. */
const LEAST_DRAG = 12;
/** The narrowest range, as a share of all the dates and in days. Below it the axis's labels grow too long. */
const NARROWEST = 1e-4, FEWEST_DAYS = 1e-3;

/** Calls `chosen` with the shares of the frame's width between which the pointer was dragged. */
function addDrag(plot: HTMLElement, chosen: (from: number, to: number) => void): void {
  const shade = plot.appendChild(element("div", { className: "dragged", hidden: true }));
  let start: number | undefined;
  const follow = ({ clientX }: PointerEvent): Range | undefined => {
    if (start === undefined || Math.abs(clientX - start) < LEAST_DRAG) return undefined;
    const frame = plot.querySelector("[aria-label=frame]")!.getBoundingClientRect(), box = plot.getBoundingClientRect();
    const [from, to] = [Math.min(start, clientX), Math.max(start, clientX)]
      .map((x) => Math.max(0, Math.min(frame.width, x - frame.left)));
    shade.style.cssText = `left:${frame.left - box.left + from}px;width:${to - from}px;` +
      `top:${frame.top - box.top}px;height:${frame.height}px`;
    return from < to ? [from / frame.width, to / frame.width] : undefined;
  };
  plot.addEventListener("pointerdown", ({ button, clientX, pointerId }) => {
    if (button) return;
    start = clientX;
    plot.setPointerCapture(pointerId);
  });
  plot.addEventListener("pointermove", (event) => shade.hidden = !follow(event));
  plot.addEventListener("pointerup", (event) => {
    const shares = follow(event);
    if (!shares) return;
    chosen(...shares);
    // The value that the pointer read belongs to the old range.
    plot.dispatchEvent(new FocusEvent("blur"));
  });
  plot.addEventListener("lostpointercapture", () => [start, shade.hidden] = [undefined, true]);
}

/** `figures` are those in `part` whose x axis is the dates. `changed` gets each new range, which lies within `whole`. */
export function addDateZoom(
  part: HTMLElement,
  figures: Element[],
  whole: Range,
  changed: (dates: Range) => void,
): void {
  const all = whole[1] - whole[0], least = Math.min(all, Math.max(NARROWEST * all, FEWEST_DAYS));
  let [from, to] = whole;
  const boxes = ["From", "To"].map((name) =>
    element("input", { type: "text", inputMode: "decimal", ariaLabel: `${name} MJD` })
  );
  const write = (): void => {
    // Enough decimals to tell a thousandth of the range.
    const decimals = Math.max(0, Math.ceil(2.5 - Math.log10(to - from)));
    [from, to].forEach((date, k) => boxes[k].value = date.toFixed(decimals));
  };
  const show = (start: number, end: number): void => {
    const span = Math.max(least, Math.min(all, end - start));
    from = Math.max(whole[0], Math.min(whole[1] - span, (start + end - span) / 2));
    to = from + span;
    write();
    changed([from, to]);
  };
  const showShares = (start: number, end: number): void => show(from + start * (to - from), from + end * (to - from));
  boxes.forEach((box, k) =>
    box.onchange = () => {
      const date = Math.max(whole[0], Math.min(whole[1], Number(box.value.replace(/^\s*MJD/i, "").trim() || NaN)));
      if (Number.isNaN(date)) write();
      // A date beyond the other end takes that end along.
      else if (k) show(date > from ? from : date - (to - from), date);
      else show(date, date < to ? to : date + (to - from));
    }
  );
  const button = (text: string, title: string, onclick: () => void): HTMLElement =>
    element("button", { title, ariaLabel: title, onclick }, text);
  part.prepend(element(
    "div",
    { id: "zoom", role: "group", ariaLabel: "Dates shown" },
    element("span", {}, "MJD ", boxes[0], " to ", boxes[1]),
    element(
      "span",
      {},
      button("+", "Zoom in", () => showShares(0.25, 0.75)),
      button("−", "Zoom out", () => showShares(-0.5, 1.5)),
      button("←", "Earlier", () => showShares(-0.5, 0.5)),
      button("→", "Later", () => showShares(0.5, 1.5)),
      button("All", "All dates", () => show(...whole)),
    ),
    element("span", { className: "hint" }, "Drag across a chart to zoom in."),
  ));
  write();
  for (const figure of figures) {
    const plot = figure.querySelector<HTMLElement>(".plot")!;
    plot.classList.add("zooms");
    plot.ondblclick = () => show(...whole);
    addDrag(plot, showShares);
  }
}
