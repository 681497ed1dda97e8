import * as v from "valibot";
import { parseJson } from "../../../core/json";
import { Fault } from "../../../platform/fault";
import { type HttpReply, sendRequest, textIfOk } from "../../../platform/http";
import type { HttpRequest, Send } from "../../../platform/platform";

const MAX_REPLY_BYTES = 32 * 1024 * 1024;

export interface Reply extends HttpReply {
  /** Whether the request went without credentials. */
  anonymous: boolean;
}

export type Get = (path: string) => Promise<Reply>;

export async function ask(send: Send, request: HttpRequest): Promise<Reply> {
  const headers = { accept: "application/json, */*", ...request.headers };
  const reply = await sendRequest(send, { ...request, headers }, MAX_REPLY_BYTES);
  return { ...reply, anonymous: !request.headers?.authorization };
}

/** @param expected completes "The reply is not that of …" */
export function readReply<T>(
  reply: Reply,
  schema: v.GenericSchema<unknown, T>,
  expected: string,
): T {
  if (reply.anonymous && (reply.status === 401 || reply.status === 403)) {
    throw new Fault(`The server wants credentials (HTTP ${reply.status}).`, "lasting");
  }
  const result = v.safeParse(schema, parseJson(textIfOk(reply)), { abortEarly: true });
  if (result.success) return result.output;
  throw new Fault(`The reply is not that of ${expected}. Check the address.`, "lasting");
}

export function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;
}

export function formEncoded(text: string): string {
  return new URLSearchParams({ "": text }).toString().slice("=".length);
}
