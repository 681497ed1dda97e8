import { isRecord } from "../core/json";
import type { Scope } from "../core/scope";

/** How long a start or a teardown is waited for. */
export const LONGEST_WAIT_MS = 10_000;

function disposerOf(item: unknown): (() => unknown) | undefined {
  const methods = Object(item) as Record<PropertyKey, unknown>;
  const method = methods.dispose ?? methods[Symbol.asyncDispose] ?? methods[Symbol.dispose];
  return typeof method === "function" ? () => method.call(item) as unknown : undefined;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isRecord(value) && typeof value.then === "function";
}

/** Owns a scope and tears it down. Every step that can be done synchronously is done so. */
export class Lifetime {
  readonly #aborter = new AbortController();
  readonly scope: Scope = { signal: this.#aborter.signal, add: (...items) => this.#add(items) };

  readonly #owned: unknown[] = [];
  #isStarting = false;
  #disposing?: unknown;
  #isOverdue = false;
  /** What was disposed while an overdue start still ran. It is disposed again when that ends. */
  readonly #disposedEarly: unknown[] = [];
  #deadline?: ReturnType<typeof setTimeout>;
  #onEnded?: () => void;

  /** @param report gets each failure of the teardown, which goes on */
  constructor(private readonly report: (error: unknown) => void) {}

  /** Runs `start`, and owns what it gives if that is disposable. The teardown waits for it. */
  run(
    start: (scope: Scope) => unknown,
    onFailure: (error: unknown) => void,
    onSettled: () => void,
  ): void {
    const settle = (result?: unknown) => {
      this.#isStarting = false;
      const returned = disposerOf(result) ? [result] : [];
      this.#add([...this.#disposedEarly.splice(0), ...returned]);
      onSettled();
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
    const isStillEnding = this.#onEnded === onEnded;
    if (isStillEnding) this.#deadline = setTimeout(() => this.#giveUp(), LONGEST_WAIT_MS);
  }

  #add(items: unknown[]): void {
    for (const item of items) if (!this.#owned.includes(item)) this.#owned.push(item);
    if (this.scope.signal.aborted) this.#tearDown();
  }

  #tearDown(): void {
    const isWaiting = () => !this.#isOverdue && (this.#isStarting || this.#disposing !== undefined);
    while (!isWaiting() && this.#owned.length > 0) this.#dispose(this.#owned.pop());
    if (isWaiting()) return;
    clearTimeout(this.#deadline);
    const onEnded = this.#onEnded;
    this.#onEnded = undefined;
    onEnded?.();
  }

  #dispose(item: unknown): void {
    this.#disposing = item;
    try {
      const dispose = disposerOf(item);
      if (!dispose) throw new TypeError(`${nameOf(item)} was added, and is not disposable.`);
      const result = dispose();
      if (isThenable(result)) return this.#await(item, result);
    } catch (error) {
      this.report(error);
    }
    this.#disposing = undefined;
  }

  #await(item: unknown, disposal: PromiseLike<unknown>): void {
    if (this.#isStarting) this.#disposedEarly.push(item);
    void Promise.resolve(disposal)
      .catch(this.report)
      .then(() => {
        this.#disposing = undefined;
        this.#tearDown();
      });
  }

  #giveUp(): void {
    const what = this.#isStarting ? "Its start" : `The disposal of ${nameOf(this.#disposing)}`;
    this.report(
      `${what} did not end within ${LONGEST_WAIT_MS / 1000} s, and is no longer waited for.`,
    );
    this.#isOverdue = true;
    this.#tearDown();
  }
}

function nameOf(item: unknown): string {
  const { constructor } = Object(item) as { constructor?: { name: string } };
  if (!item) return String(item);
  const name = constructor?.name ?? "value";
  return name === "Object" ? "an object" : `a ${name}`;
}
