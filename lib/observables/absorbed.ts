/** The energy that pair production takes from the blob's light. */
import type { History } from "../evolution/history.ts";
import type { Ledger } from "../evolution/ledger.ts";
import { Series } from "../evolution/series.ts";
import { positionAt } from "../scenario/model.ts";
import { externalTransmission, internalTransmission } from "./absorption.ts";
import { emitted } from "./components.ts";

/** The spacing in ln ν of the sum over frequency, and where it starts: no softer photon finds a partner. */
const SPACING = 0.25, SOFTEST = Math.log(1e17);

/** In erg in the blob's frame. External Compton light counts as bright in all directions as toward the observer. */
export function absorbedEnergy({ model, segments }: History): Ledger["absorbed"] {
  const { internal, external } = model.scenario.absorption ?? {};
  if (!internal && !external) return undefined;
  const throughFields = external ? externalTransmission(model) : undefined;
  const series = new Series(segments, 2, (state) => {
    const emitter = state.emitter("blob"), curves = emitted(state, "blob"), powers = new Float64Array(2);
    const outward = throughFields?.(positionAt(model, state.span.offset + state.time));
    for (let x = SOFTEST; x < emitter.comptonEnd; x += SPACING) {
      const frequency = Math.exp(x), leaving = internal ? internalTransmission(emitter, frequency) : 1;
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
