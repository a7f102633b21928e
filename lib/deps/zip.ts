// The browser build does not load Node's worker threads, which saves 60 ms at every start.
export { unzipSync, type Zippable, zipSync } from "npm:fflate@0.8.4/browser";
