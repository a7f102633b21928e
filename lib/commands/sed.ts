import { spectrumTable } from "../io/result-tables.ts";
import { type Command, command } from "./command.ts";
import { LIGHT_CROSSING_FLAG, printAnswer, QUERY_FLAGS, requiredTime, TIME_FLAG } from "./query.ts";

const sed: Command = command({
  usage: "sed SNAPSHOT --time T",
  arguments: [1, 1],
  flags: {
    time: TIME_FLAG,
    until: { value: "T", help: "give the mean from --time to this time" },
    frequencies: { value: "A,B,…", help: "in Hz or with units; default ten a decade" },
    "light-crossing": LIGHT_CROSSING_FLAG,
    ...QUERY_FLAGS,
  },
  run: ([path], flags) =>
    printAnswer(path, flags, (result, view) => {
      const window = {
        time: requiredTime(flags.time, result),
        until: flags.until,
        lightCrossing: flags["light-crossing"],
      };
      return spectrumTable(result.spectrum({ ...window, frequencies: flags.frequencies?.split(","), ...view }), window);
    }),
});
export default sed;
