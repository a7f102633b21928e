/** The charts of a fit's profiles: how the cost rises along a parameter when the others are refitted. */
import type { FitData } from "../fit/fit-data.ts";
import { signText } from "../fit/symbols.ts";
import { INK, seriesStyle } from "./format.ts";
import type { ChartSpec, Line } from "./spec.ts";

/** A chart reaches a rise of 5σ, and has levels at 1σ, 2σ and 3σ. */
const HIGHEST = 25, SIGMAS = [1, 2, 3];
/** It shows this many stations beyond the last that is below its top. */
const BEYOND = 1;

export function profileCharts({ parameters, profiles, costIsChiSquared }: FitData): ChartSpec[] {
  return profiles.map(({ parameter, values, rise }, p) => {
    const { path, sign, unit, size, log } = parameters[parameter], x = values.map((value) => value / size);
    const first = Math.max(0, rise.findIndex((own) => own < HIGHEST) - BEYOND);
    const last = Math.min(x.length - 1, rise.findLastIndex((own) => own < HIGHEST) + BEYOND);
    const domain: [number, number] = [x[first], x[last]];
    const levels = SIGMAS.map((sigmas, i): Line => ({
      label: `${sigmas}σ`,
      x: domain,
      y: [sigmas ** 2, sigmas ** 2],
      color: seriesStyle(i).color,
      dash: "4 3",
      width: 1,
    }));
    return {
      id: `profile-${p + 1}`,
      title: path,
      aspect: 0.36,
      x: { label: signText(sign), unit, log, domain },
      y: { label: costIsChiSquared ? "Δχ²" : "Rise of the cost", domain: [Math.min(0, ...rise), HIGHEST] },
      lines: [{ label: "profile", x, y: rise, color: INK, dots: true }, ...levels],
    };
  });
}
