import { Agent, ClientRequest } from "node:http";
import * as v from "valibot";
import { parseJson } from "../../core/json";
import type { Log } from "../../core/log";
import { followEvents } from "../../platform/event-stream";
import { sendRequest } from "../../platform/http";
import { responseTo, sendBy } from "../../platform/node/send";
import { HEARTBEAT_MS } from "../../platform/node/loopback";
import { withDeadline } from "../../platform/timing";
import type { Handshake } from "../../protocol/sidecar-process";
import { errorSchema } from "../../protocol/problems";
import { API_ROOT, type Operation, routes } from "../../protocol/routes";

const MAX_REPLY_BYTES = 64 * 1024 * 1024;
/** Longer than anything that the sidecar waits for. */
const TIMEOUT_MS = 30_000;

/**
 * Not `http.request`, which the host patches to use the user's proxy, and not the global agent,
 * which Node may point at one. The token must never leave this machine.
 */
const sendDirectly = sendBy((url, options, body) => {
  const { hostname, port, pathname, search } = url;
  const target = { hostname, port, path: pathname + search };
  return responseTo(new ClientRequest({ ...options, ...target, agent: new Agent() }), body);
});

export interface CallOptions {
  id?: string;
  query?: string;
  body?: unknown;
  signal?: AbortSignal;
}

/** Calls one sidecar process. `session` aborts when that process is gone. */
export class SidecarClient {
  readonly #handshake: Handshake;

  constructor(
    handshake: Handshake,
    readonly session: AbortSignal,
  ) {
    this.#handshake = handshake;
  }

  /** Rejects with the sidecar's own explanation. */
  async call(
    operation: Operation,
    { id, query, body, signal }: CallOptions = {},
  ): Promise<unknown> {
    const { method, path } = routes[operation];
    const target = path.replace(":id", encodeURIComponent(id ?? "")) + (query ? `?${query}` : "");
    const json = body === undefined ? undefined : JSON.stringify(body);
    const reply = await withDeadline(TIMEOUT_MS, signal, (signal) =>
      sendRequest(
        sendDirectly,
        { ...this.#to(target), method, body: json, signal },
        MAX_REPLY_BYTES,
      ),
    );
    const answer = parseJson(reply.text);
    if (reply.status < 300) return answer;
    const details = v.is(errorSchema, answer) && answer.errors.map(({ detail }) => detail);
    throw new Error(details ? details.join(" ") : `The sidecar answered HTTP ${reply.status}.`);
  }

  follow(onEvent: (name: string, body: unknown) => void, log: Log): void {
    void followEvents(sendDirectly, {
      request: { ...this.#to(routes.events.path), signal: this.session },
      maxEventLength: MAX_REPLY_BYTES,
      silenceMs: 3 * HEARTBEAT_MS,
      firstRetryMs: 100,
      longestRetryMs: 5000,
      onEvent: (name, data) => onEvent(name, parseJson(data)),
      onFault: ({ message }) => log.debug(`The sidecar's event stream dropped. ${message}`),
    });
  }

  #to(path: string) {
    const { url, token } = this.#handshake;
    return { url: url + API_ROOT + path, headers: { authorization: `Bearer ${token}` } };
  }
}
