/** The ledger of electrons and energy. Each entry is found on its own, so that their balance tests the run. */
import { energyOf, injectedCells } from "../blob/electrons.ts";
import { totalCount } from "../numerics/cells.ts";
import { areaOf } from "../scenario/profile.ts";
import type { History } from "./history.ts";
import { powerNames, powersAsRow, powersFromRow } from "./powers.ts";
import { Series } from "./series.ts";
import type { State } from "./state.ts";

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
  /** The ledger of each other blob, by name. */
  otherBlobs?: Record<string, Ledger>;
}

function imbalance(inflows: number[], outflows: number[]): number {
  const sum = (values: number[]): number => values.reduce((a, b) => a + b);
  const scale = sum(inflows.map(Math.abs));
  return scale > 0 ? (sum(inflows) - sum(outflows)) / scale : 0;
}

export function ledgerOf({ model, segments }: History): Ledger {
  const series = Series.ofKept(segments, powerNames(model).length, ({ powers }) => powersAsRow(model, powers));
  const { escapedElectrons, escaped, gained, adiabatic, radiated } = powersFromRow(
    model,
    series.integrate(0, Infinity),
  );
  const first = segments[0].states[0], last = segments.at(-1)!.states.at(-1)!;
  const count = ({ zones }: State): number => totalCount(zones.blob) + totalCount(zones.accelerator);
  const energy = ({ zones }: State): number => energyOf(zones.blob) + energyOf(zones.accelerator);
  let injectedElectrons = 0, injected = 0;
  for (const { span } of segments) {
    for (const { injection, factor } of span.injections) {
      const seconds = areaOf(factor, span.duration);
      injectedElectrons += seconds * totalCount(injectedCells(model, injection));
      injected += seconds * injection.luminosity;
    }
  }
  const electrons = {
    initial: count(first),
    injected: injectedElectrons,
    escaped: escapedElectrons,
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
