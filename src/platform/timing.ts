import { timedOut } from "./fault";

/** Within 10% either way, so that installs which started together drift apart. */
export function jitter(ms: number): number {
  return ms * (0.9 + Math.random() * 0.2);
}

export function backoff(failures: number, firstMs: number, longestMs: number): number {
  return jitter(Math.min(firstMs * 2 ** failures, longestMs));
}

/** Resolves after `ms`, or as soon as `signal` aborts. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const finish = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", finish);
      resolve();
    };
    const timer = setTimeout(finish, ms);
    if (signal.aborted) finish();
    else signal.addEventListener("abort", finish);
  });
}

/**
 * Gives up on `task` after `ms`, or when `parent` aborts. The task's signal aborts however it ends,
 * which closes whatever it left open. `extend` starts the time again.
 *
 * `AbortSignal.any` would leak: on Node 20 a long-lived parent keeps a reference to each child.
 */
export async function withDeadline<T>(
  ms: number,
  parent: AbortSignal | undefined,
  task: (signal: AbortSignal, extend: () => void) => Promise<T>,
): Promise<T> {
  parent?.throwIfAborted();
  const ended = new AbortController();
  let giveUp: (reason: unknown) => void;
  const givenUp = new Promise<never>((_, reject) => (giveUp = reject));
  const wait = () => setTimeout(() => giveUp(timedOut()), ms);
  let timer = wait();
  const extend = () => {
    clearTimeout(timer);
    if (!ended.signal.aborted) timer = wait();
  };
  const follow = () => giveUp(parent?.reason);
  parent?.addEventListener("abort", follow);
  try {
    return await Promise.race([givenUp, task(ended.signal, extend)]);
  } finally {
    clearTimeout(timer);
    parent?.removeEventListener("abort", follow);
    ended.abort();
  }
}
