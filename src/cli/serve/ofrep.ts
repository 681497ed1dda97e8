import type { IncomingMessage, ServerResponse } from "node:http";
import type { Context } from "../../core/context";
import { isRecord, parseJson } from "../../core/json";
import { readBody, sendJson } from "../../platform/node/loopback";
import { deviceAttributes } from "../flag-file/attributes";
import type { Evaluate } from "./evaluator";
import { sendWithEtag } from "./replies";

export const OFREP_STREAM = "/ofrep/v1/events";
const MAX_REQUEST_BYTES = 1024 * 1024;

/** The bulk evaluation of OpenFeature's remote evaluation protocol. */
export async function answerOfrep(
  request: IncomingMessage,
  response: ServerResponse,
  evaluate: Evaluate,
) {
  const fail = (errorCode: string, errorDetails: string) =>
    sendJson(response, 400, { errorCode, errorDetails });
  const body = parseJson((await readBody(request, MAX_REQUEST_BYTES)) ?? "");
  if (!isRecord(body)) return fail("PARSE_ERROR", "The body is a JSON object, 1 MiB at most.");
  if (!isRecord(body.context)) return fail("INVALID_CONTEXT", "The body has no context.");
  if (!body.context.targetingKey) {
    return fail("TARGETING_KEY_MISSING", "The context has no targetingKey.");
  }
  const evaluations = await evaluate(unflatten(body.context));
  if (!evaluations) return fail("INVALID_CONTEXT", "The context is not valid.");

  const flags = Object.entries(evaluations).map(([key, { value, variation, version, reason }]) => {
    const kind = isRecord(reason) ? reason.kind : undefined;
    if (kind === "ERROR") return { key, errorCode: "GENERAL" };
    const variant = typeof variation === "number" ? String(variation) : undefined;
    return {
      key,
      value: value ?? undefined,
      reason: reasonOf(kind),
      variant,
      metadata: { version },
    };
  });
  const eventStreams = [
    { type: "sse", url: `http://${request.headers.host ?? ""}${OFREP_STREAM}` },
  ];
  sendWithEtag(request, response, JSON.stringify({ flags, eventStreams }));
}

/** A flat context does not say whose an extension's own attribute is, so device and user both get it. */
function unflatten({ targetingKey, "user.key": userKey, ...attributes }: Context): Context {
  const device = { ...attributes, key: targetingKey, anonymous: true };
  if (userKey === undefined) return { ...device, kind: "device" };
  const builtIn = deviceAttributes();
  const own = Object.entries(attributes).filter(([name]) => !builtIn.includes(name));
  return { kind: "multi", device, user: { ...Object.fromEntries(own), key: userKey } };
}

function reasonOf(kind: unknown): string {
  if (kind === "RULE_MATCH" || kind === "TARGET_MATCH") return "TARGETING_MATCH";
  return kind === "FALLTHROUGH" ? "STATIC" : "DISABLED";
}
