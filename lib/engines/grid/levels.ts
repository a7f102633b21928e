/** How finely the grid engine resolves a run. */

export interface GridLevel {
  /** The width in ln γ of the cells in which the electrons evolve. */
  cellWidth: number;
  /** The spacing of the photons in ln ε. The electrons that scatter them lie half as far apart in ln γ. */
  photonSpacing: number;
  /** A factor on the time step between states. A smaller one gives more states. */
  pace: number;
  /**
   * A step from one state to the next is made in several passes, each of which corrects the Compton losses of the one
   * before. This lists the number of substeps in each pass.
   */
  passes: readonly number[];
  /** The mean distance in ln ν between the points of an integral over a band. */
  bandSpacing: number;
  /** Where a stream's ln rate changes by 1 between two knots, n straight lines between them are 1 / 12 n² too high. */
  streamParts: number;
}

/**
 * From the quickest to the finest. The first was set by coarsening each number until it alone cost about 0.5% on the
 * cases in `fixtures/fit`. The others were set on the random scenarios of `deno task grid`, with seeds 2 and 3.
 */
export const GRID_LEVELS: readonly GridLevel[] = [
  { cellWidth: 0.17, photonSpacing: 0.5, pace: 1, passes: [1, 2], bandSpacing: 1.6, streamParts: 3 },
  { cellWidth: 0.08, photonSpacing: 0.25, pace: 0.65, passes: [1, 2, 2], bandSpacing: 0.3, streamParts: 4 },
  { cellWidth: 0.04, photonSpacing: 0.125, pace: 0.4, passes: [1, 3, 3], bandSpacing: 0.18, streamParts: 6 },
  { cellWidth: 0.01, photonSpacing: 0.0625, pace: 0.2, passes: [1, 3, 3], bandSpacing: 0.1, streamParts: 12 },
];

/**
 * At a `pace` of 1, a step between states is at most each of these shares of the timescale named beside it. Each was
 * raised until it alone caused an error of about 0.5% of a light curve's peak, in a scenario whose steps it limits.
 */
export const STEP_SHARES = {
  /** Of a pulse's timescale within the pulse, of the time until a pulse, and of the time since one. */
  inPulse: 0.42,
  beforePulse: 0.26,
  afterPulse: 0.25,
  /** Of R/c just after something is switched on or off, and later of the time since then. */
  atSwitch: 0.025,
  afterSwitch: 0.27,
  /** Of the time in which the radius grows by e. */
  expanding: 0.08,
  /**
   * `moving` is the share of the time that the blob takes to cover its distance from an external field's radius, plus
   * the width of the field's edge. The other two are that width, as a share of the radius.
   */
  moving: 0.3,
  fieldEdge: 0.4,
  shellEdge: 0.015,
  /** Of the time in which an accelerator raises γ by e. */
  gaining: 0.45,
  /** Of the span's duration. */
  ofSpan: 0.2,
};
