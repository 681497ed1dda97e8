import http, { type ClientRequest, type IncomingMessage } from "node:http";
import type { RequestOptions } from "node:https";
import type { Readable, Transform } from "node:stream";
import { version } from "../../../package.json";
import { Fault } from "../fault";
import type { HttpRequest, HttpResponse, Send } from "../platform";

/** Sends one request, with no redirects. It chooses the proxy and the trusted roots. */
export type Transport = (
  url: URL,
  options: RequestOptions,
  body?: string,
) => Promise<IncomingMessage>;

/** `node:zlib`, with the function that Node gained in 22.15. */
type Zlib = typeof import("node:zlib") & { createZstdDecompress?: () => Transform };

const MAX_REDIRECTS = 5;
const MAX_ENCODINGS = 2;

// Node gives each of a host's addresses 250 ms to connect before it tries the next, which is too
// little for a slow link. A long wait would delay every request where the first address is dead,
// so it is used only once a request has failed.
const SHORT_CONNECT_MS = 750;
const LONG_CONNECT_MS = 4000;

/** For a process of our own, which loads TLS only if it needs it. */
export const nodeTransport: Transport = async (url, options, body) => {
  const { request } = url.protocol === "https:" ? await import("node:https") : http;
  options.signal?.throwIfAborted();
  return responseTo(request(url, options), body);
};

export function responseTo(request: ClientRequest, body?: string): Promise<IncomingMessage> {
  return new Promise((resolve, reject) =>
    request.on("response", resolve).on("error", reject).end(body),
  );
}

/** @param zlib is otherwise loaded for the first compressed reply */
export function createSend(transport: Transport, zlib?: Zlib): Send {
  let connectMs = SHORT_CONNECT_MS;
  return async (request) => {
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await exchange(transport, request, connectMs).catch((error: unknown) => {
        connectMs = LONG_CONNECT_MS;
        throw error;
      });
      const next = redirected(request, response);
      if (!next) return toResponse(response, zlib);
      response.destroy();
      request = next;
    }
    throw new Fault(`More than ${MAX_REDIRECTS} redirects.`, "lasting");
  };
}

function exchange(
  transport: Transport,
  request: HttpRequest,
  connectMs: number,
): Promise<IncomingMessage> {
  const { url, method = "GET", body, cache, tls, signal } = request;
  const headers = {
    "accept-encoding": "gzip",
    // Polls are too far apart to gain from a kept socket, and an idle one can go stale.
    connection: "close",
    "user-agent": `signalbox/${version}`,
    ...(cache && { "cache-control": cache === "reload" ? "max-age=0, no-cache" : "max-age=0" }),
    ...request.headers,
  };
  const options = { ...tls, method, headers, signal, autoSelectFamilyAttemptTimeout: connectMs };
  return transport(new URL(url), options, body);
}

function redirected(request: HttpRequest, response: IncomingMessage): HttpRequest | undefined {
  const { statusCode = 0, headers } = response;
  if (![301, 302, 303, 307, 308].includes(statusCode) || !headers.location) return undefined;
  const from = new URL(request.url);
  const to = URL.canParse(headers.location, from.href)
    ? new URL(headers.location, from)
    : undefined;
  if (to?.protocol !== "https:" && to?.protocol !== from.protocol) {
    throw new Fault("Redirected to an invalid or less secure address.", "lasting");
  }
  if (to.origin !== from.origin && request.headers?.authorization) {
    throw new Fault("Redirected to another server, which is not sent the credentials.", "lasting");
  }
  const next = { ...request, url: to.href };
  return statusCode === 303 ? { ...next, method: "GET", body: undefined } : next;
}

function toResponse(response: IncomingMessage, zlib?: Zlib): HttpResponse {
  const status = response.statusCode ?? 0;
  const header = (name: string) => response.headers[name]?.toString();
  return {
    status,
    header,
    async read(onChunk) {
      // A 304 repeats the headers of a body that it does not have.
      const decoders = status === 304 ? [] : await decodersFor(header("content-encoding"), zlib);
      if (response.errored) throw response.errored;
      let body: Readable = response;
      for (const decoder of decoders) {
        body = body.on("error", (error) => decoder.destroy(error)).pipe(decoder);
      }
      return readChunks(body, onChunk);
    },
  };
}

/** Only gzip is asked for, but some servers send another encoding, or one on top of another. */
async function decodersFor(contentEncoding = "", loaded?: Zlib): Promise<Transform[]> {
  const names = contentEncoding.toLowerCase().match(/\b(gzip|deflate|br|zstd)\b/g);
  if (!names) return [];
  if (names.length > MAX_ENCODINGS) throw new Fault("The reply has too many encodings.", "lasting");
  const zlib: Zlib = loaded ?? (await import("node:zlib"));
  return names.reverse().map((name) => {
    if (name === "br") return zlib.createBrotliDecompress();
    if (name !== "zstd") return zlib.createUnzip();
    if (zlib.createZstdDecompress) return zlib.createZstdDecompress();
    throw new Fault("The reply is compressed with zstd, which was not asked for.", "lasting");
  });
}

/** What `onChunk` throws rejects the result, and the rest of the stream is discarded. */
export function readChunks(stream: Readable, onChunk: (bytes: Uint8Array) => void): Promise<void> {
  return new Promise((resolve, reject: (error: Error) => void) => {
    const take = (chunk: Buffer) => {
      try {
        onChunk(chunk);
      } catch (error) {
        stream.off("data", take);
        reject(error as Error);
      }
    };
    stream.on("data", take).on("end", resolve).on("error", reject);
  });
}
