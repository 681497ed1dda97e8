import http from "node:http";
import https from "node:https";
import net from "node:net";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { defer } from "./cleanup";
import { reservePort } from "./ports";

/** Listens on loopback until the scope ends. `stop` and `start` keep the port. */
export async function listen(server, scheme = "http", host = "127.0.0.1") {
  const sockets = new Set();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket)).on("error", () => {});
  });
  const port = await reservePort();
  const start = () =>
    new Promise((resolve, reject) => server.once("error", reject).listen(port, host, resolve));
  const cut = () => sockets.forEach((socket) => socket.destroy());
  const stop = () =>
    new Promise((resolve) => {
      server.close(resolve);
      cut();
    });
  await start();
  defer(stop);
  const address = `${net.isIPv6(host) ? `[${host}]` : host}:${port}`;
  return { url: `${scheme}://${address}`, address, port, sockets, start, stop, cut };
}

/** An HTTP server that keeps each request. A test may replace its `answer`. */
export async function httpServer(answer, tls) {
  const requests = [];
  async function handle(request, response) {
    const { method, url, headers } = request;
    const seen = { method, url, headers, body: "", isOpen: true };
    response.on("close", () => (seen.isOpen = false));
    seen.body = await text(request).catch(() => "");
    requests.push(seen);
    await server.answer(seen, response);
  }
  const raw = tls ? https.createServer(tls, handle) : http.createServer(handle);
  const server = { ...(await listen(raw, tls ? "https" : "http")), requests, answer };
  return server;
}

export function reply(response, status, body, headers = {}) {
  response.writeHead(status, { "content-type": "application/json", ...headers });
  response.end(JSON.stringify(body));
}

/** Accepts connections, and says nothing. */
export function silentServer() {
  return listen(net.createServer((socket) => socket.resume()));
}

/** The address of a server that was just there. */
export async function closedPort() {
  const server = await silentServer();
  await server.stop();
  return server;
}

/** An answer that redirects with this status, to this text in gzip. */
export function redirectToGzip(status, body) {
  return ({ url }, response) =>
    url === "/moved"
      ? response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(body))
      : response.writeHead(status, { location: "/moved" }).end();
}
