import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { readText } from "../http";
import { readChunks } from "./send";

export const HEARTBEAT_MS = 60_000;

export function listenOnLoopback(server: Server, port = 0) {
  return new Promise<{ url: string; dispose(): void }>((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () =>
      resolve({
        url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
        dispose: () => server.close().closeAllConnections(),
      }),
    );
  });
}

const MAX_UNREAD_BYTES = 64 * 1024 * 1024;

/** Turns a response into a stream of server-sent events, and gives the function that sends one. */
export function serveEvents(response: ServerResponse): (name: string, json: string) => void {
  response.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-cache" });
  const heartbeat = setInterval(() => response.write(":\n\n"), HEARTBEAT_MS);
  response.on("close", () => clearInterval(heartbeat));
  return (name, json) => {
    // A client that has stopped reading starts afresh when it reconnects.
    if (response.writableLength > MAX_UNREAD_BYTES) response.destroy();
    else response.write(`event: ${name}\ndata: ${json}\n\n`);
  };
}

/** Gives `undefined` past `maxBytes`. The rest is still read, or the client would see a reset. */
export function readBody(request: IncomingMessage, maxBytes: number): Promise<string | undefined> {
  return readText({ read: (take) => readChunks(request, take) }, maxBytes);
}

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  const text = JSON.stringify(body);
  response
    .writeHead(status, {
      "content-type": "application/json",
      "content-length": Buffer.byteLength(text),
    })
    .end(text);
}
