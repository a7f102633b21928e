import { type Likelihood, likelihood as likelihoodOf } from "../inference/likelihood.ts";
import { describeValue, InputError, naming } from "../errors.ts";
import { type Command, command, print, warn } from "./command.ts";
import { readScenarioArgument, SET_FLAG } from "./scenario-argument.ts";

/** The lines of standard input, each as soon as it is whole. */
async function* inputLines(): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
    const lines = (rest + chunk).split("\n");
    rest = lines.pop()!;
    yield* lines;
  }
  yield rest;
}

function parseLine(line: string): object {
  try {
    // Python writes an infinite value as a bare word, which JSON lacks.
    return JSON.parse(line.replace(/\bInfinity\b/g, "1e999"));
  } catch {
    throw new InputError(`Expected a JSON list of numbers, or an object; found ${describeValue(line)}.`);
  }
}

/** The answer to one line, as JSON. An empty object asks for the free parameters. */
function answerTo(at: Likelihood, line: string): string {
  const request = parseLine(line);
  if (JSON.stringify(request) === "{}") return JSON.stringify({ parameters: at.parameters });
  return JSON.stringify(at(request), (_, value) => value instanceof Float64Array ? Array.from(value) : value);
}

const likelihood: Command = command({
  usage: "likelihood SCENARIO  (reads a JSON list of the free values, or a request, from each line of standard input)",
  arguments: [1, 1],
  flags: { set: SET_FLAG },
  async run([argument], { set }): Promise<void> {
    const at = likelihoodOf(await readScenarioArgument(argument, set));
    warn(at.warnings);
    let number = 0, said = at.warnings.length, refusal: InputError | undefined;
    for await (const line of inputLines()) {
      number++;
      try {
        if (line.trim()) print(`${await naming(`line ${number}`, () => answerTo(at, line))}\n`);
      } catch (error) {
        // A mistyped request in a notebook should not end the process that the other cells use.
        if (!(error instanceof InputError) || !line.trimStart().startsWith("{")) throw error;
        print(`${JSON.stringify({ error: error.message })}\n`);
        refusal ??= error;
      }
      warn(at.warnings.slice(said));
      said = at.warnings.length;
    }
    if (refusal) throw refusal;
  },
});
export default likelihood;
