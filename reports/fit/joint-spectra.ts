/** Spectra of one time from several telescopes, in one chart. */
import { logGrid } from "../../lib/numerics/grids.ts";
import { foregroundTransmission } from "../../lib/observer/foreground.ts";
import { type Calibration, gainOf } from "../../lib/scenario/observation-calibration.ts";
import { scaled } from "../../lib/scenario/observed-bands.ts";
import { rounded } from "../curve-data.ts";
import type { Course, Overlay } from "../overlays.ts";

/** Ten a decade over the twenty decades of a blazar's spectrum. */
const FREQUENCIES = 200;

/** A spectrum's points as they would be without its calibration, each named after its observation. */
function uncalibrated({ name, points }: Overlay, calibration: Calibration): Overlay["points"] {
  return points.flatMap((point) => {
    const factor = 1 / (gainOf(calibration) * foregroundTransmission(calibration, point.at));
    // Nothing can be recovered where the gas lets no light through.
    return factor < Infinity
      ? [scaled({ ...point, flux: point.flux - calibration.offset, instrument: name }, factor)]
      : [];
  });
}

/** One overlay for each group of spectra that are compared with the same model. `lightAlong` gives its line. */
export function jointSpectra(
  overlays: Overlay[],
  calibrations: Calibration[],
  lightAlong: (course: Course) => number[],
): Overlay[] {
  // An offset on each bin's flux, or a scale of zero, cannot be taken out of ν F_ν.
  const spectra = overlays.filter(({ course, binned, set }) =>
    "windows" in course && gainOf(calibrations[set!]) > 0 && !(binned && calibrations[set!].offset)
  );
  const groups = Map.groupBy(
    spectra,
    ({ course }) => JSON.stringify({ ...course, at: 0, deabsorbed: !!course.deabsorbed, foreground: undefined }),
  );
  return [...groups.values()].filter(({ length }) => length > 1).map((group) => {
    const all = group.flatMap(({ course }) => course.at), names = group.map(({ name }) => name);
    const at = logGrid(all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b)), FREQUENCIES);
    const course = { ...group[0].course, at: rounded(at, 6), foreground: undefined };
    return {
      name: `${names.length} spectra together`,
      note: `From ${names.join(", ")}. The data are corrected for the best fit's scale, offset, dust and gas.`,
      points: group.flatMap((overlay) => uncalibrated(overlay, calibrations[overlay.set!])),
      course,
      line: rounded(lightAlong(course), 6),
    };
  });
}
