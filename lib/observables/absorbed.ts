/** The energy that pair production takes from the blob's light. */
import type { History } from "../history/history.ts";
import type { Ledger } from "../history/ledger.ts";
import { Series } from "../history/series.ts";
import { processesOf } from "../processes/list.ts";
import { externalTransmission, internalTransmission } from "./absorption.ts";

/** The spacing in ln ν of the sum over frequency, and where it starts: no softer photon finds a partner. */
const SPACING = 0.25, SOFTEST = Math.log(1e17);

/** In erg in the blob's frame. External Compton light counts as bright in all directions as toward the observer. */
export function absorbedEnergy({ model, segments }: History): Ledger["absorbed"] {
  const { internal, external } = model.scenario.absorption ?? {};
  if ((!internal && !external) || model.timeline.frozen) return undefined;
  const series = new Series(segments, 2, (state) => {
    const emitter = state.emitter("blob"), moment = state.moment("blob"), powers = new Float64Array(2);
    const curves = processesOf(model).map((process) => process.light(moment, emitter));
    const outward = external ? externalTransmission(model, moment) : undefined;
    for (let x = SOFTEST; x < emitter.comptonEnd; x += SPACING) {
      const frequency = Math.exp(x), leaving = internal ? internalTransmission(model, emitter, frequency) : 1;
      const arriving = leaving * (outward?.(frequency) ?? 1);
      if (arriving > 1 - 1e-9) continue;
      const power = SPACING * curves.reduce((sum, curve) => sum + curve.at(frequency), 0);
      powers[0] += power * (1 - leaving);
      powers[1] += power * (leaving - arriving);
    }
    return powers;
  });
  const [inside, outside] = series.integrate(0, Infinity);
  return { internal: inside, external: outside };
}
