import type { Answer } from "../core/answers";
import type { Context } from "../core/context";
import { toFault } from "../platform/fault";
import { PollScheduler } from "./poll-scheduler";
import type { SourceOptions } from "./source";

const DEFAULT_PERIOD_MS = 60_000;

/** Asks a service once for every flag of one context. It rejects with a `Fault`. */
export type Ask = (context: Context, signal: AbortSignal) => Promise<Answer>;

/** Polls a service that evaluates flags itself: for the device, and then for whoever is signed in. */
export function pollValues(options: SourceOptions, ask: Ask): PollScheduler {
  const { store, periodMs = DEFAULT_PERIOD_MS, isFollowedElsewhere } = options;

  async function askFor(context: Context, signal: AbortSignal): Promise<void> {
    const askedAt = store.state.revision;
    const answer = await ask(context, signal).catch((error: unknown) => {
      const fault = toFault(error);
      if (!signal.aborted) store.dispatch({ kind: "error", message: fault.message, context });
      throw fault;
    });
    signal.throwIfAborted();
    store.dispatch({ kind: "values", answer, context, askedAt });
  }

  const scheduler = new PollScheduler({
    store,
    periodMs,
    async poll({ isRoutine, signal }) {
      const isRedundant = isRoutine && isFollowedElsewhere?.();
      if (!isRedundant) await askFor(store.state.device.context, signal);
      const { user } = store.state;
      if (user) await askFor(user.context, signal);
      return undefined;
    },
  });
  store.onEffect(({ kind }) => {
    if (kind !== "askForUser") return;
    scheduler.cancelPoll();
    void scheduler.pollNow();
  });
  return scheduler;
}
