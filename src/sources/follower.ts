import { afterFailure, afterSuccess, type ServiceHealth } from "../core/health";
import type { Log } from "../core/log";
import { coalesce } from "../core/queues";
import { MAX_REPLY_BYTES, parseEvaluations } from "./launchdarkly/protocol";
import { Fault, toFault } from "../platform/fault";
import { sendRequest, textIfOk } from "../platform/http";
import type { HttpRequest, Send } from "../platform/platform";
import { jitter, withDeadline } from "../platform/timing";

export interface PollTiming {
  periodMs: number;
  timeoutMs: number;
}

export const pollTiming: PollTiming = { periodMs: 60_000, timeoutMs: 10_000 };

/** How long anything waits for a flag service's first answer. */
export const FIRST_ANSWER_MS = 2000;

/** One evaluation. Whatever is not a whole flag map is a `Fault`. */
export async function fetchEvaluations(send: Send, request: HttpRequest) {
  const reply = await sendRequest(send, request, MAX_REPLY_BYTES);
  if ([401, 403, 404].includes(reply.status)) {
    throw new Fault(`HTTP ${reply.status}: check the client-side ID and the base URL.`, "lasting");
  }
  const evaluations = parseEvaluations(textIfOk(reply));
  if (evaluations) return evaluations;
  const found = /^\s*</.test(reply.text) ? "a web page, perhaps a login page" : "not a flag map";
  throw new Fault(`The reply is ${found}.`, "lasting");
}

interface Polling extends PollTiming {
  /** For the log. */
  name: string;
  log: Log;
  poll(signal: AbortSignal): Promise<void>;
  /** After each poll, once `health` is up to date. */
  onDidPoll(): void;
}

/** Keeps asking one flag service, and tracks how it is doing. An outage is logged once a cause. */
export class FlagPoller {
  health: ServiceHealth = { state: "unreachable" };
  readonly #causesLogged = new Set<string>();
  #current = new AbortController();
  #timer?: NodeJS.Timeout;
  #disposed = false;

  constructor(private readonly polling: Polling) {}

  /** Polls now, and from then on each period. Never rejects. */
  readonly refresh = coalesce(() => this.#poll());

  /** Abandons the poll under way, whose answer would be for a question that no longer stands. */
  restart(): Promise<void> {
    this.#current.abort();
    return this.refresh();
  }

  /** The service has answered, by a poll or by other means. */
  succeeded(): void {
    if (this.#causesLogged.size > 0) this.polling.log.info(`${this.polling.name} answers again.`);
    this.#causesLogged.clear();
    this.health = afterSuccess(new Date());
  }

  dispose(): void {
    this.#disposed = true;
    this.#current.abort();
    clearTimeout(this.#timer);
  }

  async #poll(): Promise<void> {
    if (this.#disposed) return;
    clearTimeout(this.#timer);
    const { signal } = (this.#current = new AbortController());
    const fault = await withDeadline(this.polling.timeoutMs, signal, (attempt) =>
      this.polling.poll(attempt),
    ).catch(toFault);
    if (signal.aborted) return;
    if (fault) this.#failed(fault.message);
    else this.succeeded();
    const delay = Math.max(jitter(this.polling.periodMs), fault?.retryAfterMs ?? 0);
    this.#timer = setTimeout(() => void this.refresh(), delay);
    this.polling.onDidPoll();
  }

  #failed(cause: string): void {
    this.health = afterFailure(this.health, cause);
    if (this.#causesLogged.has(cause)) return;
    this.#causesLogged.add(cause);
    this.polling.log.warn(`${this.polling.name} failed, so its last values hold. ${cause}`);
  }
}
