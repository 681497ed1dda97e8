import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { nestsDeeperThan, parseJson } from "../../core/json";
import { type Log, messageOf } from "../../core/log";
import { listenOnLoopback, readBody, sendJson } from "../../platform/node/loopback";
import { MAX_BODY_BYTES, type Operation, type Route, routes } from "../../protocol/routes";
import { ApiError } from "./api-error";
import { createRouter, type Match } from "./router";
import { isSameSecret } from "./token";

const MAX_BODY_DEPTH = 128;

export interface Call extends Omit<Match, "operation"> {
  body: unknown;
  /** The body as it was sent, for a route whose numbers `JSON.parse` would round. */
  bodyText: string;
  /** This server's own, for links. */
  origin: string;
  response: ServerResponse;
}

/** A handler returns the reply's JSON, or a promise of it, or throws an `ApiError`. */
export type Handlers<Operations extends Operation = Operation> = Record<
  Operations,
  (call: Call) => unknown
>;

export async function listen(
  token: string,
  log: Log,
  handle: (operation: Operation, call: Call) => unknown,
) {
  const expected = Buffer.from(`Bearer ${token}`);
  const findRoute = createRouter();
  let origin = "";

  function answer(request: IncomingMessage, response: ServerResponse): void {
    const match = findRoute(request.method, request.url);
    if (!match) throw noRouteError(request, response);
    const { operation, id, name, rest, query } = match;
    const route: Route = routes[operation];
    const run = (bodyText = "") => {
      const body = route.hasBody ? parseBody(bodyText) : undefined;
      return handle(operation, { id, name, rest, query, body, bodyText, origin, response });
    };
    // A read of the cache is answered in this tick: a promise would cost it a tenth of its speed.
    const result = route.hasBody ? readText(request).then(run) : run();
    if (!(result instanceof Promise)) return succeed(response, route, result);
    result
      .then((body) => succeed(response, route, body))
      .catch((error: unknown) => fail(response, error));
  }

  function noRouteError({ url }: IncomingMessage, response: ServerResponse): ApiError {
    const readable = findRoute("GET", url);
    const route: Route | undefined = readable && routes[readable.operation];
    if (!route?.atRoot) return new ApiError("resource_missing", "There is no such route.");
    response.setHeader("allow", "GET");
    return new ApiError("method_not_allowed", "A cluster's resources are read-only: use GET.");
  }

  function fail(response: ServerResponse, error: unknown): void {
    if (!(error instanceof ApiError)) log.error(`A request failed: ${messageOf(error)}`);
    const known =
      error instanceof ApiError ? error : new ApiError("internal_error", "See the log.");
    if (response.headersSent) response.destroy();
    else sendJson(response, known.status, known.body);
  }

  // Node would otherwise wake an idle process twice a minute, to look for stalled requests.
  const server = createServer({ connectionsCheckingInterval: 60_000 }, (request, response) => {
    try {
      if (!isSameSecret(request.headers.authorization ?? "", expected)) {
        throw new ApiError("unauthorized", "Send the session token as Authorization: Bearer.");
      }
      answer(request, response);
    } catch (error) {
      fail(response, error);
    }
  });
  const listening = await listenOnLoopback(server);
  origin = listening.url;
  return listening;
}

/** Aborts when the reply has gone, or the caller has. */
export function untilClosed(response: ServerResponse): AbortSignal {
  const closed = new AbortController();
  response.on("close", () => closed.abort());
  return closed.signal;
}

async function readText(request: IncomingMessage): Promise<string> {
  const text = await readBody(request, MAX_BODY_BYTES);
  if (text === undefined) throw new ApiError("too_large", "The body is larger than 1 MiB.");
  return text;
}

function parseBody(text: string): unknown {
  const json = parseJson(text);
  if (json === undefined) throw new ApiError("invalid_input", "The body is not valid JSON.");
  if (nestsDeeperThan(json, MAX_BODY_DEPTH)) {
    throw new ApiError("invalid_input", `The body nests more than ${MAX_BODY_DEPTH} levels deep.`);
  }
  return json;
}

function succeed(response: ServerResponse, route: Route, body: unknown): void {
  if (route.reply === "empty") response.writeHead(204).end();
  else if (!route.reply) sendJson(response, 200, body);
}
