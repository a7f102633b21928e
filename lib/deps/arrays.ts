// @ts-types="npm:@types/d3-array@3.2.2"
export { max, mean, median, min, pairs, range, ticks } from "npm:d3-array@3.2.5";
