/** The engine's one dependency, pinned here so that the module needs no import map. */
export * from "npm:valibot@1.6.0";
