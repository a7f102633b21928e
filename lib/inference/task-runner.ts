/** Runs a fit's tasks on all cores, once each, with progress and a way to stop. */
import { sumOfSquares } from "../numerics/least-squares.ts";
import { WorkerPool } from "../worker-pool.ts";
import type { LocalFit } from "./descent.ts";
import { emptyTally, objectiveOf, type Setting } from "./objective.ts";
import type { Problem } from "./problem.ts";
import { type FitTask, type Kinds, type Outcome, runTask, WORKER_MODULE } from "./tasks.ts";
import type { FitProgress } from "./types.ts";

/** Keeps finished work by name, so that a stopped fit can go on. Values are plain data. */
export interface Store {
  load<T>(name: string): Promise<T | undefined>;
  save(name: string, value: unknown): Promise<void>;
  /** Told of stored work that does not belong to today's likelihood, and is not used. */
  onOutdated?(): void;
}

/** The SHA-256 of a value's JSON. */
export async function checksumOf(value: unknown): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify(value)))).toHex();
}

export const NO_STORE: Store = { load: () => Promise.resolve(undefined), save: () => Promise.resolve() };

/** A stored sum of squares is today's if it agrees to this much plus this share of itself. No range moves by that. */
const SAME_COST = [0.01, 1e-8];

export function isSameCost(change: number, cost: number): boolean {
  return Math.abs(change) <= SAME_COST[0] + SAME_COST[1] * cost;
}

type StoredPoint = Pick<LocalFit, "position" | "cost" | "anchor">;

export interface TaskRunnerOptions {
  workers: number;
  store: Store;
  signal?: AbortSignal;
  onProgress?: (progress: FitProgress) => void;
}

export class TaskRunner {
  readonly store: Store;
  readonly #id = crypto.randomUUID();
  readonly #pool: WorkerPool<FitTask, Outcome>;
  readonly #options: TaskRunnerOptions;
  /** Rejects when the signal stops the fit. */
  readonly #stopped: Promise<never>;
  #unlisten = (): void => {};

  constructor(readonly problem: Problem, options: TaskRunnerOptions) {
    const { signal, store, workers } = this.#options = options;
    this.store = store;
    this.#pool = new WorkerPool({ module: WORKER_MODULE, name: "runTask", run: runTask }, workers);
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
    return Promise.race([this.#pool.run(task) as Promise<Outcome<Kind>>, this.#stopped]);
  }

  /**
   * Today's sum of squares at each stored point of the unit cube, less the stored one. NaN where the model is
   * impossible.
   */
  costChanges(setting: Setting, points: StoredPoint[]): number[] {
    return points.map(({ position, cost, anchor }) => {
      const objective = objectiveOf(this.problem, anchor ? { ...setting, anchors: [anchor] } : setting, emptyTally());
      const residuals = position.length === this.problem.parameters.length && objective(position);
      return residuals ? sumOfSquares(residuals) - cost : NaN;
    });
  }

  /** Whether some stored points still have their sums of squares, which another release may change. */
  reproduces(setting: Setting, points: StoredPoint[]): boolean {
    return this.costChanges(setting, points).every((change, i) => isSameCost(change, points[i].cost));
  }

  /** What an earlier run stored under this name, if it is still valid. */
  async stored<T>(name: string, isValid: (value: T) => boolean | Promise<boolean>): Promise<T | undefined> {
    const value = await this.store.load<T>(name);
    if (value === undefined) return undefined;
    try {
      if (await isValid(value)) return value;
    } catch (error) {
      // Work that has lost its shape is not valid either.
      if (!(error instanceof TypeError)) throw error;
    }
    this.store.onOutdated?.();
    return undefined;
  }

  /** What `work` gives, unless an earlier run stored it under this name and it is still valid. */
  async once<T>(
    name: string,
    work: () => T | Promise<T>,
    isValid: (value: T) => boolean | Promise<boolean>,
  ): Promise<T> {
    const stored = await this.stored(name, isValid);
    if (stored !== undefined) return stored;
    const value = await work();
    await this.store.save(name, value);
    return value;
  }

  /**
   * A task's outcome. A stored one is used if it answers the same request and passes `isValid`. Folders of format 1 do
   * not record the request, so their outcomes are used only where there is such a check.
   */
  async runOnce<Kind extends keyof Kinds>(
    name: string,
    setting: Setting,
    kind: Kind,
    takes: Kinds[Kind]["takes"],
    isValid?: (found: Kinds[Kind]["gives"]) => boolean,
  ): Promise<Outcome<Kind>> {
    const request = await checksumOf([setting, takes]);
    const stored = await this.stored<Outcome<Kind> & { request?: string }>(
      name,
      ({ found }) => isValid?.(found) ?? true,
    );
    if (stored && (stored.request ? stored.request === request : isValid)) return stored;
    const outcome = await this.run(setting, kind, takes);
    await this.store.save(name, { ...outcome, request });
    return outcome;
  }

  close(): void {
    this.#unlisten();
    this.#pool.close();
  }
}
