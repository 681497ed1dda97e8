// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the type bundler finds it no other way
/// <reference path="./sandboxed-sdk.d.ts" />
import type { LDClient, LDContext } from "launchdarkly-js-client-sdk";
import type { Context } from "../../core/context";
import { Emitter } from "../../core/events";
import type { FlagValues } from "../../core/flags";
import type { ServiceHealth } from "../../core/health";
import { sameEntries } from "../../core/json";
import { type Log, logTo } from "../../core/log";
import { followEvents, type StreamTiming } from "../../platform/event-stream";
import { Fault } from "../../platform/fault";
import { fetchEvaluations, FlagPoller, type PollTiming } from "../follower";
import { sendRequest, textIfOk } from "../../platform/http";
import type { Send } from "../../platform/platform";
import { withDeadline } from "../../platform/timing";
import { isSoundStreamEvent, MAX_REPLY_BYTES, serviceUrls } from "./protocol";
import type { FlagSource } from "../source";
import { createBrowser, type SdkRequest } from "./sdk-browser";

/** LaunchDarkly sends a heartbeat every three minutes. */
export const streamTiming: StreamTiming = {
  silenceMs: 300_000,
  firstRetryMs: 1000,
  longestRetryMs: 30_000,
};

const EVENT_FLUSH_MS = 5000;

interface Options {
  clientSideId: string;
  baseUrl?: string;
  context: Promise<Context>;
  send: Send;
  log: Log;
  timing: PollTiming & StreamTiming;
}

/**
 * The embedded client. The SDK builds the requests, applies the stream's changes and writes the
 * events. It neither checks replies nor retries a failed start, so the transport here does both.
 */
export class LaunchDarklyClient implements FlagSource {
  values: FlagValues | undefined;

  readonly #changed = new Emitter();
  readonly onDidChange = this.#changed.event;
  readonly #closed = new AbortController();
  readonly #poller: FlagPoller;
  readonly #browser = createBrowser({
    request: (request) => (request.method === "GET" ? this.#fetch(request) : this.#post(request)),
    stream: (request) => void (this.#stream ??= this.#follow(request)),
    isRecording: () => this.#recording,
  });
  readonly #starting: Promise<LDClient | undefined>;
  #sdk?: LDClient;
  #stream?: Promise<void>;
  /** The poll under way. The SDK would replace the cause of its failure with "network error". */
  #attempt?: { signal: AbortSignal; overtaken: boolean; failure?: unknown };
  #announced?: ServiceHealth;
  #pushed = false;
  #recording = false;
  #eventsAllowed = false;

  constructor(private readonly options: Options) {
    this.#poller = new FlagPoller({
      ...options.timing,
      name: "The flag service",
      log: options.log,
      poll: (signal) => this.#poll(signal),
      onDidPoll: () => this.#publish(),
    });
    this.#starting = options.context.then((context) => this.#start(context as LDContext));
    void this.refresh();
  }

  get health(): ServiceHealth {
    return this.#poller.health;
  }

  refresh(): Promise<void> {
    return this.#poller.refresh();
  }

  record(kind: "exposure" | "metric", key: string): void {
    this.#recording = this.#eventsAllowed;
    if (kind === "exposure") this.#sdk?.variation(key);
    else this.#sdk?.track(key);
    this.#recording = false;
  }

  allowEvents(allowed: boolean): void {
    const withdrawn = this.#eventsAllowed && !allowed;
    this.#eventsAllowed = allowed;
    // The SDK's queue cannot be dropped, only flushed: into a transport that now sends nothing.
    if (withdrawn) void this.#sdk?.flush();
  }

  dispose(): void {
    this.#closed.abort();
    this.#poller.dispose();
    void this.#sdk?.close();
  }

  async #start(context: LDContext): Promise<LDClient | undefined> {
    const { loadSdk } = await import("sandboxed:launchdarkly-js-client-sdk");
    if (this.#closed.signal.aborted) return undefined;
    const { window, document } = this.#browser;
    return (this.#sdk = loadSdk(window, document).initialize(this.options.clientSideId, context, {
      ...serviceUrls(this.options.baseUrl),
      // With flags to start from, the SDK fetches nothing until `identify()` asks it to.
      bootstrap: {},
      streaming: true,
      fetchGoals: false,
      diagnosticOptOut: true,
      sendEventsOnlyForVariation: true,
      flushInterval: EVENT_FLUSH_MS,
      // Its messages quote URLs, and say less than the transport's.
      logger: logTo(() => undefined),
    }));
  }

  async #poll(signal: AbortSignal): Promise<void> {
    const sdk = await this.#starting;
    this.#attempt = { signal, overtaken: false };
    const attempt = this.#attempt;
    await sdk?.identify((await this.options.context) as LDContext).catch((error: unknown) => {
      if (!attempt.overtaken) throw attempt.failure ?? error;
    });
    this.#takeValues();
  }

  async #fetch(request: SdkRequest): Promise<string> {
    const attempt = this.#attempt;
    if (!attempt) throw new Error("No poll is under way.");
    try {
      const { send } = this.options;
      const evaluations = await fetchEvaluations(send, { ...request, signal: attempt.signal });
      if (attempt.overtaken) throw new Error("The stream has brought newer values.");
      return JSON.stringify(Object.fromEntries(evaluations));
    } catch (error) {
      attempt.failure = error;
      throw error;
    }
  }

  async #post(request: SdkRequest): Promise<string> {
    if (!this.#eventsAllowed) return "";
    const { send, timing } = this.options;
    const reply = await withDeadline(timing.timeoutMs, undefined, (signal) =>
      sendRequest(send, { ...request, signal }, MAX_REPLY_BYTES),
    );
    return reply.status === 202 ? "" : textIfOk(reply);
  }

  #follow(request: SdkRequest): Promise<void> {
    return followEvents(this.options.send, {
      ...this.options.timing,
      request: { ...request, signal: this.#closed.signal },
      maxEventLength: MAX_REPLY_BYTES,
      onEvent: (name, data) => this.#onStreamEvent(name, data),
      // The polls carry on, and report an outage themselves.
      onFault: ({ message }) => this.options.log.debug(`The flag stream dropped. ${message}`),
    });
  }

  #onStreamEvent(name: string, data: string): void {
    if (!["ping", "put", "patch", "delete"].includes(name)) return;
    this.#pushed = true;
    // A patch means nothing without the values that it patches.
    if (name === "ping" || (name !== "put" && !this.values)) return void this.refresh();
    if (!isSoundStreamEvent(name, data)) throw new Fault(`A bad ${name} event.`, "lasting");
    if (this.#attempt) this.#attempt.overtaken = true;
    this.#browser.deliver(name, data);
    this.#poller.succeeded();
    this.#takeValues();
    this.#publish();
  }

  #takeValues(): void {
    const values = new Map(Object.entries(this.#sdk?.allFlags() ?? {}));
    if (this.#closed.signal.aborted || sameEntries(values, this.values)) return;
    this.values = values;
    this.#announced = undefined;
  }

  #publish(): void {
    const { state, last_error } = this.health;
    const known = this.#announced?.state === state && this.#announced.last_error === last_error;
    if (known && !this.#pushed) return;
    this.#announced = this.health;
    this.#pushed = false;
    this.#changed.fire();
  }
}
