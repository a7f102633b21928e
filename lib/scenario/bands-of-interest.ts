/** The bands in which a scenario's light matters: those that it asks for, and those that were observed. */
import { bandCentre, bandLabel, fluxBehind, type FluxMeasure } from "./bands.ts";
import { groupByBand } from "./observed-bands.ts";
import { observedPoints } from "./observed-points.ts";
import type { ResolvedScenario } from "./resolved.ts";
import type { Band } from "./types.ts";

export interface LabelledBand {
  name: string;
  /** In observed Hz. */
  band: Band<number>;
  measure: FluxMeasure;
}

/**
 * A spectrum with more than `MOST_SPECTRUM_BANDS` bands gets one for each decade. A scenario's `lightCurves` holds at
 * most `MOST_BANDS`.
 */
const MOST_SPECTRUM_BANDS = 12, MOST_BANDS = 200;

/** The observations' bands, by rising frequency. */
export function observedBands({ observations = [], epoch }: ResolvedScenario): LabelledBand[] {
  const bands = observations.flatMap((observation) => {
    const all = groupByBand(observedPoints(observation, epoch)).map(([point]) => point);
    const decades = Map.groupBy(all, ({ band }) => Math.floor(Math.log10(bandCentre(band))));
    const dense = observation.data.kind === "spectrum" && all.length > MOST_SPECTRUM_BANDS;
    return (dense ? [all[0], ...[...decades.values()].map((own) => own.at(-1)!)] : all)
      .map(({ band, measure }) => ({ name: bandLabel(band), band, measure: fluxBehind(measure) }));
  });
  const distinct = [...new Map(bands.map((band) => [band.name, band])).values()];
  const stride = Math.ceil(distinct.length / MOST_BANDS);
  return distinct.sort((a, b) => bandCentre(a.band) - bandCentre(b.band)).filter((_, i) => i % stride === 0);
}

/** The bands of `lightCurves`, and then the observed ones that are not among them. */
export function bandsOfInterest(scenario: ResolvedScenario): LabelledBand[] {
  const asked = scenario.lightCurves.map(({ name, measure, ...band }) => ({
    name,
    band,
    measure: fluxBehind(measure),
  }));
  const labels = new Set(asked.map(({ band }) => bandLabel(band)));
  return [...asked, ...observedBands(scenario).filter(({ name }) => !labels.has(name))];
}
