/// <reference lib="dom" />
/** Small things that every part of the page needs. */

/** A new element. Strings among its children are text. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function embedded<T>(id: string): T {
  return JSON.parse(document.getElementById(id)!.textContent!);
}

export function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function startWorker(): Worker {
  return new Worker(URL.createObjectURL(new Blob([embedded<string>("worker")], { type: "text/javascript" })));
}

/** The panel of controls, open where the screen has room for it beside the charts. */
export function sidePanel(toggled: () => void, ...children: Node[]): HTMLElement {
  const open = matchMedia("(min-width: 1100px)").matches;
  const panel = element("details", { id: "panel", open }, element("summary", {}, "Explore"), ...children);
  panel.ontoggle = () => (document.body.classList.toggle("live", panel.open), toggled());
  return panel;
}
