import { lightCurveTable } from "../io/result-tables.ts";
import { bandOf } from "../results/light-curves.ts";
import type { Band, Measure } from "../scenario/types.ts";
import { type Command, command } from "./command.ts";
import { LIGHT_CROSSING_FLAG, printAnswer, QUERY_FLAGS } from "./query.ts";

const lightcurve: Command = command({
  usage: "lightcurve SNAPSHOT (--at NU | --from NU --to NU)",
  arguments: [1, 1],
  flags: {
    at: { value: "NU", help: "one frequency, in Hz or with a unit such as 15GHz" },
    from: { value: "NU", help: "a band's lower edge, such as 100MeV" },
    to: { value: "NU", help: "its upper edge" },
    measure: {
      value: "NAME",
      help: "energyFlux (default), photonFlux or photonIndex for a band, fluxDensity or jansky for one frequency",
    },
    "light-crossing": LIGHT_CROSSING_FLAG,
    step: { value: "DT", help: "an even time step; default the samples' times" },
    ...QUERY_FLAGS,
  },
  run: ([path], flags) =>
    printAnswer(path, flags, (result, view) => {
      const { measure = "energyFlux", "light-crossing": lightCrossing = false, step } = flags;
      const query = { ...bandOf(flags as Band), measure: measure as Measure, lightCrossing };
      return lightCurveTable(result.lightCurve({ ...query, step, ...view }), query);
    }),
});
export default lightcurve;
