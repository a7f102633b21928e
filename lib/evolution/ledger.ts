/** The ledger of electrons and energy. Each entry is found on its own, so that their balance tests the run. */
import { totalCount } from "../numerics/cells.ts";
import { trapezoid } from "../numerics/quadrature.ts";
import type { History, State } from "./history.ts";
import { POWERS } from "./powers.ts";
import { Series } from "./series.ts";
import { energyOf, injectedCells } from "./span.ts";

/** Where the electrons and their energy went over the whole run, both zones together, in the blob's frame. */
export interface Ledger {
  /** Counts. `imbalance` is (in − out − present) / in. */
  electrons: { initial: number; injected: number; escaped: number; present: number; imbalance: number };
  /** In erg, rest mass included. `radiated` has the losses to `synchrotron`, `ssc` and each external field. */
  energy: {
    initial: number;
    injected: number;
    gained: number;
    radiated: Record<string, number>;
    adiabatic: number;
    escaped: number;
    present: number;
    imbalance: number;
  };
  /** The energy of the blob's light that pair production takes, in erg, where that absorption is on. */
  absorbed?: { internal: number; external: number };
}

function imbalance(inflows: number[], outflows: number[]): number {
  const sum = (values: number[]): number => values.reduce((a, b) => a + b);
  const scale = sum(inflows.map(Math.abs));
  return scale > 0 ? (sum(inflows) - sum(outflows)) / scale : 0;
}

export function ledgerOf({ model, segments }: History): Ledger {
  const totals = new Series(segments, POWERS.fields + model.fields.length, (state) => state.powers).integrate(
    0,
    Infinity,
  );
  const first = segments[0].states[0], last = segments.at(-1)!.states.at(-1)!;
  const count = ({ zones }: State): number => totalCount(zones.blob) + totalCount(zones.accelerator);
  const energy = ({ zones }: State): number => energyOf(zones.blob) + energyOf(zones.accelerator);
  let injectedElectrons = 0, injected = 0;
  for (const { span: { injection, stage } } of segments) {
    if (!injection) continue;
    const seconds = trapezoid(injection.times, injection.factors);
    injectedElectrons += seconds * totalCount(injectedCells(model, stage));
    injected += seconds * stage.injection!.luminosity;
  }
  const radiated = {
    synchrotron: totals[POWERS.synchrotron],
    ssc: totals[POWERS.ssc],
    ...Object.fromEntries(model.fields.map(({ name }, f) => [name, totals[POWERS.fields + f]])),
  };
  const [gained, adiabatic, escaped] = [totals[POWERS.gained], totals[POWERS.adiabatic], totals[POWERS.escaped]];
  const electrons = {
    initial: count(first),
    injected: injectedElectrons,
    escaped: totals[POWERS.escapedElectrons],
    present: count(last),
  };
  const initial = energy(first), present = energy(last);
  return {
    electrons: {
      ...electrons,
      imbalance: imbalance([electrons.initial, electrons.injected], [electrons.escaped, electrons.present]),
    },
    energy: {
      ...{ initial, injected, gained, radiated, adiabatic, escaped, present },
      imbalance: imbalance([initial, injected, gained], [...Object.values(radiated), adiabatic, escaped, present]),
    },
  };
}
