import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { isRecord, parseJson } from "../../core/json";
import { messageOf } from "../../core/log";
import { createQueue } from "../../core/queues";
import { listenOnLoopback, readBody, sendJson, serveEvents } from "../../platform/node/loopback";
import { createEvaluator } from "./evaluator";
import type { Rules } from "./rules";

const MAX_EVENTS_BYTES = 1024 * 1024;

interface Options {
  port: number;
  onEvent(event: unknown): void;
}

/** LaunchDarkly's client-side protocol on loopback. Every client-side ID gets the same rules. */
export async function startFlagServer(initial: Rules, options: Options) {
  // Clients ignore a version below one that they have just seen, so a restart must not count from 1.
  let version = Date.now();
  let evaluate = await createEvaluator(initial, version);
  const streams = new Set<() => Promise<void>>();
  const inTurn = createQueue();

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path = ""] = (request.url ?? "").split("?");
    if (request.method === "POST" && /^\/events\/(bulk|diagnostic)\/[^/]+$/.test(path)) {
      const events = parseJson((await readBody(request, MAX_EVENTS_BYTES)) ?? "");
      if (events === undefined) return say(response, 400, "Events are JSON, 1 MiB at most.");
      for (const event of [events].flat()) options.onEvent(event);
      return say(response, 202, "Accepted.");
    }

    const [, stream, encoded] =
      /^\/(?:(eval)\/[^/]+|sdk\/evalx\/[^/]+\/(?:contexts|users))\/([\w=-]+)$/.exec(path) ?? [];
    if (request.method !== "GET" || !encoded) return say(response, 404, "There is no such route.");
    const context = parseJson(Buffer.from(encoded, "base64url").toString());
    const flags = isRecord(context) && (await evaluate(context));
    if (!flags) return say(response, 400, "The context is not valid.");
    if (!stream) return sendJson(response, 200, flags);
    if (response.destroyed) return;

    const emit = serveEvents(response);
    const push = async () => emit("put", JSON.stringify(await evaluate(context)));
    streams.add(push);
    response.on("close", () => streams.delete(push));
    await inTurn(push);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else say(response, 500, messageOf(error));
    });
  });
  return {
    ...(await listenOnLoopback(server, options.port)),
    /** Replaces the rules, and pushes the result to every open stream. */
    publish: (rules: Rules) =>
      inTurn(async () => {
        evaluate = await createEvaluator(rules, (version = Math.max(version + 1, Date.now())));
        await Promise.all(Array.from(streams, (push) => push()));
      }),
  };
}

function say(response: ServerResponse, status: number, message: string): void {
  sendJson(response, status, { message });
}
