import { Agent, ClientRequest } from "node:http";
import * as v from "valibot";
import { parseJson } from "../../core/json";
import type { Log } from "../../core/log";
import { followEvents } from "../../platform/event-stream";
import { sendRequest } from "../../platform/http";
import { responseTo, createSend } from "../../platform/node/send";
import { HEARTBEAT_MS } from "../../platform/node/loopback";
import { withDeadline } from "../../platform/timing";
import type { Handshake } from "../../protocol/sidecar-process";
import { errorSchema } from "../../protocol/problems";
import {
  CONNECTION_HEADER,
  type Operation,
  pathOf,
  type Route,
  routes,
} from "../../protocol/routes";

const MAX_REPLY_BYTES = 64 * 1024 * 1024;
/** Longer than anything that the sidecar waits for. */
const TIMEOUT_MS = 30_000;

/**
 * Not `http.request`, which the host patches to use the user's proxy, and not the global agent,
 * which Node may point at one. The token must never leave this machine.
 */
const sendDirectly = createSend((url, options, body) => {
  const { hostname, port, pathname, search } = url;
  const target = { hostname, port, path: pathname + search };
  return responseTo(new ClientRequest({ ...options, ...target, agent: new Agent() }), body);
});

export interface CallOptions {
  id?: string;
  name?: string;
  /** In place of the route's `*`, and already encoded. */
  rest?: string;
  /** The connection's id, for a route that takes it as a header. */
  connection?: string;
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

  async call(operation: Operation, options?: CallOptions): Promise<unknown> {
    return parseJson(await this.callForText(operation, options));
  }

  /** Rejects with the sidecar's own explanation. */
  async callForText(
    operation: Operation,
    { id = "", name = "", rest = "", connection, query, body, signal }: CallOptions = {},
  ): Promise<string> {
    const route: Route = routes[operation];
    const parts = { ":id": encodeURIComponent(id), ":name": encodeURIComponent(name), "*": rest };
    const path = pathOf(route).replace(
      /:id|:name|\*/g,
      (part) => parts[part as keyof typeof parts],
    );
    const target = path + (query ? `?${query}` : "");
    const json = body === undefined ? undefined : JSON.stringify(body);
    const reply = await withDeadline(TIMEOUT_MS, signal, (signal) =>
      sendRequest(
        sendDirectly,
        { ...this.#to(target, connection), method: route.method, body: json, signal },
        MAX_REPLY_BYTES,
      ),
    );
    if (reply.status < 300) return reply.text;
    const answer = parseJson(reply.text);
    const details = v.is(errorSchema, answer) && answer.errors.map(({ detail }) => detail);
    const who = route.reply === "relayed" ? "registry" : "sidecar";
    throw new Error(details ? details.join(" ") : `The ${who} answered HTTP ${reply.status}.`);
  }

  follow(onEvent: (name: string, body: unknown) => void, log: Log): void {
    void followEvents(sendDirectly, {
      request: { ...this.#to(pathOf(routes.events)), signal: this.session },
      maxEventLength: MAX_REPLY_BYTES,
      silenceMs: 3 * HEARTBEAT_MS,
      firstRetryMs: 100,
      longestRetryMs: 5000,
      onEvent: (name, data) => onEvent(name, parseJson(data)),
      onFault: ({ message }) => log.debug(`The sidecar's event stream dropped. ${message}`),
    });
  }

  #to(path: string, connection?: string) {
    const { url, token } = this.#handshake;
    const chosen = connection && { [CONNECTION_HEADER]: encodeURIComponent(connection) };
    return { url: url + path, headers: { authorization: `Bearer ${token}`, ...chosen } };
  }
}
