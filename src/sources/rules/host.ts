import type { Rules } from "../../core/answers";
import { EXTENSION_VERSION } from "../../core/context";
import type { FlagState } from "../../core/state/state";
import { CLOCK_TOLERANCE_MS } from "../../core/state/clock";
import { Fault, toFault } from "../../platform/fault";
import { type HttpReply, textIfOk } from "../../platform/http";
import type { Send } from "../../platform/platform";
import { askService, POLLS_PER_FULL_FETCH } from "../request";
import { readRules } from "./file";

/** One address of the rules file. */
export class RulesHost {
  /** What this address last served, and the headers that ask whether it has changed. */
  #last?: { text: string; validators: Record<string, string> };
  #polls = 0;
  /** The last fault, and when its `Retry-After` ends. */
  #failure?: { message: string; retryAt: number };

  constructor(
    private readonly url: string,
    private readonly publicKeys: readonly string[],
    private readonly send: Send,
  ) {}

  /** Rejects with a `Fault` unless the address serves a valid file. */
  async fetch(state: FlagState, signal: AbortSignal): Promise<Rules> {
    // While another address answers, polls go on, but this one's `Retry-After` still holds.
    const waitMs = (this.#failure?.retryAt ?? 0) - performance.now();
    if (this.#failure && waitMs > 0) throw new Fault(this.#failure.message, "transient", waitMs);
    try {
      return await this.#fetch(state, signal);
    } catch (error) {
      const fault = toFault(error);
      this.#failure = { message: fault.message, retryAt: performance.now() + fault.retryAfterMs };
      throw fault;
    }
  }

  async #fetch({ rules: current, device }: FlagState, signal: AbortSignal): Promise<Rules> {
    const isConditional =
      this.#polls % POLLS_PER_FULL_FETCH !== 0 && this.#last?.text === current?.text;
    const reply = await askService(this.send, {
      url: this.url,
      headers: isConditional ? this.#last?.validators : undefined,
      cache: isConditional ? "revalidate" : "reload",
      signal,
    });
    if ([401, 403, 404].includes(reply.status)) {
      const cure = "Check rulesUrl, and that the file is published and public";
      throw new Fault(`HTTP ${reply.status}: no rules file is served. ${cure}.`, "lasting");
    }

    const isUnchanged = reply.status === 304 && isConditional && current;
    const text = isUnchanged ? current.text : textIfOk(reply);
    const file = text === current?.text ? current : await readRules(text, this.publicKeys);
    if (!isUnchanged) this.#last = { text, validators: validatorsOf(reply) };
    this.#polls++;
    const version = device.context[EXTENSION_VERSION];
    return {
      ...file,
      fetchedAt: Date.now(),
      hostTime: hostTimeOf(reply),
      fetchedBy: typeof version === "string" ? version : undefined,
    };
  }
}

function validatorsOf(reply: HttpReply): Record<string, string> {
  const etag = reply.header("etag");
  if (etag) return { "if-none-match": etag };
  const modified = reply.header("last-modified");
  // A date counts whole seconds, and would hide another publication within the same one.
  return modified && modified !== reply.header("date") ? { "if-modified-since": modified } : {};
}

function hostTimeOf(reply: HttpReply): number | undefined {
  const date = Date.parse(reply.header("date") ?? "");
  const ageSeconds = Number(/^\d{1,9}$/.exec(reply.header("age") ?? "")?.[0] ?? 0);
  if (Number.isNaN(date)) return undefined;
  // Some caches send their own current date together with the age of their copy.
  const isCurrent = Math.abs(date - Date.now()) <= CLOCK_TOLERANCE_MS;
  return isCurrent ? date : date + ageSeconds * 1000;
}
