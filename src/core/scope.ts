import type { Disposable } from "./events";

/** A lifetime. What is added to it ends with it, last in first out. */
export interface Scope {
  /** If the scope has already ended, they are disposed at once. */
  add(...disposables: Disposable[]): void;
  readonly signal: AbortSignal;
}

/** One failing `dispose()` goes to `onError`, and the rest still run. */
export function createScope(onError: (error: unknown) => void): Scope & Disposable {
  const ended = new AbortController();
  const owned: Disposable[] = [];

  function release(): void {
    for (const disposable of owned.splice(0).reverse()) {
      try {
        disposable.dispose();
      } catch (error) {
        onError(error);
      }
    }
  }

  return {
    signal: ended.signal,
    add(...disposables) {
      owned.push(...disposables);
      if (ended.signal.aborted) release();
    },
    dispose() {
      ended.abort();
      release();
    },
  };
}
