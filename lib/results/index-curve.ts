/** A band's photon index against time, from the light curves at several frequencies within it. */
import { InputError } from "../errors.ts";
import { PhotonIndex } from "../observer/photon-index.ts";
import { formatNumber } from "../physics/units.ts";
import type { LightCurve } from "./types.ts";

/**
 * A time at which the band has no light has no index. Its row is left out, or with `everyRow` it is an error.
 * `curveAt` gives ν F_ν at a frequency.
 */
export function indexCurve(
  band: { from: number; to: number },
  curveAt: (frequency: number) => LightCurve,
  everyRow: boolean,
): LightCurve {
  const index = new PhotonIndex(band), curves = index.frequencies.map(curveAt);
  // Absorption is strongest at the highest frequency, so that curve's warnings hold for the band.
  const { time, blobTime, radius, completeUntil, warnings } = curves.at(-1)!;
  const indices = Array.from(time, (_, row) => index.of(curves.map(({ flux }) => flux[row])));
  const dark = time.filter((_, row) => indices[row] === undefined);
  const problem = `The band has no light, and so no photon index, at ${dark.length} of the ${time.length} times, ` +
    `the first at ${formatNumber(dark[0] ?? 0)} s.`;
  if (dark.length && everyRow) throw new InputError(`times: ${problem}`);
  const lit = (values: Float64Array): Float64Array => values.filter((_, row) => indices[row] !== undefined);
  return {
    time: lit(time),
    flux: Float64Array.from(indices.filter((own) => own !== undefined)),
    components: {},
    blobTime: lit(blobTime),
    radius: lit(radius),
    unit: "",
    ...completeUntil !== undefined && { completeUntil },
    warnings: dark.length ? [...warnings, `${problem} Those rows are left out.`] : warnings,
  };
}
