import type { KeyObject } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { withTime } from "../../core/context";
import { isRecord, parseJson } from "../../core/json";
import { messageOf } from "../../core/log";
import { createQueue } from "../../platform/queues";
import { listenOnLoopback, readBody, sendJson, serveEvents } from "../../platform/node/loopback";
import type { Rules } from "../flag-file/rules";
import { publishedPart, rulesFileText } from "../flag-file/rules-file";
import { datesAhead } from "../flag-file/time";
import { createEvaluator, type Evaluate } from "./evaluator";
import { answerOfrep, OFREP_STREAM } from "./ofrep";
import { allowAnyOrigin, sendMessage, sendWithEtag } from "./replies";

const MAX_EVENTS_BYTES = 1024 * 1024;

/** A timer for each date would drift while the machine sleeps, so the clock is read this often. */
const CLOCK_MS = 250;

interface Options {
  port: number;
  keys?: KeyObject[];
  onEvent(event: unknown): void;
}

/**
 * LaunchDarkly's client-side protocol, OFREP and a rules file, on loopback. Every client-side ID
 * gets the same rules.
 */
export async function startFlagServer(initial: Rules, options: Options) {
  async function prepare(rules: Rules, after: number) {
    // Clients ignore a version below one that they have seen, so a restart must not count from 1.
    const version = Math.max(after + 1, Date.now());
    const rulesFile = rulesFileText(rules, version, options.keys ?? []);
    const [nextDate = Infinity] = datesAhead(publishedPart(rules), Date.now());
    return { rules, version, rulesFile, nextDate, evaluate: await createEvaluator(rules, version) };
  }
  let served = await prepare(initial, 0);
  // An install has `now` only with a rules file. A rehearsal has it over every protocol.
  const evaluate: Evaluate = (context) => served.evaluate(withTime(context, Date.now()));
  const streams = new Set<() => Promise<void>>();
  const inTurn = createQueue();

  /** Sends an event now, and at each change. */
  async function stream(response: ServerResponse, name: string, data: () => unknown) {
    if (response.destroyed) return;
    const emit = serveEvents(response);
    const push = async () => emit(name, JSON.stringify(await data()));
    streams.add(push);
    response.on("close", () => streams.delete(push));
    await inTurn(push);
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (allowAnyOrigin(request, response)) return;
    const route = `${request.method ?? ""} ${request.url?.split("?")[0] ?? ""}`;
    if (/^(GET|HEAD) \/rules\.json$/.test(route)) {
      return sendWithEtag(request, response, served.rulesFile);
    }
    if (route === "POST /ofrep/v1/evaluate/flags") return answerOfrep(request, response, evaluate);
    if (route === `GET ${OFREP_STREAM}`) {
      return stream(response, "message", () => ({ type: "refetchEvaluation" }));
    }
    if (/^POST \/events\/(bulk|diagnostic)\/[^/]+$/.test(route)) {
      const events = parseJson((await readBody(request, MAX_EVENTS_BYTES)) ?? "");
      if (events === undefined)
        return sendMessage(response, 400, "Events are JSON, 1 MiB at most.");
      for (const event of [events].flat()) options.onEvent(event);
      return sendMessage(response, 202, "Accepted.");
    }

    const [, isStream, encoded] =
      /^GET \/(?:(eval)\/[^/]+|sdk\/evalx\/[^/]+\/(?:contexts|users))\/([\w=-]+)$/.exec(route) ??
      [];
    if (!encoded) return sendMessage(response, 404, "There is no such route.");
    const context = parseJson(Buffer.from(encoded, "base64url").toString());
    const flags = isRecord(context) && (await evaluate(context));
    if (!flags) return sendMessage(response, 400, "The context is not valid.");
    if (isStream) await stream(response, "put", () => evaluate(context));
    else sendJson(response, 200, flags);
  }

  const server = createServer((request, response) => {
    answer(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else sendMessage(response, 500, messageOf(error));
    });
  });
  const listening = await listenOnLoopback(server, options.port);

  async function serveAndPush(rules: Rules): Promise<void> {
    served = await prepare(rules, served.version);
    await Promise.all(Array.from(streams, (push) => push()));
  }

  /** A date that passes changes the answers as a save does. */
  async function followClock(): Promise<void> {
    if (Date.now() > served.nextDate) await serveAndPush(served.rules);
  }
  const clock = setInterval(() => void inTurn(followClock), CLOCK_MS).unref();

  return {
    ...listening,
    /** Replaces the rules, and pushes the result to every open stream. */
    publish: (rules: Rules) => inTurn(() => serveAndPush(rules)),
    dispose: () => {
      clearInterval(clock);
      listening.dispose();
    },
  };
}
