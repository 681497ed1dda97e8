import { sameStored, toStored } from "../core/state/cache";
import type { FlagEvent, StreamStatus } from "../core/state/state";
import { followEvents } from "../platform/event-stream";
import { FIRST_RETRY_MS, type PollScheduler } from "./poll-scheduler";
import { MAX_REPLY_BYTES } from "./request";
import type { SourceOptions } from "./source";

const LONGEST_RETRY_MS = 30_000;
/** LaunchDarkly sends a heartbeat every three minutes. */
const SILENCE_MS = 300_000;
/** The stream waits this long for the first answer, which it would otherwise slow down. */
const START_DELAY_MS = 250;

/** A service's server-sent events. */
export interface StreamProtocol {
  /** It is called at the start and after each answer. `undefined` means that there is no stream. */
  url(): Promise<string | undefined>;
  /** Gives `undefined` to ignore the event, and throws a `Fault` to drop the connection. */
  read(name: string, data: string): FlagEvent | undefined;
  /** Whether the service begins each connection by saying what was missed. */
  catchesUp: boolean;
}

/** Holds a service's stream open beside its polls, and knows whether the stream can be relied on. */
export class StreamFollower {
  #connection?: { request: { url: string }; closer: AbortController };
  /** A poll that began at this revision or before is one that the stream had announced. */
  #announcedRevision = -Infinity;

  constructor(
    private readonly options: Pick<SourceOptions, "store" | "send">,
    private readonly scheduler: PollScheduler,
    private readonly protocol: StreamProtocol,
  ) {}

  /** Polls and streams until the signal aborts. It resolves when the first poll has ended. */
  async follow(signal: AbortSignal): Promise<void> {
    const { store } = this.options;
    let known = store.state.device.flags;
    const subscription = store.onDidReduce((event) => {
      const before = known;
      known = store.state.device.flags;
      if (event.kind !== "values" || event.context.kind !== "device") return;
      if (event.askedAt === undefined) return;
      const isNews = !sameStored(before && toStored(before), known && toStored(known));
      const wasAnnounced = event.askedAt <= this.#announcedRevision;
      // A stream that has missed a change has died without closing.
      if (isNews && !wasAnnounced && store.state.stream?.isDelivering) this.#close();
      void this.#connect(signal);
    });
    const timer = setTimeout(() => void this.#connect(signal), START_DELAY_MS);
    signal.addEventListener("abort", () => {
      clearTimeout(timer);
      subscription.dispose();
      this.#close();
    });
    await this.scheduler.run(signal);
  }

  async #connect(signal: AbortSignal): Promise<void> {
    const url = await this.protocol.url();
    if (signal.aborted) return;
    if (url === undefined) return this.#close();
    // A server may put a new token in each address that it lists. That is no reason to reconnect.
    if (this.#connection) this.#connection.request.url = url;
    else this.#open(url);
  }

  #open(url: string): void {
    const { send, store } = this.options;
    const closer = new AbortController();
    const { signal } = closer;
    const request = { url, signal };
    this.#connection = { request, closer };
    const problem = "The stream has sent nothing. A proxy may be buffering it.";
    this.#report({ isDelivering: false, problem });

    let wasDown = false;
    void followEvents(send, {
      request,
      maxEventLength: MAX_REPLY_BYTES,
      silenceMs: SILENCE_MS,
      firstRetryMs: FIRST_RETRY_MS,
      longestRetryMs: LONGEST_RETRY_MS,
      refusedRetryMs: () => this.scheduler.periodMs,
      onOpen: () => {
        if (wasDown && !this.protocol.catchesUp) this.#ping();
      },
      onEvent: (name, data) => {
        const event = signal.aborted ? undefined : this.protocol.read(name, data);
        if (!event) return;
        if (!store.state.stream?.isDelivering) this.#report({ isDelivering: true });
        if (event.kind === "ping") this.#ping();
        else store.dispatch(event);
      },
      onFault: ({ message }) => {
        wasDown = true;
        this.#report({ isDelivering: false, problem: `The stream is down. ${message}` });
      },
    });
  }

  #ping(): void {
    // The poll that a ping asks for waits for the answer to one that is under way.
    const answersBefore = this.scheduler.isPolling ? 1 : 0;
    this.#announcedRevision = this.options.store.state.revision + answersBefore;
    this.options.store.dispatch({ kind: "ping" });
  }

  #close(): void {
    if (!this.#connection) return;
    this.#connection.closer.abort();
    this.#connection = undefined;
    this.#report(undefined);
  }

  #report(status: StreamStatus | undefined): void {
    this.options.store.dispatch({ kind: "stream", status });
  }
}
