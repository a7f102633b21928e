/** The figures that papers tabulate: energy densities, jet powers and the shortest variability time. */
import type { Model } from "../blob/model.ts";
import type { Emitter } from "../emission/emitter.ts";
import { locate, stateBetween } from "../engines/adaptive/history/between.ts";
import type { History } from "../engines/adaptive/history/history.ts";
import { radiatedPower } from "../engines/adaptive/history/powers.ts";
import type { State } from "../engines/adaptive/history/state.ts";
import { properSpeed } from "../physics/beaming.ts";
import { PROTON_MASS, REST_ENERGY, SPEED_OF_LIGHT } from "../physics/constants.ts";
import { processesOf } from "../processes/list.ts";
import type { ZoneMoment } from "../processes/process.ts";
import type { Entry } from "../scenario/parameters.ts";
import { meanRate } from "../scenario/stream.ts";
import type { Energetics, MomentQuery } from "./types.ts";
import { Viewpoint } from "./viewpoint.ts";

/** The total power that a zone's electrons radiate, in erg/s, even if the stage has that cooling switched off. */
function luminosityOf(model: Model, moment: ZoneMoment, emitter: Emitter): number {
  return processesOf(model).reduce((sum, process) => {
    const loss = process.ownLoss
      ? { scale: 1, shape: process.ownLoss(emitter) }
      : process.loss?.(moment) ?? { scale: 0 };
    return sum + radiatedPower(model, emitter, loss);
  }, 0);
}

/** A measure of how bright a zone looks. */
export function seenPower(model: Model, moment: ZoneMoment, emitter: Emitter): number {
  return luminosityOf(model, moment, emitter) * moment.span.doppler(moment.time) ** 4;
}

export function energeticsAt(model: Model, moment: ZoneMoment, emitter: Emitter): Energetics {
  const { span, zone, time } = moment, { volume, magneticField, radius } = span.geometry(zone, time);
  const { beaming: { lorentzFactor }, stream } = model.plan, { counts, inverse } = emitter.points;
  const number = counts.reduce((sum, count) => sum + count, 0);
  const electrons = REST_ENERGY * counts.reduce((sum, count, k) => sum + count / inverse[k], 0) / volume,
    field = magneticField ** 2 / (8 * Math.PI);
  const protons = number / volume * PROTON_MASS * SPEED_OF_LIGHT ** 2;
  const luminosity = luminosityOf(model, moment, emitter);
  // The accelerator is a disc as wide as the blob was at the stage's start.
  const area = Math.PI * (zone === "blob" ? radius : span.stage.radius) ** 2;
  // The power that a unit of energy density carries: in a stream's blobs as they pass, or in a jet that it fills.
  const flow = stream
    ? lorentzFactor * volume * meanRate(stream) * (1 + model.redshift)
    : area * lorentzFactor * properSpeed(lorentzFactor) * SPEED_OF_LIGHT;
  return {
    electronEnergyDensity: electrons,
    magneticEnergyDensity: field,
    equipartition: field > 0 ? electrons / field : undefined,
    jetPower: {
      electrons: flow * electrons,
      magneticField: flow * field,
      protons: flow * protons,
      radiation: flow * luminosity / (4 * area * SPEED_OF_LIGHT),
    },
    variabilityTime: radius / SPEED_OF_LIGHT * (1 + model.redshift) / span.doppler(time),
  };
}

export function energeticsOf(run: History[], query: MomentQuery): Energetics {
  const viewpoint = new Viewpoint(run, query, ["time"]), { history, view } = viewpoint.only;
  const { states, index, local } = locate(history, viewpoint.moment(query.time).blobTime);
  const state = stateBetween(states, index, local);
  return energeticsAt(history.model, state.moment(view.zone), state.emitter(view.zone));
}

/** When the parabola through three powers peaks, within their times. The middle time if it has no peak. */
export function summitOf([before, middle, after]: { time: number; power: number }[]): number {
  const rise = (middle.power - before.power) / (middle.time - before.time),
    fall = (after.power - middle.power) / (after.time - middle.time);
  if (!(fall < rise)) return middle.time;
  const summit = (before.time + middle.time + (after.time - before.time) * rise / (rise - fall)) / 2;
  return Math.max(before.time, Math.min(after.time, summit));
}

/**
 * The state in which the blob looks brightest. Among equals, such as those of a steady blob, it is the first. The
 * electrons still pile up at a flare's peak, so the nearest kept state would miss their energy by several percent.
 */
export function brightestState({ model, segments }: History): State {
  const seen = (state: State): number => seenPower(model, state.moment("blob"), state.emitter("blob"));
  let states: State[] = segments[0].states, index = 0, most = 0;
  for (const segment of segments) {
    segment.states.forEach((state, k) => {
      const power = seen(state);
      if (power > most * (1 + model.resolution.target / 10)) [states, index, most] = [segment.states, k, power];
    });
  }
  if (index === 0 || index === states.length - 1) return states[index];
  const time = summitOf(states.slice(index - 1, index + 2).map((state) => ({ time: state.time, power: seen(state) })));
  return stateBetween(states, time < states[index].time ? index - 1 : index, time);
}

/** The figures as a flat list. An empty blob has only those of its field and size. */
export function energeticsEntries(found: Energetics): Entry[] {
  const { electronEnergyDensity: filled, jetPower } = found;
  const rows: [string, number | undefined, string][] = [
    ["electron energy density", filled || undefined, "erg/cm3"],
    ["magnetic energy density", found.magneticEnergyDensity, "erg/cm3"],
    ["electron over magnetic energy density", filled ? found.equipartition : undefined, ""],
    ["jet power in electrons", filled ? jetPower.electrons : undefined, "erg/s"],
    ["jet power in the magnetic field", jetPower.magneticField, "erg/s"],
    ["jet power in cold protons", filled ? jetPower.protons : undefined, "erg/s"],
    ["jet power in radiation", filled ? jetPower.radiation : undefined, "erg/s"],
    ["shortest variability time", found.variabilityTime, "s"],
  ];
  return rows.flatMap(([name, value, unit]) => value === undefined ? [] : [{ name, value, unit }]);
}

/** The figures at a blob's brightest moment, with its observed time. Undefined if that is the start. */
export function peakEnergetics(history: History): Entry[] | undefined {
  const state = brightestState(history), time = state.span.offset + state.time;
  if (!time) return undefined;
  const when = { name: "observed time", value: history.model.timeline.observedTime(time), unit: "s" };
  return [when, ...energeticsEntries(energeticsAt(history.model, state.moment("blob"), state.emitter("blob")))];
}
