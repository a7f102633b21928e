/** What a page hands to its script, and what the script and its worker say to each other. */
import type { ResolvedScenario } from "../lib/scenario/resolved.ts";
import type { Scenario } from "../lib/scenario/types.ts";
import type { ChartSpec } from "./charts/spec.ts";
import type { CurveData } from "./curve-data.ts";
import type { FitData, FittedParameter, Trial } from "./fit/fit-data.ts";
import type { BestLight } from "../lib/inference/fit-light.ts";
import type { Overlay } from "./overlays.ts";
import type { RunData } from "./run-data.ts";

/** A run or a fit to explore, or fixed charts by section. */
export type Payload = { run: RunData; scenario: ResolvedScenario } | { fit: FitData; scenario: Scenario } | {
  charts: Record<string, ChartSpec[]>;
};

export interface Request {
  id: number;
  /**
   * `first` asks for quick light curves, and `full` for the full run's and then all the rest. `saved` asks for the
   * saved run again, with the added bands. `warm` only readies the engine.
   */
  kind: "first" | "full" | "saved" | "warm";
  scenario: Scenario;
  /** The sliders' paths. */
  paths: string[];
}

/** `values` are those that the run used, by each slider's path. */
export type Reply =
  & Pick<Request, "id" | "kind">
  & ({ error: string } | { curves: CurveData; values: Record<string, number> } | { run: RunData });

/** What the worker needs of a fit: the scenario at its best values, and where the lines are drawn. */
export interface FitSetup {
  scenario: Scenario;
  parameters: FittedParameter[];
  overlays: Pick<Overlay, "set" | "binned" | "course">[];
  bestLight: BestLight;
}

/** `fit` comes once, before any trial. */
export type TrialRequest =
  & { id: number }
  & ({ kind: "fit" } & FitSetup | { kind: "trial"; entries: (number | string)[] });

export type TrialReply = { id: number } & ({ error: string } | { trial: Trial });
