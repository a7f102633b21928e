/** Rules that tie an observation's keys to each other and to its data. */
import { checkBand } from "./bands.ts";
import { need } from "./need.ts";
import { observedBand } from "./observed-points.ts";
import type { ResolvedScenario } from "./resolved.ts";

/** Throws for the first rule that an observation breaks. */
export function checkObservations(scenario: ResolvedScenario): void {
  scenario.observations?.forEach((observation, i) => {
    const where = `observations[${i}]`, { data } = observation;
    need(data, where, "give a file and read the scenario with loadScenario, or give data");
    const dated = data.kind === "lightCurve" || observation.date !== undefined;
    need(
      !dated || scenario.epoch !== undefined,
      "epoch",
      `needed to place ${where} in time. Give the MJD of time zero`,
    );
    const banded = "at" in observation || "from" in observation || "to" in observation;
    if (data.kind === "spectrum") {
      return need(!banded, where, "at, from and to go with a light curve; found a spectrum");
    }
    need(observation.date === undefined, `${where}.date`, "goes with a spectrum; found a light curve");
    need(
      data.measure,
      `${where}.fluxUnit`,
      "needed, because the file gives no unit. Give Jy, cm-2 s-1 or erg cm-2 s-1",
    );
    const { at, from, to } = observedBand(observation);
    need(at ?? (from && to), where, "the file does not give its whole band. Give at, or from and to");
    checkBand(where, { at, from, to }, data.measure);
  });
}
