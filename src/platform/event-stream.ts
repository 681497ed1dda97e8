import { createParser } from "eventsource-parser";
import { Fault, statusFault, toFault } from "./fault";
import { retryAfterOf } from "./http";
import type { HttpRequest, HttpResponse, Send } from "./platform";
import { backoff, pause, withDeadline } from "./timing";

interface EventStream {
  /** A stream that says nothing for this long, not even a heartbeat, counts as dropped. */
  silenceMs: number;
  firstRetryMs: number;
  longestRetryMs: number;
  /** The wait after the server has refused to open the stream, which will not pass by itself. */
  refusedRetryMs?(): number;
  /** It is read again for each attempt. */
  request: HttpRequest;
  maxEventLength: number;
  onOpen?(): void;
  onEvent(name: string, data: string): void;
  onFault(fault: Fault): void;
}

/** Follows server-sent events, reconnecting with backoff, until the request's signal aborts. */
export async function followEvents(send: Send, stream: EventStream): Promise<void> {
  const { signal } = stream.request;
  for (let failures = 0; ; failures++) {
    const began = Date.now();
    const attempt = { hasOpened: false };
    const fault = await withDeadline(stream.silenceMs, signal, async (deadline, extend) => {
      const response = await openStream(send, { ...stream.request, signal: deadline });
      attempt.hasOpened = true;
      stream.onOpen?.();
      return readEvents(response, stream, extend);
    }).catch(toFault);
    if (signal.aborted) return;
    stream.onFault(fault);
    // Only a stream that lasted resets the backoff, since a server may drop each one at once.
    if (Date.now() - began > stream.longestRetryMs) failures = 0;
    const delay = backoff(failures, stream.firstRetryMs, stream.longestRetryMs);
    const isRefused = !attempt.hasOpened && fault.kind !== "transient";
    const refusedMs = isRefused ? (stream.refusedRetryMs?.() ?? 0) : 0;
    await pause(Math.max(delay, refusedMs, fault.retryAfterMs), signal);
  }
}

async function openStream(send: Send, request: HttpRequest): Promise<HttpResponse> {
  const headers = { ...request.headers, accept: "text/event-stream" };
  const response = await send({ ...request, headers });
  if (response.status !== 200) throw statusFault(response.status, retryAfterOf(response));
  if (!response.header("content-type")?.startsWith("text/event-stream")) {
    throw new Fault("The reply is not an event stream.", "lasting");
  }
  return response;
}

async function readEvents(
  response: HttpResponse,
  stream: EventStream,
  onData: () => void,
): Promise<never> {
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
