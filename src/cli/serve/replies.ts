import { createHash } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { sendJson } from "../../platform/node/loopback";

export function sendMessage(response: ServerResponse, status: number, message: string): void {
  sendJson(response, status, { message });
}

/** Sends JSON text with an `ETag`, or 304 to a client that has it. */
export function sendWithEtag(request: IncomingMessage, response: ServerResponse, text: string) {
  const etag = `"${createHash("sha256").update(text).digest("base64url")}"`;
  const headers = { etag, "cache-control": "no-cache" };
  if (request.headers["if-none-match"]?.includes(etag)) response.writeHead(304, headers).end();
  else response.writeHead(200, { ...headers, "content-type": "application/json" }).end(text);
}

/** A web extension's worker has an origin of its own. Gives true if it answered a preflight. */
export function allowAnyOrigin({ method, headers }: IncomingMessage, response: ServerResponse) {
  response.setHeader("access-control-allow-origin", "*");
  response.setHeader("access-control-expose-headers", "etag, date");
  if (method !== "OPTIONS") return false;
  response
    .writeHead(204, {
      "access-control-allow-methods": "GET, HEAD, POST",
      "access-control-allow-headers": headers["access-control-request-headers"] ?? "",
      "access-control-max-age": "600",
    })
    .end();
  return true;
}
