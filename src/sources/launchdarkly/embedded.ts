// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the type bundler finds it no other way
/// <reference path="./sandboxed-sdk.d.ts" />
import type { LDClient } from "launchdarkly-js-client-sdk";
import { version } from "launchdarkly-js-client-sdk/package.json";
import type { Answer } from "../../core/answers";
import type { Context } from "../../core/context";
import { Emitter } from "../../core/events";
import { parseJson } from "../../core/json";
import { logTo } from "../../core/log";
import { Fault } from "../../platform/fault";
import { sendRequest, textIfOk } from "../../platform/http";
import type { Send } from "../../platform/platform";
import { withDeadline } from "../../platform/timing";
import { MAX_REPLY_BYTES, type News, type Source, type Stream } from "../source";
import { isServedFlag, parseEvaluations, type serviceUrls } from "./protocol";
import { createBrowser, type SdkRequest } from "./sdk-browser";

const EVENT_FLUSH_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const EVENT_TIMEOUT_MS = 10_000;

/** How the SDK introduces itself. */
export const sdkHeaders = { "x-launchdarkly-user-agent": `JSClient/${version}` };

interface Options {
  id: string;
  urls: ReturnType<typeof serviceUrls>;
  send: Send;
  poll(context: Context, signal: AbortSignal): Promise<Answer>;
}

interface Sdk {
  client: LDClient;
  streamUrl: string;
}

/**
 * LaunchDarkly's SDK holds the device's flags, applies the stream's changes and writes the events.
 * It neither checks a reply nor retries a failed start, so it is handed only what has been checked.
 */
export class EmbeddedClient implements Source {
  readonly #news = new Emitter<News>();
  readonly onNews = this.#news.event;
  readonly #browser = createBrowser({
    post: (request) => this.#post(request),
    isRecording: () => this.#isRecording,
  });
  #device?: Context;
  #starting?: Promise<Sdk>;
  #client?: LDClient;
  /** Events from before the SDK was loaded. */
  #early: [kind: "exposure" | "metric", key: string][] = [];
  #pushes = 0;
  #isRecording = false;
  #flushing?: ReturnType<typeof setTimeout>;
  /** Aborts when consent is withdrawn. */
  #consent?: AbortController;
  #isDisposed = false;

  constructor(private readonly options: Options) {}

  async poll(context: Context, signal: AbortSignal): Promise<Answer> {
    if (context.kind !== "device") return this.options.poll(context, signal);
    this.#device = context;
    const pushes = this.#pushes;
    const answer = await this.options.poll(context, signal);
    void this.#start(context).then(() => {
      const json = JSON.stringify(Object.fromEntries(answer));
      if (pushes === this.#pushes) this.#browser.deliver("put", json);
    });
    return answer;
  }

  async stream(device: Context): Promise<Stream> {
    const { client, streamUrl } = await this.#start(device);
    return { url: streamUrl, read: (name, data) => this.#read(client, name, data) };
  }

  record(kind: "exposure" | "metric", key: string): void {
    if (this.#client) return this.#record(kind, key);
    if (!this.#device || !this.#consent) return;
    this.#early.push([kind, key]);
    void this.#start(this.#device);
  }

  allowEvents(allowed: boolean): void {
    if (allowed) return void (this.#consent ??= new AbortController());
    if (!this.#consent) return;
    this.#consent.abort();
    this.#consent = undefined;
    this.#early = [];
    // The SDK's queue cannot be dropped, only flushed: into a transport that now sends nothing.
    void this.#client?.flush();
  }

  dispose(): void {
    this.#isDisposed = true;
    clearTimeout(this.#flushing);
    void this.#client?.close();
  }

  #record(kind: "exposure" | "metric", key: string): void {
    this.#isRecording = this.#consent !== undefined;
    if (kind === "exposure") this.#client?.variation(key);
    else this.#client?.track(key);
    this.#isRecording = false;
    if (!this.#consent || this.#isDisposed) return;
    this.#flushing ??= setTimeout(() => {
      this.#flushing = undefined;
      void this.#client?.flush();
    }, EVENT_FLUSH_MS);
  }

  #start(device: Context): Promise<Sdk> {
    return (this.#starting ??= this.#load(device));
  }

  async #load(device: Context): Promise<Sdk> {
    // The first answer is in force before the SDK is compiled.
    await new Promise((resolve) => setTimeout(resolve));
    const { loadSdk } = await import("sandboxed:launchdarkly-js-client-sdk");
    const { window, document, streamUrl } = this.#browser;
    const client = loadSdk(window, document).initialize(this.options.id, device, {
      ...this.options.urls,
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
    const sdk = { client, streamUrl: await streamUrl };
    this.#client = client;
    for (const event of this.#early.splice(0)) this.#record(...event);
    if (this.#isDisposed) this.dispose();
    return sdk;
  }

  #read(client: LDClient, name: string, data: string): News | undefined {
    if (name === "ping") return { kind: "ping" };
    if (!["put", "patch", "delete"].includes(name)) return undefined;
    const answer = name === "put" ? parseEvaluations(data) : parseChange(data);
    if (!answer) throw new Fault(`A bad ${name} event.`, "lasting");
    this.#pushes++;
    this.#browser.deliver(name, data);
    // To the SDK, a flag that is deleted is one that is null.
    if (name === "delete") return { kind: "patch", answer };
    // It tells the values that it holds, but not their versions.
    const values = new Map<string, unknown>(Object.entries(client.allFlags()));
    const held = new Map(
      Array.from(answer, ([key, { version }]) => [key, { value: values.get(key), version }]),
    );
    return { kind: name === "put" ? "answer" : "patch", answer: held };
  }

  async #post(request: SdkRequest): Promise<void> {
    if (!this.#consent) return;
    const reply = await withDeadline(EVENT_TIMEOUT_MS, this.#consent.signal, (signal) =>
      sendRequest(this.options.send, { ...request, signal }, MAX_REPLY_BYTES),
    );
    if (reply.status === 503) {
      const message =
        "Events are being discarded (HTTP 503), so experiments have no results. If the service is a Relay Proxy, set its sendEvents (USE_EVENTS) to true.";
      this.#news.fire({ kind: "warning", message });
    }
    if (reply.status !== 202) textIfOk(reply);
  }
}

function parseChange(data: string): Answer | undefined {
  const change = parseJson(data);
  if (!isServedFlag(change) || typeof change.key !== "string") return undefined;
  return new Map([[change.key, change]]);
}
