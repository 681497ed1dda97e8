/** Runs tasks one at a time, in order. A failed task rejects only its own caller. */
export function createQueue(): <T>(task: () => T | PromiseLike<T>) => Promise<T> {
  let tail: Promise<unknown> = Promise.resolve();
  return (task) => {
    const result = tail.then(task);
    tail = result.catch(() => undefined);
    return result;
  };
}

/**
 * Each call is answered by a run of `task` that began after it. Calls made during a run share the
 * next one, so a burst costs two runs and none of them sees stale results.
 */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  const enqueue = createQueue();
  let next: Promise<void> | undefined;
  return () =>
    (next ??= enqueue(() => {
      next = undefined;
      return task();
    }));
}
