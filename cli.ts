/**
 * The `flarewake` command line. Run it with `--help` for its commands.
 *
 * @module
 */
import { main } from "./lib/commands/main.ts";

if (import.meta.main) Deno.exit(await main(Deno.args));
