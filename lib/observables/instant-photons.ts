/** A warning where an instant run misleads, against an estimate of the same run with photons that evolve. */
import type { Emitter } from "../emission/emitter.ts";
import { escapingFraction } from "../emission/sphere.ts";
import type { History } from "../history/history.ts";
import { samplesOf } from "../history/samples.ts";
import type { State } from "../history/state.ts";
import { formatNumber } from "../physics/units.ts";
import { absorbsInside } from "./absorption.ts";
import type { Response } from "./electron-response.ts";
import { pointsOf } from "./isotropy.ts";
import { coarseInstant, comptonPower, estimatedLight, lagsOf } from "./photon-estimate.ts";
import { ZoneView } from "./zone-view.ts";

/** The change of a band's fluence that is worth a warning. */
const NOTABLE = 0.05;
/** Where gains and losses cancel, the estimate of a fluence errs by up to a third of the deviation, which then decides. */
const RESHAPED = 3 * NOTABLE;
/** The stay alone changes the Compton fluence of any flare that lasts a few R/c by up to this, however faint it is. */
const ORDINARY_STAY = 0.2;
/** Above the synchrotron peak, a band with less than this share of the Compton power lies in a far tail. */
const FAINT = 1e-4;
/** A warning names this many bands, and gives no factor beyond the second figure, where the estimate is only a bound. */
const MOST_NAMED = 3, LARGEST = 100;

/** A band with photons that evolve, against the instant run. */
export interface BandChange {
  name: string;
  /** Of the two fluences. */
  ratio: number;
  /** The area between the two light curves, over the instant fluence. */
  deviation: number;
}

/** Each band's observed ν F_ν, summed as in its measure. With `pairs` the emitter's own photons absorb it. */
function bandFluxes(state: State, emitter: Emitter, pairs: boolean, view: ZoneView): number[] {
  const { model } = state, curves = view.light(state.moment("blob"), emitter), shift = view.factors(state).frequency;
  const at = (frequency: number): number =>
    curves.reduce((sum, curve) => sum + (frequency < curve.highest ? curve.at(frequency) : 0), 0) *
    (pairs && !absorbsInside(model) ? escapingFraction(emitter.pairDepth(frequency / shift)) : 1);
  return model.scenario.lightCurves.map((band) => {
    const points = pointsOf(band), heaviest = Math.max(...points.map(([, weight]) => weight));
    return points.reduce((sum, [frequency, weight]) => sum + weight / heaviest * at(frequency), 0);
  });
}

/** The observed ν F_ν below which each band is dark. Below the synchrotron peak none is. */
function darkLevels(state: State, view: ZoneView): number[] {
  const emitter = state.emitter("blob"), { frequency: shift, power } = view.factors(state);
  const level = FAINT * power * comptonPower(state);
  return state.model.scenario.lightCurves.map((band) => {
    const own = ("at" in band ? band.at : band.from) / shift;
    return emitter.synchrotron(2 * own) > emitter.synchrotron(own) ? 0 : level;
  });
}

/** For each of the scenario's bands in which an instant run's blob shines. Undefined if the estimate runs away. */
export function kineticChanges(history: History, staying = true): BandChange[] | undefined {
  const { model } = history, view = new ZoneView(model, "blob", "obs"), lagAt = lagsOf(history);
  const sums = model.scenario.lightCurves.map(({ name }) => ({ name, before: 0, after: 0, between: 0, dark: 0 }));
  let earlier: Response | undefined;
  for (const { state, weight } of samplesOf(history)) {
    const instant = coarseInstant(state), seconds = weight / state.span.doppler(state.time);
    const estimate = estimatedLight(
      state,
      instant,
      staying && !model.timeline.frozen ? lagAt(state) : undefined,
      earlier,
    );
    if (!estimate) return undefined;
    earlier = estimate.response;
    const before = bandFluxes(state, instant, false, view), after = bandFluxes(state, estimate.light, true, view);
    darkLevels(state, view).forEach((dark, b) => {
      sums[b].before += seconds * before[b];
      sums[b].after += seconds * after[b];
      sums[b].between += seconds * Math.abs(after[b] - before[b]);
      sums[b].dark += seconds * dark;
    });
  }
  return sums.filter(({ before, after, dark }) => Math.max(before, after) > dark)
    .map(({ name, before, after, between }) => ({ name, ratio: after / before, deviation: between / before }));
}

function notable({ ratio, deviation }: BandChange): boolean {
  return Math.abs(ratio - 1) > NOTABLE || deviation > RESHAPED;
}

function describeChange({ name, ratio, deviation }: BandChange): string {
  const about = (share: number): string => `about ${Math.round(100 * Math.abs(share))}%`;
  if (ratio > LARGEST) return `make "${name}" over ${LARGEST} times as bright`;
  if (ratio < 1 / LARGEST) return `make "${name}" over ${LARGEST} times fainter`;
  if (ratio >= 2) return `make "${name}" about ${formatNumber(ratio, 2)} times as bright`;
  if (Math.abs(ratio - 1) <= NOTABLE) return `reshape the light curve of "${name}" by ${about(deviation)}`;
  return `make "${name}" ${about(ratio - 1)} ${ratio > 1 ? "brighter" : "fainter"}`;
}

/** What an instant run leaves out, with the bands that change most. `mild` is for a faint source's stay, up to `ORDINARY_STAY`. */
export interface Omission {
  text: string;
  mild: boolean;
}

const omissions = new WeakMap<History, Omission[]>();

export function instantOmissions(history: History): Omission[] {
  if (!omissions.has(history)) omissions.set(history, omissionsOf(history));
  return omissions.get(history)!;
}

function omissionsOf(history: History): Omission[] {
  const { scenario, timeline: { frozen }, plan: { prefix } } = history.model;
  if (scenario.photons === "kinetic" || !scenario.lightCurves.length) return [];
  const missing = frozen
    ? "Higher Compton orders and pair production"
    : "Higher Compton orders, pairs and the photons' stay";
  const whose = prefix && ` of ${prefix.slice(0, -1)}`;
  const omission = (effect: string, mild = false): Omission[] => [
    { text: `${missing} are left out${whose}. They would ${effect}. Set photons to kinetic.`, mild },
  ];
  const changed = kineticChanges(history)?.filter(notable)
    .sort((a, b) => Math.abs(Math.log(b.ratio)) - Math.abs(Math.log(a.ratio)) || 0);
  if (!changed) return omission("change the light by more than can be estimated");
  const more = changed.length - MOST_NAMED, effects = changed.slice(0, MOST_NAMED).map(describeChange);
  if (more > 0) effects.push(`change ${more} more band${more > 1 ? "s" : ""}`);
  if (!changed.length) return [];
  const mild = changed.every(({ ratio }) => Math.abs(ratio - 1) <= ORDINARY_STAY) &&
    kineticChanges(history, false)?.some(notable) === false;
  return omission([effects.slice(0, -1).join(", "), effects.at(-1)].filter(Boolean).join(" and "), mild);
}
