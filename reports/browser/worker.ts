/** The engine behind the live model. It answers with a draft's light curves, then the full run's, then all the rest. */
import { simulate } from "../../lib/observables/simulate.ts";
import { curveData } from "../curve-data.ts";
import { trialsOf } from "../fit/trials.ts";
import type { Reply, Request, TrialReply, TrialRequest } from "../payload.ts";
import { runData } from "../run-data.ts";

/** A pause in the requests this long, in ms, starts the full run. */
const SETTLE = 120;
const send = self.postMessage as (reply: Reply | TrialReply) => void;

/** The newest request of each kind that waits, and a way to drop the slow part of the one under way. */
const waiting = new Map<string, Request | TrialRequest>();
let working = false, superseded = new AbortController();

let trialAt: ReturnType<typeof trialsOf>;

async function answer(request: Request | TrialRequest, signal: AbortSignal): Promise<void> {
  if (request.kind === "fit") return void (trialAt = trialsOf(request));
  if (request.kind === "trial") {
    send({ id: request.id, trial: trialAt(request.values) });
    // Requests that came meanwhile replace one another before the next is answered.
    return await new Promise((resume) => setTimeout(resume));
  }
  const { id, kind, scenario, bands } = request;
  const pause = async (ms: number): Promise<void> => {
    await new Promise((resume) => setTimeout(resume, ms));
    signal.throwIfAborted();
  };
  if (kind === "saved") return send({ id, kind, curves: curveData(await simulate(scenario), bands), draft: false });
  // A draft is never dropped, so the curves keep up while a slider is dragged.
  for (let round = kind === "warm" ? 3 : 1; round > 0; round--) {
    const curves = curveData(await simulate({ ...scenario, accuracy: "draft" }), bands);
    if (kind === "live") send({ id, kind, curves, draft: true });
    await pause(kind === "live" ? SETTLE : 0);
  }
  if (kind === "warm") return;
  const result = await simulate(scenario, { signal }), curves = curveData(result, bands);
  send({ id, kind, curves, draft: false });
  await pause(0);
  send({ id, kind, run: runData(result, curves) });
}

self.onmessage = async ({ data }: MessageEvent<Request | TrialRequest>) => {
  waiting.set(data.kind, data);
  if (data.kind === "live") superseded.abort();
  if (working) return;
  working = true;
  for (const request of waiting.values()) {
    waiting.delete(request.kind);
    const { signal } = superseded = new AbortController();
    await answer(request, signal).catch((error) =>
      error === signal.reason || send({ ...request, error: error.message })
    );
  }
  working = false;
};
