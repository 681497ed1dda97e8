import { isRecord } from "./json";

/** The `AbortSignal` of Node or the DOM where their types are present, and else the part of it in both. */
type Signal = typeof globalThis extends { AbortSignal: { prototype: infer Present } }
  ? Present
  : {
      readonly aborted: boolean;
      readonly reason: unknown;
      throwIfAborted(): void;
      addEventListener(type: "abort", listener: () => void, options?: { once?: boolean }): void;
      removeEventListener(type: "abort", listener: () => void): void;
    };

/** If it gives a promise, that is awaited. */
type Endable =
  { dispose(): unknown } | { [Symbol.dispose](): unknown } | { [Symbol.asyncDispose](): unknown };

/** A lifetime. What is added to it ends with it, last in first out. */
export interface Scope {
  /** If the scope has already ended, they are disposed at once. */
  add(...disposables: Endable[]): void;
  readonly signal: Signal;
}

const PATIENCE_MS = 10_000;

function disposerOf(item: unknown): (() => unknown) | undefined {
  const methods = Object(item) as Record<PropertyKey, unknown>;
  const method = methods.dispose ?? methods[Symbol.asyncDispose] ?? methods[Symbol.dispose];
  return typeof method === "function" ? () => method.call(item) as unknown : undefined;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isRecord(value) && typeof value.then === "function";
}

/** A scope, with its owner's end of it. Whatever can be done synchronously is. */
export class Lifetime {
  readonly #aborter = new AbortController();
  readonly scope: Scope = { signal: this.#aborter.signal, add: (...items) => this.#add(items) };

  readonly #owned: unknown[] = [];
  #isStarting = false;
  /** What is being disposed. */
  #step?: unknown;
  #isOverdue = false;
  /** Disposed under a start that was overdue. A client that is still starting cannot stop. */
  readonly #disposedEarly: unknown[] = [];
  #patience?: ReturnType<typeof setTimeout>;
  #onEnded?: () => void;

  /** @param report gets each failure of the teardown, which goes on */
  constructor(private readonly report: (error: unknown) => void) {}

  /** Runs `start`, and owns what it gives if that is disposable. The teardown waits for it. */
  run(start: (scope: Scope) => unknown, onFailure: (error: unknown) => void): void {
    const settle = (result?: unknown) => {
      this.#isStarting = false;
      this.#add([...this.#disposedEarly.splice(0), ...(disposerOf(result) ? [result] : [])]);
    };
    const fail = (error: unknown) => {
      onFailure(error);
      settle();
    };
    this.#isStarting = true;
    try {
      const result = start(this.scope);
      if (isThenable(result)) result.then(settle, fail);
      else settle(result);
    } catch (error) {
      fail(error);
    }
  }

  /** Aborts the signal and tears down. `onEnded` is called when that is done, or after 10 s. */
  end(onEnded: () => void): void {
    this.#onEnded = onEnded;
    this.#aborter.abort();
    this.#tearDown();
    if (this.#onEnded === onEnded) this.#patience = setTimeout(() => this.#giveUp(), PATIENCE_MS);
  }

  #add(items: unknown[]): void {
    for (const item of items) if (!this.#owned.includes(item)) this.#owned.push(item);
    if (this.scope.signal.aborted) this.#tearDown();
  }

  #tearDown(): void {
    const isHeld = () => !this.#isOverdue && (this.#isStarting || this.#step !== undefined);
    while (!isHeld() && this.#owned.length > 0) this.#dispose(this.#owned.pop());
    if (isHeld()) return;
    clearTimeout(this.#patience);
    const onEnded = this.#onEnded;
    this.#onEnded = undefined;
    onEnded?.();
  }

  #dispose(item: unknown): void {
    this.#step = item;
    try {
      const dispose = disposerOf(item);
      if (!dispose) throw new TypeError(`${nameOf(item)} was added, and is not disposable.`);
      const result = dispose();
      if (isThenable(result)) return this.#await(item, result);
    } catch (error) {
      this.report(error);
    }
    this.#step = undefined;
  }

  #await(item: unknown, disposal: PromiseLike<unknown>): void {
    if (this.#isStarting) this.#disposedEarly.push(item);
    void Promise.resolve(disposal)
      .catch(this.report)
      .then(() => {
        this.#step = undefined;
        this.#tearDown();
      });
  }

  #giveUp(): void {
    const what = this.#isStarting ? "Its start" : `The disposal of ${nameOf(this.#step)}`;
    this.report(`${what} did not end within ${PATIENCE_MS / 1000} s, and is no longer waited for.`);
    this.#isOverdue = true;
    this.#tearDown();
  }
}

function nameOf(item: unknown): string {
  const { constructor } = Object(item) as { constructor?: { name: string } };
  return item ? `a ${constructor?.name ?? "value"}`.replace("a Object", "an object") : String(item);
}
