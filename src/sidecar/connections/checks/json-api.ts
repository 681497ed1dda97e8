import * as v from "valibot";
import { parseJson } from "../../../core/json";
import { Fault } from "../../../platform/fault";
import { type HttpReply, sendRequest, textIfOk } from "../../../platform/http";
import type { HttpRequest, Send } from "../../../platform/platform";
import type { Secret } from "../../../protocol/secret";

const MAX_REPLY_BYTES = 32 * 1024 * 1024;

export function ask(send: Send, request: HttpRequest): Promise<HttpReply> {
  const headers = { accept: "application/json, */*", ...request.headers };
  return sendRequest(send, { ...request, headers }, MAX_REPLY_BYTES);
}

/** @param expected completes "The reply is not that of …" */
export function readReply<T>(
  reply: HttpReply,
  schema: v.GenericSchema<unknown, T>,
  expected: string,
): T {
  const result = v.safeParse(schema, parseJson(textIfOk(reply)), { abortEarly: true });
  if (result.success) return result.output;
  throw new Fault(`The reply is not that of ${expected}. Check the address.`, "lasting");
}

export function basic({ username, password }: { username: string; password: Secret }): string {
  return `Basic ${Buffer.from(`${username}:${password.reveal()}`).toString("base64")}`;
}
