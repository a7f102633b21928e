/** A progress bar on standard error, drawn only on a terminal. */
import { printable } from "../errors.ts";

const WIDTH = 30, REDRAW = 50;

/** Runs `work` with a way to show its progress, and clears the bar afterwards. */
export async function withProgress<T>(
  work: (show: (fraction: number, label: string) => void) => Promise<T>,
): Promise<T> {
  if (!Deno.stderr.isTerminal()) return await work(() => {});
  const draw = (text: string): number => Deno.stderr.writeSync(new TextEncoder().encode(`\r\x1b[K${text}`));
  let due = 0;
  try {
    return await work((fraction, label) => {
      if (performance.now() < due) return;
      due = performance.now() + REDRAW;
      const bar = "█".repeat(Math.round(WIDTH * fraction)).padEnd(WIDTH, "░");
      draw(`${bar} ${Math.round(100 * fraction)}% ${printable(label).slice(0, 44)}`);
    });
  } finally {
    draw("");
  }
}
