import { Fault } from "../platform/fault";
import { type HttpReply, retryAfterOf, sendRequest } from "../platform/http";
import type { HttpRequest, Send } from "../platform/platform";
import { withDeadline } from "../platform/timing";

export const MAX_REPLY_BYTES = 8 * 1024 * 1024;
export const MAX_VALUE_DEPTH = 100;
export const REQUEST_TIMEOUT_MS = 10_000;

/** A validator can lie, so every twelfth poll is made without one, beginning with the first. */
export const POLLS_PER_FULL_FETCH = 12;

/** Makes one request to a flag service. It rejects only with a `Fault`. */
export async function askService(send: Send, request: HttpRequest): Promise<HttpReply> {
  const reply = await withDeadline(REQUEST_TIMEOUT_MS, request.signal, (signal) =>
    sendRequest(send, { ...request, signal }, MAX_REPLY_BYTES),
  );
  const { status } = reply;
  const retryAfterMs = retryAfterOf(reply);
  const isLimited = retryAfterMs > 0 || reply.header("x-ratelimit-remaining") === "0";
  // Some hosts report their limit with 403, which must not be blamed on the address.
  if (status >= 400 && status < 500 && isLimited) {
    const message = `HTTP ${status}: the host's rate limit has been reached. It is asked again when it allows.`;
    throw new Fault(message, "transient", retryAfterMs);
  }
  return reply;
}

/** The fault for a 200 whose body is not what was expected. It quotes none of the body. */
export function unexpectedReply(text: string, expected: string): Fault {
  const found = /^\s*</.test(text) ? "a web page, perhaps a login page" : `not ${expected}`;
  return new Fault(`The reply is ${found}.`, "lasting");
}
