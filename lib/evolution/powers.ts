/** The rates at which a state gains and loses electrons and energy. They come from the electrons, not from the steps. */
import { externalLights } from "../emission/external-compton.ts";
import { AT_REST } from "../emission/nodes.ts";
import { type Cells, tiltsOf } from "../numerics/cells.ts";
import { cubicAt } from "../numerics/interpolation.ts";
import { REST_ENERGY } from "../physics/constants.ts";
import type { State, Zones } from "./history.ts";
import { coolingSpeed, escapeIndex, type Gains, type Rates } from "./rates.ts";
import type { Stepper } from "./stepper.ts";

/** The places in a state's `powers`. All but the first are in erg/s. One for each external field follows. */
export const POWERS = {
  escapedElectrons: 0,
  escaped: 1,
  gained: 2,
  adiabatic: 3,
  synchrotron: 4,
  ssc: 5,
  fields: 6,
} as const;

/** Electrons held at γ_turb gain only what they lose. */
function systematicPower(cells: Cells, gains: Gains, rates: Rates): number {
  const { edges, counts } = cells, tilts = tiltsOf(cells);
  return REST_ENERGY * counts.reduce((sum, count, i) => {
    const x = edges[i] + (edges[i + 1] - edges[i]) * (0.5 + tilts[i] / 6), gamma = Math.exp(x);
    const held = Math.abs(x - gains.turbulent) < 1e-4;
    const speed = rates.gain * gains.systematic(held ? x - 2e-4 : x);
    return sum + count * gamma * (held ? Math.min(speed, coolingSpeed(rates, x, gamma)) : speed);
  }, 0);
}

/** `zones` are the state's electrons as the stepper made them. */
export function powersOf(state: State, zones: Zones, { span, diffusion }: Stepper): Float64Array {
  const { model, stage } = span, powers = new Float64Array(POWERS.fields + model.fields.length);
  const densities = span.fieldDensities(state.time);
  for (const zone of span.zones) {
    const own = state.ownLosses(zone), rates = span.rates(zone, state.time, own);
    const escape = zone === "blob" ? span.escapeRate(zone, state.time) : 0, index = escapeIndex(stage, zone);
    const { lnGamma, inverse, counts } = state.emitter(zone).nodes.points, lights = own ? externalLights(model) : [];
    let lost = 0;
    for (let i = 0; i < counts.length; i++) {
      const gamma = 1 / inverse[i], weight = REST_ENERGY * counts[i] * (lnGamma[i] > AT_REST ? gamma * gamma - 1 : 0);
      const at = lnGamma[i] / rates.spacing, leaving = escape && counts[i] * escape * Math.exp(-index * lnGamma[i]);
      powers[POWERS.escapedElectrons] += leaving;
      powers[POWERS.escaped] += leaving * gamma * REST_ENERGY;
      powers[POWERS.adiabatic] += weight * rates.adiabatic * inverse[i];
      powers[POWERS.synchrotron] += weight * rates.synchrotron;
      if (own) powers[POWERS.ssc] += weight * cubicAt(own, at);
      for (let f = 0; f < lights.length; f++) {
        powers[POWERS.fields + f] += weight * densities[f] * cubicAt(lights[f].losses, at);
      }
      lost += REST_ENERGY * counts[i] * gamma * coolingSpeed(rates, lnGamma[i], gamma);
    }
    if (zone === "blob" || !span.acceleration) continue;
    powers[POWERS.gained] = diffusion
      ? diffusion.netPower(zones.accelerator, rates) + lost
      : systematicPower(zones.accelerator, span.gains, rates);
  }
  return powers;
}
