// Dependencies are pinned in this folder, so that the module needs no import map. Each has a file of its own, so
// that a command loads only those it uses.
export * from "npm:valibot@1.6.0";
