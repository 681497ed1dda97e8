import http from "node:http";
import type { RequestOptions } from "node:https";
import { pipeline, type Readable } from "node:stream";
import type { ConnectionOptions } from "node:tls";
import { Fault, statusFault, toFault } from "./fault";

/** Sends one request. It alone decides about proxies and trusted roots. */
export type Dial = (
  url: URL,
  options: RequestOptions,
  body?: string,
) => Promise<http.IncomingMessage>;

export interface HttpRequest {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  tls?: ConnectionOptions;
  /** Closes the request. Give it one from `withDeadline`: nothing here times out by itself. */
  signal: AbortSignal;
}

export interface HttpReply {
  status: number;
  headers: http.IncomingHttpHeaders;
  text: string;
}

const MAX_REDIRECTS = 5;

/** Node's own `request`, which an extension host patches with the user's proxy and certificates. */
export const dialByDefault: Dial = async (url, options, body) => {
  const client = url.protocol === "https:" ? (await import("node:https")).default : http;
  return responseTo(client.request(url, options), body);
};

export function responseTo(
  request: http.ClientRequest,
  body?: string,
): Promise<http.IncomingMessage> {
  return new Promise((resolve, reject) =>
    request.on("response", resolve).on("error", reject).end(body),
  );
}

/** Follows redirects and undoes gzip. */
export async function openRequest(
  dial: Dial,
  request: HttpRequest,
): Promise<{ response: http.IncomingMessage; body: Readable }> {
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await exchange(dial, request);
    const next = redirected(request, response);
    if (!next) return { response, body: await decoded(response) };
    response.destroy();
    request = next;
  }
  throw new Fault(`More than ${MAX_REDIRECTS} redirects.`, "lasting");
}

function exchange(dial: Dial, request: HttpRequest): Promise<http.IncomingMessage> {
  const { url, method = "GET", body, tls, signal } = request;
  const headers = { "accept-encoding": "gzip", ...request.headers };
  return dial(new URL(url), { ...tls, method, headers, signal }, body);
}

function redirected(request: HttpRequest, response: http.IncomingMessage): HttpRequest | undefined {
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

async function decoded(response: http.IncomingMessage): Promise<Readable> {
  if (response.headers["content-encoding"]?.toLowerCase() !== "gzip") return response;
  const { createGunzip } = await import("node:zlib");
  // Whoever reads the result gets its errors. With no reader, one must not go uncaught.
  const ignore = () => undefined;
  return pipeline(response, createGunzip().on("error", ignore), ignore);
}

/** Reads a body to its end, or gives `undefined` as soon as it passes `maxBytes`. */
export async function readBody(body: Readable, maxBytes: number): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

/** Rejects only with a `Fault`. Any status is a reply. */
export async function sendRequest(
  dial: Dial,
  request: HttpRequest,
  maxBytes: number,
): Promise<HttpReply> {
  try {
    const { response, body } = await openRequest(dial, request);
    const announced = Number(response.headers["content-length"]);
    const text = announced > maxBytes ? undefined : await readBody(body, maxBytes);
    if (text === undefined) {
      body.destroy();
      throw new Fault(`The reply is larger than ${maxBytes / 2 ** 20} MiB.`, "lasting");
    }
    return { status: response.statusCode ?? 0, headers: response.headers, text };
  } catch (error) {
    throw toFault(error);
  }
}

export function textIfOk({ status, headers, text }: HttpReply): string {
  if (status !== 200) throw statusFault(status, headers["retry-after"]);
  return text;
}
