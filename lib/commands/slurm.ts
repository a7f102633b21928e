/** A Slurm job array that runs a sweep's shards. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { GENERATOR } from "../version.ts";

/** A word that the shell reads as just this text. */
export function shellWord(text: string): string {
  return /^[\w./:@=+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** It calls this very Deno and this very command line, so the nodes must see both and the folder. */
export function jobScript(folder: string, shards: number): string {
  const { protocol, host } = new URL(Deno.mainModule);
  const program = protocol === "file:"
    ? [fileURLToPath(Deno.mainModule)]
    : [...host ? [`--allow-import=${host}`] : [], Deno.mainModule];
  const command = [Deno.execPath(), "run", "--allow-read", "--allow-write", ...program, "sweep", resolve(folder)];
  return `#!/bin/sh
# generator: ${GENERATOR}
#SBATCH --job-name=flarewake
#SBATCH --array=1-${shards}
#SBATCH --cpus-per-task=1
#SBATCH --output=flarewake-%A-%a.log
# Options given to sbatch, such as --partition, --time or --cpus-per-task, override these.
exec ${command.map(shellWord).join(" ")} \\
  --shard "$SLURM_ARRAY_TASK_ID/${shards}" --workers "\${SLURM_CPUS_PER_TASK:-1}"
`;
}
