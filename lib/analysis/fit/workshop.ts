/** Where a fit's tasks are done: on all cores, once each, with progress and a way to stop. */
import { Lanes } from "../lanes.ts";
import type { Setting } from "./objective.ts";
import type { Problem } from "./problem.ts";
import { type FitTask, type Kinds, type Outcome, runTask, WORKER_MODULE } from "./tasks.ts";
import type { FitProgress } from "./types.ts";

/** Keeps finished work by name, so that a stopped fit can go on. Values are plain data. */
export interface Store {
  load<T>(name: string): Promise<T | undefined>;
  save(name: string, value: unknown): Promise<void>;
}

export const NO_STORE: Store = { load: () => Promise.resolve(undefined), save: () => Promise.resolve() };

export interface WorkshopOptions {
  workers: number;
  store: Store;
  signal?: AbortSignal;
  onProgress?: (progress: FitProgress) => void;
}

export class Workshop {
  readonly store: Store;
  readonly #id = crypto.randomUUID();
  readonly #lanes: Lanes<FitTask, Outcome>;
  readonly #options: WorkshopOptions;
  /** Rejects when the signal stops the fit. */
  readonly #stopped: Promise<never>;
  #unlisten = (): void => {};

  constructor(readonly problem: Problem, options: WorkshopOptions) {
    const { signal, store, workers } = this.#options = options;
    this.store = store;
    this.#lanes = new Lanes({ module: WORKER_MODULE, name: "runTask", run: runTask }, workers);
    this.#stopped = new Promise((_, reject) => {
      const stop = (): void => reject(signal!.reason);
      signal?.addEventListener("abort", stop);
      this.#unlisten = () => signal?.removeEventListener("abort", stop);
    });
    this.#stopped.catch(() => {});
  }

  get signal(): AbortSignal | undefined {
    return this.#options.signal;
  }

  report(progress: FitProgress): void {
    this.signal?.throwIfAborted();
    this.#options.onProgress?.(progress);
  }

  run<Kind extends keyof Kinds>(setting: Setting, kind: Kind, takes: Kinds[Kind]["takes"]): Promise<Outcome<Kind>> {
    this.signal?.throwIfAborted();
    const task = { id: this.#id, scenario: this.problem.start, setting, request: { kind, ...takes } } as FitTask;
    return Promise.race([this.#lanes.run(task) as Promise<Outcome<Kind>>, this.#stopped]);
  }

  /** What `work` gives, unless an earlier run already stored it under this name. */
  async once<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const stored = await this.store.load<T>(name);
    if (stored !== undefined) return stored;
    const value = await work();
    await this.store.save(name, value);
    return value;
  }

  close(): void {
    this.#unlisten();
    this.#lanes.close();
  }
}
