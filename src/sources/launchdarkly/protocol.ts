import type { Evaluation } from "../../core/answers";
import type { Context } from "../../core/context";
import { isRecord, nestsDeeperThan, parseJson } from "../../core/json";
import { joinUrl, type Service } from "../../core/service";
import { Fault } from "../../platform/fault";
import { type HttpReply, textIfOk } from "../../platform/http";
import type { Send } from "../../platform/platform";
import { askService, MAX_VALUE_DEPTH, unexpectedReply } from "../request";

const domains = { us: "launchdarkly.com", eu: "eu.launchdarkly.com", federal: "launchdarkly.us" };

/** Once a base URL is set, nothing goes to LaunchDarkly's own hosts. */
export function serviceUrls({ baseUrl, region }: Service) {
  const at = (host: string) => joinUrl(baseUrl ?? `https://${host}.${domains[region ?? "us"]}`, "");
  return { baseUrl: at("clientsdk"), streamUrl: at("clientstream"), eventsUrl: at("events") };
}

/** Unpadded base64url. It may hold an email address, so a URL with it is never logged. */
function encodeContext(context: Context): string {
  const bytes = new TextEncoder().encode(JSON.stringify(context));
  const base64 = btoa(bytes.reduce((text, byte) => text + String.fromCharCode(byte), ""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** With whatever else LaunchDarkly says of a flag, such as its reason. */
export type ServedFlag = Evaluation & Record<string, unknown>;

export function isServedFlag(entry: unknown): entry is ServedFlag {
  return (
    isRecord(entry) &&
    (typeof entry.version === "number" || ("value" in entry && entry.version === undefined)) &&
    entry.problem === undefined &&
    !nestsDeeperThan(entry, MAX_VALUE_DEPTH)
  );
}

/** `{key: {value, …}}`, or `undefined` for whatever else a proxy or a broken service sends. */
export function parseEvaluations(text: string): Map<string, ServedFlag> | undefined {
  const reply = parseJson(text);
  if (!isRecord(reply)) return undefined;
  const evaluations = new Map<string, ServedFlag>();
  for (const key in reply) {
    const entry = reply[key];
    if (!isServedFlag(entry)) return undefined;
    entry.value ??= null;
    evaluations.set(key, entry);
  }
  return evaluations;
}

interface FlagRequest {
  clientSideId: string;
  service: Pick<Service, "baseUrl" | "region">;
  context: Context;
  signal: AbortSignal;
  headers?: Record<string, string>;
  /** Asks the service to say why each flag has its value. */
  withReasons?: boolean;
}

/** Asks once for every flag. It rejects only with a `Fault`. */
export async function requestFlags(send: Send, request: FlagRequest) {
  const { clientSideId, service, context, signal, headers, withReasons } = request;
  const path = `/sdk/evalx/${clientSideId}/contexts/${encodeContext(context)}`;
  const url = serviceUrls(service).baseUrl + path + (withReasons ? "?withReasons=true" : "");
  return evaluationsIn(await askService(send, { url, headers, signal, cache: "revalidate" }));
}

/** Whatever is not a whole flag map is a `Fault`. */
function evaluationsIn(reply: HttpReply): Map<string, ServedFlag> {
  if ([401, 403, 404].includes(reply.status)) {
    throw new Fault(
      `HTTP ${reply.status}: the service does not know this client-side ID. Check the ID, and that the region or the base URL is its own.`,
      "lasting",
    );
  }
  if (reply.status === 400) {
    const is = /secure mode/i.test(reply.text) ? "is" : "may be";
    throw new Fault(
      `HTTP 400: the environment ${is} in secure mode, which needs a secret that an extension cannot hold. Turn secure mode off for it.`,
      "lasting",
    );
  }
  const evaluations = parseEvaluations(textIfOk(reply));
  if (!evaluations) throw unexpectedReply(reply.text, "a flag map");
  return evaluations;
}
