/** The frame of every report: one file that makes no request. */
import { GENERATOR } from "../lib/version.ts";
import pageScript from "./generated/page.js.txt" with { type: "text" };
import workerScript from "./generated/worker.js.txt" with { type: "text" };
import { Html, markup } from "./html.ts";
import type { Payload } from "./payload.ts";
import style from "./style.css" with { type: "text" };

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' blob:; worker-src blob:; style-src 'unsafe-inline'; img-src data:";

/** JSON that cannot end its script element. */
function json(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll("<", "\\u003c"));
}

export function section(title: string, ...content: unknown[]): Html {
  return markup`<section><h2>${title}</h2>\n${content}</section>\n`;
}

export function page(title: string, subtitle: string, content: Html[], payload: Payload): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="generator" content="${GENERATOR}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(style)}</style></head>
<body><main><h1>${title}</h1><p class="subtitle">${subtitle}</p>
${content}<footer>Made with ${GENERATOR}.</footer></main>
<script type="application/json" id="payload">${json(payload)}</script>
${"scenario" in payload && markup`<script type="application/json" id="worker">${json(workerScript)}</script>`}
<script type="module">${new Html(pageScript)}</script>
</body></html>
`.text;
}
