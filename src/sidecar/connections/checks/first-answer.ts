import { setMaxListeners } from "node:events";
import { Fault, timedOut, toFault } from "../../../platform/fault";
import { pause, withDeadline } from "../../../platform/timing";
import { Denied } from "./part";

export interface Attempt<T> {
  /** The address or the name to put before the message, if the attempt fails. */
  place?: string;
  run(signal: AbortSignal): Promise<T>;
}

const MAX_NAMED = 3;

/**
 * Starts each attempt once the one before has failed or had its head start, and ends them all at the
 * first answer or refusal. Faults are listed in the attempts' order, whichever came first.
 */
export async function firstAnswer<T>(
  attempts: Attempt<T>[],
  headStartMs: number,
  limitMs: number,
  signal: AbortSignal,
): Promise<T> {
  const faults = new Map<Attempt<T>, Fault>();
  const outcome = await withDeadline(limitMs, signal, async (running) => {
    setMaxListeners(0, running);
    const runs: Promise<unknown>[] = [];
    let decide: (outcome: { answer: T } | Fault) => void;
    const decided = new Promise<{ answer: T } | Fault>((resolve) => (decide = resolve));
    for (const attempt of attempts) {
      const run = attempt.run(running).then(
        (answer) => decide({ answer }),
        (error: unknown) => {
          const fault = toFault(error);
          if (fault.kind === "refused" || fault instanceof Denied) decide(fault);
          else if (!running.aborted) faults.set(attempt, fault);
        },
      );
      runs.push(run);
      const early = await Promise.race([decided, run, pause(headStartMs, running)]);
      if (early || running.aborted) return early;
    }
    return Promise.race([decided, Promise.all(runs).then(() => undefined)]);
  }).catch(() => undefined);

  if (outcome instanceof Fault) throw outcome;
  if (outcome) return outcome.answer;
  throw combineFaults(
    attempts.map((attempt) => {
      const fault = faults.get(attempt) ?? timedOut();
      return attempt.place ? fault.at(attempt.place) : fault;
    }),
  );
}

function combineFaults(faults: Fault[]): Fault {
  const messages = faults.slice(0, MAX_NAMED).map(({ message }) => message);
  if (faults.length > MAX_NAMED) messages.push(`${faults.length - MAX_NAMED} more failed too.`);
  return new Fault(
    messages.join(" "),
    faults.some(({ kind }) => kind === "transient") ? "transient" : "lasting",
    Math.max(...faults.map(({ retryAfterMs }) => retryAfterMs)),
  );
}
