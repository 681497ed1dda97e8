import { sameJson } from "../../core/json";
import { type Fault, toFault } from "../../platform/fault";
import { jitter, withDeadline } from "../../platform/timing";
import type { PartStatus } from "../../protocol/connection-status";
import { CHECK_TIMEOUT_MS, type Part, REFUSED_RETRY_MS, TokenFault } from "./checks/part";

/** A new key of Confluent Cloud is refused at first. These waits add up to less than five minutes. */
const NEW_KEY_RETRIES_MS = [30_000, 60_000, 90_000, 90_000];

/** Keeps one part of one spec checked. An edit makes a new watch, so no old check can land on it. */
export class PartWatch {
  /** Whether the last check ended in refused credentials. */
  refused = false;

  #outcome: PartStatus = { state: "ATTEMPTING" };
  #pausedBecause?: string;
  #connectedBefore = false;
  readonly #newKeyRetriesMs = [...NEW_KEY_RETRIES_MS];
  /** A resumed watch waits for this, so that a pause and a resume do not defeat a hold-off. */
  #notBefore = 0;
  #running?: AbortController;
  #timer?: NodeJS.Timeout;
  readonly #waiting: (() => void)[] = [];

  constructor(
    readonly part: Part,
    pausedBecause: string | undefined,
    private readonly onDidChange: () => void,
  ) {
    this.#pausedBecause = pausedBecause;
    this.#run();
  }

  get status(): PartStatus {
    const message = this.#idleBecause;
    return message ? { state: "NONE", message } : this.#outcome;
  }

  /** Resolves when no check is under way. */
  settled(): Promise<void> {
    return this.#running
      ? new Promise((resolve) => this.#waiting.push(resolve))
      : Promise.resolve();
  }

  checkNow(): Promise<void> {
    this.part.forgetToken?.();
    this.#run();
    return this.settled();
  }

  setPaused(reason: string | undefined): void {
    if (reason === this.#pausedBecause) return;
    this.#pausedBecause = reason;
    this.dispose();
    if (!reason) this.#resume();
    this.onDidChange();
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.#running?.abort();
    this.#finish();
  }

  get #idleBecause(): string | undefined {
    return this.#pausedBecause ?? this.part.idleBecause;
  }

  #resume(): void {
    const holdOffMs = this.#notBefore - Date.now();
    if (holdOffMs > 0) return this.#recheckIn(holdOffMs);
    // What was true before the pause may not be now.
    this.#outcome = { state: "ATTEMPTING" };
    this.#run();
  }

  #run(): void {
    if (this.#idleBecause) return;
    clearTimeout(this.#timer);
    this.#running?.abort();
    this.#running = new AbortController();
    const { signal } = this.#running;
    withDeadline(CHECK_TIMEOUT_MS, signal, (attempt) => this.part.check(attempt)).then(
      (result) => signal.aborted || this.#conclude({ state: "SUCCESS", ...result }),
      (error: unknown) => signal.aborted || this.#fail(toFault(error)),
    );
  }

  #fail(fault: Fault): void {
    const expired = this.#connectedBefore && this.#refuses(fault);
    const laterStep = fault instanceof TokenFault ? "token_refresh" : "auth_status_check";
    const failure = { message: fault.message, is_transient: fault.kind === "transient" };
    const errors = { [this.#connectedBefore ? laterStep : "sign_in"]: failure };
    this.#conclude({ state: expired ? "EXPIRED" : "FAILED", errors }, fault);
  }

  #conclude(outcome: PartStatus, fault?: Fault): void {
    this.#connectedBefore ||= !fault;
    this.refused = this.#refuses(fault);
    const holdOff = this.refused ? this.#holdOffAfterRefusal() : (fault?.retryAfterMs ?? 0);
    this.#notBefore = Date.now() + holdOff;
    const untilExpiry = Date.parse(outcome.requires_authentication_at ?? "") - Date.now();
    const period = Math.min(
      jitter(this.part.periodMs),
      isNaN(untilExpiry) ? Infinity : untilExpiry,
    );
    this.#recheckIn(Math.max(period, holdOff));

    const changed = !sameJson(outcome, this.#outcome);
    this.#outcome = outcome;
    this.#finish();
    if (changed) this.onDidChange();
  }

  #holdOffAfterRefusal(): number {
    if (this.part.login === "ticket") return 0;
    const mayBeNewKey = this.part.login === "cloudKey" && !this.#connectedBefore;
    return (mayBeNewKey ? this.#newKeyRetriesMs.shift() : undefined) ?? REFUSED_RETRY_MS;
  }

  #refuses(fault?: Fault): boolean {
    return this.part.login !== "none" && fault?.kind === "refused";
  }

  #recheckIn(ms: number): void {
    this.#timer = setTimeout(() => this.#run(), ms);
  }

  #finish(): void {
    this.#running = undefined;
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
