import { coalesce } from "../platform/queues";
import { type Fault, toFault } from "../platform/fault";
import { backoff } from "../platform/timing";

/** Why a poll is made. */
export type Occasion = "due" | "asked" | "pinged";

interface Paced {
  /** May resolve to the age of the answer that it made do with. */
  poll(occasion: Occasion, signal: AbortSignal): Promise<number | undefined>;
  onDidPoll(fault?: Fault): void;
  periodMs: number;
  firstRetryMs: number;
}

/** When to poll: each period, soon after a failure, and never while the service has asked for a rest. */
export class Pace {
  /** The occasion of the poll that waits its turn. */
  next: Occasion = "due";
  #isRunning = false;
  #current = new AbortController();
  #timer?: ReturnType<typeof setTimeout>;
  #failures = 0;
  /** For a `Retry-After`, until the timer fires. A clock that is changed cannot prolong it. */
  #isResting = false;

  constructor(private readonly paced: Paced) {}

  start(): Promise<void> {
    this.#isRunning = true;
    return this.#pollInTurn();
  }

  stop(): void {
    this.#isRunning = false;
    this.abandon();
    if (!this.#isResting) clearTimeout(this.#timer);
  }

  dispose(): void {
    this.#isResting = false;
    this.stop();
  }

  /** Resolves when a poll that began after this call has ended, or has been put off. */
  now(occasion: Occasion): Promise<void> {
    if (this.next !== "pinged") this.next = occasion;
    return this.#pollInTurn();
  }

  /** Drops the poll under way, whose question no longer stands. */
  abandon(): void {
    this.#current.abort();
  }

  readonly #pollInTurn = coalesce(async () => {
    if (!this.#isRunning || this.#isResting) return;
    const { paced, next: occasion } = this;
    this.next = "due";
    clearTimeout(this.#timer);
    const { signal } = (this.#current = new AbortController());
    const outcome = (await paced.poll(occasion, signal).catch(toFault)) ?? 0;
    if (signal.aborted) return;
    if (typeof outcome === "number") {
      this.#failures = 0;
      // Never early, and a fleet that started together drifts apart.
      this.#wait(paced.periodMs * (1 + Math.random() / 10) - outcome);
      return paced.onDidPoll();
    }
    const retryMs = backoff(this.#failures++, paced.firstRetryMs, paced.periodMs);
    this.#wait(Math.max(retryMs, outcome.retryAfterMs));
    this.#isResting = outcome.retryAfterMs > 0;
    paced.onDidPoll(outcome);
  });

  #wait(ms: number): void {
    this.#timer = setTimeout(() => {
      this.#isResting = false;
      void this.#pollInTurn();
    }, ms);
  }
}
