import { electronsTable } from "../io/result-tables.ts";
import { type Command, command } from "./command.ts";
import { printAnswer, QUERY_FLAGS, requiredTime, TIME_FLAG } from "./query.ts";

const electrons: Command = command({
  usage: "electrons SNAPSHOT --time T",
  arguments: [1, 1],
  flags: { time: TIME_FLAG, ...QUERY_FLAGS },
  run: ([path], flags) =>
    printAnswer(path, flags, (result, view) => {
      const answer = result.electrons({ time: requiredTime(flags.time, result), ...view });
      return electronsTable(answer, { time: answer.time });
    }, "electrons"),
});
export default electrons;
