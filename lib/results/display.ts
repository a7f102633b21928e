/** How a result or a fit shows itself in `deno jupyter`. The drawing belongs to a later layer, which registers here. */

/** What a notebook can show of one value, by media type. */
export type MediaBundle = Record<string, string>;

/** The key under which Deno's kernel looks for a value's own display. */
export const DISPLAY: symbol = Symbol.for("Jupyter.display");

let draw: ((subject: object) => Promise<MediaBundle>) | undefined;

export function drawDisplaysWith(drawing: NonNullable<typeof draw>): void {
  draw = drawing;
}

/** Gives a value its display. Copies, comparisons and JSON do not see it. */
export function displayable<T extends object>(subject: T): T {
  return Object.defineProperty(subject, DISPLAY, { value: () => draw?.(subject) });
}
