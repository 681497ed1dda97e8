import type { Answer } from "../../core/answers";
import type { Context } from "../../core/context";
import { joinUrl } from "../../core/service";
import { Fault } from "../../platform/fault";
import { pollValues } from "../poll-values";
import { askService, POLLS_PER_FULL_FETCH } from "../request";
import { noEvents, type Source, type SourceOptions } from "../source";
import { StreamFollower } from "../stream";
import { readReply, refetchQuery, requestBody, streamUrlIn } from "./protocol";

interface LastReply {
  body: string;
  etag?: string;
  answer: Answer;
  /** How many polls it has answered. */
  polls: number;
}

/** OpenFeature's remote evaluation protocol. */
export function open(options: SourceOptions): Source {
  const { send, store } = options;
  const base = options.service.ofrepUrl ?? "";
  /** By the kind of context: one for the device, and one for a user. */
  const lastReplies = new Map<unknown, LastReply>();
  let takesOnlyText = false;
  let streamUrl: string | undefined;
  /** What the stream said of the change that it announced, for the poll that follows. */
  let query = "";

  async function post(context: Context, asText: boolean, signal: AbortSignal) {
    const body = requestBody(context, asText);
    const last = lastReplies.get(context.kind);
    const isConditional = last?.body === body && last.polls < POLLS_PER_FULL_FETCH;
    const cached = isConditional ? last : undefined;
    const headers: Record<string, string> = { "content-type": "application/json" };
    if (cached?.etag) headers["if-none-match"] = cached.etag;
    const url = joinUrl(base, `/ofrep/v1/evaluate/flags${query}`);
    query = "";
    const reply = await askService(send, { url, method: "POST", headers, body, signal });
    return { reply, body, cached };
  }

  async function ask(context: Context, signal: AbortSignal): Promise<Answer> {
    let exchange = await post(context, takesOnlyText, signal);
    // Some servers, such as Flipt, refuse a context that holds anything but text.
    if (!takesOnlyText && exchange.reply.status === 400) {
      exchange = await post(context, true, signal);
      takesOnlyText = exchange.reply.status === 200;
    }
    const { reply, body, cached } = exchange;
    if (reply.status === 304 && cached) {
      lastReplies.set(context.kind, { ...cached, polls: cached.polls + 1 });
      return cached.answer;
    }

    const { answer, eventStreams } = readReply(reply, store.state.types);
    if (answer.size === 0 && store.state.device.flags?.size) {
      const message = "The server has no flags at all. Its own flag file may be broken.";
      throw new Fault(message, "transient");
    }
    const polls = (cached?.polls ?? 0) + 1;
    lastReplies.set(context.kind, { body, etag: reply.header("etag"), answer, polls });
    if (context.kind === "device") streamUrl = streamUrlIn(eventStreams, base);
    return answer;
  }

  const scheduler = pollValues(options, ask);
  const stream = new StreamFollower(options, scheduler, {
    catchesUp: false,
    url: () => Promise.resolve(streamUrl),
    read(name, data) {
      const asked = refetchQuery(name, data);
      if (asked === undefined) return undefined;
      query = asked;
      return { kind: "ping" };
    },
  });
  return {
    follow: (signal) => (options.editor ? stream.follow(signal) : scheduler.run(signal)),
    refresh: () => scheduler.pollNow(),
    events: noEvents,
  };
}
