/** Times a report's live slider in Chromium. Run alone, it prints the figure for each example named. */
import { pathToFileURL } from "node:url";
import { example, type ExampleName, renderReport, simulate } from "../../mod.ts";
import { chromium } from "../support/browser-deps.ts";

/** A reader takes about this long to reach for a slider, in ms. The page warms its engine meanwhile. */
const READING = 3000;
const MOVES = 9;

/** Runs in the page: moves the slider of B, and gives the ms until the top chart is drawn anew. */
const MOVE = `async (stop) => {
  const plot = document.querySelector("#story .plot"), status = document.getElementById("status");
  const slider = document.querySelector('input[type=range][name="blob.magneticField"]');
  const when = (node, options, reached) => new Promise((done) => {
    const watcher = new MutationObserver(() => reached() && (watcher.disconnect(), done(performance.now())));
    watcher.observe(node, options);
  });
  const drawn = when(plot, { childList: true }, () => status.dataset.state !== "running");
  const ended = when(status, { attributes: true }, () => ["done", "error"].includes(status.dataset.state));
  const start = performance.now();
  slider.value = stop;
  slider.dispatchEvent(new Event("input"));
  await ended;
  if (status.dataset.state === "error") throw new Error(status.textContent);
  return await drawn - start;
}`;

/** The time from a slider's move to the first new curves in the page, in ms: the median and the worst of nine moves. */
export async function timeSlider(
  name: ExampleName = "flare-and-expansion",
  executablePath: string = Deno.env.get("CHROMIUM") ?? "/usr/bin/chromium",
): Promise<{ median: number; worst: number }> {
  const path = await Deno.makeTempFile({ suffix: ".html" });
  await Deno.writeTextFile(path, await renderReport(await simulate(example(name))));
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update"],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1300, height: 900 } }), times: number[] = [];
    await page.goto(pathToFileURL(path).href);
    for (let move = 0; move < MOVES; move++) {
      await page.waitForTimeout(move ? READING / 2 : READING);
      times.push(await page.evaluate(`(${MOVE})(${82 + 4 * move})`));
    }
    times.sort((a, b) => a - b);
    return { median: times[MOVES >> 1], worst: times.at(-1)! };
  } finally {
    await browser.close();
    await Deno.remove(path);
  }
}

if (import.meta.main) {
  for (const name of Deno.args.length ? Deno.args : ["flare-and-expansion"]) {
    const { median, worst } = await timeSlider(name as ExampleName);
    console.log(`live slider, ${name}: ${median.toFixed(0)} ms, at worst ${worst.toFixed(0)} ms`);
  }
}
