import type { Answer, Evaluation } from "../core/answers";
import type { Context } from "../core/context";
import { isRecord, nestsDeeperThan, parseJson } from "../core/json";
import { checkUrl, joinUrl, type Service } from "../core/service";
import { quote } from "../core/text";
import { Fault } from "../platform/fault";
import { type HttpReply, sendRequest, textIfOk } from "../platform/http";
import {
  MAX_REPLY_BYTES,
  MAX_VALUE_DEPTH,
  type Source,
  type Surroundings,
  unexpectedReply,
} from "./source";

/** OpenFeature's remote evaluation protocol. */
export function open(base: string, _: Service, { send }: Surroundings): Source {
  /** The last reply for the device, and the last for a user. */
  const kept = new Map<unknown, { body: string; etag?: string; answer: Answer }>();
  let streamUrl: string | undefined;
  /** What the stream said of the change that it announced, for the poll that follows. */
  let query = "";

  return {
    async poll(context, signal) {
      const body = JSON.stringify({ context: flatten(context) });
      const last = kept.get(context.kind)?.body === body ? kept.get(context.kind) : undefined;
      const headers = {
        "content-type": "application/json",
        ...(last?.etag && { "if-none-match": last.etag }),
      };
      const url = joinUrl(base, `/ofrep/v1/evaluate/flags${query}`);
      query = "";
      const request = { url, method: "POST", headers, body, signal };
      const reply = await sendRequest(send, request, MAX_REPLY_BYTES);
      if (reply.status === 304 && last) return last.answer;

      const { answer, eventStreams } = readReply(reply);
      kept.set(context.kind, { body, etag: reply.header("etag"), answer });
      if (context.kind === "device") streamUrl = streamIn(eventStreams, base);
      return answer;
    },

    stream() {
      const read = (_name: string, data: string) => {
        query = queryAfter(parseJson(data));
        return { kind: "ping" } as const;
      };
      return Promise.resolve(streamUrl === undefined ? undefined : { url: streamUrl, read });
    },
  };
}

/**
 * The protocol has one flat context, whose key is the device's. JsonLogic, in which flagd's rules are
 * written, takes a dot for a step into an object, so each name with one is sent with `_` as well.
 */
function flatten(context: Context): object {
  const { kind, key, anonymous, ...device } = isRecord(context.device) ? context.device : context;
  const { key: userKey, _meta, ...user } = isRecord(context.user) ? context.user : {};
  const attributes = Object.entries({ "user.key": userKey, ...user, ...device });
  const twins = attributes.map(([name, value]) => [name.replaceAll(".", "_"), value] as const);
  return { targetingKey: key, ...Object.fromEntries([...twins, ...attributes]) };
}

function readReply(reply: HttpReply) {
  const json = parseJson(reply.text);
  const { flags, eventStreams, errorCode } = isRecord(json) ? json : {};
  if (reply.status === 404) {
    throw new Fault("HTTP 404: there is no OFREP server here. Check ofrepUrl.", "lasting");
  }
  if (reply.status === 401 || reply.status === 403) {
    const cure = "An extension can keep no secret, so let anyone evaluate these flags";
    throw new Fault(`HTTP ${reply.status}: the server wants credentials. ${cure}.`, "lasting");
  }
  if (reply.status === 400 && typeof errorCode === "string") {
    throw new Fault(
      `HTTP 400: the server refused the context with ${quote(errorCode)}.`,
      "lasting",
    );
  }
  const text = textIfOk(reply);
  const isSound = Array.isArray(flags) && !nestsDeeperThan(flags, MAX_VALUE_DEPTH);
  if (!isSound || !flags.every(hasKey)) throw unexpectedReply(text, "a list of OFREP flags");
  return { answer: new Map(flags.map((flag) => [flag.key, evaluationOf(flag)])), eventStreams };
}

function hasKey(flag: unknown): flag is Record<string, unknown> & { key: string } {
  return isRecord(flag) && typeof flag.key === "string";
}

function evaluationOf({ value, errorCode }: Record<string, unknown>): Evaluation {
  return errorCode ? { problem: `the server answered ${quote(errorCode)}` } : { value };
}

function streamIn(eventStreams: unknown, base: string): string | undefined {
  const { origin: ownOrigin, protocol } = new URL(base);
  for (const stream of Array.isArray(eventStreams) ? eventStreams.filter(isRecord) : []) {
    const { origin, requestUri } = isRecord(stream.endpoint) ? stream.endpoint : {};
    const url =
      typeof requestUri === "string"
        ? joinUrl(typeof origin === "string" ? origin : ownOrigin, requestUri)
        : stream.url;
    if (stream.type !== "sse" || typeof url !== "string" || checkUrl(url)) continue;
    // Never less secure than the service itself.
    if (["https:", protocol].includes(new URL(url).protocol)) return url;
  }
  return undefined;
}

function queryAfter(event: unknown): string {
  const { etag, lastModified } = isRecord(event) ? event : {};
  const pairs = Object.entries({ flagConfigEtag: etag, flagConfigLastModified: lastModified })
    .filter(([, value]) => typeof value === "string" || typeof value === "number")
    .map(([name, value]): [string, string] => [name, String(value)]);
  return pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : "";
}
