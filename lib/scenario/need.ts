/** How a check refuses a scenario. */
import { InputError } from "../errors.ts";

/** Throws unless the rule holds. The message starts with `where`, the path of the key at fault. */
export function need(holds: unknown, where: string, problem: string): asserts holds {
  if (!holds) throw new InputError(`${where}: ${problem}.`);
}
