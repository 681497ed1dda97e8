import { type Log, stackOf } from "../core/log";
import type { Scope } from "../core/scope";
import { Lifetime, LONGEST_WAIT_MS } from "./lifetime";

interface RunOptions {
  start: (scope: Scope) => unknown;
  log: Log;
  /** Gets the first start that fails. */
  onFailure?: (error: unknown) => void;
}

/** One `whileEnabled`. However often it is wanted and not, it has one instance or none. */
export class Run {
  #isWanted = false;
  /** It is wanted, and has not been started since. A failed start is not repeated by itself. */
  #needsStart = false;
  #current?: Lifetime;
  #starting?: Promise<void>;
  #ending?: Promise<void>;
  #hasFailed = false;

  constructor(private readonly options: RunOptions) {}

  /** Resolves when the start that is under way has ended, or has run for ten seconds. */
  async started(): Promise<void> {
    if (this.#needsStart) await this.#ending;
    await this.#starting;
  }

  /** Resolves when no teardown is under way. */
  async ended(): Promise<void> {
    await this.#ending;
  }

  want(isWanted: boolean): void {
    if (isWanted === this.#isWanted) return;
    this.#isWanted = isWanted;
    this.#needsStart = isWanted;
    if (isWanted) this.#begin();
    else this.#end();
  }

  #begin(): void {
    if (!this.#needsStart || this.#ending) return;
    this.#needsStart = false;
    const { start, log, onFailure } = this.options;
    const lifetime = new Lifetime((error) =>
      log.error(`A whileEnabled listener failed to end: ${stackOf(error)}`),
    );
    const fail = (error: unknown) => {
      log.error(`A whileEnabled listener failed to start: ${stackOf(error)}`);
      if (lifetime !== this.#current) return;
      this.#end();
      if (!this.#hasFailed) onFailure?.(error);
      this.#hasFailed = true;
    };
    this.#current = lifetime;
    this.#starting = new Promise((resolve) => {
      const timer = setTimeout(resolve, LONGEST_WAIT_MS);
      const stopWaiting = () => {
        clearTimeout(timer);
        resolve();
      };
      lifetime.scope.signal.addEventListener("abort", stopWaiting);
      lifetime.run(start, fail, stopWaiting);
    });
  }

  #end(): void {
    const lifetime = this.#current;
    if (!lifetime) return;
    this.#current = undefined;
    let resolveEnding: () => void;
    this.#ending = new Promise((resolve) => {
      resolveEnding = resolve;
    });
    lifetime.end(() => {
      this.#ending = undefined;
      this.#begin();
      resolveEnding();
    });
  }
}
