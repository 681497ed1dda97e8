import { createParser } from "eventsource-parser";
import { Fault, statusFault, toFault } from "./fault";
import type { HttpRequest, Send } from "./platform";
import { backoff, pause, withDeadline } from "./timing";

export interface StreamTiming {
  /** A stream that says nothing for this long, not even a heartbeat, counts as dropped. */
  silenceMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
}

interface EventStream extends StreamTiming {
  request: HttpRequest;
  maxEventLength: number;
  onEvent(name: string, data: string): void;
  onFault(fault: Fault): void;
}

/** Follows server-sent events, reconnecting with backoff, until the request's signal aborts. */
export async function followEvents(send: Send, stream: EventStream): Promise<void> {
  const { signal } = stream.request;
  for (let failures = 0; ; failures++) {
    const began = Date.now();
    const fault = await withDeadline(stream.silenceMs, signal, (attempt, extend) =>
      readEvents(send, stream, attempt, extend),
    ).catch(toFault);
    if (signal.aborted) return;
    stream.onFault(fault);
    // Only a stream that lasted resets the backoff: one that opens and drops must not spin.
    if (Date.now() - began > stream.longestRetryMs) failures = 0;
    const delay = backoff(failures, stream.firstRetryMs, stream.longestRetryMs);
    await pause(Math.max(delay, fault.retryAfterMs), signal);
  }
}

async function readEvents(
  send: Send,
  stream: EventStream,
  signal: AbortSignal,
  onData: () => void,
): Promise<never> {
  const headers = { ...stream.request.headers, accept: "text/event-stream" };
  const response = await send({ ...stream.request, headers, signal });
  if (response.status !== 200) throw statusFault(response.status, response.header("retry-after"));
  if (!response.header("content-type")?.startsWith("text/event-stream")) {
    throw new Fault("The reply is not an event stream.", "lasting");
  }
  const parser = createParser({
    maxBufferSize: stream.maxEventLength,
    onEvent: ({ event = "message", data }) => stream.onEvent(event, data),
    onError({ type }) {
      if (type === "max-buffer-size-exceeded") throw new Fault("An event is too large.", "lasting");
    },
  });
  const decoder = new TextDecoder();
  await response.read((bytes) => {
    onData();
    parser.feed(decoder.decode(bytes, { stream: true }));
  });
  throw new Fault("The stream ended.", "transient");
}
