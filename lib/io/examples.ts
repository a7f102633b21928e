/** The built-in scenarios. */
import compactFlare from "../../examples/compact-flare.yaml" with { type: "text" };
import comptonDominated from "../../examples/compton-dominated.yaml" with { type: "text" };
import fadingBlob from "../../examples/fading-blob.yaml" with { type: "text" };
import flareAndExpansion from "../../examples/flare-and-expansion.yaml" with { type: "text" };
import flareFit from "../../examples/flare-fit.yaml" with { type: "text" };
import flickerFit from "../../examples/flicker-fit.yaml" with { type: "text" };
import oneZoneCooling from "../../examples/one-zone-cooling.yaml" with { type: "text" };
import quasarFlare from "../../examples/quasar-flare.yaml" with { type: "text" };
import steadyFlare from "../../examples/steady-flare.yaml" with { type: "text" };
import streamFit from "../../examples/stream-fit.yaml" with { type: "text" };
import radioLags from "../../examples/radio-lags.yaml" with { type: "text" };
import { oneOf } from "../errors.ts";
import type { Scenario } from "../scenario/types.ts";
import { parseYaml } from "../data/formats/yaml.ts";

/** The name of a built-in scenario. */
export type ExampleName =
  | "flare-and-expansion"
  | "one-zone-cooling"
  | "fading-blob"
  | "compton-dominated"
  | "quasar-flare"
  | "radio-lags"
  | "steady-flare"
  | "compact-flare"
  | "flare-fit"
  | "flicker-fit"
  | "stream-fit";

const TEXTS: Record<ExampleName, string> = {
  "flare-and-expansion": flareAndExpansion,
  "one-zone-cooling": oneZoneCooling,
  "fading-blob": fadingBlob,
  "compton-dominated": comptonDominated,
  "quasar-flare": quasarFlare,
  "radio-lags": radioLags,
  "steady-flare": steadyFlare,
  "compact-flare": compactFlare,
  "flare-fit": flareFit,
  "flicker-fit": flickerFit,
  "stream-fit": streamFit,
};

export const EXAMPLE_NAMES = Object.keys(TEXTS) as ExampleName[];

/** An example as commented YAML. */
export function exampleText(name: string): string {
  return TEXTS[oneOf("example", name, EXAMPLE_NAMES)];
}

/**
 * A built-in scenario.
 *
 * @example
 * ```ts
 * import { example, simulate } from "@flarewake/flarewake";
 *
 * const result = await simulate({ ...example("fading-blob"), accuracy: "draft" });
 * ```
 */
export function example(name: ExampleName): Scenario {
  return parseYaml(exampleText(name)) as Scenario;
}
