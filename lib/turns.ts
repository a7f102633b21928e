/** Sharing the thread during a long computation. */

/** Where it exists, `setImmediate` saves the 1 to 3 ms that the shortest timer waits. */
const soon: (task: () => void) => unknown = Reflect.get(globalThis, "setImmediate") ?? setTimeout;

/** Lets timers, signals and other tasks have a turn. */
export function giveTurn(): Promise<void> {
  return new Promise((resume) => soon(resume));
}
