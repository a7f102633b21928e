/** Ranking fits that are in memory or in folders. */
import { describeValue, InputError } from "../errors.ts";
import { type FinishedFit, numbered } from "../inference/ranking/finished-fit.ts";
import type { Ranking } from "../inference/ranking/types.ts";
import type { Fit } from "../inference/types.ts";
import { paths } from "./files.ts";

async function open(fit: Fit | string): Promise<FinishedFit> {
  if (typeof fit === "string") {
    const [{ loadFinishedFit }, { basename, resolve }] = await Promise.all([import("./finished-fits.ts"), paths()]);
    return { ...await loadFinishedFit(fit), name: basename(resolve(fit)) };
  }
  const { problem } = (await import("../inference/summary.ts")).workingsOf(fit);
  return { name: fit.result.scenario.name, summary: fit, problem, result: fit.result };
}

/**
 * Ranks fits of the same data by their evidence, or by BIC unless all have drawn their posterior. Each is what `fit`
 * gave, or the path of a finished fit's folder. Give a list, or an object whose keys name them. Nothing is fitted again,
 * and only a folder needs a permission. `renderReport` makes the ranking's page.
 *
 * @example
 * ```ts ignore
 * import { compare } from "@flarewake/flarewake";
 *
 * const { verdict, warnings } = await compare({ injection: "injection-fit", field: "field-fit" });
 * ```
 */
export async function compare(fits: readonly (Fit | string)[] | Record<string, Fit | string>): Promise<Ranking> {
  const several = typeof fits === "object" && fits !== null && !("chiSquared" in fits);
  const given = several ? Object.values(fits) : [];
  if (given.length < 2) {
    throw new InputError(`Expected at least two fits, in a list or by name; found ${describeValue(fits)}.`);
  }
  const opened: FinishedFit[] = [];
  for (const fit of given) opened.push(await open(fit));
  // Folders of one name are told apart by their paths.
  const usual = opened.map(({ name }, k) =>
    typeof given[k] === "string" && opened.some((other, i) => i !== k && other.name === name) ? given[k] : name
  );
  const names = Array.isArray(fits) ? numbered(usual) : Object.keys(fits);
  const { rank } = await import("../inference/ranking/rank.ts");
  return rank(opened.map((fit, k) => ({ ...fit, name: names[k] })));
}
