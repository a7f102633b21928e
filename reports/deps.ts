/** The chart libraries, pinned here so that the module needs no import map. The engine does not load them. */
export * as Plot from "npm:@observablehq/plot@0.6.19";
// @ts-types="npm:@types/d3-array@3.2.2"
export { max, min, range, ticks } from "npm:d3-array@3.2.5";
