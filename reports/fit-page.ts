/** A fit's report. */
import type { Fit } from "../lib/analysis/fit/types.ts";
import { runPage } from "./run-page.ts";

export function fitPage(fit: Fit): string {
  return runPage(fit.result);
}
