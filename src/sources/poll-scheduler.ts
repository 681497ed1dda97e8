import { POLL_SECONDS } from "../core/definitions";
import { Fault, toFault } from "../platform/fault";
import { coalesce } from "../platform/queues";
import { backoff } from "../platform/timing";
import type { FlagStore } from "./flag-store";

export const FIRST_RETRY_MS = 1000;
export const SHORTEST_PERIOD_SECONDS = 60;
export const LONGEST_PERIOD_SECONDS = 86_400;

export interface Poll {
  /** False for a retry, and for a poll that was requested because something may have changed. */
  isRoutine: boolean;
  signal: AbortSignal;
}

interface PollOptions {
  store: FlagStore;
  /** The period, unless the publisher sets one. */
  periodMs: number;
  /**
   * Rejects with a `Fault` if the poll should be tried again soon. If it used a stored answer in
   * place of a request, it resolves to that answer's age.
   */
  poll(poll: Poll): Promise<number | undefined>;
}

/** Polls each period, soon after a failure, and never before a `Retry-After` has passed. */
export class PollScheduler {
  #isRunning = false;
  #isPolling = false;
  #isRequested = false;
  /** Whether a `Retry-After` is in force. Only the timer ends it, so no clock change prolongs it. */
  #isThrottled = false;
  #failures = 0;
  #pollAborter = new AbortController();
  #timer?: ReturnType<typeof setTimeout>;
  #throttledUntil = 0;
  #scheduledPeriodMs = 0;

  constructor(private readonly options: PollOptions) {
    options.store.onEffect(({ kind }) => {
      if (kind === "askAgain") void this.pollNow();
    });
    // Another window, or a stream, can bring a shorter period while a long one is being waited out.
    options.store.onDidReduce(() => {
      if (this.periodMs < this.#scheduledPeriodMs) this.#waitForPeriod(0);
    });
  }

  get periodMs(): number {
    const seconds = this.options.store.state.device.flags?.get(POLL_SECONDS)?.value;
    if (typeof seconds !== "number") return this.options.periodMs;
    return Math.min(Math.max(seconds, SHORTEST_PERIOD_SECONDS), LONGEST_PERIOD_SECONDS) * 1000;
  }

  get isPolling(): boolean {
    return this.#isPolling;
  }

  /** Polls until the signal aborts. It resolves when the first poll has ended. */
  run(signal: AbortSignal): Promise<void> {
    this.#isRunning = true;
    signal.addEventListener("abort", () => {
      this.#isRunning = false;
      this.cancelPoll();
      this.#cancelTimer();
    });
    if (this.#isThrottled) this.#wait(this.#throttledUntil - performance.now());
    return this.#queuePoll();
  }

  /** Resolves when a poll that began after this call has ended, or has been put off. */
  pollNow(): Promise<void> {
    this.#isRequested = true;
    return this.#queuePoll();
  }

  cancelPoll(): void {
    this.#pollAborter.abort();
  }

  readonly #queuePoll = coalesce(async () => {
    if (!this.#isRunning || this.#isThrottled) return;
    const isRoutine = !this.#isRequested && this.#failures === 0;
    this.#isRequested = false;
    this.#cancelTimer();
    this.#pollAborter = new AbortController();
    const { signal } = this.#pollAborter;

    this.#isPolling = true;
    const outcome = await this.options.poll({ isRoutine, signal }).catch(toFault);
    this.#isPolling = false;
    if (signal.aborted) return;
    if (outcome instanceof Fault) return this.#waitToRetry(outcome);
    this.#failures = 0;
    this.#waitForPeriod(outcome ?? 0);
  });

  #waitForPeriod(alreadyWaitedMs: number): void {
    const { periodMs } = this;
    // A poll is never early, and installs that started together drift apart.
    this.#wait(periodMs * (1 + Math.random() / 10) - alreadyWaitedMs);
    this.#scheduledPeriodMs = periodMs;
  }

  #waitToRetry({ retryAfterMs }: Fault): void {
    const delay = backoff(this.#failures++, FIRST_RETRY_MS, this.periodMs);
    this.#wait(Math.max(delay, retryAfterMs));
    this.#isThrottled = retryAfterMs > 0;
    this.#throttledUntil = performance.now() + retryAfterMs;
  }

  #wait(ms: number): void {
    this.#cancelTimer();
    this.#timer = setTimeout(
      () => {
        this.#isThrottled = false;
        void this.#queuePoll();
      },
      Math.max(ms, 0),
    );
  }

  #cancelTimer(): void {
    clearTimeout(this.#timer);
    this.#scheduledPeriodMs = 0;
  }
}
