/** Rules that tie an observation's keys to each other and to its data. */
import { need } from "./need.ts";
import { centreOf } from "./observed-bands.ts";
import { observedPoints } from "./observed-points.ts";
import type { ResolvedScenario } from "./resolved.ts";

/** Throws for the first rule that an observation breaks. */
export function checkObservations({ observations = [], epoch }: ResolvedScenario): void {
  observations.forEach((observation, i) => {
    const where = `observations[${i}]`, { data, date, dates, measure, at } = observation;
    need(data, where, "give a file and read the scenario with loadScenario, or give data");
    const dated = data.kind === "lightCurve" || (date ?? dates ?? at) !== undefined;
    const own = data.kind === "spectrum" ? "energyFlux" : data.measure ?? measure;
    need(
      measure !== "photonIndex" || (data.kind === "lightCurve" && data.measure === measure),
      `${where}.measure`,
      "photonIndex needs a light curve whose own measure is photonIndex. Give a file, or read the data with that measure",
    );
    for (const key of own === "photonIndex" ? ["scale", "extinction"] as const : []) {
      need(observation[key] === undefined, `${where}.${key}`, "has no effect on a photon index. Leave it out");
    }
    need(
      !measure || measure === own,
      `${where}.measure`,
      `is only for fluxes in counts, Crab units or no unit; the file holds ${own}`,
    );
    if (data.kind === "spectrum") {
      const timed = data.points.some(({ time }) => time !== undefined);
      need(
        at === undefined || timed,
        `${where}.at`,
        "goes with a light curve; found a spectrum with no times. Give from and to",
      );
    } else {
      const banded = data.points.some((point) => centreOf(point) > 0);
      need(date === undefined || banded, `${where}.date`, "goes with a spectrum; found a light curve. Give dates");
    }
    need(!dated || epoch !== undefined, "epoch", `needed to place ${where} in time. Give the MJD of time zero`);
    const points = observedPoints(observation, epoch, where);
    need(
      observation.scatter?.timescale === undefined || points.every(({ time }) => time !== undefined),
      `${where}.scatter.timescale`,
      "needs a time for each point, which these data lack. Remove it, and the points scatter independently",
    );
  });
}
