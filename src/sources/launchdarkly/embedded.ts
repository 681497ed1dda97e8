// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the type bundler finds it no other way
/// <reference path="./sandboxed-sdk.d.ts" />
import type { LDClient } from "launchdarkly-js-client-sdk";
import { version } from "launchdarkly-js-client-sdk/package.json";
import type { Answer } from "../../core/answers";
import { parseJson } from "../../core/json";
import { logTo } from "../../core/log";
import type { FlagEvent } from "../../core/state/state";
import { Fault } from "../../platform/fault";
import { textIfOk } from "../../platform/http";
import { askService } from "../request";
import type { EventSink, SourceOptions } from "../source";
import type { StreamProtocol } from "../stream";
import { isServedFlag, parseEvaluations, type ServedFlag, serviceUrls } from "./protocol";
import { createBrowser, type SdkRequest } from "./sdk-browser";

const EVENT_FLUSH_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** How the SDK introduces itself. */
export const sdkHeaders = { "x-launchdarkly-user-agent": `JSClient/${version}` };

type ServedFlags = ReadonlyMap<string, ServedFlag>;

/**
 * LaunchDarkly's SDK gives the device's values, applies the stream's changes and writes the events.
 * It neither checks a reply nor retries a failed start, so we make the requests and hand it what
 * has been checked.
 */
export class EmbeddedClient implements StreamProtocol, EventSink {
  readonly catchesUp = true;

  readonly #browser = createBrowser({
    post: (request) => this.#post(request),
    isRecording: () => this.#isRecording,
  });
  #loading?: Promise<{ client: LDClient; streamUrl: string }>;
  #client?: LDClient;
  #isRecording = false;
  #flushTimer?: ReturnType<typeof setTimeout>;
  /** It is there while events are allowed, and aborts when they no longer are. */
  #consent?: AbortController;
  #isClosed = false;

  constructor(
    private readonly clientSideId: string,
    private readonly options: Pick<SourceOptions, "service" | "store" | "send">,
  ) {}

  /** Gives the SDK a poll's reply, and resolves to the values that it then holds. */
  async put(flags: ServedFlags): Promise<Answer> {
    const { client } = await this.#load();
    this.#browser.deliver("put", JSON.stringify(Object.fromEntries(flags)));
    return answerOf(client, flags);
  }

  async url(): Promise<string> {
    return (await this.#load()).streamUrl;
  }

  read(name: string, data: string): FlagEvent | undefined {
    if (name === "ping") return { kind: "ping" };
    if (!this.#client || !["put", "patch", "delete"].includes(name)) return undefined;
    const flags = name === "put" ? parseEvaluations(data) : parseChange(data);
    if (!flags) throw new Fault(`A bad ${name} event.`, "lasting");
    this.#browser.deliver(name, data);
    const { context } = this.options.store.state.device;
    // The SDK gives `null` for a deleted flag, as it does for one that is there and has no value.
    const answer = name === "delete" ? flags : answerOf(this.#client, flags);
    return { kind: name === "put" ? "values" : "patch", answer, context };
  }

  record(kind: "exposure" | "metric", key: string): void {
    if (!this.#consent || this.#isClosed) return;
    const client = this.#client;
    if (!client) return void this.#load().then(() => this.record(kind, key));

    this.#isRecording = true;
    if (kind === "metric") client.track(key);
    else this.#expose(client, key);
    this.#isRecording = false;
    this.#flushTimer ??= setTimeout(() => {
      this.#flushTimer = undefined;
      void client.flush();
    }, EVENT_FLUSH_MS);
  }

  allow(isAllowed: boolean): void {
    if (isAllowed === (this.#consent !== undefined)) return;
    this.#consent?.abort();
    this.#consent = isAllowed ? new AbortController() : undefined;
    // The SDK's queue cannot be dropped, so it is flushed into a transport that now sends nothing.
    if (!isAllowed) void this.#client?.flush();
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#flushTimer);
    void this.#client?.close();
  }

  /** The SDK may hold a value that was dropped as stale, so it is first given the one in force. */
  #expose(client: LDClient, key: string): void {
    const details = this.options.store.state.device.flags?.get(key)?.details;
    // A remembered value has none, and the service would not know which variation it was.
    if (!details) return;
    this.#browser.deliver("put", JSON.stringify({ [key]: details }));
    client.variation(key);
  }

  #load() {
    this.#loading ??= this.#initialize();
    return this.#loading;
  }

  async #initialize() {
    const { service, store } = this.options;
    const { loadSdk } = await import("sandboxed:launchdarkly-js-client-sdk");
    const sdk = loadSdk(this.#browser.window, this.#browser.document);
    const client = sdk.initialize(this.clientSideId, store.state.device.context, {
      ...serviceUrls(service),
      // With flags to start from, the SDK fetches nothing itself.
      bootstrap: {},
      streaming: true,
      fetchGoals: false,
      diagnosticOptOut: true,
      sendEventsOnlyForVariation: true,
      // Its own timer would wake an idle window for ever.
      flushInterval: LONGEST_TIMER_MS,
      // Its messages quote URLs, and say less than ours.
      logger: logTo(() => undefined),
    });
    const streamUrl = await this.#browser.streamUrl;
    this.#client = client;
    if (this.#isClosed) this.close();
    return { client, streamUrl };
  }

  async #post(request: SdkRequest): Promise<void> {
    if (!this.#consent) return;
    const { send, store } = this.options;
    const reply = await askService(send, { ...request, signal: this.#consent.signal });
    if (reply.status === 503) {
      const message =
        "Events are being discarded (HTTP 503), so experiments have no results. If the service is a Relay Proxy, set its sendEvents (USE_EVENTS) to true.";
      store.dispatch({ kind: "warning", message });
    }
    if (reply.status !== 202) textIfOk(reply);
  }
}

/** The SDK gives the values that it holds, but not their versions. */
function answerOf(client: LDClient, flags: ServedFlags): Answer {
  const values = new Map<string, unknown>(Object.entries(client.allFlags()));
  const entries = Array.from(flags, ([key, details]) => {
    const evaluation = { value: values.get(key), version: details.version, details };
    return [key, evaluation] as const;
  });
  return new Map(entries);
}

function parseChange(data: string): ServedFlags | undefined {
  const change = parseJson(data);
  if (!isServedFlag(change) || typeof change.key !== "string") return undefined;
  return new Map([[change.key, change]]);
}
