import type { Answer, Evaluation } from "../../core/answers";
import type { Context } from "../../core/context";
import { type FlagTypes, typeOfFlag } from "../../core/flags";
import { isRecord, nestsDeeperThan, parseJson } from "../../core/json";
import { checkUrl, joinUrl } from "../../core/service";
import { quote } from "../../core/text";
import { Fault } from "../../platform/fault";
import { type HttpReply, textIfOk } from "../../platform/http";
import { MAX_VALUE_DEPTH, unexpectedReply } from "../request";

/**
 * The protocol has one flat context, whose key is the device's. Most rule languages read a dot as
 * a path into an object, so each name with a dot is also sent with `_` in its place.
 * @param asText for a server that takes only text, as Flipt does
 */
export function requestBody(context: Context, asText: boolean): string {
  const { kind, key, anonymous, ...device } = isRecord(context.device) ? context.device : context;
  const { key: userKey, _meta, ...user } = isRecord(context.user) ? context.user : {};
  const attributes = Object.entries<unknown>({ "user.key": userKey, ...user, ...device })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, asText ? String(value) : value] as const);
  const underscored = attributes.map(
    ([name, value]) => [name.replaceAll(".", "_"), value] as const,
  );
  const flat = { targetingKey: key, ...Object.fromEntries([...underscored, ...attributes]) };
  return JSON.stringify({ context: flat });
}

export function readReply(
  reply: HttpReply,
  types: FlagTypes,
): { answer: Answer; eventStreams: unknown } {
  if (reply.status === 404) {
    throw new Fault("HTTP 404: there is no OFREP server here. Check ofrepUrl.", "lasting");
  }
  if (reply.status === 401 || reply.status === 403) {
    const cure = "An extension can keep no secret, so let anyone evaluate these flags";
    throw new Fault(`HTTP ${reply.status}: the server wants credentials. ${cure}.`, "lasting");
  }
  const json = parseJson(reply.text);
  const { flags, eventStreams, errorCode } = isRecord(json) ? json : {};
  if (reply.status === 400 && typeof errorCode === "string") {
    throw new Fault(
      `HTTP 400: the server refused the context with ${quote(errorCode)}.`,
      "lasting",
    );
  }
  const text = textIfOk(reply);
  const isList = Array.isArray(flags) && !nestsDeeperThan(flags, MAX_VALUE_DEPTH);
  if (!isList || !flags.every(hasKey)) throw unexpectedReply(text, "a list of OFREP flags");
  const served = new Set(flags.map(({ key }) => key));
  const answer = new Map<string, Evaluation>();
  for (const flag of flags) {
    const key = served.has(withDots(flag.key)) ? flag.key : withDots(flag.key);
    answer.set(key, evaluationOf({ ...flag, key }, types));
  }
  return { answer, eventStreams };
}

type Flag = Record<string, unknown> & { key: string };

function hasKey(flag: unknown): flag is Flag {
  return isRecord(flag) && typeof flag.key === "string";
}

/** Flipt allows no dot in a key, so `ide_global_enable` stands for `ide.global.enable`. */
function withDots(key: string): string {
  return key.replace(/^ide_([a-z]+)_/, "ide.$1.");
}

function evaluationOf({ key, value, errorCode }: Flag, types: FlagTypes): Evaluation {
  if (errorCode) return { problem: `the server answered ${quote(errorCode)}` };
  // The protocol has no list type, so a list may come inside an object.
  const wantsList = Array.isArray(typeOfFlag(types, key)?.default);
  const isWrapped = wantsList && isRecord(value) && Array.isArray(value.items);
  return { value: isWrapped ? value.items : value };
}

export function streamUrlIn(eventStreams: unknown, base: string): string | undefined {
  const { origin: ownOrigin, protocol } = new URL(base);
  for (const stream of Array.isArray(eventStreams) ? eventStreams.filter(isRecord) : []) {
    const { origin, requestUri } = isRecord(stream.endpoint) ? stream.endpoint : {};
    const url =
      typeof requestUri === "string"
        ? joinUrl(typeof origin === "string" ? origin : ownOrigin, requestUri)
        : stream.url;
    if (stream.type !== "sse" || typeof url !== "string" || checkUrl(url)) continue;
    // The stream may not be less secure than the service itself.
    if (["https:", protocol].includes(new URL(url).protocol)) return url;
  }
  return undefined;
}

/** The query for the poll that a stream's event asks for, or `undefined` if it asks for none. */
export function refetchQuery(name: string, data: string): string | undefined {
  const event = parseJson(data);
  if (!isRecord(event)) return undefined;
  const { type, etag, lastModified } = event;
  const isRefetch = type === "refetchEvaluation" || (type === undefined && name === "message");
  if (!isRefetch) return undefined;
  const pairs = Object.entries({ flagConfigEtag: etag, flagConfigLastModified: lastModified })
    .filter(([, value]) => typeof value === "string" || typeof value === "number")
    .map(([field, value]): [string, string] => [field, String(value)]);
  return pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : "";
}
