import { AsyncLocalStorage } from "node:async_hooks";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { ClientRequest } from "node:http";
import type { Socket } from "node:net";
import { Fault, statusFault, toFault } from "../fault";
import { type Dial, dialByDefault, requesterFor, responseUnlessAborted } from "./send";

const NEW_SOCKETS = "net.client.socket";

/**
 * A request in the extension host, which may tunnel it through the user's proxy. The host does not
 * say that a failure was the proxy's, and does not close a tunnel that never opens.
 */
export const dialThroughEditor: Dial = async (url, given, body) => {
  if (url.protocol !== "https:") return dialByDefault(url, given, body);
  const { signal, ...options } = given;
  const open = await requesterFor(url);
  signal?.throwIfAborted();

  const request = closingItsTunnel(() => open(url, options), signal);
  let isProxied = false;
  request.on("proxy", ({ proxy }: { proxy?: unknown }) => {
    isProxied = proxy !== "DIRECT";
  });
  const response = await responseUnlessAborted(request, body, signal).catch((error: unknown) => {
    const fault = toFault(error);
    if (!isProxied || fault.kind !== "transient") throw error;
    throw new Fault("The proxy could not be reached, or hung up.", "transient");
  });

  // A proxy that will not open a tunnel answers in the server's place, without TLS.
  const { socket, statusCode = 0 } = response;
  if (statusCode === 200 || "encrypted" in socket) return response;
  response.destroy();
  if (statusCode === 407) throw statusFault(statusCode);
  const kind = statusCode >= 500 ? "transient" : "lasting";
  throw new Fault(`The proxy refused to connect to this address (HTTP ${statusCode}).`, kind);
};

/**
 * A request is given its socket only once the proxy has answered. Until then, the only way to that
 * socket is to notice it being made on the request's behalf.
 */
function closingItsTunnel(open: () => ClientRequest, signal: AbortSignal | undefined) {
  const owner = new AsyncLocalStorage<true>();
  const sockets: Socket[] = [];
  const notice = (message: unknown) => {
    if (owner.getStore()) sockets.push((message as { socket: Socket }).socket);
  };
  const stopNoticing = () => {
    unsubscribe(NEW_SOCKETS, notice);
    owner.disable();
    signal?.removeEventListener("abort", close);
  };
  const close = () => {
    stopNoticing();
    for (const socket of sockets) socket.destroy();
  };
  const request = owner.run(true, open);
  subscribe(NEW_SOCKETS, notice);
  signal?.addEventListener("abort", close);
  return request.once("socket", stopNoticing).once("error", stopNoticing);
}
