/** The script of every report. */
import type { Payload } from "../payload.ts";
import { embedded } from "./dom.ts";
import { explore } from "./explorer.ts";
import { exploreFit } from "./fit-explorer.ts";
import { Gallery } from "./gallery.ts";

const payload = embedded<Payload>("payload");
if ("run" in payload) explore(payload.run, payload.scenario);
else if ("fit" in payload) exploreFit(payload.fit, payload.scenario);
else new Gallery((section) => payload.charts[section]);
