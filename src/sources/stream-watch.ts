import { followEvents, type StreamTiming } from "../platform/event-stream";
import type { Send } from "../platform/platform";
import { MAX_REPLY_BYTES, type News, type Stream } from "./source";

interface Watcher {
  send: Send;
  timing: StreamTiming;
  onNews(news: News): void;
  onDrop(cause: string): void;
}

/** Holds a source's stream open, and knows whether it can be relied on. */
export class StreamWatch {
  /** Only an event proves it: a proxy may let a stream open, and then keep it to itself. */
  isDelivering = false;
  /** Why it is not, where there is a stream. */
  doubt?: string;
  #open?: { stream: Stream; ended: AbortController };

  constructor(private readonly watcher: Watcher) {}

  follow(stream: Stream | undefined): void {
    // A server may put a new token in each address that it lists.
    if (stream?.url === this.#open?.stream.url || (stream && this.isDelivering)) return;
    this.#open?.ended.abort();
    this.#open = stream && { stream, ended: new AbortController() };
    this.isDelivering = false;
    this.doubt = stream && "The stream has sent nothing. A proxy may be buffering it.";
    if (this.#open) this.#listen(this.#open.stream, this.#open.ended.signal);
  }

  /** For a stream that has missed a change, and so has died without closing. */
  reopen(): void {
    const stream = this.#open?.stream;
    this.follow(undefined);
    this.follow(stream);
  }

  #listen(stream: Stream, signal: AbortSignal): void {
    const { watcher } = this;
    void followEvents(watcher.send, {
      ...watcher.timing,
      request: { url: stream.url, signal },
      maxEventLength: MAX_REPLY_BYTES,
      onEvent: (name, data) => {
        const news = signal.aborted ? undefined : stream.read(name, data);
        if (!news) return;
        this.isDelivering = true;
        this.doubt = undefined;
        watcher.onNews(news);
      },
      onFault: ({ message }) => {
        this.isDelivering = false;
        watcher.onDrop((this.doubt = `The stream is down. ${message}`));
      },
    });
  }
}
