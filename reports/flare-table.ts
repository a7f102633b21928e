/** The table of flares that opens the report of a run, or of several. */
import { flareCells } from "../lib/results/flares.ts";
import { DAY } from "../lib/physics/constants.ts";
import type { FlareSummary } from "./flare-summary.ts";
import { hint, type Html, list, markup, table } from "./html.ts";

export const MISSING_FIGURES =
  "A flux after ≥ is the highest of a band that reaches no peak within the run. A dash is a figure that the run does not contain.";

/** A peak's date, to a hundredth of its rise or of its time since time zero. At most to about a second. */
function dateText(epoch: number | undefined, { peakTime, rise }: { peakTime?: number; rise?: number }): string {
  if (epoch === undefined || peakTime === undefined) return "–";
  const decimals = Math.ceil(2 - Math.log10((rise ?? peakTime) / DAY || 1));
  return (epoch + peakTime / DAY).toFixed(Math.max(1, Math.min(5, decimals)));
}

/** Each band's peak and times, in runs that share their bands. `names` tell several apart. A frozen source has only its flux. */
export function flareTable(runs: FlareSummary[], frozen: boolean, names: string[] = []): Html {
  const [{ lights: [{ flares: bands }], reference }] = runs;
  const dated = runs.some(({ epoch }) => epoch !== undefined), parted = runs.some(({ lights }) => lights.length > 1);
  const arranged = ([band, flux, unit, ...times]: string[], run: string, light: string, date: string): string[] => [
    ...[band, ...names.length ? [run] : [], ...parted ? [light] : [], flux, unit],
    ...frozen ? [] : [...dated ? [date] : [], ...times],
  ];
  const [titles] = flareCells([]);
  const rows = bands.flatMap((_, b) =>
    runs.flatMap(({ lights, epoch }, r) =>
      lights.map(({ label, flares }) =>
        arranged(flareCells([flares[b]])[1], names[r], label, dateText(epoch, flares[b]))
      )
    )
  );
  const omissions = runs.flatMap(({ omissions }, r) =>
    omissions.map((text) => names[r] ? `${names[r]}: ${text}` : text)
  );
  return markup`${table([arranged(frozen ? titles.with(1, "flux") : titles, "run", "light", "peak (MJD)"), ...rows])}${
    hint(
      parted
        ? "Each band has a row for all the light and one for each part alone. The main blob's includes the galaxy's steady light."
        : "The figures are those of all the light.",
      !frozen &&
        "Each row describes a band's highest peak, without light crossing, in the observer's days since time zero.",
      !frozen && "Rise and decay are between the peak and 1/e of its height above any quiet level.",
      !frozen && reference && `Lags count from the peak of the band "${reference}". ${MISSING_FIGURES}`,
      runs.some(({ flickering }) => flickering) &&
        "Where the light flickers, the quiet level is its lowest, and the lag is that of the best correlation.",
    )
  }${list(omissions, "warnings")}`;
}
