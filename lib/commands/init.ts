import { EXAMPLE_NAMES, exampleText } from "../io/examples.ts";
import { type Command, command, print } from "./command.ts";

const init: Command = command({
  usage: `init [${EXAMPLE_NAMES.join("|")}]`,
  arguments: [0, 1],
  flags: {},
  run: ([name = "flare-and-expansion"]) => print(exampleText(name)),
});
export default init;
