import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import http, { type ClientRequest } from "node:http";
import https from "node:https";
import type { Socket } from "node:net";
import { proxyError, tunnelFault } from "../fault";
import { type Transport, responseTo } from "./send";

const NEW_SOCKETS = "net.client.socket";

/**
 * A request in the extension host, which may tunnel it through the user's proxy. The host does not
 * say that a failure was the proxy's, and does not close a tunnel that never opens.
 */
export const editorTransport: Transport = async (url, options, body) => {
  const { signal } = options;
  signal?.throwIfAborted();
  // The host adds the user's proxy and certificates only to the modules' default exports.
  if (url.protocol !== "https:") return responseTo(http.request(url, options), body);

  const request = closeTunnelOnAbort(() => https.request(url, options), signal);
  let isProxied = false;
  request.on("proxy", ({ proxy }: { proxy?: unknown }) => {
    isProxied = proxy !== "DIRECT";
  });
  const response = await responseTo(request, body).catch((error: unknown) => {
    throw isProxied ? proxyError(error) : error;
  });

  // A proxy that will not open a tunnel answers in the server's place, without TLS.
  const { socket, statusCode = 0 } = response;
  if (statusCode === 200 || "encrypted" in socket) return response;
  response.destroy();
  throw tunnelFault(statusCode);
};

/**
 * A request is given its socket only once the proxy has answered. To close it before then, we
 * collect the sockets that are created in the request's asynchronous context.
 */
function closeTunnelOnAbort(open: () => ClientRequest, signal: AbortSignal | undefined) {
  const owner = new AsyncLocalStorage<true>();
  const sockets: Socket[] = [];
  const collect = (message: unknown) => {
    if (owner.getStore()) sockets.push((message as { socket: Socket }).socket);
  };
  const stopCollecting = () => {
    unsubscribe(NEW_SOCKETS, collect);
    owner.disable();
    signal?.removeEventListener("abort", close);
  };
  const close = () => {
    stopCollecting();
    for (const socket of sockets) socket.destroy();
  };
  const request = owner.run(true, open);
  subscribe(NEW_SOCKETS, collect);
  signal?.addEventListener("abort", close);
  return request.once("socket", stopCollecting).once("error", stopCollecting);
}
